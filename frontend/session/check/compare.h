/* Where two pictures differ. */
#ifndef VP_COMPARE_H
#define VP_COMPARE_H

#include "frontend/base/alloc.h"
#include "frontend/base/error.h"
#include "frontend/base/picture.h"

typedef struct vp_region {
    int x, y, width, height;
} vp_region;

/* Regions that are not compared. */
typedef VP_ARRAY(vp_region) vp_masks;

/* Takes "X,Y,WIDTH,HEIGHT". */
bool vp_masks_add(vp_masks *masks, const char *text, vp_error *error);
bool vp_masks_cover(const vp_masks *masks, int x, int y);

typedef struct vp_difference {
    unsigned pixels;
    vp_point first; /* in reading order */
    vp_point top_left, bottom_right;
} vp_difference;

/* Both take pictures of one size. */
vp_difference vp_compare(const vp_picture *a, const vp_picture *b, const vp_masks *masks);

/* `a` made pale, with the differences in red and the masks in blue. */
vp_picture vp_difference_picture(const vp_picture *a, const vp_picture *b, const vp_masks *masks);

/* Appends "12 pixels differ in (3,4)-(5,9)". */
void vp_difference_describe(const vp_difference *difference, char *text, size_t size);

/* Appends when and by what a pixel of the glass was written, as a clause. */
void vp_describe_last_write(const vp_pixel *pixel, char *text, size_t size);

#endif
