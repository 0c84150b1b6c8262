#include "frontend/formats/capture/gaps.h"

#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"

enum {
    MOST_LISTED = 5
};

static void report(vp_gaps *gaps, vp_source *source, const vp_gap *gap, vp_cause_kind kind)
{
    if (++gaps->count > MOST_LISTED)
        return;
    char cause[200] = "";
    vp_append(cause, sizeof cause, "the capture has a gap of %s at %s",
              vp_format_duration(gap->end_ps - gap->start_ps).text,
              vp_format_instant(gap->start_ps).text);
    vp_source_remark(source, VP_WARNING, gap->origin,
                     "%s, with no data; whatever was sent in it is lost", cause);
    vp_source_suspect(source, kind, (vp_mark){gap->start_ps, gap->origin}, cause,
                      "Record again with no gap: try a lower sample rate or fewer channels.");
}

bool vp_gaps_emit_edges(vp_gaps *gaps, vp_source *source, vp_input_quality quality,
                        const vp_edge *edges, size_t count)
{
    size_t done = 0;
    while (gaps->passed < gaps->ahead.count &&
           gaps->ahead.items[gaps->passed].end_ps <= edges[count - 1].time_ps) {
        const vp_gap *gap = &gaps->ahead.items[gaps->passed++];
        if (!(gap->lanes & gaps->bus_lanes))
            continue;
        size_t first = done;
        while (edges[done].time_ps < gap->end_ps)
            done++;
        if (!vp_source_emit_edges(source, edges + first, done - first))
            return false;
        if (vp_source_ends_before(source, edges[done].time_ps))
            break;
        report(gaps, source, gap, VP_CAUSE_LOST_TRAFFIC);
        quality.gap_ps = gap->end_ps;
        vp_source_emit_quality(source, quality);
    }
    if (gaps->passed == gaps->ahead.count)
        gaps->passed = gaps->ahead.count = 0;
    return vp_source_emit_edges(source, edges + done, count - done);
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

void vp_gaps_finish(vp_gaps *gaps, vp_source *source, vp_time end_ps)
{
    vp_gaps_set(gaps, 0, end_ps, 0);
    for (size_t i = gaps->passed; i < gaps->ahead.count && !vp_source_has_stopped(source); i++) {
        if (gaps->ahead.items[i].lanes & gaps->bus_lanes)
            report(gaps, source, &gaps->ahead.items[i], VP_CAUSE_LOST_END);
    }
    if (gaps->count > MOST_LISTED) {
        vp_source_remark(source, VP_WARNING, 0, "the capture has %" PRIu64 " gaps in all",
                         gaps->count);
    }
    free(gaps->ahead.items);
}
