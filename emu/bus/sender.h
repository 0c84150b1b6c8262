/* An ideal bus master: turns "send this command" into pin changes and clocked bytes. */
#ifndef VP_SENDER_H
#define VP_SENDER_H

#include "emu/bus/framing.h"

typedef struct vp_sender {
    void (*edge)(void *self, const vp_edge *edge);
    void (*bytes)(void *self, const vp_clock *clock, const uint8_t *bytes, size_t count);
    void *self;
    vp_edge pins; /* the time, the origin and the levels as they stand */
    uint32_t hz;
    vp_clock clock;
    bool sends_ninth_bit, ninth_bit; /* inside a 3-wire transfer */
    uint8_t i2c_address;             /* of the slave that answers; 0 is VP_I2C_ADDRESS */
    bool started, is_answered;       /* inside an I2C transfer, and one for that slave */
} vp_sender;

/* `levels` with one pin changed. Touching the backlight marks it as driven. */
uint32_t vp_levels_with(uint32_t levels, unsigned pin, bool high);

void vp_sender_pin(vp_sender *sender, unsigned pin, bool high);
void vp_sender_wait(vp_sender *sender, vp_time duration_ps);
void vp_sender_bytes(vp_sender *sender, const uint8_t *bytes, size_t count);

/* START, or a repeated START, and the address byte. vp_sender_bytes() and vp_sender_close() then
 * go on with the transfer. The slave's acknowledgements are drawn too. A rate of 0 is 400 kHz. */
void vp_sender_start(vp_sender *sender, uint8_t address_byte);

/* Likewise, with the acknowledgement as it was recorded. For each later byte, set `is_answered`. */
void vp_sender_call(vp_sender *sender, uint8_t address_byte, bool is_answered);

/* The two ends of a CS frame or an I2C transfer that is within every module's limits. */
void vp_sender_open(vp_sender *sender, const vp_framing *framing, vp_transfer_kind kind);
void vp_sender_close(vp_sender *sender);

#endif
