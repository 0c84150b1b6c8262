/* Holds bytes back, to be read again. The newest are in memory, and the rest in a temporary file if
 * the host has those. */
#ifndef VP_SPOOL_H
#define VP_SPOOL_H

#include "frontend/base/source/host.h"

/* Start with {host}. */
typedef struct vp_spool {
    const vp_host *host;
    FILE *file;
    uint64_t filed;       /* bytes */
    uint64_t file_offset; /* after the last read; UINT64_MAX after a write */
    VP_ARRAY(uint8_t) newest;
    bool lacks_room;
} vp_spool;

static inline uint64_t vp_spool_size(const vp_spool *spool)
{
    return spool->filed + spool->newest.count;
}

/* False once the file has no room. Nothing is lost then, but the memory in use grows. */
bool vp_spool_write(vp_spool *spool, const void *bytes, size_t size);

/* Reads from `*offset`, and moves that on. False unless there are so many bytes. */
bool vp_spool_read(vp_spool *spool, uint64_t *offset, void *bytes, size_t size);

/* Leaves it empty. */
void vp_spool_clear(vp_spool *spool);

#endif
