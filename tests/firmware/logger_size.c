/* All of vpanel-trace.h and nothing else, for `./dev cross` to measure. */
#include "vpanel-trace.h"

vp_trace trace;

typedef void function(void);

function *const functions[] = {
    (function *)vp_trace_init,      (function *)vp_trace_pin,      (function *)vp_trace_bytes,
    (function *)vp_trace_i2c_start, (function *)vp_trace_i2c_stop, (function *)vp_trace_tick,
    (function *)vp_trace_flush,
};
