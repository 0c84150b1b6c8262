/* Logic levels as CSV: a row for each change (Saleae, Kingst, DSView, WaveForms), or for each
 * sample (sigrok). Or an oscilloscope's volts, which are first turned into levels. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/formats/parse/preamble.h"
#include "frontend/formats/parse/volts.h"
#include "frontend/formats/readers/csv_shortcut.h"
#include "frontend/formats/readers/readers.h"

typedef struct reader {
    vp_source *source;
    vp_lines lines;
    vp_capture *capture;
    vp_preamble preamble;
    vp_volts *volts; /* NULL if the rows are plain levels, which need not wait */
    uint64_t hz;

    vp_time_column times; /* its unit is NULL if there is no such column */
    bool numbers_samples; /* it counts samples instead */
    size_t time_column;   /* VP_MAX_COLUMNS if there is neither */
    size_t columns;
    bool is_channel[VP_MAX_COLUMNS];
    int lane_of_column[VP_MAX_COLUMNS];
    uint64_t samples;
    vp_change last, before_last; /* the one that is held, and the last that was pushed */
    vp_time end_ps;
    vp_csv_shortcut shortcut;
} reader;

static bool add_channels(reader *csv)
{
    const vp_row *headings = &csv->preamble.headings;
    char *listed_names = csv->preamble.listed_names;
    vp_row listed = {0};
    if (!vp_row_split(&listed, listed_names, vp_row_separator(listed_names)))
        listed.count = 0;
    char thresholds[800] = "";
    for (size_t column = 0; column < VP_MAX_COLUMNS; column++)
        csv->lane_of_column[column] = VP_NO_LANE;
    for (size_t column = 0; column < csv->columns; column++) {
        size_t number = column - (column > csv->time_column);
        char numbered[24];
        snprintf(numbered, sizeof numbered, "%zu", number);
        const char *name = column < headings->count ? headings->fields[column] : "";
        if (!*name || vp_same_name(name, "logic"))
            name = number < listed.count ? listed.fields[number] : numbered;
        if (csv->is_channel[column])
            vp_channels_add(&csv->capture->channels, "", name, (unsigned)number);
        if (csv->volts && vp_volts_kind(csv->volts, column) == VP_COLUMN_VOLTS) {
            vp_append(thresholds, sizeof thresholds, "%s%s ", *thresholds ? ", " : "",
                      vp_quote(name).text);
            vp_volts_describe(csv->volts, column, thresholds, sizeof thresholds);
        }
    }
    if (*thresholds) {
        vp_source_remark(csv->source, VP_NOTE, 0,
                         "volts are read as logic levels, each with its threshold: %s", thresholds);
    }

    if (!vp_capture_start(csv->capture))
        return false;
    for (size_t i = 0; i < csv->capture->channels.all.count; i++) {
        const vp_channel *channel = &csv->capture->channels.all.items[i];
        csv->lane_of_column[channel->signal + (channel->signal >= csv->time_column)] =
            channel->lane;
    }
    return true;
}

static void find_times(reader *csv, const vp_row *first, const vp_row *headings)
{
    csv->times.unit = headings->count ? vp_time_heading_unit(headings->fields[0]) : NULL;
    csv->numbers_samples =
        headings->count && vp_after_prefix(headings->fields[0], "sample") && !csv->times.unit;
    if (csv->times.unit || csv->numbers_samples)
        return;
    for (size_t column = 1; column < headings->count; column++) {
        const char *heading = headings->fields[column];
        if (vp_after_prefix(heading, "time") && !vp_after_prefix(heading, "timer")) {
            csv->time_column = column;
            csv->times.unit = vp_time_heading_unit(heading);
            return;
        }
    }
    bool starts_with_level = vp_cell_level(first->fields[0]) && !first->fields[0][1];
    bool names_a_channel = headings->count && (vp_after_prefix(headings->fields[0], "CH") ||
                                               csv->preamble.volts_per_unit[0] > 0);
    if (starts_with_level || names_a_channel)
        csv->time_column = VP_MAX_COLUMNS;
    else
        csv->times.unit = "s";
}

/* Zeros could be levels or volts. The rows that are already in the buffer may tell. */
static bool has_volts_ahead(const reader *csv)
{
    const char *ahead = csv->source->input->cursor;
    char line[VP_MAX_HEADING_BYTES];
    vp_row row;
    while (vp_head_next_line(&ahead, line, sizeof line) &&
           vp_row_split(&row, line, csv->preamble.separator)) {
        for (size_t column = 0; column < row.count; column++) {
            double value = 0;
            if (csv->is_channel[column] && !vp_cell_level(row.fields[column]) &&
                vp_cell_number(row.fields[column], &value))
                return true;
        }
    }
    return false;
}

/* Marks the columns that can be channels. If some have other numbers than a bare 0 or 1, the whole
 * file must tell what they are. */
