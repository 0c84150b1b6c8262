/* Writes the man page at build time, from the tables that also give --help. */
#include "frontend/cli/options.h"

static void put(const char *text)
{
    for (; *text; text++) {
        if (*text == '-' || *text == '\'')
            fputs(*text == '-' ? "\\-" : "\\(aq", stdout);
        else
            putchar(*text);
    }
}

static void put_term(const char *bold, const char *rest, const char *description)
{
    fputs(".TP\n\\fB", stdout);
    put(bold);
    fputs("\\fR ", stdout);
    put(rest ? rest : "");
    fputs("\n\\&", stdout);
    put(description);
    putchar('\n');
}

static void put_options(void)
{
    for (const vp_option_spec *option = vp_option_specs; option->name; option++) {
        put_term(option->name, option->argument, option->help);
        const char *separator = "(";
        for (vp_command_id command = 0; command < VP_COMMAND_COUNT; command++) {
            if (option->commands >> command & 1) {
                printf("%s%s", separator, vp_command_specs[command].name);
                separator = ", ";
            }
        }
        puts(")");
    }
}

int main(int argc, char **argv)
{
    if (argc != 2 || !freopen(argv[1], "w", stdout))
        return 1;
    const vp_command_spec *end = vp_command_specs + VP_COMMAND_COUNT;
    printf(".TH VPANEL 1 \"\" \"vpanel %s\"\n", vp_version());
    puts(".SH NAME\nvpanel \\- emulate serial LCD modules, and say why the screen is white\n"
         ".SH SYNOPSIS\n.B vpanel\nCOMMAND INPUT [OPTION]...\n"
         ".SH DESCRIPTION\nvpanel plays a text trace, a logic analyser's capture or AVR firmware "
         "into a\n"
         "model of an LCD module, and reports what the hardware would do.\n"
         "It models the display memory (GRAM), the registers and the timing windows.\n"
         "An INPUT is a file, or \\- for standard input. Its format is detected from the content.\n"
         "The RS pin is also called D/C or A0, and CS is chip select.\n"
         ".SH COMMANDS");
    for (const vp_command_spec *spec = vp_command_specs; spec < end; spec++)
        put_term(spec->name, spec->operands, spec->summary);
    puts(".SH OPTIONS");
    put_options();
    puts(".SH EXIT STATUS");
    put_term("0", NULL, "The run passed.");
    put_term("1", NULL,
             "The firmware is at fault: an error was found, or a picture or a run differs.");
    put_term(
        "2", NULL,
        "vpanel could not do its job: a wrong command line, unreadable input or a failed write.");
    puts(".SH FILES");
    put_term("vpanel.ini", NULL,
             "In the current folder: 'option = value' lines for the options that describe the "
             "hardware. The command line wins.");
    puts(".SH ENVIRONMENT");
    put_term("NO_COLOR", NULL, "Switches colour off on a terminal.");
    put_term("VPANEL_FONT", NULL,
             "The window's font file, instead of the system's monospace font.");
    puts(".SH EXAMPLES\n.nf");
    for (const vp_command_spec *spec = vp_command_specs; spec < end; spec++) {
        put(spec->examples[0]);
        putchar('\n');
    }
    puts(".fi\n.SH SEE ALSO\nThe manual in share/doc/vpanel, and the samples in "
         "share/vpanel/traces.");
    return fclose(stdout) != 0;
}
