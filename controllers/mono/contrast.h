/* The drive voltage of an STN glass, and what it does to the picture. */
#ifndef VP_CONTRAST_H
#define VP_CONTRAST_H

#include "emu/chip/state.h"

/* The voltage across a dot that is off, at this supply and a bias of 1/`bias`. 1 is nominal. */
double vp_contrast_level(const vp_module *module, double volts, unsigned bias);

bool vp_contrast_is_readable(const vp_glass *glass, double level);
/* Makes this level the glass's nominal one. */
void vp_contrast_adapt(double level, vp_glass *glass);
/* False unless that level is too far from nominal to read the picture. */
bool vp_contrast_explain(const vp_glass *glass, double level, double volts, const char *advice,
                         vp_diagnosis *diagnosis);

#endif
