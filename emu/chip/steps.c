#include "emu/chip/steps.h"

#include "emu/base/units.h"
#include "emu/chip/state.h"

#define HAS_GAP "the recording has a gap or a stall in it"

void vp_steps_rewind(vp_steps *steps, size_t first)
{
    for (size_t i = first; i < VP_MAX_STEPS; i++) {
        vp_step_state *state = &steps->steps[i];
        *state = (vp_step_state){{VP_NEVER, 0}, VP_NEVER, .fatal = state->fatal};
    }
    steps->waiting = false;
}

void vp_steps_clear(vp_steps *steps)
{
    *steps = (vp_steps){0};
    vp_steps_rewind(steps, 0);
}

void vp_step_reach(vp_panel *panel, size_t step)
{
    const vp_step_spec *spec = &panel->chip->steps[step];
    vp_step_state *state = &panel->init.steps[step];
    *state = (vp_step_state){panel->here, VP_NEVER, .fatal = state->fatal};
    panel->init.waiting = spec->wait_rule || spec->timed;
    panel->init.waiting_after = step;
}

static bool is_outside(const vp_limits *limits, vp_time wait_ps, vp_time resolution_ps)
{
    return wait_ps + resolution_ps < limits->min ||
           (limits->max && wait_ps - resolution_ps > limits->max);
}

static void report_wait(vp_panel *panel, const vp_step_spec *spec, vp_mark since,
                        const vp_word *next)
{
    const vp_rule_state *rule = vp_rule_in_force(panel, spec->wait_rule);
    vp_time wait_ps = next->start_ps - since.time_ps;
    bool lowered = spec->wait_rule->severity == VP_ERROR && rule->severity < VP_ERROR;
    const char *advice = spec->wait_advice ? spec->wait_advice(wait_ps) : NULL;
    vp_site site = {{next->start_ps, next->origin},
                    &since,
                    lowered ? VP_LOWERED_ADVICE : advice,
                    &(vp_interval){since.time_ps, next->start_ps}};
    vp_report_at(panel, spec->wait_rule, site, "waited %s after %s; %s (%s)",
                 vp_format_beside(wait_ps, &rule->limits).text, spec->wait_after, spec->wait_need,
                 vp_format_limits(&rule->limits).text);
}

static void report_unknown_wait(vp_panel *panel, const vp_step_spec *spec, const vp_word *next,
                                const char *why)
{
    if (vp_rule_in_force(panel, spec->wait_rule)->severity == VP_OFF)
        return;
    vp_report_at(panel, &vp_common_rules[VP_RULE_UNKNOWN_WAIT],
                 (vp_site){{next->start_ps, next->origin}}, "the wait after %s is not judged: %s",
                 spec->wait_after, why);
}

void vp_step_end_wait(vp_panel *panel, const vp_word *next)
{
    if (!panel->init.waiting)
        return;
    panel->init.waiting = false;
    const vp_step_spec *spec = &panel->chip->steps[panel->init.waiting_after];
    vp_step_state *state = &panel->init.steps[panel->init.waiting_after];
    bool spans_a_gap = panel->serial.gap_ps > next->quiet_since_ps;
    state->wait_ps = spans_a_gap ? VP_NEVER : next->start_ps - next->quiet_since_ps;
    if (spec->wait_rule && spans_a_gap)
        report_unknown_wait(panel, spec, next, HAS_GAP);
    if (!spec->wait_rule || spans_a_gap)
        return;

    const vp_rule_state *rule = vp_rule_in_force(panel, spec->wait_rule);
    state->wait_broken = is_outside(&rule->limits, state->wait_ps, panel->resolution_ps);
    bool is_coarse = panel->resolution_ps >= VP_US(500) && panel->resolution_ps < VP_SECONDS(1);
    if (is_coarse && !state->wait_broken && is_outside(&rule->limits, state->wait_ps, 0))
        report_unknown_wait(panel, spec, next,
                            "it seems wrong, but the times are too coarse to tell");
    if (!state->wait_broken)
        return;
    state->fatal |= rule->severity == VP_ERROR;

    vp_mark since = {next->quiet_since_ps, state->reached.origin};
    report_wait(panel, spec, since, next);
}

void vp_check_wait(vp_panel *panel, const vp_step_spec *spec, vp_mark since, const vp_word *next)
{
    const vp_limits *limits = &vp_rule_in_force(panel, spec->wait_rule)->limits;
    if (panel->serial.gap_ps <= vp_max(since.time_ps, next->quiet_since_ps)) {
        if (is_outside(limits, next->start_ps - since.time_ps, panel->resolution_ps))
            report_wait(panel, spec, since, next);
    } else if (next->quiet_since_ps - since.time_ps < limits->min) {
        report_unknown_wait(panel, spec, next, HAS_GAP);
    }
}

bool vp_panel_step(const vp_panel *panel, size_t index, vp_step *step)
{
    if (index >= panel->chip->step_count)
        return false;
    const vp_step_spec *spec = &panel->chip->steps[index];
    const vp_step_state *state = &panel->init.steps[index];
    *step = (vp_step){
        .name = spec->name,
        .reached_ps = state->reached.time_ps,
        .wait_ps = state->wait_ps,
        .wait_broken = state->wait_broken,
    };
    if (spec->wait_rule)
        step->limits = vp_rule_in_force(panel, spec->wait_rule)->limits;
    return true;
}
