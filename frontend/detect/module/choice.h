/* Which chip of a family, and which glass, the traffic is for. */
#ifndef VP_CHOICE_H
#define VP_CHOICE_H

#include "frontend/base/source/source.h"

typedef struct vp_choice {
    const vp_module *module;
    const vp_module *rival; /* the next best, if it fits about as well; else NULL */
    int points, rival_points;
} vp_choice;

/* From what `panel` has been sent: the best row of its chip, or of its whole family. */
vp_choice vp_choose(const vp_recogniser *recogniser, const vp_panel *panel, bool any_chip);

/* Where the traffic is clearly not what the panel's module expects, says what it is. */
bool vp_suspects_driver(const vp_recogniser *recogniser, vp_guess guess, const vp_panel *panel,
                        char *text, size_t size);

#endif
