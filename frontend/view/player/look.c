#include "frontend/view/player/look.h"

#include <math.h>
#include <string.h>

#include "emu/chip/module.h"
#include "emu/panel/inspect.h"
#include "frontend/base/alloc.h"

#define PANE_RGB 0xB9C7A4 /* of a monochrome glass, lit */
#define DOT_RGB 0x1B2430
#define AMBIENT_LIGHT 0.10F /* what is left of the picture with the backlight off */
#define OLED_RGB 0xC8E6FF   /* at the highest contrast */
/* Around a round glass. It is not black, so that a dark picture has an edge. */
#define SURROUND_RGB 0x2C303A
#define TIME_CONSTANTS_PER_RESPONSE 3

enum {
    SMALLEST_ZOOM_WITH_GRID = 3
};

int vp_outside_circle(int width, int height, int diameter, int y)
{
    /* In half pixels from the centre to the middle of a pixel. */
    double down = 2 * y + 1 - height;
    double squared = (double)diameter * diameter - down * down;
    if (squared < 0)
        return (width + 1) / 2;
    return (int)vp_max((int64_t)ceil((width - 1 - sqrt(squared)) / 2), 0);
}

static float clamp(float value, float low, float high)
{
    return value < low ? low : value > high ? high : value;
}

/* A `part` above 1 goes beyond `to`. */
static uint32_t mix(uint32_t from, uint32_t to, float part)
{
    uint32_t rgb = 0;
    for (unsigned shift = 0; shift < 24; shift += 8) {
        float start = (float)(from >> shift & 0xFF);
        rgb |= (uint32_t)clamp(start + ((float)(to >> shift & 0xFF) - start) * part + 0.5F, 0, 255)
               << shift;
    }
    return rgb;
}

/* How dark the crystal gets at a drive voltage, with 1 for what a dark dot gets nominally. */
static float darkness_at(float voltage)
{
    const float threshold = 0.72F;
    return clamp((voltage - threshold) / (1 - threshold), 0, 1);
}

static void update_crystal(vp_look *look, const vp_status *status, vp_time response_ps,
                           vp_time now_ps)
{
    const float voltage_of_clear_dots = 0.73F; /* multiplexing drives them too */
    bool jumps = !look->darkness || now_ps < look->darkness_ps;
    float elapsed = (float)(now_ps - look->darkness_ps) / (float)response_ps;
    float remaining = jumps ? 0 : expf(-TIME_CONSTANTS_PER_RESPONSE * elapsed);
    float voltage = status->lit ? (float)status->contrast : 0;
    if (!look->darkness)
        look->darkness = vp_alloc(vp_picture_size(&look->glass), sizeof *look->darkness);
    look->darkness_ps = now_ps;

    for (size_t i = 0; i < vp_picture_size(&look->glass); i++) {
        float target =
            darkness_at(look->glass.pixels[i] ? voltage * voltage_of_clear_dots : voltage);
        look->darkness[i] = target + (look->darkness[i] - target) * remaining;
        look->settling |= fabsf(look->darkness[i] - target) > 1 / 255.0F;
        look->glass.pixels[i] = mix(PANE_RGB, DOT_RGB, look->darkness[i]);
    }
}

/* The part of the backlight that gets through a black pixel. */
static float leak_of(vp_glass_kind kind)
{
    return kind == VP_GLASS_TN ? 0.04F : kind == VP_GLASS_IPS ? 0.01F : 0;
}

/* An OLED's dots give the light themselves, and its contrast is their current. */
static void glow(vp_look *look, const vp_status *status)
{
    const float highest_contrast = 1.9F;
    float light = powf(clamp((float)status->contrast / highest_contrast, 0, 1), 1 / 2.2F);
    uint32_t lit_rgb = mix(0, OLED_RGB, light);
    for (size_t i = 0; i < vp_picture_size(&look->glass); i++)
        look->glass.pixels[i] = look->glass.pixels[i] ? lit_rgb : 0;
}

static bool is_oled(const vp_panel *panel)
{
    return vp_panel_module(panel)->glass.kind == VP_GLASS_OLED;
}

/* Returns the light on the glass, 1 being nominal. */
static float make_lifelike(vp_look *look, const vp_panel *panel, vp_time now_ps)
{
    const vp_module_info *info = vp_module_describe(vp_panel_module(panel));
    vp_status status;
    vp_panel_status(panel, &status);
    if (is_oled(panel)) {
        glow(look, &status);
        return 1;
    }
    if (info->response_ps)
        update_crystal(look, &status, info->response_ps, now_ps);

    /* A monochrome glass reflects, so it stays readable in the dark. */
    float ambient = info->bits_per_pixel == 1 ? 6 * AMBIENT_LIGHT : AMBIENT_LIGHT;
    float light =
        ambient + (1 - ambient) * powf(clamp((float)status.brightness, 0, 1.3F), 1 / 2.2F);
    float leak = leak_of(vp_panel_module(panel)->glass.kind);
    uint32_t lit_level[256];
    for (size_t level = 0; level < VP_COUNT(lit_level); level++)
        lit_level[level] =
            (uint32_t)clamp((255 * leak + (float)level * (1 - leak)) * light + 0.5F, 0, 255);
    for (size_t i = 0; i < vp_picture_size(&look->glass); i++) {
        uint32_t rgb = look->glass.pixels[i];
        look->glass.pixels[i] =
            lit_level[rgb >> 16] << 16 | lit_level[rgb >> 8 & 0xFF] << 8 | lit_level[rgb & 0xFF];
    }
    return light;
}

