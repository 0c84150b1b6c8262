#include "frontend/cli/config.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/boards.h"
#include "frontend/base/path.h"
#include "frontend/base/suggest.h"
#include "frontend/cli/config_merge.h"
#include "frontend/host/libraries/ini.h"

#define USUAL_PATH "vpanel.ini"

enum {
    MOST_ENTRIES = 2000
};

typedef struct vp_config_entry {
    const vp_option_spec *spec;
    vp_section section;
    uint64_t line;
    char *value;
    bool is_used;
} entry;

static bool is_named(const vp_option_spec *spec, const char *name)
{
    return !strcmp(spec->name, name);
}

static const char *key_of(const vp_option_spec *spec)
{
    return spec->name + strlen("--");
}

static const char *why_refused(const vp_option_spec *spec)
{
    if (spec->uses & VP_WRITES_FILES)
        return "it writes a file, and a vpanel.ini that came with a download must not do that";
    if (spec->uses & VP_OPENS_A_PORT)
        return "it opens a port, and a vpanel.ini that came with a download must not do that";
    return "it describes one input or one run, and not the hardware";
}

static void fail_unknown_key(const char *name, vp_error *error)
{
    vp_suggestion suggestion = {.typed = name};
    char keys[300] = "";
    for (const vp_option_spec *spec = vp_option_specs; spec->name; spec++) {
        if (!(spec->uses & VP_IN_CONFIG))
            continue;
        vp_suggest(&suggestion, key_of(spec));
        vp_append(keys, sizeof keys, "%s%s", *keys ? ", " : "", key_of(spec));
    }
    const char *hint = suggestion.hint;
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++)
        hint = vp_role_fit(role, name) < 0 ? hint : "; a pin is written as 'pins = cs=PB0'";
    if (strchr(name, '.'))
        hint = "; write 'set = KEY=VALUE' or 'rule = ID=SEVERITY'";
    vp_fail(error, "unknown key %s%s\nThe keys are: %s", vp_quote(name).text, hint, keys);
}

static const vp_option_spec *find_key(const char *name, vp_error *error)
{
    char key[64] = "";
    for (const char *c = name + strspn(name, "-"); *c; c++)
        vp_append(key, sizeof key, "%c", *c == '_' ? '-' : vp_lower(*c));
    for (const vp_option_spec *spec = vp_option_specs; spec->name; spec++) {
        if (strcmp(key, key_of(spec)) != 0)
            continue;
        if (spec->uses & VP_IN_CONFIG)
            return spec;
        vp_fail(error, "%s cannot be set here: %s. Give %s on the command line", key,
                why_refused(spec), spec->name);
        return NULL;
    }
    fail_unknown_key(name, error);
    return NULL;
}

static bool find_section(const char *name, vp_section *section, vp_error *error)
{
    *section = vp_same_name(name, "firmware")  ? VP_FOR_FIRMWARE
               : vp_same_name(name, "capture") ? VP_FOR_CAPTURES
                                               : VP_FOR_ANY_INPUT;
    return *section != VP_FOR_ANY_INPUT || !*name || vp_same_name(name, "vpanel") ||
           vp_fail(error,
                   "this is in the unknown section %s; use [vpanel], [firmware], [capture] or none",
                   vp_quote(name).text);
}

static bool suits_section(const entry *added, vp_error *error)
{
    unsigned needed = added->section == VP_FOR_FIRMWARE ? VP_OF_FIRMWARE : VP_OF_CAPTURES;
    return added->section == VP_FOR_ANY_INPUT || (added->spec->uses & needed) ||
           vp_fail(error, "%s is not only for %s; move it above the sections", key_of(added->spec),
                   added->section == VP_FOR_FIRMWARE ? "firmware" : "captures");
}

/* Such an option takes NAME=VALUE, and may be repeated. */
static bool takes_assignments(const vp_option_spec *spec)
{
    return spec->argument && strchr(spec->argument, '=');
}

static bool is_new(const vp_config *config, const entry *added, vp_error *error)
{
    for (size_t i = 0; i < config->entries.count && !takes_assignments(added->spec); i++) {
        if (config->entries.items[i].spec == added->spec)
            return vp_fail(error, "%s is given twice; the first is in line %" PRIu64,
                           key_of(added->spec), config->entries.items[i].line);
    }
    return true;
}

