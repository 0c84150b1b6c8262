/* The side pane: state, registers, the latest commands, findings and the firmware's text. */
#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/inspect.h"
#include "frontend/view/window/parts.h"

enum {
    PADDING = 14,
    REGISTER_COLUMNS = 20, /* characters for a name and a value */
    COMMAND_LINES = 7,
    LINES_KEPT_FOR_FINDINGS = 6,
    LINE_SIZE = 400
};

typedef struct pane {
    vp_screen *screen;
    vp_canvas *canvas;
    SDL_Rect rest;
} pane;

static int right_of(const pane *side)
{
    return side->rest.x + side->rest.w;
}

static bool has_room(const pane *side, int lines)
{
    return side->rest.h >= lines * side->canvas->line_height;
}

static int heading_height(const vp_canvas *canvas)
{
    return canvas->line_height / 2 + canvas->line_height + 2 * canvas->scale;
}

static bool heading(pane *side, const char *title)
{
    vp_canvas *canvas = side->canvas;
    vp_use_up(&side->rest, canvas->line_height / 2);
    if (!has_room(side, 2))
        return false;
    int x = vp_draw_text(canvas, side->rest.x, side->rest.y, right_of(side), VP_UI_ACCENT, title) +
            canvas->advance;
    vp_fill(
        canvas,
        (SDL_Rect){x, side->rest.y + canvas->line_height / 2, right_of(side) - x, canvas->scale},
        VP_UI_RAISED);
    vp_use_up(&side->rest, canvas->line_height + 2 * canvas->scale);
    return true;
}

static void labelled(pane *side, const char *label, uint32_t colour, const char *text)
{
    const int label_columns = 11;
    vp_draw_text(side->canvas, side->rest.x, side->rest.y, right_of(side), VP_UI_DIM, label);
    vp_draw_text(side->canvas, side->rest.x + label_columns * side->canvas->advance, side->rest.y,
                 right_of(side), colour, text);
    vp_use_up(&side->rest, side->canvas->line_height);
}

static void draw_state(pane *side, const vp_scene *scene)
{
    vp_status status;
    vp_panel_status(scene->panel, &status);
    char line[LINE_SIZE] = "";
    bool is_unknown = scene->source && vp_hardware_is_stand_in(scene->source->hardware);
    labelled(side, "module", VP_UI_TEXT,
             is_unknown ? "unknown"
                        : vp_module_describe(vp_panel_module(scene->panel))->description);
    labelled(side, "state",
             status.lit      ? VP_UI_GOOD
             : status.errors ? VP_UI_ERROR
                             : VP_UI_WARNING,
             status.state);
    vp_append(line, sizeof line, "%" PRIu64 " pixel%s, %" PRIu64 " frame%s", status.pixels,
              vp_plural(status.pixels), status.frames, vp_plural(status.frames));
    if (vp_panel_clock_hz(scene->panel))
        vp_append(line, sizeof line, ", clock %s", vp_format_rate(status.clock_hz).text);
    labelled(side, "written", VP_UI_TEXT, line);
    if (scene->why.has_lost_bytes)
        labelled(side, "data", VP_UI_TEXT, scene->why.tally);
    if (!status.backlight_driven)
        return;
    snprintf(line, sizeof line, "%.0f %% duty", 100 * status.backlight_duty);
    if (status.backlight_hz > 0)
        vp_append(line, sizeof line, " at %s", vp_format_rate((uint64_t)status.backlight_hz).text);
    labelled(side, "backlight", VP_UI_TEXT, line);
}

static void draw_register(pane *side, SDL_Rect cell, const vp_register *reg)
{
    vp_canvas *canvas = side->canvas;
    int bytes = 1 + (reg->value > 0xFF) + (reg->value > 0xFFFF) + (reg->value > 0xFFFFFF);
    char value[12];
    snprintf(value, sizeof value, "%0*X", 2 * bytes, (unsigned)reg->value);
    int value_x = cell.x + cell.w - 2 * bytes * canvas->advance;
    vp_draw_text(canvas, cell.x, cell.y, value_x, VP_UI_DIM, reg->name);
    vp_draw_text(canvas, value_x, cell.y, cell.x + cell.w, reg->value ? VP_UI_TEXT : VP_UI_DIM,
                 value);
    if (vp_screen_points_at(side->screen, cell)) {
        vp_append(side->screen->tip, sizeof side->screen->tip, "%s%s%s = %s\n%s", reg->address,
                  *reg->address ? " " : "", reg->name, value, reg->meaning);
    }
}