static bool choose_columns(reader *csv, const vp_row *first)
{
    const vp_preamble *preamble = &csv->preamble;
    bool is_number[VP_MAX_COLUMNS] = {0};
    bool only_zeros = csv->time_column != VP_MAX_COLUMNS;
    bool may_be_volts = false;
    for (size_t column = 0; column < csv->columns; column++) {
        const char *field = first->fields[column];
        bool numbers_rows = column == 0 && csv->time_column == 1 && !*preamble->headings.fields[0];
        if (column == csv->time_column || numbers_rows)
            continue;
        double value = 0;
        bool says_volts = preamble->volts_per_unit[column] > 0;
        csv->is_channel[column] = vp_cell_level(field) && !field[1];
        is_number[column] = csv->is_channel[column] || says_volts || vp_cell_number(field, &value);
        may_be_volts |= says_volts || (is_number[column] && !csv->is_channel[column]);
        only_zeros &= !csv->is_channel[column] || *field == '0';
    }
    if (preamble->by_sigrok || !(may_be_volts || (only_zeros && has_volts_ahead(csv))))
        return add_channels(csv);

    csv->volts = vp_volts_new(csv->source, csv->columns);
    for (size_t column = 0; column < csv->columns; column++) {
        if (is_number[column])
            vp_volts_watch(csv->volts, column, preamble->volts_per_unit[column]);
    }
    return true;
}

static bool set_up_columns(reader *csv, const vp_row *first)
{
    const vp_row *headings = &csv->preamble.headings;
    csv->columns = headings->count ? headings->count : first->count;
    if (first->count > csv->columns || first->width < csv->columns)
        return vp_source_fail(csv->source, csv->lines.number,
                              "the row has %zu columns, but the headings have %zu", first->count,
                              headings->count);
    find_times(csv, first, headings);
    const vp_source_options *options = &csv->source->options;
    csv->hz = options->capture.sample_hz ? options->capture.sample_hz : csv->preamble.hz;
    csv->hz = csv->hz ? csv->hz : options->capture.usual_sample_hz;
    if (!csv->times.unit && !csv->hz)
        return vp_source_fail(
            csv->source, 0, "it has neither times nor a sample rate; give one, as in --rate 24MHz");
    if (csv->hz)
        csv->capture->resolution_ps =
            VP_SECONDS(1) / (vp_time)csv->hz + (csv->times.unit ? VP_NS(1) : 1);
    return choose_columns(csv, first);
}

static bool time_of_sample(reader *csv, uint64_t sample, vp_time *time_ps)
{
    long double exact_ps = (long double)sample * VP_SECONDS(1) / (long double)csv->hz;
    if (exact_ps > VP_TIME_MAX)
        return vp_input_fail_too_late(csv->source->input, csv->lines.number);
    *time_ps = (vp_time)exact_ps;
    return true;
}

static bool time_of_row(reader *csv, const vp_row *row, vp_time *time_ps)
{
    uint64_t sample = csv->samples;
    if (csv->numbers_samples &&
        !(vp_parse_count(row->fields[0], &sample) && sample + 1 >= csv->samples)) {
        return vp_source_fail(csv->source, csv->lines.number, "%s is not a later sample's number",
                              vp_quote(row->fields[0]).text);
    }
    if (!csv->times.unit) {
        csv->samples = sample + 1;
        return time_of_sample(csv, sample, time_ps);
    }
    if (!vp_time_column_next(&csv->times, &csv->lines, row->fields[csv->time_column], time_ps))
        return false;
    if (!csv->preamble.by_sigrok || !csv->hz)
        return true;

    /* libsigrok counts in a period cut to whole units: 41 ns at 24 MHz. The first row is one
     * period. */
    if (csv->samples == 0)
        csv->samples = (uint64_t)*time_ps;
    vp_time period_ps = VP_SECONDS(1) / (vp_time)csv->hz;
    bool was_cut = (vp_time)csv->samples <= period_ps && (vp_time)csv->samples > period_ps / 2;
    return !was_cut || time_of_sample(csv, (uint64_t)*time_ps / csv->samples, time_ps);
}

/* A row is held until the next one's time is known: rows with one time are one change. */
static bool take_levels(reader *csv, const char *levels, vp_time time_ps, uint64_t line)
{
    vp_change change = {time_ps, line};
    uint32_t lost = 0;
    for (size_t column = 0; column < csv->columns; column++) {
        int lane = csv->lane_of_column[column];
        if (lane == VP_NO_LANE)
            continue;
        change.levels |= (uint32_t)(levels[column] == '1') << lane;
        change.unknown |= (uint32_t)!vp_is_digit(levels[column]) << lane;
        lost |= (uint32_t)(levels[column] == 'x') << lane;
    }
    /* A simulator writes X for one pin that nothing drives; an analyser, for all of them. */
    vp_gaps_set(&csv->capture->gaps, lost == csv->capture->channels.lanes ? lost : 0, time_ps,
                line);

    bool is_first = !csv->last.origin;
    csv->end_ps = time_ps;
    if (!is_first && change.levels == csv->last.levels && change.unknown == csv->last.unknown)
        return true;
    bool going = true;
    if (is_first) {
        csv->before_last = change;
    } else if (time_ps == csv->last.time_ps) {
        going = vp_capture_merge(csv->capture, csv->before_last, csv->last, change);
    } else {
        going = vp_capture_push(csv->capture, csv->last);
        csv->before_last = csv->last;
    }
    csv->last = change;
    return going;
}