/* "cs = PB0, rs = PB1" becomes "cs=PB0,rs=PB1". */
static void strip_blanks_at_signs(char *text)
{
    char *out = text;
    for (const char *at = text; *at; at++) {
        char next = at[strspn(at, " \t")];
        bool is_beside_a_sign = strchr("=,", next) || (out > text && strchr("=,", out[-1]));
        if (!strchr(" \t", *at) || !is_beside_a_sign)
            *out++ = *at;
    }
    *out = '\0';
}

/* Up to a comma that another assignment follows: "glass.origin=35,0" is one. */
static size_t assignment_length(const char *text)
{
    size_t length = strcspn(text, ",");
    while (text[length] && text[length + 1 + strcspn(text + length + 1, ",=")] != '=')
        length += 1 + strcspn(text + length + 1, ",");
    return length;
}

static void add_assignments(vp_config *config, entry added, const char *value)
{
    char *text = vp_strdup(value);
    strip_blanks_at_signs(text);
    for (const char *rest = text; *rest && config->entries.count <= MOST_ENTRIES;) {
        size_t length = is_named(added.spec, "--pins") ? strlen(rest) : assignment_length(rest);
        added.value = vp_asprintf("%.*s", (int)length, rest);
        VP_PUSH(config->entries) = added;
        rest += length + (rest[length] == ',');
    }
    free(text);
}

/* A name is relative to the file that holds it. A device could be a port, or never end. */
static bool add_file(vp_config *config, entry added, const char *name, vp_error *error)
{
    struct stat status;
    added.value = vp_path_beside(config->path, name);
    VP_PUSH(config->entries) = added;
    return (strcmp(name, "-") != 0 && (stat(added.value, &status) || S_ISREG(status.st_mode))) ||
           vp_fail(error, "%s needs a plain file, which %s is not", key_of(added.spec),
                   vp_quote(name).text);
}

static bool names_a_file(const vp_config *config, const vp_option_spec *spec, const char *value)
{
    struct stat status;
    char *path = vp_path_beside(config->path, value);
    bool exists = stat(path, &status) == 0;
    free(path);
    return (spec->uses & VP_READS_A_FILE) &&
           (exists || !takes_assignments(spec) || !strchr(value, '='));
}

static bool take_line(void *self, const vp_ini_line *line, vp_error *error)
{
    vp_config *config = self;
    entry added = {.line = line->number};
    if (!find_section(line->section, &added.section, error))
        return false;
    added.spec = find_key(line->name, error);
    if (!added.spec || !suits_section(&added, error) || !is_new(config, &added, error))
        return false;
    if (!*line->value)
        return vp_fail(error, "%s needs %s", key_of(added.spec),
                       added.spec->argument ? added.spec->argument : "yes or no");
    if (names_a_file(config, added.spec, line->value))
        return add_file(config, added, line->value, error);
    if (takes_assignments(added.spec)) {
        add_assignments(config, added, line->value);
    } else {
        added.value = vp_strdup(line->value);
        VP_PUSH(config->entries) = added;
    }
    return config->entries.count <= MOST_ENTRIES ||
           vp_fail(error, "the file passes the limit of %d values", MOST_ENTRIES);
}

static bool set_switch(vp_options *options, const entry *given, vp_error *error)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < VP_COUNT(words); i++) {
        if (vp_same_name(given->value, words[i]))
            return i % 2 == 0 || vp_option_set(options, given->spec, NULL, error);
    }
    return vp_fail(error, "%s needs yes or no, not %s", key_of(given->spec),
                   vp_quote(given->value).text);
}

static bool set_value(vp_options *options, const entry *given, vp_error *error)
{
    return given->spec->argument ? vp_option_set(options, given->spec, given->value, error)
                                 : set_switch(options, given, error);
}

/* A board on the command line also names its MCU and its clock, and perhaps its panel. */
static bool is_overruled(const vp_options *options, const vp_source_options *typed,
                         const vp_option_spec *spec)
{
    const vp_board_type *board = vp_board_type_named(typed->firmware.board);
    return vp_option_was_typed(options, spec) ||
           (board && (is_named(spec, "--mcu") || is_named(spec, "--freq") ||
                      (board->panel && is_named(spec, "--panel"))));
}

