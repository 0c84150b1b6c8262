#include "frontend/base/source/spool.h"

#include <limits.h>
#include <string.h>

enum {
    MOST_IN_MEMORY = 1 << 20
};

static bool seek(const vp_spool *spool, uint64_t offset)
{
    return offset <= LONG_MAX && fseek(spool->file, (long)offset, SEEK_SET) == 0;
}

static bool file_away(vp_spool *spool, const void *bytes, size_t size)
{
    spool->file = spool->file ? spool->file : spool->host->open_temporary();
    spool->file_offset = UINT64_MAX;
    spool->lacks_room = !spool->file || !seek(spool, spool->filed) ||
                        (size && fwrite(bytes, 1, size, spool->file) != size) ||
                        fflush(spool->file) != 0;
    spool->filed += spool->lacks_room ? 0 : size;
    return !spool->lacks_room;
}

bool vp_spool_write(vp_spool *spool, const void *bytes, size_t size)
{
    if (spool->newest.count + size > MOST_IN_MEMORY && spool->host->open_temporary &&
        !spool->lacks_room && file_away(spool, spool->newest.items, spool->newest.count)) {
        spool->newest.count = 0;
        if (file_away(spool, bytes, size))
            return true;
    }
    spool->newest.items =
        vp_grow(spool->newest.items, &spool->newest.capacity, spool->newest.count + size + 1, 1);
    memcpy(spool->newest.items + spool->newest.count, bytes, size);
    spool->newest.count += size;
    return !spool->lacks_room;
}

bool vp_spool_read(vp_spool *spool, uint64_t *offset, void *bytes, size_t size)
{
    if (*offset + size > vp_spool_size(spool))
        return false;
    size_t in_file =
        (size_t)vp_min(vp_max((int64_t)spool->filed - (int64_t)*offset, 0), (int64_t)size);
    if (in_file) {
        bool is_there = spool->file_offset == *offset || seek(spool, *offset);
        if (!is_there || fread(bytes, 1, in_file, spool->file) != in_file)
            return false;
        spool->file_offset = *offset + in_file;
    }
    if (size > in_file)
        memcpy((uint8_t *)bytes + in_file, spool->newest.items + (*offset + in_file - spool->filed),
               size - in_file);
    *offset += size;
    return true;
}

void vp_spool_clear(vp_spool *spool)
{
    if (spool->file)
        fclose(spool->file);
    free(spool->newest.items);
    *spool = (vp_spool){spool->host};
}
