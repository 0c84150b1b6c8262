/* Watches a panel for what a timeline shows: init steps, waits and frames. */
#ifndef VP_MARKER_H
#define VP_MARKER_H

#include "emu/panel/inspect.h"
#include "frontend/view/player/history.h"

/* Zero it to start. */
typedef struct vp_marker {
    uint64_t frames, commands;
    vp_time step_ps[VP_MAX_STEPS], waited_after_ps[VP_MAX_STEPS]; /* what is marked already */
    size_t init_span; /* its index plus one, while it grows */
    bool was_waiting;
} vp_marker;

/* Cheap where nothing has happened. */
void vp_marker_watch(vp_marker *marker, const vp_panel *panel, vp_overview *overview);

#endif
