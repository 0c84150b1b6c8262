/* Pairs bytes into 16-bit words, high byte first. A pair may span CS frames. */
#ifndef VP_PAIR_H
#define VP_PAIR_H

#include "emu/bus/serial.h"

/* Adds a byte to the word that is being gathered in `part`, which is empty while its size is 0. */
static inline void vp_word_append(vp_word *part, const vp_word *byte)
{
    /* By field: a wide copy would stall on the narrow stores that have just made the byte. */
    if (part->size == 0) {
        part->quiet_since_ps = byte->quiet_since_ps;
        part->start_ps = byte->start_ps;
        part->origin = byte->origin;
        part->is_data = byte->is_data;
        part->value = 0;
    }
    part->latch_ps = byte->latch_ps;
    part->value = part->value << 8 | byte->value;
    part->size++;
}

/* True when `byte` completes `word`. A first half that came as the other of command and data is
 * dropped. */
bool vp_pair_add(vp_panel *panel, const vp_word *byte, vp_word *word);

/* Drops a waiting first half, with a finding that opens with `because`. */
void vp_pair_drop(vp_panel *panel, const char *because);

#endif
