#include "emu/panel/timing.h"

#include "emu/base/units.h"
#include "emu/chip/state.h"

#define SPAN_AT_ONE_HZ_PS VP_SECONDS(VP_PERIODS_PER_SPAN)

/* A clock at the limit must pass although crystals and rounded periods are this far off. */
enum {
    CLOCK_TOLERANCE_DIVISOR = 10000
};

/* Each reads "<subject> <time><relation>", and is measured between edges of two pins. */
typedef struct phrase {
    const char *subject, *relation;
    unsigned start_pin, end_pin;
    bool is_setup;
} phrase;

static const phrase i2c_phrases[VP_TIMING_RESET_PULSE] = {
    [VP_TIMING_CLOCK_HIGH] = {"SCL was high for", "", VP_PIN_SCL, VP_PIN_SCL},
    [VP_TIMING_CLOCK_LOW] = {"SCL was low for", "", VP_PIN_SCL, VP_PIN_SCL},
    [VP_TIMING_DATA_SETUP] = {"SDA changed", " before SCL rose", VP_PIN_SDA, VP_PIN_SCL, true},
    [VP_TIMING_DATA_HOLD] = {"SDA changed", " after SCL fell", VP_PIN_SCL, VP_PIN_SDA},
    [VP_TIMING_START_SETUP] = {"START came", " after SCL rose", VP_PIN_SCL, VP_PIN_SDA},
    [VP_TIMING_START_HOLD] = {"SCL fell", " after START", VP_PIN_SDA, VP_PIN_SCL},
    [VP_TIMING_STOP_SETUP] = {"STOP came", " after SCL rose", VP_PIN_SCL, VP_PIN_SDA},
    [VP_TIMING_BUS_FREE] = {"START came", " after STOP", VP_PIN_SDA, VP_PIN_SDA},
};

static const phrase phrases[VP_TIMING_COUNT] = {
    [VP_TIMING_CLOCK_HIGH] = {"SCK was high for", "", VP_PIN_SCK, VP_PIN_SCK},
    [VP_TIMING_CLOCK_LOW] = {"SCK was low for", "", VP_PIN_SCK, VP_PIN_SCK},
    [VP_TIMING_DATA_SETUP] = {"MOSI changed", " before the clock rose", VP_PIN_MOSI, VP_PIN_SCK,
                              true},
    [VP_TIMING_DATA_HOLD] = {"MOSI changed", " after the clock rose", VP_PIN_SCK, VP_PIN_MOSI},
    [VP_TIMING_RS_SETUP] = {"RS changed", " before a byte's last clock edge", VP_PIN_RS, VP_PIN_SCK,
                            true},
    [VP_TIMING_RS_HOLD] = {"RS changed", " after a byte's last clock edge", VP_PIN_SCK, VP_PIN_RS},
    [VP_TIMING_CS_SETUP] = {"CS fell", " before the clock rose", VP_PIN_CS, VP_PIN_SCK, true},
    [VP_TIMING_CS_HOLD] = {"CS rose", " after the clock rose", VP_PIN_SCK, VP_PIN_CS},
    [VP_TIMING_CS_PULSE] = {"CS was high for", "", VP_PIN_CS, VP_PIN_CS},
    [VP_TIMING_RESET_PULSE] = {"RESET was low for", "", VP_PIN_RESET, VP_PIN_RESET},
    [VP_TIMING_RESET_WAIT] = {"the clock rose", " after RESET did", VP_PIN_RESET, VP_PIN_SCK},
};

static uint32_t rate_of_span(double span_ps)
{
    double hz = (double)SPAN_AT_ONE_HZ_PS / (span_ps > 1 ? span_ps : 1);
    return hz < UINT32_MAX ? (uint32_t)(hz + 0.5) : UINT32_MAX;
}

uint32_t vp_rate_meter_hz(const vp_rate_meter *meter)
{
    return meter->bytes ? rate_of_span(meter->total_span_ps / (double)meter->bytes) : 0;
}

static vp_time shortest_legal_ps(const vp_limits *limits)
{
    if (limits->kind == VP_LIMIT_TIME)
        return limits->min;
    vp_time span_ps = limits->max ? SPAN_AT_ONE_HZ_PS / limits->max : 0;
    return span_ps - span_ps / CLOCK_TOLERANCE_DIVISOR;
}

static bool is_bit_timing(vp_timing timing)
{
    return timing > VP_TIMING_CLOCK && timing < VP_TIMING_RESET_PULSE;
}

static bool is_of_i2c(const vp_panel *panel, vp_timing timing)
{
    return panel->serial.is_i2c && timing < VP_TIMING_RESET_PULSE;
}

static const vp_rule *rule_for(const vp_panel *panel, vp_timing timing)
{
    return is_of_i2c(panel, timing) ? &vp_i2c_rules[timing]
                                    : &vp_module_timing(panel->module)[timing];
}

