/* Finds out what firmware is waiting for, from the I/O registers that it reads for a while.
 *
 * Which bit of a register matters is found by experiment: a copy of the CPU, with no peripherals,
 * runs on from the read with that bit changed. So it makes no difference how the code gets at the
 * bit, and the real MCU is not disturbed. */
#ifndef VP_POLLING_H
#define VP_POLLING_H

#include <avr_ioport.h>

#include "frontend/avr/part/stacks.h"

typedef struct vp_polling vp_polling;

/* A place in the firmware that keeps reading the same from an input. */
typedef struct vp_poll {
    vp_origin origin;
    const avr_ioport_t *port; /* NULL for the ADC */
    uint8_t levels;
    uint8_t deciding;   /* the pins on which a branch depends */
    bool only_together; /* it takes all of them to change it */
    uint8_t stored;     /* pulled-up pins that are only kept, as for debouncing */
    unsigned channel;
    uint32_t other_mv; /* a voltage to try: if possible, one at which the code takes another way */
} vp_poll;

/* What the code outside interrupt handlers is doing. */
typedef struct vp_loop {
    vp_origin origin;
    bool spins;           /* it comes back to the same state, unless something changes for it */
    bool reads_ram;       /* which an interrupt handler could change */
    bool reads_changing;  /* an I/O register that has not stayed the same */
    avr_io_addr_t polled; /* one that has, and is no port; or 0 */
} vp_loop;

vp_polling *vp_polling_new(avr_t *avr, vp_stacks *stacks);
/* Only after the MCU's last instruction. */
void vp_polling_free(vp_polling *polling);

/* Starts watching, or starts afresh. Until then it costs nothing. */
void vp_polling_watch(vp_polling *polling);

/* Gives each in turn, and then NULL. Start with `*next` at 0. */
const vp_poll *vp_polling_next(const vp_polling *polling, size_t *next);

vp_loop vp_polling_find_loop(vp_polling *polling);

#endif
