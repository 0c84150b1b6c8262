/* The events that are held back until the module is known. */
#ifndef VP_BACKLOG_H
#define VP_BACKLOG_H

#include "frontend/base/source/event.h"
#include "frontend/base/source/spool.h"

/* Start with {{host}}. */
typedef struct vp_backlog {
    vp_spool packed; /* each event after its size */
    uint64_t weight; /* its size with edges in place of bits, so that each command sees as much */
    vp_time time_ps; /* that has passed since the last event packed; 0 if none has */
    uint32_t levels; /* after the last edge */
} vp_backlog;

void vp_backlog_add(vp_backlog *backlog, const vp_event *event);
/* It has more room while it holds only an opening run of pixels, which may be a whole frame. */
bool vp_backlog_is_full(const vp_backlog *backlog, bool has_only_pixels);

/* False if the sink has stopped it. */
bool vp_backlog_replay(vp_backlog *backlog, vp_sink sink);
void vp_backlog_free(vp_backlog *backlog);

#endif
