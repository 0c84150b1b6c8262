/* libvpanel-window: an SDL2 window on a panel that the caller drives, as a simavr board does.
 * Use it from the main thread. */
#ifndef VPANEL_WINDOW_H
#define VPANEL_WINDOW_H

#include "vpanel.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct vp_window vp_window;

/* Switches the panel's "glass.scan" on. A zoom of 0 picks one. NULL if there is no display. */
VP_API vp_window *vp_window_open(vp_panel *panel, const char *title, int zoom);

/* Call it often, such as every emulated millisecond. It draws when a frame is due, and waits so
 * that the panel's time does not outrun real time, or while the user has paused. False once the
 * user has closed the window. */
VP_API bool vp_window_update(vp_window *window);

VP_API void vp_window_close(vp_window *window);

#ifdef __cplusplus
}
#endif

#endif
