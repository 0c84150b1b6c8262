#include "frontend/base/source/event.h"

vp_time vp_event_start(const vp_event *event)
{
    if (event->kind == VP_EVENT_EDGES)
        return event->edges[0].time_ps;
    return event->kind == VP_EVENT_BYTES ? event->clock.now_ps : event->time_ps;
}

vp_time vp_event_first_effect(const vp_event *event)
{
    return event->kind == VP_EVENT_BYTES ? vp_clock_after(&event->clock, VP_LAST_RISE)
                                         : vp_event_start(event);
}

vp_time vp_event_end(const vp_event *event)
{
    if (event->kind == VP_EVENT_EDGES)
        return event->edges[event->count - 1].time_ps;
    if (event->kind == VP_EVENT_BYTES)
        return vp_clock_after(&event->clock, (uint64_t)event->count * VP_HALVES_PER_BYTE);
    return event->time_ps;
}

static size_t edges_by(const vp_event *event, vp_time time_ps)
{
    if (vp_event_end(event) <= time_ps)
        return event->count;
    size_t count = 0;
    while (event->edges[count].time_ps <= time_ps)
        count++;
    return count;
}

bool vp_event_split(vp_event *event, vp_time time_ps, vp_event *head)
{
    *head = *event;
    if (event->kind == VP_EVENT_EDGES) {
        head->count = edges_by(event, time_ps);
        event->edges += head->count;
    } else if (event->kind == VP_EVENT_BYTES) {
        head->count = vp_clock_bytes_by(&event->clock, event->count, time_ps);
        event->bytes += head->count;
        if (head->count < event->count)
            vp_clock_pass(&event->clock, head->count);
    } else if (event->time_ps <= time_ps) {
        return true;
    }

    event->count -= head->count;
    if (head->count == 0) {
        *head =
            (vp_event){.kind = VP_EVENT_TIME, .time_ps = vp_min(time_ps, vp_event_start(event))};
        return false;
    }
    return event->count == 0;
}
