/* Listens to the first of the traffic, as bytes and as 9-bit words or else as I2C, to recognise the
 * chip. */
#ifndef VP_SNIFFER_H
#define VP_SNIFFER_H

#include "controllers/recognise.h"
#include "frontend/base/source/source.h"

typedef struct vp_sniffer {
    const vp_hardware *hardware;
    vp_recogniser recogniser; /* of the bus that it is taken for */
    struct vp_sniffer_bus {
        struct vp_sniffer *sniffer;
        vp_serial serial;
        vp_recogniser *recogniser;
    } bytes, words;
    vp_recogniser words_recogniser; /* until that wins */
    const vp_module *guessed;       /* once it is sure */
    bool is_three_wire;
    bool has_reset;    /* RESET was low before the traffic had got far */
    bool skips_pixels; /* the input opens with more of them than the recogniser holds */

    vp_serial i2c;
    vp_deframer deframer;
    uint8_t i2c_address; /* that the display's driver calls; 0 before it does */
    uint32_t calls[VP_I2C_ADDRESSES];
    bool is_answered[VP_I2C_ADDRESSES];
} vp_sniffer;

/* It points to itself, and so cannot be moved. */
void vp_sniffer_start(vp_sniffer *sniffer, const vp_hardware *hardware, bool is_three_wire);
void vp_sniffer_feed(vp_sniffer *sniffer, const vp_event *event);

/* Whether more traffic would not change `is_three_wire`. */
bool vp_sniffer_knows_the_bus(const vp_sniffer *sniffer);

/* Whether nothing so far says or shows in which state the module starts. */
bool vp_sniffer_start_is_open(const vp_sniffer *sniffer);
/* That, or it is said to start ready. */
bool vp_sniffer_may_start_late(const vp_sniffer *sniffer);
/* For when no more traffic will be looked at. NULL if it fits no module. */
const vp_module *vp_sniffer_conclude(vp_sniffer *sniffer);

/* The same by the recogniser alone. */
const vp_module *vp_sniffer_likely_module(const vp_sniffer *sniffer);

/* Whether it needs no more traffic. */
bool vp_sniffer_is_done(const vp_sniffer *sniffer);

#endif
