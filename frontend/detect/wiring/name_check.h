/* Moves a pin to another channel if the named one does not behave like it, and the other does.
 *
 * Pins that are merely swapped stay as named, since the board may be wired so: see miswiring.h. */
#ifndef VP_NAME_CHECK_H
#define VP_NAME_CHECK_H

#include "frontend/detect/wiring/pin_detect.h"

/* Changes `map`, but not its `fixed` roles (VP_PIN_ bits). The `foreign` lanes are known to be
 * something else. A role is left open if behaviour must find its lane. */
void vp_check_names(const vp_channels *channels, vp_changes changes, uint32_t fixed,
                    uint32_t foreign, vp_map *map);

#endif
