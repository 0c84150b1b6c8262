/* The keys that --key has bound, on their way to the firmware. */
#ifndef VP_KEYS_H
#define VP_KEYS_H

#include "frontend/view/player/player.h"
#include "frontend/view/window/scene.h"

/* True if the event was for the firmware, or moved the keys between it and the debugger. */
bool vp_keys_handle(vp_screen *screen, vp_player *player, const SDL_Event *event);

#endif
