/* The C that stands around an init's table: the user's functions, and the one that plays it. */
#ifndef VP_INIT_C_PLAYER_H
#define VP_INIT_C_PLAYER_H

#include <stdio.h>

#include "emu/bus/framing.h"

/* What comes before the table, and what comes after it. */
void vp_write_c_declarations(const vp_framing *framing, FILE *out);
void vp_write_c_player(const vp_framing *framing, unsigned i2c_address, FILE *out);

#endif
