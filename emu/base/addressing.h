/* Window addressing: a pointer that walks a rectangle of memory in any of eight orders. */
#ifndef VP_ADDRESSING_H
#define VP_ADDRESSING_H

#include "emu/base/util.h"

/* On an axis that counts down, the start is the larger address. */
typedef struct vp_axis {
    uint16_t start, end, pointer;
    bool down;
} vp_axis;

typedef struct vp_addressing {
    vp_axis columns, rows;
    bool rows_first;
    uint16_t mask; /* a pointer that has missed its end wraps at this width */
} vp_addressing;

/* Returns true when the pointer goes back to the start. */
static inline bool vp_axis_step(vp_axis *axis, uint16_t mask)
{
    bool wraps = axis->pointer == axis->end;
    axis->pointer =
        wraps ? axis->start : (uint16_t)((axis->pointer + (axis->down ? -1 : 1)) & mask);
    return wraps;
}

static inline void vp_addressing_step(vp_addressing *window)
{
    vp_axis *first = window->rows_first ? &window->rows : &window->columns;
    vp_axis *second = window->rows_first ? &window->columns : &window->rows;
    if (vp_axis_step(first, window->mask))
        vp_axis_step(second, window->mask);
}

/* Gives an axis its bounds, for chips that take them in rising order whichever way they count. */
static inline void vp_axis_span(vp_axis *axis, uint32_t low, uint32_t high, bool down)
{
    axis->start = (uint16_t)(down ? high : low);
    axis->end = (uint16_t)(down ? low : high);
    axis->down = down;
}

/* The memory row that row `y` shows when `count` rows from `first` are scrolled by `offset`. */
static inline int vp_scrolled_row(int y, int first, int count, int offset)
{
    if (y < first || y >= first + count)
        return y;
    return first + (y - first + offset) % count;
}

#endif
