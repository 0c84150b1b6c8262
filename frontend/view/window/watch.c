#include "frontend/view/window/watch.h"

#include <string.h>
#include <sys/stat.h>

#define LOOK_INTERVAL_NS INT64_C(200000000)

/* 0 if it is not there, as for a moment while a linker replaces it. */
static uint64_t version_of(const char *path)
{
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    struct stat status;
    if (!strcmp(path, "-") || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return 0;
    uint64_t modified_ns =
        (uint64_t)status.st_mtim.tv_sec * 1000000000 + (uint64_t)status.st_mtim.tv_nsec;
    return ((modified_ns * odd + (uint64_t)status.st_size) * odd + status.st_ino) * odd | 1;
}

vp_watch vp_watch_start(const char *path)
{
    uint64_t version = version_of(path);
    return (vp_watch){version ? path : NULL, version, version};
}

bool vp_watch_has_changed(vp_watch *watch, int64_t wall_ns)
{
    if (!watch->path || wall_ns < watch->next_look_ns)
        return false;
    watch->next_look_ns = wall_ns + LOOK_INTERVAL_NS;
    uint64_t before = watch->seen_version;
    watch->seen_version = version_of(watch->path);
    return before && before == watch->seen_version && before != watch->read_version;
}
