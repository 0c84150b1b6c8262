/* The decoder's shortcut for bits that software clocks out. */
#ifndef VP_SERIAL_BIT_BANGED_H
#define VP_SERIAL_BIT_BANGED_H

#include "emu/bus/serial.h"

enum {
    VP_MOST_BIT_BANGED_EDGES = 32 /* of one byte */
};

/* Edges that are this far apart meet the limits on clock high, clock low, setup and hold. */
vp_time vp_longest_bit_limit_ps(const vp_time *min_ps);

/* Takes whole bits, up to the end of a byte. Returns how many edges that was, which may be 0. */
size_t vp_serial_bit_banged(vp_serial *serial, const vp_edge *edges, size_t count);

#endif
