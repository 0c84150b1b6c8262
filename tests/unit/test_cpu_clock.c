#include "frontend/avr/core/cpu_clock.h"
#include "tests/unit/rig.h"

TEST(the_shortcut_gives_the_plain_time_or_none)
{
    static const uint32_t rates[] = {16000000, 8000000, 20000000, 12000000, 14745600, 1000};
    static avr_t avr;
    uint64_t seed = 1;
    unsigned shortcuts = 0;
    for (int run = 0; run < 200; run++) {
        vp_cpu_clock plain = {0};
        avr.cycle = 0;
        avr.frequency = rates[0];
        vp_cpu_clock_rebase(&plain, &avr);
        vp_cpu_clock fast = plain;
        for (int step = 0; step < 200; step++) {
            unsigned choice = random_below(&seed, 40);
            avr.cycle =
                choice == 0 ? 0 : avr.cycle + random_below(&seed, choice == 1 ? 1U << 31 : 9);
            if (choice == 2)
                avr.frequency = rates[random_below(&seed, VP_COUNT(rates))];
            vp_time now_ps = 0;
            if (vp_cpu_clock_try_now(&fast, &avr, &now_ps))
                shortcuts++;
            else
                now_ps = vp_cpu_clock_time_of(&fast, &avr, avr.cycle + 1);
            assert_int_equal(now_ps, vp_cpu_clock_time_of(&plain, &avr, avr.cycle + 1));
        }
    }
    assert_true(shortcuts > 10000);
}

RUN_TESTS(T(the_shortcut_gives_the_plain_time_or_none))
