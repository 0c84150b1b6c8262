/* A glass that nothing states takes from the driver what is open, and nothing else. */
#include "emu/chip/state.h"
#include "tests/unit/rig.h"

#define AWAKE " c:11 120ms c:29 c:3A d:55 "

static vp_module adapted(unsigned facts)
{
    vp_module module = *vp_panel_module(rig.panel);
    assert_true(module.chip->adapt(rig.panel, facts, &module));
    return module;
}

static void expect_glass(const vp_module *module, vp_point origin, int width, int height)
{
    assert_int_equal(module->glass.origin.x, origin.x);
    assert_int_equal(module->glass.origin.y, origin.y);
    assert_int_equal(module->info.width, width);
    assert_int_equal(module->info.height, height);
}

static void draw_pages(int pages, int first_column, int width)
{
    for (int page = 0; page < pages; page++)
        drive("c:B%X1%X0%X d:A5*%d", page, first_column >> 4, first_column & 15, width);
}

TEST(a_tft_takes_its_size_and_colours_from_the_driver)
{
    rig_power_on("st7789-320");
    drive(AWAKE "c:36 d:08 c:20");
    open_window(20, 30, 100, 200);
    drive("d:F800*20000 c:00");

    vp_module module = adapted(VP_FACTS_OF_THE_GLASS);
    expect_glass(&module, (vp_point){20, 30}, 100, 200);
    assert_true(module.glass.bgr && !module.glass.inverted && !module.glass.mirrored);
    assert_true(module.chip->fit(rig.panel, &module) >
                module.chip->fit(rig.panel, vp_panel_module(rig.panel)));

    module = adapted(VP_FACT(COLOUR_ORDER));
    expect_glass(&module, (vp_point){0, 0}, 240, 320);
    assert_true(module.glass.bgr && module.glass.inverted);
}

TEST(a_sprite_or_an_unfinished_frame_is_no_glass)
{
    rig_power_on("st7789-320");
    drive(AWAKE);
    for (int band = 0; band < 3; band++) {
        open_window(0, 40 * band, 240, 40);
        drive("d:F800*9600");
    }
    vp_module module = adapted(VP_FACT(GLASS));
    expect_glass(&module, (vp_point){0, 0}, 240, 320);

    rig_power_on("st7789-320");
    drive(AWAKE);
    open_window(5, 5, 16, 16);
    drive("d:F800*256");
    module = adapted(VP_FACT(GLASS));
    expect_glass(&module, (vp_point){0, 0}, 240, 320);
}

TEST(a_late_start_shows_a_tfts_depth_and_turn)
{
    rig_power_on("ili9341");
    open_window(0, 0, 320, 240);
    drive("d:FC0000*76800 c:00");
    assert_int_equal(adapted(VP_FACT(START)).ready.bits_per_pixel, 24); /* on the wire */

    rig_power_on("ili9341");
    vp_panel_assume_ready(rig.panel);
    open_window(0, 0, 320, 240);
    drive("d:F800*76800 c:00");
    assert_int_equal(adapted(VP_FACT(START)).ready.quarter_turns % 2, 1);
}

TEST(an_oled_takes_its_size_and_mirroring_from_the_driver)
{
    rig_power_on("ssd1306");
    drive("c:8D14A817DA02A0C8AF");
    draw_pages(3, 16, 96);
    vp_module module = adapted(VP_FACTS_OF_THE_GLASS);
    expect_glass(&module, (vp_point){16, 0}, 96, 24);
    assert_int_equal(module.glass.row_order, VP_ROWS_UP);
    assert_int_not_equal(module.glass.mirrored, vp_panel_module(rig.panel)->glass.mirrored);
}

TEST(a_late_start_shows_an_oleds_addressing_mode)
{
    rig_power_on("ssd1306");
    draw_pages(8, 0, 128);
    assert_false(adapted(VP_FACT(START)).ready.is_horizontal);
    rig_power_on("ssd1306");
    drive("c:21007F220007 d:A5*1024");
    assert_true(adapted(VP_FACT(START)).ready.is_horizontal);
}

TEST(an_lcd_takes_its_size_and_voltage_from_the_driver)
{
    rig_power_on("st7565");
    drive("c:E2A2A0C8212F8105AF");
    draw_pages(4, 0, 102);
    vp_module module = adapted(VP_FACTS_OF_THE_GLASS);
    assert_int_equal(module.info.width, 102);
    assert_int_equal(module.info.height, 32);
    assert_true(module.glass.drive_volts < vp_panel_module(rig.panel)->glass.drive_volts);
}

TEST(only_a_driver_that_suits_it_is_for_the_hantronix_module)
{
    for (int pages = 4; pages <= 8; pages += 4) {
        rig_power_on("sed1565");
        drive(SED1565_INIT);
        draw_pages(pages, 0, 128);
        vp_module module = *vp_panel_module(rig.panel);
        assert_int_equal(module.chip->adapt(rig.panel, VP_FACTS_OF_THE_GLASS, &module), pages == 8);
    }
}

RUN_TESTS(T(a_tft_takes_its_size_and_colours_from_the_driver),
          T(a_sprite_or_an_unfinished_frame_is_no_glass),
          T(a_late_start_shows_a_tfts_depth_and_turn),
          T(an_oled_takes_its_size_and_mirroring_from_the_driver),
          T(a_late_start_shows_an_oleds_addressing_mode),
          T(an_lcd_takes_its_size_and_voltage_from_the_driver),
          T(only_a_driver_that_suits_it_is_for_the_hantronix_module))
