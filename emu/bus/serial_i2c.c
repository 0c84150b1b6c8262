/* The decoder on an I2C bus. Where SCL and SDA change in one sample, SDA is taken to have changed
 * while SCL was low: that is a bit, and no START or STOP. */
#include "emu/bus/serial.h"

enum {
    DATA_BITS = 8
};

void vp_serial_use_i2c(vp_serial *serial)
{
    serial->is_i2c = true;
    serial->word_bits = DATA_BITS + 1;
    serial->takes_mode_quirks = serial->first_rise_may_be_lone = false;
    serial->levels |= VP_PIN_SCL | VP_PIN_SDA;
}

/* The rise of SCL that comes before a STOP or a repeated START looks like one bit. */
static void end_transfer(vp_serial *serial, const vp_edge *at)
{
    bool spans_a_gap = serial->cs_ps < serial->gap_ps;
    if (serial->bits > 1 && !spans_a_gap) {
        serial->losses.dropped_bits += serial->bits - 1;
        if (serial->listener->bits_dropped)
            serial->listener->bits_dropped(serial->self, at, serial->bits - 1);
    }
    serial->bits = 0;
    serial->bytes_in_frame = 0;
    serial->opens_frame = true;
}

static void start(vp_serial *serial, const vp_edge *at)
{
    if (serial->started)
        vp_serial_check(serial, at, VP_TIMING_START_SETUP, serial->rise_ps);
    else
        vp_serial_check(serial, at, VP_TIMING_BUS_FREE, serial->cs_ps);
    end_transfer(serial, at);
    serial->started = true;
    serial->cs_ps = at->time_ps;
}

static void stop(vp_serial *serial, const vp_edge *at)
{
    if (!serial->started)
        return;
    vp_serial_check(serial, at, VP_TIMING_STOP_SETUP, serial->rise_ps);
    end_transfer(serial, at);
    serial->started = false;
    serial->cs_ps = at->time_ps;
    if (serial->listener->stop)
        serial->listener->stop(serial->self, at);
}

static void clock_rises(vp_serial *serial, const vp_edge *at)
{
    bool level = at->levels & VP_PIN_SDA;
    vp_serial_check(serial, at, VP_TIMING_CLOCK_LOW, serial->fall_ps);
    serial->rise_ps = at->time_ps;
    if (serial->bits == DATA_BITS) {
        serial->shifted = serial->shifted << 1 | level;
        vp_serial_end_word(serial, at);
        return;
    }
    vp_serial_check(serial, at, VP_TIMING_DATA_SETUP, serial->mosi_ps);
    if (serial->bits == 0 && serial->opens_frame && (serial->levels & VP_PIN_RESET))
        vp_serial_check(serial, at, VP_TIMING_RESET_WAIT, serial->reset_ps);
    if (serial->bits++ == 0) {
        serial->first_rise_ps = at->time_ps;
        serial->fall_before_ps = serial->fall_ps;
    }
    serial->shifted = serial->shifted << 1 | level;
}

static void clock_falls(vp_serial *serial, const vp_edge *at)
{
    if (serial->started && serial->opens_frame && serial->bits == 0)
        vp_serial_check(serial, at, VP_TIMING_START_HOLD, serial->cs_ps);
    else if (serial->started)
        vp_serial_check(serial, at, VP_TIMING_CLOCK_HIGH, serial->rise_ps);
    serial->fall_ps = at->time_ps;
}

/* In real captures, SDA's fall at START can drag SCL low for a sample. That shows as both lines
 * falling together on a free bus, and SCL coming back alone. */
static void clock_rises_with_no_start(vp_serial *serial, const vp_edge *at)
{
    bool was_free = serial->cs_ps > serial->rise_ps;
    serial->rise_ps = at->time_ps;
    if (was_free && serial->mosi_ps == serial->fall_ps && !(at->levels & VP_PIN_SDA)) {
        start(serial, at);
        serial->cs_ps = serial->mosi_ps;
    } else {
        serial->losses.unselected_clocks++;
    }
}

void vp_serial_i2c_edge(vp_serial *serial, const vp_edge *at, uint32_t changed)
{
    bool scl = at->levels & VP_PIN_SCL;
    if (at->levels & VP_LEVELS_FOUND) { /* whatever transfer is under way has lost its start */
        serial->started = false;
        serial->bits = 0;
        serial->rise_ps = serial->fall_ps = serial->mosi_ps = at->time_ps;
        return;
    }
    if ((changed & VP_PIN_SCL) && !scl)
        clock_falls(serial, at);
    if (changed & VP_PIN_SDA) {
        bool is_the_masters = serial->bits > 0 && serial->bits < DATA_BITS;
        if (scl && !(changed & VP_PIN_SCL))
            (at->levels & VP_PIN_SDA ? stop : start)(serial, at);
        else if (is_the_masters)
            vp_serial_check(serial, at, VP_TIMING_DATA_HOLD, serial->fall_ps);
        serial->mosi_ps = at->time_ps;
    }
    if ((changed & VP_PIN_SCL) && scl) {
        if (serial->started)
            clock_rises(serial, at);
        else
            clock_rises_with_no_start(serial, at);
    }
}
