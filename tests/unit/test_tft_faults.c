/* The common failures of colour TFTs, each made from a good init, and working drivers that come
 * close to them. */
#include <string.h>

#include "emu/chip/state.h"
#include "tests/unit/rig.h"

#define expect_fault(cause, change) check_fault(cause, change, __LINE__)

static void check_fault(const char *cause, const char *change, int line)
{
    vp_diagnosis diagnosis;
    vp_panel_finish(rig.panel);
    vp_panel_diagnose(rig.panel, &diagnosis);
    rig_assert_contains(diagnosis.cause, cause, __FILE__, line);
    rig_assert_contains(diagnosis.advice, change, __FILE__, line);
}

static void expect_no_fault(void)
{
    vp_panel_set_severity(rig.panel, "glass.noise-flash", VP_OFF);
    vp_panel_finish(rig.panel);
    assert_string_equal(rig.findings, "");
    assert_string_equal(cause(), "");
}

static void start_with(const char *module, const char *good, const char *bad)
{
    const char *init = rig_init_of(module);
    const char *at = strstr(init, good);
    assert_non_null(at);
    rig_power_on(module);
    drive("%.*s%s%s", (int)(at - init), init, bad, at + strlen(good));
}

static void fill(int x, int y, int width, int height)
{
    open_window(x, y, width, height);
    drive("d:F800*%d", width * height);
}

TEST(a_blank_glass_names_the_missing_command)
{
    start_with("st7735", "c:11", "");
    fill(0, 0, 128, 160);
    expect_fault("SLPOUT (0x11) is missing", "Send SLPOUT (11)");
    assert_int_equal(status().errors, 1);

    start_with("st7735", "c:29", "");
    fill(0, 0, 128, 160);
    expect_fault("DISPON (0x29) is missing", "Send DISPON (29)");

    start_with("st7735", "c:29", "");
    expect_fault("the input ended inside the init, before DISPON", "for longer");

    rig_power_on("st7735");
    drive("c:3A d:55");
    fill(0, 0, 128, 160);
    expect_fault("SLPOUT (0x11) and DISPON (0x29) are missing", "--assume-ready");
}

TEST(or_the_pin_that_is_stuck)
{
    static const char *const cases[][3] = {
        {"rs=1", "RS was high for every byte", "commands with RS low"},
        {"rs=0", "RS was low for every byte", "high for parameters and pixels"},
        {"reset=0", "RESET was low for every byte", "Drive RESET high"},
        {"cs=1", "only while CS was high", "Drive CS low"},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        rig_power_on("ili9341");
        drive("%s 1ms s:11 120ms s:3A553648292A000000EF2B0000013F2C s:F800*100", cases[i][0]);
        expect_fault(cases[i][1], cases[i][2]);
        assert_int_equal(status().errors, 1);
    }
}

TEST(a_command_right_after_a_reset_is_a_warning)
{
    start_with("ili9341", "c:01 120ms", "reset=0 1ms reset=1 1ms c:01 120ms");
    assert_contains(rig.findings, "warning dcs.command-wait: waited 1");
    assert_contains(rig.findings, "ms after the reset");
    assert_contains(rig.findings, "(at least 5 ms)");
    assert_contains(rig.advice, "start only at times");
    assert_true(status().lit && status().errors == 0);
}

TEST(a_missing_offset_leaves_two_edges_unwritten_whole_or_in_strips)
{
    static const int strips[] = {160, 50, 1};
    for (size_t i = 0; i < 2 * VP_COUNT(strips); i++) {
        int lines = strips[i / 2];
        int is_right = (int)(i % 2);
        rig_ready("st7735-green");
        for (int y = 0; y < 160; y += lines)
            fill(2 * is_right, y + is_right, 128, (int)vp_min(lines, 160 - y));
        if (is_right) {
            expect_no_fault();
            continue;
        }
        /* 128 x 160 - 126 x 159 */
        expect_fault("the window starts at 0,0 but this glass at 2,1, so 446 pixels at two edges "
                     "were never written",
                     "2 to CASET's addresses and 1 to RASET's.");
        assert_int_equal(fired("dcs.offset"), 1);
    }
}

TEST(a_rotation_needs_an_offset_of_its_own)
{
    rig_ready("st7789-240");
    drive("c:36 d:C0");
    fill(0, 0, 240, 240);
    expect_fault("at 0,80 under MADCTL C0, so 19200 pixels at one edge were never written",
                 "0 to CASET's addresses and 80 to RASET's, in this rotation");

    rig_ready("st7789-240");
    fill(0, 0, 240, 240);
    drive("c:36 d:A0");
    fill(0, 0, 240, 240);
    expect_fault("at 80,0 under MADCTL A0, so 19200 pixels at one edge keep the old picture",
                 "80 to CASET's addresses and 0 to RASET's");

    rig_ready("st7789-135");
    drive("c:36 d:60");
    fill(40, 52, 240, 135);
    expect_fault("starts at 40,52 but this glass at 40,53 under MADCTL 60, so 240 pixels",
                 "0 to CASET's addresses and 1 to RASET's");
}

