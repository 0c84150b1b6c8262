/* Reads the "name = value" lines of an INI file, as any editor saves them. */
#ifndef VP_INI_H
#define VP_INI_H

#include "frontend/base/source/host.h"

typedef struct vp_ini_line {
    uint64_t number;
    const char *section; /* empty before the first */
    const char *name;
    const char *value; /* without its quotes and its comment */
} vp_ini_line;

/* The file's name and the line's number are put before `cause`. */
typedef bool vp_ini_handler(void *self, const vp_ini_line *line, vp_error *cause);

/* Stops at the first line that is wrong. */
bool vp_ini_read(const vp_host *host, const char *path, vp_ini_handler *handler, void *self,
                 vp_error *error);

#endif
