/* Measures the clock rate. */
#ifndef VP_RATE_METER_H
#define VP_RATE_METER_H

#include "emu/bus/clock.h"

/* Averages the bytes sent at the fastest rate in use, which evens out sampling error. */
typedef struct vp_rate_meter {
    vp_time shortest_span_ps;
    double total_span_ps;
    uint64_t bytes;
} vp_rate_meter;

static inline void vp_rate_meter_count(vp_rate_meter *meter, vp_time span_ps)
{
    meter->total_span_ps += (double)span_ps;
    meter->bytes++;
}

static inline void vp_rate_meter_add(vp_rate_meter *meter, vp_time span_ps, vp_time resolution_ps)
{
    vp_time slack_ps = 2 * resolution_ps + span_ps / 256;
    if (meter->bytes == 0 || span_ps + slack_ps < meter->shortest_span_ps)
        *meter = (vp_rate_meter){.shortest_span_ps = span_ps};
    if (span_ps - slack_ps <= meter->shortest_span_ps)
        vp_rate_meter_count(meter, span_ps);
}

#endif
