#include <string.h>

#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/cli/commands.h"
#include "frontend/host/libraries/reports.h"
#include "frontend/host/os/output.h"
#include "frontend/session/check/summary.h"
#include "frontend/view/player/recorder.h"

typedef struct report {
    const char *path; /* NULL if it was not asked for */
    const vp_report_kind *kind;
    void *state;
} report;

static size_t count_standard_outputs(const vp_options *options)
{
    return (size_t)vp_is_standard_output(options->json) + vp_is_standard_output(options->junit) +
           vp_is_standard_output(options->check.png);
}

static bool check_usage(const vp_options *options, vp_error *error)
{
    const char *written[] = {options->check.png, options->view.record,
                             options->check.update ? options->check.golden : NULL};
    for (size_t i = 0; i < VP_COUNT(written) && options->operands.count > 1; i++) {
        if (written[i] && !strstr(written[i], "{}")) {
            return vp_fail(error, "every input would write %s; put {} in it for each input's name",
                           vp_escape(written[i]).text);
        }
    }
    return count_standard_outputs(options) <= 1 ||
           vp_fail(error, "only one output can go to standard output");
}

static vp_outcome *check_one(const vp_options *options, const char *path, FILE *out)
{
    vp_session *session = vp_session_open(path, &options->source, out);
    if (!options->view.record)
        return vp_check(session, &options->check);

    char *record_path = vp_path_for_input(options->view.record, path);
    vp_recorder *recorder = vp_recorder_new(session, record_path, &options->view);
    vp_outcome *outcome = vp_check(session, &options->check);
    vp_recorder_finish(recorder);
    free(record_path);
    return outcome;
}

static void print_outcome(const vp_outcome *outcome, bool in_suite, FILE *out)
{
    vp_verdict verdict = vp_outcome_verdict(outcome);
    if (verdict == VP_TROUBLE)
        vp_print_error(&outcome->session->error);
    else if (!in_suite)
        vp_print_summary(outcome, out);
    else if (verdict == VP_FAIL)
        vp_print_cause(outcome, out);
    if (in_suite || verdict != VP_TROUBLE)
        vp_print_verdict(outcome, out);
}

static void write_report(const report *wanted, const vp_totals *totals, vp_error *error)
{
    vp_error own = {""};
    vp_output output;
    bool opened = vp_output_open(&output, wanted->path, &own);
    wanted->kind->finish(wanted->state, totals, opened ? output.file : NULL);
    if (!opened || !vp_output_close(&output, &own))
        vp_fail(error, "%s", own.text);
}

vp_verdict vp_main_check(vp_options *options, vp_error *error)
{
    if (!check_usage(options, error) ||
        (options->view.record && !vp_recorder_accepts(options->view.record, error)))
        return VP_TROUBLE;
    options->source.port.interrupt_ends_pipe = options->command == VP_CHECK;
    options->source.folds_notes = !options->verbose;
    FILE *out = count_standard_outputs(options) ? stderr : stdout;
    report reports[] = {{options->json, &vp_json_report}, {options->junit, &vp_junit_report}};
    for (size_t i = 0; i < VP_COUNT(reports); i++)
        reports[i].state = reports[i].path ? reports[i].kind->start() : NULL;

    vp_totals totals = {0};
    size_t *count = totals.by_verdict;
    bool is_suite = options->operands.count > 1;
    for (size_t input = 0; input < options->operands.count; input++) {
        vp_outcome *outcome = check_one(options, options->operands.items[input], out);
        print_outcome(outcome, is_suite, out);
        count[vp_outcome_verdict(outcome)]++;
        for (size_t i = 0; i < VP_COUNT(reports); i++) {
            if (reports[i].path)
                reports[i].kind->add(reports[i].state, outcome);
        }
        vp_outcome_free(outcome);
    }
    if (is_suite) {
        fprintf(out, "%zu inputs: %zu passed, %zu failed", options->operands.count, count[VP_PASS],
                count[VP_FAIL]);
        if (count[VP_TROUBLE])
            fprintf(out, ", %zu could not be checked", count[VP_TROUBLE]);
        fputc('\n', out);
    }

    for (size_t i = 0; i < VP_COUNT(reports); i++) {
        if (reports[i].path)
            write_report(&reports[i], &totals, error);
    }
    return count[VP_TROUBLE] ? VP_TROUBLE : count[VP_FAIL] ? VP_FAIL : VP_PASS;
}
