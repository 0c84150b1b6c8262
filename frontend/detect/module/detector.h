/* Finds the chip, the bus and the glass that the traffic is for, and completes the source's
 * `hardware` with them. It stands between the reader and the session. */
#ifndef VP_DETECTOR_H
#define VP_DETECTOR_H

#include "controllers/recognise.h"
#include "frontend/base/source/source.h"

typedef struct vp_detector vp_detector;

vp_detector *vp_detector_new(vp_source *source);
void vp_detector_free(vp_detector *self);

/* Puts it before the source's sink, which then gets one VP_EVENT_MODULE. The traffic is held back
 * until then, and only its time passes. */
void vp_detector_start(vp_detector *self);

/* After the reader. Settles the module if that is still open, or fails the source. */
void vp_detector_finish(vp_detector *self);

/* The first of the traffic. */
const vp_recogniser *vp_detector_traffic(const vp_detector *self);

/* What that is for, so far. */
vp_guess vp_detector_guess(vp_detector *self);

/* The module that it is for, if no more will be looked at; else NULL. */
const vp_module *vp_detector_likely_module(const vp_detector *self);

/* A new panel that has seen all that is held back. */
vp_panel *vp_detector_replay(vp_detector *self, const vp_module *module);

/* For a reader of commands and data, which cannot frame them for the wire before it knows the
 * module. */
void vp_detector_add_unframed(vp_detector *self, vp_transfer_kind kind, uint8_t value,
                              bool opens_transfer);
void vp_detector_forget(vp_detector *self);
bool vp_detector_has_seen_enough(vp_detector *self);
bool vp_detector_fail(const vp_detector *self, uint64_t line); /* no module fits */

#endif
