#include "emu/bus/serial_bits.h"

void vp_serial_bits(vp_serial *serial, const vp_word_part *bits, size_t count,
                    const vp_bits_end *end)
{
    for (const vp_word_part *next = bits; next < bits + count; next++) {
        if (serial->bits == 0) {
            serial->first_rise_ps = next->first_rise_ps;
            serial->fall_before_ps = next->fall_before_ps;
        }
        serial->shifted = serial->shifted << next->count | next->value;
        serial->bits += next->count;
        if (serial->bits == serial->word_bits) {
            serial->now_ps = serial->rise_ps = next->rise_ps;
            vp_serial_end_word(serial, &(vp_edge){next->rise_ps, next->origin});
        }
    }
    serial->rise_ps = end->rise_ps;
    serial->fall_ps = end->fall_ps;
    serial->mosi_ps = end->mosi_ps;
    serial->levels = end->levels;
    serial->now_ps = vp_max(serial->now_ps, vp_bits_end_ps(end));
}
