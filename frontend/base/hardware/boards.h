/* The boards that --board knows. */
#ifndef VP_BOARDS_H
#define VP_BOARDS_H

#include "frontend/base/hardware/keypad.h"

/* A switch to ground. */
typedef struct vp_button {
    const char *name, *pin;
    const char *keys[2]; /* the second may be NULL */
} vp_button;

typedef struct vp_board_type {
    const char *name, *mcu;
    uint32_t cpu_hz;
    const char *pins; /* by their numbers, from 0: "D0 D1 " */
    unsigned first_analog, analog_count;
    /* For a board with its own display, as for --panel and --pins; else NULL. */
    const char *panel, *wiring;
    const vp_button *buttons;
    size_t button_count;
} vp_board_type;

/* NULL if there is none. `name` may be NULL. */
const vp_board_type *vp_board_type_named(const char *name);

/* Fails for a name that no board has. `name` may be NULL. */
bool vp_board_exists(const char *name, vp_error *error);

/* Binds a board's buttons, but for the pins and the keys that are bound already. */
bool vp_bind_buttons(const char *board_name, vp_key_bindings *bindings, vp_error *error);

#endif
