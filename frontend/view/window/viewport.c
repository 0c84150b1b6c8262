/* The glass, what is laid over it, and the caption that says why it is blank. */
#include <inttypes.h>
#include <string.h>

#include "emu/base/colour.h"
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/inspect.h"
#include "frontend/view/window/parts.h"

enum {
    BEZEL = 0x050608,
    BEZEL_POINTS = 7,
    UNWRITTEN_TINT = 0x50FF00C8
};

/* The box of the panel's pixels from one corner to the other, kept within the glass. */
static SDL_Rect box_of(const vp_screen *screen, vp_point a, vp_point b)
{
    a = vp_turn(a, screen->shape.width, screen->shape.height, screen->quarter_turns);
    b = vp_turn(b, screen->shape.width, screen->shape.height, screen->quarter_turns);
    SDL_Rect box = {screen->glass.x + SDL_min(a.x, b.x) * screen->cell,
                    screen->glass.y + SDL_min(a.y, b.y) * screen->cell,
                    (abs(a.x - b.x) + 1) * screen->cell, (abs(a.y - b.y) + 1) * screen->cell};
    SDL_Rect visible;
    return SDL_IntersectRect(&box, &screen->glass, &visible) ? visible : (SDL_Rect){0};
}

static void draw_unwritten(vp_screen *screen, const vp_panel *panel)
{
    vp_picture unwritten = vp_picture_new(screen->shape.width, screen->shape.height);
    vp_panel_picture(panel, VP_VIEW_UNWRITTEN, unwritten.pixels);
    for (int y = 0; y < unwritten.height; y++) {
        for (int x = 0; x < unwritten.width; x++) {
            int first = x;
            while (x < unwritten.width && *vp_picture_at(&unwritten, x, y))
                x++;
            if (x > first)
                vp_fill(&screen->canvas, box_of(screen, (vp_point){first, y}, (vp_point){x - 1, y}),
                        UNWRITTEN_TINT);
        }
    }
    vp_picture_free(&unwritten);
}

/* Light on dark, so that it shows on any picture. */
static void draw_marker(const vp_screen *screen, SDL_Rect box, uint32_t colour)
{
    if (box.w == 0)
        return;
    vp_outline(&screen->canvas, vp_inset(box, -2 * screen->canvas.scale), BEZEL);
    vp_outline(&screen->canvas, vp_inset(box, -screen->canvas.scale), colour);
}

/* Where a chip has several depths, the value is given as it was sent, with the depth. */
static void describe_value(vp_screen *screen, const vp_panel *panel, const vp_pixel *pixel)
{
    char *tip = screen->tip;
    unsigned value = pixel->value;
    int bits = vp_panel_module(panel)->info.bits_per_pixel;
    uint32_t cell = vp_panel_cell(panel, pixel->column, pixel->row);
    if (bits <= 16)
        vp_append(tip, sizeof screen->tip, "%0*X", (bits + 3) / 4, value);
    else if (cell >= VP_CELL_444)
        vp_append(tip, sizeof screen->tip, "%03X (12 bits)", value);
    else if (cell >= VP_CELL_666)
        vp_append(tip, sizeof screen->tip, "%06X (18 bits)",
                  (unsigned)vp_rgb_from_cell(cell) & 0xFCFCFC);
    else
        vp_append(tip, sizeof screen->tip, "%04X (16 bits)", value);
}

