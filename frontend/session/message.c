#include "frontend/session/message.h"

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"

vp_message vp_message_at(const vp_source *source, vp_origin origin, vp_severity severity,
                         const char *id)
{
    vp_message message = {.severity = severity,
                          .id = id,
                          .time_ps = VP_NEVER,
                          .known_ps = VP_NEVER,
                          .since_ps = VP_NEVER};
    vp_source_locate(source, origin, &message.place);
    return message;
}

vp_message vp_message_of_finding(const vp_source *source, const vp_finding *finding)
{
    vp_message message =
        vp_message_at(source, finding->origin, finding->severity, finding->rule->id);
    vp_append(message.text, sizeof message.text, "%s", finding->message);
    vp_append(message.advice, sizeof message.advice, "%s", finding->advice ? finding->advice : "");
    message.time_ps = finding->time_ps;
    message.since_ps = finding->since_ps;
    message.interval = ((const vp_timed_finding *)finding)->interval;
    if (finding->since_ps != VP_NEVER)
        vp_source_locate(source, finding->since_origin, &message.since);
    return message;
}

vp_message vp_message_of_remark(const vp_source *source, const vp_event *remark)
{
    vp_message message = vp_message_at(source, remark->origin, remark->severity, "input");
    vp_append(message.text, sizeof message.text, "%s", remark->text);
    return message;
}

static void print_places(const vp_message *message, FILE *out)
{
    if (message->since_ps == VP_NEVER) {
        if (message->place.detail[0])
            vp_print_line(out, "  %s", message->place.detail);
    } else if (message->since.detail[0]) {
        vp_print_line(out, "  the wait began %s", message->since.detail);
        vp_print_line(out, "  and ended %s", message->place.detail);
    } else if (message->since.line) {
        vp_print_line(out, "  the wait began after %s", vp_place_format(&message->since).text);
    }
}

void vp_message_print(const vp_host *host, const vp_message *message, FILE *out)
{
    static const vp_ink inks[] = {
        [VP_NOTE] = VP_INK_CYAN, [VP_WARNING] = VP_INK_YELLOW, [VP_ERROR] = VP_INK_RED};
    vp_host_clear_progress(host);
    host->print_inked(out, VP_INK_BOLD, vp_place_format(&message->place).text);
    fputs(": ", out);
    host->print_inked(out, inks[message->severity], vp_severity_name(message->severity));
    vp_print_line(out, ": %s [%s]", message->text, message->id);
    if (message->time_ps != VP_NEVER)
        vp_print_line(out, "  at %s.%s%s", vp_format_instant(message->time_ps).text,
                      *message->advice ? " " : "", message->advice);
    else if (message->advice[0])
        vp_print_line(out, "  %s", message->advice);
    print_places(message, out);
}
