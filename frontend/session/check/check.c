#include "frontend/session/check/check.h"

#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/session/check/assertions.h"
#include "frontend/session/check/golden.h"

typedef struct checker {
    const vp_check_options *options;
    vp_outcome *outcome;
    vp_assertions assertions;
    char *golden; /* its path, or NULL */
} checker;

void vp_write_glass(const vp_host *host, const vp_panel *panel, const char *path, vp_error *error)
{
    vp_picture glass = vp_picture_of(panel, VP_VIEW_GLASS);
    host->write_picture(&glass, path, error);
    vp_picture_free(&glass);
}

static void check_pictures(checker *check)
{
    const vp_check_options *options = check->options;
    const char *golden = check->golden;
    vp_session *session = check->outcome->session;
    if (golden && options->update) {
        vp_picture actual = vp_picture_of(session->panel, VP_VIEW_GLASS);
        vp_golden_update(check->outcome, golden, &actual, &options->masks);
        vp_picture_free(&actual);
    } else if (golden) {
        vp_golden_compare(session, golden, &options->masks, NULL);
    }
    if (golden)
        vp_golden_note_unwritten(session, golden, &options->masks);
    vp_assertions_update_pictures(&check->assertions);
    if (options->update && !golden && !check->assertions.updates.count)
        vp_fail(&session->error,
                "--update needs --expect FILE.png, or an 'expect picture' to rewrite");
}

static void conclude(checker *check)
{
    const vp_check_options *options = check->options;
    vp_session *session = check->outcome->session;
    vp_assertions_catch_up(&check->assertions);
    vp_session_finish(session);
    vp_assertions_finish(&check->assertions);
    if (options->png && !vp_failed(&session->error)) {
        char *path = vp_path_for_input(options->png, session->input.path);
        vp_write_glass(session->input.host, session->panel, path, &session->error);
        free(path);
    }
    vp_session_fail_for_late_start(session, &session->error);
    vp_details details = vp_panel_details(session->panel);
    bool is_in_doubt = details.lost_traffic && !details.failed_before_loss;
    if (!vp_failed(&session->error) && !(is_in_doubt && options->update))
        check_pictures(check);
    if (is_in_doubt && (options->update || vp_outcome_verdict(check->outcome) == VP_FAIL))
        vp_session_fail_for_loss(session, &session->error);
}

vp_outcome *vp_check(vp_session *session, const vp_check_options *options)
{
    const char *path = session->input.path;
    vp_outcome *outcome = vp_alloc(1, sizeof *outcome);
    *outcome = (vp_outcome){session, options->strict};
    checker check = {options, outcome, {session, outcome, &options->masks, options->update}};
    check.golden = options->golden ? vp_path_for_input(options->golden, path) : NULL;
    char *assertions = options->assertions ? vp_path_for_input(options->assertions, path) : NULL;

    if (check.golden && !options->update && !session->input.host->exists(check.golden))
        vp_fail(&session->error, "there is no %s to compare with; --update writes it",
                vp_escape(check.golden).text);
    if (assertions && !vp_failed(&session->error))
        vp_assertions_read_file(&check.assertions, assertions);
    vp_session_observe(session, vp_assertions_observer(&check.assertions));
    if (vp_session_run(session) && session->panel && vp_session_can_judge(session))
        conclude(&check);
    vp_assertions_free(&check.assertions);
    free(assertions);
    free(check.golden);
    return outcome;
}
