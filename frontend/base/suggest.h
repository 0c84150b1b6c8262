/* "Did you mean ...?" for a mistyped name. */
#ifndef VP_SUGGEST_H
#define VP_SUGGEST_H

#include <stddef.h>

/* Start with {.typed = ...}, offer each right name, then use `hint`. */
typedef struct vp_suggestion {
    const char *typed;
    size_t distance;
    char hint[96]; /* "; did you mean 'check'?", or empty if nothing is close */
} vp_suggestion;

void vp_suggest(vp_suggestion *suggestion, const char *candidate);

#endif
