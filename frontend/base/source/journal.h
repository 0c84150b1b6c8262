/* A run's events, packed small into blocks so that they can be played again. */
#ifndef VP_JOURNAL_H
#define VP_JOURNAL_H

#include "frontend/base/source/event.h"

enum {
    VP_BLOCK_BYTES = 256 * 1024,
    VP_MAX_PACKED_EDGES = 512,
    VP_MAX_PACKED_BITS = 256,   /* no event has more */
    VP_MAX_PACKED_BYTES = 1024, /* no frame is shorter, so the timeline sees each */
    /* No event within those limits packs to more. */
    VP_MAX_PACKED_SIZE = 12 * 1024
};

/* Whether a panel needs the event. */
bool vp_journal_wants(const vp_event *event);

/* Takes as much of the front of `event` as packs at once. True if that is all of it. */
bool vp_journal_take_part(vp_event *event, vp_event *part);

/* Returns the packed size. */
size_t vp_journal_pack(const vp_event *event, uint8_t *out);

/* About what these bits would pack to, had they come as edges. */
size_t vp_journal_size_as_edges(const vp_event *event);

/* Room for what an unpacked event points to. */
typedef union vp_unpacked {
    vp_edge edges[VP_MAX_PACKED_EDGES];
    vp_word_part bits[VP_MAX_PACKED_BITS];
    vp_cause cause;
} vp_unpacked;

/* The event points into `packed` and `room`. Returns the packed size. */
size_t vp_journal_unpack(const uint8_t *packed, vp_event *event, vp_unpacked *room);

#endif
