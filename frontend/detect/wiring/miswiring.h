/* Warns of pins that do not behave as they are wired, and gives the --pins that fits them. */
#ifndef VP_MISWIRING_H
#define VP_MISWIRING_H

#include "frontend/detect/wiring/pin_detect.h"

typedef struct vp_capture_wiring {
    vp_source *source;
    const vp_channels *channels;
    vp_changes changes;
    const vp_map *map;
    uint32_t lanes; /* those that may be the module's */
    bool has_names; /* the map does not come from behaviour alone */
} vp_capture_wiring;

void vp_report_miswiring(const vp_capture_wiring *wired);

/* Notes which channels could be the RS that the map lacks. */
void vp_offer_rs(const vp_capture_wiring *wired, const char *remark, uint32_t lanes);

#endif
