/* Aligns two sequences by Myers's algorithm. */
#ifndef VP_ALIGN_H
#define VP_ALIGN_H

#include "frontend/base/alloc.h"

typedef enum vp_edit {
    VP_IN_BOTH,
    VP_ONLY_IN_A,
    VP_ONLY_IN_B
} vp_edit;

typedef VP_ARRAY(uint8_t) vp_edits;

/* Gives one edit for each step through the two. Up to a thousand differences the result is the
 * shortest there is; beyond that it is found a part at a time, which keeps the time linear. */
vp_edits vp_align(const uint64_t *a, size_t a_count, const uint64_t *b, size_t b_count);

#endif
