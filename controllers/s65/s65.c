#include "controllers/s65/s65.h"

#include "emu/panel/timing.h"

/* In nanoseconds. Nobody has published any; these pass the fastest driver reported, at 24 MHz. */
enum {
    CLOCK_LEVEL = 15,
    SETUP_AND_HOLD = 10,
    CS_PULSE = 20,
    RESET_PULSE = 1000
};

#define UNPUBLISHED "[A] No figure is published."

const vp_rule vp_s65_timing_rules[VP_TIMING_COUNT] = {
    [VP_TIMING_CLOCK] =
        {
            .id = "s65.clock",
            .severity = VP_WARNING,
            .summary = "The clock is no faster than the phone's.",
            .evidence = "[M] The phone clocks at 13 MHz; one driver reports success at 24 MHz.",
            .advice = "Faster may work, but nothing documents it.",
            .limits = {VP_LIMIT_RATE, 0, 13000000},
        },
    VP_BIT_RULES(VP_ASSUMED_LIMIT, "s65", UNPUBLISHED, CLOCK_LEVEL, SETUP_AND_HOLD, SETUP_AND_HOLD,
                 SETUP_AND_HOLD, SETUP_AND_HOLD, SETUP_AND_HOLD, SETUP_AND_HOLD),
    VP_CS_PULSE_RULE(VP_ASSUMED_LIMIT, "s65", UNPUBLISHED, CS_PULSE),
    VP_RESET_PULSE_RULE(VP_ASSUMED_LIMIT, "s65", UNPUBLISHED, RESET_PULSE),
};

static const vp_rule stuck_high = {
    .id = "s65.backlight-stuck",
    .premises = VP_FACT(BACKLIGHT),
    .severity = VP_WARNING,
    .summary = "The backlight pin does not stay high.",
    .evidence = "[M] A gate left high shorts the boost converter; the time is assumed.",
    .advice = "That shorts the boost converter's coil. Drive it with PWM: 47 % at 62.5 kHz. If the "
              "pin goes to an LED driver's enable, use --set backlight.circuit=enable",
    .limits = {VP_LIMIT_TIME, 0, VP_MS(1)},
};

/* Kranz measured 15 mA at this duty. That brightness is linear in it is assumed. */
const vp_backlight_spec vp_s65_backlight = {.nominal_duty = 0.47, .stuck_high_rule = &stuck_high};
