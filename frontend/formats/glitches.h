/* Flaws that come from the probes or the sampling: spikes, and data moving on the clock's edge. */
#ifndef VP_GLITCHES_H
#define VP_GLITCHES_H

#include "frontend/formats/behaviour.h"

typedef struct vp_glitches {
    vp_time sample_ps;
    uint32_t spiky_pins; /* those on which a pulse of one sample is out of the ordinary */
    vp_edge last;
    uint32_t last_changed;
    uint64_t data_changes, coincidences, spikes;
    vp_edge first_coincidence, first_spike;
    uint32_t first_spike_pin;
} vp_glitches;

void vp_glitches_start(vp_glitches *glitches, vp_changes changes, const vp_map *map,
                       vp_time sample_ps);
void vp_glitches_count(vp_glitches *glitches, const vp_edge *edges, size_t count);
void vp_glitches_report(const vp_glitches *glitches, vp_source *source);

/* Removes pulses of at most `width_ps` from the changes before `count`, looking ahead as far as
 * `available`. `before` gives the levels that precede them. */
void vp_filter_pulses(vp_change *changes, size_t count, size_t available, uint32_t before,
                      vp_time width_ps);

#endif
