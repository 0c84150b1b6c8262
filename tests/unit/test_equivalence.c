/* Seeded random traffic, sent four ways, must leave four panels alike. One way is pin by pin, which
 * takes none of the shortcuts, with the edges' times worked out here. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/chip/state.h"
#include "tests/unit/rig.h"

typedef enum way {
    BY_PINS,
    BY_EDGES,
    BY_BYTES,
    BY_RUNS,
    WAY_COUNT
} way;

enum {
    LONGEST_RUN = 700,
    STEPS = 150,
    SEEDS = 40,
    TFT_SEEDS = 6, /* their memories are large */
    MONO_SEEDS = 3 /* they share the SED1565's core */
};

typedef enum sender {
    BACK_TO_BACK,
    WITH_PAUSES, /* between bytes, as an AVR's SPI has them */
    BIT_BANGED
} sender;

typedef struct player {
    way way;
    vp_panel *panel;
    vp_time now_ps;
    uint32_t levels;
    uint64_t seed;
    uint64_t story;  /* a hash of all findings and commands */
    uint64_t pauses; /* a hash of those within commands */
    uint64_t findings;
    bool has_three_wires, lacks_cs;
    uint32_t fastest_hz;
    sender sender;
} player;

static void mix(uint64_t *hash, uint64_t value)
{
    *hash = (*hash ^ value) * UINT64_C(0x9E3779B97F4A7C15) + 1;
}

static void mix_text(uint64_t *hash, const char *text)
{
    for (; *text; text++)
        mix(hash, (uint8_t)*text);
}

static void on_finding(void *self, const vp_finding *finding)
{
    player *one = self;
    one->findings++;
    mix_text(&one->story, finding->message);
    mix(&one->story, (uint64_t)finding->time_ps + finding->origin + (uint64_t)finding->since_ps);
}

static void on_command(void *self, const vp_command *command)
{
    player *one = self;
    one->panel->findings.are_consequences = false; /* or random commands silence the rest */
    mix(&one->pauses, (uint64_t)command->pause_ps);
    mix_text(&one->story, command->meaning);
    mix(&one->story, command->digest + command->origin + command->byte_count);
    mix(&one->story, (uint64_t)(command->start_ps + 3 * command->end_ps + 5 * command->wait_ps));
}

static void set_pin(player *one, unsigned pin, bool high)
{
    one->levels = (high ? one->levels | pin : one->levels & ~pin) |
                  (pin == VP_PIN_BACKLIGHT ? VP_BACKLIGHT_DRIVEN : 0U);
    if (one->way == BY_PINS)
        vp_stream_close(&one->panel->stream);
    vp_panel_pin(one->panel, one->now_ps, pin, high);
}

static void clock_by_hand(player *one, uint32_t hz, const uint8_t *bytes, size_t count,
                          vp_origin origin)
{
    static vp_edge edges[16 * LONGEST_RUN + 1];
    vp_time start_ps = one->now_ps;
    bool idles_high = one->levels & VP_PIN_SCK;
    size_t halves = 16 * count;
    for (size_t half = 0; half <= halves; half++) {
        size_t bit = (half < halves ? half : half - 1) / 2;
        bool sck = half < halves ? half % 2 : idles_high;
        bool mosi = bytes[bit / 8] >> (7 - bit % 8) & 1;
        one->now_ps = start_ps + (vp_time)half * (VP_SECONDS(1) / 2) / hz;
        if (one->way == BY_PINS) {
            set_pin(one, VP_PIN_MOSI, mosi);
            set_pin(one, VP_PIN_SCK, sck);
        }
        one->levels = (one->levels & ~3U) | (mosi ? VP_PIN_MOSI : 0U) | (sck ? VP_PIN_SCK : 0U);
        edges[half] = (vp_edge){one->now_ps, origin, one->levels};
    }
    if (one->way == BY_EDGES)
        vp_panel_edges(one->panel, edges, halves + 1);
}

static void clock_with_pauses(player *one, uint32_t hz, const uint8_t *bytes, size_t count,
                              vp_origin origin)
{
    for (size_t i = 0; i < count; i++) {
        unsigned choice = random_below(&one->seed, 300);
        one->now_ps += 1 + (choice % 2 ? VP_NS(choice) : choice % 3);
        if (choice == 0)
            assert_int_not_equal(
                vp_panel_set(one->panel, "s65.clock-low", i % 2 ? "15ns.." : "45ns.."),
                VP_BAD_VALUE);
        else if (choice == 1)
            set_pin(one, VP_PIN_BACKLIGHT, i % 2);
        else if (choice == 2)
            hz -= hz / 8;
        if (one->way == BY_PINS || one->way == BY_EDGES)
            clock_by_hand(one, hz, bytes + i, 1, origin);
        else
            one->now_ps = vp_panel_byte(one->panel, one->now_ps, hz, bytes[i]);
    }
}

