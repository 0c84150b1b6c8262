#include "frontend/detect/module/start.h"

#include "emu/panel/diagnose.h"
#include "emu/panel/inspect.h"

bool vp_fails_for_its_start(vp_panel *panel, vp_diagnosis *why)
{
    vp_panel_finish(panel);
    vp_cause cause = vp_panel_cause(panel);
    vp_details details = vp_panel_details(panel);
    *why = details.is_lit || vp_is_amid_init(panel) ? cause.words : (vp_diagnosis){0};
    return (details.facts_of_first_error & VP_FACT(START)) &&
           (details.is_lit || (cause.facts & VP_FACT(START)));
}

bool vp_is_amid_init(const vp_panel *panel)
{
    vp_step step;
    for (size_t i = 0; vp_panel_step(panel, i, &step); i++) {
        if (step.reached_ps != VP_NEVER)
            return !vp_panel_details(panel).is_lit;
    }
    return false;
}
