/* The errors for traffic that cannot be given to a module. Each returns false. */
#ifndef VP_UNKNOWN_H
#define VP_UNKNOWN_H

#include "frontend/base/source/source.h"
#include "frontend/detect/module/sniffer.h"

/* Says what the traffic looks like, and whether there is any sign of a display in it. */
bool vp_fail_unknown_module(vp_source *source, const vp_sniffer *sniffer, uint64_t line);
bool vp_fail_for_rs(vp_source *source, bool has_module);

#endif
