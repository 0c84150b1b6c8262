/* Turning a picture by quarters. */
#ifndef VP_TURN_H
#define VP_TURN_H

#include "vpanel.h"

/* Where a point of a width x height picture lands when that is turned clockwise. */
static inline vp_point vp_turn(vp_point point, int width, int height, int quarter_turns)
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

#endif
