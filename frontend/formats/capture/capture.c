#include "frontend/formats/capture/capture.h"

#include <string.h>

#include "emu/base/units.h"
#include "frontend/detect/wiring/wiring.h"
#include "frontend/formats/capture/columns.h"
#include "frontend/formats/capture/sampling.h"

enum {
    /* On a live pipe that keeps trickling, this many changes are worth a look. */
    FEWEST_SURVEYED = 256
};

vp_capture *vp_capture_new(vp_source *source)
{
    vp_capture *capture = vp_alloc(1, sizeof *capture);
    capture->source = source;
    capture->lookahead =
        (vp_lookahead){source, &capture->channels, &capture->map, {source->input->host}};
    capture->capacity = VP_CHUNK_CHANGES;
    capture->changes = vp_must_have(malloc(VP_CHUNK_CHANGES * sizeof *capture->changes));
    return capture;
}

static vp_changes held(const vp_capture *capture)
{
    return (vp_changes){capture->changes, capture->count};
}

static bool flush(vp_capture *capture, bool at_end);

static void on_idle(void *self, bool stalled)
{
    vp_capture *capture = self;
    vp_clarity clarity = capture->wired ? VP_CLEAR : VP_NO_TRAFFIC;
    vp_map map;
    if (!capture->wired && (stalled || capture->count >= FEWEST_SURVEYED))
        clarity = vp_wiring_clarity(capture->source, &capture->channels, held(capture),
                                    &capture->map, &map);
    if (clarity == VP_CLEAR) {
        flush(capture, !capture->wired);
    } else if (clarity >= VP_RS_UNSEEN && stalled && !capture->said_waiting) {
        capture->said_waiting = true;
        vp_source_remark(
            capture->source, VP_NOTE, 0,
            "holding the traffic back until it shows which channel is RS; --pins avoids that");
    }
}

bool vp_capture_start(vp_capture *capture)
{
    vp_source *source = capture->source;
    if (capture->channels.all.count == 0)
        return vp_source_fail(source, 0, "there are no logic channels in it");
    if (!vp_channels_resolve(&capture->channels, source, &capture->map))
        return false;
    capture->watched = capture->channels.lanes;
    capture->estimates_resolution = capture->resolution_ps == 0;
    source->on_idle = on_idle;
    source->idle_reader = capture;
    return true;
}

static uint32_t pins_of(const vp_capture *capture, uint32_t lanes)
{
    return capture->pins_of_lanes[0][lanes & 0xFF] | capture->pins_of_lanes[1][lanes >> 8 & 0xFF] |
           capture->pins_of_lanes[2][lanes >> 16 & 0xFF] | capture->pins_of_lanes[3][lanes >> 24];
}

void vp_capture_trust_names(vp_capture *capture)
{
    const vp_map *map = &capture->map;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        for (unsigned byte = 0; byte < 256 && vp_map_has(map, role); byte++) {
            if (byte >> map->lane[role] % 8 & 1)
                capture->pins_of_lanes[map->lane[role] / 8][byte] |= (uint8_t)(1U << role);
        }
    }
    capture->fixed_pins = map->inverted | (map->rs_stays_high ? VP_PIN_RS : 0U) |
                          (vp_map_has(map, VP_ROLE_RESET) ? 0U : VP_PIN_RESET) |
                          (vp_map_has(map, VP_ROLE_BACKLIGHT) ? VP_BACKLIGHT_DRIVEN : 0U);
    capture->levels = VP_PIN_RESET | VP_PIN_CS;
    capture->watched = vp_map_lanes(map);
    capture->gaps.bus_lanes = capture->watched & ~vp_map_mask(map, VP_ROLE_BACKLIGHT);
    capture->wired = true;
}

/* A pin at x or z stays as it was, and a pin with no value yet is as at power-on. The lines
 * of I2C are pulled up instead. */
