/* Interrupt flags as an AVR has them: an interrupt is due for as long as its flag and its enable
 * bit are both set. simavr looks at the enable bit only at the moment when the flag is raised. */
#ifndef VP_FLAGS_H
#define VP_FLAGS_H

#include <sim_avr.h>
#include <stdbool.h>

void vp_flag_set(avr_t *avr, avr_int_vector_t *vector, bool set);

/* After a write to the register with the enable bit. */
void vp_flag_update(avr_t *avr, avr_int_vector_t *vector);

/* Takes a vector out of simavr's tables, before it is freed. */
void vp_flag_forget(avr_t *avr, avr_int_vector_t *vector);

#endif
