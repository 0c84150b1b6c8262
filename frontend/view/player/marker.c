#include "frontend/view/player/marker.h"

#include <string.h>

enum {
    MAX_SPANS = 20000
};

static void add(vp_marker *marker, vp_overview *overview, vp_span span)
{
    if (overview->spans.count == MAX_SPANS) {
        overview->spans.count /= 2;
        memmove(overview->spans.items, overview->spans.items + MAX_SPANS / 2,
                MAX_SPANS / 2 * sizeof span);
        marker->init_span = 0;
    }
    VP_PUSH(overview->spans) = span;
}

static void mark_step(vp_marker *marker, vp_overview *overview, const vp_step *step)
{
    if (!marker->init_span) {
        add(marker, overview, (vp_span){VP_SPAN_INIT, step->reached_ps, step->reached_ps, "init"});
        marker->init_span = overview->spans.count;
    }
    vp_span *init = &overview->spans.items[marker->init_span - 1];
    init->start_ps = vp_min(init->start_ps, step->reached_ps);
    init->end_ps = vp_max(init->end_ps, step->reached_ps);
    add(marker, overview, (vp_span){VP_SPAN_STEP, step->reached_ps, step->reached_ps, step->name});
}

static void watch_init(vp_marker *marker, const vp_panel *panel, vp_overview *overview)
{
    vp_step step;
    for (size_t i = 0; vp_panel_step(panel, i, &step); i++) {
        if (step.reached_ps > marker->step_ps[i]) {
            marker->step_ps[i] = step.reached_ps;
            mark_step(marker, overview, &step);
        }
        if (step.wait_ps != VP_NEVER && step.reached_ps > marker->waited_after_ps[i]) {
            marker->waited_after_ps[i] = step.reached_ps;
            add(marker, overview,
                (vp_span){step.wait_broken ? VP_SPAN_BROKEN_WAIT : VP_SPAN_WAIT, step.reached_ps,
                          step.reached_ps + step.wait_ps, step.name});
        }
    }
    if (vp_panel_details(panel).is_lit)
        marker->init_span = 0;
}

void vp_marker_watch(vp_marker *marker, const vp_panel *panel, vp_overview *overview)
{
    vp_details details = vp_panel_details(panel);
    if (details.commands != marker->commands || marker->was_waiting)
        watch_init(marker, panel, overview);
    marker->commands = details.commands;
    marker->was_waiting = details.is_timing_a_wait;

    const vp_frames *frames = details.frames;
    if (frames->frames != marker->frames)
        add(marker, overview,
            (vp_span){VP_SPAN_FRAME, frames->last_start_ps, frames->last_end_ps, "frame"});
    marker->frames = frames->frames;
}
