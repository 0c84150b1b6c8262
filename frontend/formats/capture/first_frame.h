/* A capture that starts inside a long frame must be held back until that frame ends, since only its
 * end shows where the words begin. If the input can be read again, it goes on provisionally
 * instead, as if it had started with a word, and this counts the frame's clocks. */
#ifndef VP_FIRST_FRAME_H
#define VP_FIRST_FRAME_H

#include "frontend/formats/capture/alignment.h"

/* Zero while it is not in use. */
typedef struct vp_first_frame {
    vp_alignment frame;
    unsigned word_bits;
    vp_time longest_word_ps; /* with no pause in it; 0 if pauses do not matter */
    bool has_paused;
    uint32_t levels;
    vp_time rise_ps;
} vp_first_frame;

/* Makes the source provisional, if that is possible and worth a try. `opening` has seen the
 * capture's first changes. */
bool vp_first_frame_start(vp_first_frame *first, vp_source *source, const vp_alignment *opening,
                          unsigned word_bits);

/* These end the provisional state, or stop the source in it. */
void vp_first_frame_watch(vp_first_frame *first, vp_source *source, const vp_edge *edges,
                          size_t count);
void vp_first_frame_finish(const vp_first_frame *first, vp_source *source);

/* For the edges of the clock and the data that a shortcut has taken. */
void vp_first_frame_skip(vp_first_frame *first, uint64_t clocks, vp_time longest_word_ps,
                         const vp_bits_end *end);

#endif
