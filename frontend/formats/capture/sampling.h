/* Estimates the sample period of a capture that does not state it. */
#ifndef VP_SAMPLING_H
#define VP_SAMPLING_H

#include "frontend/detect/wiring/changes.h"

/* No two changes are closer than one sample, so this is a safe guess. 0 if there are not two. */
vp_time vp_shortest_interval(vp_changes changes);

/* A steady clock that was sampled has periods that differ by one sample. Gives that difference if
 * it is common and more than the rounding of times explains; else 0. */
vp_time vp_clock_jitter(vp_changes changes, const vp_map *map, vp_time rounding_ps);

#endif