vp_edge vp_capture_edge(vp_capture *capture, vp_change change)
{
    const vp_map *map = &capture->map;
    if (map->is_i2c) {
        uint32_t bus = vp_map_mask(map, VP_ROLE_SCL) | vp_map_mask(map, VP_ROLE_SDA);
        change.levels |= change.unknown & bus;
        change.unknown &= ~bus;
    }
    uint32_t unknown = pins_of(capture, change.unknown);
    uint32_t unset = pins_of(capture, change.unknown & change.levels);
    uint32_t levels = (pins_of(capture, change.levels) ^ capture->fixed_pins) & ~unknown;
    levels |= (capture->levels & unknown & ~unset) | (unset & VP_PIN_RESET);
    if (unknown & VP_PIN_BACKLIGHT)
        levels &= ~(uint32_t)(VP_PIN_BACKLIGHT | VP_BACKLIGHT_DRIVEN);

    uint32_t was_undefined =
        pins_of(capture, capture->last.unknown & ~capture->last.levels) & ~unknown;
    uint32_t clock_moved = (levels ^ capture->levels) & VP_PIN_SCK;
    bool found = !capture->started || (clock_moved ? was_undefined & VP_PIN_SCK : was_undefined);
    if (!found && (clock_moved & levels) && !(levels & VP_PIN_CS) && capture->bits_to_skip) {
        capture->bits_to_skip--;
        found = true;
    }
    capture->started = true;
    capture->levels = levels;
    capture->last = change;
    return (vp_edge){change.time_ps, change.origin, levels | (found ? VP_LEVELS_FOUND : 0U)};
}

/* The shortcut for vp_capture_edge() on a batch in which no lane gains or loses its value. False if
 * it is no such batch. */
static bool map_steady_lanes(vp_capture *capture, const vp_change *changes, size_t count,
                             vp_precheck *result)
{
    if (!capture->started || capture->bits_to_skip)
        return false;
    const vp_change last = capture->last;
    const uint32_t held_pins = pins_of(capture, last.unknown) | VP_BACKLIGHT_DRIVEN;
    const uint32_t known = capture->watched & ~last.unknown;
    const uint32_t fixed_pins = (capture->fixed_pins & ~held_pins) | (capture->levels & held_pins);
    vp_precheck precheck = *result;
    uint32_t unsteady = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t lanes = changes[i].levels & known;
        uint32_t levels =
            (known <= 0xFF ? capture->pins_of_lanes[0][lanes] : pins_of(capture, lanes)) ^
            fixed_pins;
        unsteady |= changes[i].unknown ^ last.unknown;
        capture->edges[i] = (vp_edge){changes[i].time_ps, changes[i].origin, levels};
        vp_precheck_edge(&precheck, changes[i].time_ps, levels);
    }
    if (unsteady || ((changes[count - 1].levels ^ last.levels) & last.unknown))
        return false;
    capture->last = changes[count - 1];
    *result = precheck;
    return true;
}

static vp_input_quality quality_of(const vp_capture *capture)
{
    return (vp_input_quality){capture->resolution_ps, .lacks_rs = capture->lacks_rs,
                              .shows_acks = capture->map.is_i2c};
}

static void estimate_resolution(vp_capture *capture, vp_time interval_ps)
{
    if (interval_ps == 0 || (capture->resolution_ps && interval_ps >= capture->resolution_ps))
        return;
    capture->resolution_ps = interval_ps;
    if (capture->wired)
        vp_source_emit_quality(capture->source, quality_of(capture));
}

static bool check_rounding(const vp_capture *capture, uint32_t lanes)
{
    return vp_rounding_check(&capture->rounding, capture->source, &capture->channels, lanes);
}

bool vp_capture_merge(vp_capture *capture, vp_change before, vp_change held, vp_change next)
{
    vp_rounding_count(&capture->rounding, before, held, next);
    return !capture->wired || check_rounding(capture, vp_map_mask(&capture->map, VP_ROLE_SCK));
}

/* A clock that has lost its pulses may not look like one, and then any lane may be it. */
static uint32_t possible_clocks(const vp_capture *capture, vp_changes changes)
{
    vp_map map;
    vp_clarity clarity =
        vp_wiring_clarity(capture->source, &capture->channels, changes, &capture->map, &map);
    bool is_found = clarity == VP_CLEAR || clarity == VP_RS_UNSEEN;
    uint32_t named = vp_map_mask(&capture->map, VP_ROLE_SCK);
    if (is_found)
        return named | vp_map_mask(&map, VP_ROLE_SCK);
    return named ? named : capture->channels.lanes;
}

static bool settle_wiring(vp_capture *capture, vp_changes changes)
{
    vp_source *source = capture->source;
    if (capture->rounding.lossy_lanes &&
        !check_rounding(capture, possible_clocks(capture, changes)))
        return false;
    const vp_map *earlier = capture->lookahead.has_traffic ? &capture->lookahead.first_map : NULL;
    if (!vp_wiring_complete(source, &capture->channels, changes, earlier, &capture->map,
                            &capture->lacks_rs))
        return false;
    if (!check_rounding(capture, vp_map_mask(&capture->map, VP_ROLE_SCK)))
        return false;
    vp_capture_trust_names(capture);
    vp_time jitter_ps = capture->may_be_sampled
                            ? vp_clock_jitter(changes, &capture->map, capture->resolution_ps)
                            : 0;
    if (jitter_ps) {
        capture->resolution_ps += jitter_ps;
        vp_source_remark(source, VP_NOTE, 0,
                         "the clock's periods differ by %s, which is taken as sampling error; "
                         "--rate states the true rate",
                         vp_format_time(jitter_ps).text);
    }
    vp_glitches_start(&capture->glitches, changes, &capture->map, capture->resolution_ps,
                      capture->is_sampled);
    vp_source_emit_quality(capture->source, quality_of(capture));
    return true;
}

