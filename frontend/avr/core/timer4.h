/* The outputs of the ATmega32U4's high-speed timer 4, which simavr 1.6 lacks. TCNT4, the
 * interrupts, TLOCK4 and fault protection are left out. */
#ifndef VP_TIMER4_H
#define VP_TIMER4_H

#include "frontend/avr/core/io.h"

/* The outputs are numbered as the OC4OE bits: /OC4A, OC4A, /OC4B, OC4B, /OC4D, OC4D. */
enum {
    VP_TIMER4_NO_OUTPUT = -1
};

typedef struct vp_timer4 {
    avr_t *avr;                            /* NULL if the MCU has no such timer */
    uint16_t compare[4];                   /* OCR4A to OCR4D, with their high bits */
    avr_irq_t written;                     /* raised by each write to a control register */
    const vp_hook *hooks[0xD2 - 0xC0 + 1]; /* by address, from TCCR4A to OCR4D */
} vp_timer4;

/* Zero the timer first. */
void vp_timer4_take_over(vp_timer4 *timer, vp_hooks *hooks);

/* After the MCU has been reset. */
void vp_timer4_reset(vp_timer4 *timer);

int vp_timer4_output_on(const vp_timer4 *timer, char port, unsigned bit);
bool vp_timer4_has_pin(const vp_timer4 *timer, int output);

/* Gives the CPU cycles of a period, and how many of them are high. False if the timer stands. */
bool vp_timer4_measure(const vp_timer4 *timer, int output, int64_t *period, int64_t *high);

#endif
