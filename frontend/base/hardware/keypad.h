/* Keys that are wired to an MCU's pins, and their state on its way from the window's thread to the
 * firmware's. */
#ifndef VP_KEYPAD_H
#define VP_KEYPAD_H

#include <stdatomic.h>

#include "frontend/base/error.h"
#include "vpanel.h"

enum {
    VP_MAX_KEYS = 32
};

typedef struct vp_key_binding {
    char pin[16];
    char key[16]; /* in lower case: "a", "7", "up" */
} vp_key_binding;

typedef struct vp_key_bindings {
    vp_key_binding items[VP_MAX_KEYS];
    size_t count;
} vp_key_bindings;

/* Adds "PF7=up". A pin may have several keys, and a key several pins. */
bool vp_key_bindings_add(vp_key_bindings *bindings, const char *text, vp_error *error);

typedef struct vp_keypad {
    atomic_bool connected; /* to firmware that runs */
    /* For each binding, the presses and releases so far: odd while the key is down. */
    atomic_uint moves[VP_MAX_KEYS];
} vp_keypad;

static inline bool vp_keypad_is_down(const vp_keypad *keypad, size_t binding)
{
    return keypad->moves[binding] % 2;
}

static inline void vp_keypad_set(vp_keypad *keypad, size_t binding, bool down)
{
    keypad->moves[binding] += down != vp_keypad_is_down(keypad, binding);
}

/* A key as the firmware gets it. It makes every move of the real key, and slowly enough to be
 * noticed. */
typedef struct vp_contact {
    unsigned moves;
    vp_time moved_ps;
} vp_contact;

static inline bool vp_contact_is_closed(const vp_contact *contact)
{
    return contact->moves % 2;
}

/* Makes the next move if one is due, and says so. `noticed` is whether the firmware has had its
 * chance to see the last. */
bool vp_contact_follow(vp_contact *contact, unsigned key_moves, vp_time now_ps, bool noticed);

#endif
