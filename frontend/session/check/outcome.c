#include "frontend/session/check/outcome.h"

#include <string.h>

void vp_outcome_free(vp_outcome *outcome)
{
    vp_session_close(outcome->session);
    free((void *)outcome->expected_rules.items);
    free(outcome);
}

bool vp_outcome_expects(const vp_outcome *outcome, const vp_message *message)
{
    for (size_t i = 0; i < outcome->expected_rules.count; i++) {
        if (!strcmp(outcome->expected_rules.items[i], message->id))
            return true;
    }
    return false;
}

bool vp_outcome_is_failed_by(const vp_outcome *outcome, const vp_message *message)
{
    return message->severity >= (outcome->strict ? VP_WARNING : VP_ERROR) &&
           !vp_outcome_expects(outcome, message);
}

size_t vp_outcome_count(const vp_outcome *outcome, vp_severity severity)
{
    size_t count = 0;
    for (size_t i = 0; i < outcome->session->messages.count; i++) {
        const vp_message *message = &outcome->session->messages.items[i];
        count += message->severity == severity && !vp_outcome_expects(outcome, message);
    }
    return count;
}

vp_verdict vp_outcome_verdict(const vp_outcome *outcome)
{
    if (vp_failed(&outcome->session->error))
        return VP_TROUBLE;
    for (size_t i = 0; i < outcome->session->messages.count; i++) {
        if (vp_outcome_is_failed_by(outcome, &outcome->session->messages.items[i]))
            return VP_FAIL;
    }
    return VP_PASS;
}
