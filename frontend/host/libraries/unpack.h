/* gzip and ZIP, as vp_host wants them. */
#ifndef VP_UNPACK_H
#define VP_UNPACK_H

#include "frontend/base/source/input.h"

void vp_start_gunzip(vp_input_filter *filter);

extern const vp_unzip vp_native_unzip;

#endif
