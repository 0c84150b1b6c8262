#include "frontend/formats/behaviour.h"

enum {
    BITS = 8,
    FEWEST_CLOCK_EDGES = 16,
    MOST_RESET_EDGES = 8
};

/* How a lane moves against a clock. */
typedef struct habits {
    size_t edges;
    size_t edges_by_clock[2];  /* by the clock's level just after */
    size_t edges_by_bit[BITS]; /* by the number of clocks so far, modulo 8 */
    size_t surplus_edges;      /* beyond two between one clock and the next */
    size_t clocks_by_level[2]; /* by its own level */
} habits;

static bool level(const vp_change *change, int lane)
{
    return (change->levels & ~change->unknown) >> lane & 1;
}

static bool moves(const vp_change *change, int lane)
{
    return level(change, lane) != level(change - 1, lane) && !(change[-1].unknown >> lane & 1);
}

static bool rises(const vp_change *change, int lane)
{
    return moves(change, lane) && level(change, lane);
}

static bool pin_level(const vp_change *change, const vp_map *map, vp_role role, bool otherwise)
{
    return vp_map_has(map, role) ? level(change, map->lane[role]) != (map->inverted >> role & 1)
                                 : otherwise;
}

static bool is_clock_edge(const vp_change *change, const vp_map *map)
{
    return moves(change, map->lane[VP_ROLE_SCK]) && pin_level(change, map, VP_ROLE_SCK, false) &&
           !pin_level(change, map, VP_ROLE_CS, false);
}

size_t vp_count_edges(vp_changes changes, int lane)
{
    size_t edges = 0;
    for (size_t i = 1; i < changes.count; i++)
        edges += moves(&changes.items[i], lane);
    return edges;
}

static habits observe(vp_changes changes, int clock, int lane)
{
    habits seen = {0};
    size_t clocks = 0;
    size_t edges_since_clock = 0;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        if (moves(change, lane)) {
            seen.edges++;
            seen.edges_by_clock[level(change, clock)]++;
            seen.edges_by_bit[clocks % BITS]++;
            seen.surplus_edges += ++edges_since_clock > 2;
        }
        if (rises(change, clock)) {
            clocks++;
            edges_since_clock = 0;
            seen.clocks_by_level[level(change, lane)]++;
        }
    }
    return seen;
}

static bool is_pwm(const habits *seen)
{
    return seen->edges >= FEWEST_CLOCK_EDGES && seen->surplus_edges * 10 > seen->edges;
}

/* CS and RS change between bytes. Data changes anywhere. */
static bool is_data(const habits *seen)
{
    unsigned places = 0;
    for (unsigned bit = 0; bit < BITS; bit++)
        places += seen->edges_by_bit[bit] > 0;
    return places >= BITS / 2;
}

/* Whether it has never paused since it started. */
static bool runs_freely(vp_changes changes, int lane)
{
    vp_time first_ps = VP_NEVER;
    vp_time last_ps = 0;
    vp_time longest_ps = 0;
    vp_time periods = -1;
    for (size_t i = 1; i < changes.count; i++) {
        if (!rises(&changes.items[i], lane))
            continue;
        vp_time time_ps = changes.items[i].time_ps;
        if (++periods == 0)
            first_ps = time_ps;
        else
            longest_ps = vp_max(longest_ps, time_ps - last_ps);
        last_ps = time_ps;
    }
    return periods > 0 && longest_ps / 2 <= (last_ps - first_ps) / periods;
}

/* A PWM runs freely, and the bus takes no notice of it. A clock that runs freely has data in step.
 */
static bool is_ignored_by_the_bus(vp_changes changes, int lane, uint32_t others)
{
    for (int other = 0; other < VP_LANES; other++) {
        if (!(others >> other & 1) || other == lane || runs_freely(changes, other))
            continue;
        habits seen = observe(changes, lane, other);
        size_t out_of_phase =
            (size_t)vp_min((int64_t)seen.edges_by_clock[0], (int64_t)seen.edges_by_clock[1]);
        if (is_pwm(&seen) || (seen.edges >= FEWEST_CLOCK_EDGES && out_of_phase * 8 > seen.edges))
            return true;
    }
    return false;
}

