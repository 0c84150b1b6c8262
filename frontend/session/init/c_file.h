/* Writes an init as C99: what was measured, a commented table, and a function that plays it. */
#ifndef VP_INIT_C_FILE_H
#define VP_INIT_C_FILE_H

#include "frontend/session/init/recording.h"

/* May add to the session's messages. */
void vp_init_write_c(vp_init_recording *recording, FILE *out);

#endif