static unsigned word_bits(const vp_capture *capture)
{
    const vp_source_options *options = &capture->source->options;
    const vp_module *module = options->bytes_only ? NULL : options->stated.module;
    return module && module->info.bits_per_pixel == 16 && vp_framing_has_rs_pin(module->framing)
               ? 16
               : 8;
}

static void realign(vp_capture *capture, const vp_alignment *alignment)
{
    bool has_words = word_bits(capture) == 16;
    capture->bits_to_skip = vp_alignment_leading_bits(alignment, word_bits(capture));
    if (capture->bits_to_skip) {
        vp_source_remark(capture->source, VP_NOTE, 0,
                         "the capture starts inside a %s; %u bit%s skipped to realign at %s",
                         has_words ? "word" : "byte", capture->bits_to_skip,
                         vp_plural(capture->bits_to_skip),
                         alignment->frame_ended ? "CS or RS" : "the idle gaps");
    }
}

bool vp_capture_takes_edges(const vp_capture *capture)
{
    return capture->wired && capture->started && !capture->bits_to_skip &&
           !capture->source->options.capture.filter_ps;
}

const vp_serial *vp_capture_decoder(vp_capture *capture, vp_time end_ps)
{
    bool is_plain =
        vp_capture_takes_edges(capture) && vp_capture_flush(capture) && !capture->gaps.ahead.count;
    return is_plain ? vp_source_decoder(capture->source, end_ps) : NULL;
}

bool vp_capture_pass_edges(vp_capture *capture, size_t count, vp_precheck precheck)
{
    if (count == 0)
        return true;
    if (capture->source->rereading.is_provisional)
        vp_first_frame_watch(&capture->first_frame, capture->source, capture->edges, count);
    capture->levels = capture->edges[count - 1].levels & ~(uint32_t)VP_LEVELS_FOUND;
    vp_glitches_count(&capture->glitches, capture->edges, count, precheck);
    return vp_gaps_emit_edges(&capture->gaps, capture->source, quality_of(capture), capture->edges,
                              count);
}

static void emit_batch(vp_capture *capture, const vp_change *changes, size_t count)
{
    vp_precheck precheck = vp_precheck_start(&capture->glitches);
    if (!map_steady_lanes(capture, changes, count, &precheck)) {
        for (size_t i = 0; i < count; i++) {
            capture->edges[i] = vp_capture_edge(capture, changes[i]);
            vp_precheck_edge(&precheck, changes[i].time_ps, capture->edges[i].levels);
        }
    }
    vp_capture_pass_edges(capture, count, precheck);
}

/* Filters the changes and returns how many are final. The last few may yet start a short pulse. */
static size_t filter(vp_capture *capture, bool at_end)
{
    vp_time width_ps = capture->source->options.capture.filter_ps;
    size_t count = capture->count;
    if (width_ps == 0 || count == 0)
        return count;
    vp_time last_ps = capture->changes[count - 1].time_ps;
    while (!at_end && count > 0 && capture->count - count < VP_CAPTURE_BATCH / 2 &&
           last_ps - capture->changes[count - 1].time_ps <= width_ps)
        count--;
    uint32_t before = capture->started ? capture->last.levels : capture->changes[0].levels;
    vp_filter_pulses(capture->changes, count, capture->count, before, width_ps);
    return count;
}

static void emit_changes(vp_capture *capture, vp_changes changes)
{
    for (size_t done = 0; done < changes.count && !vp_source_has_stopped(capture->source);
         done += VP_CAPTURE_BATCH)
        emit_batch(capture, changes.items + done,
                   (size_t)vp_min(VP_CAPTURE_BATCH, (int64_t)(changes.count - done)));
}