TEST(a_band_that_is_drawn_over_is_no_flaw_of_the_picture)
{
    rig_ready("st7789-240");
    fill(0, 80, 240, 240);
    drive("c:36 d:C0");
    fill(0, 80, 240, 240);
    vp_panel_finish(rig.panel);
    assert_int_equal(fired("dcs.offset"), 1);
    assert_string_equal(cause(), "");
}

TEST(a_driver_may_draw_into_hidden_memory)
{
    rig_ready("st7735-green");
    fill(0, 0, 132, 162);
    fill(2, 1, 128, 160);
    expect_no_fault();

    rig_ready("st7789-240");
    fill(0, 80, 240, 240);
    drive("c:37 d:0050");
    expect_no_fault();
}

TEST(swapped_colours_a_negative_and_a_mirror_image_name_the_command_to_send)
{
    static const char *const cases[][5] = {
        {"ili9341", "d:48", "d:40", "is set to RGB, but this glass is BGR", "send 36 48"},
        {"st7789-320", "36 d:00", "36 d:08", "is set to BGR, but this glass is RGB", "send 36 00"},
        {"st7789-320", "c:29", "c:29 c:C0 d:0C", "red and blue are swapped", "send 36 08"},
        {"st7789-320", "c:21", "", "inversion is off, but this glass needs it on", "INVON (21)"},
        {"ili9341", "c:20", "c:21", "inversion is on, but this glass needs it off", "INVOFF (20)"},
        {"ili9341", "d:48", "d:08", "mirrored: on this glass, MADCTL 08", "Flip MX: send 36 48"},
        {"st7789-320", "36 d:00", "36 d:40", "MADCTL 40", "Flip MX: send 36 00"},
        {"ili9341", "c:29", "c:29 c:B6 d:0AA227", "mirrored", "Flip MX: send 36 08"},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        start_with(cases[i][0], cases[i][1], cases[i][2]);
        fill(0, 0, 240, 320);
        expect_fault(cases[i][3], cases[i][4]);
        assert_true(status().warnings == 1 && status().errors == 0);
    }
}

TEST(clearing_line_by_line_before_madctl_is_no_mirror_image)
{
    start_with("ili9341", "c:36 d:48", "");
    for (int y = 0; y < 20; y++)
        fill(0, 16 * y, 240, 16);
    drive("c:36 d:48");
    fill(0, 0, 240, 320);
    expect_no_fault();
}

static void draw(uint32_t (*colour)(uint32_t x, uint32_t y), bool low_byte_first)
{
    static uint8_t bytes[2 * 128 * 160];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] =
            (uint8_t)(colour(i / 2 % 128, (uint32_t)i / 256) >> (i % 2 == low_byte_first ? 8 : 0));
    rig_ready("st7735");
    drive("c:2C");
    vp_panel_transfer(rig.panel, 0, 0, VP_TRANSFER_DATA, bytes, sizeof bytes);
}

static uint32_t bars(uint32_t x, uint32_t y)
{
    return y < 20 ? 0xFFFF : x < 40 ? 0xF800 : x < 80 ? 0x07E0 : 0x001F;
}

static uint32_t shades(uint32_t x, uint32_t y)
{
    return (1 + x / 5) << 11 | (1 + (x + y) / 5) << 5 | (1 + y / 6);
}

static uint32_t grey_text(uint32_t x, uint32_t y)
{
    return (x + y) % 3 ? 0 : 0x8410;
}

static uint32_t ramp_on_navy(uint32_t x, uint32_t y)
{
    return y > 20 ? 0x18C7 : 0x0841 * (x / 16);
}

static uint32_t coarse_red_bars(uint32_t x, uint32_t y)
{
    (void)y;
    return x / 16 << 13;
}

TEST(swapped_bytes_are_guessed_from_pure_colours_or_shades_but_not_from_text)
{
    uint32_t (*const pictures[])(uint32_t, uint32_t) = {bars, shades, ramp_on_navy, coarse_red_bars,
                                                        grey_text};
    for (size_t i = 0; i < VP_COUNT(pictures); i++) {
        draw(pictures[i], false);
        expect_no_fault();
        if (pictures[i] == grey_text || pictures[i] == coarse_red_bars)
            continue;
        draw(pictures[i], true);
        expect_fault("the hues are probably wrong", "red is F8 00, not 00 F8");
        assert_int_equal(status().warnings, 1);
    }
}

TEST(pixels_of_the_wrong_depth_name_the_colmod)
{
    start_with("st7735", "c:3A d:55", "");
    fill(0, 0, 128, 160);
    expect_fault("20480 pixels got 2 bytes for each, but the chip takes 3", "Send COLMOD 3A 55");
    assert_int_equal(status().pixels, 2 * 20480 / 3);
    assert_int_equal(status().errors, 1);

    start_with("ili9488", "d:66", "d:55");
    fill(0, 0, 320, 48);
    expect_fault("15360 pixels got 2 bytes for each", "no 16-bit pixels on SPI");

    rig_ready("st7735");
    drive("c:2C d:FC0000*20480");
    expect_fault("got 3 bytes for each, but the chip takes 2", "Send COLMOD 3A 66");

    start_with("st7735", "c:3A d:55", "");
    fill(0, 0, 128, 160);
    drive("reset=0 1ms");
    assert_int_equal(fired("dcs.depth"), 1);
}

