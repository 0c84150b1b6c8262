/* The scan that refreshes the glass row by row, which is what makes a picture tear. */
#ifndef VP_SCAN_H
#define VP_SCAN_H

#include "vpanel.h"

/* Starts or stops the scan as the settings say, with the glass caught up. */
void vp_scan_restart(vp_panel *panel);

/* Goes on at the refresh rate that the settings now have. */
void vp_scan_change_rate(vp_panel *panel);

/* Scans the rows that fall due up to `time_ps`. Call it before anything changes the picture. */
void vp_scan_until(vp_panel *panel, vp_time time_ps);

#endif
