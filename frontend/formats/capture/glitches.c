#include "frontend/formats/capture/glitches.h"

#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/detect/wiring/pin_detect.h"

enum {
    MANY_COINCIDENCES = 64,      /* enough to show that the mode has changed on the way */
    SHORT_PULSES_OF_A_CLOCK = 6, /* in a row; spikes do not come so regularly */
    FEW_LOST_PULSES = 3,
    MOST_TOGGLES_OF_A_GLITCH = 3 /* an edge that bounces */
};

/* Whether few of a pin's pulses are this short. One of CS inside a byte is never in order. Bytes
 * are counted from its first edge, since the capture may start inside one. */
static bool short_pulses_are_rare(vp_changes changes, const vp_map *map, vp_role role,
                                  vp_time short_ps)
{
    size_t pulses = 0;
    size_t short_pulses = 0;
    size_t clocks = 0;
    vp_time last_ps = VP_LONG_AGO;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        clocks += pulses && vp_latches_a_bit(change, map);
        if (!vp_lane_moves(change, map->lane[role]))
            continue;
        pulses++;
        short_pulses +=
            change->time_ps - last_ps <= short_ps && (role == VP_ROLE_SCK || clocks % 8 == 0);
        last_ps = change->time_ps;
    }
    return short_pulses * 4 <= pulses;
}

/* Whether MOSI mostly changes in the first quarter after the clock has risen. */
static bool data_follows_rises(vp_changes changes, const vp_map *map)
{
    size_t moves = 0;
    size_t soon_after_rise = 0;
    vp_time rise_ps = VP_LONG_AGO;
    vp_time move_ps = VP_LONG_AGO;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        if (vp_latches_a_bit(change, map))
            rise_ps = change->time_ps;
        else if (vp_lane_moves(change, map->lane[VP_ROLE_SCK]) && move_ps > rise_ps)
            soon_after_rise += move_ps - rise_ps < (change->time_ps - rise_ps) / 4;
        if (vp_lane_moves(change, map->lane[VP_ROLE_MOSI]) &&
            !vp_pin_level(change, map, VP_ROLE_CS, false)) {
            move_ps = change->time_ps;
            moves++;
        }
    }
    return moves >= 16 && soon_after_rise * 5 >= moves * 4;
}

static bool data_moves_with_a_rise(vp_changes changes, const vp_map *map)
{
    for (size_t i = 1; i < changes.count; i++) {
        if (vp_lane_moves(&changes.items[i], map->lane[VP_ROLE_MOSI]) &&
            vp_latches_a_bit(&changes.items[i], map))
            return true;
    }
    return false;
}

void vp_glitches_start(vp_glitches *glitches, vp_changes changes, const vp_map *map,
                       vp_time sample_ps, bool is_sampled)
{
    *glitches = (vp_glitches){.sample_ps = vp_min(sample_ps, VP_SECONDS(1)),
                              .is_i2c = map->is_i2c,
                              .clock_edge_ps = VP_LONG_AGO};
    vp_time short_ps = glitches->sample_ps * 5 / 2;
    if (short_pulses_are_rare(changes, map, VP_ROLE_SCK, short_ps))
        glitches->spiky_pins |= VP_PIN_SCK;
    else if (is_sampled)
        glitches->undersampled =
            !short_pulses_are_rare(changes, map, VP_ROLE_SCK, glitches->sample_ps * 3 / 2);
    if (vp_map_has(map, VP_ROLE_CS) && short_pulses_are_rare(changes, map, VP_ROLE_CS, short_ps))
        glitches->spiky_pins |= VP_PIN_CS;
    if (map->is_i2c)
        return;
    glitches->data_follows_rises = data_follows_rises(changes, map);
    bool is_in_doubt = glitches->data_follows_rises || data_moves_with_a_rise(changes, map);
    glitches->bytes_make_sense = !is_in_doubt || vp_evident_module(changes, map);
}

/* Notices when pulses of one sample are the clock's own. */
static void count_clock_edge(vp_glitches *glitches, vp_time time_ps)
{
    vp_time width_ps = time_ps - glitches->clock_edge_ps;
    bool is_short = width_ps <= glitches->sample_ps * 5 / 2;
    if (is_short)
        glitches->short_clock_pulses++;
    else if (!glitches->clock_pulse_was_short)
        glitches->short_clock_pulses = 0;
    glitches->clock_pulse_was_short = is_short;
    glitches->clock_edge_ps = time_ps;
    glitches->filter_eats_clock |= width_ps <= glitches->sample_ps * 3 / 2 &&
                                   (glitches->short_clock_pulses >= SHORT_PULSES_OF_A_CLOCK ||
                                    !(glitches->spiky_pins & VP_PIN_SCK));
}

