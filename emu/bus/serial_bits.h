/* The shortcut for a caller that has checked the edges of the clock and the data itself, against
 * the decoder's limits, and has read the bits off them. No other pin moves meanwhile. */
#ifndef VP_SERIAL_BITS_H
#define VP_SERIAL_BITS_H

#include "emu/bus/serial.h"

/* A word, or a part of one. */
typedef struct vp_word_part {
    vp_time first_rise_ps, fall_before_ps; /* if they begin the word */
    vp_time rise_ps;                       /* if they end it */
    vp_origin origin;                      /* likewise */
    unsigned value, count;
} vp_word_part;

/* The clock and the data after the last of the bits. */
typedef struct vp_bits_end {
    vp_time rise_ps, fall_ps, mosi_ps; /* when each last moved so */
    uint32_t levels;                   /* of all pins */
} vp_bits_end;

/* Whether the decoder is inside a transfer, past its first clock. */
static inline bool vp_serial_takes_bits(const vp_serial *serial)
{
    bool is_selected = serial->is_i2c ? serial->started : !(serial->levels & VP_PIN_CS);
    return is_selected && !(serial->opens_frame && !serial->bits) &&
           !serial->first_rise_may_be_lone;
}

static inline vp_time vp_bits_end_ps(const vp_bits_end *end)
{
    return vp_max(vp_max(end->rise_ps, end->fall_ps), end->mosi_ps);
}

void vp_serial_bits(vp_serial *serial, const vp_word_part *parts, size_t count,
                    const vp_bits_end *end);

#endif
