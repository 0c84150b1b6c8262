/* The stretch of time that the waveforms show, as on an oscilloscope: zoom, position and axis. */
#ifndef VP_TIME_BASE_H
#define VP_TIME_BASE_H

#include "emu/base/util.h"
#include "emu/chip/findings.h"

#define VP_SHORTEST_SPAN_PS VP_NS(10)

typedef struct vp_time_base {
    vp_time start_ps, span_ps; /* the start may lie before time 0 */
    int columns;
} vp_time_base;

static inline vp_time vp_time_base_end(const vp_time_base *base)
{
    return base->start_ps + base->span_ps;
}

/* The column that a time falls in: -1 for all before the first, `columns` for all past the last. */
static inline int vp_column_of(const vp_time_base *base, vp_time time_ps)
{
    double column = (double)(time_ps - base->start_ps) * base->columns / (double)base->span_ps;
    return column < 0 ? -1 : column >= base->columns ? base->columns : (int)column;
}

/* Where a column begins. */
vp_time vp_time_of_column(const vp_time_base *base, int column);

/* Multiplies the span, up to `longest_ps`, while `fixed_ps` stays in its column. */
void vp_time_base_zoom(vp_time_base *base, double factor, vp_time fixed_ps, vp_time longest_ps);

/* Puts a time in the middle, but shows nothing outside `first_ps` to `last_ps` if that can be. */
void vp_time_base_follow(vp_time_base *base, vp_time time_ps, vp_time first_ps, vp_time last_ps);

/* Shows a stretch in the middle, where it takes up this share of the width. */
void vp_time_base_frame(vp_time_base *base, vp_time start_ps, vp_time end_ps, double share);

/* Shows what a rule measured, and its limits. */
void vp_time_base_frame_interval(vp_time_base *base, const vp_interval *interval);

/* Where an interval's free end would be at each of its limits; VP_NO_BOUND where there is none. The
 * free end is the start of a setup time, and else the end. */
typedef struct vp_bounds {
    vp_time shortest_ps, longest_ps;
} vp_bounds;
#define VP_NO_BOUND INT64_MIN
vp_bounds vp_interval_bounds(const vp_interval *interval);

/* Ticks fall on the multiples of `step_ps`, and are labelled as offsets from `origin_ps`. */
typedef struct vp_time_axis {
    vp_time first_ps, step_ps, origin_ps;
} vp_time_axis;

/* The step is 1, 2 or 5 times a power of ten, and at least so many columns wide. */
vp_time_axis vp_time_base_axis(const vp_time_base *base, int fewest_columns);

#endif
