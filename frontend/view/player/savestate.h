/* A panel and its latest commands: all that a snapshot has to hold. */
#ifndef VP_SAVESTATE_H
#define VP_SAVESTATE_H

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

typedef struct vp_savestate {
    vp_panel *panel;
    vp_recent_command recent[VP_RECENT_COMMANDS];
    uint64_t command_count;
} vp_savestate;

/* The clone has a panel of its own, and listens to its commands. */
vp_savestate *vp_savestate_clone(const vp_savestate *state);
void vp_savestate_restore(vp_savestate *state, const vp_savestate *snapshot);
void vp_savestate_free(vp_savestate *state);

/* Only needed for a state that is no clone, and so does not listen by itself. */
void vp_savestate_add_command(vp_savestate *state, const vp_command *command);

/* 0 is the latest; NULL where they run out. */
const vp_recent_command *vp_savestate_command(const vp_savestate *state, size_t age);

#endif
