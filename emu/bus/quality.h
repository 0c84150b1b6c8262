/* What a recording of a bus cannot tell. */
#ifndef VP_QUALITY_H
#define VP_QUALITY_H

#include "emu/base/util.h"
#include "vpanel.h"

typedef struct vp_input_quality {
    vp_time resolution_ps;
    bool lacks_bit_timing; /* it has bytes but not the clock that carried them */
    bool lacks_rs;
    bool shows_acks;   /* SDA is the line itself, and not just what the master does */
    unsigned guesses;  /* facts about the hardware, as in emu/base/cause.h */
    vp_time gap_ps;    /* if not 0, a gap in the recording ends then, with the next edge */
    bool lost_traffic; /* in that gap, for certain */
} vp_input_quality;

#endif
