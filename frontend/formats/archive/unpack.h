/* Reads one member of a ZIP archive. Several can be read side by side. */
#ifndef VP_UNPACK_H
#define VP_UNPACK_H

#include "emu/base/util.h"

typedef struct vp_packed {
    int descriptor;
    uint64_t offset, packed_size, size;
    uint32_t crc;
    bool is_deflated; /* else it is stored as it is */
} vp_packed;

typedef struct vp_unpacker vp_unpacker;

vp_unpacker *vp_unpacker_new(const vp_packed *packed);
void vp_unpacker_free(vp_unpacker *unpacker);

/* Fills the buffer unless the member ends. Sets `*problem` if it is corrupt. */
size_t vp_unpack(vp_unpacker *unpacker, uint8_t *buffer, size_t size, const char **problem);

#endif
