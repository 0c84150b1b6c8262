#include "frontend/session/session.h"

#include <assert.h>
#include <string.h>

#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/base/source/feed.h"
#include "frontend/base/source/journal.h"
#include "frontend/detect/module/detector.h"
#include "frontend/formats/readers/readers.h"

#define FOR_EACH_OBSERVER(it, session)                   \
    for (const vp_observer *(it) = (session)->observers; \
         (it) < (session)->observers + (session)->observer_count; (it)++)

#define EVERY_STEP INT64_MIN

bool vp_session_folds(const vp_session *session, const vp_message *message)
{
    return session->options.folds_notes && message->severity == VP_NOTE &&
           vp_message_is_finding(message);
}

/* Messages wait while they may yet be taken back. */
static void tell_messages(vp_session *session)
{
    while (session->told < session->messages.count && !session->source.rereading.is_provisional) {
        const vp_message *message = &session->messages.items[session->told++];
        FOR_EACH_OBSERVER (it, session) {
            if (it->message)
                it->message(it->self, message);
        }
        if (session->log && !(session->hides_findings && vp_message_is_finding(message)) &&
            !vp_session_folds(session, message))
            vp_message_print(session->input.host, message, session->log);
    }
}

void vp_session_say(vp_session *session, const vp_message *message)
{
    VP_PUSH(session->messages) = *message;
    tell_messages(session);
}

static void on_finding(void *self, const vp_finding *finding)
{
    vp_session *session = self;
    vp_message message = vp_message_of_finding(&session->source, finding);
    message.known_ps = vp_max(finding->time_ps, vp_panel_details(session->panel).here_ps);
    vp_session_say(session, &message);
}

static void on_command(void *self, const vp_command *command)
{
    const vp_session *session = self;
    FOR_EACH_OBSERVER (it, session) {
        if (it->command)
            it->command(it->self, command);
    }
}

static void start_panel(vp_session *session, const vp_module *module)
{
    vp_responder_settle(&session->responder);
    session->panel = vp_setup_panel(&session->options.setup, module);
    if (vp_hardware_starts_late(&session->hardware))
        vp_panel_assume_ready(session->panel);
    vp_panel_add_guesses(session->panel, vp_hardware_facts(&session->hardware, VP_GUESSED));
    vp_panel_on_finding(session->panel, on_finding, session);
    FOR_EACH_OBSERVER (it, session) {
        if (it->command) /* wording each command takes time */
            vp_panel_on_command(session->panel, on_command, session);
        if (it->start)
            it->start(it->self, session->panel);
    }
}

static void apply(vp_session *session, const vp_event *event)
{
    if (event->kind == VP_EVENT_REMARK) {
        vp_message message = vp_message_of_remark(&session->source, event);
        vp_session_say(session, &message);
    } else if (event->kind == VP_EVENT_CONSOLE && session->log) {
        vp_host_clear_progress(session->input.host);
        vp_print_line(session->log, "uart: %s", event->text);
    } else if (event->kind == VP_EVENT_IDLE && session->log) {
        fflush(session->log);
    } else if (event->kind == VP_EVENT_MODULE && session->hardware.module) {
        start_panel(session, event->module);
    } else if (session->panel && !session->has_ended) {
        vp_feed(session->panel, event);
    } else if (session->decoder) {
        if (session->hardware.bus == VP_BUS_I2C && !session->decoder->is_i2c)
            vp_serial_use_i2c(session->decoder);
        vp_feed_serial(session->decoder, event);
    }
}

static void play_part(vp_session *session, const vp_event *part)
{
    FOR_EACH_OBSERVER (it, session) {
        if (it->before)
            it->before(it->self, part);
    }
    apply(session, part);
    FOR_EACH_OBSERVER (it, session)
        session->has_ended |= it->after && !it->after(it->self, part);
}

static void play(vp_session *session, const vp_event *event)
{
    bool needs_parts = false;
    FOR_EACH_OBSERVER (it, session)
        needs_parts |= it->before != NULL;
    if (!needs_parts) {
        play_part(session, event);
        return;
    }
    vp_event rest = *event;
    for (bool whole = false; !whole; whole |= session->has_ended) {
        vp_event part = rest;
        whole = vp_journal_take_part(&rest, &part);
        play_part(session, &part);
    }
}

