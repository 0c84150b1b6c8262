/* Ties emulated time to the wall clock. */
#ifndef VP_PACE_H
#define VP_PACE_H

#include "vpanel.h"

#define VP_FLAT_OUT 0.0

typedef struct vp_pace {
    double speed; /* 1 is real time */
    bool paused;
    /* Time is measured from here, so that rounding cannot add up to drift. Clear it after
     * a jump. */
    bool anchored;
    int64_t anchor_ns;
    vp_time anchor_ps;
} vp_pace;

/* The emulated time that is due now, for a playhead at `now_ps` in a run that reaches `last_ps` so
 * far. */
vp_time vp_pace_due(vp_pace *pace, int64_t wall_ns, vp_time now_ps, vp_time last_ps);

void vp_pace_pause(vp_pace *pace, bool paused);

/* To the next of the usual speeds; `direction` is 1 or -1. */
void vp_pace_shift(vp_pace *pace, int direction);

#endif
