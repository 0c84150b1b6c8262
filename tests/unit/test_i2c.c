/* The OLEDs as I2C slaves. */
#include <string.h>

#include "emu/chip/state.h"
#include "tests/unit/rig.h"

#define START " 2us sda=1 2us scl=1 2us sda=0 2us scl=0 "
#define STOP " 1us sda=0 2us scl=1 2us sda=1 2us "
#define INIT " i:3C008D14A1C82000AF i:3C40 "

static void power_on(const char *module)
{
    rig_power_on(module);
    drive("bus.wires=i2c 400kHz");
}

/* One clock of an open-drain master. Returns the level that it reads. */
static bool exchange_bit(bool bit)
{
    bool pulls = vp_panel_pulls_sda(rig.panel);
    drive("1us sda=%d 1us scl=1", bit && !pulls);
    assert_int_equal(vp_panel_pulls_sda(rig.panel), pulls); /* or it would make a START or a STOP */
    drive("2us scl=0");
    return bit && !pulls;
}

/* True if it is acknowledged. */
static bool write_byte(unsigned byte)
{
    for (int bit = 7; bit >= 0; bit--)
        assert_int_equal(exchange_bit(byte >> bit & 1), byte >> bit & 1);
    return !exchange_bit(true);
}

static unsigned read_byte(bool is_last)
{
    unsigned byte = 0;
    for (int bit = 0; bit < 8; bit++)
        byte = byte << 1 | exchange_bit(true);
    assert_int_equal(exchange_bit(is_last), is_last);
    return byte;
}

static void start_reading(void)
{
    drive(START);
    assert_true(write_byte(0x79));
}

TEST(a_frame_takes_nine_clocks_a_byte_and_breaks_no_rule)
{
    power_on("ssd1306");
    drive(INIT);
    vp_time start_ps = rig.now_ps;
    drive("d:FF*1024");
    assert_in_range(rig.now_ps - start_ps, VP_NS(2500) * 9 * 1026, VP_NS(2500) * (9 * 1026 + 3));
    vp_panel_finish(rig.panel);
    assert_true(glass_is_all(WHITE));
    assert_string_equal(rig.findings, "");
    assert_int_equal(status().clock_hz, 400000);
    assert_int_equal(status().frames, 1);
}

TEST(control_bytes_hold_for_one_byte_or_until_stop)
{
    power_on("ssd1306");
    drive(INIT "d:00*1024 i:3C80B1C00180058010400280C0");
    assert_true(glass(0, 8) == WHITE && glass(5, 9) == WHITE && glass(6, 15) == WHITE);
    assert_true(glass(7, 14) == WHITE && glass(7, 15) == WHITE);
    drive("i:3C8081 i:3C80 i:6800AE i:3C0033"); /* the parameter comes three transfers later */
    assert_int_equal(reg("contrast"), 0x33);
    assert_true(status().lit);
    assert_string_equal(rig.findings, "");
}

TEST(only_the_modules_address_is_acknowledged)
{
    for (unsigned own = 0x3C; own <= 0x3D; own++) {
        power_on("ssd1306");
        drive("i2c.address=0x%02X", own);
        for (unsigned address = 0; address < 128; address++) {
            bool acknowledged = false;
            drive(START);
            assert_int_equal(write_byte(address << 1), address == own);
            assert_int_equal(write_byte(0), address == own);
            drive(STOP);
            rig.now_ps = vp_panel_i2c_write(rig.panel, rig.now_ps, 0, (uint8_t)address, NULL, 0,
                                            &acknowledged);
            assert_int_equal(acknowledged, address == own);
        }
        drive("c:8D14AF d:FF");
        vp_panel_finish(rig.panel);
        assert_string_equal(rig.findings, "");
    }
}

TEST(a_module_in_reset_or_on_spi_does_not_answer)
{
    bool acknowledged = true;
    power_on("sh1106");
    drive("reset=0" START);
    assert_false(write_byte(0x78));
    rig_power_on("sh1106");
    assert_int_equal(vp_panel_i2c_write(rig.panel, 0, 0, 0x3C, NULL, 0, &acknowledged), 0);
    assert_false(acknowledged || vp_panel_pulls_sda(rig.panel));
    rig_power_on("st7789");
    assert_int_equal(vp_panel_set(rig.panel, "bus.wires", "i2c"), VP_BAD_VALUE);
}

