/* The cause of a wrong picture, with what else is known of the run, ready to be shown. The summary,
 * the reports and the window all word it from here. */
#ifndef VP_EXPLANATION_H
#define VP_EXPLANATION_H

#include "frontend/base/source/source.h"

typedef struct vp_explanation {
    vp_cause cause;
    vp_sentences driver;   /* what the traffic is for, if not for this module; else empty */
    vp_sentences firmware; /* what it is doing, and where; may be empty */
    vp_sentences advice;

    /* What says most, where there is no room for all. */
    enum {
        VP_LEAD_WITH_CAUSE,
        VP_LEAD_WITH_DRIVER,
        VP_LEAD_WITH_FIRMWARE
    } lead;
    bool firmware_needs_input;
    char tally[160];     /* what became of the data bytes; empty if there were none */
    bool has_lost_bytes; /* not all are shown */
} vp_explanation;

/* `panel` and `firmware` may be NULL. `source` only turns origins into places. */
vp_explanation vp_explain_run(const vp_panel *panel, const char *driver,
                              const vp_firmware_status *firmware, const vp_source *source);

#endif
