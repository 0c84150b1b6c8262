/* The way back from a panel that is being read: into a serial master, or onto a port pin. */
#ifndef VP_MISO_H
#define VP_MISO_H

#include <avr_ioport.h>

#include "frontend/avr/part/master.h"

/* Zero it, and set `wired`. */
typedef struct vp_miso {
    vp_avr_pin wired;   /* as in vp_simavr_wiring */
    bool level;         /* the last bit that the panel put out */
    avr_ioport_t *port; /* while it drives a pin */
    uint8_t bit;
    uint8_t kept_mask, kept_value; /* what else drove that pin before */
} vp_miso;

/* The pin that the panel's output leads to, beside this master, which may be NULL. */
vp_avr_pin vp_miso_pin(const vp_miso *miso, const vp_master *master);

/* Gives the master what it samples of these bits during `byte`, if it is wired to hear them. */
void vp_miso_shift(vp_miso *miso, vp_master *master, const vp_spi_byte *byte, uint8_t bits);

void vp_miso_drive(vp_miso *miso, avr_t *avr, vp_avr_pin pin, bool high);
void vp_miso_release(vp_miso *miso);

#endif
