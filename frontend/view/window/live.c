/* The public window: no history and no seeking, since the caller's panel is the only state
 * there is. */
#include "frontend/host/os/terminal.h"
#include "frontend/view/window/screen.h"
#include "vpanel-window.h"

#define OWNER_KEY "vp_window"

enum {
    PAUSED_WAIT_MS = 250
};

struct vp_window {
    vp_screen screen;
    const vp_panel *panel;
    char *title;
    vp_pace pace;
    vp_upright upright;
    int64_t next_frame_ns;
};

vp_window *vp_window_open(vp_panel *panel, const char *title, int zoom)
{
    vp_window *window = vp_alloc(1, sizeof *window);
    window->panel = panel;
    window->title = vp_strdup(title ? title : "panel");
    window->pace.speed = 1;
    vp_panel_set(panel, "glass.scan", "on");
    vp_view_options view = {.zoom = SDL_min(SDL_max(zoom, 0), VP_MAX_ZOOM)};
    vp_error error = {""};
    if (vp_screen_connect(&error) &&
        vp_screen_open(&window->screen, &view, vp_panel_module(panel), false, &error)) {
        SDL_SetWindowData(window->screen.window, OWNER_KEY, window);
        return window;
    }
    vp_window_close(window);
    return NULL;
}

/* SDL has one queue for all windows. Its events of keys, text and the mouse start as a
 * window's do. */
static vp_window *owner_of(const SDL_Event *event, vp_window *otherwise)
{
    bool names_window = event->type == SDL_WINDOWEVENT || event->type == SDL_KEYDOWN ||
                        event->type == SDL_TEXTINPUT || event->type == SDL_MOUSEMOTION ||
                        event->type == SDL_MOUSEWHEEL;
    SDL_Window *named = names_window ? SDL_GetWindowFromID(event->window.windowID) : NULL;
    vp_window *owner = named ? SDL_GetWindowData(named, OWNER_KEY) : NULL;
    return owner ? owner : otherwise;
}

static void show_frame(vp_window *window, vp_time now_ps)
{
    for (SDL_Event event; SDL_PollEvent(&event);) {
        vp_window *owner = owner_of(&event, window);
        vp_screen_handle(&owner->screen, &event);
        vp_pace_handle_key(&owner->pace, vp_key_of(&event));
    }
    vp_upright_watch(&window->upright, window->panel, false);
    vp_scene scene = {.panel = window->panel,
                      .upright_turns = window->upright.quarter_turns,
                      .now_ps = now_ps,
                      .crystal_ps = now_ps,
                      .speed = window->pace.speed,
                      .paused = window->pace.paused};
    vp_panel_diagnose(window->panel, &scene.why.cause.words);
    vp_screen_draw(&window->screen, &scene);
    vp_screen_present(&window->screen, &scene, window->title);
}

bool vp_window_update(vp_window *window)
{
    vp_status status;
    vp_panel_status(window->panel, &status);
    while (!window->screen.closed) {
        int64_t wall_ns = vp_wall_ns();
        if (wall_ns >= window->next_frame_ns || window->pace.paused) {
            show_frame(window, status.now_ps);
            /* However slow the drawing is, the caller gets half a frame's time. */
            int64_t frame_ns = vp_screen_frame_ns(&window->screen);
            window->next_frame_ns = vp_max(wall_ns + frame_ns, vp_wall_ns() + frame_ns / 2);
        }
        if (window->pace.paused)
            vp_await_event(PAUSED_WAIT_MS);
        else if (vp_pace_due(&window->pace, wall_ns, status.now_ps, status.now_ps) < status.now_ps)
            SDL_Delay(1);
        else
            return true;
    }
    return false;
}

void vp_window_close(vp_window *window)
{
    if (!window)
        return;
    vp_screen_close(&window->screen);
    free(window->title);
    free(window);
}
