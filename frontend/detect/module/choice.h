/* Which chip of a family, and which glass, the traffic is for. */
#ifndef VP_CHOICE_H
#define VP_CHOICE_H

#include "controllers/recognise.h"
#include "emu/base/cause.h"

typedef struct vp_choice {
    const vp_module *module;
    const vp_module *rival; /* the next best, if it fits about as well; else NULL */
    int points, rival_points;
} vp_choice;

/* From what `panel` has been sent: the best row of its chip, or of its whole family. */
vp_choice vp_choose(const vp_recogniser *recogniser, const vp_panel *panel, bool any_chip);

typedef struct vp_driver_check {
    char text[200]; /* what the traffic is for; empty unless that is clearly not this module */
    vp_cause cause; /* if it also keeps the commands from being understood */
} vp_driver_check;

/* `guess` is the recogniser's. */
vp_driver_check vp_check_driver(const vp_recogniser *recogniser, vp_guess guess,
                                const vp_panel *panel);

#endif
