#include "frontend/base/hardware/names.h"

#include "emu/base/text.h"
#include "emu/chip/module.h"
#include "frontend/base/escape.h"
#include "frontend/base/suggest.h"

vp_module_names vp_list_module_names(void)
{
    vp_module_names names = {""};
    const vp_module *module = NULL;
    for (size_t i = 0; (module = vp_module_at(i)); i++) {
        if (i == 0 || module->chip != vp_module_at(i - 1)->chip)
            vp_append(names.text, sizeof names.text, "%s%s", i ? ", " : "", module->info.name);
    }
    return names;
}

const vp_module *vp_module_named(const char *name, vp_error *error)
{
    const vp_module *module = vp_module_find(name);
    if (module)
        return module;
    vp_suggestion suggestion = {.typed = name};
    for (size_t i = 0; (module = vp_module_at(i)); i++)
        vp_suggest(&suggestion, vp_module_describe(module)->name);
    vp_fail(error, "unknown panel %s (there are %s, and the glasses in 'vpanel list panels')%s",
            vp_quote(name).text, vp_list_module_names().text, suggestion.hint);
    return NULL;
}

const vp_rule *vp_rule_named(const char *id, vp_error *error)
{
    vp_suggestion suggestion = {.typed = id};
    const vp_rule *rule = NULL;
    for (size_t i = 0; (rule = vp_rule_at(i)); i++) {
        if (vp_same_name(id, rule->id))
            return rule;
        vp_suggest(&suggestion, rule->id);
    }
    vp_fail(error, "unknown rule %s (see 'vpanel list rules')%s", vp_quote(id).text,
            suggestion.hint);
    return NULL;
}
