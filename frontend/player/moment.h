/* A panel and its latest commands: all that a snapshot has to hold. */
#ifndef VP_MOMENT_H
#define VP_MOMENT_H

#include "vpanel.h"

enum {
    VP_RECENT_COMMANDS = 32
};

typedef struct vp_recent_command {
    vp_time start_ps, end_ps;
    char code[32];
    const char *name;
    char meaning[96];
} vp_recent_command;

typedef struct vp_moment {
    vp_panel *panel;
    vp_recent_command recent[VP_RECENT_COMMANDS];
    uint64_t command_count;
} vp_moment;

/* Takes the panel over, and listens to its commands. */
vp_moment *vp_moment_new(vp_panel *panel);
vp_moment *vp_moment_clone(const vp_moment *moment);
void vp_moment_restore(vp_moment *moment, const vp_moment *snapshot);
void vp_moment_free(vp_moment *moment);

/* 0 is the latest; NULL where they run out. */
const vp_recent_command *vp_moment_command(const vp_moment *moment, size_t age);

#endif
