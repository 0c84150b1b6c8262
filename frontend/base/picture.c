#include "frontend/base/picture.h"

#include "frontend/base/alloc.h"

vp_picture vp_picture_new(int width, int height)
{
    return (vp_picture){width, height, vp_alloc((size_t)width * (size_t)height, sizeof(uint32_t))};
}

vp_picture vp_picture_of(const vp_panel *panel, vp_view view)
{
    const vp_module_info *info = vp_module_describe(vp_panel_module(panel));
    vp_picture picture = vp_picture_new(info->width, info->height);
    vp_panel_picture(panel, view, picture.pixels);
    return picture;
}

void vp_picture_free(vp_picture *picture)
{
    free(picture->pixels);
    *picture = (vp_picture){0};
}
