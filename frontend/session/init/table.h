/* An init as the rows of a table, which a small function can play. */
#ifndef VP_INIT_TABLE_H
#define VP_INIT_TABLE_H

#include "frontend/session/init/recording.h"

typedef enum vp_init_action {
    VP_INIT_COMMAND, /* opens a transfer */
    VP_INIT_DATA,
    VP_INIT_FILL,    /* data: the bytes, `number` times */
    VP_INIT_WAIT,    /* `number` microseconds, after closing the transfer */
    VP_INIT_PAUSE,   /* the same inside a command, so the transfer stays open */
    VP_INIT_RESET,   /* `number` is the level */
    VP_INIT_LEFT_OUT /* traffic that was not for the module; only a comment */
} vp_init_action;

typedef struct vp_init_row {
    vp_init_action action;
    const vp_init_byte *bytes;
    size_t count;
    uint32_t number;
    const char *comment; /* or NULL */
    vp_limits limits;    /* of a wait, where the module has some */
} vp_init_row;

/* It points into the recording. */
typedef VP_ARRAY(vp_init_row) vp_init_table;

vp_init_table vp_init_table_of(const vp_init_recording *recording);

/* Plays the table into a new panel, and reports it if that does not light the glass as the input
 * did. */
void vp_init_table_verify(const vp_init_table *table, vp_init_recording *recording);

#endif
