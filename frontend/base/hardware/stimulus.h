/* What the world does to an MCU's pins. Their names mean something only once the MCU is known. */
#ifndef VP_STIMULUS_H
#define VP_STIMULUS_H

#include "frontend/base/alloc.h"
#include "frontend/base/hardware/pins.h"

typedef struct vp_drive {
    enum {
        VP_DRIVE_NONE,
        VP_DRIVE_LOW,
        VP_DRIVE_HIGH,
        VP_DRIVE_VOLTAGE
    } kind;
    uint32_t millivolts;
} vp_drive;

typedef struct vp_stimulus {
    char pin[VP_PIN_NAME_SIZE];
    vp_drive drive;
    vp_time time_ps;
    char *label; /* for messages: "--input PD7=0", or "menu.txt:3: PD7=0" */
} vp_stimulus;

/* In the order given, which need not be that of time. */
typedef VP_ARRAY(vp_stimulus) vp_schedule;

#endif
