#include "emu/panel/diagnose.h"

#include <stdarg.h>
#include <stdio.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/bus/losses.h"
#include "emu/chip/state.h"
#include "emu/glass/backlight.h"
#include "emu/glass/glass.h"
#include "emu/panel/i2c_slave.h"
#include "emu/panel/slips.h"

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

const vp_rule *vp_explain_silence(const vp_panel *panel, vp_diagnosis *diagnosis)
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

/* What the search for a cause knows. */
typedef struct search {
    const vp_panel *panel;
    bool is_lit, has_never_lit;
    vp_diagnosis of_chip;
    vp_survey glass; /* empty unless the chip finds nothing wrong */
} search;

/* Each of these says whether its kind of cause holds, and if so fills in `found`. */
typedef bool finder(const search *seen, vp_cause *found);

/* Once the glass has lit, the traffic came through well enough to explain only unwritten memory. */
static bool comes_from_outside(const search *seen, vp_cause *found)
{
    const vp_cause *reported = &seen->panel->outside_causes[found->kind];
    if (!reported->kind || !(seen->has_never_lit || seen->glass.unwritten))
        return false;
    found->at = reported->at;
    found->words = reported->words;
    found->words.blank = seen->has_never_lit;
    return true;
}

static bool got_no_byte(const search *seen, vp_cause *found)
{
    return !seen->is_lit && vp_panel_byte_count(seen->panel) == 0 &&
           vp_explain_silence(seen->panel, &found->words);
}

static bool is_in_reset(const search *seen, vp_cause *found)
{
    if (seen->is_lit || !vp_panel_in_reset(seen->panel))
        return false;
    found->at.time_ps = seen->panel->log.reset_ps;
    vp_explain(&found->words, "Drive RESET high and keep it high, then send the init.",
               "RESET is low, so the init is undone");
    return true;
}

static bool lacks_a_new_init(const search *seen, vp_cause *found)
{
    const vp_panel *panel = seen->panel;
    if (seen->is_lit || panel->reset_after_light_ps == VP_NEVER ||
        panel->log.commands != panel->commands_at_reset)
        return false;
    found->at.time_ps = panel->reset_after_light_ps;
    vp_explain(&found->words, "A new init lights it again.",
               "the module was reset at %s, and no init followed",
               vp_format_instant(panel->reset_after_light_ps).text);
    return true;
}

static bool lost_bits(const search *seen, vp_cause *found)
{
    const vp_serial *serial = &seen->panel->serial;
    found->at.time_ps = serial->losses.broken_frames ? serial->losses.first_ps : VP_NEVER;
    return seen->has_never_lit && seen->panel->power != VP_POWER_FAILED && !serial->is_i2c &&
           vp_losses_explain(serial, &found->words);
}

static bool rs_never_marked_a_command(const search *seen, vp_cause *found)
{
    const vp_framing *framing = seen->panel->module->framing;
    if (seen->is_lit || !vp_framing_has_rs_pin(framing) ||
        seen->panel->bytes_by_rs[framing->command_rs])
        return false;
    vp_explain(&found->words,
               framing->command_rs ? "This module takes commands with RS high. Check that pin."
                                   : "This module takes commands with RS low. Check that pin.",
               "the init is missing: RS was %s for every byte, so none was a command; it is "
               "stuck or inverted",
               framing->command_rs ? "low" : "high");
    return true;
}

/* With RS stuck, or with bits lost, that is the cause of this too. */
static bool ran_data_as_commands(const search *seen, vp_cause *found)
{
    const vp_panel *panel = seen->panel;
    bool has_data = panel->bytes_by_rs[!panel->module->framing->command_rs];
    return has_data && !panel->serial.losses.broken_frames && vp_blame_stray_data(panel, found);
}

