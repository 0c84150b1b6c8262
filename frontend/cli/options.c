#include "frontend/cli/options.h"

#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/boards.h"
#include "frontend/base/path.h"
#include "frontend/base/suggest.h"
#include "frontend/cli/config.h"
#include "frontend/formats/parse/schedule.h"

static bool find_command(vp_options *options, const char *word, vp_error *error)
{
    vp_suggestion suggestion = {.typed = word};
    for (options->command = 0; options->command < VP_COMMAND_COUNT; options->command++) {
        if (!strcmp(word, vp_command_specs[options->command].name))
            return true;
        vp_suggest(&suggestion, vp_command_specs[options->command].name);
    }
    return vp_fail(error, "unknown command %s (see 'vpanel --help')%s", vp_quote(word).text,
                   suggestion.hint);
}

static const vp_option_spec *find_option(vp_command_id command, const char *name, vp_error *error)
{
    const char *command_name = vp_command_specs[command].name;
    vp_suggestion suggestion = {.typed = name};
    for (const vp_option_spec *spec = vp_option_specs; spec->name; spec++) {
        bool applies = spec->commands >> command & 1;
        if (!strcmp(name, spec->name)) {
            if (!applies)
                vp_fail(error, "%s does not apply to '%s' (see 'vpanel %s --help')", name,
                        command_name, command_name);
            return applies ? spec : NULL;
        }
        if (applies)
            vp_suggest(&suggestion, spec->name);
    }
    vp_fail(error, "unknown option %s (see 'vpanel %s --help')%s", vp_quote(name).text,
            command_name, suggestion.hint);
    return NULL;
}

bool vp_option_set(vp_options *options, const vp_option_spec *spec, const char *value,
                   vp_error *error)
{
    char *field = (char *)options + spec->offset;
    if (spec->parse)
        return spec->parse(options, value, error);
    if (spec->argument)
        memcpy(field, (const void *)&value, sizeof value);
    else
        *(bool *)field = true;
    return true;
}

bool vp_option_was_typed(const vp_options *options, const vp_option_spec *spec)
{
    for (size_t i = 0; i < options->typed.count; i++) {
        if (options->typed.items[i] == spec->name)
            return true;
    }
    return false;
}

/* Takes "--name value" or "--name=value" from the NULL-ended `*words`. */
static bool take_option(vp_options *options, char ***words, vp_error *error)
{
    const char *word = *(*words)++;
    size_t length = strcspn(word, "=");
    char name[64] = "";
    vp_append(name, sizeof name, "%.*s", (int)length, word);
    const vp_option_spec *spec =
        find_option(options->command, strcmp(word, "-h") ? name : "--help", error);
    if (!spec)
        return false;

    VP_PUSH(options->typed) = spec->name;
    if (!spec->argument) {
        return word[length] ? vp_fail(error, "%s takes no value", spec->name)
                            : vp_option_set(options, spec, NULL, error);
    }
    const char *value = word[length] ? word + length + 1 : **words;
    if (!value || !*value)
        return vp_fail(error, "%s needs %s", spec->name, spec->argument);
    *words += !word[length];
    return vp_option_set(options, spec, value, error);
}

static bool check_operands(const vp_options *options, vp_error *error)
{
    const vp_command_spec *spec = &vp_command_specs[options->command];
    size_t count = options->operands.count;
    if (count < spec->fewest_operands || count > spec->most_operands) {
        return vp_fail(error, "too %s arguments. Usage: vpanel %s %s [OPTION]...",
                       count < spec->fewest_operands ? "few" : "many", spec->name, spec->operands);
    }
    size_t standard_inputs = 0;
    for (size_t i = 0; i < (options->command == VP_CONVERT ? 1 : count); i++)
        standard_inputs += !strcmp(options->operands.items[i], "-");
    return standard_inputs <= 1 || vp_fail(error, "standard input can be read only once");
}

/* "--json *.trace" with the report's name forgotten would overwrite the first trace. */
static bool check_outputs(const vp_options *options, vp_error *error)
{
    static const char *const input_kinds[] = {".trace", ".vcd", ".sr",  ".dsl", ".csv",
                                              ".elf",   ".hex", ".eep", ".gz"};
    const char *outputs[] = {options->json, options->junit, options->check.png,
                             options->check.update ? options->check.golden : NULL};
    const char *eeprom = options->source.firmware.eeprom;
    const char *config = options->config.path;
    for (size_t i = 0; i < VP_COUNT(outputs); i++) {
        bool is_input = false;
        for (size_t kind = 0; outputs[i] && kind < VP_COUNT(input_kinds); kind++)
            is_input = is_input || vp_path_has_extension(outputs[i], input_kinds[kind]);
        for (size_t n = 0;
             outputs[i] && strcmp(outputs[i], "-") != 0 && n < options->operands.count; n++)
            is_input = is_input || !strcmp(outputs[i], options->operands.items[n]);
        is_input = is_input || (outputs[i] && eeprom && !strcmp(outputs[i], eeprom));
        is_input = is_input || (outputs[i] && config && !strcmp(outputs[i], config));
        if (is_input)
            return vp_fail(error, "%s is given as an output, but looks like an input",
                           vp_escape(outputs[i]).text);
    }
    return true;
}

bool vp_options_parse(vp_options *options, int argc, char **argv, vp_error *error)
{
    *options = (vp_options){
        .command = VP_COMMAND_COUNT,
        .diff.tolerance = VP_DEFAULT_TOLERANCE,
        .view = {.speed = 1, .frames_per_second = VP_DEFAULT_FRAMES_PER_SECOND},
        .source.host = &vp_native_host,
        .source.port.interrupt_ends_port = true,
    };
    const char *first = argc > 1 ? argv[1] : "";
    options->version = !strcmp(first, "--version");
    options->help = !strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help");
    if (argc < 2 || options->version || (options->help && argc == 2))
        return true;
    if (!find_command(options, argv[options->help ? 2 : 1], error))
        return false;

    bool only_operands = false;
    for (char **words = argv + 2; *words && !options->help;) {
        if (!only_operands && !strcmp(*words, "--")) {
            only_operands = true;
            words++;
        } else if (only_operands || (*words)[0] != '-' || !(*words)[1]) {
            VP_PUSH(options->operands) = *words++;
        } else if (!take_option(options, &words, error)) {
            return false;
        }
    }
    vp_firmware_options *firmware = &options->source.firmware;
    firmware->needed = firmware->schedule.count ? "--input" : firmware->eeprom ? "--eeprom" : NULL;
    if (!options->help && !vp_config_read(options, error))
        return false;
    vp_hardware_state(&options->source.stated, &options->source.setup);
    options->source.compared = options->command == VP_DIFF;
    return options->help || (vp_bind_buttons(firmware->board, &firmware->keys, error) &&
                             check_outputs(options, error) && check_operands(options, error));
}

void vp_options_free(vp_options *options)
{
    free((void *)options->operands.items);
    free((void *)options->typed.items);
    vp_config_free(&options->config);
    free(options->check.masks.items);
    vp_schedule_free(&options->source.firmware.schedule);
    vp_setup_free(&options->source.setup);
}
