#include "frontend/formats/capture.h"

#include <string.h>

#include "frontend/formats/wiring.h"

enum {
    /* Some 10,000 bytes of traffic: an init and the first pixels, even beside a PWM. */
    SURVEYED_CHANGES = 192 * 1024,
    /* On a live pipe that keeps trickling, this many are worth a look. */
    FEWEST_SURVEYED = 256
};

vp_capture *vp_capture_new(vp_source *source)
{
    vp_capture *capture = vp_alloc(1, sizeof *capture);
    capture->source = source;
    capture->capacity = SURVEYED_CHANGES;
    capture->changes = vp_alloc(SURVEYED_CHANGES, sizeof *capture->changes);
    return capture;
}

static vp_changes held(const vp_capture *capture)
{
    return (vp_changes){capture->changes, capture->count};
}

static void on_idle(void *self, bool stalled)
{
    vp_capture *capture = self;
    bool worth_a_look = capture->count >= (stalled ? 2 : FEWEST_SURVEYED);
    if (capture->wired || (worth_a_look && vp_wiring_is_clear(capture->source, &capture->channels,
                                                              held(capture), &capture->map)))
        vp_capture_flush(capture);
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
    capture->wired = true;
}

/* A pin at x or z stays as it was, and a pin with no value yet is as at power-on. */
vp_edge vp_capture_edge(vp_capture *capture, vp_change change)
{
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
                             vp_glance *result)
{
    if (!capture->started || capture->bits_to_skip)
        return false;
    const vp_change last = capture->last;
    const uint32_t held_pins = pins_of(capture, last.unknown) | VP_BACKLIGHT_DRIVEN;
    const uint32_t known = capture->watched & ~last.unknown;
    const uint32_t fixed_pins = (capture->fixed_pins & ~held_pins) | (capture->levels & held_pins);
    vp_glance glance = *result;
    uint32_t unsteady = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t lanes = changes[i].levels & known;
        uint32_t levels =
            (known <= 0xFF ? capture->pins_of_lanes[0][lanes] : pins_of(capture, lanes)) ^
            fixed_pins;
        unsteady |= changes[i].unknown ^ last.unknown;
        capture->edges[i] = (vp_edge){changes[i].time_ps, changes[i].origin, levels};
        vp_glance_at(&glance, changes[i].time_ps, levels);
    }
    if (unsteady || ((changes[count - 1].levels ^ last.levels) & last.unknown))
        return false;
    capture->last = changes[count - 1];
    capture->levels = glance.last_levels;
    *result = glance;
    return true;
}

static void emit_fidelity(vp_capture *capture)
{
    vp_source_emit_fidelity(capture->source,
                            (vp_fidelity){capture->resolution_ps, .lacks_rs = capture->lacks_rs});
}

/* No two changes are closer than one sample, so the shortest interval is a safe sample period. */
static bool estimate_resolution(vp_capture *capture)
{
    vp_time before_ps = capture->resolution_ps;
    for (size_t i = 1; i < capture->count && capture->estimates_resolution; i++) {
        vp_time interval_ps = capture->changes[i].time_ps - capture->changes[i - 1].time_ps;
        if (interval_ps > 0 &&
            (capture->resolution_ps == 0 || interval_ps < capture->resolution_ps))
            capture->resolution_ps = interval_ps;
    }
    return capture->resolution_ps != before_ps;
}

static bool settle_wiring(vp_capture *capture)
{
    vp_source *source = capture->source;
    if (!vp_wiring_complete(source, &capture->channels, held(capture), &capture->map,
                            &capture->lacks_rs))
        return false;
    vp_capture_trust_names(capture);
    vp_glitches_start(&capture->glitches, held(capture), &capture->map, capture->resolution_ps);
    capture->bits_to_skip = vp_count_leading_bits(held(capture), &capture->map);
    if (capture->bits_to_skip) {
        vp_source_remark(source, VP_NOTE, 0,
                         "the capture starts inside a byte; %u bit%s skipped to realign at %s",
                         capture->bits_to_skip, vp_plural(capture->bits_to_skip),
                         vp_map_has(&capture->map, VP_ROLE_CS) ? "CS" : "the idle gaps");
    }
    emit_fidelity(capture);
    return true;
}

static void emit_changes(vp_capture *capture, const vp_change *changes, size_t count)
{
    vp_glance glance = vp_glance_start(&capture->glitches);
    if (!map_steady_lanes(capture, changes, count, &glance)) {
        for (size_t i = 0; i < count; i++) {
            capture->edges[i] = vp_capture_edge(capture, changes[i]);
            vp_glance_at(&glance, changes[i].time_ps, capture->edges[i].levels);
        }
    }
    vp_glitches_count(&capture->glitches, capture->edges, count, glance);
    vp_source_emit_edges(capture->source, capture->edges, count);
}

/* Filters the changes and returns how many are final. The last few may yet start a short pulse. */
static size_t filter(vp_capture *capture, bool at_end)
{
    vp_time width_ps = capture->source->options.filter_ps;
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

static bool flush(vp_capture *capture, bool at_end)
{
    vp_source *source = capture->source;
    if (estimate_resolution(capture) && capture->wired)
        emit_fidelity(capture);
    size_t count = filter(capture, at_end);
    if (!source->stopped && (capture->wired || settle_wiring(capture))) {
        for (size_t done = 0; done < count && !source->stopped; done += VP_CAPTURE_BATCH)
            emit_changes(capture, capture->changes + done,
                         (size_t)vp_min(VP_CAPTURE_BATCH, (int64_t)(count - done)));
    }
    capture->count -= count;
    memmove(capture->changes, capture->changes + count, capture->count * sizeof *capture->changes);
    capture->capacity = VP_CAPTURE_BATCH;
    return !source->stopped;
}

bool vp_capture_flush(vp_capture *capture)
{
    return flush(capture, false);
}

void vp_capture_finish(vp_capture *capture, vp_time end_ps)
{
    vp_source *source = capture->source;
    source->on_idle = NULL;
    if (!source->stopped && !vp_failed(&source->error) && capture->channels.lanes)
        flush(capture, true);
    vp_source_emit_time(source, end_ps);
    vp_glitches_report(&capture->glitches, source);
    vp_channels_free(&capture->channels);
    free(capture->changes);
    free(capture);
}
