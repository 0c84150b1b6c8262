/* The colour TFTs: from commands and pixels to the glass. */
#include <string.h>

#include "emu/chip/state.h"
#include "tests/unit/rig.h"

enum {
    MY = 0x80,
    MX = 0x40,
    MV = 0x20,
    CYAN = 0x00FFFF
};

static uint32_t picture[MAX_PIXELS];

/* The row of memory that a line of the glass shows. */
static int row_at(int y)
{
    vp_pixel pixel;
    assert_true(vp_panel_pixel(rig.panel, 0, y, &pixel));
    return pixel.shown ? pixel.row : -1;
}

static uint32_t widened(uint32_t bits, int count)
{
    return bits << (8 - count) | bits >> (2 * count - 8);
}

/* Its three channels spell the pixel's address, so no two are alike. */
static void send_addresses(int width, int height)
{
    static uint8_t bytes[3 * MAX_PIXELS];
    size_t count = 0;
    for (int i = 0; i < width * height; i++) {
        for (int shift = 12; shift >= 0; shift -= 6)
            bytes[count++] = (uint8_t)(i >> shift << 2);
    }
    rig.now_ps = vp_panel_transfer(rig.panel, rig.now_ps, rig.hz, VP_TRANSFER_DATA, bytes, count);
}

static void check_order(const tft_glass *tft, unsigned madctl)
{
    vp_point size = tft->size;
    vp_point offset = {madctl & MX ? tft->memory.x - size.x - tft->origin.x : tft->origin.x,
                       madctl & MY ? tft->memory.y - size.y - tft->origin.y : tft->origin.y};
    drive("c:36 d:%02X", madctl | (tft->traits & BGR ? 8 : 0));
    if (madctl & MV)
        open_window(offset.y, offset.x, size.y, size.x);
    else
        open_window(offset.x, offset.y, size.x, size.y);
    send_addresses(size.x, size.y);

    vp_panel_picture(rig.panel, VP_VIEW_GLASS, picture);
    bool leftwards = !(madctl & MX) != !(tft->traits & MIRRORED);
    for (int y = 0; y < size.y; y++) {
        for (int x = 0; x < size.x; x++) {
            int across = leftwards ? size.x - 1 - x : x;
            int down = madctl & MY ? size.y - 1 - y : y;
            uint32_t n = (uint32_t)(madctl & MV ? across * size.y + down : down * size.x + across);
            if (picture[y * size.x + x] !=
                (widened(n >> 12, 6) << 16 | widened(n >> 6 & 63, 6) << 8 | widened(n & 63, 6)))
                fail_msg("%s, MADCTL %02X: %d,%d is wrong", tft->name, madctl, x, y);
        }
    }
}

TEST(one_picture_is_right_in_all_eight_orders_on_every_glass)
{
    const vp_module *module = NULL;
    for (size_t m = 0; (module = vp_module_at(m)); m++)
        assert_int_equal(module->info.bits_per_pixel == 18, !!tft_glass_of(module->info.name));
    const tft_glass *tft = NULL;
    for (size_t i = 0; (tft = tft_glass_at(i)); i++) {
        rig_ready(tft->name);
        vp_panel_set_severity(rig.panel, "glass.noise-flash", VP_OFF);
        drive("c:3A d:66");
        for (unsigned order = 0; order < 8; order++)
            check_order(tft, order << 5);
        vp_panel_finish(rig.panel);
        assert_string_equal(rig.findings, "");
        assert_string_equal(cause(), "");
        assert_int_equal(status().frames, 8);
        drive("c:28");
        assert_true(glass_is_all(tft->traits & IPS ? BLACK : WHITE));
    }
}

