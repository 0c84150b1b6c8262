#include "frontend/session/check/check.h"

#include <string.h>

#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/base/source/feed.h"
#include "frontend/detect/module/choice.h"
#include "frontend/session/check/assertions.h"
#include "frontend/session/check/golden.h"
#include "frontend/session/run.h"

typedef struct checker {
    const vp_check_job *job;
    vp_outcome *outcome;
    vp_assertions assertions;
} checker;

static void on_finding(void *self, const vp_finding *finding)
{
    vp_outcome *outcome = self;
    vp_message message = vp_message_of_finding(&outcome->source, finding);
    vp_outcome_add(outcome, &message);
}

static bool take(void *self, const vp_event *event)
{
    checker *check = self;
    vp_outcome *outcome = check->outcome;
    if (event->kind == VP_EVENT_MODULE) {
        outcome->panel = vp_setup_panel(check->job->setup, event->module);
        vp_panel_on_finding(outcome->panel, on_finding, outcome);
    } else if (event->kind == VP_EVENT_REMARK) {
        vp_message message = vp_message_of_remark(&outcome->source, event);
        vp_outcome_add(outcome, &message);
    } else if (event->kind == VP_EVENT_CONSOLE) {
        vp_print_aside(&outcome->source, event, outcome->out);
    } else if (event->kind == VP_EVENT_IDLE) {
        fflush(outcome->out);
    } else if (outcome->panel) {
        vp_assertions_feed(&check->assertions, event);
    }
    const vp_sink *tee = &check->job->tee;
    return !tee->take || tee->take(tee->self, event) ||
           vp_fail(&outcome->source.error, "%s", check->job->tee_error->text);
}

static vp_serial *sole_decoder(void *self)
{
    const checker *check = self;
    vp_panel *panel = check->outcome->panel;
    bool awaits_assertion = check->assertions.next_timed < check->assertions.timed.count;
    return panel && !awaits_assertion && !check->job->tee.take ? vp_panel_decoder(panel) : NULL;
}

static bool read_assertions(checker *check, char **path)
{
    const char *pattern = check->job->options->assertions;
    *path = pattern ? vp_path_for_input(pattern, check->outcome->source.input.path) : NULL;
    return !*path || vp_assertions_read_file(&check->assertions, *path);
}

static void check_pictures(checker *check, const char *golden)
{
    const vp_check_options *options = check->job->options;
    vp_outcome *outcome = check->outcome;
    if (golden && options->update) {
        vp_picture actual = vp_picture_of(outcome->panel, VP_VIEW_GLASS);
        vp_golden_update(outcome, golden, &actual, &options->masks);
        vp_picture_free(&actual);
    } else if (golden) {
        vp_golden_compare(outcome, golden, &options->masks, NULL);
    }
    if (golden)
        vp_golden_point_out_unwritten(outcome, golden, &options->masks);
    vp_assertions_update_pictures(&check->assertions);
    if (options->update && !golden && !check->assertions.updates)
        vp_fail(&outcome->source.error,
                "--update needs --expect FILE.png, or an 'expect picture' to rewrite");
}

static void conclude(checker *check, const char *golden)
{
    vp_outcome *outcome = check->outcome;
    vp_source *source = &outcome->source;
    vp_assertions_catch_up(&check->assertions);
    vp_feed_end(outcome->panel, source);
    vp_assertions_finish(&check->assertions);
    vp_suspects_driver(&source->recogniser, source->guess, outcome->panel, outcome->wrong_driver,
                       sizeof outcome->wrong_driver);
    if (check->job->options->png && !vp_failed(&source->error)) {
        char *path = vp_path_for_input(check->job->options->png, source->input.path);
        vp_picture glass = vp_picture_of(outcome->panel, VP_VIEW_GLASS);
        source->input.host->write_picture(&glass, path, &source->error);
        vp_picture_free(&glass);
        free(path);
    }
    vp_details details = vp_panel_details(outcome->panel);
    bool is_in_doubt = details.lost_traffic && !details.failed_before_loss;
    if (!vp_failed(&source->error) && !(is_in_doubt && check->job->options->update))
        check_pictures(check, golden);
    if (is_in_doubt && (check->job->options->update || vp_outcome_verdict(outcome) == VP_FAIL))
        vp_fail_for_loss(source, &source->error);
}

static vp_outcome *try_check(const char *path, const vp_check_job *job,
                             const vp_source_options *source_options, size_t printed)
{
    const vp_check_options *options = job->options;
    vp_outcome *outcome = vp_alloc(1, sizeof *outcome);
    outcome->out = job->out;
    outcome->printed = printed;
    outcome->strict = options->strict;
    checker check = {job, outcome, {outcome, &options->masks, options->update}};
    char *golden = options->golden ? vp_path_for_input(options->golden, path) : NULL;
    char *assertions = NULL;

    vp_source *source = &outcome->source;
    if (vp_source_open(source, path, source_options) && golden && !options->update &&
        !source->input.host->exists(golden))
        vp_fail(&source->error, "there is no %s to compare with; --update writes it",
                vp_escape(golden).text);
    source->options.may_start_over &= source->input.medium.is_file && strcmp(path, "-") != 0;
    if (!vp_failed(&source->error) && read_assertions(&check, &assertions) &&
        vp_run(source, (vp_sink){take, &check, sole_decoder}) && !source->is_on_trial &&
        outcome->panel && vp_can_be_judged(outcome->panel, source))
        conclude(&check, golden);
    vp_outcome_print_news(outcome);
    vp_host_clear_progress(source->input.host);
    vp_assertions_free(&check.assertions);
    free(assertions);
    free(golden);
    return outcome;
}

vp_outcome *vp_check(const char *path, const vp_check_job *job)
{
    vp_source_options options = *job->source;
    options.may_start_over = !job->tee.take;
    for (size_t printed = 0;;) {
        vp_outcome *outcome = try_check(path, job, &options, printed);
        if (!outcome->source.is_on_trial)
            return outcome;
        uint64_t clocks = outcome->source.options.first_frame_clocks;
        options.may_start_over = clocks != options.first_frame_clocks; /* it has learnt that */
        options.first_frame_clocks = clocks;
        printed = outcome->printed;
        vp_outcome_free(outcome);
    }
}
