/* What differs between two runs. */
#ifndef VP_DIFF_H
#define VP_DIFF_H

#include "frontend/session/check/compare.h"
#include "frontend/session/check/transcript.h"

/* A wait has moved if it is off by more than both. */
typedef struct vp_tolerance {
    vp_time time_ps;
    double fraction;
} vp_tolerance;

#define VP_DEFAULT_TOLERANCE \
    {                        \
        VP_US(100), 0.05     \
    }

/* Takes "1ms", "10%" or "1ms,10%". A time alone means that time and no percentage. */
bool vp_tolerance_parse(vp_tolerance *tolerance, const char *text, vp_error *error);

typedef struct vp_diff_options {
    vp_tolerance tolerance;
    bool init_only;
    bool print_all; /* else a long list is cut off */
} vp_diff_options;

/* Prints the differences, and returns whether there are any. */
bool vp_diff(const vp_transcript *a, const vp_transcript *b, const vp_diff_options *options,
             const vp_masks *masks, FILE *out);

#endif
