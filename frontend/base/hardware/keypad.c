#include "frontend/base/hardware/keypad.h"

#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"

/* Longer than the usual debouncing, and than a frame of a game. */
#define SHORTEST_HOLD_PS VP_MS(50)
#define LONGEST_HOLD_PS VP_SECONDS(1)

/* Tab and Escape are left for the window. */
static bool name_key(vp_key_binding *binding, const char *name)
{
    static const char *const names[] = {"up",    "down",      "left",  "right", "space",
                                        "enter", "backspace", "shift", "ctrl"};
    char first = vp_lower(name[0]);
    if ((vp_is_digit(first) || (first >= 'a' && first <= 'z')) && !name[1])
        binding->key[0] = first;
    for (size_t i = 0; i < VP_COUNT(names); i++) {
        if (vp_same_name(vp_same_name(name, "return") ? "enter" : name, names[i]))
            vp_append(binding->key, sizeof binding->key, "%s", names[i]);
    }
    return binding->key[0];
}

bool vp_key_bindings_add(vp_key_bindings *bindings, const char *text, vp_error *error)
{
    vp_key_binding binding = {0};
    size_t length = strcspn(text, "=");
    if (length == 0 || length >= sizeof binding.pin || !text[length])
        return vp_fail(error, "--key needs PIN=KEY, as in PF7=up, not %s", vp_quote(text).text);
    memcpy(binding.pin, text, length);
    if (!name_key(&binding, text + length + 1)) {
        return vp_fail(error,
                       "--key cannot bind %s; use a letter, a digit, up, down, left, right, space, "
                       "enter, backspace, shift or ctrl",
                       vp_quote(text + length + 1).text);
    }
    for (size_t i = 0; i < bindings->count; i++) {
        if (vp_same_name(bindings->items[i].pin, binding.pin) &&
            vp_same_name(bindings->items[i].key, binding.key))
            return true;
    }
    if (bindings->count == VP_MAX_KEYS)
        return vp_fail(error, "--key binds at most %d keys", VP_MAX_KEYS);
    bindings->items[bindings->count++] = binding;
    return true;
}

bool vp_contact_follow(vp_contact *contact, unsigned key_moves, vp_time now_ps, bool noticed)
{
    vp_time hold_ps = noticed ? SHORTEST_HOLD_PS : LONGEST_HOLD_PS;
    if (contact->moves == key_moves || (contact->moves && now_ps - contact->moved_ps < hold_ps))
        return false;
    *contact = (vp_contact){contact->moves + 1, now_ps};
    return true;
}
