#include "frontend/cli/program.h"

#include <signal.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/host/os/output.h"

static void print_overview(FILE *out)
{
    fputs("vpanel emulates serial LCD modules, and says why the screen is white.\n\nUsage:\n", out);
    for (const vp_command_spec *spec = vp_command_specs; spec < vp_command_specs + VP_COMMAND_COUNT;
         spec++)
        fprintf(out, "  vpanel %s %s\n      %s\n", spec->name, spec->operands, spec->summary);
    fputs("  vpanel COMMAND --help\n  vpanel --version\n\n"
          "An INPUT is a text trace, a logic analyser capture or AVR firmware.\n"
          "Give a file name, a serial port, or - for standard input.\n"
          "Exit status: 0 pass, 1 the firmware is at fault, 2 vpanel could not do its job.\n",
          out);
}

static void print_command_help(vp_command_id command, FILE *out)
{
    const vp_command_spec *spec = &vp_command_specs[command];
    fprintf(out, "Usage: vpanel %s %s [OPTION]...\n%s\n\nOptions:\n", spec->name, spec->operands,
            spec->summary);
    for (const vp_option_spec *option = vp_option_specs; option->name; option++) {
        char usage[48] = "";
        vp_append(usage, sizeof usage, "%s %s", option->name,
                  option->argument ? option->argument : "");
        if (option->commands >> command & 1)
            fprintf(out, "  %-22s  %s\n", usage, option->help);
    }
    fputs("\nExamples:\n", out);
    for (const char *const *example = spec->examples; *example; example++)
        fprintf(out, "  %s\n", *example);
}

void vp_print_error(const vp_error *error)
{
    fflush(stdout);
    fputs("vpanel: ", stderr);
    vp_print_lines(stderr, error->text);
}

static vp_verdict dispatch(vp_options *options, vp_command_main *command, vp_error *error)
{
    bool has_command = options->command < VP_COMMAND_COUNT;
    if (options->version)
        printf("vpanel %s\n", vp_version());
    else if (!has_command)
        print_overview(options->help ? stdout : stderr);
    else if (options->help)
        print_command_help(options->command, stdout);
    else
        return command(options, error);
    return options->version || options->help ? VP_PASS : VP_TROUBLE;
}

int vp_program_main(int argc, char **argv, vp_command_main *command)
{
    /* A closed pipe or a size limit is then a failed write, and no half-written file stays. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    vp_options options;
    vp_error error = {""};
    vp_verdict verdict = VP_TROUBLE;
    if (vp_options_parse(&options, argc, argv, &error)) {
        options.argv = argv;
        vp_progress_start();
        verdict = dispatch(&options, command, &error);
        vp_progress_clear();
    }
    vp_options_free(&options);
    if (vp_flush(stdout, "standard output", &error) && !vp_failed(&error))
        return (int)verdict;
    if (vp_failed(&error))
        vp_print_error(&error);
    return VP_TROUBLE;
}
