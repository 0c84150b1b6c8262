/* The command line: one table of commands and one of options, which also give the help. */
#ifndef VP_OPTIONS_H
#define VP_OPTIONS_H

#include "frontend/check/check.h"
#include "frontend/check/diff.h"
#include "frontend/player/view_options.h"

typedef enum vp_command_id {
    VP_SHOW,
    VP_CHECK,
    VP_DECODE,
    VP_DIFF,
    VP_CONVERT,
    VP_LIST,
    VP_COMMAND_COUNT
} vp_command_id;

typedef struct vp_options {
    vp_command_id command; /* VP_COMMAND_COUNT if none was given */
    bool help, version;
    VP_ARRAY(const char *) operands;
    vp_source_options source;
    vp_setup setup;
    vp_check_options check;
    vp_diff_options diff;
    vp_view_options view;
    const char *json, *junit, *convert_to;
    vp_progress progress;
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

typedef struct vp_option_spec {
    const char *name;
    const char *argument; /* NULL for a switch */
    unsigned commands;    /* a bit for each command that takes it */
    const char *help;
    /* Either a parser, or the place in vp_options of the bool or the string to set. */
    bool (*parse)(vp_options *options, const char *value, vp_error *error);
    size_t offset;
} vp_option_spec;

/* Ends with a NULL name. */
extern const vp_option_spec vp_option_specs[];

/* Always to be freed, even if it fails. */
bool vp_options_parse(vp_options *options, int argc, char **argv, vp_error *error);
void vp_options_free(vp_options *options);

#endif
