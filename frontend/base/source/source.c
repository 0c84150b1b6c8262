#include "frontend/base/source/source.h"

#include <stdarg.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"

bool vp_source_before_read(void *self, int stalled_ms)
{
    vp_source *source = self;
    const vp_input *input = source->input;
    if (stalled_ms < 0)
        return vp_source_tick(source, input->medium.size ? (double)input->medium.position /
                                                               (double)input->medium.size
                                                         : -1);
    if (source->on_idle && source->options.live)
        source->on_idle(source->idle_reader, stalled_ms > 0);
    return vp_source_emit(source, &(vp_event){.kind = VP_EVENT_IDLE, .time_ps = source->now_ps});
}

void vp_source_locate(const vp_source *source, vp_origin origin, vp_place *place)
{
    *place = (vp_place){.line = source->locator.locate ? 0 : origin};
    vp_append(place->file, sizeof place->file, "%s", source->input->name);
    if (source->locator.locate && origin)
        source->locator.locate(source->locator.self, origin, place);
}

static bool deliver(vp_source *source, const vp_event *event)
{
    source->now_ps = vp_max(source->now_ps, vp_event_end(event));
    source->input->is_stopped = !source->sink.take(source->sink.self, event);
    return !source->input->is_stopped;
}

bool vp_source_emit(vp_source *source, const vp_event *event)
{
    source->input->is_stopped |= vp_failed(source->input->error);
    if (source->input->is_stopped)
        return false;
    if (!source->options.has_until)
        return deliver(source, event);

    vp_event rest = *event;
    vp_event head;
    bool whole = vp_event_split(&rest, source->options.until_ps, &head);
    if (!deliver(source, &head) || whole)
        return !source->input->is_stopped;
    deliver(source, &(vp_event){.kind = VP_EVENT_TIME, .time_ps = source->options.until_ps});
    source->input->is_stopped = source->reached_until = true;
    return false;
}

bool vp_source_emit_edges(vp_source *source, const vp_edge *edges, size_t count)
{
    if (count == 0)
        return !source->input->is_stopped;
    return vp_source_emit(source,
                          &(vp_event){.kind = VP_EVENT_EDGES, .edges = edges, .count = count});
}

bool vp_source_emit_bytes(vp_source *source, const vp_clock *clock, const uint8_t *bytes,
                          size_t count, vp_origin origin)
{
    vp_event event = {
        .kind = VP_EVENT_BYTES, .origin = origin, .count = count, .bytes = bytes, .clock = *clock};
    return vp_source_emit(source, &event);
}

bool vp_source_emit_time(vp_source *source, vp_time time_ps)
{
    return vp_source_emit(source, &(vp_event){.kind = VP_EVENT_TIME, .time_ps = time_ps});
}

bool vp_source_emit_quality(vp_source *source, vp_input_quality quality)
{
    if (source->lacks_time_unit) /* so coarse that no timing rule can fire */
        quality.resolution_ps = VP_COARSEST_RESOLUTION_PS;
    return vp_source_emit(source, &(vp_event){.kind = VP_EVENT_QUALITY, .quality = quality});
}

bool vp_source_say(vp_source *source, const vp_event *event)
{
    if (source->input->is_stopped && !vp_failed(source->input->error))
        source->sink.take(source->sink.self, event);
    return vp_source_emit(source, event);
}

bool vp_source_remark(vp_source *source, vp_severity severity, vp_origin origin, const char *format,
                      ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    return vp_source_say(
        source,
        &(vp_event){.kind = VP_EVENT_REMARK, .origin = origin, .text = text, .severity = severity});
}

bool vp_source_suspect(vp_source *source, vp_cause_kind kind, vp_mark at, const char *text,
                       const char *advice)
{
    vp_cause cause = {kind, at};
    vp_append(cause.words.cause, sizeof cause.words.cause, "%s", text);
    vp_append(cause.words.advice, sizeof cause.words.advice, "%s", advice);
    return vp_source_say(source, &(vp_event){.kind = VP_EVENT_CAUSE, .cause = &cause});
}

void vp_source_cut_short(vp_source *source, vp_origin origin)
{
    if (!source->input->is_stopped && source->input->medium.was_interrupted)
        vp_source_remark(source, VP_NOTE, 0, "interrupted; what had come until then is used");
    else if (!source->input->is_stopped)
        vp_source_remark(source, VP_WARNING, origin,
                         "the input is cut short; the picture so far is kept");
    source->input->cut_short = false;
}

void vp_source_add_firmware_status(vp_source *source)
{
    const vp_firmware_status *where = &source->firmware;
    if (where->state == VP_FIRMWARE_UNKNOWN || !vp_failed(source->input->error))
        return;
    vp_place place;
    vp_source_locate(source, where->origin, &place);
    vp_append(source->input->error->text, sizeof source->input->error->text,
              "\nThe firmware is %s.\n%s",
              vp_escape(vp_firmware_status_describe(where, &place).text).text,
              vp_firmware_status_advise(where, NULL).text);
}

const vp_serial *vp_source_decoder(const vp_source *source, vp_time end_ps)
{
    const vp_sink *sink = &source->sink;
    bool is_cut = source->input->is_stopped || vp_source_ends_before(source, end_ps + 1);
    return sink->sole_decoder && !is_cut ? sink->sole_decoder(sink->self, NULL) : NULL;
}

bool vp_source_tick(vp_source *source, double fraction)
{
    if (source->input->host->show_progress && !source->options.hides_progress)
        source->input->host->show_progress(fraction, source->now_ps);
    return vp_source_emit_time(source, 0); /* no news, but the sink can answer "stop" */
}
