#include "frontend/detect/wiring/activity.h"

enum {
    BITS = 8,
    /* A level of the clock that lasts longer than this many of the one before is a pause. */
    LONGEST_PULSE = 3,
    MOST_UNEVEN_PERIODS = 1 /* of a PWM: its first */
};

vp_activity vp_measure_activity(vp_changes changes, int clock, int lane)
{
    vp_activity seen = {0};
    size_t clocks = 0;
    size_t since_rise = 0;
    size_t in_pulse = 0;
    size_t run_start = 0;
    vp_time clock_edge_ps = changes.count ? changes.items[0].time_ps : 0;
    vp_time last_pulse_ps = 0;
    vp_time periods_ps[2] = {0}; /* the last two, since one may have lost a pulse */
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        bool clock_moves = vp_lane_moves(change, clock);
        if (vp_lane_moves(change, lane)) {
            seen.edges++;
            seen.rose_before_traffic |= clocks <= 1 && vp_lane_level(change, lane);
            seen.short_runs += run_start > 1 && clocks > run_start && clocks - run_start < BITS;
            run_start = clocks;
            since_rise += clocks > 1;
            in_pulse += clocks > 1 && !clock_moves;
        }
        if (!clock_moves)
            continue;

        bool rises = vp_lane_level(change, clock);
        vp_time pulse_ps = change->time_ps - clock_edge_ps;
        seen.edges_in_pulses[!rises] += pulse_ps / LONGEST_PULSE <= last_pulse_ps ? in_pulse : 0;
        vp_time period_ps = last_pulse_ps + pulse_ps;
        in_pulse = 0;
        last_pulse_ps = pulse_ps;
        clock_edge_ps = change->time_ps;
        if (rises) {
            seen.inner_edges += since_rise;
            bool is_running = period_ps / 2 < vp_min(periods_ps[0], periods_ps[1]);
            seen.running_edges += is_running ? since_rise : 0;
            seen.surplus_edges += since_rise > 2 ? since_rise - 2 : 0;
            seen.edges_by_bit[clocks++ % BITS] += since_rise;
            seen.clocks_by_level[vp_lane_level(change, lane)]++;
            since_rise = 0;
            periods_ps[clocks % 2] = period_ps;
        }
    }
    seen.later_edges = since_rise;
    seen.rests_low = changes.count && !vp_lane_level(&changes.items[changes.count - 1], lane);
    return seen;
}

bool vp_is_always(const vp_activity *seen, bool high)
{
    size_t stray = (seen->clocks_by_level[0] + seen->clocks_by_level[1]) / 100000 + 2;
    return seen->clocks_by_level[!high] <= stray;
}

bool vp_is_out_of_step(const vp_activity *seen)
{
    size_t out_of_phase =
        (size_t)vp_min((int64_t)seen->edges_in_pulses[0], (int64_t)seen->edges_in_pulses[1]);
    return (seen->surplus_edges > 4 && seen->surplus_edges * 10 > seen->inner_edges) ||
           (out_of_phase > 2 && out_of_phase * 8 > seen->inner_edges);
}

/* At how many of a byte's bits the lane has moved. Each clock pulse that the sampling misses shifts
 * the count of bits, so a lane that waits for the clock to pause has one place all the same. */
static unsigned count_places(const vp_activity *seen)
{
    unsigned places = 0;
    for (unsigned bit = 0; bit < BITS; bit++)
        places += seen->edges_by_bit[bit] > 0;
    return seen->running_edges ? places : places > 0;
}

bool vp_is_data(const vp_activity *seen)
{
    return count_places(seen) >= BITS / 2;
}

bool vp_moves_inside_bytes(const vp_activity *seen)
{
    return count_places(seen) > 1;
}

bool vp_carries_bits(const vp_activity *seen)
{
    return seen->short_runs && vp_moves_inside_bytes(seen) && !vp_is_out_of_step(seen);
}

bool vp_is_inverted_cs(const vp_activity *seen)
{
    return vp_is_always(seen, true) && seen->clocks_by_level[1] >= BITS &&
           (seen->inner_edges > BITS || seen->rests_low);
}

static inline uint32_t moved_lanes(const vp_change *change)
{
    return (change->levels ^ change[-1].levels) | (change->unknown ^ change[-1].unknown);
}

