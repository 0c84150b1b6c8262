/* A block of the history: packed events, with what the waveforms need to find their way in them.
 * Events fill it from the front and the commands that they made from the back, so its size is
 * fixed whatever the traffic. */
#ifndef VP_BLOCK_H
#define VP_BLOCK_H

#include "emu/bus/framing.h"
#include "frontend/base/source/journal.h"
#include "frontend/view/player/savestate.h"

/* What the pins did over some time. Each field is a set of pins. */
typedef struct vp_pin_changes {
    uint8_t levels;  /* at its end */
    uint8_t moved;   /* at least once */
    uint8_t toggled; /* more than once */
    uint8_t implied; /* they moved as a byte's clock implies: the input has no such edges */
} vp_pin_changes;

static inline void vp_pin_changes_add_edge(vp_pin_changes *activity, uint32_t levels)
{
    uint8_t changed = (uint8_t)((levels ^ activity->levels) & (VP_LEVELS_FOUND - 1));
    activity->toggled |= activity->moved & changed;
    activity->moved |= changed;
    activity->levels ^= changed;
}

void vp_pin_changes_add_bytes(vp_pin_changes *activity, const uint8_t *bytes, size_t count);

/* A few events in a row. Where they all fall on one pixel, they need not be unpacked. */
typedef struct vp_chunk {
    vp_time start_ps, end_ps;
    uint32_t offset, size; /* in the block */
    vp_pin_changes activity;
} vp_chunk;

typedef struct vp_command_span {
    vp_time start_ps, end_ps;
    const char *name;
    uint64_t number;
} vp_command_span;

enum {
    VP_CHUNK_BYTES = 1024, /* a chunk ends with the event that reaches this size */
    VP_BLOCK_COMMANDS = VP_BLOCK_BYTES / sizeof(vp_command_span)
};

typedef struct vp_block {
    struct vp_block *next;
    uint64_t number;
    vp_time start_ps;       /* all that came before it had happened by then */
    vp_savestate *snapshot; /* from before its first event; the oldest block always has one */
    vp_serial serial;       /* from then too, and in every block */
    vp_deframer deframer;
    size_t size, chunk_count, command_count;
    vp_chunk chunks[VP_BLOCK_BYTES / VP_CHUNK_BYTES];
    union {
        uint8_t bytes[VP_BLOCK_BYTES];
        vp_command_span commands[VP_BLOCK_COMMANDS];
    };
} vp_block;

/* In bytes. */
size_t vp_block_room(const vp_block *block);

/* Needs VP_MAX_PACKED_SIZE of room. Returns the chunk that the event went into. */
const vp_chunk *vp_block_add_event(vp_block *block, const vp_event *event);

void vp_block_add_command(vp_block *block, const vp_command_span *command);

/* 0 is the earliest. */
static inline const vp_command_span *vp_block_command(const vp_block *block, size_t index)
{
    return &block->commands[VP_BLOCK_COMMANDS - 1 - index];
}

#endif
