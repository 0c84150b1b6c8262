/* The opening of a capture, held back until it shows how the capture is wired and where its words
 * begin. That is mostly its first chunk. Where a PWM or one long frame fills that, chunk after
 * chunk waits in a spool. */
#ifndef VP_LOOKAHEAD_H
#define VP_LOOKAHEAD_H

#include "frontend/base/source/spool.h"
#include "frontend/formats/capture/alignment.h"

enum {
    VP_CHUNK_CHANGES = 192 * 1024 /* some 10,000 bytes of traffic */
};

typedef struct vp_lookahead {
    vp_source *source;
    const vp_channels *channels;
    const vp_map *named; /* the wiring as far as names give it */

    vp_spool spool;
    size_t chunks;
    size_t counts[24];
    vp_change *room; /* for a chunk from the spool */

    size_t sample_size; /* of the first chunk, where so much of it settles the wiring; else 0 */
    bool has_traffic;
    bool is_clear; /* by the first chunk with traffic, so that only the end of a frame is awaited */
    size_t first_with_traffic;
    vp_map first_map;   /* as far as that chunk shows it */
    uint32_t i2c_clock; /* its lane, as a mask */
    size_t first_with_i2c;
    bool awaits_end_of_frame;
} vp_lookahead;

/* A survey takes many passes over its changes. So the start of the first chunk stands for all of
 * it, if that leaves no doubt, and the rest has no other lane that moves and no faster clock. True
 * if it does, and CS frames the traffic. The sample is then added to `opening`. */
bool vp_lookahead_take_sample(vp_lookahead *lookahead, vp_changes chunk, vp_alignment *opening);

/* Looks at the next chunk. True if the one after it should be seen too, before the wiring is
 * settled. */
bool vp_lookahead_wants_more(vp_lookahead *lookahead, vp_changes chunk);

/* Then keeps it. False, with an error, if there is no room. */
bool vp_lookahead_keep(vp_lookahead *lookahead, vp_changes chunk);

/* The changes to settle the wiring by, given the `last` chunk, which was not kept. */
vp_changes vp_lookahead_evidence(vp_lookahead *lookahead, vp_changes last);

/* A chunk that was kept, or after those `last`. It is valid until the next call. */
vp_changes vp_lookahead_chunk(vp_lookahead *lookahead, size_t index, vp_changes last);

void vp_lookahead_free(vp_lookahead *lookahead);

#endif
