/* Whether RGB565 pixels were sent low byte first, as far as the picture can tell. */
#ifndef VP_BYTE_ORDER_H
#define VP_BYTE_ORDER_H

#include "emu/chip/memory.h"

bool vp_bytes_seem_swapped(const vp_memory *memory);

#endif
