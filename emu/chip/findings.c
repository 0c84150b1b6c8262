#include "emu/chip/findings.h"

#include <stdarg.h>
#include <stdio.h>

#include "emu/base/text.h"
#include "emu/chip/state.h"

const vp_rule *vp_module_rule(const vp_module *module, size_t index)
{
    if (index < VP_COMMON_RULE_COUNT)
        return &vp_common_rules[index];
    index -= VP_COMMON_RULE_COUNT;
    if (index < module->chip->rule_count)
        return &module->chip->rules[index];
    index -= module->chip->rule_count;
    for (size_t i = 0; i < VP_TIMING_COUNT; i++) {
        if (vp_module_timing(module)[i].id && index-- == 0)
            return &vp_module_timing(module)[i];
    }
    for (size_t i = 0; i < VP_I2C_RULE_COUNT && module->chip->has_i2c; i++) {
        if (vp_i2c_rules[i].id && index-- == 0)
            return &vp_i2c_rules[i];
    }
    return index == 0 ? module->glass.backlight->stuck_high_rule : NULL;
}

/* Bit timing holds whatever state the chip is in, but differs between the chips of a family. */
static unsigned facts_of(const vp_rule *rule, const vp_module *module)
{
    for (size_t i = 0; i < VP_TIMING_COUNT; i++) {
        if (rule == &vp_module_timing(module)[i])
            return VP_FACT(CHIP);
        if (rule == &vp_i2c_rules[i])
            return 0;
    }
    return rule->premises | (rule->premises & VP_WHATEVER_THE_START ? 0 : VP_FACT(START));
}

void vp_findings_init(vp_findings *findings, const vp_module *module)
{
    const vp_rule *rule = NULL;
    while ((rule = vp_module_rule(module, findings->rule_count))) {
        findings->rules[findings->rule_count++] =
            (vp_rule_state){rule, rule->severity, rule->limits, facts_of(rule, module)};
    }
}

size_t vp_findings_index(const vp_findings *findings, const vp_rule *rule)
{
    size_t index = 0;
    while (findings->rules[index].rule != rule)
        index++;
    return index;
}

size_t vp_findings_index_of_id(const vp_findings *findings, const char *id)
{
    size_t index = 0;
    while (index < findings->rule_count && !vp_same_name(findings->rules[index].rule->id, id))
        index++;
    return index;
}

const vp_rule_state *vp_rule_in_force(const vp_panel *panel, const vp_rule *rule)
{
    return &panel->findings.rules[vp_findings_index(&panel->findings, rule)];
}

bool vp_facts_are_known(const vp_panel *panel, unsigned facts)
{
    return !(facts & panel->findings.guesses);
}

bool vp_rule_is_judged(const vp_panel *panel, const vp_rule *rule)
{
    const vp_rule_state *state = vp_rule_in_force(panel, rule);
    return state->severity != VP_OFF && vp_facts_are_known(panel, state->facts);
}

static vp_severity severity_of(const vp_panel *panel, const vp_rule_state *state)
{
    return state->severity > VP_NOTE && !vp_facts_are_known(panel, state->facts) ? VP_NOTE
                                                                                 : state->severity;
}

static void count(vp_panel *panel, vp_rule_state *state)
{
    vp_findings *findings = &panel->findings;
    vp_severity severity = severity_of(panel, state);
    state->count++;
    findings->totals[severity]++;
    if (severity == VP_ERROR && !findings->facts_of_first_error && state->facts != VP_FACT(CHIP))
        findings->facts_of_first_error = state->facts;
}

bool vp_count_if_flooding(vp_panel *panel, const vp_rule *rule)
{
    vp_rule_state *state = &panel->findings.rules[vp_findings_index(&panel->findings, rule)];
    if (state->severity != VP_OFF && state->reports < (rule->varied ? VP_MAX_VARIED_REPORTS : 1U))
        return false;
    count(panel, state);
    return true;
}

static bool is_news(vp_rule_state *state, const char *message)
{
    uint32_t hash = 0;
    for (; *message; message++)
        hash = hash * 65599U + (unsigned char)*message;
    for (unsigned i = 0; i < state->reports; i++) {
        if (state->message_hashes[i] == hash)
            return false;
    }
    state->message_hashes[state->reports++] = hash;
    return true;
}

VP_PRINTF(4, 0)
static void report(vp_panel *panel, const vp_rule *rule, vp_site site, const char *format,
                   va_list arguments)
{
    vp_rule_state *state = &panel->findings.rules[vp_findings_index(&panel->findings, rule)];
    if (panel->findings.are_consequences && (state->facts & VP_FACT(START)) &&
        state->severity < VP_ERROR) {
        state->count++;
        return;
    }
    if (vp_count_if_flooding(panel, rule))
        return;
    count(panel, state);

    char message[256];
    vsnprintf(message, sizeof message, format, arguments);
    if (!is_news(state, message) || !panel->callbacks.on_finding)
        return;
    vp_timed_finding timed = {0};
    timed.finding = (vp_finding){
        .rule = rule,
        .severity = severity_of(panel, state),
        .time_ps = site.at.time_ps,
        .origin = site.at.origin,
        .since_ps = site.since ? site.since->time_ps : VP_NEVER,
        .since_origin = site.since ? site.since->origin : 0,
        .message = message,
        .advice = site.advice ? site.advice : rule->advice,
    };
    if (timed.finding.severity != state->severity)
        timed.finding.advice =
            "That rests on what vpanel has guessed about the module, so it may be no fault.";
    if (site.interval) {
        timed.interval = *site.interval;
        if (state->limits.kind != VP_LIMIT_NONE)
            timed.interval.limits = state->limits;
    }
    panel->callbacks.on_finding(panel->callbacks.finding_user, &timed.finding);
}

void vp_report(vp_panel *panel, const vp_rule *rule, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(panel, rule, (vp_site){.at = panel->here}, format, arguments);
    va_end(arguments);
}

void vp_report_at(vp_panel *panel, const vp_rule *rule, vp_site site, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(panel, rule, site, format, arguments);
    va_end(arguments);
}

vp_result vp_panel_report(vp_panel *panel, const char *rule_id, const char *message)
{
    size_t index = vp_findings_index_of_id(&panel->findings, rule_id);
    if (index == panel->findings.rule_count)
        return VP_UNKNOWN_NAME;
    vp_site site = {.at = {panel->serial.now_ps, panel->origin}};
    vp_report_at(panel, panel->findings.rules[index].rule, site, "%s", message);
    return VP_OK;
}

uint64_t vp_panel_count(const vp_panel *panel, const char *rule_id)
{
    size_t index = vp_findings_index_of_id(&panel->findings, rule_id);
    return index < panel->findings.rule_count ? panel->findings.rules[index].count : 0;
}

uint64_t vp_count_unless_off(const vp_panel *panel, const char *rule_id)
{
    size_t index = vp_findings_index_of_id(&panel->findings, rule_id);
    const vp_rule_state *state = &panel->findings.rules[index];
    return index < panel->findings.rule_count && state->severity != VP_OFF ? state->count : 0;
}