TEST(a_capture_shows_how_the_module_is_strapped)
{
    power_on("sh1106");
    drive("acks" START "b:011110100 b:000000000 b:101011110" STOP);
    assert_true(status().lit);
    drive(START "b:011110000 b:000000000 b:101011100" STOP); /* a second module */
    assert_true(status().lit);
    assert_string_equal(rig.findings, "");
}

TEST(the_sh1106_gives_its_status_and_after_a_dummy_its_memory)
{
    power_on("sh1106");
    drive("i:3C00");
    start_reading();
    assert_int_equal(read_byte(true), 0x48);
    drive(STOP "c:AFB31007 d:A55AC3 c:1007 i:3C40");
    start_reading();
    read_byte(false);
    assert_int_equal(read_byte(false), 0xA5);
    assert_int_equal(read_byte(true), 0x5A);
    assert_false(vp_panel_pulls_sda(rig.panel));
    drive(STOP);
    assert_int_equal(reg("column"), 9);

    drive("i:3C80E0C0");
    start_reading();
    read_byte(false);
    assert_int_equal(read_byte(true), 0xC3);
    assert_int_equal(reg("column"), 9);
    drive(STOP "i:3CC0FF80EE");
    assert_int_equal(reg("column"), 9);
    assert_string_equal(rig.findings, "");
}

TEST(an_avrs_400_khz_gets_one_note_and_the_sh1106_needs_no_hold)
{
    power_on("sh1106");
    drive("sda=0 1250ns");
    for (int bit = 26; bit >= 0; bit--)
        drive("scl=0 sda=%d 1250ns scl=1 1250ns", (0x78 << 19 | 0xAF << 1) >> bit & 1);
    drive("scl=0" STOP);
    assert_true(status().lit);
    assert_int_equal(rig.finding_count, 1);
    assert_contains(rig.findings, "note i2c.scl-low: SCL was low for 1.25 us");
}

static void scan(unsigned first, unsigned last)
{
    for (unsigned address = first; address <= last; address++)
        drive("i:%02X", address);
}

static void expect_silence(const char *id, const char *why, const char *advice)
{
    vp_panel_finish(rig.panel);
    assert_int_equal(status().errors, 1);
    assert_int_equal(fired(id), 1);
    assert_contains(cause(), why);
    assert_contains(rig.advice, advice);
}

TEST(a_wrong_address_is_named_among_scans_and_other_slaves)
{
    static const char *const slips[][3] = {
        {"3D", "calls 0x3D", "i2c.address=3D"},
        {"78", "shifted left twice", "give it 0x3C, not 0x78"},
        {"1E", "not shifted left", "give it 0x78, not 0x3C"},
    };
    for (size_t i = 0; i < 3 * VP_COUNT(slips); i++) {
        power_on("ssd1306");
        if (i % 3 == 1)
            scan(1, 126);
        if (i % 3)
            drive("i:68 i:68 i:68 i:68");
        drive("i:%s00AE i:%s00AF", slips[i / 3][0], slips[i / 3][0]);
        expect_silence("i2c.address", slips[i / 3][1], slips[i / 3][2]);
    }
    power_on("ssd1306");
    drive("i:2700AF");
    expect_silence("i2c.address", "calls 0x27", "0x78 on the wire");
}

TEST(a_scan_or_a_probe_is_no_wrong_address)
{
    power_on("ssd1306");
    scan(1, 126);
    expect_silence("bus.no-traffic", "no command followed", "control byte 00");
    power_on("ssd1306");
    scan(1, 40);
    expect_silence("bus.no-traffic", "nothing was sent to I2C address 0x3C", "init");
    power_on("ssd1306");
    drive("i:3C i:68 i:68");
    expect_silence("bus.no-traffic", "no command followed", "control byte 00");
}

TEST(a_stuck_or_malformed_bus_is_named)
{
    static const char *const cases[][3] = {
        {"scl=0 1s", "SCL is stuck low", "pull-up"},
        {"sda=0 1s", "SDA is stuck low", "pull-up"},
        {START "b:000000000 b:000000000", "SDA is stuck low", "pull-up"},
        {START "b:0111" STOP, "cuts its bytes short", "swapped"},
        {"scl=0 b:1111111111 2us scl=1", "there is no START", "wiring of SDA"},
        {"1s", "nothing was sent", "wiring of SCL and SDA"},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        power_on("ssd1306");
        drive("%s", cases[i][0]);
        expect_silence("bus.no-traffic", cases[i][1], cases[i][2]);
    }
}

