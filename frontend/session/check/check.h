/* Checks one input from start to verdict. */
#ifndef VP_CHECK_H
#define VP_CHECK_H

#include "frontend/session/check/compare.h"
#include "frontend/session/check/outcome.h"

/* File names may hold "{}" for the input's stem. */
typedef struct vp_check_options {
    const char *png, *golden, *assertions;
    bool update, strict;
    vp_masks masks;
} vp_check_options;

/* Runs a session that has just been opened, and takes it over. */
vp_outcome *vp_check(vp_session *session, const vp_check_options *options);

/* Writes what the glass shows as a picture. */
void vp_write_glass(const vp_host *host, const vp_panel *panel, const char *path, vp_error *error);

#endif
