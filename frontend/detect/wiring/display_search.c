#include "frontend/detect/wiring/display_search.h"

#include "frontend/detect/wiring/pin_detect.h"

enum {
    BITS = 8,
    PIXEL_RUN_CLOCKS = 64 * BITS,
    LONGEST_COMMAND_RUN_CLOCKS = 512 * BITS,
    WORDS_OF_AN_INIT = 384,
    OPENING_CLOCKS = 8 * BITS, /* even the shortest init fills most of them */
    MOST_LATER_RESET_EDGES = 4
};

/* An LED too is low for a moment when its pin is made an output, so a pulse counts only if it and
 * the wait after it look meant. Both are then longer than any module's rules ask. */
#define SHORTEST_RESET_PS VP_US(2)
#define SHORTEST_RESET_FROM_POWER_UP_PS VP_US(50)

typedef struct search_state {
    const vp_display_search *search;
    uint32_t spare;
    uint32_t blinking; /* evenly and without a pause, as from a timer */
    uint32_t clocked;  /* the clocks and data of bit-banged buses */
    size_t edges[VP_LANES];
    VP_ARRAY(vp_device) devices;
} search_state;

static bool needs_rs(const vp_module *module)
{
    return !module || vp_framing_has_rs_pin(module->framing);
}

const vp_module *vp_only_chip(const vp_recogniser *recogniser, vp_guess guess)
{
    return guess.sure && !guess.mistake && vp_is_only_chip(recogniser, guess.module) ? guess.module
                                                                                     : NULL;
}

static void guess_as(vp_changes changes, bool has_nine_bits, vp_device *device)
{
    vp_recogniser recogniser = {0};
    vp_read_words(changes, &device->map, has_nine_bits,
                  has_nine_bits ? WORDS_OF_AN_INIT : VP_RECOGNISER_BYTES, &recogniser);
    device->guess = vp_recogniser_guess(&recogniser);
    device->only_chip = vp_only_chip(&recogniser, device->guess);
    device->has_nine_bits = has_nine_bits;
}

/* With no RS pin, the words may have nine bits. */
static void guess_module(const vp_module *named, vp_changes changes, vp_device *device)
{
    guess_as(changes, false, device);
    if (vp_map_has(&device->map, VP_ROLE_RS) || device->map.rs_stays_high || device->only_chip ||
        (named && !named->chip->has_three_wire))
        return;
    vp_device words = *device;
    guess_as(changes, true, &words);
    if (words.guess.sure && !words.guess.mistake && words.guess.module->chip->has_three_wire)
        *device = words;
}

static void add_candidate(search_state *state, vp_changes changes, vp_device device)
{
    const vp_module *named = state->search->module;
    guess_module(named, changes, &device);
    const vp_module *module = device.guess.module;
    bool is_known = module && (!named || vp_chips_are_alike(named->chip, module->chip));
    bool has_rs = vp_map_has(&device.map, VP_ROLE_RS);
    bool guesses_rs = state->search->wanted & VP_PIN_RS;
    if (has_rs && guesses_rs && !needs_rs(named ? named : module))
        return;

    if (is_known && !device.guess.mistake && needs_rs(module) &&
        device.rs.longest[module->framing->command_rs] > LONGEST_COMMAND_RUN_CLOCKS)
        device.has_clean_rs = false;

    size_t longest = (size_t)vp_max((int64_t)device.rs.longest[0], (int64_t)device.rs.longest[1]);
    if (is_known && (has_rs || !guesses_rs || !needs_rs(module) || device.has_nine_bits))
        device.evidence = VP_LIKE_A_MODULE;
    else if (device.has_clean_rs && device.rs.turns >= 4 && longest >= PIXEL_RUN_CLOCKS)
        device.evidence = VP_LIKE_A_DISPLAY;
    else if (is_known && !device.guess.mistake)
        device.evidence = VP_LIKE_AN_INIT;
    else if (device.has_clean_rs)
        device.evidence = VP_LIKE_IT_HAS_RS;
    else if (!guesses_rs || (!has_rs && !device.map.rs_stays_high))
        device.evidence = VP_LIKE_A_DEVICE;
    if (device.evidence != VP_LIKE_NOTHING)
        VP_PUSH(state->devices) = device;
}

/* A driver may well move RS too early, which is for the real check to report. A lane that also
 * moves when nothing is sent is something else. */
