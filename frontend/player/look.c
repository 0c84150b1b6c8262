#include "frontend/player/look.h"

#include <math.h>

#include "frontend/base/alloc.h"

#define PANE_RGB 0xB9C7A4 /* of a monochrome glass, lit */
#define DOT_RGB 0x1B2430
#define AMBIENT_LIGHT 0.10F /* what is left of the picture with the backlight off */
#define LEAKING_LIGHT 0.04F /* what gets through a black pixel */
#define TIME_CONSTANTS_PER_RESPONSE 3

enum {
    SMALLEST_ZOOM_WITH_GRID = 3
};

vp_point vp_turn(vp_point point, int width, int height, int quarter_turns)
{
    switch (quarter_turns & 3) {
    case 1:
        return (vp_point){height - 1 - point.y, point.x};
    case 2:
        return (vp_point){width - 1 - point.x, height - 1 - point.y};
    case 3:
        return (vp_point){point.y, width - 1 - point.x};
    default:
        return point;
    }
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

static void follow_drive(vp_look *look, const vp_status *status, vp_time response_ps,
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

/* Returns the light on the glass, 1 being nominal. */
static float make_lifelike(vp_look *look, const vp_panel *panel, vp_time now_ps)
{
    const vp_module_info *info = vp_module_describe(vp_panel_module(panel));
    vp_status status;
    vp_panel_status(panel, &status);
    if (info->response_ps)
        follow_drive(look, &status, info->response_ps, now_ps);

    /* A monochrome glass reflects, so it stays readable in the dark. */
    float ambient = info->bits_per_pixel == 1 ? 6 * AMBIENT_LIGHT : AMBIENT_LIGHT;
    float light =
        ambient + (1 - ambient) * powf(clamp((float)status.brightness, 0, 1.3F), 1 / 2.2F);
    float leak = info->bits_per_pixel == 1 ? 0 : LEAKING_LIGHT;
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

static void draw_cell(const vp_picture *shown, vp_point at, int zoom, uint32_t rgb,
                      uint32_t gap_rgb)
{
    for (int y = 0; y < zoom; y++) {
        uint32_t *row = vp_picture_at(shown, at.x * zoom, at.y * zoom + y);
        for (int x = 0; x < zoom; x++)
            row[x] = x == zoom - 1 || y == zoom - 1 ? gap_rgb : rgb;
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
    bool has_grid = request->lifelike && request->zoom >= SMALLEST_ZOOM_WITH_GRID;
    uint32_t between_cells = info->bits_per_pixel == 1 ? mix(0, PANE_RGB, light * 1.04F) : 0;
    float gap_strength = info->bits_per_pixel == 1 ? 0.7F : 0.3F;
    for (int y = 0; y < info->height; y++) {
        for (int x = 0; x < info->width; x++) {
            uint32_t rgb = *vp_picture_at(&look->glass, x, y);
            draw_cell(&look->shown,
                      vp_turn((vp_point){x, y}, info->width, info->height, request->quarter_turns),
                      request->zoom, rgb, has_grid ? mix(rgb, between_cells, gap_strength) : rgb);
        }
    }
    return &look->shown;
}

void vp_look_free(vp_look *look)
{
    free(look->darkness);
    vp_picture_free(&look->glass);
    vp_picture_free(&look->shown);
    *look = (vp_look){0};
}