static bool read_levels(reader *csv, const vp_row *row, vp_time time_ps)
{
    char levels[VP_MAX_COLUMNS];
    for (size_t column = 0; column < csv->columns; column++) {
        levels[column] = vp_cell_level(row->fields[column]);
        if (!levels[column] && csv->lane_of_column[column] != VP_NO_LANE) {
            return vp_source_fail(csv->source, csv->lines.number,
                                  "column %zu has %s where 0, 1 or X belongs", column + 1,
                                  vp_quote(row->fields[column]).text);
        }
    }
    return take_levels(csv, levels, time_ps, csv->lines.number);
}

static void replay_volts(reader *csv)
{
    const uint64_t rows_between_ticks = 65536;
    if (!vp_volts_find_thresholds(csv->volts))
        return;
    for (size_t column = 0; column < csv->columns; column++)
        csv->is_channel[column] = vp_volts_kind(csv->volts, column) != VP_COLUMN_OTHER;
    char levels[VP_MAX_COLUMNS];
    vp_time time_ps = 0;
    uint64_t line = 0;
    bool going = add_channels(csv);
    while (going && vp_volts_next(csv->volts, levels, &time_ps, &line)) {
        going = take_levels(csv, levels, time_ps, line) &&
                (line % rows_between_ticks || vp_source_tick(csv->source, 1));
    }
}

static bool read_row(reader *csv, const vp_row *row)
{
    if (row->count < csv->columns && csv->lines.unfinished) {
        csv->source->input->cut_short = true;
        return false;
    }
    if (row->count > csv->columns || row->width < csv->columns) {
        return vp_source_fail(csv->source, csv->lines.number,
                              "the row has %zu columns, but those above have %zu", row->count,
                              csv->columns);
    }
    vp_time time_ps = 0;
    if (!time_of_row(csv, row, &time_ps))
        return false;
    return csv->volts ? vp_volts_add(csv->volts, row, time_ps, csv->lines.number)
                      : read_levels(csv, row, time_ps);
}

static bool take_shortcut(reader *csv)
{
    bool has_plain_times =
        csv->time_column == 0 && csv->times.unit && *csv->times.unit && !csv->preamble.by_sigrok;
    if (csv->volts || !has_plain_times || csv->last.unknown ||
        !vp_csv_shortcut_learn(&csv->shortcut, &csv->times, csv->preamble.separator,
                               csv->lane_of_column, csv->lines.after_cr))
        return true;
    bool going = vp_csv_shortcut_read(&csv->shortcut, &csv->lines, &csv->times, &csv->last,
                                      &csv->before_last, csv->capture);
    csv->end_ps = csv->times.last_ps;
    return going;
}

static void read_rows(reader *csv)
{
    vp_row row;
    bool going = vp_row_split(&row, csv->lines.text, csv->preamble.separator) &&
                 set_up_columns(csv, &row) && read_row(csv, &row);
    while (going && vp_lines_next(&csv->lines)) {
        if (vp_row_comment(csv->lines.text) || vp_row_is_blank(csv->lines.text))
            continue;
        size_t size = strlen(csv->lines.text) + 1;
        bool fits = size <= sizeof csv->shortcut.row;
        memcpy(csv->shortcut.row, fits ? csv->lines.text : "", fits ? size : 1);
        vp_row_split(&row, csv->lines.text, csv->preamble.separator);
        going = read_row(csv, &row) && take_shortcut(csv);
    }
    if (csv->volts && !vp_source_has_stopped(csv->source))
        replay_volts(csv);
    if (!vp_source_has_stopped(csv->source) && csv->last.origin)
        vp_capture_push(csv->capture, csv->last);
}

static void read_csv(vp_source *source)
{
    reader *csv = vp_alloc(1, sizeof *csv);
    csv->source = csv->times.source = source;
    csv->lines.input = source->input;
    csv->capture = vp_capture_new(source);
    if (vp_preamble_read(&csv->preamble, &csv->lines))
        read_rows(csv);
    vp_capture_finish(csv->capture, csv->end_ps);
    vp_volts_free(csv->volts);
    vp_lines_free(&csv->lines);
    free(csv);
}

static bool recognises_csv(const char *head, size_t size)
{
    (void)size;
    return vp_looks_like_table(head) && !vp_is_hex_dump(head) && !vp_decoded_table_advice(head);
}

const vp_format vp_csv_format = {
    "csv", "levels from sigrok, Saleae, Kingst, DSView or WaveForms; a scope's volts",
    recognises_csv, read_csv};
