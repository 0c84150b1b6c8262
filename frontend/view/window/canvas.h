/* Boxes, pictures and text on an SDL renderer, in the pixels of its output. */
#ifndef VP_CANVAS_H
#define VP_CANVAS_H

#include <SDL.h>
#include <SDL_ttf.h>

#include "frontend/base/picture.h"

/* 0xRRGGBB; a top byte, where given, is how much shines through. */
enum {
    VP_UI_VIEWPORT = 0x15171C,
    VP_UI_PANE = 0x1E2128,
    VP_UI_RAISED = 0x2C303A,
    VP_UI_TEXT = 0xD9DDE5,
    VP_UI_DIM = 0x8890A0,
    VP_UI_ACCENT = 0x62B0FF,
    VP_UI_GOOD = 0x63CF8B,
    VP_UI_WARNING = 0xF2BC57,
    VP_UI_ERROR = 0xFF6F6A,
    VP_UI_OVERLAY = 0x101216
};

enum {
    VP_GLYPH_SLOTS = 512
};

typedef struct vp_canvas {
    SDL_Renderer *renderer;
    int scale;      /* output pixels to a point of the layout */
    TTF_Font *font; /* NULL if the system has none: text is then left out */
    int advance, line_height;
    struct {
        uint32_t code_point;
        SDL_Texture *texture;
        int width, height;
    } glyphs[VP_GLYPH_SLOTS];
    SDL_Texture *picture;
    int picture_width, picture_height;
} vp_canvas;

/* Loads the font at the size for this scale. */
void vp_canvas_set_scale(vp_canvas *canvas, int scale);
void vp_canvas_free(vp_canvas *canvas);

void vp_fill(const vp_canvas *canvas, SDL_Rect box, uint32_t colour);
void vp_outline(const vp_canvas *canvas, SDL_Rect box, uint32_t colour);
void vp_draw_picture(vp_canvas *canvas, const vp_picture *picture, int x, int y);

/* One line, cut off with an ellipsis at `right`. Returns the x after it. */
int vp_draw_text(vp_canvas *canvas, int x, int y, int right, uint32_t colour, const char *text);

/* Wraps text into the top of `box`, and shrinks that by the lines used. */
void vp_draw_paragraph(vp_canvas *canvas, SDL_Rect *box, uint32_t colour, const char *text);

/* The size that vp_draw_paragraph() needs, given at most this width. */
SDL_Point vp_measure_paragraph(const vp_canvas *canvas, int width, const char *text);

static inline SDL_Rect vp_inset(SDL_Rect box, int by)
{
    return (SDL_Rect){box.x + by, box.y + by, box.w - 2 * by, box.h - 2 * by};
}

/* Takes `height` off the top of a box. */
static inline void vp_use_up(SDL_Rect *box, int height)
{
    box->y += height;
    box->h -= height;
}

uint32_t vp_severity_colour(vp_severity severity);

#endif
