#include "frontend/session/init/recording.h"

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"

enum {
    MOST_BYTES = 2000000 /* four frames of the largest glass */
};

void vp_init_report(vp_init_recording *recording, vp_severity severity, const char *text)
{
    vp_message message = vp_message_at(&recording->session->source, 0, severity, "input");
    vp_append(message.text, sizeof message.text, "%s", text);
    vp_session_say(recording->session, &message);
}

static void add_command(void *self, const vp_command *command)
{
    vp_init_recording *recording = self;
    vp_details details = vp_panel_details(recording->panel);
    VP_PUSH(recording->commands) = (vp_init_command){
        .kind = command->kind,
        .end_ps = command->end_ps,
        .reset_level = details.decoder->levels & VP_PIN_RESET,
        .fell_unseen = details.reset_fell_unseen,
        .text =
            vp_asprintf("%s%s%s", command->name, *command->meaning ? ": " : "", command->meaning),
    };
}

static void on_command(void *self, const vp_command *command)
{
    if (!((const vp_init_recording *)self)->is_lit)
        add_command(self, command);
}

static void on_byte(void *self, vp_word *byte, vp_time span_ps)
{
    (void)span_ps;
    vp_init_recording *recording = self;
    const vp_panel *panel = recording->session->panel;
    vp_details details = vp_panel_details(panel);
    vp_byte_role role = vp_deframe_any(vp_panel_module(panel)->framing, details.i2c_address,
                                       &recording->deframer, byte);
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
    recording->clock_idles_high = details.decoder->idles_high;
    recording->uses_cs |= count && byte->opens_frame;
}

static void start(void *self, vp_panel *panel)
{
    vp_init_recording *recording = self;
    recording->panel = panel;
    vp_panel_on_byte(panel, on_byte, recording);
}

/* Takes a snapshot. The run goes on only to measure the silence after the last command, so its
 * later findings are dropped. */
static void keep_first_light(vp_init_recording *recording)
{
    vp_panel *running = recording->panel;
    recording->is_lit = true;
    recording->panel = vp_must_have(vp_panel_new(vp_panel_module(running)));
    vp_panel_copy(recording->panel, running);
    vp_panel_on_command(recording->panel, add_command, recording);
    vp_panel_on_finding(running, NULL, NULL);
}

static void take_step(vp_init_recording *recording)
{
    vp_details now = vp_panel_details(recording->session->panel);
    if (now.is_lit && !recording->is_lit)
        keep_first_light(recording);
    recording->end_ps = now.decoder->now_ps;
    vp_time lit_for_ps = recording->end_ps - vp_panel_details(recording->panel).decoder->now_ps;
    recording->has_ended = recording->is_lit
                               ? lit_for_ps > VP_LONGEST_LAST_WAIT_PS
                               : recording->bytes.count + recording->commands.count >= MOST_BYTES;
}

static void take_gap(vp_init_recording *recording, const vp_input_quality *quality)
{
    vp_session *session = recording->session;
    recording->has_ended = recording->commands.count || quality->lost_traffic;
    if (recording->has_ended && !recording->is_lit) {
        vp_fail(&session->error,
                "%s: the init has a gap or a stall at %s, so its commands and waits are not all "
                "known.\n"
                "Record it again. A logger needs a buffer for the whole init.",
                vp_escape(session->input.name).text, vp_format_instant(quality->gap_ps).text);
    }
}

static bool after_event(void *self, const vp_event *event)
{
    vp_init_recording *recording = self;
    if (recording->has_ended || !recording->panel || event->kind == VP_EVENT_MODULE)
        return !recording->has_ended;
    if (event->kind == VP_EVENT_QUALITY && event->quality.gap_ps)
        take_gap(recording, &event->quality);
    else
        take_step(recording);
    return !recording->has_ended;
}

static void finish(vp_init_recording *recording)
{
    vp_session *session = recording->session;
    if (vp_hardware_is_stand_in(&session->hardware)) {
        vp_fail(&session->error, "%s: nothing was sent to a module, so there is no init to write",
                vp_escape(session->input.name).text);
        vp_source_add_firmware_status(&session->source);
        return;
    }
    if (!vp_session_can_judge(session))
        return;
    if (recording->is_lit) {
        vp_panel_finish(recording->panel);
        return;
    }
    if (recording->has_ended)
        vp_init_report(recording, VP_WARNING, "only the first two million bytes were looked at");
    vp_session_finish(session);
}

vp_init_recording *vp_init_record(vp_session *session)
{
    vp_init_recording *recording = vp_alloc(1, sizeof *recording);
    recording->session = session;
    vp_session_observe(session, (vp_observer){recording, start, .command = on_command,
                                              .after = after_event, .due = vp_at_every_step});
    if (vp_session_run(session))
        finish(recording);
    return recording;
}

bool vp_init_succeeded(const vp_init_recording *recording)
{
    for (size_t i = 0; i < recording->session->messages.count; i++) {
        if (recording->session->messages.items[i].severity == VP_ERROR)
            return false;
    }
    return recording->is_lit;
}

void vp_init_recording_free(vp_init_recording *recording)
{
    for (size_t i = 0; i < recording->commands.count; i++)
        free(recording->commands.items[i].text);
    if (recording->is_lit)
        vp_panel_free(recording->panel);
    vp_session_close(recording->session);
    free(recording->bytes.items);
    free(recording->commands.items);
    free(recording);
}
