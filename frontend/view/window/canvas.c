#include "frontend/view/window/canvas.h"

#include <fontconfig/fontconfig.h>

#include "frontend/base/escape.h"

enum {
    FONT_POINTS = 13,
    ELLIPSIS = 0x2026
};

static TTF_Font *open_system_font(int size)
{
    const char *chosen = getenv("VPANEL_FONT");
    if (chosen && *chosen)
        return TTF_OpenFont(chosen, size);

    FcConfig *config = FcInitLoadConfigAndFonts();
    FcPattern *wanted = FcNameParse((const FcChar8 *)"monospace");
    FcPattern *match = NULL;
    if (config && wanted && FcConfigSubstitute(config, wanted, FcMatchPattern)) {
        FcResult result = FcResultNoMatch;
        FcDefaultSubstitute(wanted);
        match = FcFontMatch(config, wanted, &result);
    }
    FcChar8 *path = NULL;
    bool found = match && FcPatternGetString(match, FC_FILE, 0, &path) == FcResultMatch;
    TTF_Font *font = found ? TTF_OpenFont((const char *)path, size) : NULL;
    if (match)
        FcPatternDestroy(match);
    if (wanted)
        FcPatternDestroy(wanted);
    if (config)
        FcConfigDestroy(config);
    return font;
}

static void drop_font(vp_canvas *canvas)
{
    for (size_t i = 0; i < VP_GLYPH_SLOTS; i++) {
        if (canvas->glyphs[i].texture)
            SDL_DestroyTexture(canvas->glyphs[i].texture);
    }
    memset(canvas->glyphs, 0, sizeof canvas->glyphs);
    if (canvas->font)
        TTF_CloseFont(canvas->font);
    canvas->font = NULL;
}

void vp_canvas_set_scale(vp_canvas *canvas, int scale)
{
    if (scale == canvas->scale)
        return;
    drop_font(canvas);
    canvas->scale = scale;
    canvas->font = open_system_font(FONT_POINTS * scale);
    canvas->advance = 8 * scale;
    canvas->line_height = 17 * scale;
    if (canvas->font)
        TTF_GlyphMetrics(canvas->font, '0', NULL, NULL, NULL, NULL, &canvas->advance);
    canvas->advance = SDL_max(canvas->advance, 1);
}

void vp_canvas_free(vp_canvas *canvas)
{
    drop_font(canvas);
    if (canvas->picture)
        SDL_DestroyTexture(canvas->picture);
}

static void set_colour(const vp_canvas *canvas, uint32_t colour)
{
    SDL_SetRenderDrawBlendMode(canvas->renderer,
                               colour >> 24 ? SDL_BLENDMODE_BLEND : SDL_BLENDMODE_NONE);
    SDL_SetRenderDrawColor(canvas->renderer, (Uint8)(colour >> 16), (Uint8)(colour >> 8),
                           (Uint8)colour, (Uint8) ~(colour >> 24));
}

void vp_fill(const vp_canvas *canvas, SDL_Rect box, uint32_t colour)
{
    set_colour(canvas, colour);
    if (box.w > 0 && box.h > 0)
        SDL_RenderFillRect(canvas->renderer, &box);
}

void vp_outline(const vp_canvas *canvas, SDL_Rect box, uint32_t colour)
{
    int line = canvas->scale;
    vp_fill(canvas, (SDL_Rect){box.x, box.y, box.w, line}, colour);
    vp_fill(canvas, (SDL_Rect){box.x, box.y + box.h - line, box.w, line}, colour);
    vp_fill(canvas, (SDL_Rect){box.x, box.y, line, box.h}, colour);
    vp_fill(canvas, (SDL_Rect){box.x + box.w - line, box.y, line, box.h}, colour);
}

void vp_draw_picture(vp_canvas *canvas, const vp_picture *picture, int x, int y)
{
    if (picture->width != canvas->picture_width || picture->height != canvas->picture_height) {
        if (canvas->picture)
            SDL_DestroyTexture(canvas->picture);
        canvas->picture =
            SDL_CreateTexture(canvas->renderer, SDL_PIXELFORMAT_RGB888, SDL_TEXTUREACCESS_STREAMING,
                              picture->width, picture->height);
        canvas->picture_width = picture->width;
        canvas->picture_height = picture->height;
    }
    SDL_UpdateTexture(canvas->picture, NULL, picture->pixels,
                      picture->width * (int)sizeof *picture->pixels);
    SDL_RenderCopy(canvas->renderer, canvas->picture, NULL,
                   &(SDL_Rect){x, y, picture->width, picture->height});
}

