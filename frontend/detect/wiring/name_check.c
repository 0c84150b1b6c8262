#include "frontend/detect/wiring/name_check.h"

/* What speaks against a clock and a data line, from the least to the worst. */
enum {
    CLOCK_NEVER_PAUSES = 1,
    NEVER_SELECTED = 2,
    DATA_NOT_IN_STEP = 4
};

enum {
    NO_FIT = 1000 /* worse than any name */
};

typedef struct name_check {
    const vp_channels *channels;
    vp_changes changes;
    uint32_t fixed;
    uint32_t usable; /* lanes */
    vp_map *map;
    uint32_t moving; /* lanes; only those can take a role from another */
} name_check;

static int fit_of(const name_check *check, int lane, vp_role role)
{
    return vp_channel_fit(check->channels, check->channels->in_lane[lane], role);
}

static int cost_of_name(const name_check *check, int lane, vp_role role)
{
    int fit = fit_of(check, lane, role);
    return fit < 0 ? NO_FIT : fit;
}

/* The one of `lanes` whose name fits best, if that is below `limit`; else VP_NO_LANE. */
static int best_named(const name_check *check, vp_role role, uint32_t lanes, int limit)
{
    int best = VP_NO_LANE;
    for (; lanes; lanes &= lanes - 1) {
        int cost = cost_of_name(check, __builtin_ctz(lanes), role);
        if (cost < limit) {
            limit = cost;
            best = __builtin_ctz(lanes);
        }
    }
    return best;
}

static uint32_t free_lanes(const name_check *check)
{
    return check->usable & ~vp_map_lanes(check->map);
}

static bool has_as_good_a_name(const name_check *check, const vp_map *trial, vp_role role)
{
    return vp_grade_of_fit(fit_of(check, trial->lane[role], role)) <=
           vp_grade_of_fit(fit_of(check, check->map->lane[role], role));
}

static bool reveals_module(const name_check *check, const vp_map *trial)
{
    vp_map whole =
        vp_infer_roles(check->changes, VP_ALL_PINS & ~check->fixed, free_lanes(check), trial).map;
    return vp_evident_module(check->changes, &whole) &&
           !vp_evident_module(check->changes, check->map);
}

static int flaws_of_bus(vp_changes changes, const vp_map *map)
{
    int clock = map->lane[VP_ROLE_SCK];
    vp_activity data = vp_measure_activity(changes, clock, map->lane[VP_ROLE_MOSI]);
    int flaws = data.inner_edges == 0 || vp_is_out_of_step(&data) ? DATA_NOT_IN_STEP : 0;
    if (vp_map_has(map, VP_ROLE_CS)) {
        vp_activity cs = vp_measure_activity(changes, clock, map->lane[VP_ROLE_CS]);
        flaws |= vp_is_always(&cs, !(map->inverted & VP_PIN_CS)) ? NEVER_SELECTED : 0;
    }
    return flaws | (vp_runs_freely(changes, clock) ? CLOCK_NEVER_PAUSES : 0);
}

static uint32_t lanes_for(const name_check *check, vp_role role)
{
    return vp_map_mask(check->map, role) |
           (check->fixed >> role & 1 ? 0 : free_lanes(check) & check->moving);
}

/* Of the pairs of clock and data with fewer flaws than the named one, that with the fewest, and
 * then the best names. */
static bool find_better_bus(const name_check *check, int flaws, vp_map *best)
{
    const int per_flaw = 3 * NO_FIT;
    int least = flaws * per_flaw;
    vp_map trial = *check->map;
    for (uint32_t clocks = lanes_for(check, VP_ROLE_SCK); clocks; clocks &= clocks - 1) {
        int clock = trial.lane[VP_ROLE_SCK] = __builtin_ctz(clocks);
        uint32_t data = lanes_for(check, VP_ROLE_MOSI) & ~(1U << clock);
        for (data = vp_lanes_like(check->changes, clock, VP_ROLE_MOSI, data); data;
             data &= data - 1) {
            trial.lane[VP_ROLE_MOSI] = __builtin_ctz(data);
            int cost = flaws_of_bus(check->changes, &trial) * per_flaw +
                       cost_of_name(check, clock, VP_ROLE_SCK) +
                       cost_of_name(check, trial.lane[VP_ROLE_MOSI], VP_ROLE_MOSI);
            if (cost < least) {
                least = cost;
                *best = trial;
            }
        }
    }
    return least < flaws * per_flaw;
}

/* A named channel that is silent may still be the module's, and the other bus some other device's.
 * So it is replaced only if it is busy with something else, or if the other channel has as good a
 * name or carries a known module's bytes. */