static void count_edge(vp_glitches *glitches, const vp_edge *edge)
{
    uint32_t changed = edge->levels ^ glitches->last.levels;
    bool is_real = !((edge->levels | glitches->last.levels) & VP_LEVELS_FOUND);
    bool data_moved = is_real && (changed & VP_PIN_MOSI) && !(edge->levels & VP_PIN_CS);
    if (data_moved && !glitches->is_i2c && (changed & edge->levels & VP_PIN_SCK) &&
        glitches->coincidences++ == 0)
        glitches->first_coincidence = *edge;

    if (is_real && (changed & VP_PIN_SCK))
        count_clock_edge(glitches, edge->time_ps);
    uint32_t returned = changed & glitches->last_changed & glitches->spiky_pins;
    bool is_brief = edge->time_ps - glitches->last.time_ps <= glitches->sample_ps * 3 / 2;
    if (is_real && returned && is_brief && glitches->spikes++ == 0) {
        glitches->first_spike = glitches->last;
        glitches->first_spike_pin = returned;
    }
    glitches->last = *edge;
    glitches->last_changed = changed;
}

void vp_glitches_count(vp_glitches *glitches, const vp_edge *edges, size_t count,
                       vp_precheck precheck)
{
    size_t first = 0;
    if (glitches->coincidences == 0)
        glitches->clean_data_changes = glitches->data_changes;
    glitches->data_changes += precheck.data_changes;
    bool may_have_spikes =
        precheck.margins < 0 && (glitches->spiky_pins || !glitches->filter_eats_clock);
    bool has_coincidences = (precheck.coincidences & VP_PIN_SCK) && !glitches->is_i2c;
    if (count > 2 && !may_have_spikes && !has_coincidences) {
        first = count - 1; /* which the next batch looks back on */
        glitches->last = edges[first - 1];
        glitches->short_clock_pulses = 0;
    }
    for (size_t i = first; i < count; i++)
        count_edge(glitches, &edges[i]);
}

void vp_glitches_skip(vp_glitches *glitches, uint32_t levels, vp_time clock_ps, vp_time data_ps,
                      vp_origin origin)
{
    vp_time last_ps = vp_max(clock_ps, data_ps);
    if (last_ps <= glitches->last.time_ps)
        return;
    glitches->last = (vp_edge){last_ps, origin, levels};
    glitches->last_changed =
        (clock_ps == last_ps ? VP_PIN_SCK : 0U) | (data_ps == last_ps ? VP_PIN_MOSI : 0U);
    glitches->clock_edge_ps = clock_ps;
    glitches->short_clock_pulses = 0;
}

static void report_spikes(const vp_glitches *glitches, vp_source *source)
{
    const char *clock = glitches->is_i2c ? "SCL" : "SCK";
    char advice[160] = "the clock has as few as two samples a period, so a filter would remove it "
                       "too; sample faster";
    if (!glitches->filter_eats_clock) {
        /* More than one sample, and less than two. */
        bool in_ns = glitches->sample_ps >= VP_NS(4);
        snprintf(advice, sizeof advice,
                 "if the probe picked them up, remove them with --filter %" PRId64 "%s",
                 glitches->sample_ps * 5 / 4 / (in_ns ? VP_NS(1) : 1) + in_ns, in_ns ? "ns" : "ps");
    }
    vp_source_remark(source, VP_WARNING, glitches->first_spike.origin,
                     "%" PRIu64 " spike%s of one sample, first on %s at %s; %s", glitches->spikes,
                     vp_plural(glitches->spikes),
                     glitches->first_spike_pin & VP_PIN_SCK ? clock : "CS",
                     vp_format_instant(glitches->first_spike.time_ps).text, advice);
}

/* Modes 1 and 2 are modes 3 and 0 with the clock inverted. */
static void report_wrong_mode(vp_source *source, const vp_channels *channels, vp_map map,
                              vp_origin origin, const char *symptom)
{
    map.inverted ^= VP_PIN_SCK;
    vp_pins_option option =
        vp_channels_suggest(channels, &source->options.stated.pins, &map, VP_PIN_SCK);
    vp_source_remark(source, VP_WARNING, origin,
                     "%s; the module needs mode 0 or 3. To read the bytes as they were meant, "
                     "use %s",
                     symptom, option.text);
}

