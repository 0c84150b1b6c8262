/* The parts of the window, each drawn by a file of its own. */
#ifndef VP_PARTS_H
#define VP_PARTS_H

#include "frontend/view/waves/scope.h"
#include "frontend/view/window/scene.h"

void vp_draw_viewport(vp_screen *screen, const vp_scene *scene);
void vp_draw_inspector(vp_screen *screen, const vp_scene *scene);
void vp_draw_bar(vp_screen *screen, const vp_scene *scene);
void vp_draw_key_bar(vp_screen *screen, const vp_scene *scene);
void vp_draw_help(vp_screen *screen, const vp_scene *scene);

void vp_draw_waves(vp_screen *screen, const vp_scene *scene);

/* The waveforms' pane, for the two files that draw it. A column is one point wide. */
typedef struct vp_wave_pane {
    vp_screen *screen;
    vp_canvas *canvas;
    const vp_waveform *waveform;
    const vp_message *finding; /* the one that was gone to, while it is in view; else NULL */
    SDL_Rect title, commands, words, lanes, measured, limit, axis; /* its rows */
} vp_wave_pane;

/* The left edge of a time's column, or the edge of the plot beyond which it lies. */
int vp_wave_x(const vp_wave_pane *pane, vp_time time_ps);
SDL_Rect vp_wave_lane(const vp_wave_pane *pane, size_t lane);

void vp_draw_wave_commands(const vp_wave_pane *pane);
void vp_draw_wave_words(const vp_wave_pane *pane);
void vp_draw_wave_waits(const vp_wave_pane *pane, const vp_overview *overview);
void vp_draw_wave_interval(const vp_wave_pane *pane);

/* The time under the pointer, were it on the timeline. */
vp_time vp_time_at_pointer(const vp_screen *screen, vp_time first_ps, vp_time last_ps);

#endif
