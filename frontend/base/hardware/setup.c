#include "frontend/base/hardware/setup.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/chip/findings.h"
#include "emu/panel/settings.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/names.h"
#include "frontend/base/suggest.h"

static vp_setup_item *add_item(vp_setup *setup, const char *assignment)
{
    char *key = vp_strdup(assignment);
    char *equals = strchr(key, '=');
    if (equals)
        *equals = '\0';
    vp_setup_item item = {key, equals ? equals + 1 : ""};
    return memcpy(&VP_PUSH(setup->items), &item, sizeof item);
}

static bool check_limits(const vp_rule *rule, const char *value, vp_error *error)
{
    vp_limits limits = rule->limits;
    if (limits.kind == VP_LIMIT_NONE)
        return vp_fail(error, "%s has no limit to set; --rule %s=off switches it off", rule->id,
                       rule->id);
    const char *example =
        limits.kind == VP_LIMIT_RATE ? "a rate such as 24MHz" : "a time such as 20ms";
    return vp_parse_limits(value, &limits) ||
           vp_fail(error, "--set %s needs %s, not %s", rule->id,
                   limits.min && limits.max ? "MIN..MAX, such as 5ms..80ms" : example,
                   vp_quote(value).text);
}

static bool check_setting(const vp_setting *setting, const char *value, vp_error *error)
{
    uint64_t parsed = 0;
    return vp_setting_parse(setting, value, &parsed) ||
           vp_fail(error, "--set %s needs %s, not %s", setting->key,
                   vp_setting_values(setting).text, vp_quote(value).text);
}

bool vp_setup_add_setting(vp_setup *setup, const char *assignment, vp_error *error)
{
    vp_setup_item *item = add_item(setup, assignment);
    vp_suggestion suggestion = {.typed = item->key};
    const vp_module *module = NULL;
    for (size_t m = 0; (module = vp_module_at(m)); m++) {
        const vp_rule *rule = NULL;
        const vp_setting *setting = NULL; /* these come first: i2c.address names a rule too */
        for (size_t i = 0; (setting = vp_module_setting(module, i)); i++) {
            if (vp_same_name(item->key, setting->key))
                return check_setting(setting, item->value, error);
            vp_suggest(&suggestion, setting->key);
        }
        for (size_t i = 0; (rule = vp_module_rule(module, i)); i++) {
            item->is_limit = vp_same_name(item->key, rule->id);
            if (item->is_limit)
                return check_limits(rule, item->value, error);
            if (rule->limits.kind != VP_LIMIT_NONE)
                vp_suggest(&suggestion, rule->id);
        }
    }
    return vp_fail(error, "unknown setting %s (see 'vpanel list settings')%s",
                   vp_quote(item->key).text, suggestion.hint);
}

bool vp_setup_add_severity(vp_setup *setup, const char *assignment, vp_error *error)
{
    vp_setup_item *item = add_item(setup, assignment);
    const char *severity = item->value;
    item->value = NULL;
    return vp_rule_named(item->key, error) &&
           (vp_parse_severity(severity, &item->severity) ||
            vp_fail(error, "--rule %s needs off, note, warning or error, not %s", item->key,
                    vp_quote(severity).text));
}

const char *vp_setup_value(const vp_setup *setup, const char *key)
{
    for (size_t i = setup->items.count; i-- > 0;) {
        const vp_setup_item *item = &setup->items.items[i];
        if (item->value && vp_same_name(item->key, key))
            return item->value;
    }
    return "";
}

bool vp_setup_has_limits(const vp_setup *setup)
{
    for (size_t i = 0; i < setup->items.count; i++) {
        if (setup->items.items[i].is_limit)
            return true;
    }
    return false;
}

/* In the module's own order, so that a glass's size comes before its origin. Returns the setting
 * that the module refuses, or NULL. */
static const vp_setting *apply_settings(const vp_setup *setup, vp_panel *panel)
{
    const vp_setting *setting = NULL;
    for (size_t i = 0; (setting = vp_module_setting(vp_panel_module(panel), i)); i++) {
        const char *value = vp_setup_value(setup, setting->key);
        if (*value && vp_panel_set(panel, setting->key, value) != VP_OK)
            break;
    }
    return setting;
}

bool vp_setup_suits(const vp_setup *setup, const vp_module *module, vp_error *error)
{
    if (setup->items.count == 0)
        return true;
    vp_panel *scratch = vp_must_have(vp_panel_new(module));
    const vp_setting *refused = apply_settings(setup, scratch);
    const vp_module *now = vp_panel_module(scratch);
    if (refused && refused->kind != VP_SETTING_PAIR) {
        vp_fail(error, "the %s cannot take --set %s=%s", now->info.name, refused->key,
                vp_setup_value(setup, refused->key));
    } else if (refused) {
        vp_point memory = vp_module_memory(now);
        vp_fail(error,
                "--set %s=%s does not fit the %s, with a glass of %dx%d in a memory of %dx%d",
                refused->key, vp_setup_value(setup, refused->key), now->info.name, now->info.width,
                now->info.height, memory.x, memory.y);
    }
    vp_panel_free(scratch);
    return !refused;
}

vp_panel *vp_setup_panel(const vp_setup *setup, const vp_module *module)
{
    vp_panel *panel = vp_must_have(vp_panel_new(module));
    apply_settings(setup, panel);
    for (size_t i = 0; i < setup->items.count; i++) {
        const vp_setup_item *item = &setup->items.items[i];
        if (!item->value)
            vp_panel_set_severity(panel, item->key, item->severity);
        else if (item->is_limit)
            vp_panel_set(panel, item->key, item->value);
    }
    if (setup->assume_ready)
        vp_panel_assume_ready(panel);
    return panel;
}

void vp_setup_free(vp_setup *setup)
{
    for (size_t i = 0; i < setup->items.count; i++)
        free(setup->items.items[i].key);
    free(setup->items.items);
}
