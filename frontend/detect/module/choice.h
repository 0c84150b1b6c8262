/* Which chip of a family, and which glass, the traffic is for. */
#ifndef VP_CHOICE_H
#define VP_CHOICE_H

#include "controllers/recognise.h"
#include "emu/base/cause.h"
#include "emu/chip/module.h"

typedef struct vp_choice {
    vp_module module;       /* a copy of its row, changed to fit the driver */
    const vp_module *rival; /* the next best row, if it fits about as well; else NULL */
    int points, rival_points;
} vp_choice;

/* From what `panel` has been sent: the best row of its chip, or of its whole family. Those of its
 * facts that are `open` are taken from the driver. */
vp_choice vp_choose(const vp_recogniser *recogniser, const vp_panel *panel, bool any_chip,
                    unsigned open);

typedef struct vp_choice_words {
    char text[600];
} vp_choice_words;

/* Says what was chosen, with the options that give it. */
vp_choice_words vp_describe_choice(const vp_choice *choice, bool has_traffic, bool is_chip_named);

/* The row that the traffic is for, if that has another chip than `panel`, whose own commands are in
 * the traffic; else NULL. */
const vp_module *vp_other_chips_row(const vp_recogniser *recogniser, const vp_panel *panel);

typedef struct vp_driver_check {
    char text[200]; /* what the traffic is for; empty unless that is clearly not this module */
    vp_cause cause; /* if it also keeps the commands from being understood */
} vp_driver_check;

/* `guess` is the recogniser's. */
vp_driver_check vp_check_driver(const vp_recogniser *recogniser, vp_guess guess,
                                const vp_panel *panel);

#endif