static void check_bus(const name_check *check)
{
    vp_map *map = check->map;
    vp_map better = *map;
    int flaws = free_lanes(check) & check->moving ? flaws_of_bus(check->changes, map) : 0;
    if (!flaws || !find_better_bus(check, flaws, &better))
        return;
    bool keeps_data = better.lane[VP_ROLE_MOSI] == map->lane[VP_ROLE_MOSI];
    if (flaws == CLOCK_NEVER_PAUSES && !keeps_data)
        return;
    bool is_proven = true;
    for (vp_role role = VP_ROLE_SCK; role <= VP_ROLE_MOSI; role++) {
        bool is_busy = vp_count_edges(check->changes, map->lane[role]) >= VP_FEWEST_CLOCK_EDGES;
        is_proven &= has_as_good_a_name(check, &better, role) ||
                     (is_busy && (keeps_data || (flaws & DATA_NOT_IN_STEP)));
    }
    if (!is_proven && !reveals_module(check, &better))
        return;
    if (!keeps_data && fit_of(check, better.lane[VP_ROLE_MOSI], VP_ROLE_MOSI) < 0)
        better.lane[VP_ROLE_MOSI] = VP_NO_LANE; /* other unnamed lanes may fit too */
    *map = better;
}

static bool is_contradicted(vp_role role, const vp_activity *seen)
{
    if (role == VP_ROLE_CS)
        return vp_is_always(seen, true) || (vp_is_out_of_step(seen) && !vp_is_always(seen, false));
    if (role == VP_ROLE_RESET)
        return vp_is_always(seen, false) || vp_is_out_of_step(seen);
    return seen->inner_edges == 0 || vp_is_out_of_step(seen);
}

/* A CS, RS or RESET that is stuck may be the firmware's fault, so it is replaced as cautiously as
 * in check_bus(). A stuck RS or RESET is replaced only by a channel with a name for that pin. */
static void check_control(const name_check *check, vp_role role)
{
    vp_map *map = check->map;
    int clock = map->lane[VP_ROLE_SCK];
    if (!vp_map_has(map, role) || (check->fixed >> role & 1) ||
        !(free_lanes(check) & check->moving))
        return;
    vp_activity seen = vp_measure_activity(check->changes, clock, map->lane[role]);
    if (seen.clocks_by_level[0] + seen.clocks_by_level[1] < VP_FEWEST_CLOCK_EDGES / 2 ||
        !is_contradicted(role, &seen))
        return;
    vp_map trial = *map;
    trial.lane[role] = best_named(
        check, role, vp_lanes_like(check->changes, clock, role, free_lanes(check)), NO_FIT + 1);
    if (!vp_map_has(&trial, role))
        return;
    bool is_inverted_cs = role == VP_ROLE_CS && vp_is_inverted_cs(&seen);
    bool has_name = fit_of(check, trial.lane[role], role) >= 0;
    bool may_yield = has_name || (role == VP_ROLE_CS && !is_inverted_cs);
    if (vp_is_out_of_step(&seen) ||
        (may_yield && (has_as_good_a_name(check, &trial, role) || reveals_module(check, &trial))))
        *map = trial;
}

static vp_map complete(const name_check *check, const vp_map *map)
{
    return vp_infer_roles(check->changes, VP_PIN_SCK | VP_PIN_MOSI, free_lanes(check), map).map;
}

static bool is_sound(const name_check *check, const vp_map *map)
{
    return vp_map_has_bus(map) && !(flaws_of_bus(check->changes, map) & DATA_NOT_IN_STEP);
}

/* Ignores the name of a lone clock or data line if no channel works with it, but two others form a
 * bus. */
static void check_lone_name(const name_check *check, vp_role role)
{
    vp_map *map = check->map;
    if (!vp_map_has(map, role) || (check->fixed >> role & 1))
        return;
    vp_map without = *map;
    without.lane[role] = VP_NO_LANE;
    vp_map with_name = complete(check, map);
    if (is_sound(check, &with_name))
        return;
    vp_map other = complete(check, &without);
    if (is_sound(check, &other))
        *map = without;
}

static bool has_named_control(const name_check *check)
{
    for (vp_role role = VP_ROLE_CS; role <= VP_ROLE_RESET; role++) {
        if (vp_map_has(check->map, role) && !(check->fixed >> role & 1))
            return true;
    }
    return false;
}

/* Judges CS, RS and RESET against the likeliest clock, and leaves clock and data as they were. */
static void check_controls(const name_check *check)
{
    vp_map *map = check->map;
    const vp_map before = *map;
    if (!vp_map_has_bus(map))
        *map = complete(check, map);
    for (vp_role role = VP_ROLE_CS; role <= VP_ROLE_RESET && vp_map_has_bus(map); role++)
        check_control(check, role);
    map->lane[VP_ROLE_SCK] = before.lane[VP_ROLE_SCK];
    map->lane[VP_ROLE_MOSI] = before.lane[VP_ROLE_MOSI];
}

void vp_check_names(const vp_channels *channels, vp_changes changes, uint32_t fixed,
                    uint32_t foreign, vp_map *map)
{
    const name_check check = {
        channels, changes, fixed, channels->lanes & ~foreign, map, vp_moving_lanes(changes)};
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if ((vp_map_mask(map, role) & foreign) && !(fixed >> role & 1))
            map->lane[role] = best_named(&check, role, free_lanes(&check), NO_FIT);
    }
    if (vp_map_has_bus(map))
        check_bus(&check);
    else
        check_lone_name(&check, vp_map_has(map, VP_ROLE_SCK) ? VP_ROLE_SCK : VP_ROLE_MOSI);
    if (has_named_control(&check))
        check_controls(&check);
}
