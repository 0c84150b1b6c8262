/* How the user wants panels set up: --set, --rule and --assume-ready. */
#ifndef VP_SETUP_H
#define VP_SETUP_H

#include "frontend/base/alloc.h"
#include "frontend/base/error.h"
#include "vpanel.h"

typedef struct vp_setup_item {
    char *key;
    const char *value; /* NULL for a severity */
    vp_severity severity;
    bool is_limit; /* of a rule, as against a setting */
    bool is_from_file;
} vp_setup_item;

typedef struct vp_setup {
    VP_ARRAY(vp_setup_item) items;
    bool assume_ready;
} vp_setup;

/* Each takes "KEY=VALUE" and checks it against all modules. A panel ignores what is for others. */
bool vp_setup_add_setting(vp_setup *setup, const char *assignment, vp_error *error);
bool vp_setup_add_severity(vp_setup *setup, const char *assignment, vp_error *error);

/* The last value given for a key; empty if there is none. */
const char *vp_setup_value(const vp_setup *setup, const char *key);

bool vp_setup_has_limits(const vp_setup *setup);

/* False where a glass that the settings describe does not fit the module. */
bool vp_setup_suits(const vp_setup *setup, const vp_module *module, vp_error *error);

vp_panel *vp_setup_panel(const vp_setup *setup, const vp_module *module);
void vp_setup_free(vp_setup *setup);

#endif
