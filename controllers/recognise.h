/* Tells from the first of the traffic which module it is meant for. */
#ifndef VP_RECOGNISE_H
#define VP_RECOGNISE_H

#include "emu/chip/module.h"

enum {
    VP_RECOGNISER_BYTES = 4096
};

typedef struct vp_wire_byte {
    uint8_t value;
    bool rs;
    bool opens_frame;
    uint8_t extra_bits, extra; /* what followed it before CS rose, in the high bits of `extra` */
} vp_wire_byte;

/* Zero it, then feed it either bytes off the wire or unframed ones. */
typedef struct vp_recogniser {
    vp_wire_byte bytes[VP_RECOGNISER_BYTES];
    size_t count;
    bool unframed; /* fed by transfers: `rs` then means "data" */
} vp_recogniser;

/* A mistake that turns a good driver's traffic into nobody's. */
typedef struct vp_driver_mistake {
    const char *how; /* "with RS inverted" */
    const char *cause, *advice;
} vp_driver_mistake;

typedef struct vp_guess {
    const vp_module *module; /* NULL unless the traffic is likely to be for one, and only one */
    bool sure;               /* more traffic would not change it */
    const vp_driver_mistake *mistake; /* where it only fits so; else NULL */
    unsigned score;                   /* see emu/base/evidence.h */
    const vp_module *plausible;       /* the best fit, on less evidence than `module` needs */
} vp_guess;

void vp_recogniser_add(vp_recogniser *recogniser, const vp_word *byte);

/* For the bits that CS has just cut off from the decoder. */
void vp_recogniser_add_part(vp_recogniser *recogniser, const vp_serial *serial, uint32_t levels);

/* For a byte that is known as command or data but not yet framed for any module. */
void vp_recogniser_add_unframed(vp_recogniser *recogniser, vp_transfer_kind kind, uint8_t value,
                                bool opens_transfer);

vp_guess vp_recogniser_guess(const vp_recogniser *recogniser);

/* How well the traffic, as it stands, suits this module's chip. */
vp_evidence vp_recogniser_weigh(const vp_recogniser *recogniser, const vp_module *module);

/* Whether it has commands that suit this module's chip better than any relative. */
bool vp_is_only_chip(const vp_recogniser *recogniser, const vp_module *module);
/* Says what traffic looks like that fits no module: "commands with parameters: 12, 01(27 01), ..."
 */
void vp_recogniser_describe(const vp_recogniser *recogniser, char *text, size_t size);

#endif
