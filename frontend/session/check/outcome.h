/* The result of checking one input. */
#ifndef VP_OUTCOME_H
#define VP_OUTCOME_H

#include "frontend/base/alloc.h"
#include "frontend/session/message.h"

/* The values are the program's exit statuses. */
typedef enum vp_verdict {
    VP_PASS,
    VP_FAIL,   /* the firmware is at fault */
    VP_TROUBLE /* vpanel could not do its job */
} vp_verdict;

typedef struct vp_outcome {
    vp_source source; /* its `error` is the outcome's */
    vp_panel *panel;  /* NULL if the module never became known */
    FILE *out;        /* messages are printed here as they come */
    bool strict;
    VP_ARRAY(vp_message) messages;
    size_t printed;                        /* of those; they wait while the source is on trial */
    VP_ARRAY(const char *) expected_rules; /* their ids */
    char wrong_driver[200];                /* empty unless the traffic is for something else */
} vp_outcome;

void vp_outcome_add(vp_outcome *outcome, const vp_message *message);
void vp_outcome_print_news(vp_outcome *outcome);
void vp_outcome_free(vp_outcome *outcome);

/* Whether an `expect finding` asked for it. */
bool vp_outcome_expects(const vp_outcome *outcome, const vp_message *message);
bool vp_outcome_is_failed_by(const vp_outcome *outcome, const vp_message *message);

/* Without those that were expected. */
size_t vp_outcome_count(const vp_outcome *outcome, vp_severity severity);

vp_verdict vp_outcome_verdict(const vp_outcome *outcome);

#endif