/* One pin moves at a time, now and then too soon. The edges go out in batches that end with a rise
 * of the clock, but need not end with a byte. */
static void bit_bang(player *one, uint32_t hz, const uint8_t *bytes, size_t count, vp_origin origin)
{
    vp_edge edges[4 * 8];
    size_t queued = 0;
    bool idles_high = one->levels & VP_PIN_SCK;
    size_t offset = random_below(&one->seed, 2) ? 1 : random_below(&one->seed, 8);
    for (size_t bit = 0; bit < 8 * count; bit++) {
        unsigned choice = random_below(&one->seed, 600);
        unsigned first = choice % 2 ? VP_PIN_MOSI : VP_PIN_SCK;
        const unsigned pins[] = {first, first ^ VP_PIN_MOSI ^ VP_PIN_SCK, VP_PIN_SCK};
        for (unsigned i = 0; i < VP_COUNT(pins); i++) {
            bool high = pins[i] == VP_PIN_SCK ? i == 2 : bytes[bit / 8] >> (7 - bit % 8) & 1;
            if (high == !!(one->levels & pins[i]))
                continue;
            one->now_ps += choice / 2 == i ? VP_NS(bit % 20) : VP_SECONDS(1) / 2 / hz;
            edges[queued++] = (vp_edge){one->now_ps, origin, one->levels ^ pins[i]};
            if (one->way == BY_PINS)
                set_pin(one, pins[i], high);
            one->levels = edges[queued - 1].levels;
        }
        if ((bit + offset) % 8 == 0 || bit + 1 == 8 * count) {
            vp_panel_edges(one->panel, edges, one->way == BY_PINS ? 0 : queued);
            queued = 0;
        }
    }
    one->now_ps += VP_NS(50);
    set_pin(one, VP_PIN_SCK, idles_high);
}

static void clock_out(player *one, uint32_t hz, const uint8_t *bytes, size_t count,
                      vp_origin origin)
{
    one->now_ps++; /* so that no fraction of a picosecond is carried over from the run before */
    if (one->sender != BACK_TO_BACK) {
        (one->sender == BIT_BANGED ? bit_bang : clock_with_pauses)(one, hz, bytes, count, origin);
        set_pin(one, VP_PIN_MOSI, bytes[count - 1] & 1);
        return;
    }
    if (one->way == BY_RUNS)
        one->now_ps = vp_panel_bytes(one->panel, one->now_ps, hz, bytes, count);
    for (size_t i = 0; i < count && one->way == BY_BYTES; i++)
        one->now_ps = vp_panel_byte(one->panel, one->now_ps, hz, bytes[i]);
    if (one->way == BY_PINS || one->way == BY_EDGES)
        clock_by_hand(one, hz, bytes, count, origin);
    set_pin(one, VP_PIN_MOSI, bytes[count - 1] & 1);
}

/* Mostly commands that move the window about, so that pixels land in many ways. */
static size_t make_command(const char *module, uint64_t *seed, uint8_t *bytes)
{
    static const char *const words[][2] = {
        {"ls020", "EF90 EF80 EF90 05.. 01.. 08.. 09.. 0A.. 0B.. 06.. 07.. 18.. 12.. 15.. E80C E800 "
                  "FDFD 4306 11.. ...."},
        {"lph88", "0005 0016 0017 0021 0022 0022 0022 0022 0022 0022 0001 0020 00.."},
        {"l2f50", "5C00 5C00 5C00 5C00 1500 7500 BC00 AB00 ..00"},
        {"sed1565", "B0.. B310 1000 A1.. ...."},
        {"pcd8544", "2080 2241 21.. 200C ...."},
        {"any other", "B0.. B310 1000 A1.. 20.. 21.. 22.. 2600 2900 2F2F 2E2E ...."},
    };
    size_t row = 0;
    while (row + 1 < VP_COUNT(words) && strcmp(words[row][0], module) != 0)
        row++;
    const char *word =
        words[row][1] + 5 * (size_t)random_below(seed, (uint32_t)strlen(words[row][1]) / 5 + 1);
    for (size_t i = 0; i < 2; i++)
        bytes[i] = (uint8_t)(word[2 * i] == '.' ? (int)random_below(seed, 190)
                                                : vp_hex_byte(word + 2 * i));
    return 2;
}