static void try_rs(search_state *state, vp_changes changes, vp_device device, int lane)
{
    device.map.lane[VP_ROLE_RS] = lane;
    vp_runs runs = device.rs = vp_measure_runs(changes, &device.map, lane);
    bool is_steady =
        !runs.inner_turns &&
        !((state->search->fell_inside_byte | state->search->rose_inside_byte) >> lane & 1);
    bool has_commands = runs.longest[0] <= LONGEST_COMMAND_RUN_CLOCKS ||
                        runs.longest[1] <= LONGEST_COMMAND_RUN_CLOCKS;
    bool moves_when_idle = state->edges[lane] > runs.turns * 2 + 4;
    bool is_even = runs.turns >= BITS && runs.longest[0] < runs.longest[1] * 2 &&
                   runs.longest[1] < runs.longest[0] * 2;
    bool is_led =
        state->blinking >> lane & 1 ? moves_when_idle || is_even : moves_when_idle && !is_steady;
    device.has_clean_rs = runs.turns && is_steady && has_commands && !runs.are_alike;
    if (!is_led || !(state->search->wanted & VP_PIN_RS))
        add_candidate(state, changes, device);
}

/* With no CS, a driver in SPI mode 2 or 3 may raise the clock to its idle level first. Then the
 * clock rests after its first rise, and again after its ninth rather than its eighth. Returns the
 * index of that first rise; 0 if there is none. */
static size_t find_lone_rise(vp_changes changes, int clock)
{
    size_t first = 0;
    size_t rises = 0;
    vp_time high_ps[BITS + 1] = {0};
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        if (rises && vp_lane_level(change - 1, clock))
            high_ps[rises - 1] += change->time_ps - change[-1].time_ps;
        if (!vp_lane_rises(change, clock))
            continue;
        first = first ? first : i;
        if (++rises > VP_COUNT(high_ps))
            return high_ps[0] / 2 > high_ps[1] && high_ps[BITS] > high_ps[BITS - 1] ? first : 0;
    }
    return 0;
}

static void try_each_rs(search_state *state, vp_device device)
{
    /* To the decoder, a CS that is not driven yet must be high. */
    vp_changes changes = state->search->changes;
    uint32_t cs = vp_map_mask(&device.map, VP_ROLE_CS);
    vp_change *copy = vp_alloc(changes.count, sizeof *copy);
    for (size_t i = 0; i < changes.count; i++) {
        copy[i] = changes.items[i];
        copy[i].levels |= copy[i].unknown & cs;
        copy[i].unknown &= ~cs;
    }
    size_t lone_rise = cs ? 0 : find_lone_rise(changes, device.map.lane[VP_ROLE_SCK]);
    changes = (vp_changes){copy + lone_rise, changes.count - lone_rise};

    if (vp_map_has(&device.map, VP_ROLE_RS))
        try_rs(state, changes, device, device.map.lane[VP_ROLE_RS]);
    else
        add_candidate(state, changes, device);
    if (state->search->wanted & VP_PIN_RS) {
        uint32_t lanes = device.frames.ever_low & device.frames.ever_high & state->spare;
        for (lanes &= ~vp_map_lanes(&device.map); lanes; lanes &= lanes - 1)
            try_rs(state, changes, device, __builtin_ctz(lanes));
        device.map.rs_stays_high = true;
        add_candidate(state, changes, device);
    }
    free(copy);
}

static bool frames_words(const vp_cs_frames *frames)
{
    return frames->clocks >= BITS && frames->broken * 4 <= frames->count &&
           frames->empty <= frames->count * 2 + 4;
}

/* A CS that is wrongly taken would hide traffic, so its edges must lie close to the transfers. */
static bool is_like_cs(const vp_device *device, bool bus_is_shared)
{
    const vp_cs_frames *frames = &device->frames;
    if (!device->explains_bus)
        return frames->count >= 3 && !frames->broken &&
               frames->prompt_starts * 4 >= frames->count * 3;
    size_t prompt = frames->prompt_starts + (frames->count > 1 ? frames->prompt_ends : 0);
    return bus_is_shared || prompt * 2 >= frames->count;
}

