/* Weighs how well some traffic fits a chip. A point is roughly one bit: what a chip's driver sends,
 * and random traffic would send one time in 256, is worth 8. */
#ifndef VP_EVIDENCE_H
#define VP_EVIDENCE_H

#include "emu/base/util.h"

/* A byte of the traffic, after the framing. */
typedef struct vp_logged_byte {
    uint8_t value;
    bool is_data;
    bool opens_frame;
} vp_logged_byte;

enum {
    VP_SCORE_PLAUSIBLE = 6, /* enough only where the init is known to be missing */
    VP_SCORE_LIKELY = 16,   /* enough if no more traffic comes */
    VP_SCORE_SURE = 28,     /* nothing that follows counts against it */
    VP_SCORE_LOWEST = -16   /* junk before an init does not hide it */
};

/* Zero it to start. */
typedef struct vp_evidence {
    int score;
    int detail;      /* the part of it that tells the chips of a family apart */
    bool has_start;  /* it opens as only an init does */
    bool is_drawing; /* several runs of data, and half of them after an address of this chip */
    bool counted[256];
} vp_evidence;

/* Each `kind` counts once, so that length alone proves nothing. */
static inline void vp_evidence_for(vp_evidence *evidence, uint8_t kind, int points)
{
    evidence->score += evidence->counted[kind] ? 0 : points;
    evidence->counted[kind] = true;
}

static inline void vp_evidence_against(vp_evidence *evidence, int points)
{
    if (evidence->score < VP_SCORE_SURE)
        evidence->score = (int)vp_max(evidence->score - points, VP_SCORE_LOWEST);
}

#endif
