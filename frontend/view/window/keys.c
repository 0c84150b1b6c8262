#include "frontend/view/window/keys.h"

#include "emu/base/text.h"

static bool is_key(const char *name, SDL_Keycode code)
{
    static const struct {
        SDL_Keycode code;
        const char *name;
    } names[] = {{SDLK_UP, "up"},          {SDLK_DOWN, "down"},           {SDLK_LEFT, "left"},
                 {SDLK_RIGHT, "right"},    {SDLK_SPACE, "space"},         {SDLK_RETURN, "enter"},
                 {SDLK_KP_ENTER, "enter"}, {SDLK_BACKSPACE, "backspace"}, {SDLK_LSHIFT, "shift"},
                 {SDLK_RSHIFT, "shift"},   {SDLK_LCTRL, "ctrl"},          {SDLK_RCTRL, "ctrl"}};
    for (size_t i = 0; i < VP_COUNT(names); i++) {
        if (code == names[i].code)
            return !strcmp(name, names[i].name);
    }
    return code == name[0] && !name[1];
}

static void release_all_keys(vp_keypad *keypad)
{
    for (size_t i = 0; i < VP_MAX_KEYS; i++)
        vp_keypad_set(keypad, i, false);
}

/* A letter comes twice: as a key, and then as text, which the debugger must not get. */
static bool pass_to_firmware(vp_player *player, const SDL_Event *event)
{
    const vp_key_bindings *bindings = &player->history->job.source->firmware.keys;
    bool is_text = event->type == SDL_TEXTINPUT;
    bool moves = !is_text && !event->key.repeat;
    SDL_Keycode code = is_text ? vp_lower(event->text.text[0]) : event->key.keysym.sym;
    bool is_bound = false;
    for (size_t i = 0; i < bindings->count; i++) {
        if (!is_key(bindings->items[i].key, code))
            continue;
        is_bound = true;
        if (moves && event->type == SDL_KEYDOWN)
            vp_player_go_live(player);
        if (moves)
            vp_keypad_set(&player->history->keypad, i, event->type == SDL_KEYDOWN);
    }
    return is_bound;
}

bool vp_keys_handle(vp_screen *screen, vp_player *player, const SDL_Event *event)
{
    vp_keypad *keypad = &player->history->keypad;
    if (event->type == SDL_WINDOWEVENT && event->window.event == SDL_WINDOWEVENT_FOCUS_LOST)
        release_all_keys(keypad);
    if (!keypad->connected)
        return false;
    if (event->type == SDL_KEYDOWN && event->key.keysym.sym == SDLK_TAB && !event->key.repeat &&
        !(event->key.keysym.mod & (KMOD_ALT | KMOD_GUI))) {
        screen->debugger_has_keys = !screen->debugger_has_keys;
        release_all_keys(keypad);
        return true;
    }
    bool is_typed =
        event->type == SDL_KEYDOWN || event->type == SDL_KEYUP || event->type == SDL_TEXTINPUT;
    return is_typed && !screen->debugger_has_keys && pass_to_firmware(player, event);
}
