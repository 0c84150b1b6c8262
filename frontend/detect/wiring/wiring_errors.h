/* The errors for a capture that cannot be wired. */
#ifndef VP_WIRING_ERRORS_H
#define VP_WIRING_ERRORS_H

#include "frontend/detect/wiring/i2c_detect.h"
#include "frontend/detect/wiring/pin_detect.h"

/* Says what the channels hold in place of a serial bus, or offers each way to wire them. */
bool vp_fail_wiring(vp_source *source, const vp_channels *channels, vp_changes changes,
                    const vp_inference *found);

/* "an I2C bus (scl=D0, sda=D1, address 0x3C)" */
typedef struct vp_i2c_words {
    char text[400];
} vp_i2c_words;

vp_i2c_words vp_describe_i2c(const vp_channels *channels, const vp_i2c_bus *bus);

#endif
