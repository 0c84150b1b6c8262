/* Ties a module's bit-timing rules to the serial decoder, and measures the clock rate. */
#ifndef VP_TIMING_H
#define VP_TIMING_H

#include "emu/bus/rate_meter.h"
#include "emu/bus/serial.h"
#include "emu/chip/findings.h"

/* Fills a chip's table of bit timing from limits in nanoseconds. `KIND` is one of the macros below.
 */
// clang-format off
#define VP_BIT_RULES(KIND, family, why, level, setup, hold, rs_setup, rs_hold, cs_setup, cs_hold) \
    KIND(CLOCK_HIGH, family ".clock-high", "SCK stays high long enough.", level, why), \
    KIND(CLOCK_LOW, family ".clock-low", "SCK stays low long enough.", level, why), \
    KIND(DATA_SETUP, family ".data-setup", "MOSI is set before SCK rises.", setup, why), \
    KIND(DATA_HOLD, family ".data-hold", "MOSI is held after SCK rises.", hold, why), \
    KIND(RS_SETUP, family ".rs-setup", "RS is set before bit 0.", rs_setup, why), \
    KIND(RS_HOLD, family ".rs-hold", "RS is held after bit 0.", rs_hold, why), \
    KIND(CS_SETUP, family ".cs-setup", "CS is low before SCK rises.", cs_setup, why), \
    KIND(CS_HOLD, family ".cs-hold", "CS stays low after SCK rises.", cs_hold, why)
#define VP_CS_PULSE_RULE(KIND, family, why, ns) \
    KIND(CS_PULSE, family ".cs-pulse", "CS stays high between frames.", ns, why)
#define VP_RESET_PULSE_RULE(KIND, family, why, ns) \
    KIND(RESET_PULSE, family ".reset-pulse", "RESET stays low long enough.", ns, why)

#define VP_ASSUMED_LIMIT(timing, id, what, min_ns, why) \
    [VP_TIMING_##timing] = {id, VP_WARNING, what, why, \
        "The limit is assumed: if your module is known to cope, use --rule " id "=off", \
        {VP_LIMIT_TIME, VP_NS(min_ns), 0}}
#define VP_DATASHEET_LIMIT(timing, id, what, min_ns, why) \
    [VP_TIMING_##timing] = {id, VP_NOTE, what, why, \
        VP_COPES_ADVICE, \
        {VP_LIMIT_TIME, VP_NS(min_ns), 0}}
#define VP_DATASHEET_CLOCK(family, hz, why) \
    [VP_TIMING_CLOCK] = {family ".clock", VP_NOTE, "The clock is within the datasheet's limit.", why, \
        VP_COPES_ADVICE, {VP_LIMIT_RATE, 0, hz}}
#define VP_RESET_WAIT_RULE(KIND, family, why, ns) \
    KIND(RESET_WAIT, family ".reset-wait", "The first clock edge waits for the end of the reset.", \
         ns, why)
// clang-format on

uint32_t vp_rate_meter_hz(const vp_rate_meter *meter);

/* Hands the limits in force, less the sampling error, to the decoder. */
void vp_timing_apply(vp_panel *panel);

void vp_timing_report(vp_panel *panel, vp_timing timing, vp_time measured_ps);

/* At the end of a byte, or of the input: reports the faults that waited for that. */
void vp_timing_report_held(vp_panel *panel);

/* Raises the limits of bit timing to those that another module would now have on this SPI bus,
 * after the same traffic. */
void vp_timing_include(const vp_panel *panel, const vp_module *other,
                       vp_time min_ps[VP_TIMING_COUNT]);

#endif
