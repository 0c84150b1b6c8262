/* The window on an input: plays it, and lets the user move about in it. */
#ifndef VP_SHOW_H
#define VP_SHOW_H

#include "frontend/view/player/player.h"

/* Returns when the window is closed, with the player as it then stands and its history stopped.
 * Errors of the input stay in the history. NULL if there is no display. */
vp_player *vp_show(const char *path, const vp_history_job *job, vp_error *window_error);

#endif
