#include "emu/bus/serial.h"

#define SIDE_PINS (VP_PIN_RESET | VP_PIN_BACKLIGHT | VP_BACKLIGHT_DRIVEN)

void vp_serial_init(vp_serial *serial, const vp_serial_listener *listener, void *self)
{
    *serial = (vp_serial){
        .listener = listener,
        .self = self,
        .word_bits = 8,
        .levels = VP_PIN_RESET,
        .rise_ps = VP_LONG_AGO,
        .fall_ps = VP_LONG_AGO,
        .mosi_ps = VP_LONG_AGO,
        .rs_ps = VP_LONG_AGO,
        .cs_ps = VP_LONG_AGO,
        .reset_ps = VP_LONG_AGO,
        .gap_ps = VP_LONG_AGO,
        .latch_ps = VP_LONG_AGO,
        .opens_frame = true,
    };
}

void vp_serial_take_mode_quirks(vp_serial *serial)
{
    serial->takes_mode_quirks = serial->first_rise_may_be_lone = true;
}

/* A level that was merely found has been there for nobody knows how long. */
static vp_time moved_at(const vp_edge *at)
{
    return at->levels & VP_LEVELS_FOUND ? VP_LONG_AGO : at->time_ps;
}

/* With no CS, a driver in mode 3 may raise SCK to its idle level after the reset. That is assumed
 * not to count as a bit. Two clocks later, the pause after it gives it away. */
static void drop_first_rise_if_lone(vp_serial *serial, const vp_edge *at)
{
    serial->first_rise_may_be_lone = false;
    if ((serial->first_fall_ps - serial->first_rise_ps) / 2 <= at->time_ps - serial->rise_ps)
        return;
    serial->bits = 1;
    serial->first_rise_ps = serial->rise_ps;
    serial->fall_before_ps = serial->first_fall_ps;
    serial->idles_high = true;
    serial->losses.bits_at_rs_change = 0;
    if (serial->second_rise_moved_mosi) /* which now turns out to be mode 2 */
        serial->shifted ^= 1;
}

static void clock_rises(vp_serial *serial, const vp_edge *at)
{
    vp_serial_check(serial, at, VP_TIMING_CLOCK_LOW, serial->fall_ps);
    vp_serial_check(serial, at, VP_TIMING_DATA_SETUP, serial->mosi_ps);
    if (serial->bits == 0) {
        if (serial->opens_frame)
            vp_serial_check(serial, at, VP_TIMING_CS_SETUP, serial->cs_ps);
        if (serial->opens_frame && (serial->levels & VP_PIN_RESET))
            vp_serial_check(serial, at, VP_TIMING_RESET_WAIT, serial->reset_ps);
        serial->first_rise_ps = at->time_ps;
        serial->fall_before_ps = serial->fall_ps;
    }
    serial->rise_ps = at->time_ps;
    serial->shifted = serial->shifted << 1 | !!(at->levels & VP_PIN_MOSI);
    if (++serial->bits == serial->word_bits)
        vp_serial_end_word(serial, at);
}

static void clock_moves(vp_serial *serial, const vp_edge *at)
{
    bool rising = at->levels & VP_PIN_SCK;
    if (at->levels & VP_PIN_CS) {
        serial->losses.unselected_clocks += rising;
    } else if (rising) {
        clock_rises(serial, at);
    } else {
        vp_serial_check(serial, at, VP_TIMING_CLOCK_HIGH, serial->rise_ps);
        serial->fall_ps = at->time_ps;
        if (serial->bits == 1)
            serial->first_fall_ps = at->time_ps;
    }
}

static void drop_bits(vp_serial *serial)
{
    serial->losses.dropped_bits += serial->bits;
    serial->bits = 0;
    serial->bytes_in_frame = 0;
    serial->reading = false;
}

/* A few clocks in a frame of their own spoil no byte. */
static void count_frame(vp_serial *serial, const vp_edge *at)
{
    vp_losses *losses = &serial->losses;
    losses->whole_frames += serial->bytes_in_frame && !serial->bits;
    if (serial->bits <= (serial->bytes_in_frame ? 0U : VP_MOST_STRAY_CLOCKS))
        return;
    losses->nine_bit_frames += vp_serial_clocks_in_frame(serial) % 9 == 0;
    if (losses->broken_frames++)
        return;
    losses->first_ps = at->time_ps;
    losses->first_bits = serial->bits;
    losses->first_was_with_clock = serial->bits == serial->word_bits - 1 &&
                                   (at->levels & VP_PIN_SCK) && serial->fall_ps >= serial->rise_ps;
}

