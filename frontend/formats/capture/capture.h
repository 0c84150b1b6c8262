/* The half of a capture reader that all formats share. The reader names its channels and pushes
 * their changes; this holds the first of them back to settle the wiring, then emits edges. */
#ifndef VP_CAPTURE_H
#define VP_CAPTURE_H

#include "frontend/formats/capture/first_frame.h"
#include "frontend/formats/capture/gaps.h"
#include "frontend/formats/capture/glitches.h"
#include "frontend/formats/capture/lookahead.h"

enum {
    VP_CAPTURE_BATCH = 768 /* changes and edges both stay in the first-level cache */
};

typedef struct vp_capture {
    vp_source *source;
    vp_channels channels;
    uint32_t watched;      /* changes in other lanes need not be pushed */
    vp_time resolution_ps; /* the reader sets it; 0 takes the shortest interval seen instead */
    bool may_be_sampled;   /* ... or, with this, the least that it can be */
    bool is_sampled;       /* it is an analyser's own sample period */

    vp_change *changes;
    size_t count, capacity;

    vp_map map;
    vp_lookahead lookahead;
    bool wired, lacks_rs, estimates_resolution, said_waiting;
    uint8_t pins_of_lanes[VP_LANES / 8][256];
    uint32_t fixed_pins; /* inverts, and sets the pins that have no lane */
    vp_change last;
    uint32_t levels; /* of the last edge */
    bool started;
    unsigned bits_to_skip;
    vp_first_frame first_frame;
    vp_glitches glitches;
    vp_rounding rounding;
    vp_gaps gaps; /* the reader sets them */
    vp_edge edges[VP_CAPTURE_BATCH];
} vp_capture;

vp_capture *vp_capture_new(vp_source *source);

/* After the channels are added. Their lanes are then known. */
bool vp_capture_start(vp_capture *capture);

/* Passes on what is held. False once the source has stopped. */
bool vp_capture_flush(vp_capture *capture);

/* Times must not fall. The first change gives the levels at the start. */
static inline bool vp_capture_push(vp_capture *capture, vp_change change)
{
    capture->changes[capture->count++] = change;
    return capture->count < capture->capacity || vp_capture_flush(capture);
}

/* For a reader whose times may be rounded: tells of a change that it merges with the one that it
 * holds, as vp_rounding_count(). False, with an error, once that spoils the clock. */
bool vp_capture_merge(vp_capture *capture, vp_change before, vp_change held, vp_change next);

/* The shortcut for a reader of eight lanes that always have a value. While this is true, it may
 * write up to a batch of `edges` itself, with the levels of vp_capture_levels(), and pass
 * them on. */
bool vp_capture_takes_edges(const vp_capture *capture);
bool vp_capture_pass_edges(vp_capture *capture, size_t count, vp_precheck precheck);

static inline uint32_t vp_capture_levels(const vp_capture *capture, uint8_t lanes)
{
    return capture->pins_of_lanes[0][lanes] ^ capture->fixed_pins;
}

/* Passes on what is held. Then gives the decoder, if traffic up to this time may take the shortcut
 * of planes.h to it; else NULL. */
const vp_serial *vp_capture_decoder(vp_capture *capture, vp_time end_ps);

/* Emits the rest, lets time run to `end_ps`, and frees the capture. */
void vp_capture_finish(vp_capture *capture, vp_time end_ps);

/* For a reader that takes its wiring from names alone and emits for itself: the edge for
 * a change. */
void vp_capture_trust_names(vp_capture *capture);
vp_edge vp_capture_edge(vp_capture *capture, vp_change change);

#endif