void vp_timing_apply(vp_panel *panel)
{
    const vp_framing *framing = panel->module->framing;
    vp_time *min_ps = panel->serial.min_ps;
    unsigned limits_passed = panel->overclock.limits_passed;
    vp_stream_close(&panel->stream);
    if (framing->kind == VP_FRAMING_I2C && !panel->serial.is_i2c)
        vp_serial_use_i2c(&panel->serial);
    panel->serial.is_i2c = framing->kind == VP_FRAMING_I2C;
    for (vp_timing i = 0; i < VP_TIMING_COUNT; i++) {
        const vp_rule *rule = rule_for(panel, i);
        bool applies = rule->id && (!panel->lacks_bit_timing || i == VP_TIMING_RESET_PULSE) &&
                       !(limits_passed && is_bit_timing(i));
        vp_time limit_ps = applies ? shortest_legal_ps(&vp_rule_in_force(panel, rule)->limits) : 0;
        min_ps[i] = vp_max(limit_ps - panel->resolution_ps, 0);
    }
    if (limits_passed)
        min_ps[VP_TIMING_CLOCK] = limits_passed == 1 ? min_ps[VP_TIMING_OVERCLOCK] : 0;
    if (panel->serial.is_i2c && !panel->chip->needs_sda_hold)
        min_ps[VP_TIMING_DATA_HOLD] = 0;
    if (!panel->serial.is_i2c && !vp_framing_has_rs_pin(framing))
        min_ps[VP_TIMING_RS_SETUP] = min_ps[VP_TIMING_RS_HOLD] = 0;
    panel->serial.word_bits = framing->kind == VP_FRAMING_NINTH_BIT || panel->serial.is_i2c ? 9 : 8;
    panel->serial.resolution_ps = panel->resolution_ps;
}

void vp_timing_include(const vp_panel *panel, const vp_module *other,
                       vp_time min_ps[VP_TIMING_COUNT])
{
    const vp_rule *rules = vp_module_timing(other);
    vp_time legal_span_ps =
        shortest_legal_ps(&rules[VP_TIMING_CLOCK].limits) - panel->resolution_ps;
    if (other->chip->timing_follows_clock && panel->rate.bytes &&
        panel->rate.shortest_span_ps < legal_span_ps)
        return;
    for (vp_timing i = VP_TIMING_CLOCK_HIGH; i <= VP_TIMING_DATA_HOLD; i++)
        min_ps[i] = vp_max(min_ps[i], shortest_legal_ps(&rules[i].limits) - panel->resolution_ps);
}

static void report(vp_panel *panel, vp_timing timing, vp_time measured_ps, vp_mark at)
{
    const vp_rule *rule = rule_for(panel, timing);
    const phrase *words = is_of_i2c(panel, timing) ? &i2c_phrases[timing] : &phrases[timing];
    if (vp_count_if_flooding(panel, rule))
        return;
    const vp_limits *limits = &vp_rule_in_force(panel, rule)->limits;
    vp_interval interval = {at.time_ps - measured_ps, at.time_ps, .start_pin = words->start_pin,
                            .end_pin = words->end_pin, .is_setup = words->is_setup};
    if (limits->kind == VP_LIMIT_RATE) {
        interval.start_pin = interval.end_pin = VP_PIN_SCK;
        interval.periods = VP_PERIODS_PER_SPAN;
        vp_report_at(panel, rule, (vp_site){panel->here, .interval = &interval},
                     "the clock runs at %s; %s %s",
                     vp_format_rate(rate_of_span((double)measured_ps)).text,
                     timing == VP_TIMING_CLOCK ? "the module takes" : "what is known to work is",
                     vp_format_limits(limits).text);
    } else {
        vp_report_at(panel, rule, (vp_site){at, .interval = &interval},
                     "%s %s%s; the module needs %s", words->subject,
                     vp_format_beside(measured_ps, limits).text, words->relation,
                     vp_format_limits(limits).text);
    }
}

/* Each limit is reported once and then lifted, since nearly every driver runs beyond the first. */
static void pass_clock_limits(vp_panel *panel, vp_time span_ps)
{
    vp_overclock *overclock = &panel->overclock;
    overclock->held = 0;
    while (span_ps < panel->serial.min_ps[VP_TIMING_CLOCK]) {
        report(panel, overclock->limits_passed++ ? VP_TIMING_OVERCLOCK : VP_TIMING_CLOCK, span_ps,
               panel->here);
        vp_timing_apply(panel);
    }
}

void vp_timing_report(vp_panel *panel, vp_timing timing, vp_time measured_ps)
{
    vp_overclock *overclock = &panel->overclock;
    if (panel->serial.reading)
        return; /* the chip has limits of its own for that */
    if (vp_panel_in_reset(panel) && timing != VP_TIMING_RESET_PULSE)
        return;
    if (is_of_i2c(panel, timing) && panel->serial.bytes_in_frame &&
        (panel->deframer.next == VP_BYTE_FOREIGN || panel->deframer.next == VP_BYTE_READ))
        return;
    if (!panel->chip->timing_follows_clock || timing >= VP_TIMING_RESET_PULSE) {
        report(panel, timing, measured_ps, panel->here);
    } else if (timing == VP_TIMING_CLOCK) {
        pass_clock_limits(panel, measured_ps);
    } else if (!(overclock->held >> timing & 1)) {
        overclock->held |= 1U << timing;
        overclock->measured_ps[timing] = measured_ps;
        overclock->at[timing] = panel->here;
    }
}

void vp_timing_report_held(vp_panel *panel)
{
    vp_overclock *overclock = &panel->overclock;
    for (vp_timing timing = 0; overclock->held; timing++, overclock->held >>= 1) {
        if (overclock->held & 1)
            report(panel, timing, overclock->measured_ps[timing], overclock->at[timing]);
    }
}
