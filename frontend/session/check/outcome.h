/* The result of checking one input. */
#ifndef VP_OUTCOME_H
#define VP_OUTCOME_H

#include "frontend/session/session.h"

/* The values are the program's exit statuses. */
typedef enum vp_verdict {
    VP_PASS,
    VP_FAIL,   /* the firmware is at fault */
    VP_TROUBLE /* vpanel could not do its job */
} vp_verdict;

typedef struct vp_outcome {
    vp_session *session;
    bool strict;
    VP_ARRAY(const char *) expected_rules; /* their ids */
} vp_outcome;

/* Closes the session too. */
void vp_outcome_free(vp_outcome *outcome);

/* Whether an `expect finding` asked for it. */
bool vp_outcome_expects(const vp_outcome *outcome, const vp_message *message);
bool vp_outcome_is_failed_by(const vp_outcome *outcome, const vp_message *message);

/* Without those that were expected. */
size_t vp_outcome_count(const vp_outcome *outcome, vp_severity severity);

vp_verdict vp_outcome_verdict(const vp_outcome *outcome);

#endif
