#include "frontend/formats/capture/alignment.h"

static void add_clock(vp_alignment *alignment, vp_time time_ps)
{
    vp_time interval_ps = time_ps - alignment->last_clock_ps;
    if (alignment->clocks == 0) {
        alignment->first_clock_ps = time_ps;
    } else {
        alignment->period_ps = vp_min(alignment->period_ps, interval_ps);
        bool paused = interval_ps / 2 > alignment->period_ps;
        alignment->pauses_by_bit[alignment->clocks % 8] += paused;
        alignment->pauses += paused;
    }
    alignment->clocks++;
    alignment->last_clock_ps = time_ps;
}

/* RS that moves between two bytes ends the frame too. */
void vp_alignment_watch(vp_alignment *alignment, bool cs, bool rs_moved)
{
    alignment->frame_ended = cs || (rs_moved && alignment->clocks && alignment->clocks % 8 == 0);
}

void vp_alignment_add(vp_alignment *alignment, vp_changes chunk, const vp_map *map)
{
    if (!alignment->started && chunk.count)
        *alignment = (vp_alignment){
            .started = true, .start_ps = chunk.items[0].time_ps, .period_ps = VP_TIME_MAX};
    for (size_t i = 0; i < chunk.count && !alignment->frame_ended; i++) {
        bool rs_moved = i > 0 && vp_map_has(map, VP_ROLE_RS) && vp_map_has(map, VP_ROLE_CS) &&
                        vp_lane_moves(&chunk.items[i], map->lane[VP_ROLE_RS]);
        vp_alignment_watch(alignment, vp_pin_level(&chunk.items[i], map, VP_ROLE_CS, false),
                           rs_moved);
        if (i > 0 && !alignment->frame_ended && vp_latches_a_bit(&chunk.items[i], map))
            add_clock(alignment, chunk.items[i].time_ps);
    }
}

bool vp_alignment_starts_busy(const vp_alignment *alignment)
{
    return alignment->clocks &&
           (alignment->first_clock_ps - alignment->start_ps) / 3 <= alignment->period_ps;
}

unsigned vp_alignment_leading_bits(const vp_alignment *alignment, unsigned word_bits)
{
    if (!vp_alignment_starts_busy(alignment))
        return 0;
    if (alignment->frame_ended)
        return (unsigned)(alignment->clocks % word_bits);
    for (unsigned bit = 1; bit < 8; bit++) {
        if (alignment->pauses_by_bit[bit] * 4 > alignment->pauses * 3)
            return bit;
    }
    return 0;
}