TEST(each_depth_widens_its_own_bits_and_a_command_drops_a_part_pixel)
{
    rig_ready("st7789");
    drive("c:2C d:94 d:21 d:FF c:3C d:001F");
    assert_int_equal(glass(0, 0), 0x948608); /* 10010 100001 00001 */
    assert_int_equal(glass(1, 0), BLUE);
    for (int colmod = 6; colmod <= 7; colmod++) {
        drive("c:3A d:F%d c:2C d:FC8743 d:0000 c:3C d:03%s", colmod, colmod == 6 ? "FF00" : "00FF");
        assert_int_equal(glass(0, 0), 0xFF8641);
        assert_int_equal(glass(1, 0), colmod == 6 ? GREEN : BLUE);
    }
    drive("c:3A d:03 c:2C d:123456 d:789F c:3C d:ABC0");
    assert_int_equal(glass(0, 0), 0x112233);
    assert_int_equal(glass(1, 0), 0x445566);
    assert_int_equal(glass(2, 0), 0x778899);
    assert_int_equal(glass(3, 0), 0xAABBCC);
    assert_string_equal(rig.findings, "");
}

TEST(ramwr_starts_over_wrmemc_goes_on_and_both_wrap)
{
    rig_ready("st7789");
    open_window(10, 20, 2, 2);
    drive("d:F800*3 c:00 c:3C d:07E0*2");
    assert_true(glass(10, 20) == GREEN && glass(11, 20) == RED);
    assert_true(glass(10, 21) == RED && glass(11, 21) == GREEN);
    drive("c:2C d:001F");
    assert_int_equal(glass(10, 20), BLUE);
    drive("c:2A d:000B c:2C d:0000*2"); /* the end stays */
    assert_true(glass(11, 20) == BLACK && glass(11, 21) == BLACK);
}

TEST(an_end_past_the_edge_acts_as_the_edge)
{
    rig_ready("st7735-red");
    open_window(0, 0, 129, 161);
    drive("d:F800*128 d:001F*20352");
    assert_true(glass(127, 0) == RED && glass(0, 1) == BLUE && glass(127, 159) == BLUE);
    vp_panel_finish(rig.panel);
    assert_int_equal(status().warnings + status().errors, 0);
    assert_string_equal(cause(), "");
}

TEST(scrolling_runs_along_memory_rows_from_either_end)
{
    static const unsigned madctls[] = {0x00, 0x60, 0x10};
    for (size_t i = 0; i < VP_COUNT(madctls); i++) {
        bool ml = madctls[i] & 0x10;
        rig_ready("st7789-320");
        drive("c:36 d:%02X c:33 d:000A0122 d:0014", madctls[i]); /* 10, 290 and 20 lines */
        assert_int_equal(row_at(100), 100);
        drive("c:37 d:0032");
        for (int n = 0; n < 320; n++) {
            int shown = n < 10 || n >= 300 ? n : 10 + (n - 10 + 50 - 10) % 290;
            assert_int_equal(row_at(ml ? 319 - n : n), ml ? 319 - shown : shown);
        }
        drive("c:%s", i ? "12" : "13");
        assert_int_equal(row_at(100), 100);
        assert_string_equal(rig.findings, "");
    }
    rig_ready("gc9a01");
    drive("c:33 d:000A0064 c:37 d:000B");
    assert_true(row_at(9) == 9 && row_at(10) == 11 && row_at(109) == 10 && row_at(110) == 110);
}

TEST(partial_mode_shows_its_lines_and_may_wrap)
{
    rig_ready("ili9341");
    drive("c:2C d:F800*76800 c:30 d:000A0014 c:12");
    assert_true(glass(0, 9) == WHITE && glass(0, 10) == RED);
    assert_true(glass(0, 20) == RED && glass(0, 21) == WHITE);
    drive("c:36 d:58");
    assert_true(row_at(298) < 0 && row_at(299) == 299 && row_at(309) == 309 && row_at(310) < 0);
    drive("c:36 d:48 c:30 d:0014000A");
    assert_true(row_at(10) == 10 && row_at(11) < 0 && row_at(19) < 0 && row_at(20) == 20);
    drive("c:13");
    assert_true(glass_is_all(RED));
}

