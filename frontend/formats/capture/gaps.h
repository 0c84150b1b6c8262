/* Stretches of a capture for which the analyser has no data. The reader pushes the lanes as unknown
 * there, so that no clock edge comes of it; this warns, and keeps the waits from being judged.
 *
 * A capture holds changes back. So this stands before the source's sink, and speaks of each gap
 * when the edges reach it. */
#ifndef VP_GAPS_H
#define VP_GAPS_H

#include "frontend/formats/capture/capture.h"

typedef struct vp_gap {
    vp_time start_ps, end_ps;
    vp_origin origin;
    uint32_t lanes;
} vp_gap;

typedef struct vp_gaps {
    vp_source *source;
    const vp_capture *capture; /* looked at only while it emits edges */
    vp_sink sink;
    vp_input_quality quality;
    uint32_t bus_lanes;

    uint32_t lost;         /* the lanes that have no data now */
    vp_gap open[VP_LANES]; /* ... and since when */
    VP_ARRAY(vp_gap) ahead;
    size_t passed; /* of those */
    uint64_t count;
} vp_gaps;

void vp_gaps_start(vp_gaps *gaps, const vp_capture *capture);

/* Says which lanes have no data from this time on. Call it before that change is pushed. */
void vp_gaps_set(vp_gaps *gaps, uint32_t lost, vp_time time_ps, vp_origin origin);

/* After vp_capture_finish(). */
void vp_gaps_finish(vp_gaps *gaps, vp_time end_ps);

#endif
