#include "frontend/session/check/outcome.h"

#include <string.h>

void vp_outcome_add(vp_outcome *outcome, const vp_message *message)
{
    VP_PUSH(outcome->messages) = *message;
    vp_outcome_print_news(outcome);
}

void vp_outcome_print_news(vp_outcome *outcome)
{
    for (; outcome->printed < outcome->messages.count && !outcome->source.is_on_trial;
         outcome->printed++) {
        vp_message_print(outcome->source.input.host, &outcome->messages.items[outcome->printed],
                         outcome->out);
    }
}

void vp_outcome_free(vp_outcome *outcome)
{
    vp_source_close(&outcome->source);
    vp_panel_free(outcome->panel);
    free(outcome->messages.items);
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
    for (size_t i = 0; i < outcome->messages.count; i++) {
        const vp_message *message = &outcome->messages.items[i];
        count += message->severity == severity && !vp_outcome_expects(outcome, message);
    }
    return count;
}

vp_verdict vp_outcome_verdict(const vp_outcome *outcome)
{
    if (vp_failed(&outcome->source.error))
        return VP_TROUBLE;
    for (size_t i = 0; i < outcome->messages.count; i++) {
        if (vp_outcome_is_failed_by(outcome, &outcome->messages.items[i]))
            return VP_FAIL;
    }
    return VP_PASS;
}
