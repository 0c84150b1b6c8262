/* Corrects toggling through PINx. On an AVR, sbi and cbi act on one bit. simavr writes back all
 * that it read from the register, and so also toggles every other pin that is high. */
#ifndef VP_TOGGLES_H
#define VP_TOGGLES_H

#include "frontend/avr/core/io.h"

void vp_toggles_take_over(vp_hooks *hooks);

/* Of a value being written to a register whose bits act when they are written as 1: the bits that
 * the instruction really writes. */
uint8_t vp_strobed_bits(const avr_t *avr, uint8_t value);

#endif
