/* Writes an animated GIF. */
#ifndef VP_GIF_H
#define VP_GIF_H

#include "frontend/base/error.h"
#include "frontend/base/picture.h"

typedef struct vp_gif vp_gif;

/* NULL on an error. Later errors go to the same `error`. */
vp_gif *vp_gif_open(const char *path, int width, int height, vp_error *error);

/* A frame of more than 256 colours loses low bits until they fit. */
bool vp_gif_add(vp_gif *gif, const vp_picture *frame, unsigned centiseconds);

/* The file appears only if no error has been set. */
void vp_gif_close(vp_gif *gif);

#endif
