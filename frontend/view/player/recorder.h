/* Films a run at a steady rate of emulated time, as a GIF or as numbered PNGs. A film is the same
 * with or without a window. */
#ifndef VP_RECORDER_H
#define VP_RECORDER_H

#include "frontend/session/session.h"
#include "frontend/view/player/view_options.h"

typedef struct vp_recorder vp_recorder;

/* Whether the name ends in .gif or .png. */
bool vp_recorder_accepts(const char *path, vp_error *error);

/* Observes the session, and gives it any error. Everything it is given must outlive it. */
vp_recorder *vp_recorder_new(vp_session *session, const char *path, const vp_view_options *view);

/* Adds the last frame and frees the recorder. After an error, a GIF is not written. */
void vp_recorder_finish(vp_recorder *recorder);

#endif