static void describe_pixel(vp_screen *screen, const vp_scene *scene, vp_point at)
{
    vp_pixel pixel;
    vp_panel_pixel(scene->panel, at.x, at.y, &pixel);
    const vp_shape *shape = &screen->shape;
    int cut = vp_panel_module(scene->panel)->glass.round
                  ? vp_outside_circle(shape->width, shape->height, shape->width, at.y)
                  : 0;
    vp_point named =
        vp_turn(at, shape->width, shape->height, vp_panel_details(scene->panel).mounting);
    if (at.x < cut || at.x >= shape->width - cut)
        vp_append(screen->tip, sizeof screen->tip, "(%d,%d) is outside the round glass", named.x,
                  named.y);
    else
        vp_append(screen->tip, sizeof screen->tip, "(%d,%d) shows #%06X", named.x, named.y,
                  (unsigned)pixel.rgb);
    vp_append(screen->tip, sizeof screen->tip, "\nmemory has ");
    describe_value(screen, scene->panel, &pixel);
    vp_append(screen->tip, sizeof screen->tip, " at column %d, row %d\n", pixel.column, pixel.row);
    if (pixel.written_ps == VP_NEVER) {
        vp_append(screen->tip, sizeof screen->tip, "never written: this is power-on noise");
        return;
    }
    vp_append(screen->tip, sizeof screen->tip,
              "written at %s\nby command %" PRIu64 ", the pixels after %s",
              vp_format_instant(pixel.written_ps).text, pixel.command_number,
              *pixel.command_name ? pixel.command_name : "power-on");
    if (scene->locate) {
        vp_place place;
        scene->locate(scene->source, pixel.origin, &place);
        bool in_function = vp_after_prefix(place.detail, "in ");
        vp_append(screen->tip, sizeof screen->tip, "\n%s%s%s%s", in_function ? "" : "from ",
                  in_function ? "" : vp_place_format(&place).text,
                  in_function || !*place.detail ? "" : " ", place.detail);
    }
}

static void draw_pointed_pixel(vp_screen *screen, const vp_scene *scene)
{
    vp_point shown = {(screen->pointer.x - screen->glass.x) / screen->cell,
                      (screen->pointer.y - screen->glass.y) / screen->cell};
    vp_point at = vp_turn(shown, screen->glass.w / screen->cell, screen->glass.h / screen->cell,
                          4 - screen->quarter_turns);
    draw_marker(screen, box_of(screen, at, at), 0xFFFFFF);
    describe_pixel(screen, scene, at);
}

static void fill_outside_circle(const vp_canvas *canvas, SDL_Rect box, int diameter,
                                uint32_t colour)
{
    for (int y = 0; y < box.h; y++) {
        int cut = vp_outside_circle(box.w, box.h, diameter, y);
        if (cut == 0)
            continue;
        vp_fill(canvas, (SDL_Rect){box.x, box.y + y, cut, 1}, colour);
        vp_fill(canvas, (SDL_Rect){box.x + box.w - cut, box.y + y, cut, 1}, colour);
    }
}

static void draw_round_bezel(const vp_screen *screen)
{
    const vp_canvas *canvas = &screen->canvas;
    int rim = BEZEL_POINTS * canvas->scale;
    int diameter = screen->shape.width * screen->cell;
    SDL_Rect bezel = vp_inset(screen->glass, -rim);
    fill_outside_circle(canvas, bezel, diameter, BEZEL);
    fill_outside_circle(canvas, bezel, diameter + 2 * (rim - canvas->scale), VP_UI_RAISED);
    fill_outside_circle(canvas, bezel, diameter + 2 * rim, VP_UI_VIEWPORT);
}

static void draw_glass(vp_screen *screen, const vp_scene *scene, const vp_status *status)
{
    vp_view view = scene->unscanned || screen->ignores_scan ? VP_VIEW_GLASS : VP_VIEW_SCANNED;
    vp_look_request request = {screen->shows_memory ? VP_VIEW_MEMORY : view,
                               screen->lifelike && !screen->shows_memory, screen->cell,
                               screen->quarter_turns, scene->crystal_ps};
    vp_draw_picture(&screen->canvas, vp_look_draw(&screen->look, scene->panel, &request),
                    screen->glass.x, screen->glass.y);
    if (screen->shows_unwritten)
        draw_unwritten(screen, scene->panel);
    if (vp_panel_module(scene->panel)->glass.round && !screen->shows_memory)
        draw_round_bezel(screen);
    if (screen->shows_window) {
        draw_marker(screen, box_of(screen, status->window_start, status->window_end), VP_UI_ACCENT);
        draw_marker(screen, box_of(screen, status->pointer, status->pointer), VP_UI_WARNING);
    }
    if (vp_screen_points_at(screen, screen->glass))
        draw_pointed_pixel(screen, scene);
}

