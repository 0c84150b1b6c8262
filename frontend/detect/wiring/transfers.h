/* Measures a bus as one device on it sees it: through the CS of a map, if that has one. */
#ifndef VP_TRANSFERS_H
#define VP_TRANSFERS_H

#include "frontend/detect/wiring/changes.h"

/* A frame is a time in which CS is low and the clock runs. */
typedef struct vp_cs_frames {
    size_t clocks, count;
    size_t empty;                      /* times that CS was low with no clock */
    size_t broken;                     /* frames that end inside a word of 8 or 9 bits */
    size_t prompt_starts, prompt_ends; /* CS moved right beside the first or the last clock */
    uint32_t ever_low, ever_high;      /* lanes, at those clocks */
    vp_time start_ps;                  /* the second clock: the first may be the pin's set-up */
} vp_cs_frames;

vp_cs_frames vp_measure_frames(vp_changes changes, const vp_map *map);

/* Whether data is sent while CS is high and so are all `other_selects`. The 0xFF that wakes an SD
 * card does not count. */
bool vp_has_stray_traffic(vp_changes changes, const vp_map *map, uint32_t other_selects);

/* A run is the clocks in a row at which a lane has one level. */
typedef struct vp_runs {
    size_t turns;       /* from one run to the next */
    size_t inner_turns; /* those inside a byte */
    size_t longest[2];  /* by level */
    bool are_alike;     /* in length, as with a bit of a counter */
} vp_runs;

vp_runs vp_measure_runs(vp_changes changes, const vp_map *map, int lane);

#endif
