/* What is done only for a person watching: colour, and a progress line. */
#ifndef VP_TERMINAL_H
#define VP_TERMINAL_H

#include <stdio.h>

#include "vpanel.h"

typedef enum vp_ink {
    VP_INK_BOLD,
    VP_INK_RED,
    VP_INK_YELLOW,
    VP_INK_GREEN,
    VP_INK_CYAN
} vp_ink;

/* Writes escaped text, in colour if `out` is a terminal and NO_COLOR is not set. */
void vp_print_inked(FILE *out, vp_ink ink, const char *text);

/* A steady clock with no particular zero. */
int64_t vp_wall_ns(void);

/* A line on standard error, shown once a job has taken a while and only on a terminal. */
typedef struct vp_progress {
    bool enabled, shown;
    int64_t next_ns;
} vp_progress;

void vp_progress_start(vp_progress *progress);

/* `fraction` is negative where the end is unknown. */
void vp_progress_update(vp_progress *progress, double fraction, vp_time emulated_ps);

/* Takes the line away, before other output. */
void vp_progress_clear(vp_progress *progress);

#endif
