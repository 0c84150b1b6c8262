#include "frontend/base/source/feed.h"

#include "emu/panel/diagnose.h"
#include "emu/panel/drive.h"

void vp_feed(vp_panel *panel, const vp_event *event)
{
    switch (event->kind) {
    case VP_EVENT_EDGES:
        vp_panel_edges(panel, event->edges, event->count);
        break;
    case VP_EVENT_BYTES:
        vp_panel_set_origin(panel, event->origin);
        vp_panel_bytes(panel, event->clock.now_ps, event->clock.hz, event->bytes, event->count);
        break;
    case VP_EVENT_BITS:
        vp_panel_bits(panel, event->bits, event->count, &event->end);
        break;
    case VP_EVENT_TIME:
    case VP_EVENT_ASSERTION:
        vp_panel_advance(panel, event->time_ps);
        break;
    case VP_EVENT_FAULT:
        vp_panel_advance(panel, event->time_ps);
        vp_panel_set_origin(panel, event->origin);
        if (vp_rule_applies(event->rule, vp_panel_module(panel)))
            vp_panel_report(panel, event->rule->id, event->text);
        break;
    case VP_EVENT_CAUSE:
        vp_panel_suspect(panel, event->cause);
        break;
    case VP_EVENT_QUALITY:
        vp_panel_set_quality(panel, &event->quality);
        break;
    default:
        break;
    }
}

void vp_feed_serial(vp_serial *serial, const vp_event *event)
{
    if (event->kind == VP_EVENT_EDGES)
        vp_serial_edges(serial, event->edges, event->count);
    else if (event->kind == VP_EVENT_BYTES)
        vp_serial_bytes(serial, event->clock.now_ps, event->clock.hz, event->bytes, event->count,
                        event->origin);
    else if (event->kind == VP_EVENT_BITS)
        vp_serial_bits(serial, event->bits, event->count, &event->end);
    else if (event->kind == VP_EVENT_TIME)
        serial->now_ps = vp_max(serial->now_ps, event->time_ps);
    else if (event->kind == VP_EVENT_QUALITY && event->quality.gap_ps)
        serial->gap_ps = event->quality.gap_ps;
}
