#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/cli/commands.h"
#include "frontend/formats/writers/writer.h"
#include "frontend/host/os/output.h"
#include "frontend/session/init/c_file.h"

typedef struct converter {
    vp_writer writer;
    bool has_module;
} converter;

static bool take(void *self, const vp_event *event)
{
    converter *convert = self;
    if (event->kind == VP_EVENT_MODULE &&
        (convert->has_module || (event->is_guess && event->module->chip->family)))
        return true;
    convert->has_module |= event->kind == VP_EVENT_MODULE;
    return convert->writer.sink.take(convert->writer.sink.self, event);
}

typedef enum output_format {
    AS_TRACE,
    AS_VCD,
    AS_C
} output_format;

static bool choose_format(const vp_options *options, const char *path, output_format *format,
                          vp_error *error)
{
    static const char *const extensions[] = {
        [AS_TRACE] = ".trace", [AS_VCD] = ".vcd", [AS_C] = ".c"};
    const char *to = options->convert_to;
    for (*format = 0; *format < VP_COUNT(extensions); ++*format) {
        const char *extension = extensions[*format];
        if (to ? vp_same_name(to, extension + 1) : vp_path_has_extension(path, extension))
            return true;
    }
    *format = AS_TRACE;
    if (to)
        return vp_fail(error, "--to needs trace, vcd or c, not %s", vp_quote(to).text);
    return !strcmp(path, "-") ||
           vp_fail(
               error,
               "cannot tell what to write to %s: end its name in .trace, .vcd or .c, or say --to",
               vp_escape(path).text);
}

/* No module is needed, so traffic for any other display converts too. */
static void write_events(const vp_options *options, output_format format, FILE *out,
                         vp_error *error)
{
    vp_session *session = vp_session_open(options->operands.items[0], &options->source, stderr);
    vp_writer writer =
        (format == AS_VCD ? vp_vcd_writer : vp_trace_writer)(out, &session->hardware);
    converter convert = {writer};
    const vp_module *stated = options->source.stated.module;
    if (stated)
        take(&convert, &(vp_event){.kind = VP_EVENT_MODULE, .module = stated});
    vp_session_observe(session, (vp_observer){&convert, .after = take, .needs_traffic = true});
    vp_session_run_bare(session, NULL);
    writer.finish(writer.sink.self);
    *error = session->error;
    vp_session_close(session);
}

static vp_verdict write_init(const vp_options *options, FILE *out, vp_error *error)
{
    vp_init_recording *recording =
        vp_init_record(vp_session_open(options->operands.items[0], &options->source, stderr));
    *error = recording->session->error;
    if (!vp_failed(error))
        vp_init_write_c(recording, out);
    bool succeeded = vp_init_succeeded(recording);
    if (!succeeded && !vp_failed(error)) {
        vp_print_inked(stderr, VP_INK_RED, "FAIL");
        vp_print_line(stderr, " %s: %s, so the C is marked as broken",
                      recording->session->input.name,
                      recording->is_lit ? "the init has errors" : "the glass never lit");
    }
    vp_init_recording_free(recording);
    return succeeded ? VP_PASS : VP_FAIL;
}

vp_verdict vp_main_convert(vp_options *options, vp_error *error)
{
    const char *path = options->operands.items[1];
    if (vp_output_is_input(path, options->operands.items[0])) {
        vp_fail(error, "cannot write %s: it is the input. Give the output another name.",
                vp_is_standard_output(path) ? "standard output" : vp_escape(path).text);
        return VP_TROUBLE;
    }
    output_format format = AS_TRACE;
    vp_output output;
    if (!choose_format(options, path, &format, error) || !vp_output_open(&output, path, error))
        return VP_TROUBLE;

    vp_verdict verdict = VP_PASS;
    options->source.stated.basis[VP_FACT_START] = VP_STATED; /* an init is asked for */
    if (format == AS_C)
        verdict = write_init(options, output.file, error);
    else
        write_events(options, format, output.file, error);
    vp_output_close(&output, error);
    return verdict;
}