TEST(an_input_that_ends_amid_zeros_is_cut_short_and_not_stuck)
{
    power_on("ssd1306");
    drive(INIT START "b:011110000 b:010000000");
    for (int i = 0; i < 1000; i++)
        drive("b:000000000"); /* 36 ms */
    vp_panel_finish(rig.panel);
    assert_int_equal(fired("i2c.stuck"), 0);
    assert_int_equal(fired("bus.cut-short"), 1);
}

TEST(a_snapshot_holds_a_transfer_and_a_scroll_under_way)
{
    power_on("ssd1306");
    drive(INIT "d:00*1024 d:01 c:260000070000FF2F" START "b:011110000 b:000000000 b:1010");
    vp_panel *snapshot = vp_panel_new(vp_module_find("ssd1306"));
    assert_true(vp_panel_copy(snapshot, rig.panel));
    vp_time then_ps = rig.now_ps;
    drive("b:11100" STOP "c:2E");
    assert_false(status().lit);
    assert_true(vp_panel_copy(rig.panel, snapshot));
    vp_panel_free(snapshot);
    rig.now_ps = then_ps;
    drive("b:01110" STOP "20ms"); /* A7, and one step of two frames */
    assert_true(glass(0, 0) == WHITE && glass(1, 0) == BLACK);
}

/* Random edges, half of the time inside a transfer to the module, in batches and one by one. */
TEST(random_edges_break_nothing_however_they_are_handed_over)
{
    static const char *const modules[] = {"ssd1306", "ssd1309", "sh1106"};
    static const char *const openings[] = {"1us", "1us", START "b:011110000", START "b:011110010"};
    for (uint64_t m = 0, seed = 1; m < VP_COUNT(modules); m++) {
        vp_panel *twin = vp_panel_new(vp_module_find(modules[m]));
        power_on(modules[m]);
        for (int round = 0; round < 200; round++) {
            vp_edge edges[400];
            drive("reset=1 %s", openings[round % 4]);
            uint32_t levels = rig.panel->serial.levels;
            for (size_t i = 0; i < VP_COUNT(edges); i++) {
                bool is_clean = random_below(&seed, round % 4 ? 300 : 3);
                uint32_t data = levels & VP_PIN_SCL ? random_below(&seed, 2) * VP_PIN_SDA : 0;
                levels ^= is_clean ? VP_PIN_SCL | data : random_below(&seed, 256);
                edges[i] = (vp_edge){rig.now_ps += VP_NS(random_below(&seed, 4000)), i, levels};
                levels &= VP_LEVELS_FOUND - 1;
            }
            assert_true(vp_panel_copy(twin, rig.panel));
            vp_panel_edges(rig.panel, edges, VP_COUNT(edges));
            for (size_t i = 0; i < VP_COUNT(edges); i++)
                vp_panel_edges(twin, &edges[i], 1);
            assert_int_equal(vp_panel_pulls_sda(twin), vp_panel_pulls_sda(rig.panel));
            assert_memory_equal(twin->registers, rig.panel->registers, sizeof twin->registers);
            assert_memory_equal(twin->findings.totals, rig.panel->findings.totals,
                                sizeof twin->findings.totals);
        }
        vp_panel_free(twin);
        vp_panel_finish(rig.panel);
        assert_true(status().bytes > 200 && fired("i2c.cut-byte") > 0);
    }
}

RUN_TESTS(T(a_frame_takes_nine_clocks_a_byte_and_breaks_no_rule),
          T(control_bytes_hold_for_one_byte_or_until_stop),
          T(only_the_modules_address_is_acknowledged),
          T(a_module_in_reset_or_on_spi_does_not_answer),
          T(a_capture_shows_how_the_module_is_strapped),
          T(the_sh1106_gives_its_status_and_after_a_dummy_its_memory),
          T(an_avrs_400_khz_gets_one_note_and_the_sh1106_needs_no_hold),
          T(a_wrong_address_is_named_among_scans_and_other_slaves),
          T(a_scan_or_a_probe_is_no_wrong_address), T(a_stuck_or_malformed_bus_is_named),
          T(an_input_that_ends_amid_zeros_is_cut_short_and_not_stuck),
          T(a_snapshot_holds_a_transfer_and_a_scroll_under_way),
          T(random_edges_break_nothing_however_they_are_handed_over))
