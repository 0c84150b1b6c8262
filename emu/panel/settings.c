#include "emu/panel/settings.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/chip/state.h"
#include "emu/glass/scan.h"
#include "emu/panel/timing.h"

enum {
    MAX_REFRESH_HZ = 1000
};

static const vp_setting common_settings[VP_FIRST_OWN_SETTING] = {
    [VP_SETTING_REFRESH] = {"glass.refresh", "how often the glass is scanned", VP_SETTING_RATE},
    [VP_SETTING_SCAN] = {"glass.scan",
                         "keep the row-by-row view; the window turns this on",
                         VP_SETTING_CHOICE,
                         {"off", "on"}},
    [VP_SETTING_SEED] = {"memory.seed", "picks the noise in memory at power-on", VP_SETTING_COUNT},
    [VP_SETTING_BACKLIGHT_ENABLE] =
        {"backlight.circuit",
         "the S65's backlight pin drives a boost converter's gate, or an LED driver's enable",
         VP_SETTING_CHOICE,
         {"boost", "enable"}},
    [VP_SETTING_ROTATION] = {"glass.rotation",
                             "how the module is mounted, clockwise",
                             VP_SETTING_CHOICE,
                             {"0", "90", "180", "270"}},
};

const vp_setting *vp_module_setting(const vp_module *module, size_t index)
{
    if (index < VP_FIRST_OWN_SETTING)
        return &common_settings[index];
    index -= VP_FIRST_OWN_SETTING;
    return index < module->chip->setting_count ? &module->chip->settings[index] : NULL;
}

static void list_choices(const vp_setting *setting, vp_label *values)
{
    for (size_t i = 0; i < VP_COUNT(setting->choices) && setting->choices[i]; i++) {
        bool is_last = i + 1 == VP_COUNT(setting->choices) || !setting->choices[i + 1];
        vp_append(values->text, sizeof values->text, "%s%s",
                  !i        ? ""
                  : is_last ? " or "
                            : ", ",
                  setting->choices[i]);
    }
}

vp_label vp_setting_values(const vp_setting *setting)
{
    vp_label values = {""};
    if (setting->kind == VP_SETTING_CHOICE)
        list_choices(setting, &values);
    else if (setting->kind == VP_SETTING_PAIR)
        vp_append(values.text, sizeof values.text, "two numbers such as %s", setting->choices[0]);
    else if (setting->kind == VP_SETTING_VOLTS)
        vp_append(values.text, sizeof values.text, "a voltage such as 8.5V");
    else if (setting->kind == VP_SETTING_RATE)
        vp_append(values.text, sizeof values.text, "a rate up to %s",
                  vp_format_rate(MAX_REFRESH_HZ).text);
    else
        vp_append(values.text, sizeof values.text, "a whole number");
    return values;
}

/* "170x320" or "35,0" */
static bool parse_pair(const char *text, uint64_t *value)
{
    char *end = NULL;
    unsigned long first = vp_is_digit(*text) ? strtoul(text, &end, 10) : UINT16_MAX;
    if (first >= UINT16_MAX || !*end || !strchr("xX,", *end) || !vp_is_digit(end[1]))
        return false;
    unsigned long second = strtoul(end + 1, &end, 10);
    *value = (uint64_t)first << 16 | second;
    return second < UINT16_MAX && !*end;
}

bool vp_setting_parse(const vp_setting *setting, const char *text, uint64_t *value)
{
    if (setting->kind == VP_SETTING_PAIR)
        return parse_pair(text, value);
    if (setting->kind == VP_SETTING_VOLTS)
        return vp_parse_millivolts(text, value) && *value;
    if (setting->kind == VP_SETTING_COUNT)
        return vp_parse_count(text, value);
    if (setting->kind == VP_SETTING_RATE)
        return vp_parse_rate(text, value) && *value <= MAX_REFRESH_HZ;
    const char *digits = vp_after_prefix(text, "0x"); /* of an address */
    text = digits ? digits : text;
    for (*value = 0; *value < VP_COUNT(setting->choices) && setting->choices[*value]; ++*value) {
        if (vp_same_name(text, setting->choices[*value]))
            return true;
    }
    return false;
}

static vp_result set_setting(vp_panel *panel, const char *key, const char *text)
{
    const vp_setting *setting = NULL;
    for (size_t i = 0; (setting = vp_module_setting(panel->module, i)); i++) {
        uint64_t value = 0;
        if (!vp_same_name(key, setting->key))
            continue;
        vp_stream_close(&panel->stream);
        if (!vp_setting_parse(setting, text, &value) ||
            (setting->apply && !setting->apply(panel, value)))
            return VP_BAD_VALUE;
        panel->settings[i] = value;
        panel->settings_given |= 1U << i;
        if (i == VP_SETTING_SEED)
            vp_memory_scramble(&panel->memory, panel->module->info.bits_per_pixel, value);
        vp_panel_update_power(panel);
        vp_scan_restart(panel);
        return VP_OK;
    }
    return VP_UNKNOWN_NAME;
}

void vp_settings_follow_refresh(vp_panel *panel, uint32_t hz)
{
    uint64_t rate = (uint64_t)vp_min(vp_max(hz, 1), MAX_REFRESH_HZ);
    if ((panel->settings_given >> VP_SETTING_REFRESH & 1) ||
        rate == panel->settings[VP_SETTING_REFRESH])
        return;
    panel->settings[VP_SETTING_REFRESH] = rate;
    vp_scan_change_rate(panel);
}

vp_result vp_panel_set(vp_panel *panel, const char *key, const char *value)
{
    vp_result result = set_setting(panel, key, value); /* i2c.address names a rule too */
    size_t index = vp_findings_index_of_id(&panel->findings, key);
    if (result != VP_UNKNOWN_NAME || index == panel->findings.rule_count)
        return result;

    vp_rule_state *state = &panel->findings.rules[index];
    vp_limits limits = state->rule->limits;
    if (!vp_parse_limits(value, &limits))
        return VP_BAD_VALUE;
    state->limits = limits;
    vp_timing_apply(panel);
    return VP_OK;
}

vp_result vp_panel_set_severity(vp_panel *panel, const char *rule_id, vp_severity severity)
{
    size_t index = vp_findings_index_of_id(&panel->findings, rule_id);
    if (index == panel->findings.rule_count)
        return VP_UNKNOWN_NAME;
    if ((unsigned)severity > VP_ERROR)
        return VP_BAD_VALUE;
    panel->findings.rules[index].severity = severity;
    vp_timing_apply(panel);
    return VP_OK;
}

void vp_panel_set_resolution(vp_panel *panel, vp_time sample_period_ps)
{
    panel->resolution_ps = vp_min(vp_max(sample_period_ps, 0), VP_COARSEST_RESOLUTION_PS);
    vp_timing_apply(panel);
}