TEST(idle_inversion_and_colour_order_act_at_once_and_mirroring_only_on_writes)
{
    rig_ready("st7735-black");
    drive("c:2C d:83EF c:39"); /* 10000 011111 01111 */
    assert_int_equal(glass(0, 0), RED);
    drive("c:21");
    assert_int_equal(glass(0, 0), CYAN);
    drive("c:20 c:36 d:FC");
    assert_int_equal(glass(0, 0), BLUE);
    drive("c:38");
    assert_int_equal(glass(0, 0), 0x7B7D84);
}

TEST(the_glass_lights_in_either_order_and_writes_work_asleep)
{
    rig_power_on("st7735-black");
    drive("c:2C d:FC0000*20480 c:29");
    assert_string_equal(status().state, "asleep");
    drive("c:11 120ms");
    assert_true(glass_is_all(RED));
    drive("c:10 120ms");
    assert_true(glass_is_all(WHITE));
    assert_contains(cause(), "SLPIN");
    drive("c:11 120ms c:28");
    assert_contains(cause(), "DISPOFF");
    assert_string_equal(rig.findings, "");
}

TEST(both_resets_keep_the_memory_and_swreset_keeps_madctl_and_colmod)
{
    for (int by_pin = 0; by_pin < 2; by_pin++) {
        rig_ready("st7789-320");
        drive("c:2C d:F800*76800 c:36 d:60 c:C6 d:01 c:39 c:37 d:0005 c:2A d:00010002");
        drive("%s 120ms", by_pin ? "reset=0 10us reset=1" : "c:01");
        assert_false(status().lit);
        assert_int_equal(reg("MADCTL"), by_pin ? 0 : 0x60);
        assert_int_equal(reg("COLMOD"), by_pin ? 6 : 0x55);
        assert_int_equal(reg("CASET"), by_pin ? 239 : 319);
        assert_int_equal(reg("RASET"), by_pin ? 319 : 239);
        assert_int_equal(reg("C6"), 0x0F);
        assert_int_equal(reg("idle") + reg("scrolling") + reg("display"), 0);
        drive("c:11 120ms c:29");
        assert_true(glass_is_all(CYAN));
        assert_string_equal(rig.findings, "");
    }
}

TEST(a_reset_glitch_changes_nothing_even_amid_pixels)
{
    rig_ready("st7789");
    drive("c:2C d:F800 reset=0 4us reset=1 d:001F");
    assert_true(glass(0, 0) == RED && glass(1, 0) == BLUE);
    drive("reset=0 5us");
    assert_int_equal(reg("awake"), 0);
}

TEST(vendor_registers_flip_the_picture)
{
    static const struct {
        const char *module, *script;
        vp_point at; /* of a red pixel sent to column 3, row 7 */
        uint32_t rgb;
    } cases[] = {
        {"st7789-320", "c:C0 d:2C", {3, 7}, RED},
        {"st7789-320", "c:C0 d:6C", {3, 312}, RED},
        {"st7789-320", "c:C0 d:0C", {3, 7}, BLUE},
        {"st7789-320", "c:C0 d:3C", {3, 7}, CYAN},
        {"st7789-320", "c:C0 d:24", {236, 7}, RED},
        {"st7789-320", "c:C0 d:2E", {7, 3}, RED},
        {"st7789-320", "c:C0 d:2D", {3, 312}, RED},
        {"st7789-320", "c:E4 d:270011", {3, 312}, RED},
        {"st7789-320", "c:C0 d:2D c:E4 d:270011", {3, 7}, RED},
        {"st7789-320", "c:B0 d:00F8", {3, 7}, 0x001CC6}, /* 00000 000111 11000 */
        {"ili9341", "c:B6 d:088227", {3, 7}, RED},
        {"ili9341", "c:B6 d:080227", {3, 7}, CYAN},
        {"ili9341", "c:B6 d:08C227", {3, 312}, RED},
        {"ili9341", "c:B6 d:08A2", {236, 7}, RED},
        {"ili9341", "c:F6 d:C10000", {236, 312}, RED},
        {"ili9341", "c:F6 d:290000", {7, 3}, BLUE},
        {"gc9a01", "c:B6 d:0060", {236, 232}, RED},
        {"st7796", "c:B6 d:80223B", {316, 7}, RED},
        {"ili9488", "c:B6 d:02423B", {3, 472}, RED},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        rig_ready(cases[i].module);
        drive("%s", cases[i].script);
        open_window(3, 7, 1, 1);
        drive("d:%s", strcmp(cases[i].module, "ili9488") != 0 ? "F800" : "FC0000");
        assert_int_equal(glass(cases[i].at.x, cases[i].at.y), cases[i].rgb);
    }
}

