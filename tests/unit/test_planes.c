/* The shortcut from samples to bytes, against the same samples, or rows, as edges. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/chip/state.h"
#include "frontend/base/source/feed.h"
#include "frontend/formats/capture/columns.h"
#include "frontend/formats/capture/samples.h"
#include "frontend/host/native.h"
#include "frontend/session/session.h"
#include "tests/unit/rig.h"

enum {
    BYTES = 1500,
    OPENING = 30000, /* samples, after which the wiring is settled as on an idle pipe */
    SCK = 0,
    MOSI = 1,
    CS = 2,
    RS = 3
};

typedef struct wave {
    uint64_t seed;
    VP_ARRAY(uint8_t) samples;
    unsigned unit, lane_step, levels;
    bool as_rows;
    unsigned half, flaw_rarity; /* a half period lasts `half` samples, or one more */
} wave;

typedef struct listener {
    vp_panel *panel;
    bool offers_decoder;
    size_t edges;
    char said[16000];
} listener;

static void hold(wave *bus, unsigned samples)
{
    unsigned sample = 0;
    for (unsigned pin = SCK; pin <= RS; pin++)
        sample |= (bus->levels >> pin & 1) << pin * bus->lane_step;
    while (samples--) {
        for (unsigned i = 0; i < bus->unit; i++)
            VP_PUSH(bus->samples) = (uint8_t)(sample >> 8 * i);
    }
}

static void set(wave *bus, unsigned pin, bool high, unsigned samples)
{
    bus->levels = (bus->levels & ~(1U << pin)) | (unsigned)high << pin;
    hold(bus, samples);
}

/* Flaws start late, so that the opening shows a sound bus. */
static bool has_flaw(wave *bus)
{
    return bus->samples.count > 100000 && random_below(&bus->seed, bus->flaw_rarity) == 0;
}

static unsigned half_period(wave *bus)
{
    if (has_flaw(bus))
        return random_below(&bus->seed, 4) ? random_below(&bus->seed, bus->half + 1) : 300;
    return bus->half + random_below(&bus->seed, 2);
}

static void send_bits(wave *bus, unsigned word, unsigned count)
{
    while (count--) {
        unsigned low = half_period(bus);
        unsigned lag = has_flaw(bus) ? random_below(&bus->seed, low + 1) : 0;
        set(bus, SCK, false, lag);
        set(bus, MOSI, word >> count & 1, low - lag);
        set(bus, SCK, true, half_period(bus));
        if (has_flaw(bus)) {
            unsigned pin = random_below(&bus->seed, RS + 1);
            set(bus, pin, !(bus->levels >> pin & 1), 1);
            set(bus, pin, !(bus->levels >> pin & 1), random_below(&bus->seed, 2));
        }
    }
}

static void send_traffic(wave *bus, const char *wires)
{
    bool is_i2c = !strcmp(wires, "i2c");
    bool has_nine_bits = !strcmp(wires, "3");
    bus->levels = 1U << SCK | 1U << MOSI | 1U << CS;
    for (unsigned sent = 0; sent < BYTES;) {
        hold(bus, 50);
        set(bus, is_i2c ? MOSI : CS, false, 50);
        set(bus, RS, false, 50);
        send_bits(bus, is_i2c ? 0x78 << 10 | 0x40 << 1 : 0x2C, is_i2c ? 18 : 8 + has_nine_bits);
        set(bus, RS, !is_i2c && random_below(&bus->seed, 8), is_i2c ? 0 : 50);
        for (unsigned left = random_below(&bus->seed, 400); left; left--, sent++) {
            unsigned byte = random_below(&bus->seed, 256);
            send_bits(bus, is_i2c ? byte << 1 : 0x100 | byte, 8 + (is_i2c || has_nine_bits));
        }
        send_bits(bus, 0, is_i2c);
        hold(bus, 50);
        set(bus, is_i2c ? MOSI : CS, true, 1);
    }
}

static void on_finding(void *self, const vp_finding *finding)
{
    listener *to = self;
    vp_append(to->said, sizeof to->said, "%s %lld %llu\n", finding->message,
              (long long)finding->time_ps, (unsigned long long)finding->origin);
}

static bool take(void *self, const vp_event *event)
{
    listener *to = self;
    to->edges += event->kind == VP_EVENT_EDGES ? event->count : 0;
    if (event->kind == VP_EVENT_REMARK)
        vp_append(to->said, sizeof to->said, "%s %llu\n", event->text,
                  (unsigned long long)event->origin);
    vp_feed(to->panel, event);
    return true;
}

static const vp_serial *sole_decoder(void *self, const vp_serial *for_now)
{
    (void)for_now;
    listener *to = self;
    return to->offers_decoder ? &to->panel->serial : NULL;
}

static void push_samples(vp_capture *capture, wave *bus, uint64_t hz)
{
    vp_samples samples;
    assert_true(vp_samples_start(&samples, capture, bus->unit, hz));
    size_t opening = (size_t)OPENING * bus->unit;
    vp_samples_add(&samples, bus->samples.items, opening);
    capture->source->on_idle(capture, true);
    for (size_t done = opening, part = 0; done < bus->samples.count; done += part) {
        part = (size_t)vp_min(1 + random_below(&bus->seed, 30000),
                              (int64_t)(bus->samples.count - done));
        vp_samples_add(&samples, bus->samples.items + done, part);
    }
    vp_capture_finish(capture, vp_samples_now(&samples));
}

