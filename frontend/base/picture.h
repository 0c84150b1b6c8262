/* A picture in memory. */
#ifndef VP_PICTURE_H
#define VP_PICTURE_H

#include <stddef.h>

#include "vpanel.h"

typedef struct vp_picture {
    int width, height;
    uint32_t *pixels; /* 0xRRGGBB, row by row */
} vp_picture;

vp_picture vp_picture_new(int width, int height);
/* These three see a panel as it is mounted, by the setting glass.rotation. */
vp_picture vp_picture_of(const vp_panel *panel, vp_view view);
vp_point vp_picture_size_of(const vp_panel *panel);
bool vp_picture_pixel(const vp_panel *panel, vp_point at, vp_pixel *pixel);
void vp_picture_free(vp_picture *picture);

static inline size_t vp_picture_size(const vp_picture *picture)
{
    return (size_t)picture->width * (size_t)picture->height;
}

static inline uint32_t *vp_picture_at(const vp_picture *picture, int x, int y)
{
    return &picture->pixels[(size_t)y * (size_t)picture->width + (size_t)x];
}

#endif
