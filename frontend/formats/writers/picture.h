/* Pictures, and their PNG files. */
#ifndef VP_PICTURE_H
#define VP_PICTURE_H

#include "frontend/base/error.h"
#include "vpanel.h"

typedef struct vp_picture {
    int width, height;
    uint32_t *pixels; /* 0xRRGGBB, row by row */
} vp_picture;

vp_picture vp_picture_new(int width, int height);
vp_picture vp_picture_of(const vp_panel *panel, vp_view view);
void vp_picture_free(vp_picture *picture);

static inline size_t vp_picture_size(const vp_picture *picture)
{
    return (size_t)picture->width * (size_t)picture->height;
}

static inline uint32_t *vp_picture_at(const vp_picture *picture, int x, int y)
{
    return &picture->pixels[(size_t)y * (size_t)picture->width + (size_t)x];
}

/* Any colour type, depth or interlacing. Transparency is laid on white; gamma is ignored. */
bool vp_png_read(vp_picture *picture, const char *path, vp_error *error);

/* Replaces the file only once the new one is whole. */
bool vp_png_write(const vp_picture *picture, const char *path, vp_error *error);
bool vp_png_write_glass(const vp_panel *panel, const char *path, vp_error *error);

#endif
