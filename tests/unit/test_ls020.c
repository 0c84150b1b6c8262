#include <string.h>

#include "tests/unit/rig.h"

TEST(the_phones_own_timeline_is_clean_and_its_frame_takes_28_59_ms)
{
    rig_power_on("ls020");
    drive("13MHz" LS020_1 "68ms" LS020_2 "7ms" LS020_3A
          "c:E181 107ms c:E202 115ms c:E276 104ms c:E183"
          " 59ms c:8001 201ms c:EF900000EF90050006000700 d:FFFF*23232");
    vp_panel_finish(rig.panel);
    assert_string_equal(rig.findings, "");
    assert_int_equal(status().frames, 1);
    assert_int_equal(status().fastest_frame_ps / VP_US(10), 2859);
    assert_int_equal((status().clock_hz + 500) / 1000, 13000);
}

static void init_with_settle(const char *wait)
{
    drive(LS020_1 "50ms" LS020_2 "%s" LS020_3 "50ms" LS020_4 "d:F800*23232", wait);
    vp_panel_finish(rig.panel);
}

TEST(a_settle_inside_the_window_lights_the_glass)
{
    static const char *const waits[] = {"5.6ms", "7ms", "9.4ms"};
    for (size_t i = 0; i < VP_COUNT(waits); i++) {
        rig_power_on("ls020");
        init_with_settle(waits[i]);
        assert_string_equal(rig.findings, "");
        assert_true(glass_is_all(RED));
    }
}

TEST(a_settle_outside_it_leaves_the_glass_white_until_a_reset)
{
    static const char *const waits[][2] = {{"5.4ms", "5.40 ms, which is too short"},
                                           {"9.6ms", "9.60 ms, which is too long"}};
    for (size_t i = 0; i < VP_COUNT(waits); i++) {
        rig_power_on("ls020");
        init_with_settle(waits[i][0]);
        assert_int_equal(rig.finding_count, 1);
        assert_contains(rig.findings, "error ls020.settle: waited");
        assert_contains(cause(), waits[i][1]);
        assert_true(glass_is_all(WHITE));

        drive(LS020_2 "7ms" LS020_3 "50ms" LS020_4);
        assert_string_equal(status().state, "failed");
        assert_contains(cause(), "no reset followed");
        drive(LS020_INIT);
        assert_true(glass_is_all(RED));
    }
}

TEST(the_settle_runs_from_the_last_clock_edge_to_the_first_in_either_mode)
{
    static const char *const idle_levels[] = {"0", "1"};
    for (size_t i = 0; i < VP_COUNT(idle_levels); i++) {
        rig_power_on("ls020");
        drive("cs=1 sck=%s 1us rs=1 cs=0 1us 1kHz s:EF904306 7ms s:EF", idle_levels[i]);
        vp_step step;
        assert_true(vp_panel_step(rig.panel, 1, &step));
        assert_int_equal(step.wait_ps, VP_US(7500)); /* the clock rests half a period more */
    }
}

TEST(a_finding_has_both_ends_of_the_wait)
{
    rig_power_on("ls020");
    drive(LS020_1 "50ms" LS020_2 "1ms c:EF90");
    assert_int_equal(rig.last_finding.since_origin, 3);
    assert_int_equal(rig.last_finding.origin, 5);
    assert_int_equal((rig.last_finding.time_ps - rig.last_finding.since_ps) / VP_US(1), 1000);
}

TEST(a_wider_window_or_a_lowered_rule_lets_the_picture_appear)
{
    rig_power_on("ls020");
    assert_int_equal(vp_panel_set(rig.panel, "ls020.settle", "5ms..80ms"), VP_OK);
    init_with_settle("75ms");
    assert_string_equal(rig.findings, "");
    assert_true(glass_is_all(RED));

    rig_power_on("ls020");
    vp_panel_set_severity(rig.panel, "ls020.settle", VP_WARNING);
    init_with_settle("75ms");
    assert_contains(rig.findings, "warning ls020.settle");
    assert_true(glass_is_all(RED));
}

TEST(each_essential_word_is_named_when_it_is_missing)
{
    static const char *const words[] = {"4306", "EE0C", "E181", "E202",
                                        "E276", "E183", "8001", "0000"};
    for (size_t i = 0; i < VP_COUNT(words); i++) {
        char script[] = LS020_INIT;
        char *word =
            i + 1 < VP_COUNT(words) ? strstr(script, words[i]) : strstr(script, "EF900000 ") + 4;
        memmove(word, "FEFE", 4);
        rig_power_on("ls020");
        drive("%s d:F800*23232", script);
        vp_panel_finish(rig.panel);
        assert_int_equal(fired("ls020.init-order"), 1);
        assert_contains(strstr(rig.findings, "error ls020.init-order"), words[i]);
        assert_contains(cause(), words[i]);
        assert_true(glass_is_all(WHITE));
    }
}

