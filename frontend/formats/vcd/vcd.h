/* What the parts of the VCD reader share: tokens, the declarations and the levels so far. */
#ifndef VP_VCD_H
#define VP_VCD_H

#include "frontend/formats/capture/capture.h"

enum {
    VP_VCD_MAX_ID = 15,
    VP_VCD_MAX_BITS = 64 /* of a vector whose bits can be pins */
};

/* All the variables that share one identifier. */
typedef struct vp_vcd_signal {
    char id[VP_VCD_MAX_ID + 1];
    unsigned first_channel; /* the channels' signal for its bit 0; higher bits follow */
    unsigned channel_count;
    uint32_t lanes;
    bool is_spdr;
} vp_vcd_signal;

typedef struct vp_vcd {
    vp_source *source;
    vp_capture *capture;
    uint64_t line;
    const char *token;  /* valid until the next one is read */
    bool token_is_last; /* the input ends in it, so it may be incomplete */
    char held;          /* the blank that its terminator replaces */

    vp_time tick_ps; /* one tick is tick_ps / tick_divisor; 0 with no $timescale */
    int64_t tick_divisor;
    uint64_t sample_hz;
    VP_ARRAY(vp_vcd_signal) signals;
    uint32_t *slots; /* a hash table of indexes into `signals`, plus one */
    unsigned channel_count;
    bool has_spdr;

    uint64_t tick, last_tick; /* the last that fits into VP_TIME_MAX */
    vp_change now;            /* still open to more changes */
    vp_change pushed;
} vp_vcd;

static inline bool vp_vcd_is_blank(char c)
{
    return (uint8_t)(c - 1) < ' ';
}

/* False at the end of the input, and on an error. */
bool vp_vcd_next_token(vp_vcd *vcd);

/* Puts the blank after the token back, so that the input can be read directly. */
void vp_vcd_release_token(vp_vcd *vcd);

/* Reads up to and including "$end". If `text` is given, it gets the tokens, with blanks between. */
bool vp_vcd_read_section(vp_vcd *vcd, char *text, size_t size);

/* Reads up to and including "$enddefinitions $end", and adds the channels. */
bool vp_vcd_read_header(vp_vcd *vcd);

/* NULL if it was not declared. */
vp_vcd_signal *vp_vcd_find(const vp_vcd *vcd, const char *id);

#endif
