/* Where firmware is when its run ends, and what would move it on. */
#ifndef VP_FIRMWARE_STATUS_H
#define VP_FIRMWARE_STATUS_H

#include "emu/base/cause.h"
#include "frontend/base/source/place.h"

typedef enum vp_firmware_state {
    VP_FIRMWARE_UNKNOWN, /* the input is no firmware, or it has crashed */
    VP_FIRMWARE_HALTED,
    VP_FIRMWARE_ASLEEP, /* with nothing to wake it */
    VP_FIRMWARE_POLLING,
    VP_FIRMWARE_BUSY
} vp_firmware_state;

typedef struct vp_firmware_status {
    vp_firmware_state state;
    vp_origin origin;
    char doing[200];  /* "polling PD7, which stays high" */
    char advice[320]; /* sentences, with the option in them */
    char option[200]; /* "--input PD7=0@100ms"; may be empty */
    bool needs_input; /* rather than more time, or other code */
    /* Hardware that is not simulated and that it may be waiting for, or NULL */
    const char *unmodelled;
} vp_firmware_status;

typedef struct vp_sentences {
    char text[900];
} vp_sentences;

/* "polling PD7, which stays high, in main (menu.c:22)", given the place of its origin. */
vp_sentences vp_firmware_status_describe(const vp_firmware_status *where, const vp_place *place);

/* What to change: its advice and that of the cause, the likelier first. `cause` may be NULL. */
vp_sentences vp_firmware_status_advise(const vp_firmware_status *where, const vp_cause *cause);

#endif
