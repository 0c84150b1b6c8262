#include "frontend/base/source/feed.h"

#include "emu/panel/diagnose.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"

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
    else if (event->kind == VP_EVENT_TIME)
        serial->now_ps = vp_max(serial->now_ps, event->time_ps);
    else if (event->kind == VP_EVENT_QUALITY && event->quality.gap_ps)
        serial->gap_ps = event->quality.gap_ps;
}

void vp_feed_end(vp_panel *panel, const vp_source *source)
{
    vp_firmware_state firmware = source->firmware.state;
    if (firmware == VP_FIRMWARE_HALTED || firmware == VP_FIRMWARE_ASLEEP)
        vp_panel_expect_no_more(panel);
    if (source->reached_until) {
        vp_panel_set_severity(panel, vp_common_rules[VP_RULE_CUT_SHORT].id, VP_OFF);
        vp_panel_set_severity(panel, vp_common_rules[VP_RULE_NOT_RELIT].id, VP_OFF);
    }
    vp_panel_finish(panel);
}

bool vp_can_be_judged(const vp_panel *panel, vp_source *source)
{
    vp_status status;
    vp_panel_status(panel, &status);
    bool is_held_up = source->firmware.state == VP_FIRMWARE_POLLING || !source->recogniser.count;
    bool may_be_waiting =
        source->has_unanswered_read || (source->firmware.unmodelled && is_held_up);
    if (!may_be_waiting || status.first_light_ps != VP_NEVER || status.errors)
        return true;
    vp_fail(&source->error, "%s: cannot judge it: the firmware did not get through its init",
            vp_escape(source->input.name).text);
    vp_source_add_firmware_status(source);
    return false;
}

void vp_fail_for_loss(const vp_source *source, vp_error *error)
{
    vp_fail(error, "%s: cannot judge it: traffic is missing from the log",
            vp_escape(source->input.name).text);
}
