/* The lines that `check` ends with. */
#ifndef VP_SUMMARY_H
#define VP_SUMMARY_H

#include "frontend/session/check/outcome.h"

/* The module's state, the init, the traffic, and why the glass is blank if it is. */
void vp_print_summary(const vp_outcome *outcome, FILE *out);

/* Only the part of that which says why. */
void vp_print_cause(const vp_outcome *outcome, FILE *out);

/* "PASS init.trace", "FAIL init.trace: 1 error" */
void vp_print_verdict(const vp_outcome *outcome, FILE *out);

#endif
