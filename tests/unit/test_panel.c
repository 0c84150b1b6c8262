/* What all modules share: time, memory, the scan, the backlight, snapshots and the diagnosis. */
#include <stdio.h>
#include <string.h>

#include "emu/panel/diagnose.h"
#include "emu/panel/drive.h"
#include "tests/unit/rig.h"

static uint32_t pictures[2][MAX_PIXELS];

TEST(modules_are_found_by_name_in_any_case)
{
    assert_ptr_equal(vp_module_find("LS020"), vp_module_at(0));
    assert_null(vp_module_find("ls02"));
    assert_null(vp_panel_new(NULL));
    assert_int_equal(vp_module_describe(vp_module_find("sed1565"))->width, 128);
    assert_non_null(strchr(vp_version(), '.'));
}

TEST(time_does_not_drift_over_single_bytes)
{
    rig_ready("ls020");
    vp_time now_ps = VP_SECONDS(1);
    for (int i = 0; i < 13 * 46464; i++)
        now_ps = vp_panel_byte(rig.panel, now_ps, 13000000, 0);
    assert_int_equal(now_ps, VP_SECONDS(1) + VP_US(371712));
}

TEST(memory_starts_as_noise_that_follows_the_seed_and_spares_what_is_written)
{
    rig_ready("ls020");
    drive("d:F800");
    vp_panel_picture(rig.panel, VP_VIEW_GLASS, pictures[0]);
    assert_contains(cause(), "23231 pixels in (0,0)-(131,175) still show unwritten memory");
    assert_int_equal(vp_panel_set(rig.panel, "memory.seed", "7"), VP_OK);
    vp_panel_picture(rig.panel, VP_VIEW_GLASS, pictures[1]);
    int same = 0;
    for (int i = 0; i < 132 * 176; i++)
        same += pictures[0][i] == pictures[1][i];
    assert_in_range(same, 1, 10);
    assert_int_equal(pictures[1][0], RED);

    vp_panel_set(rig.panel, "memory.seed", "0");
    vp_panel_picture(rig.panel, VP_VIEW_GLASS, pictures[1]);
    assert_memory_equal(pictures[0], pictures[1], sizeof pictures[0]);
    assert_int_equal(vp_panel_set(rig.panel, "memory.seed", "x"), VP_BAD_VALUE);
    assert_int_equal(vp_panel_set(rig.panel, "glass.refresh", "2kHz"), VP_BAD_VALUE);
    assert_int_equal(vp_panel_set(rig.panel, "glass.scan", "maybe"), VP_BAD_VALUE);
}

TEST(a_pixel_tells_who_wrote_it_even_behind_blank_glass)
{
    rig_power_on("ls020");
    drive("1ms c:EF900603 d:0000F800");
    vp_pixel pixel;
    assert_true(vp_panel_pixel(rig.panel, 4, 0, &pixel));
    assert_false(pixel.shown);
    assert_int_equal(pixel.rgb, WHITE);
    assert_int_equal(pixel.value, 0xF800);
    assert_int_equal(pixel.origin, 3);
    assert_int_equal(pixel.command_number, 3);
    assert_string_equal(pixel.command_name, "set-column");
    assert_int_equal(pixel.written_ps, rig.now_ps - VP_NS(100 + 125));
    assert_true(vp_panel_pixel(rig.panel, 5, 0, &pixel));
    assert_int_equal(pixel.written_ps, VP_NEVER);
    assert_false(vp_panel_pixel(rig.panel, 132, 0, &pixel));

    vp_panel_picture(rig.panel, VP_VIEW_MEMORY, pictures[0]);
    vp_panel_picture(rig.panel, VP_VIEW_UNWRITTEN, pictures[1]);
    assert_int_equal(pictures[0][4], RED);
    assert_int_equal(pictures[1][4], BLACK);
    assert_int_equal(pictures[1][5], WHITE);
}

/* The write takes 162.46 us a row and the scan 94.70 us. Given a start of 5.03 ms, the write stays
 * ahead until row 5.03 / (0.16246 - 0.09470) = 74.2: that row is torn, and those below are old. */