/* Some rows change nothing. The resolution is left for the capture to estimate, or not. */
static void push_rows(vp_capture *capture, wave *bus, uint64_t hz)
{
    static vp_columns columns;
    const vp_time period_ps = VP_SECONDS(1) / (vp_time)hz;
    uint32_t levels = (uint32_t)vp_little_endian(bus->samples.items, bus->unit);
    uint32_t pushed = levels;
    capture->resolution_ps = hz % 2 ? period_ps : 0;
    assert_true(vp_capture_start(capture));
    vp_capture_push(capture, (vp_change){0, 1, levels});
    columns.count = 0;
    for (size_t i = 1; i < bus->samples.count / bus->unit; i++) {
        uint32_t before = levels;
        levels = (uint32_t)vp_little_endian(bus->samples.items + i * bus->unit, bus->unit);
        if (i == OPENING)
            capture->source->on_idle(capture, true);
        if (levels == before && i % 997)
            continue;
        columns.times_ps[columns.count] = (vp_time)i * period_ps;
        columns.origins[columns.count] = i + 1;
        columns.levels[columns.count++] = levels;
        if (columns.count == VP_COLUMN_ROWS || i % 1499 == 0) {
            vp_columns_push(&columns, pushed, capture);
            pushed = levels;
            columns.count = 0;
        }
    }
    vp_capture_finish(capture, (vp_time)bus->samples.count * period_ps);
}

static void play(listener *to, wave *bus, const char *const *setup, uint64_t hz)
{
    static const char *const names[] = {"SCK", "MOSI", "CS", "RS", "SCL", "SDA"};
    bool is_i2c = !strcmp(setup[1], "i2c");
    to->panel = vp_panel_new(vp_module_find(setup[0]));
    vp_panel_set(to->panel, "bus.wires", setup[1]);
    vp_panel_set(to->panel, "s65.data-setup", "35ns");
    vp_panel_assume_ready(to->panel);
    vp_panel_on_finding(to->panel, on_finding, to);
    vp_session *session = vp_session_open(NULL, &(vp_source_options){&vp_native_host}, NULL);
    session->source.sink = (vp_sink){take, to, sole_decoder};
    vp_capture *capture = vp_capture_new(&session->source);
    for (unsigned pin = SCK; pin <= (is_i2c ? MOSI : RS); pin++)
        vp_channels_add(&capture->channels, "", names[pin + 4 * is_i2c], pin * bus->lane_step);
    (bus->as_rows ? push_rows : push_samples)(capture, bus, hz);
    assert_string_equal(session->error.text, "");
    vp_session_close(session);
}

static void assert_alike(const listener *a, const listener *b)
{
    vp_status status[2];
    memset(status, 0, sizeof status);
    vp_panel_status(a->panel, &status[0]);
    vp_panel_status(b->panel, &status[1]);
    assert_string_equal(a->said, b->said);
    assert_memory_equal(&status[0], &status[1], sizeof status[0]);
    assert_true(a->panel->log.entry.digest == b->panel->log.entry.digest &&
                a->panel->log.entry.pause_ps == b->panel->log.entry.pause_ps &&
                a->panel->log.entry.wait_ps == b->panel->log.entry.wait_ps);
    size_t cells = vp_memory_index(&a->panel->memory, 0, a->panel->memory.rows);
    assert_int_equal(
        memcmp(a->panel->memory.cells, b->panel->memory.cells, cells * sizeof(uint32_t)), 0);
    assert_int_equal(
        memcmp(a->panel->memory.stamps, b->panel->memory.stamps, cells * sizeof(vp_stamp)), 0);
}

TEST(samples_that_go_straight_to_the_decoder_do_what_their_edges_do)
{
    static const char *const setups[][2] = {
        {"ls020", "4"}, {"st7735-red", "4"}, {"st7735-red", "3"}, {"ssd1306-128x64", "i2c"}};
    size_t edges[2 * VP_COUNT(setups)][2] = {0};
    for (uint64_t seed = 0; seed < 96; seed++) {
        const char *const *setup = setups[seed % VP_COUNT(setups)];
        wave bus = {seed, .as_rows = seed / VP_COUNT(setups) % 2};
        bus.unit = 1 + random_below(&bus.seed, 2);
        bus.lane_step = bus.unit == 2 ? 5 : 2;
        bus.half = 4 + random_below(&bus.seed, 3);
        bus.flaw_rarity = 100U << random_below(&bus.seed, 8);
        send_traffic(&bus, setup[1]);
        uint64_t hz =
            (setup[1][0] == 'i' ? 600000U : 20000000U) * bus.half + random_below(&bus.seed, 999);
        static listener plain;
        static listener fast;
        plain = (listener){0};
        fast = (listener){.offers_decoder = true};
        play(&plain, &bus, setup, hz);
        play(&fast, &bus, setup, hz);
        assert_alike(&plain, &fast);
        edges[seed % VP_COUNT(edges)][0] += plain.edges;
        edges[seed % VP_COUNT(edges)][1] += fast.edges;
        vp_panel_free(plain.panel);
        vp_panel_free(fast.panel);
        free(bus.samples.items);
    }
    for (size_t i = 0; i < VP_COUNT(edges); i++)
        assert_true(edges[i][1] < edges[i][0] / 10 * 9); /* so the shortcut was taken */
}

RUN_TESTS(T(samples_that_go_straight_to_the_decoder_do_what_their_edges_do))