/* The busiest lane that is no PWM. */
static int find_clock(vp_changes changes, uint32_t candidates, uint32_t all)
{
    int best = VP_NO_LANE;
    size_t most_edges = FEWEST_CLOCK_EDGES - 1;
    for (int lane = 0; lane < VP_LANES; lane++) {
        size_t edges = candidates >> lane & 1 ? vp_count_edges(changes, lane) : 0;
        if (edges > most_edges &&
            !(runs_freely(changes, lane) && is_ignored_by_the_bus(changes, lane, all))) {
            best = lane;
            most_edges = edges;
        }
    }
    return best;
}

vp_guess vp_guess_module(vp_changes changes, const vp_map *map)
{
    vp_recogniser recogniser = {0};
    vp_word byte = {.opens_frame = true};
    unsigned bits = 0;
    for (size_t i = 1; i < changes.count && recogniser.count < VP_RECOGNISER_BYTES; i++) {
        const vp_change *change = &changes.items[i];
        if (pin_level(change, map, VP_ROLE_CS, false)) {
            bits = 0;
            byte.opens_frame = true;
        } else if (is_clock_edge(change, map)) {
            byte.value = (uint8_t)(byte.value << 1 | pin_level(change, map, VP_ROLE_MOSI, false));
            byte.rs = pin_level(change, map, VP_ROLE_RS, map->rs_stays_high);
            if (++bits % BITS == 0) {
                vp_recogniser_hear(&recogniser, &byte);
                byte.opens_frame = false;
            }
        }
    }
    return vp_recogniser_guess(&recogniser);
}

static vp_role role_by_habits(const habits *seen)
{
    if (seen->edges == 0)
        return VP_ROLE_COUNT;
    if (is_pwm(seen))
        return VP_ROLE_BACKLIGHT;
    /* A spike or a clock edge at power-on must not spoil "always". */
    size_t stray = (seen->clocks_by_level[0] + seen->clocks_by_level[1]) / 100000 + 2;
    if (seen->clocks_by_level[1] <= stray)
        return VP_ROLE_CS;
    if (seen->clocks_by_level[0] <= stray)
        return seen->edges <= MOST_RESET_EDGES ? VP_ROLE_RESET : VP_ROLE_COUNT;
    return is_data(seen) ? VP_ROLE_MOSI : VP_ROLE_RS;
}

/* Of several lanes that act like data, MOSI is the only one that spells out a module's commands. */
static bool settle_data_rivals(vp_changes changes, uint32_t rivals, vp_map *map)
{
    unsigned fitting = 0;
    vp_map trial = *map;
    for (int lane = 0; lane < VP_LANES; lane++) {
        trial.lane[VP_ROLE_MOSI] = lane;
        if ((rivals >> lane & 1) && vp_guess_module(changes, &trial).sure) {
            map->lane[VP_ROLE_MOSI] = lane;
            fitting++;
        }
    }
    return fitting == 1;
}

static bool has_several(uint32_t lanes)
{
    return lanes & (lanes - 1);
}

static uint32_t moving_lanes(vp_changes changes)
{
    uint32_t moving = 0;
    for (const vp_change *change = changes.items + 1; change < changes.items + changes.count;
         change++)
        moving |= (change->levels ^ change[-1].levels) | (change->unknown ^ change[-1].unknown);
    return moving;
}

