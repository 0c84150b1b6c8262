/* What the parts of the window share: the scene that is drawn, and the layout and view options. */
#ifndef VP_SCENE_H
#define VP_SCENE_H

#include "frontend/session/explanation.h"
#include "frontend/view/player/history.h"
#include "frontend/view/player/look.h"
#include "frontend/view/player/pace.h"
#include "frontend/view/window/canvas.h"

struct vp_screen;

/* All that is drawn. A window on a live panel has only `panel` and the playback fields. */
typedef struct vp_scene {
    const vp_panel *panel; /* NULL until the module is known */
    vp_explanation why;
    int upright_turns; /* see vp_upright */
    const vp_savestate *state;
    const vp_overview *overview;
    const vp_source *source;
    void (*locate)(const vp_source *source, vp_origin origin, vp_place *place);
    const char *trouble;     /* why the input could not be read on */
    const vp_keypad *keypad; /* NULL unless firmware has keys, which are those of `source` */

    /* Only `show` has a history, so the library does without the code for its waveforms. */
    const vp_history *history;
    struct vp_scope *scope;
    void (*draw_waves)(struct vp_screen *screen, const struct vp_scene *scene);

    vp_time now_ps, last_ps;
    vp_time crystal_ps; /* the time for the liquid crystal, which goes on when the input ends */
    double speed;
    bool paused, at_end, starved;
    bool unscanned; /* show the glass caught up with the memory */
} vp_scene;

/* What the layout needs of a module. It is a copy, since a module can be part of a panel. */
typedef struct vp_shape {
    int width, height;
    bool has_long_captions; /* a chip with a choice of glasses has faults that take more words */
} vp_shape;

typedef struct vp_screen {
    SDL_Window *window;
    vp_canvas canvas;
    vp_look look;
    vp_shape shape;    /* that the window was last sized for */
    int64_t fitted_ns; /* when that was */
    bool can_seek;
    bool has_keys, debugger_has_keys; /* of those that --key has bound */

    int zoom, quarter_turns;
    int upright_turns;   /* the part of those that is not the user's doing */
    bool ignores_driver; /* for that */
    bool lifelike, inspector, help;
    bool shows_memory, shows_window, shows_unwritten, ignores_scan;
    enum {
        VP_WAVES_IF_ROOM,
        VP_WAVES_ON,
        VP_WAVES_OFF
    } waves_choice;
    int register_scroll; /* in columns, where they do not all fit */

    bool has_pointer;
    SDL_Point pointer; /* in output pixels, like all boxes */
    SDL_Rect viewport, glass, caption, side, key_bar, bar, track;
    SDL_Rect waves, plot; /* their pane, and the part of it that has a time axis */
    int cell;             /* output pixels for a panel pixel */
    char tip[1200];       /* what the pointer is on; set while drawing */
    char notice[600];     /* shown in the bar until the next key */
    char title[700];
    bool closed;
} vp_screen;

static inline bool vp_screen_points_at(const vp_screen *screen, SDL_Rect box)
{
    return screen->has_pointer && SDL_PointInRect(&screen->pointer, &box);
}

static inline SDL_Point vp_screen_size(const vp_screen *screen)
{
    return (SDL_Point){screen->waves.w, screen->waves.y + screen->waves.h};
}

/* Makes a finding, in full, what the pointer is on. */
void vp_screen_tip_message(vp_screen *screen, const vp_message *message);

#endif
