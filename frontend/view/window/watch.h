/* Notices that a file has been rebuilt. */
#ifndef VP_WATCH_H
#define VP_WATCH_H

#include <stdbool.h>
#include <stdint.h>

typedef struct vp_watch {
    const char *path; /* NULL if it is no regular file */
    uint64_t read_version, seen_version;
    int64_t next_look_ns;
} vp_watch;

vp_watch vp_watch_start(const char *path);

/* True once it has changed and then rested, so that a half-written file is not read. */
bool vp_watch_has_changed(vp_watch *watch, int64_t wall_ns);

#endif
