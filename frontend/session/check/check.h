/* Checks one input from start to verdict. */
#ifndef VP_CHECK_H
#define VP_CHECK_H

#include "frontend/base/hardware/setup.h"
#include "frontend/session/check/compare.h"
#include "frontend/session/check/outcome.h"

/* File names may hold "{}" for the input's stem. */
typedef struct vp_check_options {
    const char *png, *golden, *assertions;
    bool update, strict;
    vp_masks masks;
} vp_check_options;

typedef struct vp_check_job {
    const vp_source_options *source;
    const vp_setup *setup;
    const vp_check_options *options;
    FILE *out;
    vp_sink tee; /* optional: gets every event too, and stops the run only on `tee_error` */
    const vp_error *tee_error;
} vp_check_job;

vp_outcome *vp_check(const char *path, const vp_check_job *job);

#endif
