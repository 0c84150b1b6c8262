/* Finds a display on I2C: on the TWI, or on two pins that firmware moves itself. */
#ifndef VP_I2C_SURVEY_H
#define VP_I2C_SURVEY_H

#include "frontend/avr/pins/port_log.h"

/* From the weakest evidence to the strongest. */
typedef enum vp_i2c_evidence {
    VP_I2C_NO_DISPLAY,
    VP_I2C_MAY_BE_CALLED, /* at 3C unshifted, where compasses are too */
    VP_I2C_IS_CALLED,     /* at an address that means a display */
    VP_I2C_IS_WRITTEN,
    VP_I2C_IS_DRAWN_ON /* too much for another device at that address */
} vp_i2c_evidence;

typedef struct vp_i2c_display {
    vp_i2c_evidence evidence;
    vp_avr_pin scl, sda, reset;
    vp_time reset_end_ps;
} vp_i2c_display;

/* Of the pins that `capture` has as given, SCK and MOSI are SCL and SDA. */
vp_i2c_display vp_find_i2c_display(const vp_board *board, const vp_port_capture *capture);

/* Pulls up all pins that nothing else drives, since any two may be the bus. */
void vp_pull_all_pins_up(avr_t *avr);

bool vp_has_read_a_port(avr_t *avr);

#endif
