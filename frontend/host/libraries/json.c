#include <jansson.h>

#include "emu/base/units.h"
#include "emu/chip/ledger.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/host/libraries/reports.h"
#include "frontend/session/explanation.h"

/* Rises only when a field goes or changes its meaning. */
enum {
    SCHEMA_VERSION = 1
};

static json_t *text_or_null(const char *text)
{
    if (!text || !*text)
        return json_null();
    char *valid = vp_valid_utf8(text);
    json_t *string = json_string(valid);
    free(valid);
    return string;
}

static json_t *time_or_null(vp_time time_ps)
{
    return time_ps == VP_NEVER ? json_null() : json_integer(time_ps);
}

static json_t *positive_or_null(int64_t number)
{
    return number ? json_integer(number) : json_null();
}

static void set(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) != 0)
        vp_must_have(NULL);
}

static void set_count(json_t *object, const char *key, uint64_t count)
{
    set(object, key, json_integer((json_int_t)count));
}

static json_t *with_place(json_t *object, vp_time time_ps, const vp_place *place)
{
    set(object, "time_ps", time_or_null(time_ps));
    set(object, "file", text_or_null(place->file));
    set(object, "line", positive_or_null((int64_t)place->line));
    set(object, "detail", text_or_null(place->detail));
    return object;
}

static json_t *findings_of(const vp_outcome *outcome)
{
    json_t *findings = json_array();
    for (size_t i = 0; i < outcome->session->messages.count; i++) {
        const vp_message *message = &outcome->session->messages.items[i];
        json_t *finding = json_object();
        set(finding, "rule", json_string(message->id));
        set(finding, "severity", json_string(vp_severity_name(message->severity)));
        set(finding, "message", text_or_null(message->text));
        set(finding, "advice", text_or_null(message->advice));
        with_place(finding, message->time_ps, &message->place);
        set(finding, "since",
            message->since_ps == VP_NEVER
                ? json_null()
                : with_place(json_object(), message->since_ps, &message->since));
        set_count(
            finding, "count",
            (uint64_t)vp_max(outcome->session->panel
                                 ? (int64_t)vp_panel_count(outcome->session->panel, message->id)
                                 : 0,
                             1));
        set(finding, "expected", json_boolean(vp_outcome_expects(outcome, message)));
        json_array_append_new(findings, finding);
    }
    return findings;
}

static json_t *steps_of(const vp_panel *panel)
{
    json_t *steps = json_array();
    vp_step step;
    for (size_t i = 0; vp_panel_step(panel, i, &step); i++) {
        json_t *entry = json_object();
        set(entry, "name", json_string(step.name));
        set(entry, "reached_ps", time_or_null(step.reached_ps));
        set(entry, "wait_ps", time_or_null(step.wait_ps));
        set(entry, "min_ps", positive_or_null(step.limits.min));
        set(entry, "max_ps", positive_or_null(step.limits.max));
        json_array_append_new(steps, entry);
    }
    return steps;
}

static json_t *registers_of(const vp_panel *panel)
{
    json_t *registers = json_object();
    vp_register reg;
    for (size_t i = 0; vp_panel_register(panel, i, &reg); i++)
        set_count(registers, reg.name, reg.value);
    return registers;
}

static json_t *tally_of(const vp_panel *panel)
{
    static const char *const fates[VP_FATES] = {"shown", "wrapped", "off_glass", "dropped",
                                                "as_commands"};
    uint64_t bytes[VP_FATES];
    vp_ledger_tally(panel, bytes);
    json_t *tally = json_object();
    for (vp_fate fate = 0; fate < VP_FATES; fate++)
        set_count(tally, fates[fate], bytes[fate]);
    return tally;
}

