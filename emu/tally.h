/* Counts different byte values, for the controllers' likeness(). */
#ifndef VP_TALLY_H
#define VP_TALLY_H

#include "emu/util.h"

typedef struct vp_tally {
    bool seen[256];
    unsigned different;
} vp_tally;

static inline void vp_tally_add(vp_tally *tally, uint8_t value)
{
    tally->different += !tally->seen[value];
    tally->seen[value] = true;
}

#endif
