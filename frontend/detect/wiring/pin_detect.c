#include "frontend/detect/wiring/pin_detect.h"

#include <string.h>

enum {
    BITS = 8,
    MOST_RESET_EDGES = 8,
    MOST_CLOCKS_TRIED = 4,
    MOST_CHATTER_CLOCKS = 512,
    CHATTER_ENDS_TRIED = 3
};

/* Tells a PWM from a clock that never pauses: the other lanes are out of step with a PWM, while a
 * clock has data in step. */
static bool is_ignored_by_the_bus(vp_changes changes, int lane, uint32_t others)
{
    for (int other = 0; other < VP_LANES; other++) {
        if (!(others >> other & 1) || other == lane || vp_runs_freely(changes, other))
            continue;
        vp_activity seen = vp_measure_activity(changes, lane, other);
        bool is_busy_outside = seen.inner_edges == 0 && seen.edges >= VP_FEWEST_CLOCK_EDGES &&
                               vp_is_periodic(changes, other);
        if (is_busy_outside || vp_is_out_of_step(&seen))
            return true;
    }
    return false;
}

/* The busiest lane that is no PWM. */
static int find_clock(vp_changes changes, uint32_t candidates, uint32_t all)
{
    int best = VP_NO_LANE;
    size_t most_edges = VP_FEWEST_CLOCK_EDGES - 1;
    for (int lane = 0; lane < VP_LANES; lane++) {
        size_t edges = candidates >> lane & 1 ? vp_count_edges(changes, lane) : 0;
        if (edges > most_edges &&
            !(vp_runs_freely(changes, lane) && is_ignored_by_the_bus(changes, lane, all))) {
            best = lane;
            most_edges = edges;
        }
    }
    return best;
}

void vp_read_words(vp_changes changes, const vp_map *map, bool has_nine_bits, size_t most,
                   vp_recogniser *recogniser)
{
    vp_word byte = {.opens_frame = true};
    unsigned bits = 0;
    for (size_t i = 1; i < changes.count && recogniser->count < most; i++) {
        const vp_change *change = &changes.items[i];
        if (vp_pin_level(change, map, VP_ROLE_CS, false)) {
            bits = 0;
            byte.opens_frame = true;
        } else if (vp_latches_a_bit(change, map)) {
            byte.value = byte.value << 1 | vp_pin_level(change, map, VP_ROLE_MOSI, false);
            if (++bits == BITS + (unsigned)has_nine_bits) {
                byte.rs = has_nine_bits ? byte.value >> BITS & 1
                                        : vp_pin_level(change, map, VP_ROLE_RS, map->rs_stays_high);
                vp_recogniser_add(recogniser, &byte);
                bits = 0;
                byte.opens_frame = false;
            }
        }
    }
}

vp_guess vp_guess_module(vp_changes changes, const vp_map *map)
{
    vp_recogniser recogniser = {0};
    vp_read_words(changes, map, false, VP_RECOGNISER_BYTES, &recogniser);
    return vp_recogniser_guess(&recogniser);
}

const vp_module *vp_evident_module(vp_changes changes, const vp_map *map)
{
    vp_guess guess = vp_guess_module(changes, map);
    return guess.sure && !guess.mistake ? guess.module : NULL;
}

/* The pin that a lane behaves like beside this clock; VP_ROLE_COUNT for none. */
static vp_role role_by_behaviour(vp_changes changes, int clock, int lane)
{
    vp_activity seen = vp_measure_activity(changes, clock, lane);
    if (seen.edges == 0)
        return VP_ROLE_COUNT;
    bool starts_later = seen.inner_edges <= 2 && seen.later_edges >= VP_FEWEST_CLOCK_EDGES;
    if ((vp_is_out_of_step(&seen) || starts_later) && vp_is_periodic(changes, lane))
        return VP_ROLE_BACKLIGHT;
    if (vp_is_always(&seen, false)) {
        bool frames = seen.inner_edges || seen.later_edges == 1;
        return frames || seen.edges < VP_FEWEST_CLOCK_EDGES ? VP_ROLE_CS : VP_ROLE_COUNT;
    }
    if (vp_is_always(&seen, true)) {
        bool frames = seen.inner_edges >= 2 && vp_is_inverted_cs(&seen);
        return seen.rose_before_traffic && seen.edges <= MOST_RESET_EDGES && !frames
                   ? VP_ROLE_RESET
                   : VP_ROLE_COUNT;
    }
    if (vp_is_out_of_step(&seen))
        return VP_ROLE_COUNT;
    if (vp_moves_inside_bytes(&seen) && vp_drifts_against(changes, clock, lane))
        return vp_is_periodic(changes, lane) ? VP_ROLE_BACKLIGHT : VP_ROLE_COUNT;
    return vp_is_data(&seen) ? VP_ROLE_MOSI : VP_ROLE_RS;
}