void vp_glitches_report(const vp_glitches *glitches, vp_source *source, const vp_channels *channels,
                        const vp_map *map)
{
    bool well_sampled = glitches->spiky_pins & VP_PIN_SCK;
    uint64_t clean = glitches->coincidences >= MANY_COINCIDENCES ? glitches->clean_data_changes : 0;
    bool mode_is_wrong =
        well_sampled && glitches->coincidences * 2 > glitches->data_changes - clean;
    if (glitches->coincidences) {
        const vp_edge *first = &glitches->first_coincidence;
        char symptom[200] = "";
        vp_append(symptom, sizeof symptom,
                  "MOSI changes together with the rising clock %" PRIu64 " time%s, first at %s: %s",
                  glitches->coincidences, vp_plural(glitches->coincidences),
                  vp_format_instant(first->time_ps).text,
                  mode_is_wrong ? "the SPI mode is wrong"
                                : "too few samples to tell which came first; sample faster");
        if (mode_is_wrong)
            report_wrong_mode(source, channels, *map, first->origin, symptom);
        else
            vp_source_remark(source, VP_WARNING, first->origin, "%s", symptom);
    }
    if (glitches->undersampled && !glitches->coincidences) {
        vp_source_remark(source, VP_NOTE, 0,
                         "many clock pulses last one sample, so others may have been missed; "
                         "sample at four times the clock or more");
    }
    if (glitches->data_follows_rises) {
        report_wrong_mode(source, channels, *map, 0,
                          "MOSI changes just after the clock rises, as in SPI mode 1 or 2");
    }
    if ((mode_is_wrong || glitches->data_follows_rises) && !glitches->bytes_make_sense) {
        const vp_edge *first = &glitches->first_coincidence;
        vp_source_suspect(source, VP_CAUSE_SPI_MODE,
                          glitches->coincidences ? (vp_mark){first->time_ps, first->origin}
                                                 : VP_NOWHERE,
                          "the SPI mode is wrong: MOSI changes as the clock rises, which is "
                          "when the module reads it",
                          "Use SPI mode 0 or 3.");
    }
    if (glitches->spikes)
        report_spikes(glitches, source);
}

/* Whether two times are neighbours among those that a number of decimals can give. */
static bool differ_by_last_digit(vp_time earlier_ps, vp_time later_ps)
{
    vp_time step_ps = 1;
    while (step_ps <= (later_ps - earlier_ps) / 10)
        step_ps *= 10;
    return later_ps - earlier_ps == step_ps;
}

/* Rounding loses a lone pulse only where the edges come as fast as the last digit counts. */
void vp_rounding_count(vp_rounding *rounding, vp_change before, vp_change held, vp_change next)
{
    uint32_t known = ~(before.unknown | held.unknown | next.unknown);
    if (!rounding->first.origin || rounding->first.time_ps != held.time_ps) {
        rounding->first = held;
        for (int lane = 0; lane < VP_LANES; lane++)
            rounding->toggles[lane] = ((before.levels ^ held.levels) & known) >> lane & 1;
    }
    bool is_crowded = differ_by_last_digit(before.time_ps, held.time_ps);
    for (uint32_t moved = (held.levels ^ next.levels) & known; moved; moved &= moved - 1) {
        int lane = __builtin_ctz(moved);
        unsigned toggles = ++rounding->toggles[lane];
        if (toggles % 2 || !(is_crowded || toggles > MOST_TOGGLES_OF_A_GLITCH))
            continue;
        if (rounding->lost_pulses[lane]++ == 0)
            rounding->first_loss[lane] = next.origin;
        rounding->lossy_lanes |= 1U << lane;
    }
}

bool vp_rounding_check(const vp_rounding *rounding, vp_source *source, const vp_channels *channels,
                       uint32_t lanes)
{
    int worst = VP_NO_LANE;
    uint64_t most = FEW_LOST_PULSES;
    for (lanes &= rounding->lossy_lanes; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        if (rounding->lost_pulses[lane] > most) {
            most = rounding->lost_pulses[lane];
            worst = lane;
        }
    }
    return worst == VP_NO_LANE ||
           vp_source_fail(source, rounding->first_loss[worst],
                          "rows share a time, so pulses of %s are lost: the times are rounded.\n"
                          "Export more digits, and do not save the file from a spreadsheet.",
                          vp_quote(channels->in_lane[worst]->name).text);
}

void vp_rounding_report(const vp_rounding *rounding, vp_source *source, const vp_map *map)
{
    if (!(rounding->lossy_lanes & vp_map_mask(map, VP_ROLE_SCK)))
        return;
    int lane = map->lane[VP_ROLE_SCK];
    vp_source_remark(source, VP_NOTE, rounding->first_loss[lane],
                     "ignored %" PRIu64 " clock pulse%s between rows that share a time; if the "
                     "times are rounded, export more digits",
                     rounding->lost_pulses[lane], vp_plural(rounding->lost_pulses[lane]));
}

/* Removes the pulse that starts on `lane` at the first change, if it is short. */
static void filter_pulse(vp_change *changes, size_t available, uint32_t lane, vp_time width_ps)
{
    for (size_t end = 1; end < available && changes[end].time_ps - changes[0].time_ps <= width_ps;
         end++) {
        if ((changes[end].levels ^ changes[0].levels) & lane) {
            while (end-- > 0)
                changes[end].levels ^= lane;
            return;
        }
    }
}

void vp_filter_pulses(vp_change *changes, size_t count, size_t available, uint32_t before,
                      vp_time width_ps)
{
    for (size_t i = 0; i < count; before = changes[i++].levels) {
        for (uint32_t moved = changes[i].levels ^ before; moved; moved &= moved - 1)
            filter_pulse(changes + i, available - i, moved & -moved, width_ps);
    }
}