TEST(a_step_in_the_wrong_bank_or_order_does_not_count)
{
    rig_power_on("ls020");
    drive(LS020_1 "50ms" LS020_2 "7ms c:EE0CEF00E181E202E276E1838001");
    assert_contains(rig.findings,
                    "0xEE0C in bank 00 is missing from the init; it was sent in bank 90");
    rig_power_on("ls020");
    drive(LS020_1 "50ms" LS020_2 "7ms" LS020_3A "c:E202E181E276E1838001");
    assert_contains(rig.findings,
                    "0xE202 in bank 00 is missing from the init; it belongs before 0xE276");
    rig_power_on("ls020");
    drive(LS020_1 "50ms" LS020_2 "7ms" LS020_3A "c:E181E202E267E1838001");
    assert_contains(rig.findings,
                    "0xE276 in bank 00 is missing from the init; 0xE267 came in its place");
    assert_false(status().lit);

    rig_power_on("ls020");
    vp_panel_set_severity(rig.panel, "ls020.init-order", VP_WARNING);
    drive(LS020_1 "50ms" LS020_2 "7ms" LS020_3A LS020_4);
    assert_true(status().lit);
}

TEST(a_word_survives_cs_but_not_a_change_of_rs)
{
    rig_ready("ls020");
    drive("c:06 c:05 c:07 c:09 d:F8 d:00");
    assert_int_equal(glass(5, 9), RED);
    drive("c:06 d:07E0");
    assert_int_equal(glass(6, 9), GREEN);
    assert_int_equal(fired("bus.half-word"), 1);
}

TEST(a_start_loads_the_pointer_and_an_end_does_not)
{
    rig_ready("ls020");
    drive("c:080A0A14090B0B15 d:F80007E0001F0000 d:FFFF");
    assert_int_equal(glass(10, 20), WHITE); /* it wrapped */
    assert_int_equal(glass(11, 20), GREEN);
    assert_int_equal(glass(10, 21), BLUE);
    assert_int_equal(glass(11, 21), BLACK);
    assert_int_equal(status().window_end.x, 11);
    assert_int_equal(status().pointer.x, 11);
    assert_int_equal(status().window_start.y, 20);
}

TEST(banks_80_and_08_address_the_same_window)
{
    rig_ready("ls020");
    drive("c:EF801203130415061607 c:EF0814051706 d:F800 c:EF900703 d:07E0");
    assert_int_equal(glass(5, 6), RED);
    assert_int_equal(glass(6, 3), GREEN);
    assert_int_equal(reg("first-column"), 3);
    assert_int_equal(reg("last-row"), 7);
}

TEST(each_colour_coding)
{
    static const struct {
        const char *command, *pixel;
        uint32_t rgb;
    } cases[] = {
        {"7F1F", "E0", RED},        {"E800", "1C", GREEN},      {"E800", "03", BLUE},
        {"E800", "A9", 0xB54952},   {"E840", "07", RED},        {"E840", "38", GREEN},
        {"E840", "C0", BLUE},       {"E80C", "F800", RED},      {"E80F", "8410", 0x848284},
        {"E808", "00F8", RED},      {"E848", "00F8", BLUE},     {"E848", "E007", GREEN},
        {"7F1FE80C", "001F", BLUE}, {"E8007F3F", "001F", BLUE}, {"E8087F1F", "E0", RED},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        rig_ready("ls020");
        drive("c:%s d:%s*3", cases[i].command, cases[i].pixel);
        assert_int_equal(glass(2, 0), cases[i].rgb);
        assert_int_equal(status().pixels, 3);
    }
    drive("c:E830");
    assert_contains(rig.findings, "note ls020.unknown: colour coding 0x30");
}

TEST(fill_and_polarity)
{
    rig_ready("ls020");
    drive("d:F800*23232 c:0040");
    assert_true(glass_is_all(BLACK));
    assert_contains(cause(), "all black");
    drive("c:0080");
    assert_true(glass_is_all(WHITE));
    assert_string_equal(status().state, "blanked");
    drive("c:0000EFB04903");
    assert_true(glass_is_all(0x00FFFF));
    drive("c:4902");
    assert_true(glass_is_all(RED));
    drive("c:4907EF900001");
    assert_int_equal(fired("ls020.unknown"), 2);
}

TEST(scrolling_moves_only_its_rows)
{
    rig_ready("ls020");
    for (int row = 0; row < 32; row++)
        drive("d:%04X*132", row);
    drive("c:0F0A10081103");
    for (int row = 0; row < 32; row++) {
        int from = row >= 10 && row < 18 ? 10 + (row - 10 + 3) % 8 : row;
        assert_int_equal(glass(7, row) >> 3, from);
    }
    drive("c:0F0010B01101");
    assert_int_equal(glass(0, 175), BLACK);
}

