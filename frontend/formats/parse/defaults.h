/* The part of vpanel.ini that waits until the kind of an input is known, since one file serves a
 * project's firmware, captures and traces. */
#ifndef VP_DEFAULTS_H
#define VP_DEFAULTS_H

#include "frontend/base/source/source.h"

/* A value that only an input can show to be wrong, such as a pin that the MCU lacks. */
typedef struct vp_value_place {
    char *words; /* as an error would quote it */
    char *place; /* "vpanel.ini:3" */
} vp_value_place;

typedef struct vp_defaults {
    vp_pin_names mcu_pins, channel_pins;
    bool has_until; /* for firmware that would get the usual time limit */
    vp_time until_ps;
    VP_ARRAY(vp_value_place) value_places;
} vp_defaults;

/* Fills in what the command line left open. */
void vp_defaults_apply(vp_source_options *options, bool is_firmware);

/* Adds the file's line to an error that is about a value from there. */
void vp_defaults_add_place(const vp_defaults *defaults, vp_error *error);

void vp_defaults_free(vp_defaults *defaults);

#endif
