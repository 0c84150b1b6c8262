/* vpanel-window, which `vpanel show` starts with its own command line. */
#include "frontend/cli/commands.h"
#include "frontend/view/window/show.h"

static vp_verdict show(vp_options *options, vp_error *error)
{
    if (options->command != VP_SHOW ||
        (options->view.record && !vp_recorder_accepts(options->view.record, error))) {
        vp_fail(error, "this program serves only 'vpanel show'");
        return VP_TROUBLE;
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    vp_source_options source = options->source;
    source.live = true;
    source.endless = !options->view.quit_at_end && !options->view.record;
    source.port.waits_for_port = source.endless;
    source.port.interrupt_ends_port = false;
    source.hides_progress = true;
    source.folds_notes = !options->verbose;
    vp_history_job job = {&source, &options->view, stdout};
    vp_error no_window = {""};
    vp_player *player = vp_show(options->operands.items[0], &job, &no_window);
    if (!player && options->view.record) /* recording needs no display */
        return vp_main_check(options, error);
    if (vp_failed(&no_window))
        vp_fail(error, "%s\n" VP_NO_WINDOW_ADVICE, no_window.text);
    if (!player)
        return VP_TROUBLE;

    vp_session *session = player->history->session;
    if (vp_failed(&session->error))
        vp_fail(error, "%s", session->error.text);
    if (options->check.png && player->state && !vp_failed(error))
        vp_write_glass(source.host, player->state->panel, options->check.png, error);
    vp_session_fail_for_late_start(session, error);
    vp_verdict verdict = vp_outcome_verdict(&(vp_outcome){session, options->check.strict});
    vp_player_close(player);
    return verdict;
}

int main(int argc, char **argv)
{
    return vp_program_main(argc, argv, show);
}