/* Every value is checked, also one that this run does not use. */
static bool apply_entry(vp_options *options, const vp_source_options *typed, entry *given,
                        vp_error *error)
{
    vp_options *line = vp_alloc(1, sizeof *line);
    char *place = vp_asprintf("%s:%" PRIu64, options->config.path, given->line);
    vp_error cause = {""};
    bool applies = set_value(line, given, &cause) &&
                   vp_board_exists(line->source.firmware.board, &cause) &&
                   (given->spec->commands >> options->command & 1);
    if (applies && vp_line_needs_merging(line)) {
        vp_merge_line(&(vp_merge){options, typed, line, given->section, place}, &given->is_used,
                      &cause);
    } else if (applies && !is_overruled(options, typed, given->spec)) {
        given->is_used = set_value(options, given, &cause);
        VP_PUSH(options->config.defaults.value_places) =
            (vp_value_place){vp_strdup(vp_quote(given->value).text), vp_strdup(place)};
    }
    if (vp_failed(&cause)) /* the file's keys have no dashes */
        vp_fail(error, "%s: %s", vp_escape(place).text, cause.text + strspn(cause.text, "-"));
    vp_options_free(line);
    free(line);
    free(place);
    return !vp_failed(error);
}

static bool apply_entries(vp_options *options, vp_error *error)
{
    const vp_source_options typed = options->source;
    for (int pass = 0; pass < 2; pass++) { /* the board comes first, as it gives pins their names */
        for (size_t i = 0; i < options->config.entries.count; i++) {
            entry *given = &options->config.entries.items[i];
            if (is_named(given->spec, "--board") == (pass == 0) &&
                !apply_entry(options, &typed, given, error))
                return false;
        }
    }
    options->source.defaults = &options->config.defaults;
    return true;
}

/* Leaves the path NULL if there is nothing to read. */
static bool find_file(vp_options *options, vp_error *error)
{
    vp_config *config = &options->config;
    struct stat status;
    bool is_chosen = config->path;
    if (config->is_ignored)
        return !is_chosen || vp_fail(error, "--config and --no-config contradict each other");
    if (!is_chosen && (options->command == VP_LIST || lstat(USUAL_PATH, &status) != 0))
        return true;
    config->path = is_chosen ? config->path : USUAL_PATH;
    /* The window's program reads it a second time. */
    bool may_be_a_pipe = is_chosen && options->command != VP_SHOW;
    bool is_special = stat(config->path, &status) == 0 && !S_ISREG(status.st_mode);
    return (strcmp(config->path, "-") != 0 && (may_be_a_pipe || !is_special)) ||
           vp_fail(error, "%s: the options must be in a plain file", vp_escape(config->path).text);
}

bool vp_config_read(vp_options *options, vp_error *error)
{
    vp_config *config = &options->config;
    return find_file(options, error) &&
           (!config->path ||
            (vp_ini_read(&vp_native_host, config->path, take_line, config, error) &&
             apply_entries(options, error)));
}

void vp_config_announce(const vp_config *config)
{
    if (!config->path)
        return;
    char keys[300] = "";
    for (const vp_option_spec *spec = vp_option_specs; spec->name; spec++) {
        bool is_used = false;
        for (size_t i = 0; i < config->entries.count; i++)
            is_used |= config->entries.items[i].spec == spec && config->entries.items[i].is_used;
        if (is_used)
            vp_append(keys, sizeof keys, "%s%s", *keys ? ", " : "", key_of(spec));
    }
    vp_print_inked(stderr, VP_INK_BOLD, config->path);
    fputs(": ", stderr);
    vp_print_inked(stderr, VP_INK_CYAN, "note");
    fprintf(stderr, ": this file was read, and gives %s\n", *keys ? keys : "nothing for this run");
}

void vp_config_free(vp_config *config)
{
    for (size_t i = 0; i < config->entries.count; i++)
        free(config->entries.items[i].value);
    free(config->entries.items);
    vp_defaults_free(&config->defaults);
}
