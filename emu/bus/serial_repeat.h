/* The shortcut for vp_serial_bytes() on one more byte of a frame, at the rate of the byte before.
 * It is for senders that have only a byte at a time. */
#ifndef VP_SERIAL_REPEAT_H
#define VP_SERIAL_REPEAT_H

#include "emu/bus/serial.h"

/* Clocks `value` in from `start_ps`, and returns it in place of calling the listener.
 *
 * vp_serial_next_byte_is_clean() must have held after the byte before, and no pin or limit may have
 * changed since. The byte must lie between `serial->now_ps` and VP_TIME_MAX. */
static inline vp_word vp_serial_repeat(vp_serial *serial, vp_time start_ps, uint8_t value,
                                       vp_origin origin)
{
    vp_clock *clock = &serial->clock;
    bool idles_high = serial->levels & VP_PIN_SCK;
    vp_time first_rise_ps = start_ps + clock->half_ps;
    vp_time end_ps = start_ps + VP_HALVES_PER_BYTE * clock->half_ps;
    vp_time latch_ps = end_ps - clock->half_ps;
    vp_time fall_ps = idles_high ? latch_ps - clock->half_ps : end_ps;
    if (clock->half_fraction) {
        uint64_t fraction = start_ps == clock->now_ps ? clock->now_fraction : 0;
        uint64_t half = clock->half_fraction;
        first_rise_ps += fraction + half >= clock->hz;
        latch_ps += (vp_time)((fraction + VP_LAST_RISE * half) / clock->hz);
        fall_ps +=
            (vp_time)((fraction + (VP_LAST_RISE + (idles_high ? -1ULL : 1)) * half) / clock->hz);
        end_ps += (vp_time)((fraction + VP_HALVES_PER_BYTE * half) / clock->hz);
        clock->now_fraction = (uint32_t)((fraction + VP_HALVES_PER_BYTE * half) % clock->hz);
    }

    vp_word byte = {serial->fall_ps, first_rise_ps, latch_ps, origin, value, 1};
    serial->fall_before_ps = serial->fall_ps;
    if (idles_high) { /* see vp_serial_deliver() */
        bool follows_a_pause = start_ps - serial->latch_ps > first_rise_ps - start_ps + 1;
        byte.quiet_since_ps = follows_a_pause ? serial->latch_ps : start_ps;
        byte.start_ps = follows_a_pause ? start_ps : first_rise_ps;
        serial->fall_before_ps = start_ps;
    }
    serial->first_rise_ps = first_rise_ps;
    serial->rise_ps = serial->latch_ps = latch_ps;
    serial->fall_ps = fall_ps;
    serial->now_ps = clock->now_ps = end_ps;
    serial->levels = (serial->levels & ~(uint32_t)VP_PIN_MOSI) | (value & 1U) * VP_PIN_MOSI;
    serial->bytes_in_frame++;
    return byte;
}

#endif