uint32_t vp_lanes_like(vp_changes changes, int clock, vp_role role, uint32_t lanes)
{
    uint32_t found = 0;
    for (; lanes; lanes &= lanes - 1) {
        if (role_by_behaviour(changes, clock, __builtin_ctz(lanes)) == role)
            found |= lanes & -lanes;
    }
    return found;
}

/* Keeps the map under which the traffic looks most like some module's. */
typedef struct best_map {
    vp_map best;
    unsigned best_score, best_count;
} best_map;

static void try_map(best_map *result, vp_changes changes, const vp_map *trial)
{
    vp_guess guess = vp_guess_module(changes, trial);
    if (!guess.sure || guess.mistake || guess.score < result->best_score)
        return;
    result->best_count = guess.score > result->best_score ? 1 : result->best_count + 1;
    if (result->best_count == 1)
        result->best = *trial;
    result->best_score = guess.score;
}

/* Of several lanes that act like data, MOSI is the one that spells out a module's commands. */
static bool choose_mosi(vp_changes changes, uint32_t rivals, vp_map *map)
{
    best_map result = {*map};
    for (vp_map trial = *map; rivals; rivals &= rivals - 1) {
        trial.lane[VP_ROLE_MOSI] = __builtin_ctz(rivals);
        try_map(&result, changes, &trial);
    }
    *map = result.best;
    return result.best_count == 1;
}

/* Likewise for RS. On a shared bus, CS acts like it too, and is tried where there is no other. */
static bool choose_rs(vp_changes changes, uint32_t rivals, bool lacks_cs, vp_map *map)
{
    best_map result = {*map};
    for (uint32_t rest = rivals; rest; rest &= rest - 1) {
        vp_map trial = *map;
        trial.lane[VP_ROLE_RS] = __builtin_ctz(rest);
        for (uint32_t others = lacks_cs ? rivals & ~(rest & -rest) : 0; others;
             others &= others - 1) {
            vp_map selected = trial;
            selected.lane[VP_ROLE_CS] = __builtin_ctz(others);
            try_map(&result, changes, &selected);
        }
        try_map(&result, changes, &trial);
    }
    *map = result.best;
    return result.best_count == 1;
}

static bool has_several(uint32_t lanes)
{
    return lanes & (lanes - 1);
}

/* The lane that moves most during the traffic; VP_NO_LANE if there is none. */
static int busiest(vp_changes changes, int clock, uint32_t lanes)
{
    int best = lanes ? __builtin_ctz(lanes) : VP_NO_LANE;
    size_t most = 0;
    for (uint32_t rest = has_several(lanes) ? lanes : 0; rest; rest &= rest - 1) {
        vp_activity seen = vp_measure_activity(changes, clock, __builtin_ctz(rest));
        if (seen.inner_edges + seen.later_edges > most) {
            most = seen.inner_edges + seen.later_edges;
            best = __builtin_ctz(rest);
        }
    }
    return best;
}

uint32_t vp_square_waves(vp_changes changes, uint32_t lanes)
{
    uint32_t found = 0;
    for (; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        if (vp_runs_freely(changes, lane) && vp_is_periodic(changes, lane))
            found |= 1U << lane;
    }
    return found;
}

static uint32_t lanes_where(vp_changes changes, int clock, uint32_t lanes,
                            bool (*holds)(const vp_activity *))
{
    uint32_t found = 0;
    for (; lanes; lanes &= lanes - 1) {
        vp_activity seen = vp_measure_activity(changes, clock, __builtin_ctz(lanes));
        found |= holds(&seen) ? lanes & -lanes : 0;
    }
    return found;
}

/* A fill such as F0 or 00, with few commands or none, moves MOSI at so few places in a byte that it
 * passes for RS or CS. */
