#include "frontend/base/picture.h"

#include "emu/base/turn.h"
#include "emu/panel/inspect.h"
#include "frontend/base/alloc.h"

vp_picture vp_picture_new(int width, int height)
{
    return (vp_picture){width, height, vp_alloc((size_t)width * (size_t)height, sizeof(uint32_t))};
}

vp_picture vp_picture_of(const vp_panel *panel, vp_view view)
{
    const vp_module_info *info = vp_module_describe(vp_panel_module(panel));
    vp_picture glass = vp_picture_new(info->width, info->height);
    vp_panel_picture(panel, view, glass.pixels);
    int turns = vp_panel_details(panel).mounting;
    if (turns == 0)
        return glass;
    vp_point size = vp_picture_size_of(panel);
    vp_picture turned = vp_picture_new(size.x, size.y);
    for (int y = 0; y < glass.height; y++) {
        for (int x = 0; x < glass.width; x++) {
            vp_point to = vp_turn((vp_point){x, y}, glass.width, glass.height, turns);
            *vp_picture_at(&turned, to.x, to.y) = *vp_picture_at(&glass, x, y);
        }
    }
    vp_picture_free(&glass);
    return turned;
}

vp_point vp_picture_size_of(const vp_panel *panel)
{
    const vp_module_info *info = vp_module_describe(vp_panel_module(panel));
    return vp_panel_details(panel).mounting % 2 ? (vp_point){info->height, info->width}
                                                : (vp_point){info->width, info->height};
}

bool vp_picture_pixel(const vp_panel *panel, vp_point at, vp_pixel *pixel)
{
    vp_point size = vp_picture_size_of(panel);
    at = vp_turn(at, size.x, size.y, 4 - vp_panel_details(panel).mounting);
    return vp_panel_pixel(panel, at.x, at.y, pixel);
}

void vp_picture_free(vp_picture *picture)
{
    free(picture->pixels);
    *picture = (vp_picture){0};
}
