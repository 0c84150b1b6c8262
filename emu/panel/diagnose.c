#include "emu/panel/diagnose.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/bus/losses.h"
#include "emu/chip/state.h"
#include "emu/panel/backlight.h"
#include "emu/panel/glass.h"
#include "emu/panel/i2c_slave.h"
#include "emu/panel/timing.h"

#define LONGER_THAN_ANY_INIT_WAIT_PS VP_SECONDS(1)

enum {
    MORE_COMMANDS_THAN_ANY_INIT = 200
};

void vp_explain(vp_diagnosis *diagnosis, const char *advice, const char *cause, ...)
{
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(diagnosis->cause, sizeof diagnosis->cause, cause, arguments);
    va_end(arguments);
    snprintf(diagnosis->advice, sizeof diagnosis->advice, "%s", advice);
    diagnosis->blank = true;
}

void vp_report_flaw(vp_panel *panel, const vp_rule *rule, vp_mark at, const vp_diagnosis *flaw)
{
    vp_report_at(panel, rule, (vp_site){at, .advice = flaw->advice}, "%s", flaw->cause);
}

void vp_panel_set_first_cause(vp_panel *panel, const char *text)
{
    size_t length = strcspn(text, "\n");
    if (!panel->first_cause.cause[0])
        vp_explain(&panel->first_cause, text + length + !!text[length], "%.*s", (int)length, text);
}

/* Returns the rule for that. */
static const vp_rule *explain_silence(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const vp_serial *serial = &panel->serial;
    if (panel->bytes_in_reset) {
        vp_explain(diagnosis, "Drive RESET high before the init, and keep it high.",
                   "no transfer reached the module: RESET was low for every byte");
    } else if (serial->is_i2c) {
        return vp_i2c_explain_silence(panel, diagnosis);
    } else if (vp_losses_explain(serial, diagnosis)) {
        return &vp_common_rules[VP_RULE_NO_TRAFFIC];
    } else if (serial->losses.unselected_clocks >= 8) {
        vp_explain(diagnosis, "Drive CS low around each transfer: it is active low.",
                   "no transfer reached the module: the clock ran only while CS was high, so CS is "
                   "inverted or stuck");
    } else if (serial->rise_ps != VP_LONG_AGO) {
        vp_explain(diagnosis, "Keep CS low for all 8 bits, and check that SCK is the clock.",
                   "no transfer reached the module: no byte got its 8 clock edges");
    } else {
        vp_explain(diagnosis, "Send the module's init, and check the wiring of SCK.",
                   "no transfer reached the module: the init is missing");
    }
    return &vp_common_rules[VP_RULE_NO_TRAFFIC];
}

static bool rs_never_marked_a_command(const vp_panel *panel)
{
    const vp_framing *framing = panel->module->framing;
    return vp_framing_has_rs_pin(framing) && panel->bytes_by_rs[framing->command_rs] == 0;
}

/* An init that is in order so far, with nothing drawn after it and no long silence. */
static void explain_unfinished_init(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const char *step =
        panel->finished && panel->chip->next_step ? panel->chip->next_step(panel) : NULL;
    if (!step || panel->sender_has_stopped || panel->power == VP_POWER_FAILED ||
        panel->frames.pixels > panel->pixels_at_reset ||
        panel->serial.now_ps - panel->serial.latch_ps > LONGER_THAN_ANY_INIT_WAIT_PS)
        return;
    char advice[sizeof diagnosis->advice] = "";
    vp_append(advice, sizeof advice,
              "Record or run for longer. If the firmware really stops here, it must go on with %s.",
              step);
    vp_explain(diagnosis, advice, "the input ended inside %s init, before %s",
               panel->first_light_ps == VP_NEVER ? "the" : "a second", step);
}

/* Finds what keeps the controller from showing its memory, and returns the rule for that. */
static const vp_rule *diagnose_controller(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const vp_rule *rule = panel->chip->diagnose(panel, diagnosis);
    if (vp_panel_is_lit(panel))
        return rule;

    bool command_rs = panel->module->framing->command_rs;
    if (panel->first_cause.cause[0] && panel->first_light_ps == VP_NEVER) {
        *diagnosis = panel->first_cause;
    } else if (vp_panel_byte_count(panel) == 0) {
        explain_silence(panel, diagnosis);
    } else if (vp_panel_in_reset(panel)) {
        vp_explain(diagnosis, "Drive RESET high and keep it high, then send the init.",
                   "RESET is low, so the init is undone");
    } else if (panel->reset_after_light_ps != VP_NEVER &&
               panel->log.commands == panel->commands_at_reset) {
        vp_explain(diagnosis, "A new init lights it again.",
                   "the module was reset at %s, and no init followed",
                   vp_format_instant(panel->reset_after_light_ps).text);
    } else if (panel->first_light_ps == VP_NEVER && panel->power != VP_POWER_FAILED &&
               !panel->serial.is_i2c && vp_losses_explain(&panel->serial, diagnosis)) {
        return rule;
    } else if (rs_never_marked_a_command(panel)) {
        vp_explain(diagnosis,
                   command_rs ? "This module takes commands with RS high. Check that pin."
                              : "This module takes commands with RS low. Check that pin.",
                   "the init is missing: RS was %s for every byte, so none was a command; it is "
                   "stuck or inverted",
                   command_rs ? "low" : "high");
    } else {
        explain_unfinished_init(panel, diagnosis);
    }
    return rule;
}

