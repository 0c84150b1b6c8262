/* What is done only for a person watching: colour, and a progress line. */
#ifndef VP_TERMINAL_H
#define VP_TERMINAL_H

#include <stdio.h>

#include "frontend/base/source/host.h"

/* Writes escaped text, in colour if `out` is a terminal and NO_COLOR is not set. */
void vp_print_inked(FILE *out, vp_ink ink, const char *text);

/* A steady clock with no particular zero. */
int64_t vp_wall_ns(void);

/* A line on standard error, shown once the program has run for a while and only on a terminal. */
void vp_progress_start(void);
void vp_progress_show(double fraction, vp_time emulated_ps);
void vp_progress_clear(void);

#endif