TEST(the_scan_overtakes_a_frame_at_the_row_that_arithmetic_predicts)
{
    const double lead_us = 5030;
    const double write_us = 132 * 16 / 13.0;
    const double scan_us = 1e6 / 60 / 176;
    const int torn_row = (int)(lead_us / (write_us - scan_us));
    static uint8_t red[2 * MAX_PIXELS];
    for (size_t i = 0; i < MAX_PIXELS; i++)
        red[2 * i] = 0xF8;
    rig_ready("ls020");
    vp_panel_set(rig.panel, "glass.scan", "on");
    drive("13MHz d:001F*23232 cs=0");
    vp_time start_ps = VP_SECONDS(1) - VP_US(lead_us); /* a sweep starts on each whole second */
    size_t bytes_by_end_of_sweep = (size_t)((lead_us + 175.5 * scan_us) * 13 / 8);
    vp_panel_bytes(rig.panel, start_ps, 13000000, red, bytes_by_end_of_sweep);

    vp_panel_picture(rig.panel, VP_VIEW_SCANNED, pictures[0]);
    assert_int_equal(torn_row, 74);
    for (int y = 0; y < 176; y++) {
        double pixels_written = (lead_us + y * scan_us) * 13 / 16 - 132.0 * y;
        for (int x = 0; x < 132; x++) {
            if (x + 2 < pixels_written || x > pixels_written)
                assert_int_equal(pictures[0][132 * y + x], x < pixels_written ? RED : BLUE);
        }
        assert_int_equal(pictures[0][132 * (size_t)y], y <= torn_row ? RED : BLUE);
    }
    assert_int_equal(glass(0, 100), RED); /* the memory is further on than the glass */
}

TEST(the_glass_catches_up_in_one_sweep_at_the_set_rate)
{
    rig_ready("sed1565");
    vp_panel_set(rig.panel, "glass.scan", "on");
    assert_int_equal(vp_panel_set(rig.panel, "glass.refresh", "10Hz"), VP_OK);
    rig.now_ps = VP_SECONDS(1) - VP_US(10);
    drive("c:A5 49ms");
    vp_panel_picture(rig.panel, VP_VIEW_SCANNED, pictures[0]);
    int black = 0;
    for (int i = 0; i < 128 * 64; i++)
        black += pictures[0][i] == BLACK;
    assert_in_range(black, 128 * 32 + 128 * 14,
                    128 * 32 + 128 * 18); /* half, and half of the noise */
    drive("1000s");
    vp_panel_picture(rig.panel, VP_VIEW_SCANNED, pictures[0]);
    vp_panel_picture(rig.panel, VP_VIEW_GLASS, pictures[1]);
    assert_memory_equal(pictures[0], pictures[1], sizeof(uint32_t) * 128 * 64);
}

TEST(the_backlight_is_measured_from_its_pin)
{
    rig_ready("ls020");
    drive("d:F800*23232");
    assert_false(status().backlight_driven);
    assert_near(status().brightness, 1);
    drive("backlight=1 4us backlight=0 12us backlight=1 4us backlight=0");
    assert_near(status().backlight_duty, 0.25);
    assert_near(status().backlight_hz, 62500);
    assert_near(status().brightness, 0.25 / 0.47);
    assert_string_equal(cause(), "");
    drive("1ms");
    assert_near(status().brightness, 0);
    assert_contains(cause(), "backlight is off");

    rig_ready("sed1565");
    drive("backlight=1 1s");
    assert_near(status().brightness, 1);
    assert_string_equal(rig.findings, "");
}

TEST(a_copy_is_a_snapshot_with_its_own_callbacks)
{
    rig_ready("lph88");
    drive("22=F800*23232 21=0000 c:0022");
    vp_panel *snapshot = vp_panel_new(vp_module_find("lph88"));
    vp_panel *stranger = vp_panel_new(vp_module_find("ls020"));
    assert_true(vp_panel_copy(snapshot, rig.panel));
    assert_false(vp_panel_copy(stranger, rig.panel));
    drive("d:0000*500 07=0000");
    assert_true(vp_panel_copy(rig.panel, snapshot));
    vp_panel_free(snapshot);
    vp_panel_free(stranger);
    assert_true(glass_is_all(RED));
    drive("d:001F 50=0000");
    assert_int_equal(glass(0, 175), BLUE);
    assert_int_equal(rig.finding_count, 1);
}

