/* Finds the changes in a stream of evenly spaced samples. Their origin is the sample's number. */
#ifndef VP_SAMPLES_H
#define VP_SAMPLES_H

#include "frontend/formats/capture/capture.h"

enum {
    VP_MAX_SAMPLE_BYTES = 8,
    VP_EPOCH_SAMPLES = 1 << 16
};

typedef struct vp_samples {
    vp_capture *capture;
    unsigned unit; /* bytes in a sample, little endian */
    bool gathers;  /* a lane is not simply the sample's bit of that number */
    uint64_t hz, index;
    uint64_t last; /* sample */

    /* Time is exact at the start of each epoch, and within it good to a picosecond. */
    vp_time epoch_ps;
    uint64_t epoch_remainder;
    vp_time period_ps;
    uint64_t period_fraction; /* in 2^-32 ps */

    uint8_t partial[VP_MAX_SAMPLE_BYTES];
    unsigned partial_size;
} vp_samples;

/* The capture has its channels, with the sample's bits as their signals; this starts it. `hz` is
 * the file's own word, or 0; --rate overrides it. */
bool vp_samples_start(vp_samples *samples, vp_capture *capture, unsigned unit, uint64_t hz);

/* Takes any number of bytes. False once the source has stopped. */
bool vp_samples_add(vp_samples *samples, const void *bytes, size_t size);

/* The time of the next sample. */
vp_time vp_samples_now(const vp_samples *samples);

static inline vp_time vp_samples_time_in_epoch(const vp_samples *samples, uint64_t offset)
{
    return samples->epoch_ps + (vp_time)offset * samples->period_ps +
           (vp_time)(offset * samples->period_fraction >> 32);
}

#endif
