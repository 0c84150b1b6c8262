/* The command line: one table of commands and one of options, which also give the help. */
#ifndef VP_OPTIONS_H
#define VP_OPTIONS_H

#include "frontend/formats/parse/defaults.h"
#include "frontend/host/native.h"
#include "frontend/host/os/terminal.h"
#include "frontend/session/check/check.h"
#include "frontend/session/check/diff.h"
#include "frontend/view/player/view_options.h"

typedef enum vp_command_id {
    VP_SHOW,
    VP_CHECK,
    VP_DECODE,
    VP_DIFF,
    VP_CONVERT,
    VP_LIST,
    VP_COMMAND_COUNT
} vp_command_id;

typedef struct vp_config {
    const char *path; /* NULL if no file is read */
    bool is_ignored;
    VP_ARRAY(struct vp_config_entry) entries;
    vp_defaults defaults;
} vp_config;

typedef struct vp_options {
    vp_command_id command; /* VP_COMMAND_COUNT if none was given */
    bool help, version, verbose;
    VP_ARRAY(const char *) operands;
    vp_source_options source;
    vp_check_options check;
    vp_diff_options diff;
    vp_view_options view;
    const char *json, *junit, *convert_to;
    vp_config config;
    VP_ARRAY(const char *) typed; /* the names of the options on the command line */
    char **argv;
} vp_options;

typedef struct vp_command_spec {
    const char *name;
    const char *operands;
    size_t fewest_operands, most_operands;
    const char *summary;
    const char *examples[4];
} vp_command_spec;

extern const vp_command_spec vp_command_specs[VP_COMMAND_COUNT];

/* What an option is about, which decides whether vpanel.ini may hold it, and where. */
enum {
    VP_OF_ANY_INPUT = 1 << 0,
    VP_OF_FIRMWARE = 1 << 1,
    VP_OF_CAPTURES = 1 << 2,
    VP_IN_CONFIG = VP_OF_ANY_INPUT | VP_OF_FIRMWARE | VP_OF_CAPTURES,
    VP_READS_A_FILE = 1 << 3,
    VP_WRITES_FILES = 1 << 4,
    VP_OPENS_A_PORT = 1 << 5
};

typedef struct vp_option_spec {
    const char *name;
    const char *argument; /* NULL for a switch */
    unsigned commands;    /* a bit for each command that takes it */
    const char *help;
    /* Either a parser, or the place in vp_options of the bool or the string to set. */
    bool (*parse)(vp_options *options, const char *value, vp_error *error);
    size_t offset;
    unsigned uses;
} vp_option_spec;

/* Ends with a NULL name. */
extern const vp_option_spec vp_option_specs[];

/* `value` is NULL for a switch, and must last as long as the options. */
bool vp_option_set(vp_options *options, const vp_option_spec *spec, const char *value,
                   vp_error *error);
bool vp_option_was_typed(const vp_options *options, const vp_option_spec *spec);

/* Takes the command line, and then vpanel.ini. Always to be freed, even if it fails. */
bool vp_options_parse(vp_options *options, int argc, char **argv, vp_error *error);
void vp_options_free(vp_options *options);

#endif
