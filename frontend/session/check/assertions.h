/* Checks assertions: those that a trace brings, and those of a separate file. */
#ifndef VP_ASSERTIONS_H
#define VP_ASSERTIONS_H

#include "frontend/formats/parse/assertion.h"
#include "frontend/session/check/compare.h"
#include "frontend/session/check/outcome.h"

typedef struct vp_placed_assertion {
    vp_assertion assertion;
    const char *file;
    uint64_t line;
    vp_time time_ps; /* VP_NEVER for the end */
} vp_placed_assertion;

typedef VP_ARRAY(vp_placed_assertion) vp_assertion_array;

/* A picture is rewritten only when the whole run has passed, so it waits here. */
typedef struct vp_pending_update {
    char *path;
    vp_picture picture;
} vp_pending_update;

/* Start with the first four fields. */
typedef struct vp_assertions {
    vp_session *session;
    vp_outcome *outcome;
    const vp_masks *masks;
    bool update; /* `expect picture` rewrites its file */

    vp_assertion_array timed; /* from the file, in order */
    size_t next_timed;
    vp_assertion_array final;
    VP_ARRAY(vp_pending_update) updates;
    unsigned failures;
} vp_assertions;

bool vp_assertions_read_file(vp_assertions *list, const char *path);

/* Stops the run at each assertion on the way. */
vp_observer vp_assertions_observer(vp_assertions *list);

/* Checks what is due up to the end of the input. */
void vp_assertions_catch_up(vp_assertions *list);

/* Checks the rest, once the panel is finished. */
void vp_assertions_finish(vp_assertions *list);

/* Under --update, once nothing more can fail the run. */
void vp_assertions_update_pictures(vp_assertions *list);

void vp_assertions_free(vp_assertions *list);

#endif
