/* The backlight, measured from its PWM pin. */
#ifndef VP_BACKLIGHT_H
#define VP_BACKLIGHT_H

#include "emu/chip/state.h"

/* An LED, or an LED driver, that is simply switched or dimmed. */
extern const vp_backlight_spec vp_led_backlight;

void vp_backlight_init(vp_backlight *backlight);

/* The pin has this level as of the edge in hand. */
void vp_backlight_drive(vp_panel *panel, bool high);

/* Reports a pin that has stayed high too long by `time_ps`. */
void vp_backlight_until(vp_panel *panel, vp_time time_ps);

/* Fills in the backlight's fields of a status. */
void vp_backlight_measure(const vp_panel *panel, vp_status *status);

#endif
