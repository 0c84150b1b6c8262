#include "frontend/formats/capture/gaps.h"

#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"

enum {
    MOST_LISTED = 5
};

static void report(vp_gaps *gaps, const vp_gap *gap, vp_cause_kind kind)
{
    if (++gaps->count > MOST_LISTED)
        return;
    char cause[200] = "";
    vp_append(cause, sizeof cause, "the capture has a gap of %s at %s",
              vp_format_duration(gap->end_ps - gap->start_ps).text,
              vp_format_instant(gap->start_ps).text);
    vp_source_remark(gaps->source, VP_WARNING, gap->origin,
                     "%s, with no data; whatever was sent in it is lost", cause);
    vp_source_suspect(gaps->source, kind, (vp_mark){gap->start_ps, gap->origin}, cause,
                      "Record again with no gap: try a lower sample rate or fewer channels.");
}

static bool pass_edges(const vp_gaps *gaps, const vp_edge *edges, size_t count)
{
    vp_event event = {.kind = VP_EVENT_EDGES, .edges = edges, .count = count};
    return count == 0 || gaps->sink.take(gaps->sink.self, &event);
}

static bool take_edges(vp_gaps *gaps, const vp_edge *edges, size_t count)
{
    vp_map bus = gaps->capture->map;
    bus.lane[VP_ROLE_BACKLIGHT] = VP_NO_LANE;
    gaps->bus_lanes = vp_map_lanes(&bus);

    size_t done = 0;
    while (gaps->passed < gaps->ahead.count &&
           gaps->ahead.items[gaps->passed].end_ps <= edges[count - 1].time_ps) {
        const vp_gap *gap = &gaps->ahead.items[gaps->passed++];
        if (!(gap->lanes & gaps->bus_lanes))
            continue;
        size_t first = done;
        while (edges[done].time_ps < gap->end_ps)
            done++;
        if (!pass_edges(gaps, edges + first, done - first))
            return false;
        report(gaps, gap, VP_CAUSE_LOST_TRAFFIC);
        vp_input_quality quality = gaps->quality;
        quality.gap_ps = gap->end_ps;
        if (!vp_source_emit_quality(gaps->source, quality))
            return false;
    }
    if (gaps->passed == gaps->ahead.count)
        gaps->passed = gaps->ahead.count = 0;
    return pass_edges(gaps, edges + done, count - done);
}

static bool take(void *self, const vp_event *event)
{
    vp_gaps *gaps = self;
    if (event->kind == VP_EVENT_QUALITY)
        gaps->quality = event->quality;
    if (event->kind == VP_EVENT_EDGES && event->count)
        return take_edges(gaps, event->edges, event->count);
    return gaps->sink.take(gaps->sink.self, event);
}

static struct vp_serial *sole_decoder(void *self)
{
    const vp_gaps *gaps = self;
    bool may_pass = gaps->sink.sole_decoder && !gaps->ahead.count && gaps->bus_lanes;
    return may_pass ? gaps->sink.sole_decoder(gaps->sink.self) : NULL;
}

void vp_gaps_start(vp_gaps *gaps, const vp_capture *capture)
{
    *gaps = (vp_gaps){.source = capture->source, .capture = capture, .sink = capture->source->sink};
    gaps->source->sink = (vp_sink){take, gaps, sole_decoder};
}

/* Lanes that come back together had one gap. */
static void close_gap(vp_gaps *gaps, vp_gap gap)
{
    vp_gap *last =
        gaps->ahead.count > gaps->passed ? &gaps->ahead.items[gaps->ahead.count - 1] : NULL;
    if (last && last->end_ps == gap.end_ps && last->start_ps == gap.start_ps)
        last->lanes |= gap.lanes;
    else if (gap.end_ps > gap.start_ps)
        VP_PUSH(gaps->ahead) = gap;
}

void vp_gaps_set(vp_gaps *gaps, uint32_t lost, vp_time time_ps, vp_origin origin)
{
    for (uint32_t moved = lost ^ gaps->lost; moved; moved &= moved - 1) {
        vp_gap *gap = &gaps->open[__builtin_ctz(moved)];
        gap->end_ps = time_ps;
        if (lost & moved & -moved)
            *gap = (vp_gap){time_ps, time_ps, origin, moved & -moved};
        else
            close_gap(gaps, *gap);
    }
    gaps->lost = lost;
}

void vp_gaps_finish(vp_gaps *gaps, vp_time end_ps)
{
    gaps->source->sink = gaps->sink;
    vp_gaps_set(gaps, 0, end_ps, 0);
    for (size_t i = gaps->passed; i < gaps->ahead.count && !gaps->source->stopped; i++) {
        if (gaps->ahead.items[i].lanes & gaps->bus_lanes)
            report(gaps, &gaps->ahead.items[i], VP_CAUSE_LOST_END);
    }
    if (gaps->count > MOST_LISTED) {
        vp_source_remark(gaps->source, VP_WARNING, 0, "the capture has %" PRIu64 " gaps in all",
                         gaps->count);
    }
    free(gaps->ahead.items);
}