static void draw_glyph(vp_canvas *canvas, int x, int y, uint32_t colour, uint32_t code_point)
{
    size_t slot = code_point < 128 ? code_point : 128 + code_point % (VP_GLYPH_SLOTS - 128);
    if (canvas->glyphs[slot].code_point != code_point) {
        if (canvas->glyphs[slot].texture)
            SDL_DestroyTexture(canvas->glyphs[slot].texture);
        SDL_Surface *surface =
            TTF_RenderGlyph_Blended(canvas->font, (Uint16)(code_point > 0xFFFF ? '?' : code_point),
                                    (SDL_Color){255, 255, 255, 255});
        canvas->glyphs[slot].code_point = code_point;
        canvas->glyphs[slot].texture =
            surface ? SDL_CreateTextureFromSurface(canvas->renderer, surface) : NULL;
        canvas->glyphs[slot].width = surface ? surface->w : 0;
        canvas->glyphs[slot].height = surface ? surface->h : 0;
        SDL_FreeSurface(surface);
    }
    SDL_Texture *texture = canvas->glyphs[slot].texture;
    if (texture) {
        SDL_SetTextureColorMod(texture, (Uint8)(colour >> 16), (Uint8)(colour >> 8), (Uint8)colour);
        SDL_RenderCopy(canvas->renderer, texture, NULL,
                       &(SDL_Rect){x, y, canvas->glyphs[slot].width, canvas->glyphs[slot].height});
    }
}

static const char *next_character(const char *text, uint32_t *code_point)
{
    size_t length = vp_utf8_decode(text, code_point);
    if (length == 0 || *code_point < ' ')
        *code_point = '?';
    return text + (length ? length : 1);
}

static int draw_span(vp_canvas *canvas, int x, int y, int right, uint32_t colour, const char *text,
                     const char *end)
{
    for (; text < end && x + canvas->advance <= right; x += canvas->advance) {
        uint32_t code_point = 0;
        text = next_character(text, &code_point);
        bool is_cut = text < end && x + 2 * canvas->advance > right;
        if (canvas->font && (code_point != ' ' || is_cut))
            draw_glyph(canvas, x, y, colour, is_cut ? ELLIPSIS : code_point);
    }
    return x;
}

int vp_draw_text(vp_canvas *canvas, int x, int y, int right, uint32_t colour, const char *text)
{
    return draw_span(canvas, x, y, right, colour, text, text + strlen(text));
}

/* The end of the first line: at a newline, else at the last blank that fits, else where it
 * is full. */
static const char *line_end(const char *text, int columns, int *used)
{
    const char *blank = NULL;
    uint32_t code_point = 0;
    for (*used = 0; *text && *text != '\n'; text = next_character(text, &code_point), ++*used) {
        blank = *text == ' ' ? text : blank;
        if (*used >= columns && *used > 0)
            return blank ? blank : text;
    }
    return text;
}

static const char *next_line(const char *end)
{
    return end + (*end == ' ' || *end == '\n');
}

void vp_draw_paragraph(vp_canvas *canvas, SDL_Rect *box, uint32_t colour, const char *text)
{
    for (int used = 0; *text && box->h >= canvas->line_height;
         vp_use_up(box, canvas->line_height)) {
        const char *end = line_end(text, box->w / canvas->advance, &used);
        bool is_last_that_fits = box->h < 2 * canvas->line_height;
        draw_span(canvas, box->x, box->y, box->x + box->w, colour, text,
                  is_last_that_fits ? text + strcspn(text, "\n") : end);
        text = next_line(end);
    }
}

SDL_Point vp_measure_paragraph(const vp_canvas *canvas, int width, const char *text)
{
    SDL_Point size = {0, 0};
    for (int used = 0; *text; size.y += canvas->line_height) {
        text = next_line(line_end(text, width / canvas->advance, &used));
        size.x = SDL_max(size.x, used * canvas->advance);
    }
    return size;
}

uint32_t vp_severity_colour(vp_severity severity)
{
    return severity == VP_ERROR     ? VP_UI_ERROR
           : severity == VP_WARNING ? VP_UI_WARNING
                                    : VP_UI_ACCENT;
}