vp_time vp_at_every_step(void *self)
{
    (void)self;
    return EVERY_STEP;
}

/* The observer that is due first, if any ever is. */
static const vp_observer *next_due(const vp_session *session, vp_time *due_ps)
{
    const vp_observer *first = NULL;
    *due_ps = VP_TIME_MAX;
    FOR_EACH_OBSERVER (it, session) {
        vp_time own_ps = it->due ? it->due(it->self) : VP_TIME_MAX;
        first = own_ps < *due_ps ? it : first;
        *due_ps = vp_min(*due_ps, own_ps);
    }
    return first;
}

static bool take(void *self, const vp_event *event)
{
    vp_session *session = self;
    vp_time due_ps = 0;
    if (!next_due(session, &due_ps)) { /* firmware sends an event for each byte, so copy nothing */
        play(session, event);
        return !session->has_ended;
    }
    vp_event rest = *event;
    for (bool whole = false; !whole; whole |= session->has_ended) {
        const vp_observer *due = session->panel ? next_due(session, &due_ps) : NULL;
        due_ps = due_ps == EVERY_STEP ? vp_event_first_effect(&rest) : due_ps;
        vp_event head = rest;
        whole = !due || vp_event_split(&rest, due_ps, &head);
        play(session, &head);
        if (!whole && due->wake && !session->has_ended) {
            play(session, &(vp_event){.kind = VP_EVENT_TIME,
                                      .time_ps = vp_min(due_ps, vp_event_start(&rest))});
            due->wake(due->self);
        }
    }
    return !session->has_ended;
}

static bool needs_traffic(const vp_session *session)
{
    vp_time due_ps = 0;
    bool is_needed = next_due(session, &due_ps);
    FOR_EACH_OBSERVER (it, session)
        is_needed |= it->needs_traffic;
    return is_needed;
}

static const vp_serial *sole_decoder(void *self, const vp_serial *for_now)
{
    const vp_session *session = self;
    if (needs_traffic(session))
        return NULL;
    return session->panel     ? vp_panel_details(session->panel).decoder
           : session->decoder ? session->decoder
                              : for_now;
}

static void start_reading(vp_session *session, const char *path, vp_rereading rereading)
{
    const vp_source_options *options = &session->options;
    vp_source *source = &session->source;
    session->hardware = options->stated;
    session->hardware.module = NULL; /* until detection and the reader have borne these out */
    session->hardware.bus = VP_BUS_SPI;
    *source = (vp_source){&session->input,    {take, session, sole_decoder},    *options,
                          &session->hardware, .responder = &session->responder, rereading};
    source->detector = vp_detector_new(source);
    if (path)
        vp_input_open(&session->input, options->host, path, &options->port, &session->error);
    else
        session->input = (vp_input){.host = options->host, .name = "", .error = &session->error};
    session->input.before_read = vp_source_before_read;
    session->input.self = source;
}

static void stop_reading(vp_session *session)
{
    const vp_locator *locator = &session->source.locator;
    if (locator->release)
        locator->release(locator->self);
    vp_input_close(&session->input);
    vp_panel_free(session->panel);
    vp_detector_free(session->source.detector);
}

vp_session *vp_session_open(const char *path, const vp_source_options *options, FILE *log)
{
    vp_session *session = vp_alloc(1, sizeof *session);
    session->options = *options;
    session->log = log;
    start_reading(session, path, (vp_rereading){0});
    return session;
}

void vp_session_close(vp_session *session)
{
    stop_reading(session);
    free(session->messages.items);
    free(session);
}

void vp_session_observe(vp_session *session, vp_observer observer)
{
    assert(session->observer_count < VP_MAX_OBSERVERS);
    session->observers[session->observer_count++] = observer;
}

/* Only messages can be taken back. */
static bool can_start_over(const vp_session *session)
{
    bool can = session->input.medium.is_file && strcmp(session->input.path, "-") != 0 &&
               !needs_traffic(session);
    FOR_EACH_OBSERVER (it, session)
        can &= !it->start && !it->command;
    return can;
}

