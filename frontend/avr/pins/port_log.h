/* Records what all of an MCU's pins do, and gives that out as if it were a capture. */
#ifndef VP_PORT_LOG_H
#define VP_PORT_LOG_H

#include "frontend/avr/part/probe.h"
#include "frontend/detect/wiring/display_search.h"

/* Pins have numbers: PA0 is 0, and PB0 is 8. */
enum {
    VP_PORTS = 12, /* A to L */
    VP_NO_PIN = -1,
    /* For a hardware SPI whose pins are not known */
    VP_UNNAMED_SCK = VP_PORTS * 8,
    VP_UNNAMED_MOSI,
    VP_LOGGED_PINS
};

int vp_pin_number(vp_avr_pin pin);
vp_avr_pin vp_numbered_pin(int number);

typedef struct vp_port_log vp_port_log;

/* Free it before the MCU. */
vp_port_log *vp_port_log_new(avr_t *avr, vp_stacks *stacks);
void vp_port_log_free(vp_port_log *log);

size_t vp_port_log_size(const vp_port_log *log);
bool vp_port_log_has_hardware_bus(const vp_port_log *log);

/* `search` points into the rest, which is valid until the log is next used. */
typedef struct vp_port_capture {
    vp_display_search search;
    vp_map buses[4];
    int pin_in_lane[VP_LANES];
} vp_port_capture;

/* `given` has the number of each role's pin, or VP_NO_PIN. */
void vp_port_log_capture(vp_port_log *log, const int given[VP_ROLE_COUNT],
                         vp_port_capture *capture);

/* Stops following the busy pins that are not in `needed` lanes. If that frees too little, the older
 * half of what busy pins did is dropped, and this returns false. */
bool vp_port_log_make_room(vp_port_log *log, const vp_port_capture *capture, uint32_t needed);

/* Stops logging edges. Evidence of the backlight is still collected. */
void vp_port_log_close(vp_port_log *log);

/* The one pin, other than those `taken`, that there is good reason to call the backlight. */
int vp_port_log_backlight(vp_port_log *log, const int taken[VP_ROLE_COUNT]);

#endif
