/* Reads --input: what drives an MCU's pins, and from when. */
#ifndef VP_SCHEDULE_H
#define VP_SCHEDULE_H

#include "frontend/base/source/host.h"
#include "frontend/base/source/source.h"

/* Adds "PD7=0@200ms", or each line of the file of that name. */
bool vp_schedule_add(vp_schedule *schedule, const vp_host *host, const char *argument,
                     vp_error *error);
void vp_schedule_free(vp_schedule *schedule);

#endif
