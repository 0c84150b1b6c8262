/* The `expect` statement. */
#ifndef VP_ASSERTION_H
#define VP_ASSERTION_H

#include "frontend/base/error.h"
#include "vpanel.h"

typedef enum vp_assertion_kind {
    VP_EXPECT_PIXEL,    /* at `point`, `value` is the colour as 0xRRGGBB */
    VP_EXPECT_PICTURE,  /* `name` is a file */
    VP_EXPECT_REGISTER, /* `name` has `value` */
    VP_EXPECT_LIT,
    VP_EXPECT_DARK,
    VP_EXPECT_LIT_BY, /* first light comes by `deadline_ps` */
    VP_EXPECT_FINDING /* `rule` fires at some time */
} vp_assertion_kind;

typedef struct vp_assertion {
    vp_assertion_kind kind;
    vp_point point;
    uint32_t value;
    char name[512];
    vp_time deadline_ps;
    const vp_rule *rule;
} vp_assertion;

/* `text` is what follows the word "expect". */
bool vp_assertion_parse(vp_assertion *assertion, const char *text, vp_error *error);

#endif
