/* SDL gives the pointer in the window's units. On a scaled desktop these are not pixels, and need
 * not be a whole number of them. */
#ifndef VP_SCALING_H
#define VP_SCALING_H

#include <stdint.h>

/* The pixel in the middle of a unit, on an axis that is `units` and `pixels` long. A pointer that
 * is dragged out of the window may be below zero. */
static inline int vp_unit_to_pixel(int unit, int units, int pixels)
{
    if (units <= 0)
        return unit;
    int64_t halves = (2 * (int64_t)unit + 1) * pixels;
    int64_t divisor = 2 * (int64_t)units;
    return (int)(halves / divisor - (halves % divisor < 0));
}

#endif
