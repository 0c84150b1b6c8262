/* The shortcut for what nearly all of a long VCD is: rising timestamps, each with a few changes of
 * single bits to 0 or 1. The same few runs of changes come again and again, so each is looked up
 * whole. */
#ifndef VP_VCD_SHORTCUT_H
#define VP_VCD_SHORTCUT_H

#include "frontend/formats/vcd/vcd.h"

typedef struct vp_vcd_shortcut vp_vcd_shortcut;

vp_vcd_shortcut *vp_vcd_shortcut_new(void); /* free() it */

/* Starts on a blank, and takes whole records: a timestamp with all its changes. The same lanes are
 * unknown in `now` and `pushed`, and a tick is whole picoseconds. */
void vp_vcd_shortcut_read(vp_vcd_shortcut *shortcut, vp_vcd *vcd);

#endif
