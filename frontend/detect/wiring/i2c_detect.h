/* Knows an I2C bus by its behaviour: START, nine clocks a byte, STOP. */
#ifndef VP_I2C_DETECT_H
#define VP_I2C_DETECT_H

#include "frontend/detect/wiring/changes.h"

typedef struct vp_i2c_bus {
    int scl, sda;
    uint8_t address;  /* of 7 bits: that of the longest transfer */
    bool has_display; /* bytes are sent to 3C or 3D, which is then the address */
} vp_i2c_bus;

/* Those of `lanes` that belong to some I2C bus. `bus` gets the first with a display, or else the
 * first. */
uint32_t vp_find_i2c(vp_changes changes, uint32_t lanes, vp_i2c_bus *bus);

/* Whether data is clocked on these lanes with never a START, as on SPI. */
bool vp_runs_without_start(vp_changes changes, int scl, int sda);

#endif
