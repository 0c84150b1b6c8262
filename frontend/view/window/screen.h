/* The SDL window: opens it, lays it out, handles the keys for viewing, and has its parts drawn. */
#ifndef VP_SCREEN_H
#define VP_SCREEN_H

#include "frontend/view/window/parts.h"

/* Finds the display. A zeroed screen is to be closed afterwards, even if this fails. */
bool vp_screen_connect(vp_error *error);

/* `module` may be NULL for now. */
bool vp_screen_open(vp_screen *screen, const vp_view_options *view, const vp_module *module,
                    bool can_seek, vp_error *error);
void vp_screen_close(vp_screen *screen);

/* Acts on the events that concern viewing. True if the scene should be drawn again. */
bool vp_screen_handle(vp_screen *screen, const SDL_Event *event);

/* Opens the waveforms even where the glass must shrink for them, unless the user has hidden them.
 */
void vp_screen_force_waves(vp_screen *screen);

/* Sleeps until there is an event, or for so long. */
void vp_await_event(int most_ms);

/* The key of an event as the user thinks of it: 'n', '+', SDLK_LEFT. 0 if it is no key press. */
SDL_Keycode vp_key_of(const SDL_Event *event);

/* Acts on the keys for pause and speed. */
void vp_pace_handle_key(vp_pace *pace, SDL_Keycode key);

void vp_screen_draw(vp_screen *screen, const vp_scene *scene);
void vp_screen_present(vp_screen *screen, const vp_scene *scene, const char *name);

/* How long the display shows a frame. */
int64_t vp_screen_frame_ns(const vp_screen *screen);

#endif
