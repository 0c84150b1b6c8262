#include "tests/unit/rig.h"

static void ready_and_clear(void)
{
    rig_ready("sed1565");
    for (int page = 7; page >= 0; page--)
        drive("c:B%d1000 d:00*132", page);
    drive("c:1000");
}

TEST(column_0_is_at_the_upper_right_with_bit_0_on_top)
{
    ready_and_clear();
    drive("d:01 c:B21105 d:80");
    assert_int_equal(glass(127, 0), BLACK);
    assert_int_equal(glass(127, 1), WHITE);
    assert_int_equal(glass(127 - 0x15, 23), BLACK);
    assert_int_equal(status().pointer.x, 127 - 0x16);
    assert_int_equal(status().pointer.y, 16);
}

TEST(the_column_stops_at_83_and_keeps_its_page)
{
    ready_and_clear();
    drive("c:A11802 d:FF0102");
    assert_int_equal(glass(126, 7), BLACK);
    assert_int_equal(glass(127, 0), WHITE);
    assert_int_equal(glass(127, 1), BLACK);
    assert_int_equal(reg("column"), 0x83);
    assert_int_equal(reg("page"), 0);
    assert_string_equal(rig.findings, "");
}

TEST(the_icon_page_is_there_but_not_shown_and_beyond_it_is_nothing)
{
    ready_and_clear();
    drive("c:B8 d:FF");
    assert_true(glass_is_all(WHITE));
    assert_string_equal(rig.findings, "");
    drive("c:B9 d:FF c:B01804 d:FF");
    assert_int_equal(fired("memory.outside"), 2);
}

TEST(start_line_and_reversed_commons)
{
    ready_and_clear();
    drive("d:04 c:45");
    assert_int_equal(glass(127, 61), BLACK); /* (2 - 5) mod 64 */
    drive("c:C8");
    assert_int_equal(glass(127, 2), BLACK);
}

TEST(all_points_on_overrides_inversion)
{
    ready_and_clear();
    drive("d:01 c:A7");
    assert_int_equal(glass(127, 0), WHITE);
    assert_int_equal(glass(0, 0), BLACK);
    drive("c:A5");
    assert_true(glass_is_all(BLACK));
    assert_contains(cause(), "0xA5");
}

TEST(power_save_keeps_the_memory_writable_and_ends_cleanly)
{
    ready_and_clear();
    drive("c:AEA5 d:01");
    assert_string_equal(status().state, "asleep");
    assert_true(glass_is_all(WHITE));
    assert_contains(cause(), "power save");
    drive("c:AD03");
    assert_string_equal(status().state, "standby");
    drive("c:ACA4");
    assert_contains(cause(), "0xAE");
    drive(SED1565_INIT);
    assert_int_equal(glass(127, 0), BLACK);
    assert_string_equal(rig.findings, "");
}

TEST(read_modify_write_returns_to_its_column)
{
    ready_and_clear();
    drive("c:05E0 d:0000 c:EE d:01 c:EE");
    assert_int_equal(glass(122, 0), BLACK);
    assert_int_equal(reg("column"), 6);
}

TEST(e2_resets_less_than_the_pin)
{
    static const struct {
        const char *name;
        uint32_t set, after_reset;
        bool by_e2;
    } registers[] = {
        {"start-line", 9, 0, true}, {"column", 0x12, 0, true},      {"page", 3, 0, true},
        {"commons", 1, 0, true},    {"ratio", 7, 0, true},          {"contrast", 0x3F, 0x20, true},
        {"indicator", 1, 0, true},  {"indicator-mode", 2, 0, true}, {"modify", 1, 0, true},
        {"display", 1, 0, false},   {"inverted", 1, 0, false},      {"adc", 1, 0, false},
        {"power", 7, 0, false},     {"bias", 1, 0, false},          {"all-points", 1, 0, false},
    };
    for (size_t i = 0; i < VP_COUNT(registers); i++) {
        rig_power_on("sed1565");
        drive("c:491102B3CF2781FFAD02E0AFA7A12FA3A5E3");
        assert_int_equal(reg(registers[i].name), registers[i].set);
        drive("c:E2");
        assert_int_equal(reg(registers[i].name),
                         registers[i].by_e2 ? registers[i].after_reset : registers[i].set);
        drive("reset=0 1ms reset=1");
        assert_int_equal(reg(registers[i].name), registers[i].after_reset);
    }
}

TEST(light_needs_2f_unless_the_bias_is_external)
{
    rig_power_on("sed1565");
    drive("c:2EAF");
    assert_contains(cause(), "0x2F");
    assert_false(status().lit);
    assert_int_equal(vp_panel_set(rig.panel, "sed1565.bias", "External"), VP_OK);
    assert_true(status().lit);
    assert_near(status().contrast, 1);
}

TEST(contrast_follows_the_drive_voltage)
{
    ready_and_clear();
    assert_near(status().contrast, 1);
    drive("c:208100");
    assert_near(status().contrast, 3.0 * (1 - 63.0 / 162) * 2.1 / 8.75);
    assert_contains(cause(), "3.85 V probably leaves the picture too pale");
    drive("c:27813F");
    assert_contains(cause(), "13.65 V probably leaves the picture too dark");
}

TEST(it_works_with_cs_tied_low_and_counts_a_frame)
{
    rig_power_on("sed1565");
    drive("s:E2242F8124AF");
    for (int page = 0; page < 8; page++)
        drive("rs=0 s:B%d1000 rs=1 s:FF*132", page);
    vp_panel_finish(rig.panel);
    assert_true(glass_is_all(BLACK));
    assert_int_equal(status().frames, 1);
    assert_string_equal(rig.findings, "");
    assert_contains(rig.commands, "24|ratio|resistor ratio 5.0\n2F|power|booster on, regulator on, "
                                  "follower on\n81 24|contrast|36 of 63\n");
}

TEST(the_booster_ratio_takes_its_parameter)
{
    ready_and_clear();
    drive("c:F8AE");
    assert_true(status().lit);
    assert_contains(rig.findings, "note sed1565.unknown");
}

RUN_TESTS(T(column_0_is_at_the_upper_right_with_bit_0_on_top),
          T(the_column_stops_at_83_and_keeps_its_page),
          T(the_icon_page_is_there_but_not_shown_and_beyond_it_is_nothing),
          T(start_line_and_reversed_commons), T(all_points_on_overrides_inversion),
          T(power_save_keeps_the_memory_writable_and_ends_cleanly),
          T(read_modify_write_returns_to_its_column), T(e2_resets_less_than_the_pin),
          T(light_needs_2f_unless_the_bias_is_external), T(contrast_follows_the_drive_voltage),
          T(it_works_with_cs_tied_low_and_counts_a_frame), T(the_booster_ratio_takes_its_parameter))
