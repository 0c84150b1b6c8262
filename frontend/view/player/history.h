/* A run, read ahead by a thread of its own into a journal with snapshots, so that a viewer can move
 * about in it and never waits for a pipe. The thread runs the session, which gives the snapshots,
 * the findings and the marks for the timeline.
 *
 * Memory is bounded. The reader waits for the viewer, and what lies far behind is forgotten. */
#ifndef VP_HISTORY_H
#define VP_HISTORY_H

#include <pthread.h>
#include <stdatomic.h>

#include "frontend/session/session.h"
#include "frontend/view/player/block.h"
#include "frontend/view/player/look.h"
#include "frontend/view/player/recorder.h"

#define VP_USUAL_LEAD_PS VP_MS(250)

typedef enum vp_span_kind {
    VP_SPAN_INIT, /* from the first step to first light */
    VP_SPAN_STEP,
    VP_SPAN_WAIT,
    VP_SPAN_BROKEN_WAIT,
    VP_SPAN_FRAME
} vp_span_kind;

typedef struct vp_span {
    vp_span_kind kind;
    vp_time start_ps, end_ps;
    const char *label;
} vp_span;

/* What the timeline and the inspector show of the whole run. */
typedef struct vp_overview {
    VP_ARRAY(vp_span) spans;
    char console[4][160];   /* the firmware's latest lines, oldest first */
    char wrong_driver[200]; /* a copy, since the session last writes its own without the lock */
    vp_firmware_status firmware;
    vp_upright upright;
    vp_time first_ps, last_ps; /* the part that can be played */
    uint8_t moved_pins;        /* at any time in the run */
    bool ended;
    bool found_no_module; /* endless firmware has run for ten seconds without showing one */
    uint64_t revision;    /* rises with each change of the console or of what the firmware does */
} vp_overview;

typedef struct vp_history_job {
    const vp_source_options *source;
    const vp_view_options *view;
    FILE *out;         /* for findings and remarks as they are read; may be NULL */
    size_t max_blocks; /* 0 for the default */
} vp_history_job;

typedef struct vp_history {
    vp_history_job job;
    char *path;
    pthread_t thread;
    vp_keypad keypad;

    /* The reader's own until it has ended. The viewer may locate origins at any time, and may read
     * the session's messages while it holds the lock. */
    vp_session *session;
    vp_savestate *ahead; /* with the session's panel */
    vp_recorder *recorder;
    struct vp_marker *marker;
    VP_ARRAY(vp_command_span) new_commands; /* made by the current event */
    size_t bytes_at_last_look;              /* of traffic, when the driver was last checked */

    atomic_int viewers_waiting; /* for the lock; the reader yields to them, or they would starve */
    pthread_mutex_t lock;       /* guards all below, and the blocks' fields */
    pthread_cond_t viewer_moved;
    vp_block *oldest, *newest; /* NULL until the module is known */
    size_t block_count, snapshot_count;
    uint64_t snapshot_stride;
    vp_overview overview;
    uint64_t viewer_block; /* this one and those after it must stay */
    vp_time viewer_ps;
    vp_time lead_ps; /* how far endless firmware may run ahead of the viewer */
    bool stopping;
} vp_history;

/* Starts reading. An input that cannot be opened gives a history that has ended with that error. */
vp_history *vp_history_open(const char *path, const vp_history_job *job);

/* For the viewer. Unlocking lets a waiting reader look again at where the viewer is. */
void vp_history_lock(vp_history *history);
void vp_history_unlock(vp_history *history);

/* Stops the reader and waits for it. The history can still be played. */
void vp_history_stop(vp_history *history);
void vp_history_close(vp_history *history);

#endif
