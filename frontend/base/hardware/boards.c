#include "frontend/base/hardware/boards.h"

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/suggest.h"

/* From the variants' pins_arduino.h in the Arduino AVR core. */
static const char uno_pins[] = "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5 ";
static const char mega_pins[] = "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 "
                                "D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 C3 C2 C1 C0 D7 G2 "
                                "G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 F0 F1 F2 F3 F4 F5 "
                                "F6 F7 K0 K1 K2 K3 K4 K5 K6 K7 ";
static const char leonardo_pins[] = "D2 D3 D1 D0 D4 C6 D7 E6 B4 B5 B6 B7 D6 C7 B3 B1 B2 B0 F7 F6 "
                                    "F5 F4 F1 F0 D4 D7 B4 B5 B6 D6 D5 ";

static const vp_button arduboy_buttons[] = {
    {"up", "PF7", {"up"}},       {"down", "PF4", {"down"}}, {"left", "PF5", {"left"}},
    {"right", "PF6", {"right"}}, {"A", "PE6", {"a", "z"}},  {"B", "PB4", {"b", "x"}},
};

static const vp_board_type boards[] = {
    {"uno", "atmega328p", 16000000, uno_pins, 14, 6},
    {"nano", "atmega328p", 16000000, uno_pins, 14, 6},
    {"mega", "atmega2560", 16000000, mega_pins, 54, 16},
    {"leonardo", "atmega32u4", 16000000, leonardo_pins, 18, 12},
    {"arduboy", "atmega32u4", 16000000, leonardo_pins, 18, 12, "ssd1306-128x64",
     "cs=PD6,rs=PD4,reset=PD7", arduboy_buttons, VP_COUNT(arduboy_buttons)},
};

const vp_board_type *vp_board_type_named(const char *name)
{
    for (size_t i = 0; name && i < VP_COUNT(boards); i++) {
        if (vp_same_name(boards[i].name, name))
            return &boards[i];
    }
    return NULL;
}

bool vp_board_exists(const char *name, vp_error *error)
{
    if (!name || vp_board_type_named(name))
        return true;
    vp_suggestion suggestion = {.typed = name};
    char names[120] = "";
    for (size_t i = 0; i < VP_COUNT(boards); i++) {
        vp_suggest(&suggestion, boards[i].name);
        vp_append(names, sizeof names, "%s%s", i ? ", " : "", boards[i].name);
    }
    return vp_fail(error, "there is no board %s%s\nThe boards are: %s", vp_quote(name).text,
                   suggestion.hint, names);
}

static bool is_bound(const vp_key_bindings *bindings, const vp_button *button, const char *key)
{
    for (const vp_key_binding *it = bindings->items; it < bindings->items + bindings->count; it++) {
        if (vp_same_name(it->pin, button->pin) || vp_same_name(it->pin, button->name) ||
            vp_same_name(it->key, key))
            return true;
    }
    return false;
}

bool vp_bind_buttons(const char *board_name, vp_key_bindings *bindings, vp_error *error)
{
    const vp_board_type *board = vp_board_type_named(board_name);
    const vp_key_bindings own = *bindings;
    for (size_t i = 0; board && i < board->button_count; i++) {
        const vp_button *button = &board->buttons[i];
        for (size_t n = 0; n < VP_COUNT(button->keys) && button->keys[n]; n++) {
            char text[32] = "";
            vp_append(text, sizeof text, "%s=%s", button->pin, button->keys[n]);
            if (!is_bound(&own, button, button->keys[n]) &&
                !vp_key_bindings_add(bindings, text, error))
                return false;
        }
    }
    return true;
}