static void try_each_cs(search_state *state, const vp_map *bus)
{
    vp_changes changes = state->search->changes;
    vp_device whole = {*bus, .frames = vp_measure_frames(changes, bus)};
    if (whole.frames.clocks < BITS)
        return;
    vp_device selected[VP_LANES];
    uint32_t selects = 0;
    uint32_t lanes = state->search->wanted & VP_PIN_CS ? state->spare & whole.frames.ever_low : 0;
    for (lanes &= ~vp_map_lanes(bus) & ~state->search->fell_inside_byte; lanes;
         lanes &= lanes - 1) {
        vp_device *device = &selected[__builtin_ctz(lanes)];
        *device = whole;
        device->map.lane[VP_ROLE_CS] = __builtin_ctz(lanes);
        device->frames = vp_measure_frames(changes, &device->map);
        if (frames_words(&device->frames) &&
            (device->frames.prompt_starts || device->frames.prompt_ends))
            selects |= lanes & -lanes;
    }
    for (lanes = selects; lanes; lanes &= lanes - 1) {
        vp_device *device = &selected[__builtin_ctz(lanes)];
        uint32_t others = selects & ~device->frames.ever_low;
        device->explains_bus = !vp_has_stray_traffic(changes, &device->map, others);
        if (is_like_cs(device, others) &&
            (device->explains_bus || !(state->blinking & lanes & -lanes)))
            try_each_rs(state, *device);
    }
    try_each_rs(state, whole);
}

/* Software sets the data first and then raises the clock. The LEDs on a port change together. */
static uint32_t lanes_that_move_with(vp_changes changes, int clock)
{
    uint32_t once = 0;
    uint32_t twice = 0;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        uint32_t moved = vp_lane_rises(change, clock) ? change->levels ^ change[-1].levels : 0;
        twice |= once & moved;
        once |= moved;
    }
    return twice;
}

/* LEDs can look like a bus by chance, so a device counts only if it has a CS, or is at least like
 * an init. */
static void try_bit_banged(search_state *state, const vp_map *bus)
{
    size_t kept = state->devices.count;
    size_t first = kept;
    state->clocked |= vp_map_lanes(bus);
    try_each_cs(state, bus);
    for (size_t i = first; i < state->devices.count; i++) {
        const vp_device *device = &state->devices.items[i];
        if (device->evidence >= VP_LIKE_AN_INIT ||
            (vp_map_has(&device->map, VP_ROLE_CS) && device->frames.clocks > 4 * (size_t)BITS))
            state->devices.items[kept++] = *device;
    }
    state->devices.count = kept;
}

static vp_changes opening_of(vp_changes changes, int clock)
{
    size_t count = 1;
    for (size_t clocks = 0; count < changes.count && clocks < OPENING_CLOCKS; count++)
        clocks += vp_lane_rises(&changes.items[count], clock);
    return (vp_changes){changes.items, count};
}

/* Those of `lanes` whose levels at the clock are more varied than a counter's. */
static uint32_t varied_lanes(vp_changes changes, const vp_map *bus, uint32_t lanes)
{
    uint32_t found = 0;
    for (; lanes; lanes &= lanes - 1) {
        vp_runs runs = vp_measure_runs(changes, bus, __builtin_ctz(lanes));
        if (!runs.are_alike && runs.turns >= VP_FEWEST_CLOCK_EDGES / 2)
            found |= lanes & -lanes;
    }
    return found;
}

/* A fill is as regular as a counter or a blinking LED, but the init before it is not. */
static uint32_t data_lanes(const search_state *state, const vp_map *bus, uint32_t lanes)
{
    vp_changes changes = state->search->changes;
    int clock = bus->lane[VP_ROLE_SCK];
    vp_changes opening = opening_of(changes, clock);
    lanes &= ~(1U << clock) & ~lanes_that_move_with(changes, clock);
    uint32_t with_init = varied_lanes(opening, bus, lanes & ~vp_square_waves(opening, lanes));
    lanes = vp_lanes_like(changes, clock, VP_ROLE_MOSI, lanes & (with_init | ~state->blinking));
    return (lanes & with_init) | varied_lanes(changes, bus, lanes & ~with_init);
}

static void try_each_bit_banged_bus(search_state *state, uint32_t lanes)
{
    uint32_t busy = 0;
    for (; lanes; lanes &= lanes - 1) {
        if (state->edges[__builtin_ctz(lanes)] >= VP_FEWEST_CLOCK_EDGES / 2)
            busy |= lanes & -lanes;
    }
    for (uint32_t clocks = busy; clocks; clocks &= clocks - 1) {
        vp_map bus = state->search->given;
        bus.lane[VP_ROLE_SCK] = __builtin_ctz(clocks);
        for (uint32_t data = data_lanes(state, &bus, busy); data; data &= data - 1) {
            bus.lane[VP_ROLE_MOSI] = __builtin_ctz(data);
            try_bit_banged(state, &bus);
        }
    }
}

