/* Finds the bytes' boundaries in a capture that starts inside a transfer. */
#ifndef VP_ALIGNMENT_H
#define VP_ALIGNMENT_H

#include "frontend/detect/wiring/changes.h"

/* Zero it, then add the capture's chunks from its start. */
typedef struct vp_alignment {
    bool started, frame_ended;
    vp_time start_ps, first_clock_ps, last_clock_ps, period_ps;
    uint64_t clocks;
    size_t pauses, pauses_by_bit[8];
} vp_alignment;

void vp_alignment_add(vp_alignment *alignment, vp_changes chunk, const vp_map *map);

/* After a quiet start, stray bits are the firmware's, and would mislead the module too. */
bool vp_alignment_starts_busy(const vp_alignment *alignment);

/* How many bits belong to a word that began before the capture did. CS tells, or else
 * the pauses. */
unsigned vp_alignment_leading_bits(const vp_alignment *alignment, unsigned word_bits);

/* Ends the frame, if these levels do. For those who count the clocks themselves. */
void vp_alignment_watch(vp_alignment *alignment, bool cs, bool rs_moved);

#endif