TEST(an_ili9341_can_stop_at_the_end_of_the_window)
{
    rig_ready("ili9341");
    drive("c:F6 d:000000");
    open_window(0, 0, 4, 2);
    drive("d:F800*8 d:001F*8");
    assert_true(glass(0, 0) == RED && glass(3, 1) == RED);
}

TEST(the_registers_give_the_refresh_rate_unless_it_is_set)
{
    static const struct {
        const char *module, *script;
        double hz;
    } cases[] = {
        {"st7735-green", "", 850e3 / (50 * (162 + 0x3A + 0x3A + 2))},
        {"st7735-red", "", 850e3 / (50 * (160 + 0x3C + 0x3C + 2))},
        {"st7735-red", "c:B1 d:012C2D", 850e3 / (42 * (160 + 0x2C + 0x2D + 2))},
        {"st7789", "", 10e6 / (344 * (250 + 16 * 15))},
        {"st7789", "c:C6 d:E1 c:B2 d:0102003333", 10e6 / (323 * (250 + 16))},
        {"st7789", "c:C6 d:01 c:01", 10e6 / (344 * (250 + 16 * 15))},
        {"ili9341", "", 615e3 / (27 * 324)},
        {"ili9341", "c:B1 d:0118", 615e3 / (24 * 2 * 324)},
        {"st7796", "c:B1 d:8010", 60},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        rig_ready(cases[i].module);
        drive("%s", cases[i].script);
        double error = (double)rig.panel->settings[VP_SETTING_REFRESH] - cases[i].hz;
        assert_true(error >= -0.5 && error <= 0.5);
    }
    rig_ready("st7789");
    vp_panel_set(rig.panel, "glass.refresh", "10Hz");
    drive("c:C6 d:01");
    assert_int_equal(rig.panel->settings[VP_SETTING_REFRESH], 10);
}

TEST(commands_are_decoded_with_their_fields)
{
    rig_ready("st7789");
    drive("c:2A d:003400BA c:36 d:68 c:3A d:55 c:35 d:00 c:34 c:B6 d:0A82 c:00");
    assert_contains(rig.commands, "|CASET|columns 52 to 186\n");
    assert_contains(rig.commands, "36 68|MADCTL|MY=0 MX=1 MV=1 ML=0 BGR MH=0\n");
    assert_contains(rig.commands, "|COLMOD|16 bits a pixel\n");
    assert_contains(rig.commands, "B6 0A 82|unknown|");
}

RUN_TESTS(T(one_picture_is_right_in_all_eight_orders_on_every_glass),
          T(each_depth_widens_its_own_bits_and_a_command_drops_a_part_pixel),
          T(ramwr_starts_over_wrmemc_goes_on_and_both_wrap),
          T(an_end_past_the_edge_acts_as_the_edge),
          T(scrolling_runs_along_memory_rows_from_either_end),
          T(partial_mode_shows_its_lines_and_may_wrap),
          T(idle_inversion_and_colour_order_act_at_once_and_mirroring_only_on_writes),
          T(the_glass_lights_in_either_order_and_writes_work_asleep),
          T(both_resets_keep_the_memory_and_swreset_keeps_madctl_and_colmod),
          T(a_reset_glitch_changes_nothing_even_amid_pixels), T(vendor_registers_flip_the_picture),
          T(an_ili9341_can_stop_at_the_end_of_the_window),
          T(the_registers_give_the_refresh_rate_unless_it_is_set),
          T(commands_are_decoded_with_their_fields))