static void choose(const search_state *state, vp_display *found)
{
    vp_device *devices = state->devices.items;
    found->bus_lanes = state->clocked;
    if (state->devices.count == 0)
        return;
    for (size_t i = 0; i < state->devices.count; i++)
        found->bus_lanes |= vp_map_lanes(&devices[i].map);
    size_t count = vp_keep_best_devices(devices, state->devices.count);
    found->device = devices[0];
    for (size_t i = 1; i < count && found->rival_count < VP_COUNT(found->rivals); i++)
        found->rivals[found->rival_count++] = devices[i].map;
}

/* The last time that a lane was low before the traffic. */
typedef struct pulse {
    vp_time start_ps, end_ps;
    bool fell; /* else it had been low since it was first driven */
    size_t earlier_edges, later_edges;
} pulse;

static pulse measure_pulse(vp_changes changes, int lane, vp_time traffic_ps)
{
    pulse seen = {0};
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        bool moves = vp_lane_moves(change, lane);
        if (change->time_ps >= traffic_ps) {
            seen.later_edges += moves;
        } else if (vp_lane_rises(change, lane)) {
            seen.end_ps = change->time_ps;
            seen.earlier_edges++;
        } else if (moves || ((change[-1].unknown & ~change->unknown) >> lane & 1)) {
            seen.start_ps = change->time_ps;
            seen.earlier_edges += moves;
            seen.fell = moves;
        }
    }
    return seen;
}

static bool is_like_reset(const pulse *seen, vp_time traffic_ps)
{
    vp_time shortest_ps = seen->fell ? SHORTEST_RESET_PS : SHORTEST_RESET_FROM_POWER_UP_PS;
    return seen->end_ps - seen->start_ps >= shortest_ps &&
           traffic_ps - seen->end_ps >= shortest_ps && seen->earlier_edges <= BITS &&
           seen->later_edges <= MOST_LATER_RESET_EDGES;
}

/* Of several, one that then rests is the likeliest, then one that was pulsed on purpose, and then
 * the last. */
void vp_find_reset(const vp_display_search *search, uint32_t lanes, vp_display *found)
{
    const vp_cs_frames *frames = &found->device.frames;
    int best_rank = -1;
    for (; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        pulse seen = measure_pulse(search->changes, lane, frames->start_ps);
        int rank = !seen.later_edges * 2 + seen.fell;
        if (!is_like_reset(&seen, frames->start_ps))
            continue;
        if (frames->ever_low >> lane & 1) {
            found->doubtful_resets |= seen.later_edges <= 1 ? 1U << lane : 0;
        } else if (rank > best_rank || (rank == best_rank && seen.end_ps > found->reset_end_ps)) {
            best_rank = rank;
            found->device.map.lane[VP_ROLE_RESET] = lane;
            found->reset_end_ps = seen.end_ps;
        }
    }
}

vp_display vp_find_display(const vp_display_search *search)
{
    vp_display found = {.device.map = search->given};
    search_state state = {search, search->lanes & ~vp_map_lanes(&search->given)};
    for (size_t i = 0; i < search->bus_count; i++)
        state.spare &= ~vp_map_lanes(&search->buses[i]);
    uint32_t moving = state.spare & vp_moving_lanes(search->changes);
    for (uint32_t lanes = moving; lanes; lanes &= lanes - 1)
        state.edges[__builtin_ctz(lanes)] = vp_count_edges(search->changes, __builtin_ctz(lanes));
    state.blinking = vp_square_waves(search->changes, moving);

    if (vp_map_has_bus(&search->given)) {
        try_each_cs(&state, &search->given);
    } else {
        for (size_t i = 0; i < search->bus_count; i++) {
            vp_map bus = search->given;
            vp_map_fill_gaps(&bus, &search->buses[i]);
            if (vp_map_has_bus(&bus))
                try_each_cs(&state, &bus);
        }
        try_each_bit_banged_bus(&state, moving);
    }
    choose(&state, &found);
    free(state.devices.items);

    const vp_device *device = &found.device;
    uint32_t outputs = state.spare & search->outputs;
    if (device->evidence == VP_LIKE_NOTHING)
        found.i2c_lanes = vp_find_i2c(search->changes, state.clocked, &found.i2c);
    else if (search->wanted & VP_PIN_RESET)
        vp_find_reset(search, outputs & ~vp_map_lanes(&device->map), &found);
    if (device->evidence == VP_LIKE_AN_INIT) {
        found.still_rs =
            outputs & ~vp_map_lanes(&device->map) &
            ~(device->map.rs_stays_high ? device->frames.ever_low : device->frames.ever_high);
    }
    return found;
}