/* A data byte, with a pin that moves after six of its clocks. */
static void send_cut_byte(unsigned byte, const char *pin)
{
    drive("rs=1 cs=0 1us");
    for (int bit = 7; bit >= 0; bit--)
        drive("mosi=%u 1us sck=1 1us sck=0 %s", byte >> bit & 1, bit == 2 ? pin : "");
    drive("1us cs=1");
}

TEST(a_pin_that_moves_before_the_eighth_edge_is_the_cause_of_garbage)
{
    rig_ready("st7735");
    drive("c:2A d:000000");
    send_cut_byte(0x7F, "rs=0");
    fill(0, 0, 128, 160);
    expect_fault("RS fell before the eighth clock edge", "not just for the DMA");
    assert_contains(rig.findings, "last byte of CASET, so that byte is taken as command 0x7F");

    rig_ready("st7735");
    drive("c:2C d:F800*20479 d:F8");
    send_cut_byte(0x00, "cs=1");
    expect_fault("CS rose after only 6 of a byte's 8 clock pulses", "finished shifting");
}

TEST(so_is_a_stray_clock_with_no_cs)
{
    rig_power_on("st7789");
    drive("sck=1 reset=0 1ms reset=1 120ms sck=0 1us sck=1 1us s:11 120ms s:29 1ms");
    expect_fault("the bytes are 1 bit out of step", "Only CS or RESET realigns");
}

TEST(what_working_drivers_break_is_only_a_note)
{
    rig_power_on("st7789-320");
    drive("80MHz reset=0 4us reset=1 1ms reset=0 1ms reset=1 50ms c:11 d:00 10ms c:13 d:00");
    drive("c:B6 d:0A82 c:3A d:55 c:37 d:00 c:35 c:21 d:00 c:29 d:00 rs=0 cs=0 s:0A00 cs=1");
    open_window(0, 0, 240, 320);
    drive("d:F800*76800");
    vp_panel_finish(rig.panel);
    assert_int_equal(status().warnings + status().errors, 0);
    assert_string_equal(cause(), "");
}

TEST(what_was_drawn_fits_its_own_glass_best)
{
    const tft_glass *tft = NULL;
    for (size_t i = 0; (tft = tft_glass_at(i)); i++) {
        rig_ready(tft->name);
        drive("c:3A d:66");
        open_window(tft->origin.x, tft->origin.y, tft->size.x, tft->size.y);
        drive("d:FC0000*%d", tft->size.x * tft->size.y);
        const vp_chip *chip = rig.panel->chip;
        int own = chip->fit(rig.panel, rig.panel->module);
        const tft_glass *other = NULL;
        for (size_t n = 0; (other = tft_glass_at(n)); n++) {
            const vp_module *module = vp_module_find(other->name);
            bool is_twin = other->size.x == tft->size.x && other->size.y == tft->size.y &&
                           other->origin.x == tft->origin.x && other->traits == tft->traits;
            if (module->chip == chip && !is_twin && chip->fit(rig.panel, module) >= own)
                fail_msg("%s fits what was drawn for %s", other->name, tft->name);
        }
    }
}

TEST(an_offset_that_the_glass_lacks_is_named_too)
{
    rig_ready("st7735-red");
    fill(2, 1, 128, 160);
    expect_fault("the window starts at 2,1 but this glass at 0,0, so 446 pixels at two edges",
                 "Take 2 from CASET's addresses and 1 from RASET's.");
}

RUN_TESTS(T(a_blank_glass_names_the_missing_command), T(or_the_pin_that_is_stuck),
          T(a_command_right_after_a_reset_is_a_warning),
          T(a_missing_offset_leaves_two_edges_unwritten_whole_or_in_strips),
          T(a_rotation_needs_an_offset_of_its_own),
          T(a_band_that_is_drawn_over_is_no_flaw_of_the_picture),
          T(a_driver_may_draw_into_hidden_memory),
          T(swapped_colours_a_negative_and_a_mirror_image_name_the_command_to_send),
          T(clearing_line_by_line_before_madctl_is_no_mirror_image),
          T(swapped_bytes_are_guessed_from_pure_colours_or_shades_but_not_from_text),
          T(pixels_of_the_wrong_depth_name_the_colmod),
          T(a_pin_that_moves_before_the_eighth_edge_is_the_cause_of_garbage),
          T(so_is_a_stray_clock_with_no_cs), T(what_working_drivers_break_is_only_a_note),
          T(what_was_drawn_fits_its_own_glass_best), T(an_offset_that_the_glass_lacks_is_named_too))
