#include "frontend/session/check/summary.h"

#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/chip/findings.h"
#include "emu/panel/inspect.h"
#include "emu/panel/slips.h"
#include "frontend/base/escape.h"
#include "frontend/session/explanation.h"

enum {
    LINE_SIZE = 400
};

static void print_row(FILE *out, const char *label, const char *text)
{
    vp_print_line(out, "%-10s%s", label, text);
}

static void print_module(const vp_session *session, const vp_status *status, FILE *out)
{
    const vp_source *source = &session->source;
    char line[LINE_SIZE] = "";
    if (vp_hardware_is_stand_in(source->hardware)) {
        vp_append(line, sizeof line, "unknown, since nothing was sent");
    } else {
        vp_append(line, sizeof line, "%s, %s",
                  vp_module_describe(vp_panel_module(session->panel))->name, status->state);
        if (status->first_light_ps != VP_NEVER)
            vp_append(line, sizeof line, "; %s at %s",
                      status->first_light_ps > status->now_ps ? "its light comes" : "first lit",
                      vp_format_instant(status->first_light_ps).text);
    }
    bool is_cut = vp_count_unless_off(session->panel, "bus.cut-short");
    vp_append(line, sizeof line, "; %s%s at %s",
              source->reached_until ? "stopped" : "the input ends",
              is_cut ? " inside a transfer" : "", vp_format_instant(status->now_ps).text);
    print_row(out, "module", line);
}

/* A line for each measured wait, with the steps that lead up to it. */
static void print_init(const vp_panel *panel, const vp_status *status, FILE *out)
{
    const char *label = "init";
    char reached[LINE_SIZE] = "";
    char missed[LINE_SIZE] = "";
    vp_step step;
    for (size_t i = 0; vp_panel_step(panel, i, &step); i++) {
        char *list = step.reached_ps == VP_NEVER ? missed : reached;
        vp_append(list, LINE_SIZE, "%s%s", *list ? ", " : "", step.name);
        if (step.reached_ps == VP_NEVER || step.wait_ps == VP_NEVER)
            continue;
        vp_label limits = vp_format_limits(&step.limits);
        vp_print_line(out, "%-10s%-30s then %s (%s)%s", label, reached,
                      (step.wait_broken ? vp_format_beside(step.wait_ps, &step.limits)
                                        : vp_format_duration(step.wait_ps))
                          .text,
                      limits.text[0] ? limits.text : "no limit known",
                      !step.wait_broken                ? ""
                      : step.wait_ps < step.limits.min ? ": too short"
                                                       : ": too long");
        reached[0] = '\0';
        label = "";
    }
    if (*reached)
        print_row(out, label, reached);
    if (*missed && !status->lit)
        vp_print_line(out, "%-10snot reached: %s", *reached ? "" : label, missed);
}

static void print_traffic(const vp_session *session, const vp_status *status, FILE *out)
{
    char line[LINE_SIZE] = "";
    if (vp_source_is_i2c(&session->source))
        vp_append(line, sizeof line, "I2C, module at 0x%02X, ",
                  (unsigned)vp_panel_details(session->panel).i2c_address);
    vp_append(line, sizeof line, "%" PRIu64 " byte%s, %" PRIu64 " command%s", status->bytes,
              vp_plural(status->bytes), status->commands, vp_plural(status->commands));
    if (vp_panel_clock_hz(session->panel))
        vp_append(line, sizeof line, ", clock %s", vp_format_rate(status->clock_hz).text);
    print_row(out, "bus", line);

    line[0] = '\0';
    vp_append(line, sizeof line, "%" PRIu64 " pixel%s, %" PRIu64 " frame%s", status->pixels,
              vp_plural(status->pixels), status->frames, vp_plural(status->frames));
    if (status->frames) {
        vp_append(line, sizeof line, "%s in %s", status->frames > 1 ? ", the fastest" : "",
                  vp_format_duration(status->fastest_frame_ps).text);
    }
    print_row(out, "written", line);
}

static void print_backlight(const vp_status *status, FILE *out)
{
    char line[LINE_SIZE] = "";
    if (status->backlight_hz > 0) {
        vp_append(line, sizeof line, "%.0f %% duty at %s, %.0f %% of nominal brightness",
                  100 * status->backlight_duty,
                  vp_format_rate((uint64_t)(status->backlight_hz + 0.5)).text,
                  100 * status->brightness);
    } else {
        vp_append(line, sizeof line, "the pin is steady %s",
                  status->backlight_duty > 0 ? "high" : "low");
    }
    print_row(out, "backlight", line);
}

/* Its first; NULL if there is none. */
static const vp_message *message_of(const vp_session *session, const vp_rule *rule)
{
    for (size_t i = 0; i < session->messages.count; i++) {
        if (!strcmp(session->messages.items[i].id, rule->id))
            return &session->messages.items[i];
    }
    return NULL;
}

static void print_rules(const vp_session *session, FILE *out)
{
    const char *label = "repeated";
    char folded[2 * LINE_SIZE] = "";
    const vp_rule *rule = NULL;
    for (size_t i = 0; (rule = vp_module_rule(vp_panel_module(session->panel), i)); i++) {
        uint64_t count = vp_count_unless_off(session->panel, rule->id);
        const vp_message *message = message_of(session, rule);
        if (message && vp_session_folds(session, message)) {
            vp_append(folded, sizeof folded, "%s%s", *folded ? ", " : "", rule->id);
        } else if (message && count > 1) {
            vp_print_line(out, "%-10s%s, %" PRIu64 " times in all", label, rule->id, count);
            label = "";
        }
    }
    if (*folded)
        vp_print_line(out, "%-10s%s; --verbose prints them", "notes", folded);
}

