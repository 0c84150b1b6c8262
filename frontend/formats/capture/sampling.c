#include "frontend/formats/capture/sampling.h"

vp_time vp_shortest_interval(vp_changes changes)
{
    vp_time shortest_ps = 0;
    for (size_t i = 1; i < changes.count; i++) {
        vp_time interval_ps = changes.items[i].time_ps - changes.items[i - 1].time_ps;
        if (interval_ps > 0 && (shortest_ps == 0 || interval_ps < shortest_ps))
            shortest_ps = interval_ps;
    }
    return shortest_ps;
}

static bool is_between_transfers(const vp_change *change, const vp_map *map)
{
    if (!map->is_i2c)
        return vp_pin_level(change, map, VP_ROLE_CS, false);
    return vp_lane_moves(change, map->lane[VP_ROLE_SDA]) &&
           vp_pin_level(change, map, VP_ROLE_SCL, false) && !vp_latches_a_bit(change, map);
}

vp_time vp_clock_jitter(vp_changes changes, const vp_map *map, vp_time rounding_ps)
{
    vp_time most_ps = vp_shortest_interval(changes) + rounding_ps * 2;
    vp_time jitter_ps = 0;
    vp_time last_ps = 0;
    vp_time last_period_ps = 0;
    size_t bit = 0;
    size_t bytes = 0;
    size_t uneven = 0;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        bit = is_between_transfers(change, map) ? 0 : bit;
        if (!vp_latches_a_bit(change, map))
            continue;
        vp_time period_ps = change->time_ps - last_ps;
        vp_time difference_ps = llabs(period_ps - last_period_ps);
        if (bit >= 2 && difference_ps / 2 > rounding_ps && difference_ps <= most_ps) {
            jitter_ps = vp_max(jitter_ps, difference_ps);
            uneven++;
        }
        last_ps = change->time_ps;
        last_period_ps = period_ps;
        bit = (bit + 1) % (map->is_i2c ? 9 : 8);
        bytes += bit == 0;
    }
    return uneven * 32 > bytes ? jitter_ps : 0;
}
