/* The overlay that lists the keys. */
#include "emu/base/text.h"
#include "frontend/view/window/parts.h"

static const struct {
    const char *keys, *action;
    bool needs_seeking;
} bindings[] = {
    {"space", "pause or play"},
    {"up down", "faster, slower"},
    {"left right", "step by a command", true},
    {", .", "step by a frame", true},
    {"p n", "previous, next finding", true},
    {"home end", "to the start, to the end", true},
    {"r", "read the input again", true},
    {"", ""},
    {"l", "lifelike look"},
    {"t", "scan and tearing off"},
    {"m", "the memory behind the glass"},
    {"w", "write window and pointer"},
    {"u", "pixels never written"},
    {"", ""},
    {"v", "waveforms", true},
    {"[ ]", "zoom them out, in", true},
    {"< >", "move them", true},
    {"a c", "show the init, the command", true},
    {"", "", true},
    {"+ -", "zoom"},
    {"o", "rotate"},
    {"i", "inspector and timeline"},
    {"s", "save a screenshot"},
    {"h", "this help"},
    {"q", "quit"},
    {"", ""},
    {"point", "at a pixel for its history"},
    {"wheel", "more registers, or zoom"},
    {"drag", "the timeline to seek", true},
    {"click", "the waveforms to seek", true},
    {"drop", "a file to open it", true},
};

typedef struct help_text {
    struct {
        const char *keys;
        char action[40];
    } lines[VP_COUNT(bindings) + VP_MAX_KEYS + 2];
    int count;
} help_text;

static void add_line(help_text *help, const char *keys, const char *action, const char *pin)
{
    help->lines[help->count].keys = keys;
    vp_append(help->lines[help->count++].action, sizeof help->lines[0].action, "%s%s", action, pin);
}

static void add_firmware_keys(help_text *help, const vp_screen *screen, const vp_key_bindings *keys)
{
    for (size_t i = 0; i < keys->count && !screen->debugger_has_keys; i++)
        add_line(help, keys->items[i].key, "the button on pin ", keys->items[i].pin);
    add_line(help, "tab",
             screen->debugger_has_keys ? "keys back to the firmware" : "these keys to the debugger",
             "");
    add_line(help, "", "", "");
}

void vp_draw_help(vp_screen *screen, const vp_scene *scene)
{
    const int key_columns = 13;
    const int all_columns = 42;
    vp_canvas *canvas = &screen->canvas;
    help_text help = {0};
    if (scene->keypad)
        add_firmware_keys(&help, screen, &scene->source->options.firmware.keys);
    for (size_t i = 0; i < VP_COUNT(bindings); i++) {
        if (screen->can_seek || !bindings[i].needs_seeking)
            add_line(&help, bindings[i].keys, bindings[i].action, "");
    }

    SDL_Rect all = {0, 0, vp_screen_size(screen).x, vp_screen_size(screen).y};
    int step = SDL_min(canvas->line_height + 2 * canvas->scale, all.h / (help.count + 1));
    SDL_Rect box = {0, 0, all_columns * canvas->advance, help.count * step};
    box.x = SDL_max((all.w - box.w) / 2, 0);
    box.y = (all.h - box.h) / 2;
    vp_fill(canvas, vp_inset(box, -20 * canvas->scale), VP_UI_OVERLAY);
    vp_outline(canvas, vp_inset(box, -20 * canvas->scale), VP_UI_DIM);
    for (int i = 0; i < help.count; i++) {
        vp_draw_text(canvas, box.x, box.y, all.w, VP_UI_ACCENT, help.lines[i].keys);
        vp_draw_text(canvas, box.x + key_columns * canvas->advance, box.y, all.w, VP_UI_TEXT,
                     help.lines[i].action);
        box.y += step;
    }
}
