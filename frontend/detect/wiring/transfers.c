#include "frontend/detect/wiring/transfers.h"

enum {
    BITS = 8,
    MOST_IDLE_CLOCKS = 20 * BITS /* an SD card needs 74 */
};

/* Enough for a few calls of digitalWrite() at 1 MHz. */
#define PROMPT_PS VP_US(500)

/* A CS that nothing drives selects nothing. */
static bool is_selected(const vp_change *change, const vp_map *map)
{
    return !(change->unknown & vp_map_mask(map, VP_ROLE_CS)) &&
           !vp_pin_level(change, map, VP_ROLE_CS, false);
}

static bool is_own_clock(const vp_change *change, const vp_map *map)
{
    return vp_latches_a_bit(change, map) && is_selected(change, map);
}

vp_cs_frames vp_measure_frames(vp_changes changes, const vp_map *map)
{
    vp_cs_frames seen = {0};
    size_t bits = 0;
    vp_time fall_ps = VP_LONG_AGO;
    vp_time clock_ps = 0;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        bool was_selected = is_selected(change - 1, map);
        if (was_selected && !is_selected(change, map)) {
            seen.empty += bits == 0;
            seen.broken += bits % BITS && bits % (BITS + 1);
            seen.prompt_ends += bits && change->time_ps - clock_ps < PROMPT_PS;
            bits = 0;
        } else if (!was_selected && !(change[-1].unknown & vp_map_mask(map, VP_ROLE_CS))) {
            fall_ps = change->time_ps;
        }
        if (!is_own_clock(change, map))
            continue;

        clock_ps = change->time_ps;
        if (bits++ == 0) {
            seen.count++;
            seen.prompt_starts += clock_ps - fall_ps < PROMPT_PS;
        }
        if (++seen.clocks == 2)
            seen.start_ps = clock_ps;
        if (seen.clocks >= 2) {
            seen.ever_high |= change->levels & ~change->unknown;
            seen.ever_low |= ~change->levels | change->unknown;
        }
    }
    return seen;
}

bool vp_has_stray_traffic(vp_changes changes, const vp_map *map, uint32_t other_selects)
{
    size_t zeros = 0;
    size_t in_a_row = 0;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        if (!vp_lane_rises(change, map->lane[VP_ROLE_SCK]))
            continue;
        bool is_stray =
            !is_selected(change, map) && !(other_selects & ~change->levels & ~change->unknown);
        in_a_row = is_stray ? in_a_row + 1 : 0;
        zeros += is_stray && !vp_pin_level(change, map, VP_ROLE_MOSI, false);
        if (zeros == BITS || in_a_row > MOST_IDLE_CLOCKS)
            return true;
    }
    return false;
}

vp_runs vp_measure_runs(vp_changes changes, const vp_map *map, int lane)
{
    vp_runs seen = {0};
    size_t bits = 0;
    size_t run = 0;
    size_t last_run = 0;
    size_t repeats = 0;
    bool level = false;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        bits = is_selected(change, map) ? bits : 0;
        if (!is_own_clock(change, map))
            continue;
        if (run && vp_lane_level(change, lane) != level) {
            seen.turns++;
            seen.inner_turns += bits % BITS != 0;
            repeats += run == last_run;
            last_run = run;
            run = 0;
        }
        level = vp_lane_level(change, lane);
        bits++;
        if (++run > seen.longest[level])
            seen.longest[level] = run;
    }
    seen.are_alike = seen.turns >= BITS && (repeats + 2) * 20 >= seen.turns * 19;
    return seen;
}
