/* Whether an input begins with the module's init, or somewhere after it. */
#ifndef VP_START_H
#define VP_START_H

#include "vpanel.h"

/* Finishes a panel that has seen the input from power-on. True if the run fails for want of
 * what an earlier part of the init may have done. If the input has a later part, `why` says what.
 */
bool vp_fails_for_its_start(vp_panel *panel, vp_diagnosis *why);
/* Whether the panel has had a step of an init, and is not lit yet. */
bool vp_is_amid_init(const vp_panel *panel);

#endif
