/* Pictures as PNG files. */
#ifndef VP_PNG_FILE_H
#define VP_PNG_FILE_H

#include "frontend/base/error.h"
#include "frontend/base/picture.h"

/* Any colour type, depth or interlacing. Transparency is laid on white; gamma is ignored. */
bool vp_png_read(vp_picture *picture, const char *path, vp_error *error);

/* Replaces the file only once the new one is whole. */
bool vp_png_write(const vp_picture *picture, const char *path, vp_error *error);

#endif