/* The messages that have been told come again, and are not told twice. A reader that has learnt
 * nothing does not get another try. */
static void start_over(vp_session *session, uint64_t clocks_known_before)
{
    uint64_t clocks = session->source.rereading.first_frame_clocks;
    const char *path = session->input.path;
    stop_reading(session);
    session->panel = NULL;
    session->messages.count = 0;
    session->error = (vp_error){""};
    session->has_ended = false;
    start_reading(session, path, (vp_rereading){clocks != clocks_known_before, false, clocks});
}

bool vp_session_run(vp_session *session)
{
    vp_source *source = &session->source;
    source->rereading.is_possible = can_start_over(session);
    while (!vp_failed(&session->error)) {
        uint64_t clocks_known = source->rereading.first_frame_clocks;
        vp_detector_start(source->detector);
        vp_read(source);
        if (!source->rereading.is_provisional)
            break;
        start_over(session, clocks_known);
    }
    vp_detector_finish(source->detector);
    tell_messages(session);
    if (session->panel && !vp_failed(&session->error)) {
        vp_session_check_driver(session);
        if (session->driver.cause.kind)
            vp_source_say(source,
                          &(vp_event){.kind = VP_EVENT_CAUSE, .cause = &session->driver.cause});
    }
    vp_host_clear_progress(session->input.host);
    return !vp_failed(&session->error);
}

bool vp_session_run_bare(vp_session *session, vp_serial *decoder)
{
    session->decoder = decoder;
    return !vp_failed(&session->error) && vp_read(&session->source);
}

void vp_session_check_driver(vp_session *session)
{
    vp_detector *detector = session->source.detector;
    session->driver =
        vp_check_driver(vp_detector_traffic(detector), vp_detector_guess(detector), session->panel);
}

void vp_session_finish(vp_session *session)
{
    vp_firmware_state firmware = session->source.firmware.state;
    if (firmware == VP_FIRMWARE_HALTED || firmware == VP_FIRMWARE_ASLEEP)
        vp_panel_expect_no_more(session->panel);
    if (session->source.reached_until) {
        static const unsigned rules[] = {VP_RULE_CUT_SHORT, VP_RULE_NOT_RELIT,
                                         VP_RULE_NOTHING_DRAWN, VP_RULE_BACKLIGHT_OFF};
        for (size_t i = 0; i < VP_COUNT(rules); i++)
            vp_panel_set_severity(session->panel, vp_common_rules[rules[i]].id, VP_OFF);
    }
    vp_panel_finish(session->panel);
}

bool vp_session_can_judge(vp_session *session)
{
    vp_source *source = &session->source;
    vp_status status;
    vp_panel_status(session->panel, &status);
    bool is_held_up = source->firmware.state == VP_FIRMWARE_POLLING ||
                      !vp_detector_traffic(source->detector)->count;
    bool may_be_waiting =
        session->responder.has_unanswered_read || (source->firmware.unmodelled && is_held_up);
    if (!may_be_waiting || status.first_light_ps != VP_NEVER || status.errors)
        return true;
    vp_fail(&session->error, "%s: cannot judge it: the firmware did not get through its init",
            vp_escape(session->input.name).text);
    vp_source_add_firmware_status(source);
    return false;
}

void vp_session_fail_for_late_start(const vp_session *session, vp_error *error)
{
    if (!vp_hardware_starts_late(&session->hardware))
        return;
    vp_fail(error,
            "%s: cannot judge it: the input starts after the init, or inside it.\n"
            "Record it from the module's reset on. To judge only what is there, use --assume-ready",
            vp_escape(session->input.name).text);
}

void vp_session_fail_for_loss(const vp_session *session, vp_error *error)
{
    vp_fail(error, "%s: cannot judge it: traffic is missing from the log",
            vp_escape(session->input.name).text);
}

vp_explanation vp_session_explain(const vp_session *session)
{
    return vp_explain_run(session->panel, session->driver.text, &session->source.firmware,
                          &session->source);
}
