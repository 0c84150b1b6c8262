/* From the pins through the serial decoder and the framing to the chip. These are the ways to drive
 * a panel that the frontend has beyond vpanel.h. */
#ifndef VP_DRIVE_H
#define VP_DRIVE_H

#include "emu/bus/quality.h"
#include "emu/bus/sender.h"
#include "emu/bus/serial_bits.h"

extern const vp_serial_listener vp_panel_listener;

/* Passes on a copy of each byte off the wire, once the panel has taken it. vp_panel_byte() may
 * leave pixels out. */
void vp_panel_on_byte(vp_panel *panel, vp_byte_fn *callback, void *user);

/* Holds for the traffic from here on. */
void vp_panel_set_quality(vp_panel *panel, const vp_input_quality *quality);

/* Says which facts about the hardware were neither stated nor seen: see vp_facts_are_known(). */
void vp_panel_add_guesses(vp_panel *panel, unsigned facts);
/* Unlike the setting, it takes any address, and is no statement that the address is right. */
void vp_panel_move_i2c_address(vp_panel *panel, uint8_t address);

/* An ideal bus master on the panel's pins. */
vp_sender vp_panel_sender(vp_panel *panel, vp_time start_ps, uint32_t clock_hz);

/* Says, before vp_panel_finish(), that a longer input would bring no more traffic. */
void vp_panel_expect_no_more(vp_panel *panel);

/* As vp_serial_bits(). */
void vp_panel_bits(vp_panel *panel, const vp_word_part *bits, size_t count, const vp_bits_end *end);

#endif
