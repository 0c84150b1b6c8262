/* A timer's output on a pin, worked out from the timer's registers.
 *
 * simavr's own output will not do: it lacks most phase-correct modes, loses short pulses, and
 * drives the pin low at full duty. The waveform here is right in period and duty, but not tied to
 * TCNT. */
#ifndef VP_PWM_H
#define VP_PWM_H

#include <avr_ioport.h>
#include <avr_timer.h>
#include <stdbool.h>

#include "frontend/avr/core/timer4.h"

typedef struct vp_pwm {
    avr_t *avr; /* NULL if no timer can drive the pin */
    vp_timer4 *timer4;
    int timer4_output;
    avr_timer_t timer;               /* a corrected copy of simavr's description */
    const avr_timer_comp_t *channel; /* in it; NULL if the timer is `timer4` */
    bool has_pin;                    /* else the port has it */
    bool high;
    bool running;
    avr_cycle_count_t low_cycles; /* of the period under way */
    void (*changed)(void *self, avr_cycle_count_t cycle);
    void *self;
} vp_pwm;

/* Follows the `nth` of the timers that can drive a pin, if there is one. Set `changed`, `self` and
 * `timer4` first. */
void vp_pwm_attach(vp_pwm *pwm, avr_t *avr, const avr_ioport_t *port, unsigned bit, unsigned nth);
void vp_pwm_detach(vp_pwm *pwm);

/* After the MCU has been reset. */
void vp_pwm_reset(vp_pwm *pwm);

#endif