uint32_t vp_moving_lanes(vp_changes changes)
{
    uint32_t moving = 0;
    for (size_t i = 1; i < changes.count; i++)
        moving |= moved_lanes(&changes.items[i]);
    return moving;
}

size_t vp_count_edges(vp_changes changes, int lane)
{
    size_t edges = 0;
    for (size_t i = 1; i < changes.count; i++)
        edges += vp_lane_moves(&changes.items[i], lane);
    return edges;
}

vp_time vp_shortest_pulse(vp_changes changes, int lane)
{
    vp_time shortest_ps = VP_TIME_MAX;
    vp_time last_ps = VP_LONG_AGO;
    for (size_t i = 1; i < changes.count; i++) {
        if (vp_lane_moves(&changes.items[i], lane)) {
            shortest_ps = vp_min(shortest_ps, changes.items[i].time_ps - last_ps);
            last_ps = changes.items[i].time_ps;
        }
    }
    return vp_max(shortest_ps, 1);
}

bool vp_sample_is_typical(vp_changes changes, vp_changes sample, uint32_t lanes, int clock)
{
    const vp_time shortest_ps = vp_shortest_pulse(sample, clock);
    vp_time clock_ps = VP_LONG_AGO;
    vp_time margins = 0;
    uint32_t moving = 0;
    for (const vp_change *change = changes.items + 1; change < changes.items + changes.count;
         change++) {
        uint32_t moved = moved_lanes(change);
        /* A mask, because a branch on the data would often be mispredicted. */
        vp_time if_clock = -(vp_time)(moved >> clock & ~change[-1].unknown >> clock & 1);
        moving |= moved;
        margins |= (change->time_ps - clock_ps - shortest_ps) & if_clock;
        clock_ps += (change->time_ps - clock_ps) & if_clock;
    }
    return margins >= 0 && !(moving & ~vp_moving_lanes(sample) & lanes);
}

/* From each rise to the next. */
typedef struct periods {
    vp_time count, total_ps, longest_ps;
    vp_time repeats; /* those within a quarter of the one before */
} periods;

static periods measure_periods(vp_changes changes, int lane)
{
    periods seen = {0};
    const vp_change *last_rise = NULL;
    vp_time last_ps = 0;
    for (size_t i = 1; i < changes.count; i++) {
        if (!vp_lane_rises(&changes.items[i], lane))
            continue;
        if (last_rise) {
            vp_time period_ps = changes.items[i].time_ps - last_rise->time_ps;
            seen.count++;
            seen.total_ps += period_ps;
            seen.longest_ps = vp_max(seen.longest_ps, period_ps);
            seen.repeats += llabs(period_ps - last_ps) <= last_ps / 4;
            last_ps = period_ps;
        }
        last_rise = &changes.items[i];
    }
    return seen;
}

bool vp_runs_freely(vp_changes changes, int lane)
{
    periods seen = measure_periods(changes, lane);
    return seen.count > 0 && seen.longest_ps / 2 <= seen.total_ps / seen.count;
}

bool vp_is_periodic(vp_changes changes, int lane)
{
    periods seen = measure_periods(changes, lane);
    return seen.repeats > 2 && seen.repeats * 3 >= seen.count * 2;
}

bool vp_drifts_against(vp_changes changes, int clock, int lane)
{
    size_t rises = 0;
    size_t uneven = 0;
    size_t drifting = 0;
    size_t clocks = 0;
    size_t last_clocks = 0;
    vp_time rise_ps = 0;
    vp_time last_period_ps = 0;
    for (size_t i = 1; i < changes.count && uneven <= MOST_UNEVEN_PERIODS; i++) {
        const vp_change *change = &changes.items[i];
        if (vp_lane_rises(change, lane)) {
            vp_time period_ps = change->time_ps - rise_ps;
            if (++rises > 2) {
                bool is_even = llabs(period_ps - last_period_ps) <= last_period_ps / 8;
                uneven += !is_even;
                drifting += is_even && clocks != last_clocks;
            }
            rise_ps = change->time_ps;
            last_period_ps = period_ps;
            last_clocks = clocks;
            clocks = 0;
        }
        clocks += vp_lane_rises(change, clock);
    }
    return uneven <= MOST_UNEVEN_PERIODS && drifting > uneven;
}