/* An init that is in order so far, with nothing drawn after it and no long silence. */
static bool ends_inside_init(const search *seen, vp_cause *found)
{
    const vp_panel *panel = seen->panel;
    const char *step = !seen->is_lit && panel->finished && panel->chip->next_step
                           ? panel->chip->next_step(panel)
                           : NULL;
    if (!step || panel->sender_has_stopped || panel->power == VP_POWER_FAILED ||
        panel->frames.pixels > panel->pixels_at_reset ||
        panel->serial.now_ps - panel->serial.latch_ps > LONGER_THAN_ANY_INIT_WAIT_PS)
        return false;
    char advice[sizeof found->words.advice] = "";
    vp_append(advice, sizeof advice,
              "Record or run for longer. If the firmware really stops here, it must go on with %s.",
              step);
    found->at = panel->here;
    vp_explain(&found->words, advice, "the input ended inside %s init, before %s",
               seen->has_never_lit ? "the" : "a second", step);
    return true;
}

static bool chip_finds_fault(const search *seen, vp_cause *found)
{
    found->words = seen->of_chip;
    /* After an odd write, the command that darkened the glass may only be a consequence. */
    if (found->words.blank && !seen->has_never_lit &&
        !vp_find_odd_write(seen->panel, &(vp_cause){0}))
        found->at = seen->panel->darkened;
    return found->words.cause[0];
}

static bool has_a_bad_write(const search *seen, vp_cause *found)
{
    bool knows_memory = vp_facts_are_known(seen->panel, VP_FACT(MEMORY));
    return vp_blame_a_write(seen->panel, knows_memory ? seen->glass.unwritten : 0, found) &&
           (!found->rule || vp_rule_is_judged(seen->panel, found->rule));
}

static bool shows_unwritten_memory(const search *seen, vp_cause *found)
{
    const vp_panel *panel = seen->panel;
    const vp_framing *framing = panel->module->framing;
    const vp_survey *glass = &seen->glass;
    if (!glass->unwritten)
        return false;
    bool rs_is_stuck =
        vp_framing_has_rs_pin(framing) && panel->bytes_by_rs[!framing->command_rs] == 0 &&
        (panel->log.commands > MORE_COMMANDS_THAN_ANY_INIT || panel->ledger.stray.is_certain);
    vp_explain(&found->words,
               rs_is_stuck ? "RS never marked a byte as data, so pixels were taken as "
                             "commands. Check that pin."
                           : "Memory is random at power-on: clear all of it after the init.",
               "%u pixel%s in (%d,%d)-(%d,%d) still show%s unwritten memory", glass->unwritten,
               vp_plural(glass->unwritten), glass->first_unwritten.x, glass->first_unwritten.y,
               glass->last_unwritten.x, glass->last_unwritten.y, glass->unwritten == 1 ? "s" : "");
    found->words.blank = false;
    found->rule = panel->frames.pixels ? NULL : &vp_common_rules[VP_RULE_NOTHING_DRAWN];
    return true;
}

static bool was_drawn_blank(const search *seen, vp_cause *found)
{
    bool is_oled = seen->panel->module->glass.kind == VP_GLASS_OLED;
    if (is_oled && seen->glass.all_black)
        vp_explain(&found->words, "The module is working. Set some dots.",
                   "the glass is on, and every pixel on it was drawn dark");
    else if (!is_oled && seen->glass.all_white)
        vp_explain(&found->words, "The module is working. Draw something in another colour.",
                   "the glass is lit, and every pixel on it was drawn white");
    return found->words.cause[0];
}

static bool backlight_is_off(const search *seen, vp_cause *found)
{
    vp_status status = {0};
    vp_backlight_measure(seen->panel, &status);
    if (status.brightness > 0 || seen->panel->module->glass.kind == VP_GLASS_OLED)
        return false;
    vp_explain(&found->words,
               "Switch the backlight on: with PWM for a boost converter, else with a high level.",
               "the picture is there, but the backlight is off");
    found->words.blank = false;
    found->rule = &vp_common_rules[VP_RULE_BACKLIGHT_OFF];
    return true;
}

/* A guessed glass is no larger than its driver has set up or cleared, so unwritten memory on it is
 * no guess. */
enum {
    OF_BITS = VP_PIN_SCK | VP_PIN_MOSI | VP_PIN_CS | VP_FACT(BUS) | VP_FACT(DISPLAY),
    OF_COMMANDS = OF_BITS | VP_PIN_RS,
    OF_STATE = OF_COMMANDS | VP_PIN_RESET | VP_FACT(START),
    OF_PICTURE = OF_STATE | VP_FACT(MEMORY)
};