TEST(assume_ready_gives_the_registers_of_the_documented_init)
{
    const vp_module *module = NULL;
    for (size_t m = 0; (module = vp_module_at(m)); m++) {
        rig_ready(vp_module_describe(module)->name);
        if (mono_glass_of(module->info.name) && !strstr(module->info.name, "pcd") &&
            !strstr(module->info.name, "adafruit"))
            drive("c:%s", mono_glass_of(module->info.name)->upright);
        vp_panel *assumed = vp_panel_new(module);
        vp_panel_assume_ready(assumed);
        vp_register a;
        vp_status state_assumed;
        for (size_t i = 0; vp_panel_register(assumed, i, &a); i++)
            assert_int_equal(a.value, reg(a.name));
        vp_panel_status(assumed, &state_assumed);
        assert_true(state_assumed.lit && state_assumed.warnings == 0 &&
                    state_assumed.commands == 0);
        vp_panel_free(assumed);
    }
}

TEST(a_frame_must_cover_the_glass)
{
    rig_ready("ls020");
    drive("c:08000909 d:0000*30000");
    assert_int_equal(status().frames, 0);
    drive("c:080009830A00 d:0000*23232 8MHz d:0000*23232");
    assert_int_equal(status().frames, 2);
    assert_int_equal(status().fastest_frame_ps / VP_US(1), 46463);
}

TEST(the_first_cause_of_a_blank_glass_is_named)
{
    static const char *const cases[][3] = {
        {"ls020", "1ms", "the init is missing"},
        {"ls020", "cs=1 s:FDFD", "only while CS was high"},
        {"ls020", "sck=1 1us cs=1", "no byte got its 8 clock edges"},
        {"ls020", "reset=0 c:FDFD", "RESET was low for every byte"},
        {"ls020", LS020_INIT "reset=0", "RESET is low"},
        {"ls020", LS020_INIT "reset=0 1ms reset=1", "was reset at 108."},
        {"sed1565", "c:2F", "0xAF is missing"},
        {"l2f50", "c:9400", "DISON (0xAF) is missing"},
        {"ls020", "d:FDFDFDFD", "RS was low for every byte"},
        {"sed1565", "d:2FAF", "RS was high for every byte"},
        {"ls020", LS020_INIT "d:FFFF*23232", "drawn white"},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        rig_power_on(cases[i][0]);
        drive("%s", cases[i][1]);
        assert_contains(cause(), cases[i][2]);
    }
}

TEST(finishing_twice_reports_once_and_reset_is_logged)
{
    rig_power_on("sed1565");
    drive("reset=0 c:AAAA 1ms reset=1");
    vp_panel_finish(rig.panel);
    vp_panel_finish(rig.panel);
    assert_int_equal(fired("bus.no-traffic"), 1);
    assert_string_equal(rig.commands, "|RESET low|the controller is held in reset\n"
                                      "AA AA|ignored|2 bytes: RESET is low\n"
                                      "|RESET high|the controller starts\n");
}

TEST(levels_that_were_found_are_no_edges)
{
    rig_power_on("sed1565");
    vp_edge edges[] = {{0, 0, VP_PIN_SCK | VP_LEVELS_FOUND}, {1, 0, VP_PIN_SCK | VP_PIN_RESET}};
    vp_panel_edges(rig.panel, edges, VP_COUNT(edges));
    drive("1us s:2FAF");
    assert_true(status().lit);
    assert_string_equal(rig.findings, "");
}

static void suspect(vp_cause_kind kind, const char *text)
{
    vp_cause reported = {kind, {VP_MS(kind), 12}, {.advice = "Record again."}};
    snprintf(reported.words.cause, sizeof reported.words.cause, "%s", text);
    vp_panel_suspect(rig.panel, &reported);
}

TEST(causes_are_ranked_by_their_kind_and_keep_their_place)
{
    rig_power_on("ls020");
    assert_int_equal(vp_panel_cause(rig.panel).kind, VP_CAUSE_SILENCE);
    suspect(VP_CAUSE_DRIVER, "the driver");
    suspect(VP_CAUSE_WIRING, "the wires");
    suspect(VP_CAUSE_SPI_MODE, "the mode");
    vp_cause found = vp_panel_cause(rig.panel);
    assert_int_equal(found.kind, VP_CAUSE_WIRING);
    assert_string_equal(found.words.cause, "the wires");
    assert_int_equal(found.at.time_ps, VP_MS(VP_CAUSE_WIRING));
    assert_int_equal(found.at.origin, 12);
    assert_false(found.awaits_traffic);
}