static void diagnose_picture(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    vp_status status = {0};
    vp_backlight_measure(panel, &status);
    vp_survey survey = vp_glass_survey(panel);
    if (survey.unwritten && panel->first_cause.cause[0]) {
        *diagnosis = panel->first_cause;
        diagnosis->blank = false;
    } else if (survey.unwritten) {
        const vp_framing *framing = panel->module->framing;
        bool rs_is_stuck = vp_framing_has_rs_pin(framing) &&
                           panel->bytes_by_rs[!framing->command_rs] == 0 &&
                           panel->log.commands > MORE_COMMANDS_THAN_ANY_INIT;
        vp_explain(diagnosis,
                   rs_is_stuck ? "RS never marked a byte as data, so pixels were taken as "
                                 "commands. Check that pin."
                               : "Memory is random at power-on: clear all of it after the init.",
                   "%u pixel%s in (%d,%d)-(%d,%d) still show%s unwritten memory", survey.unwritten,
                   vp_plural(survey.unwritten), survey.first_unwritten.x, survey.first_unwritten.y,
                   survey.last_unwritten.x, survey.last_unwritten.y,
                   survey.unwritten == 1 ? "s" : "");
        diagnosis->blank = false;
    } else if (survey.all_white && panel->module->glass.kind != VP_GLASS_OLED) {
        vp_explain(diagnosis, "The module is working. Draw something in another colour.",
                   VP_ALL_WHITE);
    } else if (survey.all_black && panel->module->glass.kind == VP_GLASS_OLED) {
        vp_explain(diagnosis, "The module is working. Set some dots.", VP_ALL_DARK);
    } else if (status.brightness <= 0 && panel->module->glass.kind != VP_GLASS_OLED) {
        vp_explain(
            diagnosis,
            "Switch the backlight on: with PWM for a boost converter, else with a high level.",
            "the picture is there, but the backlight is off");
        diagnosis->blank = false;
    }
}

bool vp_panel_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    *diagnosis = (vp_diagnosis){0};
    diagnose_controller(panel, diagnosis);
    if (!diagnosis->cause[0])
        diagnose_picture(panel, diagnosis);
    return diagnosis->cause[0];
}

static void report_unfinished_transfer(vp_panel *panel, vp_site end)
{
    const vp_rule *rule = &vp_common_rules[VP_RULE_CUT_SHORT];
    const vp_serial *serial = &panel->serial;
    /* CS that is low at the end means nothing where it is tied low, or simply left so. */
    bool frame_is_open = serial->started || (!(serial->levels & VP_PIN_CS) &&
                                             !serial->opens_frame && panel->cs_frames > 1);
    bool frame_is_unfinished =
        vp_log_is_open(&panel->log, VP_COMMAND_PIXELS) && panel->frames.pixels_into_frame > 0;
    if (serial->bits) {
        vp_report_at(panel, rule, end, "the input ends inside a transfer, %u bit%s into a byte",
                     serial->bits, vp_plural(serial->bits));
    } else if (panel->part.size && !panel->chip->has_byte_commands) {
        vp_report_at(panel, rule, end, "the input ends inside a transfer, after half a word");
    } else if (frame_is_open && frame_is_unfinished) {
        vp_report_at(panel, rule, end, "the input ends inside a transfer, after %" PRIu64 " pixels",
                     panel->log.pixel_count);
    }
}

/* Drawing during a sleep or a power-down is in order; after a reset or amid an init, it is not. */
static bool drew_in_vain(const vp_panel *panel)
{
    bool awaits_init = panel->reset_after_light_ps != VP_NEVER || panel->power == VP_POWER_STARTING;
    return awaits_init && panel->frames.pixels > panel->pixels_when_dark &&
           panel->findings.totals[VP_ERROR] == 0;
}

void vp_panel_finish(vp_panel *panel)
{
    if (panel->finished)
        return;
    panel->finished = true;
    vp_site end = {.at = {panel->serial.now_ps, panel->here.origin}};
    report_unfinished_transfer(panel, end);
    vp_timing_report_held(panel);
    if (panel->serial.is_i2c)
        vp_i2c_report_stuck(panel);
    if (panel->chip->finish)
        panel->chip->finish(panel);
    vp_log_flush(panel);

    vp_diagnosis diagnosis = {0};
    const vp_rule *rule = diagnose_controller(panel, &diagnosis);
    end.advice = diagnosis.advice;
    if (vp_panel_byte_count(panel) == 0) {
        vp_diagnosis silence = {0};
        rule = explain_silence(panel, vp_panel_is_lit(panel) ? &diagnosis : &silence);
        end.at = rule == &vp_i2c_rules[VP_RULE_I2C_ADDRESS] ? panel->i2c.last_stray_call : end.at;
        vp_report_at(panel, rule, end, "%s", diagnosis.cause);
    } else if (panel->first_light_ps == VP_NEVER && vp_rule_in_force(panel, rule)->count == 0) {
        vp_report_at(panel, rule, end, "the glass never lit: %s", diagnosis.cause);
    } else if (panel->first_light_ps != VP_NEVER && drew_in_vain(panel)) {
        vp_report_at(panel, &vp_common_rules[VP_RULE_NOT_RELIT], end,
                     "the last %" PRIu64 " pixels were never shown: %s",
                     panel->frames.pixels - panel->pixels_when_dark, diagnosis.cause);
    }
}
