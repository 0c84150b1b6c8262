/* JUnit XML, with a test case for each input. It has no durations, so that it is the same each
 * time. */
#include "frontend/base/escape.h"
#include "frontend/host/libraries/reports.h"
#include "frontend/session/check/summary.h"

typedef struct memory_file {
    FILE *file;
    char *text; /* once it is closed */
    size_t size;
} memory_file;

static FILE *open_memory(memory_file *memory)
{
    memory->file = vp_must_have(open_memstream(&memory->text, &memory->size));
    return memory->file;
}

static void *start(void)
{
    memory_file *cases = vp_alloc(1, sizeof *cases);
    open_memory(cases);
    return cases;
}

static void write_attribute(FILE *out, const char *name, const char *value)
{
    fprintf(out, " %s=\"", name);
    vp_print_xml(out, value);
    fputc('"', out);
}

/* The body is what `check` prints for the one input. */
static void write_log(FILE *out, const vp_outcome *outcome)
{
    memory_file log;
    open_memory(&log);
    for (size_t i = 0; i < outcome->session->messages.count; i++)
        vp_message_print(outcome->session->input.host, &outcome->session->messages.items[i],
                         log.file);
    if (vp_failed(&outcome->session->error))
        vp_print_lines(log.file, outcome->session->error.text);
    else if (outcome->session->panel)
        vp_print_summary(outcome, log.file);
    fclose(log.file);
    vp_print_xml(out, log.text);
    free(log.text);
}

static void add(void *cases, const vp_outcome *outcome)
{
    static const char *const elements[] = {
        [VP_PASS] = "system-out", [VP_FAIL] = "failure", [VP_TROUBLE] = "error"};
    FILE *out = ((memory_file *)cases)->file;
    vp_verdict verdict = vp_outcome_verdict(outcome);
    fputs("    <testcase classname=\"vpanel\"", out);
    write_attribute(out, "name", outcome->session->input.name);
    fprintf(out, ">\n      <%s", elements[verdict]);
    if (verdict == VP_TROUBLE)
        write_attribute(out, "message", outcome->session->error.text);
    if (verdict == VP_FAIL) {
        const vp_message *first = outcome->session->messages.items;
        while (!vp_outcome_is_failed_by(outcome, first))
            first++;
        write_attribute(out, "type", first->id);
        write_attribute(out, "message", first->text);
    }
    fputc('>', out);
    write_log(out, outcome);
    fprintf(out, "</%s>\n    </testcase>\n", elements[verdict]);
}

static void finish(void *report, const vp_totals *totals, FILE *out)
{
    memory_file *cases = report;
    const size_t *count = totals->by_verdict;
    fclose(cases->file);
    if (out) {
        fprintf(out,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
                "  <testsuite name=\"vpanel\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n%s"
                "  </testsuite>\n</testsuites>\n",
                count[VP_PASS] + count[VP_FAIL] + count[VP_TROUBLE], count[VP_FAIL],
                count[VP_TROUBLE], cases->text);
    }
    free(cases->text);
    free(cases);
}

const vp_report_kind vp_junit_report = {start, add, finish};
