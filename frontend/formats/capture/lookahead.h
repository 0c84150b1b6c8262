/* The opening of a capture, held back until it shows how the capture is wired. That is mostly its
 * first chunk. Where a PWM or one long frame fills that, chunk after chunk waits in a
 * temporary file. */
#ifndef VP_LOOKAHEAD_H
#define VP_LOOKAHEAD_H

#include "frontend/detect/wiring/pin_detect.h"

enum {
    /* Some 10,000 bytes of traffic. */
    VP_CHUNK_CHANGES = 192 * 1024
};

/* Zero it to start. */
typedef struct vp_lookahead {
    FILE *file;
    size_t chunks;
    size_t counts[24];
    bool has_traffic;
    bool is_clear; /* by the first chunk with traffic, so that only the end of a frame is awaited */
    size_t first_with_traffic;
    vp_map first_map;   /* as far as that chunk shows it */
    uint32_t i2c_clock; /* its lane, as a mask */
    size_t first_with_i2c;
    bool awaits_end_of_frame;
} vp_lookahead;

/* Keeps the chunk, if the next one should be seen before the wiring is settled. */
bool vp_lookahead_defer(vp_lookahead *lookahead, const vp_source *source,
                        const vp_channels *channels, vp_changes chunk, const vp_map *named);

/* Keeps a last chunk, after others were deferred. Returns the index of the one that says most. */
size_t vp_lookahead_end(vp_lookahead *lookahead, const vp_source *source,
                        const vp_channels *channels, vp_changes chunk, const vp_map *named);

/* Reads a chunk back into room for VP_CHUNK_CHANGES. */
vp_changes vp_lookahead_load(vp_lookahead *lookahead, vp_source *source, size_t index,
                             vp_change *room);

void vp_lookahead_free(vp_lookahead *lookahead);

#endif
