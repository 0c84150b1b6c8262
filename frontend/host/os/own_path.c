#include "frontend/host/os/own_path.h"

#include <string.h>
#include <unistd.h>

#include "frontend/base/alloc.h"

/* As the shell has found it. */
static char *search_path(const char *name)
{
    char *found = NULL;
    for (const char *folder = getenv("PATH"); folder && *folder && !found;) {
        int length = (int)strcspn(folder, ":");
        char *path = vp_asprintf("%.*s%s%s", length, folder, length ? "/" : "", name);
        found = access(path, X_OK) == 0 ? realpath(path, NULL) : NULL;
        free(path);
        folder += length + (folder[length] == ':');
    }
    return found;
}

char *vp_own_path(const char *name)
{
    char *path = NULL;
#ifndef VP_POSIX_ONLY
    path = realpath("/proc/self/exe", NULL);
#endif
    if (!path)
        path = strchr(name, '/') ? realpath(name, NULL) : search_path(name);
    return path ? path : vp_strdup(name);
}
