/* `vpanel check -` on the smallest host there is: standard input, and nothing but libc. */
#include "frontend/session/check/check.h"
#include "frontend/base/escape.h"
#include "frontend/formats/readers/readers.h"
#include "frontend/session/check/summary.h"

static size_t read_stdin(vp_input *input, char *out, size_t room)
{
    return vp_input_may_read(input, -1) ? fread(out, 1, room, stdin) : 0;
}

static bool open_stdin(vp_input *input, const vp_port_options *options)
{
    (void)options;
    input->medium.read = read_stdin;
    return true;
}

static void print_plain(FILE *out, vp_ink ink, const char *text)
{
    (void)ink;
    vp_print(out, "%s", text);
}

int main(void)
{
    static const vp_format *const formats[] = {&vp_trace_format, &vp_vcd_format,
                                               &vp_spi_export_format, &vp_csv_format, NULL};
    static const vp_host host = {formats, open_stdin, print_plain};
    static const vp_source_options options = {&host};
    static const vp_check_options check;
    vp_outcome *outcome = vp_check(vp_session_open("-", &options, stdout), &check);
    vp_verdict verdict = vp_outcome_verdict(outcome);
    if (verdict == VP_TROUBLE) {
        vp_print_lines(stderr, outcome->session->error.text);
    } else {
        vp_print_summary(outcome, stdout);
        vp_print_verdict(outcome, stdout);
    }
    vp_outcome_free(outcome);
    return (int)verdict;
}
