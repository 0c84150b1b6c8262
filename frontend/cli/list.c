#include <string.h>

#include "emu/base/units.h"
#include "emu/chip/findings.h"
#include "emu/panel/settings.h"
#include "frontend/base/escape.h"
#include "frontend/base/suggest.h"
#include "frontend/cli/commands.h"

/* Each takes the module to keep to, or NULL for all. */

static void list_panels(const vp_module *only)
{
    const vp_module *module = NULL;
    for (size_t i = 0; (module = vp_module_at(i)); i++) {
        const vp_module_info *info = vp_module_describe(module);
        if (!only || module == only || (only->any_glass && module->chip == only->chip)) {
            printf("%-15s  %3dx%-3d  %-10s  %s\n", info->name, info->width, info->height,
                   info->bits_per_pixel == 1    ? "monochrome"
                   : info->bits_per_pixel == 16 ? "RGB565"
                                                : "RGB666",
                   info->description);
        }
    }
}

static const vp_rule *rule_at(const vp_module *only, size_t index)
{
    return only ? vp_module_rule(only, index) : vp_rule_at(index);
}

static void list_rules(const vp_module *only)
{
    const vp_rule *rule = NULL;
    for (size_t i = 0; (rule = rule_at(only, i)); i++) {
        vp_label limits = vp_format_limits(&rule->limits);
        printf("%-21s %s%s%s\n    %s\n    %s\n", rule->id, vp_severity_name(rule->severity),
               *limits.text ? ", " : "", limits.text, rule->summary, rule->evidence);
    }
}

static void list_formats(const vp_module *only)
{
    (void)only;
    for (const vp_format *const *format = vp_native_host.formats; *format; format++)
        printf("%-8s  %s\n", (*format)->name, (*format)->description);
}

static void list_settings(const vp_module *only)
{
    const vp_module *module = NULL;
    VP_ARRAY(const char *) listed = {0};
    for (size_t m = 0; (module = vp_module_at(m)); m++) {
        const vp_setting *setting = NULL;
        for (size_t i = 0; (!only || module == only) && (setting = vp_module_setting(module, i));
             i++) {
            size_t at = 0;
            while (at < listed.count && strcmp(listed.items[at], setting->key) != 0)
                at++;
            if (at < listed.count)
                continue;
            VP_PUSH(listed) = setting->key;
            printf("%-21s %s: %s\n", setting->key, vp_setting_values(setting).text,
                   setting->summary);
        }
    }
    free((void *)listed.items);
    const vp_rule *rule = NULL;
    for (size_t i = 0; (rule = rule_at(only, i)); i++) {
        if (rule->limits.kind != VP_LIMIT_NONE)
            printf("%-21s the rule's limit, %s\n", rule->id, vp_format_limits(&rule->limits).text);
    }
}

static void list_registers(const vp_module *only)
{
    const vp_module *module = NULL;
    for (size_t m = 0; (module = vp_module_at(m)); m++) {
        if (only ? module != only : m && module->chip == vp_module_at(m - 1)->chip)
            continue;
        vp_panel *panel = vp_must_have(vp_panel_new(module));
        printf("%s, after reset:\n", vp_module_describe(module)->name);
        vp_register reg;
        for (size_t i = 0; vp_panel_register(panel, i, &reg); i++)
            printf("  %-5s  %-14s  %04X  %s\n", reg.address, reg.name, (unsigned)reg.value,
                   reg.meaning);
        vp_panel_free(panel);
    }
}

vp_verdict vp_main_list(vp_options *options, vp_error *error)
{
    static const struct {
        const char *name;
        void (*print)(const vp_module *only);
    } lists[] = {{"panels", list_panels},
                 {"rules", list_rules},
                 {"formats", list_formats},
                 {"settings", list_settings},
                 {"registers", list_registers}};
    vp_suggestion suggestion = {.typed = options->operands.items[0]};
    for (size_t i = 0; i < VP_COUNT(lists); i++) {
        if (!strcmp(suggestion.typed, lists[i].name)) {
            lists[i].print(options->source.stated.module);
            return VP_PASS;
        }
        vp_suggest(&suggestion, lists[i].name);
    }
    vp_fail(error, "cannot list %s, only %s%s", vp_quote(suggestion.typed).text,
            vp_command_specs[VP_LIST].operands, suggestion.hint);
    return VP_TROUBLE;
}
