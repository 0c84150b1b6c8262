/* Finds the display among all the pins of a board.
 *
 * Somebody chose a capture's channels, so most of them are the module's. Here most are not: there
 * are LEDs, and other devices on this bus or on another. So each way to wire a device is tried, and
 * the one that is most like a display wins. */
#ifndef VP_DISPLAY_SEARCH_H
#define VP_DISPLAY_SEARCH_H

#include "controllers/recognise.h"
#include "frontend/detect/wiring/i2c_detect.h"
#include "frontend/detect/wiring/transfers.h"

typedef struct vp_display_search {
    vp_changes changes;
    uint32_t lanes;
    vp_map given;
    uint32_t wanted;     /* the roles to find, as VP_PIN_ bits */
    const vp_map *buses; /* clock and data that are known, such as a hardware SPI's */
    size_t bus_count;
    uint32_t outputs; /* the lanes that are driven */
    /* For a hardware bus, where `changes` does not show it */
    uint32_t fell_inside_byte, rose_inside_byte;
    const vp_module *module; /* if the user has named one */
} vp_display_search;

/* From the weakest evidence to the strongest. */
typedef enum vp_display_evidence {
    VP_LIKE_NOTHING,
    VP_LIKE_A_DEVICE,  /* words on a bus */
    VP_LIKE_IT_HAS_RS, /* and some lane changes between them */
    VP_LIKE_AN_INIT,   /* a known module's commands, but its RS has not moved */
    VP_LIKE_A_DISPLAY, /* RS tells short commands from long data */
    VP_LIKE_A_MODULE   /* a known module's traffic */
} vp_display_evidence;

typedef struct vp_device {
    vp_map map;
    vp_display_evidence evidence;
    vp_guess guess;
    const vp_module *only_chip; /* as vp_only_chip() */
    bool has_nine_bits;         /* 3-wire SPI */
    vp_cs_frames frames;
    vp_runs rs;
    bool has_clean_rs; /* it moves only between bytes, and is not like an LED */
    bool explains_bus; /* it has a CS, and all other traffic is under another CS */
} vp_device;

/* A module of the chip that `guess` is sure of; NULL if a relative of that chip fits as well. */
const vp_module *vp_only_chip(const vp_recogniser *recogniser, vp_guess guess);

/* Moves those that nothing rules out to the front, and returns their number. */
size_t vp_keep_best_devices(vp_device *devices, size_t count);

typedef struct vp_display {
    vp_device device;
    vp_map rivals[4]; /* that fit as well */
    size_t rival_count;
    vp_time reset_end_ps;
    uint32_t doubtful_resets; /* lanes that pulse like RESET, but are low in later traffic */
    uint32_t still_rs;        /* for VP_LIKE_AN_INIT: outputs with the level that RS must have */
    uint32_t bus_lanes;       /* those of all devices */
    uint32_t i2c_lanes;       /* of which `i2c` is the first pair */
    vp_i2c_bus i2c;
} vp_display;

vp_display vp_find_display(const vp_display_search *search);

/* Picks RESET from `lanes`, given the `frames` of the device in `found`. */
void vp_find_reset(const vp_display_search *search, uint32_t lanes, vp_display *found);

#endif
