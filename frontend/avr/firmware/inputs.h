/* Drives the MCU's pins from outside, as --input and --key say. */
#ifndef VP_INPUTS_H
#define VP_INPUTS_H

#include "frontend/avr/firmware/image.h"

typedef struct vp_inputs vp_inputs;

/* For an MCU that has been started and has not yet run. Each call begins afresh. NULL, with the
 * source failed, if the options do not fit this MCU. While an input is still due or a key can be
 * pressed, one of simavr's cycle timers is pending. */
vp_inputs *vp_inputs_attach(vp_source *source, avr_t *avr, const vp_image *image);

/* After the run, and before the MCU is stopped. `inputs` may be NULL. */
void vp_inputs_release(vp_inputs *inputs);

#endif
