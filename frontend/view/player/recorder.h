/* Films a run at a steady rate of emulated time, as a GIF or as numbered PNGs. It has a panel of
 * its own, so a film is the same with or without a window. */
#ifndef VP_RECORDER_H
#define VP_RECORDER_H

#include "frontend/base/hardware/setup.h"
#include "frontend/base/source/event.h"
#include "frontend/view/player/view_options.h"

typedef struct vp_recorder vp_recorder;

/* Whether the name ends in .gif or .png. */
bool vp_recorder_accepts(const char *path, vp_error *error);

/* Everything it is given must outlive it. All its errors go to `error`. */
vp_recorder *vp_recorder_new(const char *path, const vp_view_options *view, const vp_setup *setup,
                             vp_error *error);

/* A sink for a run's events. */
bool vp_recorder_take(void *self, const vp_event *event);

/* Adds the last frame and frees the recorder. An abandoned GIF is not written. */
void vp_recorder_finish(vp_recorder *recorder, bool abandon);

#endif
