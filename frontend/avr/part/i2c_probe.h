/* One panel's wires on an I2C bus with pull-up resistors. The TWI, the USI or the port pulls SCL
 * and SDA low, and so does the panel with SDA. The edges are those of the lines themselves. */
#ifndef VP_I2C_PROBE_H
#define VP_I2C_PROBE_H

#include "frontend/avr/part/probe.h"

typedef struct vp_i2c_probe vp_i2c_probe;

typedef struct vp_i2c_output {
    void (*edge)(void *self, const vp_edge *edge);
    bool (*pulls_sda)(void *self); /* as vp_panel_pulls_sda() */
    void *self;
} vp_i2c_output;

/* Where the wiring has no `sck` and `mosi`, these become the pins of the TWI, or else of the USI.
 * False if the MCU has neither. The board must have taken the TWI over. */
bool vp_i2c_default_pins(const vp_board *board, vp_simavr_wiring *wiring);

/* NULL if the MCU lacks a pin, or memory ran out. `stacks` stays the caller's. */
vp_i2c_probe *vp_i2c_probe_attach(avr_t *avr, const vp_simavr_wiring *wiring, vp_stacks *stacks,
                                  vp_i2c_output output);
void vp_i2c_probe_detach(vp_i2c_probe *probe);

vp_board *vp_i2c_probe_board(const vp_i2c_probe *probe);

/* The time up to which all edges have been put out. */
vp_time vp_i2c_probe_settled_ps(vp_i2c_probe *probe);

#endif
