#include "frontend/formats/parse/volts.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/source/spool.h"

/* These limits are chosen, not measured. */
#define LEAST_SWING 0.15f /* 1.8 V logic, through a 10x probe that is set to 1x */
#define SURE_SWING 1.5f   /* logic, even beside a channel of far more volts */
#define HYSTERESIS 0.15f  /* of the swing, on each side of the threshold */
#define OVERRANGE 1e6     /* instruments write 9.9e37 for "no value" */

#define NO_DATA NAN /* X, or an empty cell */
#define FLOATING INFINITY

enum {
    BINS = 64
};

typedef struct odd_cell {
    uint64_t count, line;
    vp_escaped text; /* of the first */
} odd_cell;

typedef struct channel {
    bool watched;
    double volts_per_unit;
    uint64_t zeros, ones, rises, numbers;
    odd_cell no_level, no_number;
    float last, least, most;
    uint64_t histogram[BINS];

    vp_column_kind kind;
    float low, high;
    bool switches;
    char level;
} channel;

typedef struct record {
    vp_time time_ps;
    uint64_t line;
    float values[VP_MAX_COLUMNS];
} record;

struct vp_volts {
    vp_source *source;
    vp_spool records;
    uint64_t next; /* the offset of the record to be given next */
    size_t columns, record_size;
    channel channels[];
};

vp_volts *vp_volts_new(vp_source *source, size_t columns)
{
    vp_volts *volts = vp_alloc(1, sizeof *volts + columns * sizeof(channel));
    volts->source = source;
    volts->records.host = source->input->host;
    volts->columns = columns;
    volts->record_size = offsetof(record, values) + columns * sizeof(float);
    return volts;
}

void vp_volts_free(vp_volts *volts)
{
    if (volts)
        vp_spool_clear(&volts->records);
    free(volts);
}

void vp_volts_watch(vp_volts *volts, size_t column, double volts_per_unit)
{
    volts->channels[column] = (channel){
        .watched = true, .volts_per_unit = volts_per_unit, .least = INFINITY, .most = -INFINITY};
}

static void count_odd(odd_cell *odd, const char *field, uint64_t line)
{
    if (odd->count++ == 0) {
        odd->line = line;
        odd->text = vp_quote(field);
    }
}

static float measure(channel *probe, const char *field, uint64_t line)
{
    char level = vp_cell_level(field);
    if (level == 'x' || level == 'z')
        return level == 'x' ? NO_DATA : FLOATING;
    probe->zeros += level == '0';
    probe->ones += level == '1';
    if (!level)
        count_odd(&probe->no_level, field, line);

    double number = 0;
    if (!vp_cell_number(field, &number) || !(fabs(number) < OVERRANGE)) {
        if (*field && number == 0)
            count_odd(&probe->no_number, field, line);
        return NO_DATA;
    }
    bool is_scaled = probe->volts_per_unit > 0 && vp_is_digit(field[strlen(field) - 1]);
    float value = (float)(is_scaled ? number * probe->volts_per_unit : number);
    probe->rises += probe->numbers++ && value > probe->last;
    probe->last = value;
    probe->least = value < probe->least ? value : probe->least;
    probe->most = value > probe->most ? value : probe->most;
    return value;
}

static bool fail_for_room(vp_volts *volts)
{
    return vp_source_fail(volts->source, 0, "there is no room for a temporary copy of its volts");
}

bool vp_volts_add(vp_volts *volts, const vp_row *row, vp_time time_ps, uint64_t line)
{
    record next = {time_ps, line};
    for (size_t i = 0; i < volts->columns; i++) {
        if (volts->channels[i].watched)
            next.values[i] = measure(&volts->channels[i], row->fields[i], line);
    }
    return vp_spool_write(&volts->records, &next, volts->record_size) || fail_for_room(volts);
}

static float bin_width(const channel *probe)
{
    return (probe->most - probe->least) / BINS;
}

static bool fill_histograms(vp_volts *volts)
{
    uint64_t done = 0;
    for (record next; vp_spool_read(&volts->records, &done, &next, volts->record_size);) {
        for (size_t i = 0; i < volts->columns; i++) {
            channel *probe = &volts->channels[i];
            if (probe->watched && isfinite(next.values[i]) && bin_width(probe) > 0) {
                float bin = (next.values[i] - probe->least) / bin_width(probe);
                probe->histogram[bin < BINS ? (size_t)bin : BINS - 1]++;
            }
        }
    }
    return done == vp_spool_size(&volts->records) || fail_for_room(volts);
}

/* The middle of the samples in one half of the range. Ringing and spikes hardly move it. */
static float median_of_half(const channel *probe, size_t first_bin)
{
    uint64_t total = 0;
    for (size_t bin = first_bin; bin < first_bin + BINS / 2; bin++)
        total += probe->histogram[bin];
    size_t bin = first_bin;
    for (uint64_t below = probe->histogram[bin]; 2 * below < total;)
        below += probe->histogram[++bin];
    return probe->least + ((float)bin + 0.5f) * bin_width(probe);
}

/* Crosstalk on an idle high line does not come near the ground. */
static float swing_of(const channel *probe)
{
    bool counts = probe->kind == VP_COLUMN_VOLTS && probe->low < 0.4f * probe->high;
    return counts ? probe->high - probe->low : 0;
}

static float threshold_of(const channel *probe)
{
    return (probe->low + probe->high) / 2;
}

