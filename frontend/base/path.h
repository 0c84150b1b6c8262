/* File names. What is returned as `char *` is the caller's to free. */
#ifndef VP_PATH_H
#define VP_PATH_H

#include <stdbool.h>

/* The part after the last slash. */
const char *vp_path_name(const char *path);

/* `name` in the folder that holds `path`, unless it is absolute. */
char *vp_path_beside(const char *path, const char *name);

/* In any letter case; `extension` includes its dot. */
bool vp_path_has_extension(const char *path, const char *extension);

/* The name without its folder and its extension, or two extensions if the last is ".gz". */
char *vp_path_stem(const char *path);

/* `pattern` with its "{}", if it has one, replaced by the stem of `input`. */
char *vp_path_for_input(const char *pattern, const char *input);

#endif