static void find_sparse_data(vp_changes changes, int clock, uint32_t candidates[VP_ROLE_COUNT])
{
    uint32_t controls = candidates[VP_ROLE_RS] | candidates[VP_ROLE_CS];
    candidates[VP_ROLE_MOSI] = lanes_where(changes, clock, controls, vp_carries_bits);
    candidates[VP_ROLE_RS] &= ~candidates[VP_ROLE_MOSI];
    candidates[VP_ROLE_CS] &= ~candidates[VP_ROLE_MOSI];
}

/* After the init, no commands decide between rivals. But a slow signal that is no part of the bus
 * carries no bits, and takes no heed of where bytes end. */
static void drop_slow_signals(vp_changes changes, vp_inference *found)
{
    int clock = found->map.lane[VP_ROLE_SCK];
    uint32_t data = found->candidates[VP_ROLE_MOSI];
    uint32_t rs = found->candidates[VP_ROLE_RS];
    uint32_t kept[VP_ROLE_COUNT] = {0};
    if (has_several(data) && !vp_runs_freely(changes, clock))
        kept[VP_ROLE_MOSI] = lanes_where(changes, clock, data, vp_carries_bits);
    if (has_several(rs) && !(rs & vp_map_mask(&found->map, VP_ROLE_CS)))
        kept[VP_ROLE_RS] = rs & ~lanes_where(changes, clock, rs, vp_moves_inside_bytes);
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (kept[role] && kept[role] != found->candidates[role]) {
            found->candidates[role] = kept[role];
            found->map.lane[role] = busiest(changes, clock, kept[role]);
        }
    }
}

static bool waits_for_pauses(const vp_activity *seen)
{
    return !seen->running_edges;
}

/* Any lane that is low during an init spells out its commands, so those that wait for the clock to
 * pause, as most drivers' RS does, are tried first. */
static bool choose_likeliest_rs(vp_changes changes, uint32_t rivals, bool lacks_cs, vp_map *map)
{
    uint32_t waiting = lanes_where(changes, map->lane[VP_ROLE_SCK], rivals, waits_for_pauses);
    vp_map trial = *map;
    if (waiting == rivals || !choose_rs(changes, waiting, lacks_cs, &trial))
        return choose_rs(changes, rivals, lacks_cs, map);
    *map = trial;
    return true;
}

static vp_inference infer_around_clock(vp_changes changes, uint32_t wanted, uint32_t spare,
                                       const vp_map *given)
{
    vp_inference found = {*given};
    vp_map *map = &found.map;
    uint32_t *candidates = found.candidates;
    int clock = given->lane[VP_ROLE_SCK];
    for (spare &= ~vp_map_lanes(given); spare; spare &= spare - 1) {
        vp_role role = role_by_behaviour(changes, clock, __builtin_ctz(spare));
        if (role != VP_ROLE_COUNT && !vp_map_has(given, role) && (wanted >> role & 1))
            candidates[role] |= spare & -spare;
    }
    if (!candidates[VP_ROLE_MOSI] && !vp_map_has(given, VP_ROLE_MOSI) && (wanted & VP_PIN_MOSI))
        find_sparse_data(changes, clock, candidates);
    bool has_cs = vp_map_has(given, VP_ROLE_CS) || candidates[VP_ROLE_CS];
    if (!has_cs && candidates[VP_ROLE_MOSI] && vp_runs_freely(changes, clock))
        candidates[VP_ROLE_MOSI] &= ~vp_square_waves(changes, candidates[VP_ROLE_MOSI]);
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (candidates[role])
            map->lane[role] = busiest(changes, clock, candidates[role]);
    }

    /* Rivals for CS or RESET agree at every clock edge, so the choice among them changes
     * no byte. */
    if (has_several(candidates[VP_ROLE_MOSI]) &&
        choose_mosi(changes, candidates[VP_ROLE_MOSI], map))
        candidates[VP_ROLE_MOSI] = vp_map_mask(map, VP_ROLE_MOSI);
    if (has_several(candidates[VP_ROLE_RS]) && vp_map_has(map, VP_ROLE_MOSI) &&
        choose_likeliest_rs(changes, candidates[VP_ROLE_RS], (wanted & VP_PIN_CS) && !has_cs, map))
        candidates[VP_ROLE_RS] = vp_map_mask(map, VP_ROLE_RS);
    drop_slow_signals(changes, &found);
    found.is_plain = vp_map_has(map, VP_ROLE_MOSI) && !has_several(candidates[VP_ROLE_MOSI]) &&
                     !has_several(candidates[VP_ROLE_RS]);
    return found;
}

