#include "emu/panel/inspect.h"
#include "frontend/cli/commands.h"

vp_verdict vp_main_diff(vp_options *options, vp_error *error)
{
    vp_transcript *runs[2] = {NULL, NULL};
    for (size_t i = 0; i < VP_COUNT(runs) && !vp_failed(error); i++) {
        runs[i] =
            vp_transcribe(vp_session_open(options->operands.items[i], &options->source, stderr),
                          options->diff.init_only);
        *error = runs[i]->session->error;
    }
    bool differs = !vp_failed(error) &&
                   vp_diff(runs[0], runs[1], &options->diff, &options->check.masks, stdout);
    for (size_t i = 0; i < VP_COUNT(runs) && runs[i]; i++) {
        if (differs && vp_panel_details(runs[i]->session->panel).lost_traffic)
            vp_session_fail_for_loss(runs[i]->session, error);
        vp_transcript_free(runs[i]);
    }
    return differs ? VP_FAIL : VP_PASS;
}
