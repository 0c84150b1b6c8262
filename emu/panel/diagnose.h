/* The answer to "why is my screen white?". */
#ifndef VP_DIAGNOSE_H
#define VP_DIAGNOSE_H

#include "emu/chip/findings.h"

/* Ranks all that may be wrong, and gives the first. Nothing else chooses among causes. */
vp_cause vp_panel_cause(const vp_panel *panel);

/* Reports one of the VP_OUTSIDE_CAUSES, by its kind, place and words. The first of a kind counts.
 */
void vp_panel_suspect(vp_panel *panel, const vp_cause *cause);

/* For the core and the controllers. */

/* Gives a diagnosis of a blank glass its advice and its cause. */
void vp_explain(vp_diagnosis *diagnosis, const char *advice, const char *cause, ...)
    VP_PRINTF(3, 4);

/* Reports a diagnosis as a finding. */
void vp_report_flaw(vp_panel *panel, const vp_rule *rule, vp_mark at, const vp_diagnosis *flaw);

/* Says why no byte has reached the chip, and returns the rule for that. */
const vp_rule *vp_explain_silence(const vp_panel *panel, vp_diagnosis *diagnosis);

#endif