static void send_transfer(player *one, const char *module, vp_origin origin)
{
    static const uint32_t rates[] = {4000000, 13000000, 13000000, 4999999,
                                     333333,  24000000, 47000000};
    static uint8_t bytes[LONGEST_RUN];
    uint64_t *seed = &one->seed;
    bool is_command = random_below(seed, 2);
    bool is_lph88 = !strcmp(module, "lph88");
    size_t count = is_lph88;
    bytes[0] = is_command ? 0x74 : 0x76;
    if (is_command)
        count += make_command(module, seed, bytes + count);
    for (size_t left =
             is_command
                 ? 0
                 : 2 + 2 * random_below(seed, random_below(seed, 2) ? 4 : LONGEST_RUN / 2 - 2);
         left; left--)
        bytes[count++] = (uint8_t)random_below(seed, 256);
    count -= random_below(seed, 30) == 0;

    set_pin(one, VP_PIN_RS, is_command == !strcmp(module, "ls020"));
    set_pin(one, VP_PIN_CS, false);
    one->now_ps += VP_NS(random_below(seed, 120));
    clock_out(one, rates[random_below(seed, VP_COUNT(rates))], bytes, count, origin);
    one->now_ps += VP_NS(random_below(seed, 120));
    set_pin(one, VP_PIN_CS, random_below(seed, 8) != 0);
}

/* In hex, where a dot is any digit. Windows are small, so that they wrap, and some miss an edge. */
static size_t make_tft_command(uint64_t *seed, uint8_t *bytes)
{
    static const char *const commands[] = {
        "2C",         "2C",         "2C",
        "2C",         "2C",         "2C",
        "3C",         "3C",         "2A000.00..",
        "2B000.00..", "2A00..01..", "2B001.002.",
        "36..",       "36..",       "3A55",
        "3A55",       "3A66",       "3A53",
        "3A0.",       "3700..",     "33001000..0010",
        "F6..0000",   "B000..",     "B1......",
        "C6..",       "04",         "2E",
        "1.",         "2.",         "....",
    };
    const char *hex = commands[random_below(seed, VP_COUNT(commands))];
    size_t count = strlen(hex) / 2;
    for (size_t i = 0; i < count; i++) {
        char digits[3] = {hex[2 * i], hex[2 * i + 1]};
        for (char *dot = NULL; (dot = strchr(digits, '.'));)
            *dot = "0123456789ABCDEF"[random_below(seed, 16)];
        bytes[i] = (uint8_t)vp_hex_byte(digits);
    }
    return count;
}

static void send_tft_bytes(player *one, bool is_data, const uint8_t *bytes, size_t count,
                           vp_origin origin)
{
    uint32_t hz = one->fastest_hz / (1 + random_below(&one->seed, 3));
    one->now_ps += VP_NS(random_below(&one->seed, 120));
    if (!one->has_three_wires) {
        set_pin(one, VP_PIN_RS, is_data);
        clock_out(one, hz, bytes, count, origin);
    }
    for (size_t i = 0; i < count && one->has_three_wires; i++) {
        bool idles_high = one->levels & VP_PIN_SCK;
        set_pin(one, VP_PIN_SCK, false);
        set_pin(one, VP_PIN_MOSI, is_data);
        one->now_ps += VP_NS(50);
        set_pin(one, VP_PIN_SCK, true);
        one->now_ps += VP_NS(50);
        set_pin(one, VP_PIN_SCK, idles_high);
        clock_out(one, hz, bytes + i, 1, origin);
    }
}

static void send_tft_transfer(player *one, vp_origin origin)
{
    static uint8_t bytes[LONGEST_RUN];
    uint64_t *seed = &one->seed;
    size_t count = make_tft_command(seed, bytes);
    bool takes_more = bytes[0] == 0x2C || bytes[0] == 0x3C || bytes[0] == 0x2E || bytes[0] == 0x04;
    for (size_t left = takes_more ? random_below(seed, LONGEST_RUN) : 0; left; left--)
        bytes[count++] = (uint8_t)random_below(seed, 256);

    set_pin(one, VP_PIN_CS, false);
    send_tft_bytes(one, false, bytes, 1, origin);
    for (size_t sent = 1, part = 0; sent < count; sent += part) { /* so also inside a pixel */
        part = 1 + random_below(seed, (uint32_t)(count - sent));
        send_tft_bytes(one, true, bytes + sent, part, origin);
    }
    one->now_ps += VP_NS(random_below(seed, 120));
    set_pin(one, VP_PIN_CS, !one->lacks_cs && random_below(seed, 8) != 0);
}