static void resize(vp_picture *picture, int width, int height)
{
    if (picture->width != width || picture->height != height) {
        vp_picture_free(picture);
        *picture = vp_picture_new(width, height);
    }
}

/* What lies between the pixels, and how much of it shows: 0 for no grid. */
typedef struct grid {
    uint32_t rgb;
    float strength;
} grid;

/* Draws what is row `y` once the glass is turned. The last column and line of a cell are its gap.
 */
static void draw_cells(const vp_look *look, const vp_look_request *request, grid gaps, int y)
{
    int zoom = request->zoom;
    int width = look->shown.width / zoom;
    int height = look->shown.height / zoom;
    vp_point first = vp_turn((vp_point){0, y}, width, height, 4 - request->quarter_turns);
    vp_point second = vp_turn((vp_point){1, y}, width, height, 4 - request->quarter_turns);
    ptrdiff_t step = (ptrdiff_t)(second.y - first.y) * look->glass.width + second.x - first.x;
    const uint32_t *source = vp_picture_at(&look->glass, first.x, first.y);
    uint32_t *top = vp_picture_at(&look->shown, 0, y * zoom);
    uint32_t *bottom = vp_picture_at(&look->shown, 0, y * zoom + zoom - 1);
    for (ptrdiff_t x = 0; x < width; x++) {
        uint32_t rgb = source[x * step];
        uint32_t gap_rgb = gaps.strength > 0 ? mix(rgb, gaps.rgb, gaps.strength) : rgb;
        for (ptrdiff_t i = x * zoom; i < (x + 1) * zoom; i++) {
            top[i] = rgb;
            bottom[i] = gap_rgb;
        }
        top[(x + 1) * zoom - 1] = gap_rgb;
    }
    for (int line = 1; line < zoom - 1; line++)
        memcpy(vp_picture_at(&look->shown, 0, y * zoom + line), top,
               (size_t)look->shown.width * sizeof *top);
}

static void cut_round(const vp_picture *shown, int diameter)
{
    for (int y = 0; y < shown->height; y++) {
        uint32_t *row = vp_picture_at(shown, 0, y);
        for (int x = vp_outside_circle(shown->width, shown->height, diameter, y); x-- > 0;)
            row[x] = row[shown->width - 1 - x] = SURROUND_RGB;
    }
}

const vp_picture *vp_look_draw(vp_look *look, const vp_panel *panel, const vp_look_request *request)
{
    const vp_module_info *info = vp_module_describe(vp_panel_module(panel));
    bool sideways = request->quarter_turns % 2;
    if (look->glass.width != info->width || look->glass.height != info->height ||
        !request->lifelike) {
        free(look->darkness);
        look->darkness = NULL;
    }
    resize(&look->glass, info->width, info->height);
    resize(&look->shown, request->zoom * (sideways ? info->height : info->width),
           request->zoom * (sideways ? info->width : info->height));
    vp_panel_picture(panel, request->view, look->glass.pixels);
    look->settling = false;

    float light = request->lifelike ? make_lifelike(look, panel, request->now_ps) : 1;
    grid gaps = {0};
    if (request->lifelike && request->zoom >= SMALLEST_ZOOM_WITH_GRID)
        gaps = is_oled(panel)              ? (grid){0, 0.85F}
               : info->bits_per_pixel == 1 ? (grid){mix(0, PANE_RGB, light * 1.04F), 0.7F}
                                           : (grid){0, 0.3F};
    for (int y = 0; y < (sideways ? info->width : info->height); y++)
        draw_cells(look, request, gaps, y);
    if (vp_panel_module(panel)->glass.round && request->view != VP_VIEW_MEMORY)
        cut_round(&look->shown, info->width * request->zoom);
    return &look->shown;
}

void vp_look_free(vp_look *look)
{
    free(look->darkness);
    vp_picture_free(&look->glass);
    vp_picture_free(&look->shown);
    *look = (vp_look){0};
}

void vp_upright_watch(vp_upright *upright, const vp_panel *panel, bool is_at_end)
{
    vp_details details = vp_panel_details(panel);
    vp_time now_ps = details.decoder->now_ps;
    bool is_due = is_at_end || now_ps >= upright->next_ps;
    if (is_due && details.frames->pixels) {
        upright->drawn_ps = upright->drawn_ps ? upright->drawn_ps : now_ps;
        upright->next_ps = now_ps + VP_MS(20);
        if (details.here_ps - upright->drawn_ps < VP_SECONDS(2))
            upright->quarter_turns = (4 - vp_panel_driver_turns(panel)) % 4;
    }
}
