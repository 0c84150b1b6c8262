/* A capture is normally held back until a whole chunk has shown its wiring, its clock and where its
 * bytes begin. If the caller can start over, a short first look is trusted on trial instead. The
 * trial fails if the rest of that chunk, or the end of the first frame, tells anything else. */
#ifndef VP_TRIAL_H
#define VP_TRIAL_H

#include "emu/bus/serial_bits.h"
#include "frontend/formats/capture/alignment.h"
#include "frontend/formats/capture/lookahead.h"

typedef struct vp_trial {
    uint64_t clocks;         /* rising edges so far */
    uint32_t still_pins;     /* in the first look */
    vp_time shortest_ps;     /* of its clock pulses; 0 once a chunk has passed */
    vp_time longest_word_ps; /* with no pause in it; 0 if pauses do not matter */
    bool has_paused;
    vp_alignment frame; /* the first, if the capture starts inside it */
    unsigned word_bits;
    uint32_t levels;
    vp_time clock_ps, rise_ps; /* the last edges */
} vp_trial;

/* False if the first look is no ground for a trial. */
bool vp_trial_start(vp_trial *trial, const vp_source *source, vp_changes look, const vp_map *map,
                    unsigned word_bits);

/* These end the source's trial, or stop the source in it. */
void vp_trial_watch(vp_trial *trial, vp_source *source, const vp_edge *edges, size_t count);
void vp_trial_finish(const vp_trial *trial, vp_source *source);

/* For edges of the clock and the data that a shortcut has taken. No pulse was too short. */
void vp_trial_skip(vp_trial *trial, uint64_t clocks, const vp_bits_end *serial);

#endif