/* Pulses lie on both sides of the 5 us that count. Half are followed by a rise of the clock. */
static void disturb_tft(player *one)
{
    set_pin(one, VP_PIN_RESET, false);
    set_pin(one, VP_PIN_SCK, false);
    one->now_ps += VP_NS(random_below(&one->seed, 8000));
    set_pin(one, VP_PIN_RESET, true);
    set_pin(one, VP_PIN_SCK, random_below(&one->seed, 2));
    one->now_ps += VP_US(20);
}

static void wire_tft(player *one)
{
    static const uint32_t rates[] = {6000000, 9999999, 31000000, 90000000};
    one->has_three_wires = one->seed % 3 == 1;
    one->lacks_cs = one->seed % 6 >= 4;
    one->fastest_hz = rates[one->seed / 3 % VP_COUNT(rates)];
    assert_int_equal(vp_panel_set(one->panel, "bus.wires", one->has_three_wires ? "3" : "4"),
                     VP_OK);
}

static void play(player *one, const char *module)
{
    static const unsigned pins[] = {VP_PIN_SCK, VP_PIN_SCK,       VP_PIN_MOSI,
                                    VP_PIN_CS,  VP_PIN_BACKLIGHT, VP_PIN_BACKLIGHT};
    vp_panel_on_finding(one->panel, on_finding, one);
    vp_panel_on_command(one->panel, on_command, one);
    vp_panel_set(one->panel, "glass.scan", one->seed % 2 ? "on" : "off");
    bool is_tft = tft_glass_of(module);
    if (is_tft)
        wire_tft(one);
    vp_panel_assume_ready(one->panel);
    for (vp_origin step = 1; step <= STEPS; step++) {
        vp_panel_set_origin(one->panel, step);
        one->now_ps += VP_NS(random_below(&one->seed, random_below(&one->seed, 4) ? 200 : 900000));
        unsigned choice = random_below(&one->seed, 400);
        if (is_tft && choice >= 390)
            disturb_tft(one);
        else if (is_tft && (choice >= 20 || one->lacks_cs))
            send_tft_transfer(one, step);
        else if (choice < 40)
            set_pin(one, pins[choice % VP_COUNT(pins)], random_below(&one->seed, 2));
        else if (choice == 40 || !(one->levels & VP_PIN_RESET))
            set_pin(one, VP_PIN_RESET, random_below(&one->seed, 2));
        else
            send_transfer(one, module, step);
    }
    vp_panel_finish(one->panel);
}

static void expect_alike(const player *plain, const player *other)
{
    static uint32_t pictures[2][MAX_PIXELS];
    const vp_module_info *info = vp_module_describe(vp_panel_module(plain->panel));
    const vp_memory *a = &plain->panel->memory;
    const vp_memory *b = &other->panel->memory;
    size_t cells = vp_memory_index(a, 0, a->rows);
    assert_int_equal(other->now_ps, plain->now_ps);
    assert_int_equal(other->story, plain->story);
    vp_panel_picture(plain->panel, VP_VIEW_SCANNED, pictures[0]);
    vp_panel_picture(other->panel, VP_VIEW_SCANNED, pictures[1]);
    assert_false(
        memcmp(pictures[0], pictures[1], sizeof(uint32_t) * (size_t)(info->width * info->height)));
    assert_false(memcmp(a->cells, b->cells, cells * sizeof *a->cells));
    assert_false(memcmp(a->stamps, b->stamps, cells * sizeof *a->stamps));
    assert_false(memcmp(&plain->panel->frames, &other->panel->frames, sizeof(vp_frames)));
    assert_int_equal(other->panel->cs_frames, plain->panel->cs_frames);
    for (size_t rs = 0; rs < 2; rs++)
        assert_int_equal(other->panel->bytes_by_rs[rs], plain->panel->bytes_by_rs[rs]);
    if (other->way != BY_RUNS) { /* a run is measured by its first byte */
        assert_int_equal(other->panel->rate.bytes, plain->panel->rate.bytes);
        assert_int_equal(other->pauses, plain->pauses);
    }
    const vp_rule *rule = NULL;
    for (size_t i = 0; (rule = vp_module_rule(plain->panel->module, i)); i++)
        assert_int_equal(vp_panel_count(other->panel, rule->id),
                         vp_panel_count(plain->panel, rule->id));
}