static bool has_printed_a_message(const vp_session *session)
{
    for (size_t i = 0; i < session->messages.count; i++) {
        if (!vp_session_folds(session, &session->messages.items[i]))
            return true;
    }
    return false;
}

/* In a run that fails, a command that is unknown or only assumed may be the reason. */
static bool print_what_may_explain(const vp_outcome *outcome, FILE *out)
{
    const vp_session *session = outcome->session;
    bool has_failed = vp_outcome_verdict(outcome) == VP_FAIL;
    bool has_printed = false;
    for (size_t i = 0; i < session->messages.count && has_failed; i++) {
        const vp_message *message = &session->messages.items[i];
        if (vp_session_folds(session, message) && message->interval.limits.kind == VP_LIMIT_NONE) {
            vp_message_print(session->input.host, message, out);
            has_printed = true;
        }
    }
    return has_printed;
}

static void print_place(const vp_source *source, vp_mark at, FILE *out)
{
    vp_place place;
    vp_source_locate(source, at.origin, &place);
    if (at.origin)
        vp_print_line(out, "%-10s%s, at %s", "where", vp_place_format(&place).text,
                      vp_format_instant(at.time_ps).text);
}

static void print_cause(const vp_outcome *outcome, const vp_explanation *why, FILE *out)
{
    const vp_source *source = &outcome->session->source;
    const vp_diagnosis *words = &why->cause.words;
    if (why->driver.text[0])
        print_row(out, "driver", why->driver.text);
    if (why->cause.kind) {
        print_row(out, words->blank ? "blank" : "flaw", words->cause);
        print_place(source, why->cause.at, out);
        if (why->firmware.text[0])
            print_row(out, "firmware", why->firmware.text);
        print_row(out, "change", why->advice.text);
        if (source->reached_until && words->blank && !why->firmware.text[0])
            print_row(out, "",
                      "The run was stopped. If the init was not over yet, give a later --until.");
    } else if ((why->firmware_needs_input || source->firmware.state == VP_FIRMWARE_BUSY) &&
               vp_outcome_verdict(outcome) == VP_FAIL) {
        /* The picture may be an earlier one than was expected. */
        print_row(out, "firmware", why->firmware.text);
        print_row(out, "", why->advice.text);
    }
}

/* It is no finding, since working drivers have such writes too. */
static void print_odd_write(const vp_session *session, const vp_cause *cause, FILE *out)
{
    vp_cause odd = {0};
    bool is_settled = cause->kind && (cause->kind < VP_CAUSE_CHIP || cause->kind == VP_CAUSE_WRITE);
    if (!session->panel || is_settled || !vp_find_odd_write(session->panel, &odd))
        return;
    vp_print_line(out, "%-10s%s; that may be meant", "odd", odd.words.cause);
    print_place(&session->source, odd.at, out);
}

void vp_print_cause(const vp_outcome *outcome, FILE *out)
{
    vp_explanation why = vp_session_explain(outcome->session);
    print_odd_write(outcome->session, &why.cause, out);
    print_cause(outcome, &why, out);
}

void vp_print_summary(const vp_outcome *outcome, FILE *out)
{
    const vp_session *session = outcome->session;
    vp_status status;
    vp_panel_status(session->panel, &status);
    if (print_what_may_explain(outcome, out) || has_printed_a_message(session))
        fputc('\n', out);
    print_module(session, &status, out);
    if (!vp_hardware_is_stand_in(&session->hardware))
        print_init(session->panel, &status, out);
    print_traffic(session, &status, out);
    vp_explanation why = vp_session_explain(session);
    if (*why.tally)
        print_row(out, "data", why.tally);
    print_odd_write(session, &why.cause, out);
    if (status.backlight_driven)
        print_backlight(&status, out);
    print_rules(session, out);
    print_cause(outcome, &why, out);
}

void vp_print_verdict(const vp_outcome *outcome, FILE *out)
{
    const vp_input *input = &outcome->session->input;
    static const char *const words[] = {
        [VP_PASS] = "PASS", [VP_FAIL] = "FAIL", [VP_TROUBLE] = "TROUBLE"};
    vp_verdict verdict = vp_outcome_verdict(outcome);
    input->host->print_inked(out, verdict == VP_PASS ? VP_INK_GREEN : VP_INK_RED, words[verdict]);
    vp_print(out, " %s", input->name);
    const char *separator = ": ";
    for (vp_severity severity = VP_ERROR; severity >= VP_WARNING; severity--) {
        size_t count = vp_outcome_count(outcome, severity);
        if (count) {
            vp_print(out, "%s%zu %s%s", separator, count, vp_severity_name(severity),
                     vp_plural(count));
            separator = ", ";
        }
    }
    for (size_t i = 0; i < outcome->expected_rules.count && verdict == VP_PASS;
         i++, separator = ", ")
        vp_print(out, "%s%s fired as expected", separator, outcome->expected_rules.items[i]);
    fputc('\n', out);
}
