#include "frontend/session/init/recording.h"

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/base/source/feed.h"
#include "frontend/session/message.h"
#include "frontend/session/run.h"

enum {
    MOST_BYTES = 2000000 /* four frames of the largest glass */
};

static void keep_problem(vp_init_recording *recording, vp_severity severity, const char *text,
                         const char *id)
{
    if (severity >= VP_WARNING) {
        VP_PUSH(recording->problems) =
            (vp_init_problem){severity, vp_asprintf("%s [%s]", text, id)};
    }
}

static void report(vp_init_recording *recording, const vp_message *message)
{
    vp_message_print(recording->source.input.host, message, stderr);
    keep_problem(recording, message->severity, message->text, message->id);
}

void vp_init_report(vp_init_recording *recording, vp_severity severity, const char *text)
{
    vp_message message = vp_message_at(&recording->source, 0, severity, "input");
    vp_append(message.text, sizeof message.text, "%s", text);
    report(recording, &message);
}

static void on_finding(void *self, const vp_finding *finding)
{
    vp_init_recording *recording = self;
    vp_message message = vp_message_of_finding(&recording->source, finding);
    report(recording, &message);
}

static void on_command(void *self, const vp_command *command)
{
    vp_init_recording *recording = self;
    VP_PUSH(recording->commands) = (vp_init_command){
        .kind = command->kind,
        .end_ps = command->end_ps,
        .reset_level = vp_panel_details(recording->panel).decoder->levels & VP_PIN_RESET,
        .fell_unseen = vp_panel_details(recording->panel).reset_fell_unseen,
        .text =
            vp_asprintf("%s%s%s", command->name, *command->meaning ? ": " : "", command->meaning),
    };
}

static void on_byte(void *self, vp_word *byte, vp_time span_ps)
{
    (void)span_ps;
    vp_init_recording *recording = self;
    vp_byte_role role =
        vp_deframe_any(vp_panel_module(recording->panel)->framing,
                       vp_panel_details(recording->panel).i2c_address, &recording->deframer, byte);
    if (role != VP_BYTE_PAYLOAD || recording->has_ended)
        return;
    if (recording->is_lit) {
        recording->end_ps = byte->start_ps;
        recording->has_ended = true;
        return;
    }
    size_t count = recording->bytes.count;
    vp_time last_ps = count ? recording->bytes.items[count - 1].latch_ps : byte->start_ps;
    /* A byte ends a little after its latch. Anything longer was traffic for some other device. */
    bool is_next = byte->quiet_since_ps - last_ps <= span_ps / 2;
    vp_time silence_ps = byte->start_ps - (is_next ? byte->quiet_since_ps : last_ps);
    VP_PUSH(recording->bytes) = (vp_init_byte){byte->start_ps, byte->latch_ps, silence_ps,
                                               (uint8_t)byte->value, byte->is_data};
    recording->clock_idles_high = recording->serial.idles_high;
    recording->uses_cs |= count && byte->opens_frame;
}

static void start(vp_init_recording *recording, const vp_module *module)
{
    static const vp_serial_listener listener = {.byte = on_byte};
    vp_panel *panel = recording->panel = vp_setup_panel(recording->setup, module);
    vp_panel_on_command(panel, on_command, recording);
    vp_panel_on_finding(panel, on_finding, recording);
    vp_serial_init(&recording->serial, &listener, recording);
    recording->serial.word_bits = vp_panel_details(panel).decoder->word_bits;
    if (vp_panel_details(panel).decoder->is_i2c)
        vp_serial_use_i2c(&recording->serial);
    if (vp_panel_details(panel).decoder->takes_mode_quirks)
        vp_serial_take_mode_quirks(&recording->serial);
}

/* One edge or byte at a time, so that the panel stops at first light. */
static void feed(vp_init_recording *recording, vp_event event)
{
    vp_panel *panel = recording->panel;
    for (bool whole = false; !whole && !recording->has_ended;) {
        vp_event head;
        whole = vp_event_split(&event, vp_event_first_effect(&event), &head);
        if (!recording->is_lit)
            vp_feed(panel, &head);
        recording->serial.resolution_ps = vp_panel_details(panel).decoder->resolution_ps;
        vp_feed_serial(&recording->serial, &head);
        recording->is_lit = vp_panel_details(panel).is_lit;
        if (recording->has_ended)
            return;
        recording->end_ps = recording->serial.now_ps;
        recording->has_ended =
            recording->is_lit ? recording->end_ps - vp_panel_details(panel).decoder->now_ps >
                                    VP_LONGEST_LAST_WAIT_PS
                              : recording->bytes.count + recording->commands.count >= MOST_BYTES;
    }
}

static void take_gap(vp_init_recording *recording, const vp_input_quality *quality)
{
    vp_source *source = &recording->source;
    recording->has_ended = recording->commands.count || quality->lost_traffic;
    if (recording->has_ended && !recording->is_lit) {
        vp_fail(&source->error,
                "%s: the init has a gap or a stall at %s, so its commands and waits are not all "
                "known.\n"
                "Record it again. A logger needs a buffer for the whole init.",
                vp_escape(source->input.name).text, vp_format_instant(quality->gap_ps).text);
    }
}

static bool take(void *self, const vp_event *event)
{
    vp_init_recording *recording = self;
    vp_print_aside(&recording->source, event, stderr);
    if (event->kind == VP_EVENT_QUALITY && event->quality.gap_ps)
        take_gap(recording, &event->quality);
    else if (event->kind == VP_EVENT_REMARK)
        keep_problem(recording, event->severity, event->text, "input");
    else if (event->kind == VP_EVENT_MODULE)
        start(recording, event->module);
    else if (recording->panel)
        feed(recording, *event);
    return !recording->has_ended;
}

static void finish(vp_init_recording *recording)
{
    vp_source *source = &recording->source;
    if (vp_hardware_is_stand_in(&source->hardware)) {
        vp_fail(&source->error, "%s: nothing was sent to a module, so there is no init to write",
                vp_escape(source->input.name).text);
        vp_source_add_firmware_status(source);
        return;
    }
    if (!vp_can_be_judged(recording->panel, source))
        return;
    if (recording->is_lit) /* it is cut off there, and what is left open is no fault */
        vp_panel_on_finding(recording->panel, NULL, NULL);
    else if (recording->has_ended)
        vp_init_report(recording, VP_WARNING, "only the first two million bytes were looked at");
    vp_feed_end(recording->panel, source);
}

vp_init_recording *vp_init_record(const char *path, const vp_source_options *options,
                                  const vp_setup *setup)
{
    vp_init_recording *recording = vp_alloc(1, sizeof *recording);
    recording->setup = setup;
    if (vp_source_open(&recording->source, path, options) &&
        vp_run(&recording->source, (vp_sink){take, recording}))
        finish(recording);
    vp_host_clear_progress(options->host);
    return recording;
}

bool vp_init_is_sound(const vp_init_recording *recording)
{
    for (size_t i = 0; i < recording->problems.count; i++) {
        if (recording->problems.items[i].severity == VP_ERROR)
            return false;
    }
    return recording->is_lit;
}

void vp_init_recording_free(vp_init_recording *recording)
{
    for (size_t i = 0; i < recording->commands.count; i++)
        free(recording->commands.items[i].text);
    for (size_t i = 0; i < recording->problems.count; i++)
        free(recording->problems.items[i].text);
    vp_source_close(&recording->source);
    vp_panel_free(recording->panel);
    free(recording->bytes.items);
    free(recording->commands.items);
    free(recording->problems.items);
    free(recording);
}