/* Those that do not fit are in more columns to the right, which the wheel brings in. */
static void draw_registers(pane *side, const vp_panel *panel)
{
    vp_canvas *canvas = side->canvas;
    vp_register reg;
    int count = 0;
    while (vp_panel_register(panel, (size_t)count, &reg))
        count++;
    int columns = SDL_max((side->rest.w + canvas->advance) /
                              (REGISTER_COLUMNS * canvas->advance - canvas->advance / 2),
                          1);
    int room = (side->rest.h - heading_height(canvas)) * 2 / 3 / canvas->line_height;
    int rows = SDL_max(SDL_min((count + columns - 1) / columns, room), 1);
    int *scroll = &side->screen->register_scroll;
    *scroll = SDL_max(SDL_min(*scroll, (count + rows - 1) / rows - columns), 0);
    int first = *scroll * rows;
    int shown = SDL_min(rows * columns, count - first);

    char title[80] = "Registers";
    if (shown < count)
        vp_append(title, sizeof title, " %d-%d of %d (mouse wheel for more)", first + 1,
                  first + shown, count);
    if (!heading(side, title))
        return;
    int width = (side->rest.w + 2 * canvas->advance) / columns;
    for (int i = 0; i < shown && vp_panel_register(panel, (size_t)first + (size_t)i, &reg); i++) {
        SDL_Rect cell = {side->rest.x + i / rows * width,
                         side->rest.y + i % rows * canvas->line_height, width - 2 * canvas->advance,
                         canvas->line_height};
        draw_register(side, cell, &reg);
    }
    vp_use_up(&side->rest, rows * canvas->line_height);
}

static void draw_commands(pane *side, const vp_savestate *state)
{
    vp_canvas *canvas = side->canvas;
    size_t lines = (size_t)vp_min(side->rest.h / canvas->line_height, COMMAND_LINES);
    size_t shown = (size_t)vp_min((int64_t)state->command_count, (int64_t)lines);
    for (size_t line = 0; line < lines; line++, vp_use_up(&side->rest, canvas->line_height)) {
        if (line >= shown)
            continue;
        const vp_recent_command *command =
            &state->recent[(state->command_count - shown + line) % VP_RECENT_COMMANDS];
        char text[LINE_SIZE];
        snprintf(text, sizeof text, "%11s ", vp_format_instant(command->start_ps).text);
        int x = vp_draw_text(canvas, side->rest.x, side->rest.y, right_of(side), VP_UI_DIM, text);
        int code_columns = strcspn(command->code, " ") == 6 ? 6 : 5; /* 6 for an 18-bit pixel */
        snprintf(text, sizeof text, "%-6.*s %-11s ", code_columns, command->code, command->name);
        x = vp_draw_text(canvas, x, side->rest.y, right_of(side),
                         line + 1 == shown ? VP_UI_GOOD : VP_UI_TEXT, text);
        vp_draw_text(canvas, x, side->rest.y, right_of(side), VP_UI_DIM, command->meaning);
        if (vp_screen_points_at(side->screen, (SDL_Rect){side->rest.x, side->rest.y, side->rest.w,
                                                         canvas->line_height}))
            vp_append(side->screen->tip, sizeof side->screen->tip, "%s %s\n%s", command->code,
                      command->name, command->meaning);
    }
}

static void draw_message(pane *side, const vp_message *message, bool lies_ahead)
{
    char text[sizeof message->text + 64] = "";
    vp_append(text, sizeof text, "%s: %s", message->id, message->text);
    SDL_Rect box = side->rest;
    vp_draw_paragraph(side->canvas, &side->rest,
                      lies_ahead ? VP_UI_DIM : vp_severity_colour(message->severity), text);
    box.h -= side->rest.h;
    if (vp_screen_points_at(side->screen, box))
        vp_screen_tip_message(side->screen, message);
}

/* The gravest first, since few fit. */
static void draw_findings(pane *side, const vp_scene *scene)
{
    const vp_session *session = scene->history->session;
    int top = side->rest.y;
    for (vp_severity severity = VP_ERROR; severity >= VP_NOTE; severity--) {
        for (size_t i = 0; i < session->messages.count; i++) {
            const vp_message *message = &session->messages.items[i];
            if (message->severity == severity)
                draw_message(side, message, message->time_ps > scene->now_ps);
        }
    }
    if (side->rest.y == top)
        vp_draw_paragraph(side->canvas, &side->rest, VP_UI_DIM, "none");
}

static void draw_console(pane *side, const vp_overview *overview)
{
    size_t last = VP_COUNT(overview->console) - 1;
    if (!overview->console[last][0] || !heading(side, "UART"))
        return;
    size_t first =
        last + 1 - (size_t)vp_min(side->rest.h / side->canvas->line_height, (int64_t)last + 1);
    for (size_t i = first; i <= last; i++)
        vp_draw_paragraph(side->canvas, &side->rest, VP_UI_TEXT, overview->console[i]);
}

void vp_draw_inspector(vp_screen *screen, const vp_scene *scene)
{
    pane side = {screen, &screen->canvas, vp_inset(screen->side, PADDING * screen->canvas.scale)};
    vp_fill(side.canvas, screen->side, VP_UI_PANE);
    if (scene->panel)
        draw_state(&side, scene);
    int kept = scene->overview ? LINES_KEPT_FOR_FINDINGS * side.canvas->line_height : 0;
    side.rest.h -= kept;
    if (scene->panel)
        draw_registers(&side, scene->panel);
    if (scene->state && heading(&side, "Commands"))
        draw_commands(&side, scene->state);
    side.rest.h += kept;
    if (scene->overview && heading(&side, "Findings"))
        draw_findings(&side, scene);
    if (scene->overview)
        draw_console(&side, scene->overview);
}