static const struct {
    finder *holds;
    unsigned facts;
} kinds[VP_CAUSE_KINDS] = {
    [VP_CAUSE_WIRING] = {comes_from_outside, OF_BITS | VP_PIN_RS | VP_PIN_RESET},
    [VP_CAUSE_LOST_TRAFFIC] = {comes_from_outside, 0},
    [VP_CAUSE_SPI_MODE] = {comes_from_outside, OF_BITS},
    [VP_CAUSE_LOST_END] = {comes_from_outside, 0},
    [VP_CAUSE_DRIVER] = {comes_from_outside, OF_COMMANDS},
    [VP_CAUSE_SILENCE] = {got_no_byte, OF_BITS | VP_PIN_RESET},
    [VP_CAUSE_IN_RESET] = {is_in_reset, VP_PIN_RESET},
    [VP_CAUSE_NO_NEW_INIT] = {lacks_a_new_init, OF_COMMANDS | VP_PIN_RESET},
    [VP_CAUSE_LOST_BITS] = {lost_bits, OF_BITS},
    [VP_CAUSE_RS_STUCK] = {rs_never_marked_a_command, OF_COMMANDS | VP_FACT(START)},
    [VP_CAUSE_AS_COMMANDS] = {ran_data_as_commands, OF_COMMANDS},
    [VP_CAUSE_INIT_CUT_SHORT] = {ends_inside_init, OF_STATE},
    [VP_CAUSE_CHIP] = {chip_finds_fault, OF_STATE},
    [VP_CAUSE_WRITE] = {has_a_bad_write, OF_STATE},
    [VP_CAUSE_UNWRITTEN] = {shows_unwritten_memory, OF_PICTURE},
    [VP_CAUSE_DRAWN_BLANK] = {was_drawn_blank, OF_PICTURE},
    [VP_CAUSE_BACKLIGHT] = {backlight_is_off, VP_PIN_BACKLIGHT},
};

void vp_panel_suspect(vp_panel *panel, const vp_cause *cause)
{
    if (cause->kind < VP_OUTSIDE_CAUSES && !panel->outside_causes[cause->kind].kind)
        panel->outside_causes[cause->kind] = *cause;
}

static bool awaits_traffic(const vp_panel *panel, const vp_cause *cause)
{
    for (vp_cause_kind kind = 0; kind < VP_OUTSIDE_CAUSES; kind++) {
        if (panel->outside_causes[kind].kind)
            return false;
    }
    if (cause->kind == VP_CAUSE_AS_COMMANDS || cause->kind == VP_CAUSE_WRITE)
        return false;
    if (vp_panel_is_lit(panel))
        return !cause->words.blank || cause->kind == VP_CAUSE_DRAWN_BLANK;
    if (vp_panel_byte_count(panel) == 0)
        return !panel->bytes_in_reset && !panel->serial.losses.unselected_clocks;
    return panel->power != VP_POWER_FAILED && !panel->frames.pixels;
}

vp_cause vp_panel_cause(const vp_panel *panel)
{
    search seen = {panel, vp_panel_is_lit(panel), panel->first_light_ps == VP_NEVER};
    panel->chip->diagnose(panel, &seen.of_chip);
    if (!seen.of_chip.cause[0])
        seen.glass = vp_glass_survey(panel);
    for (vp_cause_kind kind = VP_NO_CAUSE + 1; kind < VP_CAUSE_KINDS; kind++) {
        vp_cause found = {kind, VP_NOWHERE, .facts = kinds[kind].facts};
        if (!vp_facts_are_known(panel, found.facts) || !kinds[kind].holds(&seen, &found))
            continue;
        found.awaits_traffic = awaits_traffic(panel, &found);
        return found;
    }
    return (vp_cause){VP_NO_CAUSE, VP_NOWHERE};
}

bool vp_panel_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    *diagnosis = vp_panel_cause(panel).words;
    return diagnosis->cause[0];
}