static json_t *panel_of(const vp_outcome *outcome)
{
    vp_status status;

    vp_panel_status(outcome->session->panel, &status);
    vp_explanation why = vp_session_explain(outcome->session);
    const char *name = vp_module_describe(vp_panel_module(outcome->session->panel))->name;

    json_t *panel = json_object();
    set(panel, "module",
        text_or_null(vp_hardware_is_stand_in(&outcome->session->hardware) ? NULL : name));
    set(panel, "state", json_string(status.state));
    set(panel, "lit", json_boolean(status.lit));
    set(panel, "first_light_ps", time_or_null(status.first_light_ps));
    set(panel, "end_ps", time_or_null(status.now_ps));
    set(panel, "clock_hz", positive_or_null(vp_panel_clock_hz(outcome->session->panel)));
    set_count(panel, "bytes", status.bytes);
    set_count(panel, "commands", status.commands);
    set_count(panel, "pixels", status.pixels);
    set_count(panel, "frames", status.frames);
    set(panel, "data_bytes", tally_of(outcome->session->panel));
    set(panel, "fastest_frame_ps", time_or_null(status.fastest_frame_ps));
    set(panel, "backlight",
        status.backlight_driven ? json_pack("{sfsfsf}", "duty", status.backlight_duty, "hz",
                                            status.backlight_hz, "brightness", status.brightness)
                                : json_null());
    set(panel, "cause", text_or_null(why.cause.words.cause));
    set(panel, "advice", text_or_null(why.cause.kind ? why.advice.text : NULL));
    set(panel, "wrong_driver", text_or_null(why.driver.text));
    set(panel, "steps", steps_of(outcome->session->panel));
    set(panel, "registers", registers_of(outcome->session->panel));
    return panel;
}

static json_t *firmware_of(const vp_source *source)
{
    static const char *const states[] = {[VP_FIRMWARE_HALTED] = "halted",
                                         [VP_FIRMWARE_ASLEEP] = "asleep",
                                         [VP_FIRMWARE_POLLING] = "polling",
                                         [VP_FIRMWARE_BUSY] = "busy"};
    const vp_firmware_status *where = &source->firmware;
    if (where->state == VP_FIRMWARE_UNKNOWN)
        return json_null();
    vp_place place;
    vp_source_locate(source, where->origin, &place);
    json_t *firmware = json_object();
    set(firmware, "state", json_string(states[where->state]));
    set(firmware, "message", text_or_null(where->doing));
    set(firmware, "advice", text_or_null(vp_firmware_status_advise(where, NULL).text));
    set(firmware, "option", text_or_null(where->option));
    return with_place(firmware, source->now_ps, &place);
}

static void *start(void)
{
    return vp_must_have(json_array());
}

static void add(void *runs, const vp_outcome *outcome)
{
    static const char *const verdicts[] = {
        [VP_PASS] = "pass", [VP_FAIL] = "fail", [VP_TROUBLE] = "trouble"};
    const vp_source *source = &outcome->session->source;
    json_t *run = json_object();
    set(run, "input", text_or_null(source->input->name));
    set(run, "format", text_or_null(source->format ? source->format->name : NULL));
    set(run, "verdict", json_string(verdicts[vp_outcome_verdict(outcome)]));
    set(run, "trouble", text_or_null(source->input->error->text));
    set(run, "findings", findings_of(outcome));
    set(run, "panel", outcome->session->panel ? panel_of(outcome) : json_null());
    set(run, "firmware", firmware_of(source));
    json_array_append_new(runs, run);
}

static void finish(void *runs, const vp_totals *totals, FILE *out)
{
    json_t *report = json_object();
    set(report, "schema", json_string("vpanel-check"));
    set_count(report, "version", SCHEMA_VERSION);
    set_count(report, "passed", totals->by_verdict[VP_PASS]);
    set_count(report, "failed", totals->by_verdict[VP_FAIL]);
    set_count(report, "troubled", totals->by_verdict[VP_TROUBLE]);
    set(report, "runs", runs);
    if (out) {
        json_dumpf(report, out, JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(6));
        fputc('\n', out);
    }
    json_decref(report);
}

const vp_report_kind vp_json_report = {start, add, finish};
