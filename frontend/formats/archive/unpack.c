/* ISA-L does the inflating. On logic samples, it is three to seven times as fast as zlib. */
#include "frontend/formats/archive/unpack.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <string.h>
#include <unistd.h>

#include "frontend/base/alloc.h"

struct vp_unpacker {
    vp_packed left;
    uint32_t crc;
    struct inflate_state stream;
    uint8_t packed[32 * 1024];
};

vp_unpacker *vp_unpacker_new(const vp_packed *packed)
{
    vp_unpacker *unpacker = vp_must_have(malloc(sizeof *unpacker));
    unpacker->crc = 0;
    unpacker->left = *packed;
    isal_inflate_init(&unpacker->stream);
    return unpacker;
}

void vp_unpacker_free(vp_unpacker *unpacker)
{
    free(unpacker);
}

static void refill(vp_unpacker *unpacker)
{
    vp_packed *left = &unpacker->left;
    size_t wanted = left->packed_size < sizeof unpacker->packed ? (size_t)left->packed_size
                                                                : sizeof unpacker->packed;
    ssize_t count =
        vp_max(pread(left->descriptor, unpacker->packed, wanted, (off_t)left->offset), 0);
    left->offset += (uint64_t)count;
    left->packed_size -= (uint64_t)count;
    unpacker->stream.next_in = unpacker->packed;
    unpacker->stream.avail_in = (uint32_t)count;
}

static void copy(struct inflate_state *stream)
{
    uint32_t count = (uint32_t)vp_min(stream->avail_in, stream->avail_out);
    memcpy(stream->next_out, stream->next_in, count);
    stream->next_in += count;
    stream->avail_in -= count;
    stream->next_out += count;
    stream->avail_out -= count;
}

size_t vp_unpack(vp_unpacker *unpacker, uint8_t *buffer, size_t size, const char **problem)
{
    vp_packed *left = &unpacker->left;
    struct inflate_state *stream = &unpacker->stream;
    size = left->size < size ? (size_t)left->size : size;
    stream->next_out = buffer;
    stream->avail_out = (uint32_t)size;
    while (stream->avail_out && !*problem) {
        if (stream->avail_in == 0)
            refill(unpacker);
        uint64_t before = (uint64_t)stream->avail_in + stream->avail_out;
        if (!left->is_deflated)
            copy(stream);
        else if (isal_inflate(stream) < 0)
            *problem = "its data cannot be inflated";
        if (!*problem && before == (uint64_t)stream->avail_in + stream->avail_out)
            *problem = "it is shorter than the directory says";
    }
    if (*problem)
        return 0;
    unpacker->crc = crc32_gzip_refl(unpacker->crc, buffer, size);
    left->size -= size;
    if (left->size == 0 && unpacker->crc != left->crc)
        *problem = "its CRC is wrong";
    return size;
}