TEST(edges_bytes_and_runs_give_the_same_memory_and_findings)
{
    const vp_module *module = NULL;
    for (size_t m = 0; (module = usual_module_at(m)); m++) {
        uint64_t pixels = 0;
        uint64_t findings = 0;
        bool is_tft = tft_glass_of(module->info.name);
        vp_panel *fresh = vp_panel_new(module); /* copying it is faster than making another */
        vp_panel *panels[WAY_COUNT];
        for (way each = BY_PINS; each < WAY_COUNT; each++)
            panels[each] = vp_panel_new(module);
        uint64_t seeds = is_tft ? TFT_SEEDS : mono_glass_of(module->info.name) ? MONO_SEEDS : SEEDS;
        uint64_t first = seeds == SEEDS ? 0 : m * seeds;
        for (uint64_t seed = 0; seed < seeds; seed++) {
            player players[WAY_COUNT];
            for (way each = BY_PINS; each < WAY_COUNT; each++) {
                assert_true(vp_panel_copy(panels[each], fresh));
                players[each] =
                    (player){each, panels[each], .levels = VP_PIN_RESET, .seed = first + seed};
                play(&players[each], vp_module_describe(module)->name);
                if (each != BY_PINS)
                    expect_alike(&players[BY_PINS], &players[each]);
            }
            vp_status plain;
            vp_panel_status(players[BY_PINS].panel, &plain);
            pixels += plain.pixels;
            findings += players[BY_PINS].findings;
        }
        for (way each = BY_PINS; each < WAY_COUNT; each++)
            vp_panel_free(panels[each]);
        vp_panel_free(fresh);
        /* Or the traffic would prove little. */
        assert_true(pixels > 10000 && findings > (seeds == MONO_SEEDS ? 10 : 100));
    }
}

TEST(lone_bytes_and_bit_banged_bytes_give_the_same_as_pins)
{
    static const char *const modules[] = {"ls020", "lph88", "st7735-green"};
    uint64_t pixels = 0;
    for (uint64_t seed = 0; seed < 48; seed++) {
        const char *module = modules[seed / 16];
        player players[2];
        for (size_t i = 0; i < VP_COUNT(players); i++) {
            players[i] = (player){i ? BY_BYTES : BY_PINS, vp_panel_new(vp_module_find(module)),
                                  .levels = VP_PIN_RESET, .seed = seed,
                                  .sender = seed / 8 % 2 ? WITH_PAUSES : BIT_BANGED};
            play(&players[i], module);
        }
        expect_alike(&players[0], &players[1]);
        pixels += players[0].panel->frames.pixels;
        vp_panel_free(players[0].panel);
        vp_panel_free(players[1].panel);
    }
    assert_true(pixels > 100000);
}

TEST(pure_noise_on_the_wire_breaks_nothing)
{
    static const vp_time odd_times[] = {INT64_MIN, -1, 0, VP_TIME_MAX - 1, INT64_MAX};
    static const uint32_t odd_rates[] = {0, 1, UINT32_MAX};
    const vp_module *module = NULL;
    for (uint64_t seed = 0; (module = vp_module_at(seed / 10)); seed++) {
        bool is_mono = mono_glass_of(module->info.name);
        if ((tft_glass_of(module->info.name) || is_mono) && seed % 10)
            continue; /* the glasses of a chip add up */
        if (is_mono && !module->any_glass)
            continue;
        uint64_t noise = seed;
        uint8_t bytes[40];
        rig_ready(vp_module_describe(module)->name);
        vp_panel_set(rig.panel, "glass.scan", "on");
        for (int step = 0; step < 3000; step++) {
            for (size_t i = 0; i < sizeof bytes; i++)
                bytes[i] = (uint8_t)random_below(&noise, 256);
            bool is_odd = step > 2900;
            vp_time time_ps = is_odd ? odd_times[random_below(&noise, VP_COUNT(odd_times))] : 0;
            uint32_t hz = is_odd ? odd_rates[random_below(&noise, VP_COUNT(odd_rates))] : 0;
            vp_panel_transfer(rig.panel, time_ps, hz, bytes[0] & 1, bytes + 2, bytes[1] % 38);
            vp_edge edge = {time_ps, 0,
                            random_below(&noise, UINT32_MAX) | (bytes[2] ? VP_PIN_RESET : 0U)};
            vp_panel_edges(rig.panel, &edge, 1);
            if (step % 300 == 0)
                cause();
        }
        vp_panel_finish(rig.panel);
        assert_in_range(status().now_ps, 0, VP_TIME_MAX);
        assert_true(status().bytes > 10000);
    }
}

RUN_TESTS(T(edges_bytes_and_runs_give_the_same_memory_and_findings),
          T(lone_bytes_and_bit_banged_bytes_give_the_same_as_pins),
          T(pure_noise_on_the_wire_breaks_nothing))
