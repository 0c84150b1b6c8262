/* Plays events into a panel. */
#ifndef VP_FEED_H
#define VP_FEED_H

#include "frontend/base/source/source.h"

/* Events that do not concern a panel are ignored. */
void vp_feed(vp_panel *panel, const vp_event *event);

/* The same into a bare serial decoder, for those who want the bytes and have no module. */
struct vp_serial;
void vp_feed_serial(struct vp_serial *serial, const vp_event *event);

/* Ends the input. Where the user cut it off, what is unfinished is not worth a word. */
void vp_feed_end(vp_panel *panel, const vp_source *source);

/* A dark glass is not the firmware's fault if it waits for hardware that is not simulated.
 * The source then fails. */
bool vp_can_be_judged(const vp_panel *panel, vp_source *source);

/* Says that what looks like a fault may come from a loss in the input. */
void vp_fail_for_loss(const vp_source *source, vp_error *error);

#endif
