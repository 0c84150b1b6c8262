/* How a line of vpanel.ini joins the command line, for the options that are more than one value. */
#ifndef VP_CONFIG_MERGE_H
#define VP_CONFIG_MERGE_H

#include "frontend/cli/options.h"

typedef enum vp_section {
    VP_FOR_ANY_INPUT,
    VP_FOR_FIRMWARE,
    VP_FOR_CAPTURES
} vp_section;

typedef struct vp_merge {
    vp_options *options;
    const vp_source_options *typed; /* as the command line left them */
    vp_options *line;               /* holds this line of the file and nothing else */
    vp_section section;
    const char *place; /* "vpanel.ini:3" */
} vp_merge;

/* Moves what the command line has left open from `line` into `options`, and says in `is_used`
 * whether there was any. */
bool vp_merge_line(const vp_merge *merge, bool *is_used, vp_error *error);

/* Whether vp_merge_line() has anything to do. If not, the line is one plain value. */
bool vp_line_needs_merging(const vp_options *line);

#endif
