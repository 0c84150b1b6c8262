/* What users call an MCU's pins, and the boards that give them numbers. */
#ifndef VP_PIN_NAMES_H
#define VP_PIN_NAMES_H

#include "frontend/avr/part/board.h"
#include "frontend/base/source/source.h"

/* Lets --board fill in the source's options that the user has left open. */
bool vp_apply_board(vp_source *source);

/* Reads "PB7" or "B7", and with --board also "10", "D10", "A0" or a button's name. If the MCU has
 * no such pin, the source fails with a message that starts with `option`, which is what the user
 * typed, such as "--pins cs=PB9". */
bool vp_avr_pin_named(vp_source *source, avr_t *avr, const char *option, const char *name,
                      vp_avr_pin *pin);

typedef struct vp_pin_label {
    char text[16];
} vp_pin_label;

/* "D10" or "A0"; empty if there is no board, or the board has no name for the pin. */
vp_pin_label vp_board_label(const vp_source *source, vp_avr_pin pin);

#endif
