/* Completes and checks a capture's wiring against what its lanes do, and tells the user. */
#ifndef VP_WIRING_H
#define VP_WIRING_H

#include "frontend/formats/behaviour.h"

/* Whether these changes are enough to go on with, so that a live pipe need not wait for more. */
bool vp_wiring_is_clear(const vp_source *source, const vp_channels *channels, vp_changes changes,
                        const vp_map *map);

/* False, with an error that lists the channels, if the clock and the data cannot be told. */
bool vp_wiring_complete(vp_source *source, const vp_channels *channels, vp_changes changes,
                        vp_map *map, bool *lacks_rs);

#endif
