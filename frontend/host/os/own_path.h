#ifndef VP_OWN_PATH_H
#define VP_OWN_PATH_H

/* The file of the running program, with links resolved if it can be found. `name` is argv[0]. The
 * caller frees it. */
char *vp_own_path(const char *name);

#endif