/* A finer resolution holds from the change that shows it, however the changes came in batches. */
static void emit_and_estimate(vp_capture *capture, vp_changes changes)
{
    size_t done = 0;
    for (size_t i = 0; i < changes.count && capture->estimates_resolution && capture->started;
         i++) {
        vp_time interval_ps =
            changes.items[i].time_ps - (i ? changes.items[i - 1] : capture->last).time_ps;
        if (interval_ps >= capture->resolution_ps && capture->resolution_ps)
            continue;
        emit_changes(capture, (vp_changes){changes.items + done, i - done});
        estimate_resolution(capture, interval_ps);
        done = i;
    }
    emit_changes(capture, (vp_changes){changes.items + done, changes.count - done});
}

/* Settles the wiring, and emits what was held back for that, up to and including `last`. */
static void end_lookahead(vp_capture *capture, vp_changes last)
{
    vp_lookahead *lookahead = &capture->lookahead;
    if (!settle_wiring(capture, vp_lookahead_evidence(lookahead, last)))
        return;
    const vp_rereading *rereading = &capture->source->rereading;
    vp_alignment alignment = {0}; /* on I2C, the next START aligns it */
    for (size_t i = 0; i <= lookahead->chunks && !alignment.frame_ended &&
                       !rereading->is_provisional && !capture->map.is_i2c;
         i++)
        vp_alignment_add(&alignment, vp_lookahead_chunk(lookahead, i, last), &capture->map);
    if (rereading->first_frame_clocks) {
        alignment.clocks = rereading->first_frame_clocks;
        alignment.frame_ended = true;
    }
    realign(capture, &alignment);
    for (size_t i = 0; i <= lookahead->chunks; i++) {
        vp_changes chunk = vp_lookahead_chunk(lookahead, i, last);
        if (lookahead->sample_size && !capture->source->options.capture.filter_ps)
            vp_columns_push_changes(chunk, capture);
        else
            emit_changes(capture, chunk);
    }
}

static bool holds_back(vp_capture *capture, vp_changes chunk, bool at_end)
{
    vp_lookahead *lookahead = &capture->lookahead;
    vp_alignment opening = {0};
    if (vp_lookahead_take_sample(lookahead, chunk, &opening) && !at_end &&
        vp_first_frame_start(&capture->first_frame, capture->source, &opening, word_bits(capture)))
        return false;
    return !at_end && vp_lookahead_wants_more(lookahead, chunk) &&
           vp_lookahead_keep(lookahead, chunk);
}

/* The chunk's room goes as soon as it is emitted, and a batch is enough from then on. */
static void stop_holding_back(vp_capture *capture, vp_changes final)
{
    vp_change *chunk = capture->changes;
    size_t count = capture->count;
    capture->changes = vp_alloc(VP_CAPTURE_BATCH, sizeof *chunk);
    capture->capacity = VP_CAPTURE_BATCH;
    capture->count = 0;
    if (!vp_source_has_stopped(capture->source))
        end_lookahead(capture, final);
    for (size_t i = final.count; i < count; i++)
        capture->changes[capture->count++] = chunk[i];
    vp_lookahead_free(&capture->lookahead);
    free(chunk);
}

static void drop_first(vp_capture *capture, size_t count)
{
    capture->count -= count;
    memmove(capture->changes, capture->changes + count, capture->count * sizeof *capture->changes);
}

static bool flush(vp_capture *capture, bool at_end)
{
    if (capture->estimates_resolution && !capture->wired)
        estimate_resolution(capture, vp_shortest_interval(held(capture)));
    vp_changes final = {capture->changes, filter(capture, at_end)};
    if (capture->wired) {
        emit_and_estimate(capture, final);
        drop_first(capture, final.count);
    } else if (holds_back(capture, final, at_end)) {
        drop_first(capture, final.count - 1); /* the next chunk starts from its last change */
    } else {
        stop_holding_back(capture, final);
    }
    return !vp_source_has_stopped(capture->source);
}

bool vp_capture_flush(vp_capture *capture)
{
    return flush(capture, false);
}

void vp_capture_finish(vp_capture *capture, vp_time end_ps)
{
    vp_source *source = capture->source;
    source->on_idle = NULL;
    if (!vp_source_has_stopped(source) && !vp_failed(source->input->error) &&
        capture->channels.lanes)
        flush(capture, true);
    vp_first_frame_finish(&capture->first_frame, source);
    vp_source_emit_time(source, end_ps);
    vp_glitches_report(&capture->glitches, source, &capture->channels, &capture->map);
    vp_rounding_report(&capture->rounding, source, &capture->map);
    vp_gaps_finish(&capture->gaps, source, end_ps);
    vp_lookahead_free(&capture->lookahead);
    vp_channels_free(&capture->channels);
    free(capture->changes);
    free(capture);
}
