#include "emu/bus/serial_bits.h"

static void take_part(vp_serial *serial, const vp_word_part *part)
{
    if (serial->bits == 0) {
        serial->first_rise_ps = part->first_rise_ps;
        serial->fall_before_ps = part->fall_before_ps;
    }
    serial->shifted = serial->shifted << part->count | part->value;
    serial->bits += part->count;
    if (serial->bits == serial->word_bits) {
        serial->now_ps = serial->rise_ps = part->rise_ps;
        vp_serial_end_word(serial, &(vp_edge){part->rise_ps, part->origin});
    }
}

/* The same for whole bytes, up to one whose clock is too fast. Returns that one. */
static const vp_word_part *take_bytes(vp_serial *serial, const vp_word_part *part,
                                      const vp_word_part *end)
{
    const bool rs = serial->levels & VP_PIN_RS;
    for (; part < end && part->count == 8 &&
           part->rise_ps - part->first_rise_ps >= serial->min_ps[VP_TIMING_CLOCK];
         part++) {
        serial->first_rise_ps = part->first_rise_ps;
        serial->fall_before_ps = part->fall_before_ps;
        serial->now_ps = serial->rise_ps = part->rise_ps;
        serial->shifted = part->value;
        vp_serial_deliver(serial, (uint8_t)part->value, rs, part->origin);
    }
    return part;
}

void vp_serial_bits(vp_serial *serial, const vp_word_part *parts, size_t count,
                    const vp_bits_end *end)
{
    for (const vp_word_part *part = parts; part < parts + count;) {
        take_part(serial, part++);
        if (serial->word_bits == 8 &&
            serial->rise_ps - serial->rs_ps >= serial->min_ps[VP_TIMING_RS_SETUP])
            part = take_bytes(serial, part, parts + count);
    }
    serial->rise_ps = end->rise_ps;
    serial->fall_ps = end->fall_ps;
    serial->mosi_ps = end->mosi_ps;
    serial->levels = end->levels;
    serial->now_ps = vp_max(serial->now_ps, vp_bits_end_ps(end));
}