static void select_moves(vp_serial *serial, const vp_edge *at)
{
    if (at->levels & VP_PIN_CS) {
        vp_serial_check(serial, at, VP_TIMING_CS_HOLD, serial->rise_ps);
        if (serial->reading || serial->cs_ps < serial->gap_ps)
            serial->bits = 0; /* a read has any length, and a gap hides part of the frame */
        if (serial->bits && serial->listener->bits_dropped)
            serial->listener->bits_dropped(serial->self, at, serial->bits);
        if (at->levels & VP_PIN_RESET)
            count_frame(serial, at);
        drop_bits(serial);
    } else {
        /* A pulse of no width comes from a source that knows the order of things, not
         * their time. */
        if (at->time_ps > serial->cs_ps)
            vp_serial_check(serial, at, VP_TIMING_CS_PULSE, serial->cs_ps);
        serial->opens_frame = true;
        serial->idles_high = at->levels & VP_PIN_SCK;
    }
    serial->first_rise_may_be_lone &= !!(at->levels & VP_LEVELS_FOUND);
    serial->cs_ps = moved_at(at);
}

static void reset_moves(vp_serial *serial, const vp_edge *at)
{
    if (at->levels & VP_PIN_RESET)
        vp_serial_check(serial, at, VP_TIMING_RESET_PULSE, serial->reset_ps);
    serial->reset_ps = moved_at(at);
    drop_bits(serial);
    serial->opens_frame = true;
    serial->started = false;
    serial->idles_high = at->levels & VP_PIN_SCK;
    serial->first_rise_may_be_lone =
        serial->takes_mode_quirks && !(at->levels & (VP_PIN_SCK | VP_PIN_CS));
}

static bool mosi_moves_with_rise(const vp_serial *serial, const vp_edge *at, uint32_t changed)
{
    return changed == (VP_PIN_SCK | VP_PIN_MOSI) &&
           (at->levels & (VP_PIN_SCK | VP_PIN_CS | VP_LEVELS_FOUND)) == VP_PIN_SCK &&
           (at->time_ps - serial->fall_ps) / 3 > serial->resolution_ps / 2;
}

static void watch_first_rises(vp_serial *serial, const vp_edge *at, uint32_t changed)
{
    if (!(changed & at->levels & VP_PIN_SCK) || (at->levels & (VP_PIN_CS | VP_LEVELS_FOUND)))
        return;
    if (serial->bits == 1)
        serial->second_rise_moved_mosi =
            !serial->idles_high && mosi_moves_with_rise(serial, at, changed);
    else if (serial->bits == 2)
        drop_first_rise_if_lone(serial, at);
}

void vp_serial_edge(vp_serial *serial, vp_edge edge)
{
    edge.time_ps = vp_min(vp_max(edge.time_ps, serial->now_ps), VP_TIME_MAX);
    uint32_t levels = edge.levels & (VP_LEVELS_FOUND - 1);
    uint32_t changed = levels ^ serial->levels;
    serial->now_ps = edge.time_ps;
    serial->levels = levels;

    if (serial->first_rise_may_be_lone)
        watch_first_rises(serial, &edge, changed);
    /* In mode 2, MOSI changes as the clock rises. The chip is assumed to take the level before. */
    if (serial->takes_mode_quirks && serial->idles_high &&
        mosi_moves_with_rise(serial, &edge, changed)) {
        edge.levels ^= VP_PIN_MOSI;
        serial->mode_2_bits++;
        clock_rises(serial, &edge);
        serial->mosi_ps = edge.time_ps;
        return;
    }
    if ((edge.levels & VP_LEVELS_FOUND) && (changed & levels & VP_PIN_SCK))
        serial->idles_high = true;
    if (changed & VP_PIN_RESET)
        reset_moves(serial, &edge);
    if ((changed & SIDE_PINS) && serial->listener->side_pins)
        serial->listener->side_pins(serial->self, &edge, changed);
    if (serial->is_i2c) {
        vp_serial_i2c_edge(serial, &edge, changed);
        return;
    }
    if (changed & VP_PIN_CS)
        select_moves(serial, &edge);
    if (changed & VP_PIN_RS) {
        vp_serial_check(serial, &edge, VP_TIMING_RS_HOLD, serial->latch_ps);
        serial->rs_ps = moved_at(&edge);
        serial->losses.rs_is_used |= serial->latch_ps != VP_LONG_AGO;
        serial->losses.bits_at_rs_change = serial->bits;
    }
    if (changed & VP_PIN_MOSI) {
        serial->mode_2_bits += serial->idles_high && edge.time_ps == serial->rise_ps &&
                               serial->rise_ps > serial->fall_ps && !serial->resolution_ps &&
                               serial->min_ps[VP_TIMING_DATA_HOLD];
        vp_serial_check(serial, &edge, VP_TIMING_DATA_HOLD, serial->rise_ps);
        serial->mosi_ps = moved_at(&edge);
    }
    if ((changed & VP_PIN_SCK) && !(edge.levels & VP_LEVELS_FOUND))
        clock_moves(serial, &edge);
}
