/* Fills blocks on a thread of its own, ahead of the one reader who takes them in order. */
#ifndef VP_READ_AHEAD_H
#define VP_READ_AHEAD_H

#include <sys/types.h>

#include "emu/base/util.h"

enum {
    VP_AHEAD_BYTES = 128 * 1024,  /* of a block, at most */
    VP_AHEAD_HEADROOM = 4 * 1024, /* before it, which the reader may use */
    VP_AHEAD_PADDING = 64         /* and after it */
};

/* Returns the number of bytes; 0 at the end; or minus an errno. It must not wait for long, and is
 * called again after -EAGAIN. */
typedef ssize_t vp_fill_fn(void *self, char *block, size_t room);

typedef struct vp_read_ahead vp_read_ahead;

/* If there can be no thread, each block is filled as it is taken. */
vp_read_ahead *vp_read_ahead_start(vp_fill_fn *fill, void *self);

/* Waits at most so long for a block, and says whether there is one. */
bool vp_read_ahead_wait(vp_read_ahead *ahead, int milliseconds);

/* Returns what `fill` did. The block is the reader's until the next call but one. */
ssize_t vp_read_ahead_take(vp_read_ahead *ahead, char **block);

/* Takes NULL too. */
void vp_read_ahead_stop(vp_read_ahead *ahead);

#endif