static void draw_firmware_status(vp_screen *screen, const vp_explanation *why, SDL_Rect *box)
{
    const char *where = why->firmware.text;
    const char *callers = strstr(where, ", from ");
    callers = callers ? strstr(callers + 1, ", from ") : NULL; /* there is room for one */
    char text[sizeof(vp_sentences) + 20] = "";
    vp_append(text, sizeof text, "The firmware is %.*s.",
              callers ? (int)(callers - where) : INT16_MAX, where);
    vp_draw_paragraph(&screen->canvas, box, why->firmware_needs_input ? VP_UI_WARNING : VP_UI_DIM,
                      text);
    vp_draw_paragraph(&screen->canvas, box, VP_UI_TEXT, why->advice.text);
}

static void draw_reason(vp_screen *screen, const vp_scene *scene, const vp_status *status,
                        SDL_Rect *box)
{
    const vp_explanation *why = &scene->why;
    const vp_diagnosis *words = &why->cause.words;
    if (!words->cause[0])
        return;
    /* While an init or a first frame is under way, a blank glass is nothing to be alarmed at. */
    bool is_final = scene->at_end || status->errors;
    char text[600] = "";
    vp_append(text, sizeof text, "%s: %s.",
              !is_final      ? "So far"
              : words->blank ? "Blank"
                             : "Flaw",
              why->lead == VP_LEAD_WITH_DRIVER ? why->driver.text : words->cause);
    vp_draw_paragraph(&screen->canvas, box, is_final ? VP_UI_WARNING : VP_UI_DIM, text);
    if (why->lead == VP_LEAD_WITH_FIRMWARE) {
        draw_firmware_status(screen, why, box);
    } else if (why->lead == VP_LEAD_WITH_CAUSE &&
               (is_final || scene->paused || scene->now_ps > VP_SECONDS(2))) {
        snprintf(text, sizeof text, "%s", words->advice);
        if (why->driver.text[0])
            vp_append(text, sizeof text, "\nBut %s.", why->driver.text);
        vp_draw_paragraph(&screen->canvas, box, is_final ? VP_UI_TEXT : VP_UI_DIM, text);
    }
}

void vp_draw_viewport(vp_screen *screen, const vp_scene *scene)
{
    vp_canvas *canvas = &screen->canvas;
    SDL_Rect bezel = vp_inset(screen->glass, -BEZEL_POINTS * canvas->scale);
    SDL_Rect caption = screen->caption;
    vp_fill(canvas, screen->viewport, VP_UI_VIEWPORT);
    vp_fill(canvas, bezel, BEZEL);
    vp_outline(canvas, bezel, VP_UI_RAISED);
    if (scene->trouble)
        vp_draw_paragraph(canvas, &caption, VP_UI_ERROR, scene->trouble);
    if (!screen->inspector)
        vp_draw_paragraph(canvas, &caption, VP_UI_GOOD, screen->notice);
    if (scene->panel) {
        vp_status status;
        vp_panel_status(scene->panel, &status);
        draw_glass(screen, scene, &status);
        draw_reason(screen, scene, &status, &caption);
    } else if (!scene->trouble) {
        vp_draw_paragraph(canvas, &caption, VP_UI_DIM,
                          "Waiting for traffic that shows which module this is.");
        if (scene->why.lead == VP_LEAD_WITH_FIRMWARE)
            draw_firmware_status(screen, &scene->why, &caption);
        else if (scene->overview && scene->overview->found_no_module)
            vp_draw_paragraph(canvas, &caption, VP_UI_WARNING,
                              "Ten seconds of the firmware show none. Check --pins, or name it "
                              "with --panel to see why.");
    }
}
