/* minizip reads the directory, and ISA-L does the inflating. On logic samples, it is three to seven
 * times as fast as zlib. */
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <minizip/unzip.h>
#include <string.h>
#include <unistd.h>

#include "frontend/host/libraries/unpack.h"

enum {
    ENTRY_BYTES = 46, /* in the directory, before its name */
    SIZES_IN_ENTRY = 20,
    OFFSET_IN_ENTRY = 42,
    ZIP64_BLOCK = 1,
    LONGEST_NAME = 128,
    MAX_MEMBERS = 1 << 20,
    ENCRYPTED = 1 /* among a member's flags */
};

typedef struct member {
    int descriptor;
    uint64_t offset;
    vp_zip_entry left; /* its sizes count down */
    uint32_t crc;
    struct inflate_state stream;
    uint8_t packed[32 * 1024];
} member;

/* A field of all ones has its value in the ZIP64 block. minizip 1.1 overlooks that on 64-bit
 * machines. */
static void apply_zip64(vp_zip_entry *entry, const uint8_t *extra, size_t size)
{
    uint64_t *fields[] = {&entry->size, &entry->packed_size, &entry->header_offset};
    size_t at = 0;
    while (at + 4 <= size && vp_little_endian(extra + at, 2) != ZIP64_BLOCK)
        at += 4 + (size_t)vp_little_endian(extra + at + 2, 2);
    at += 4;
    for (size_t i = 0; i < VP_COUNT(fields) && at + 8 <= size; i++) {
        if (*fields[i] == UINT32_MAX) {
            *fields[i] = vp_little_endian(extra + at, 8);
            at += 8;
        }
    }
}

static bool read_entry(void *zip, int descriptor, vp_zip_entries *entries)
{
    char name[LONGEST_NAME + 1] = "";
    uint8_t extra[256] = {0};
    uint8_t fields[ENTRY_BYTES];
    unz_file_info64 info;
    if (unzGetCurrentFileInfo64(zip, &info, name, sizeof name - 1, extra, sizeof extra, NULL, 0) !=
            UNZ_OK ||
        pread(descriptor, fields, sizeof fields, (off_t)unzGetOffset64(zip)) != sizeof fields)
        return false;
    vp_zip_entry entry = {
        .name = vp_strdup(name),
        .number = entries->count,
        .header_offset = vp_little_endian(fields + OFFSET_IN_ENTRY, 4),
        .packed_size = vp_little_endian(fields + SIZES_IN_ENTRY, 4),
        .size = vp_little_endian(fields + SIZES_IN_ENTRY + 4, 4),
        .crc = (uint32_t)info.crc,
        .method = (unsigned)info.compression_method,
        .is_encrypted = info.flag & ENCRYPTED,
    };
    apply_zip64(&entry, extra,
                info.size_file_extra < sizeof extra ? info.size_file_extra : sizeof extra);
    VP_PUSH(*entries) = entry;
    return entries->count < MAX_MEMBERS;
}

static void *borrow_file(void *file, const void *path, int mode)
{
    (void)path;
    (void)mode;
    return file;
}

static int leave_open(void *file, void *stream)
{
    (void)file;
    (void)stream;
    return 0;
}

static bool list_members(FILE *file, vp_zip_entries *entries)
{
    zlib_filefunc64_def access;
    fill_fopen64_filefunc(&access);
    access.zopen64_file = borrow_file;
    access.zclose_file = leave_open;
    access.opaque = file;
    void *zip = unzOpen2_64("", &access);
    if (!zip)
        return false;
    int result = unzGoToFirstFile(zip);
    while (result == UNZ_OK && read_entry(zip, fileno(file), entries))
        result = unzGoToNextFile(zip);
    unzClose(zip);
    return result == UNZ_END_OF_LIST_OF_FILE;
}

static void *open_member(FILE *file, const vp_zip_entry *entry, const char **problem)
{
    uint8_t header[VP_ZIP_HEADER_BYTES];
    if (entry->is_encrypted)
        *problem = "it is encrypted";
    else if (entry->method != 0 && entry->method != Z_DEFLATED)
        *problem = "it is packed by a method other than deflate";
    else if (pread(fileno(file), header, sizeof header, (off_t)entry->header_offset) !=
                 sizeof header ||
             memcmp(header, VP_ZIP_SIGNATURE, strlen(VP_ZIP_SIGNATURE)) != 0)
        *problem = "its header is corrupt";
    if (*problem)
        return NULL;

    member *self = vp_must_have(malloc(sizeof *self));
    self->descriptor = fileno(file);
    self->offset = entry->header_offset + sizeof header +
                   vp_little_endian(header + sizeof header - 4, 2) +
                   vp_little_endian(header + sizeof header - 2, 2); /* a name, and extra fields */
    self->left = *entry;
    self->crc = 0;
    isal_inflate_init(&self->stream);
    return self;
}

static void refill(member *self)
{
    vp_zip_entry *left = &self->left;
    size_t wanted =
        left->packed_size < sizeof self->packed ? (size_t)left->packed_size : sizeof self->packed;
    ssize_t count = vp_max(pread(self->descriptor, self->packed, wanted, (off_t)self->offset), 0);
    self->offset += (uint64_t)count;
    left->packed_size -= (uint64_t)count;
    self->stream.next_in = self->packed;
    self->stream.avail_in = (uint32_t)count;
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

static size_t read_member(void *opened, uint8_t *buffer, size_t size, const char **problem)
{
    member *self = opened;
    vp_zip_entry *left = &self->left;
    struct inflate_state *stream = &self->stream;
    size = left->size < size ? (size_t)left->size : size;
    stream->next_out = buffer;
    stream->avail_out = (uint32_t)size;
    while (stream->avail_out && !*problem) {
        if (stream->avail_in == 0)
            refill(self);
        uint64_t before = (uint64_t)stream->avail_in + stream->avail_out;
        if (left->method != Z_DEFLATED)
            copy(stream);
        else if (isal_inflate(stream) < 0)
            *problem = "its data cannot be inflated";
        if (!*problem && before == (uint64_t)stream->avail_in + stream->avail_out)
            *problem = "it is shorter than the directory says";
    }
    if (*problem)
        return 0;
    self->crc = crc32_gzip_refl(self->crc, buffer, size);
    left->size -= size;
    if (left->size == 0 && self->crc != left->crc)
        *problem = "its CRC is wrong";
    return size;
}

const vp_unzip vp_native_unzip = {list_members, open_member, read_member, free};
