/* The findings that only the end of the input can bring. */
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/chip/state.h"
#include "emu/panel/diagnose.h"
#include "emu/panel/i2c_slave.h"
#include "emu/panel/timing.h"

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

static void report_noise_flash(vp_panel *panel)
{
    const vp_rule *rule = &vp_common_rules[VP_RULE_NOISE_FLASH];
    vp_time lit_ps = panel->frames.first_end_ps - panel->first_light_ps;
    bool is_seen = panel->frames.frames && !(panel->serial.levels & VP_BACKLIGHT_DRIVEN);
    if (is_seen && lit_ps > vp_rule_in_force(panel, rule)->limits.max &&
        vp_rule_is_judged(panel, rule) && !panel->was_assumed_ready) {
        vp_report_at(panel, rule, (vp_site){{panel->first_light_ps}},
                     "unwritten memory was lit for %s, until the first frame had covered it",
                     vp_format_duration(lit_ps).text);
    }
}

/* For a glass that has been lit. Switching it off on purpose is no fault. */
static void report_picture(vp_panel *panel, const vp_cause *cause, vp_site end)
{
    bool was_never_shown =
        panel->power == VP_POWER_BLANKED && panel->frames.pixels && !panel->has_shown_pixels;
    vp_site site = {cause->at.time_ps == VP_NEVER ? panel->here : cause->at, .advice = end.advice};
    if (cause->words.blank && (cause->kind == VP_CAUSE_AS_COMMANDS || was_never_shown)) {
        vp_report_at(panel, &vp_common_rules[VP_RULE_BLANK], site, "%s", cause->words.cause);
    } else if (drew_in_vain(panel)) {
        vp_report_at(panel, &vp_common_rules[VP_RULE_NOT_RELIT], end,
                     "the last %" PRIu64 " pixels were never shown: %s",
                     panel->frames.pixels - panel->pixels_when_dark, cause->words.cause);
    } else if (cause->rule) {
        vp_report_at(panel, cause->rule, site, "%s%s",
                     cause->kind == VP_CAUSE_UNWRITTEN ? "nothing was drawn: " : "",
                     cause->words.cause);
    } else {
        report_noise_flash(panel);
    }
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

    panel->findings.are_consequences = false; /* the cause itself is reported in any case */
    vp_cause cause = vp_panel_cause(panel);
    vp_diagnosis other = {0};
    end.advice = cause.words.advice;
    if (vp_panel_byte_count(panel) == 0) {
        const vp_rule *rule =
            vp_explain_silence(panel, vp_panel_is_lit(panel) ? &cause.words : &other);
        end.at = rule == &vp_i2c_rules[VP_RULE_I2C_ADDRESS] ? panel->i2c.last_stray_call : end.at;
        vp_report_at(panel, rule, end, "%s", cause.words.cause);
    } else if (panel->first_light_ps != VP_NEVER) {
        report_picture(panel, &cause, end);
    } else {
        const vp_rule *rule = panel->chip->diagnose(panel, &other);
        end.at = cause.kind == VP_CAUSE_AS_COMMANDS ? cause.at : end.at;
        if (vp_rule_in_force(panel, rule)->count == 0)
            vp_report_at(panel, rule, end, "the glass never lit: %s", cause.words.cause);
    }
}
