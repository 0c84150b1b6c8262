/* Measures how one lane moves, by itself or against a clock. */
#ifndef VP_ACTIVITY_H
#define VP_ACTIVITY_H

#include "frontend/detect/wiring/changes.h"

enum {
    VP_FEWEST_CLOCK_EDGES = 16
};

/* The traffic lasts from the second rise of the clock to the last: the first may be power-up. */
typedef struct vp_activity {
    size_t edges;
    size_t inner_edges, later_edges; /* during the traffic, and after it */
    size_t surplus_edges;            /* inner ones beyond two between one clock and the next */
    size_t running_edges;            /* inner ones that are not in a pause of the clock */
    size_t short_runs;               /* levels that last for some clocks, but less than a byte */
    size_t edges_by_bit[8];          /* inner ones, by the number of clocks so far, modulo 8 */
    size_t edges_in_pulses[2];       /* strictly inside a low or a high pulse of a running clock */
    size_t clocks_by_level[2];       /* by the lane's own level */
    bool rose_before_traffic, rests_low;
} vp_activity;

vp_activity vp_measure_activity(vp_changes changes, int clock, int lane);

/* Whether the lane has this level at every clock, but for a stray one. */
bool vp_is_always(const vp_activity *seen, bool high);

/* Whether it moves regardless of the clock. */
bool vp_is_out_of_step(const vp_activity *seen);

/* CS and RS change between bytes. Data changes anywhere. */
bool vp_is_data(const vp_activity *seen);

/* Whether it moves at more than one place in a byte, wherever the bytes begin. */
bool vp_moves_inside_bytes(const vp_activity *seen);

/* Whether it is in step, and some of its levels last less than a byte. Even a plain fill's do, or
 * else those of the few commands before it. */
bool vp_carries_bits(const vp_activity *seen);

/* Whether it is high for every transfer, and low between or after them. */
bool vp_is_inverted_cs(const vp_activity *seen);

uint32_t vp_moving_lanes(vp_changes changes);
size_t vp_count_edges(vp_changes changes, int lane);

vp_time vp_shortest_pulse(vp_changes changes, int lane);

/* Whether `changes` go on like the `sample`: none of `lanes` starts to move, and the clock gets no
 * faster. */
bool vp_sample_is_typical(vp_changes changes, vp_changes sample, uint32_t lanes, int clock);

/* Whether it has never paused since it started. */
bool vp_runs_freely(vp_changes changes, int lane);

/* Whether most of its periods are like the one before. */
bool vp_is_periodic(vp_changes changes, int lane);

/* Whether its periods are even in time, but not in clocks. That tells a PWM from a fill, even where
 * there are too few samples to see it move inside the clock's pulses. */
bool vp_drifts_against(vp_changes changes, int clock, int lane);

#endif
