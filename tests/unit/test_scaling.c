/* The pointer's place on a scaled desktop. */
#include "frontend/view/window/scaling.h"
#include "tests/unit/rig.h"

TEST(without_scaling_a_unit_is_a_pixel)
{
    for (int unit = -3; unit < 803; unit++)
        assert_int_equal(vp_unit_to_pixel(unit, 800, 800), unit);
}

TEST(the_pixel_lies_under_the_pointer_at_any_scale)
{
    for (int percent = 100; percent <= 300; percent += 25) {
        for (int unit = 0; unit < 800; unit++) {
            int pixel = vp_unit_to_pixel(unit, 800, 8 * percent);
            assert_in_range(pixel, unit * percent / 100, ((unit + 1) * percent - 1) / 100);
        }
    }
    assert_int_equal(vp_unit_to_pixel(400, 800, 1200), 600);
    assert_int_equal(vp_unit_to_pixel(799, 800, 1000), 999);
}

TEST(a_window_of_no_size_divides_nothing)
{
    assert_int_equal(vp_unit_to_pixel(5, 0, 0), 5);
}

RUN_TESTS(T(without_scaling_a_unit_is_a_pixel), T(the_pixel_lies_under_the_pointer_at_any_scale),
          T(a_window_of_no_size_divides_nothing))
