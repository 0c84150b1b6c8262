/* Stretches of a capture for which the analyser has no data. The reader pushes the lanes as unknown
 * there, so that no clock edge comes of it; this warns, and keeps the waits from being judged.
 *
 * A capture holds changes back, so each gap is spoken of when the edges reach it. */
#ifndef VP_GAPS_H
#define VP_GAPS_H

#include "frontend/detect/wiring/changes.h"

typedef struct vp_gap {
    vp_time start_ps, end_ps;
    vp_origin origin;
    uint32_t lanes;
} vp_gap;

/* Zero it to start. */
typedef struct vp_gaps {
    uint32_t bus_lanes;    /* gaps in others do not count */
    uint32_t lost;         /* the lanes that have no data now */
    vp_gap open[VP_LANES]; /* ... and since when */
    VP_ARRAY(vp_gap) ahead;
    size_t passed; /* of those */
    uint64_t count;
} vp_gaps;

/* Says which lanes have no data from this time on. Call it before that change is pushed. */
void vp_gaps_set(vp_gaps *gaps, uint32_t lost, vp_time time_ps, vp_origin origin);

/* Emits at least one edge, and the gaps that end among them. */
bool vp_gaps_emit_edges(vp_gaps *gaps, vp_source *source, vp_input_quality quality,
                        const vp_edge *edges, size_t count);

void vp_gaps_finish(vp_gaps *gaps, vp_source *source, vp_time end_ps);

#endif