/* Finds where the last few pauses begin that are each longer than all before, early in the capture
 * and latest first. Chatter at power-up ends at one of them. */
static void find_early_pauses(vp_changes changes, int clock, size_t starts[CHATTER_ENDS_TRIED])
{
    int64_t left = vp_min(MOST_CHATTER_CLOCKS, (int64_t)vp_count_edges(changes, clock) / 4);
    size_t last = 0;
    vp_time longest_ps = 0;
    for (size_t i = 1; i < changes.count && left > 0; i++) {
        if (!vp_lane_rises(&changes.items[i], clock))
            continue;
        vp_time pause_ps = last ? changes.items[i].time_ps - changes.items[last].time_ps : 0;
        if (pause_ps > longest_ps) {
            memmove(starts + 1, starts, (CHATTER_ENDS_TRIED - 1) * sizeof *starts);
            starts[0] = last;
            longest_ps = pause_ps;
        }
        last = i;
        left--;
    }
}

static uint32_t bus_lanes(const vp_inference *found)
{
    return vp_map_lanes(&found->map) & ~vp_map_mask(&found->map, VP_ROLE_BACKLIGHT);
}

/* While the supply rises, every line may move at random. If that leaves lanes unexplained, the
 * traffic is judged without its opening. */
static vp_inference infer_despite_chatter(vp_changes changes, uint32_t wanted, uint32_t spare,
                                          const vp_map *given)
{
    vp_inference best = infer_around_clock(changes, wanted, spare, given);
    size_t starts[CHATTER_ENDS_TRIED] = {0};
    if (spare & ~vp_map_lanes(given))
        find_early_pauses(changes, given->lane[VP_ROLE_SCK], starts);
    for (size_t i = 0; i < CHATTER_ENDS_TRIED && starts[i]; i++) {
        if (best.is_plain && !(spare & ~bus_lanes(&best)))
            break;
        vp_changes rest = {changes.items + starts[i], changes.count - starts[i]};
        vp_inference trial = infer_around_clock(rest, wanted, spare, given);
        if (trial.is_plain &&
            __builtin_popcount(bus_lanes(&trial)) > __builtin_popcount(bus_lanes(&best)))
            best = trial;
    }
    return best;
}

/* Whether CS goes up and down between the transfers, and only there. */
static bool is_framed(vp_changes changes, const vp_map *map)
{
    if (!vp_map_has(map, VP_ROLE_CS))
        return false;
    vp_activity cs = vp_measure_activity(changes, map->lane[VP_ROLE_SCK], map->lane[VP_ROLE_CS]);
    return cs.inner_edges && !vp_is_out_of_step(&cs);
}

vp_inference vp_infer_roles(vp_changes changes, uint32_t wanted, uint32_t spare,
                            const vp_map *given)
{
    spare &= spare ? vp_moving_lanes(changes) : 0;
    if (vp_map_has(given, VP_ROLE_SCK))
        return infer_despite_chatter(changes, wanted, spare, given);

    /* The busiest lane may be some other signal. It is taken as the clock unless a slower one gives
     * a bus that a CS frames, or that carries a module's commands. A CS frames all lines of its
     * bus, so that alone does not make one of them the clock. */
    vp_inference first = {*given};
    vp_map map = *given;
    uint32_t untried = spare;
    for (int tried = 0; tried < MOST_CLOCKS_TRIED; tried++) {
        map.lane[VP_ROLE_SCK] = find_clock(changes, untried, spare | vp_map_lanes(given));
        if (!vp_map_has(&map, VP_ROLE_SCK))
            break;
        untried &= ~vp_map_mask(&map, VP_ROLE_SCK);
        vp_inference found = infer_despite_chatter(changes, wanted, spare, &map);
        first = tried ? first : found;
        bool is_explained =
            tried && first.is_plain && (bus_lanes(&first) & vp_map_mask(&map, VP_ROLE_SCK));
        if (vp_map_has_bus(&found.map) && ((!is_explained && is_framed(changes, &found.map)) ||
                                           vp_evident_module(changes, &found.map)))
            return found;
    }
    return first;
}
