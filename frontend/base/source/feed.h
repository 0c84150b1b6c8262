/* Plays events into a panel. */
#ifndef VP_FEED_H
#define VP_FEED_H

#include "frontend/base/source/event.h"

/* Events that do not concern a panel are ignored. */
void vp_feed(vp_panel *panel, const vp_event *event);

/* The same into a bare serial decoder, for those who want the bytes and have no module. */
void vp_feed_serial(vp_serial *serial, const vp_event *event);

#endif