/* A few odd cells among levels are errors, and do not make the column one of volts. */
static vp_column_kind kind_of(const channel *probe)
{
    uint64_t levels = probe->zeros + probe->ones;
    uint64_t odd = probe->no_level.count;
    bool is_count = probe->numbers > 2 && probe->rises + 1 == probe->numbers;
    if (!probe->watched || is_count)
        return VP_COLUMN_OTHER;
    if (probe->volts_per_unit == 0 && (odd == 0 || (odd == 1 && levels) || odd * 20 < probe->ones))
        return VP_COLUMN_LOGIC;
    return probe->numbers ? VP_COLUMN_VOLTS : VP_COLUMN_OTHER;
}

/* Whether nearly all samples lie near the low or the high level. */
static bool has_two_levels(const channel *probe)
{
    uint64_t between = 0;
    for (size_t bin = 0; bin < BINS; bin++) {
        float value = probe->least + ((float)bin + 0.5f) * bin_width(probe);
        if (fabsf(value - threshold_of(probe)) < swing_of(probe) / 4)
            between += probe->histogram[bin];
    }
    return swing_of(probe) >= SURE_SWING && between * 8 < probe->numbers;
}

/* Returns how many columns of logic levels move. */
static size_t classify(vp_volts *volts)
{
    size_t moving = 0;
    for (channel *probe = volts->channels; probe < volts->channels + volts->columns; probe++) {
        probe->kind = kind_of(probe);
        moving += probe->kind == VP_COLUMN_LOGIC && probe->zeros && probe->ones;
        if (probe->kind == VP_COLUMN_VOLTS) {
            probe->low = median_of_half(probe, 0);
            probe->high = median_of_half(probe, BINS / 2);
        }
    }
    for (channel *probe = volts->channels; probe < volts->channels + volts->columns; probe++) {
        if (probe->kind == VP_COLUMN_VOLTS && moving >= 2 && !has_two_levels(probe))
            probe->kind = VP_COLUMN_OTHER;
    }
    return moving;
}

/* A channel that does not switch is compared with the lowest threshold of those that do. Returns
 * false if none does. */
static bool find_switching(vp_volts *volts)
{
    channel *end = volts->channels + volts->columns;
    float widest = 0;
    for (const channel *probe = volts->channels; probe < end; probe++)
        widest = swing_of(probe) > widest ? swing_of(probe) : widest;
    float lowest = INFINITY;
    for (channel *probe = volts->channels; probe < end; probe++) {
        float swing = swing_of(probe);
        probe->switches = swing >= SURE_SWING || (swing >= LEAST_SWING && swing >= widest / 2);
        if (probe->switches && threshold_of(probe) < lowest)
            lowest = threshold_of(probe);
    }
    for (channel *probe = volts->channels; probe < end; probe++) {
        uint64_t in_lower_half = 0;
        for (size_t bin = 0; bin < BINS / 2; bin++)
            in_lower_half += probe->histogram[bin];
        float usual = 2 * in_lower_half > probe->numbers ? probe->low : probe->high;
        probe->level = (char)(probe->switches ? '\0' : usual > lowest ? '1' : '0');
    }
    return isfinite(lowest);
}

bool vp_volts_find_thresholds(vp_volts *volts)
{
    if (!fill_histograms(volts))
        return false;
    size_t moving = classify(volts);
    bool has_volts = false;
    for (size_t i = 0; i < volts->columns; i++) {
        const channel *probe = &volts->channels[i];
        bool is_logic = probe->kind == VP_COLUMN_LOGIC;
        const odd_cell *odd = is_logic ? &probe->no_level : &probe->no_number;
        has_volts |= probe->kind == VP_COLUMN_VOLTS;
        if (probe->kind != VP_COLUMN_OTHER && odd->count) {
            return vp_source_fail(volts->source, odd->line, "column %zu has %s where %s", i + 1,
                                  odd->text.text, is_logic ? "0, 1 or X belongs" : "volts belong");
        }
    }
    return find_switching(volts) || moving || !has_volts ||
           vp_source_fail(volts->source, 0,
                          "found no row of logic levels, and no column of volts that switches "
                          "between a low and a high level");
}

vp_column_kind vp_volts_kind(const vp_volts *volts, size_t column)
{
    return volts->channels[column].kind;
}

void vp_volts_describe(const vp_volts *volts, size_t column, char *text, size_t size)
{
    const channel *probe = &volts->channels[column];
    if (probe->switches)
        vp_append(text, size, "at %.2f V", (double)threshold_of(probe));
    else
        vp_append(text, size, "stays %s", probe->level == '1' ? "high" : "low");
}

static char level_of(channel *probe, float value)
{
    if (!isfinite(value))
        return isnan(value) ? 'x' : 'z';
    if (probe->kind == VP_COLUMN_LOGIC)
        return value > 0 ? '1' : '0';
    float above = value - threshold_of(probe);
    if (probe->switches && (!probe->level || fabsf(above) > HYSTERESIS * swing_of(probe)))
        probe->level = above > 0 ? '1' : '0';
    return probe->level;
}

bool vp_volts_next(vp_volts *volts, char levels[VP_MAX_COLUMNS], vp_time *time_ps, uint64_t *line)
{
    record next;
    if (!vp_spool_read(&volts->records, &volts->next, &next, volts->record_size))
        return false;
    for (size_t i = 0; i < volts->columns; i++)
        levels[i] = level_of(&volts->channels[i], next.values[i]);
    *time_ps = next.time_ps;
    *line = next.line;
    return true;
}