TEST(a_cause_names_the_facts_that_it_rests_on)
{
    rig_ready("ls020");
    vp_cause found = vp_panel_cause(rig.panel);
    assert_int_equal(found.kind, VP_CAUSE_UNWRITTEN);
    assert_true(found.facts >> VP_FACT_MEMORY & found.facts >> VP_FACT_START & 1);

    drive("c:EF90 3ms reset=0 1ms");
    found = vp_panel_cause(rig.panel);
    assert_int_equal(found.kind, VP_CAUSE_IN_RESET);
    assert_int_equal(found.facts, 1 << VP_FACT_RESET);
    assert_int_equal(found.at.time_ps, status().now_ps - VP_MS(1));
}

TEST(what_rests_on_a_guess_is_a_note_and_no_cause)
{
    for (int is_guessed = 0; is_guessed <= 1; is_guessed++) {
        rig_ready("st7735-red");
        vp_panel_add_guesses(rig.panel, is_guessed ? VP_FACT(COLOUR_ORDER) : VP_FACT(INVERSION));
        drive("c:36 d:00 c:2C d:F800*20480");
        vp_panel_finish(rig.panel);
        assert_contains(rig.findings,
                        is_guessed ? "note dcs.colour-order" : "warning dcs.colour-order");
        assert_int_equal(status().warnings, !is_guessed);
        assert_int_equal(vp_panel_cause(rig.panel).kind, is_guessed ? VP_NO_CAUSE : VP_CAUSE_CHIP);
    }
}

TEST(a_first_cause_leads_the_diagnosis_and_the_last_finding)
{
    rig_power_on("sed1565");
    drive("c:AF");
    suspect(VP_CAUSE_LOST_TRAFFIC, "the recording has a gap");
    suspect(VP_CAUSE_LOST_TRAFFIC, "a later one");
    vp_panel_finish(rig.panel);
    assert_string_equal(cause(), "the recording has a gap");
    assert_contains(rig.findings, "never lit: the recording has a gap");
}

TEST(a_module_in_reset_cannot_be_assumed_ready)
{
    rig_power_on("ls020");
    drive("reset=0 1ms");
    vp_panel_assume_ready(rig.panel);
    assert_false(status().lit);
    assert_string_equal(status().state, "in reset");
    assert_null(vp_module_describe(NULL));
}

TEST(an_led_drivers_enable_pin_may_stay_high)
{
    rig_ready("l2f50");
    assert_int_equal(vp_panel_set(rig.panel, "backlight.circuit", "enable"), VP_OK);
    drive("backlight=1 10ms");
    assert_string_equal(rig.findings, "");
    assert_near(status().brightness, 1);
}

RUN_TESTS(T(causes_are_ranked_by_their_kind_and_keep_their_place),
          T(a_cause_names_the_facts_that_it_rests_on),
          T(what_rests_on_a_guess_is_a_note_and_no_cause),
          T(a_first_cause_leads_the_diagnosis_and_the_last_finding),
          T(modules_are_found_by_name_in_any_case), T(time_does_not_drift_over_single_bytes),
          T(memory_starts_as_noise_that_follows_the_seed_and_spares_what_is_written),
          T(a_pixel_tells_who_wrote_it_even_behind_blank_glass),
          T(the_scan_overtakes_a_frame_at_the_row_that_arithmetic_predicts),
          T(the_glass_catches_up_in_one_sweep_at_the_set_rate),
          T(the_backlight_is_measured_from_its_pin), T(a_copy_is_a_snapshot_with_its_own_callbacks),
          T(assume_ready_gives_the_registers_of_the_documented_init),
          T(a_frame_must_cover_the_glass), T(the_first_cause_of_a_blank_glass_is_named),
          T(finishing_twice_reports_once_and_reset_is_logged),
          T(levels_that_were_found_are_no_edges), T(a_module_in_reset_cannot_be_assumed_ready),
          T(an_led_drivers_enable_pin_may_stay_high))