bool vp_infer_roles(vp_changes changes, uint32_t wanted, uint32_t spare, vp_map *map)
{
    spare &= spare ? moving_lanes(changes) : 0;
    if (!vp_map_has(map, VP_ROLE_SCK))
        map->lane[VP_ROLE_SCK] = find_clock(changes, spare, spare | vp_map_lanes(map));
    if (!vp_map_has(map, VP_ROLE_SCK))
        return false;
    spare &= ~vp_map_lanes(map);

    const vp_map given = *map;
    uint32_t candidates[VP_ROLE_COUNT] = {0};
    size_t most_edges[VP_ROLE_COUNT] = {0};
    for (int lane = 0; lane < VP_LANES; lane++) {
        habits seen =
            spare >> lane & 1 ? observe(changes, map->lane[VP_ROLE_SCK], lane) : (habits){0};
        vp_role role = role_by_habits(&seen);
        if (role == VP_ROLE_COUNT || vp_map_has(&given, role) || !(wanted >> role & 1))
            continue;
        candidates[role] |= 1U << lane;
        if (seen.edges > most_edges[role]) {
            most_edges[role] = seen.edges;
            map->lane[role] = lane;
        }
    }

    /* Rivals for CS or RESET agree at every clock edge, so the choice among them changes no byte.
     */
    return vp_map_has(map, VP_ROLE_MOSI) && !has_several(candidates[VP_ROLE_RS]) &&
           (!has_several(candidates[VP_ROLE_MOSI]) ||
            settle_data_rivals(changes, candidates[VP_ROLE_MOSI], map));
}

/* With no CS, pauses mark the ends of bytes: returns the bit at which most of them fall. */
static unsigned usual_bit_of_pauses(vp_changes changes, const vp_map *map, vp_time period_ps)
{
    size_t pauses[BITS] = {0};
    size_t total = 0;
    size_t clocks = 0;
    vp_time last_ps = 0;
    for (size_t i = 1; i < changes.count; i++) {
        if (!is_clock_edge(&changes.items[i], map))
            continue;
        bool paused = clocks && (changes.items[i].time_ps - last_ps) / 2 > period_ps;
        pauses[clocks++ % BITS] += paused;
        total += paused;
        last_ps = changes.items[i].time_ps;
    }
    for (unsigned bit = 1; bit < BITS; bit++) {
        if (pauses[bit] * 4 > total * 3)
            return bit;
    }
    return 0;
}

unsigned vp_count_leading_bits(vp_changes changes, const vp_map *map)
{
    vp_time first_ps = VP_NEVER;
    vp_time last_ps = 0;
    vp_time period_ps = VP_TIME_MAX;
    size_t clocks = 0;
    size_t clocks_in_first_frame = SIZE_MAX;
    for (size_t i = 0; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        if (pin_level(change, map, VP_ROLE_CS, false) && clocks_in_first_frame == SIZE_MAX)
            clocks_in_first_frame = clocks;
        if (i == 0 || !is_clock_edge(change, map))
            continue;
        if (clocks++ == 0)
            first_ps = change->time_ps;
        else
            period_ps = vp_min(period_ps, change->time_ps - last_ps);
        last_ps = change->time_ps;
    }

    /* After a quiet start, stray bits are the firmware's, and the module would be misled too. */
    if (clocks < 2 || (first_ps - changes.items[0].time_ps) / 3 > period_ps)
        return 0;
    if (clocks_in_first_frame != SIZE_MAX)
        return clocks_in_first_frame % BITS;
    return usual_bit_of_pauses(changes, map, period_ps);
}

bool vp_short_pulses_are_rare(vp_changes changes, int lane, vp_time short_ps)
{
    size_t pulses = 0;
    size_t short_pulses = 0;
    vp_time last_ps = VP_LONG_AGO;
    for (size_t i = 1; i < changes.count; i++) {
        if (moves(&changes.items[i], lane)) {
            pulses++;
            short_pulses += changes.items[i].time_ps - last_ps <= short_ps;
            last_ps = changes.items[i].time_ps;
        }
    }
    return short_pulses * 4 <= pulses;
}
