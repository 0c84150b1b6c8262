/* Completes and checks a capture's wiring against what its lanes do, and tells the user. */
#ifndef VP_WIRING_H
#define VP_WIRING_H

#include "frontend/detect/wiring/pin_detect.h"

typedef enum vp_clarity {
    VP_NO_TRAFFIC,
    VP_ONLY_I2C,  /* and no display on it so far */
    VP_RS_UNSEEN, /* there is traffic, but RS may be among the lanes that have not moved yet */
    VP_AMBIGUOUS,
    VP_CLEAR
} vp_clarity;

/* How far these changes complete the map that names gave. `map` gets the result. */
vp_clarity vp_wiring_clarity(const vp_source *source, const vp_channels *channels,
                             vp_changes changes, const vp_map *named, vp_map *map);

/* Sets `map` likewise, and tells whether more such changes could not alter it: every lane that
 * moves is a pin, the bus is busy with the module's own traffic, and the pins have names or carry a
 * known init. */
bool vp_wiring_is_beyond_doubt(const vp_source *source, const vp_channels *channels,
                               vp_changes changes, const vp_map *named, vp_map *map);

/* Completes `map`, which names gave. `earlier`, if there is one, fills gaps from an earlier
 * chunk. False, with an error that lists the channels, if there is no bus or the roles cannot
 * be told. */
bool vp_wiring_complete(vp_source *source, const vp_channels *channels, vp_changes changes,
                        const vp_map *earlier, vp_map *map, bool *lacks_rs);

#endif
