#include <string.h>

#include "emu/panel/inspect.h"
#include "frontend/cli/commands.h"

static vp_transcript *transcribe(const vp_options *options, size_t input, const vp_transcript *peer,
                                 FILE *log)
{
    vp_source_options source = options->source;
    source.peer = peer && !vp_hardware_is_stand_in(&peer->session->hardware)
                      ? peer->session->hardware.module
                      : NULL;
    return vp_transcribe(vp_session_open(options->operands.items[input], &source, log),
                         options->diff.init_only);
}

/* Both runs get one glass: the first's, unless only the second states it. */
static bool needs_second_glass(const vp_session *first, const vp_session *second)
{
    return first->hardware.basis[VP_FACT_GLASS] == VP_GUESSED &&
           second->hardware.basis[VP_FACT_GLASS] == VP_STATED && first->input.medium.is_file &&
           strcmp(first->input.path, "-") != 0;
}

vp_verdict vp_main_diff(vp_options *options, vp_error *error)
{
    vp_transcript *runs[2] = {NULL, NULL};
    if (options->diff.init_only)
        options->source.stated.basis[VP_FACT_START] = VP_STATED;
    for (size_t i = 0; i < VP_COUNT(runs) && !vp_failed(error); i++) {
        runs[i] = transcribe(options, i, runs[0], stderr);
        *error = runs[i]->session->error;
    }
    if (runs[1] && !vp_failed(error) && needs_second_glass(runs[0]->session, runs[1]->session)) {
        vp_transcript_free(runs[0]);
        runs[0] = transcribe(options, 0, runs[1], NULL);
        *error = runs[0]->session->error;
    }
    for (size_t i = 0; i < VP_COUNT(runs) && options->diff.init_only && !vp_failed(error); i++)
        vp_transcript_cut_to(runs[i], runs[1 - i]);
    bool differs = !vp_failed(error) &&
                   vp_diff(runs[0], runs[1], &options->diff, &options->check.masks, stdout);
    for (size_t i = 0; i < VP_COUNT(runs) && runs[i]; i++) {
        if (differs && vp_panel_details(runs[i]->session->panel).lost_traffic)
            vp_session_fail_for_loss(runs[i]->session, error);
        vp_transcript_free(runs[i]);
    }
    return differs ? VP_FAIL : VP_PASS;
}
