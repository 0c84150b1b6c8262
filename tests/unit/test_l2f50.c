#include "tests/unit/rig.h"

TEST(columns_start_at_108_and_pixels_wrap_until_the_next_command)
{
    rig_ready("l2f50");
    drive("c:1500 d:0A000100 d:0B000100 c:7500 d:0500 d:0600 c:5C00 d:FFFF07E0 d:001F0000 d:F800");
    assert_int_equal(glass(2, 5), RED);
    assert_int_equal(glass(3, 5), GREEN);
    assert_int_equal(glass(2, 6), BLUE);
    drive("c:5C00 d:0000 c:A600 d:FFFF");
    assert_int_equal(glass(2, 5), BLACK);
    assert_int_equal(glass(3, 5), GREEN);
    assert_contains(rig.findings, "data after DISNOR is ignored");
}

TEST(a_column_below_the_offset_is_outside)
{
    rig_ready("l2f50");
    drive("c:1500 d:0700010008000100 c:5C00 d:F80007E0");
    assert_contains(rig.findings, "column -1, row 0");
    assert_int_equal(glass(0, 0), GREEN);
}

TEST(the_whole_datctl_table)
{
    for (unsigned value = 0; value < 256; value++) {
        bool writes = (value & 0x54) == 0 && (value & 0x20) && (value & 0x02);
        bool is_undocumented = writes && !(value & 0x08);
        rig_ready("l2f50");
        drive("c:BC00 d:%02X00 c:5C00 d:F800*3", value);
        assert_int_equal(fired("l2f50.datctl"), !writes);
        assert_int_equal(fired("l2f50.unknown"), is_undocumented);
        assert_int_equal(status().pixels, writes ? 3 : 0);
        assert_int_equal((value & 1 ? glass(131, 175) : glass(0, 0)) == RED, writes);
    }
    assert_contains(cause(), "DATCTL 0xFF");
}

TEST(inversion_and_partial_display)
{
    rig_ready("l2f50");
    drive("c:5C00 d:F800*23232 c:A700");
    assert_true(glass_is_all(0x00FFFF));
    drive("c:A600 c:A800 d:0A001400");
    assert_int_equal(glass(0, 9), WHITE);
    assert_int_equal(glass(0, 10), RED);
    assert_int_equal(glass(0, 20), RED);
    assert_int_equal(glass(0, 21), WHITE);
    drive("c:A900");
    assert_true(glass_is_all(RED));
}

TEST(the_four_scroll_modes)
{
    static const int areas[][2] = {{20, 99}, {0, 99}, {20, 175}, {0, 175}};
    for (int mode = 0; mode < 4; mode++) {
        int top = areas[mode][0];
        int bottom = areas[mode][1];
        rig_ready("l2f50");
        drive("c:AA00 d:1400630063000%d00 c:AB00 d:1E00", mode);
        for (int y = 0, next = 30; y < 176; y++) {
            vp_pixel pixel;
            vp_panel_pixel(rig.panel, 0, y, &pixel);
            bool scrolls = y >= top && y <= bottom;
            assert_int_equal(pixel.row, scrolls ? next : y);
            if (scrolls)
                next = next == bottom ? top : next + 1;
        }
    }
}

TEST(each_power_down_is_clean_and_a_new_init_relights)
{
    static const char *const cases[][2] = {
        {"AE00", "DISOFF"}, {"8E00", "DISOFF"}, {"9500", "SLPIN"}};
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        rig_ready("l2f50");
        drive("c:5C00 d:F800*23232 c:%s", cases[i][0]);
        assert_true(glass_is_all(WHITE));
        assert_contains(cause(), cases[i][1]);
        drive(L2F50_INIT);
        assert_true(glass_is_all(RED));
        assert_string_equal(rig.findings, "");
    }
}

TEST(long_parameter_lists_are_taken_whole_and_remembered)
{
    rig_ready("l2f50");
    drive("c:CB00 d:1100*126 c:CC00 d:2200*15 c:CD00 d:0300 c:D000 d:0400");
    assert_string_equal(rig.findings, "");
    assert_int_equal(reg("gsset"), 3);
    assert_int_equal(reg("ossel"), 4);
    uint32_t before = reg("gcp64");
    drive("c:CB00 d:1100*125 d:1200");
    assert_int_not_equal(reg("gcp64"), before);
    assert_contains(rig.commands, "2200 2200 ...|GCP16|");
}

TEST(a_command_cut_short_is_ignored_and_so_are_an_unknown_ones_parameters)
{
    rig_ready("l2f50");
    vp_panel_set_severity(rig.panel, "glass.nothing-drawn", VP_OFF);
    drive("c:7500 d:0500 c:3300 d:0100 c:7500");
    vp_panel_finish(rig.panel);
    assert_int_equal(reg("pages"), 0xAF00);
    assert_string_equal(
        rig.findings, "warning l2f50.parameters: SD_PSET got 1 of its 2 parameters and is ignored\n"
                      "note l2f50.unknown: command 0x33 is not documented\n");
    assert_contains(rig.commands, "7500|unfinished|");
}

TEST(turned_columns_can_be_set_to_fill_upwards)
{
    for (int up = 0; up <= 1; up++) {
        rig_ready("l2f50");
        vp_panel_set(rig.panel, "l2f50.turned-fill", up ? "up" : "down");
        drive("c:BC00 d:2B00 c:1500 d:0800010009000100 c:5C00 d:F800001F");
        assert_int_equal(glass(0, 175), up ? RED : BLUE);
        assert_int_equal(glass(1, 175), up ? BLUE : RED);
        assert_string_equal(rig.findings, "");
    }
}

RUN_TESTS(T(columns_start_at_108_and_pixels_wrap_until_the_next_command),
          T(a_column_below_the_offset_is_outside), T(the_whole_datctl_table),
          T(inversion_and_partial_display), T(the_four_scroll_modes),
          T(each_power_down_is_clean_and_a_new_init_relights),
          T(long_parameter_lists_are_taken_whole_and_remembered),
          T(a_command_cut_short_is_ignored_and_so_are_an_unknown_ones_parameters),
          T(turned_columns_can_be_set_to_fill_upwards))
