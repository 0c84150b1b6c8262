/* Looks up what users name, with an error that suggests the right spelling. */
#ifndef VP_NAMES_H
#define VP_NAMES_H

#include "frontend/base/error.h"
#include "vpanel.h"

const vp_module *vp_module_named(const char *name, vp_error *error);
const vp_rule *vp_rule_named(const char *id, vp_error *error);

/* One for each chip: "ls020, lph88, ..." */
typedef struct vp_module_names {
    char text[256];
} vp_module_names;

vp_module_names vp_list_module_names(void);

#endif
