#include "frontend/base/source/source.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/names.h"

static bool before_read(void *self, int stalled_ms)
{
    vp_source *source = self;
    const vp_input *input = &source->input;
    if (stalled_ms < 0)
        return vp_source_tick(source,
                              input->size ? (double)input->position / (double)input->size : -1);
    if (source->on_idle && source->options.live)
        source->on_idle(source->idle_reader, stalled_ms > 0);
    return vp_source_emit(source, &(vp_event){.kind = VP_EVENT_IDLE, .time_ps = source->now_ps});
}

bool vp_source_open(vp_source *source, const char *path, const vp_source_options *options)
{
    *source = (vp_source){
        .path = path,
        .name = strcmp(path, "-") ? path : "<stdin>",
        .options = *options,
    };
    bool opened = vp_input_open(&source->input, path, source->name, &source->error) &&
                  vp_input_use_port(&source->input, path, options->baud);
    source->input.waits_for_port = options->endless;
    if (options->ends_on_interrupt || (source->input.is_port && !options->live))
        vp_input_end_on_interrupt(&source->input);
    source->input.hook = before_read;
    source->input.hook_self = source;
    return opened;
}

void vp_source_close(vp_source *source)
{
    vp_input_close(&source->input);
    if (source->locator.release)
        source->locator.release(source->locator.self);
    source->locator = (vp_locator){0};
}

static bool take_nothing(void *self, const vp_event *event)
{
    (void)self;
    (void)event;
    return true;
}

vp_source *vp_side_file_open(const char *path, bool may_be_text)
{
    vp_source *file = vp_alloc(1, sizeof *file);
    if (vp_source_open(file, path, &(vp_source_options){0})) {
        file->sink.take = take_nothing;
        vp_input_start(&file->input, may_be_text);
    }
    if (file->input.is_folder)
        vp_source_fail(file, 0, "it is a folder");
    return file;
}

bool vp_side_file_close(vp_source *file, vp_error *error)
{
    if (file->input.cut_short)
        vp_source_fail(file, 0, "the file is cut short");
    bool whole = !vp_failed(&file->error) || vp_fail(error, "%s", file->error.text);
    vp_source_close(file);
    free(file);
    return whole;
}

void vp_source_locate(const vp_source *source, vp_origin origin, vp_place *place)
{
    *place = (vp_place){.line = source->locator.locate ? 0 : origin};
    vp_append(place->file, sizeof place->file, "%s", source->name);
    if (source->locator.locate && origin)
        source->locator.locate(source->locator.self, origin, place);
}

static bool deliver(vp_source *source, const vp_event *event)
{
    source->now_ps = vp_max(source->now_ps, vp_event_end(event));
    source->stopped = !source->sink.take(source->sink.self, event);
    return !source->stopped;
}

bool vp_source_emit(vp_source *source, const vp_event *event)
{
    source->stopped |= vp_failed(&source->error);
    if (source->stopped)
        return false;
    if (!source->options.has_until)
        return deliver(source, event);

    vp_event rest = *event;
    vp_event head;
    bool whole = vp_event_split(&rest, source->options.until_ps, &head);
    if (!deliver(source, &head) || whole)
        return !source->stopped;
    deliver(source, &(vp_event){.kind = VP_EVENT_TIME, .time_ps = source->options.until_ps});
    source->stopped = source->reached_until = true;
    return false;
}

bool vp_source_emit_edges(vp_source *source, const vp_edge *edges, size_t count)
{
    if (count == 0)
        return !source->stopped;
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
    if (source->stopped && !vp_failed(&source->error))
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

bool vp_source_fail(vp_source *source, uint64_t line, const char *format, ...)
{
    if (source->stopped) /* the reader was cut off, and what it stumbles on now is not the file's
                            fault */
        return false;
    char text[1536];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    source->stopped = true;
    if (line)
        return vp_fail(&source->error, "%s:%" PRIu64 ": %s", vp_escape(source->name).text, line,
                       text);
    return vp_fail(&source->error, "%s: %s", vp_escape(source->name).text, text);
}

void vp_source_cut_short(vp_source *source, vp_origin origin)
{
    if (!source->stopped && source->input.was_interrupted)
        vp_source_remark(source, VP_NOTE, 0, "interrupted; what had come until then is used");
    else if (!source->stopped)
        vp_source_remark(source, VP_WARNING, origin,
                         "the input is cut short; the picture so far is kept");
    source->input.cut_short = false;
}

const vp_module *vp_source_likely_module(const vp_source *source)
{
    vp_guess guess = vp_recogniser_guess(&source->recogniser);
    return source->options.starts_after_init ? guess.plausible : guess.module;
}

bool vp_source_fail_unknown_traffic(vp_source *source, uint64_t line, const char *looks)
{
    char seen[200] = "";
    if (!looks)
        vp_recogniser_describe(&source->recogniser, seen, sizeof seen);
    return vp_source_fail(
        source, line,
        "cannot tell which module this is for: it fits no module that vpanel knows.\n"
        "The traffic is %s\n"
        "To see what a module would make of it, say --panel NAME: %s",
        looks ? looks : seen,
        source->is_i2c ? "ssd1306, ssd1309, sh1106" : vp_list_module_names().text);
}

void vp_source_add_firmware_status(vp_source *source)
{
    const vp_firmware_status *where = &source->firmware;
    if (where->state == VP_FIRMWARE_UNKNOWN || !vp_failed(&source->error))
        return;
    vp_place place;
    vp_source_locate(source, where->origin, &place);
    vp_append(source->error.text, sizeof source->error.text, "\nThe firmware is %s.\n%s",
              vp_escape(vp_firmware_status_describe(where, &place).text).text,
              vp_firmware_status_advise(where, NULL).text);
}

bool vp_source_fail_too_late(vp_source *source, uint64_t line)
{
    return vp_source_fail(source, line, "the time passes the limit of %" PRId64 " seconds",
                          VP_TIME_MAX / VP_SECONDS(1));
}

struct vp_serial *vp_source_decoder(const vp_source *source, vp_time end_ps)
{
    const vp_sink *sink = &source->sink;
    bool is_cut = source->stopped || vp_source_ends_before(source, end_ps + 1);
    return sink->sole_decoder && !is_cut ? sink->sole_decoder(sink->self) : NULL;
}

bool vp_source_tick(vp_source *source, double fraction)
{
    vp_progress_update(source->options.progress, fraction, source->now_ps);
    return vp_source_emit_time(source, 0); /* no news, but the sink can answer "stop" */
}
