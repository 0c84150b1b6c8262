/* The shortcut from samples to bytes. It turns 64 samples into a word of clock levels and a word of
 * data levels, checks the timing of all their edges at once, and emits the bits.
 */
#ifndef VP_PLANES_H
#define VP_PLANES_H

#include "frontend/formats/capture/columns.h"
#include "frontend/formats/capture/samples.h"

enum {
    VP_PLANE_SAMPLES = 64
};

/* Takes samples of one or two bytes, within one epoch, while only the clock and the data move and
 * no edge is too early. The capture holds no changes, and VP_PLANE_SAMPLES + 1 samples before
 * `bytes` are readable. Returns the number of bytes taken. */
size_t vp_planes_decode_samples(vp_samples *samples, const vp_serial *decoder, const uint8_t *bytes,
                                size_t size);

/* The same for rows, from `first` on, each of which counts as a sample. Returns how many it took.
 */
size_t vp_planes_decode_rows(vp_capture *capture, const vp_serial *decoder,
                             const vp_columns *columns, size_t first);

#endif
