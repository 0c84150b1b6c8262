/* A whole run's commands, kept for comparing. */
#ifndef VP_TRANSCRIPT_H
#define VP_TRANSCRIPT_H

#include "frontend/base/hardware/setup.h"
#include "frontend/base/source/source.h"

typedef struct vp_line_of_run {
    vp_time start_ps, wait_ps, pause_ps;
    vp_origin origin;
    const char *text; /* its bytes, name and meaning */
    bool wait_breaks_a_rule;
    bool has_gap; /* or a stall, so that its times say nothing */
} vp_line_of_run;

typedef struct vp_transcript {
    vp_source source;
    vp_panel *panel;
    VP_ARRAY(vp_line_of_run) lines;
    VP_ARRAY(uint64_t) keys; /* equal for commands that do the same */

    const vp_setup *setup;
    bool init_only;
    vp_time broken_wait_ps;       /* when the last one ended */
    struct vp_known_text **texts; /* a hash table, since most commands come again and again */
} vp_transcript;

/* With `init_only`, it ends at first light. Remarks go to standard error; see `source.error`. */
vp_transcript *vp_transcribe(const char *path, const vp_source_options *options,
                             const vp_setup *setup, bool init_only);
void vp_transcript_free(vp_transcript *transcript);

/* A command as `decode` and `diff` show it, without its time. */
typedef struct vp_command_text {
    char text[288];
} vp_command_text;

vp_command_text vp_format_command(const vp_command *command);

#endif
