/* Tests the driver on a PC: its four hardware functions drive a panel. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <vpanel.h>

#include "driver.h"

static vp_panel *panel;
static vp_time now;
static unsigned clock_error; /* 2 makes every delay twice as long as the driver thinks */

/* Each takes some time, as it would on the MCU. */
void hal_set_cs(bool high)
{
    vp_panel_pin(panel, now += VP_NS(125), VP_PIN_CS, high);
}

void hal_set_rs(bool high)
{
    vp_panel_pin(panel, now += VP_NS(125), VP_PIN_RS, high);
}

void hal_spi_send(uint8_t byte)
{
    now = vp_panel_byte(panel, now, 8000000, byte);
}

void hal_delay_ms(unsigned ms)
{
    now += VP_MS(ms) * clock_error;
}

static void print_finding(void *user, const vp_finding *finding)
{
    (void)user;
    print_message("%s [%s]\n", finding->message, finding->rule->id);
}

static int power_on(void **state)
{
    (void)state;
    panel = vp_panel_new(vp_module_find("ls020"));
    now = 0;
    clock_error = 1;
    vp_panel_on_finding(panel, print_finding, NULL);
    return 0;
}

static int power_off(void **state)
{
    (void)state;
    vp_panel_free(panel);
    return 0;
}

static void the_display_comes_up_and_clears(void **state)
{
    (void)state;
    display_init();
    display_clear(0xF800);
    vp_panel_finish(panel);

    vp_status status;
    vp_pixel corner;
    vp_panel_status(panel, &status);
    vp_panel_pixel(panel, 131, 175, &corner);
    assert_true(status.lit);
    assert_int_equal(status.errors + status.warnings, 0);
    assert_int_equal(corner.rgb, 0xFF0000);
}

static void a_cpu_at_half_speed_misses_the_settle_window(void **state)
{
    (void)state;
    clock_error = 2;
    display_init();
    assert_int_equal(vp_panel_count(panel, "ls020.settle"), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(the_display_comes_up_and_clears, power_on, power_off),
        cmocka_unit_test_setup_teardown(a_cpu_at_half_speed_misses_the_settle_window, power_on,
                                        power_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