TEST(every_register_is_stored_and_decoded)
{
    static const char *const banks[][2] = {{"90", "0001050607 08090A0B0F 10117FE824 434AEE"},
                                           {"80", "1213141516 1718"},
                                           {"00", "80E0E1E2E3 E4EE1B7F01 7E"},
                                           {"B0", "495A6465BC"}};
    for (size_t i = 0; i < VP_COUNT(banks); i++) {
        for (const char *at = banks[i][1]; *at; at += 2 + (at[2] == ' ')) {
            const char address[] = {banks[i][0][0], banks[i][0][1], '.', at[0], at[1], '\0'};
            rig_power_on("ls020");
            drive("c:EF%s%.2s2B", banks[i][0], at);
            assert_int_equal(reg(address), 0x2B);
            assert_null(strstr(rig.commands, "|unknown|"));
        }
    }
    rig_ready("ls020");
    drive("c:EF8018057777 d:0000*2 c:FEFE");
    assert_string_equal(rig.commands,
                        "EF80|bank|select bank 80\n"
                        "1805|orientation|columns count down, rows up; row first\n"
                        "7777|unknown|not documented in this bank\n"
                        "0000 ...|pixels|2 pixels from column 0, row 0; the window has 22176\n"
                        "FEFE|nop|no known effect\n");
}

TEST(both_power_downs_are_clean_and_a_new_init_relights)
{
    static const char *const sequences[] = {
        "EF007E04EFB05A48EF007F01EFB064FF6500EF007F01E262E202EFB0BC02EF007F01E2008000E204E200E100EF"
        "B0BC00EF007F01",
        "EF001B04FEFEFEFE7E04E304E404E2018000E0017F01E0007E010101"};
    for (size_t i = 0; i < VP_COUNT(sequences); i++) {
        rig_ready("ls020");
        drive("d:F800*23232 c:%s*2", sequences[i]);
        assert_true(glass_is_all(WHITE));
        assert_contains(cause(), "0x8000");
        drive(LS020_INIT);
        assert_true(glass_is_all(RED));
        assert_string_equal(rig.findings, "");
    }
}

TEST(the_display_switches_off_and_on_while_the_supply_stays_up)
{
    rig_ready("ls020");
    drive("c:EF008000");
    assert_false(status().lit);
    drive("c:8001");
    assert_true(status().lit);
    drive("c:8000E2008001");
    assert_false(status().lit);
}

TEST(either_reset_darkens_the_glass_and_keeps_the_memory)
{
    static const char *const resets[] = {"reset=0 1ms reset=1", "c:FDFD"};
    for (size_t i = 0; i < VP_COUNT(resets); i++) {
        rig_ready("ls020");
        drive("d:001F*23232 c:E8000810 %s", resets[i]);
        assert_true(glass_is_all(WHITE));
        assert_int_equal(reg("first-column"), 0);
        drive(LS020_INIT "d:F800");
        assert_int_equal(glass(0, 0), RED);
        assert_int_equal(glass(1, 0), BLUE);
        assert_string_equal(rig.findings, "");
    }
}

TEST(a_wait_that_shipped_drivers_use_comes_with_the_option_that_allows_it)
{
    static const char *const waits[] = {"5ms", "75ms", "4.9ms", "81ms"};
    for (size_t i = 0; i < VP_COUNT(waits); i++) {
        rig_power_on("ls020");
        drive(LS020_1 "50ms" LS020_2 "%s c:EF90", waits[i]);
        assert_int_equal(rig.last_finding.severity, VP_ERROR);
        assert_int_equal(strstr(rig.advice, "--set ls020.settle=5ms..80ms") != NULL, i < 2);
    }
}

RUN_TESTS(T(the_phones_own_timeline_is_clean_and_its_frame_takes_28_59_ms),
          T(a_settle_inside_the_window_lights_the_glass),
          T(a_settle_outside_it_leaves_the_glass_white_until_a_reset),
          T(the_settle_runs_from_the_last_clock_edge_to_the_first_in_either_mode),
          T(a_finding_has_both_ends_of_the_wait),
          T(a_wider_window_or_a_lowered_rule_lets_the_picture_appear),
          T(each_essential_word_is_named_when_it_is_missing),
          T(a_step_in_the_wrong_bank_or_order_does_not_count),
          T(a_word_survives_cs_but_not_a_change_of_rs),
          T(a_start_loads_the_pointer_and_an_end_does_not),
          T(banks_80_and_08_address_the_same_window), T(each_colour_coding), T(fill_and_polarity),
          T(scrolling_moves_only_its_rows), T(every_register_is_stored_and_decoded),
          T(both_power_downs_are_clean_and_a_new_init_relights),
          T(the_display_switches_off_and_on_while_the_supply_stays_up),
          T(either_reset_darkens_the_glass_and_keeps_the_memory),
          T(a_wait_that_shipped_drivers_use_comes_with_the_option_that_allows_it))
