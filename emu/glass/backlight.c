#include "emu/glass/backlight.h"

#include "emu/base/units.h"
#include "emu/chip/state.h"

/* Slower switching than this is blinking to the eye, not dimming. */
#define LONGEST_PWM_PERIOD_PS VP_MS(25)

const vp_backlight_spec vp_led_backlight = {.nominal_duty = 1};

static const vp_backlight_spec *circuit(const vp_panel *panel)
{
    return panel->settings[VP_SETTING_BACKLIGHT_ENABLE] ? &vp_led_backlight
                                                        : panel->module->glass.backlight;
}

void vp_backlight_init(vp_backlight *backlight)
{
    *backlight = (vp_backlight){.rise = {VP_LONG_AGO, 0}, .stuck_ps = INT64_MAX};
}

void vp_backlight_drive(vp_panel *panel, bool high)
{
    vp_backlight *backlight = &panel->backlight;
    if (high == backlight->high)
        return;
    backlight->high = high;
    backlight->stuck_ps = INT64_MAX;
    vp_time now_ps = panel->here.time_ps;
    if (!high) {
        backlight->fall_ps = now_ps;
        return;
    }

    vp_time period_ps = now_ps - backlight->rise.time_ps;
    backlight->period_ps = period_ps <= LONGEST_PWM_PERIOD_PS ? period_ps : 0;
    backlight->high_ps = backlight->fall_ps - backlight->rise.time_ps;
    backlight->rise = panel->here;

    const vp_rule *rule = circuit(panel)->stuck_high_rule;
    vp_time limit_ps = rule ? vp_rule_in_force(panel, rule)->limits.max : 0;
    if (limit_ps)
        backlight->stuck_ps = now_ps + vp_min(limit_ps + panel->resolution_ps, VP_TIME_MAX) + 1;
}

void vp_backlight_until(vp_panel *panel, vp_time time_ps)
{
    vp_backlight *backlight = &panel->backlight;
    if (time_ps < backlight->stuck_ps)
        return;
    const vp_rule *rule = circuit(panel)->stuck_high_rule;
    vp_interval high = {backlight->rise.time_ps, backlight->stuck_ps,
                        .start_pin = VP_PIN_BACKLIGHT};
    vp_site site = {.at = {backlight->stuck_ps, backlight->rise.origin}, .interval = &high};
    backlight->stuck_ps = INT64_MAX;
    if (!rule)
        return;
    vp_report_at(panel, rule, site, "the backlight pin has been high for more than %s",
                 vp_format_time(vp_rule_in_force(panel, rule)->limits.max).text);
}

void vp_backlight_measure(const vp_panel *panel, vp_status *status)
{
    const vp_backlight *backlight = &panel->backlight;
    const vp_backlight_spec *spec = circuit(panel);
    status->backlight_driven = panel->serial.levels & VP_BACKLIGHT_DRIVEN;
    if (!status->backlight_driven) {
        status->brightness = 1;
        return;
    }

    bool switching = backlight->period_ps > 0 &&
                     panel->serial.now_ps - backlight->rise.time_ps <= 2 * backlight->period_ps;
    status->backlight_duty = backlight->high;
    if (switching) {
        status->backlight_duty = (double)backlight->high_ps / (double)backlight->period_ps;
        status->backlight_hz = (double)VP_SECONDS(1) / (double)backlight->period_ps;
    }
    status->brightness = status->backlight_duty / spec->nominal_duty;
}
