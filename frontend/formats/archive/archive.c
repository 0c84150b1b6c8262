#include "frontend/formats/archive/archive.h"

#include <minizip/unzip.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/formats/archive/unpack.h"
#include "frontend/formats/parse/lines.h"

#define SIGNATURE "PK\3\4"

enum {
    ENTRY_BYTES = 46, /* in the directory, before its name */
    SIZES_IN_ENTRY = 20,
    OFFSET_IN_ENTRY = 42,
    ZIP64_BLOCK = 1,
    MAX_INI_BYTES = 1 << 20,
    MAX_MEMBERS = 1 << 20,
    ENCRYPTED = 1, /* among a member's flags */
    NAME_IN_LOCAL_HEADER = 30
};

bool vp_is_archive(const char *head, size_t size, const char *member_prefix)
{
    size_t length = strlen(member_prefix);
    if (strncmp(head, SIGNATURE, strlen(SIGNATURE)) != 0)
        return false;
    const char *end = head + size;
    for (const char *at = head; (at = memmem(at, (size_t)(end - at), SIGNATURE, strlen(SIGNATURE)));
         at++) {
        if (NAME_IN_LOCAL_HEADER + length <= (size_t)(end - at) &&
            !memcmp(at + NAME_IN_LOCAL_HEADER, member_prefix, length))
            return true;
    }
    return false;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const vp_zip_entry *)a)->name, ((const vp_zip_entry *)b)->name);
}

static int compare_entries(const void *a, const void *b)
{
    int order = compare_names(a, b);
    return order                                                                   ? order
           : ((const vp_zip_entry *)a)->number < ((const vp_zip_entry *)b)->number ? -1
                                                                                   : 1;
}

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

static bool read_entry(vp_archive *archive)
{
    char name[sizeof((vp_member){0}.name) + 1] = "";
    uint8_t extra[256] = {0};
    uint8_t fields[ENTRY_BYTES];
    unz_file_info64 info;
    if (unzGetCurrentFileInfo64(archive->zip, &info, name, sizeof name - 1, extra, sizeof extra,
                                NULL, 0) != UNZ_OK ||
        pread(archive->descriptor, fields, sizeof fields, (off_t)unzGetOffset64(archive->zip)) !=
            sizeof fields)
        return false;
    vp_zip_entry entry = {
        .name = vp_strdup(name),
        .number = archive->entries.count,
        .header_offset = vp_little_endian(fields + OFFSET_IN_ENTRY, 4),
        .packed_size = vp_little_endian(fields + SIZES_IN_ENTRY, 4),
        .size = vp_little_endian(fields + SIZES_IN_ENTRY + 4, 4),
        .crc = (uint32_t)info.crc,
        .method = (unsigned)info.compression_method,
        .is_encrypted = info.flag & ENCRYPTED,
    };
    apply_zip64(&entry, extra,
                info.size_file_extra < sizeof extra ? info.size_file_extra : sizeof extra);
    VP_PUSH(archive->entries) = entry;
    return archive->entries.count < MAX_MEMBERS;
}

static bool read_directory(vp_archive *archive)
{
    int result = unzGoToFirstFile(archive->zip);
    while (result == UNZ_OK && read_entry(archive))
        result = unzGoToNextFile(archive->zip);
    if (archive->entries.count)
        qsort(archive->entries.items, archive->entries.count, sizeof(vp_zip_entry),
              compare_entries);
    return result == UNZ_END_OF_LIST_OF_FILE;
}

static void *open_descriptor(void *archive, const void *path, int mode)
{
    (void)path;
    (void)mode;
    return fdopen(((const vp_archive *)archive)->descriptor, "rb");
}

bool vp_archive_open(vp_archive *archive, vp_source *source)
{
    *archive = (vp_archive){source, vp_input_as_file(&source->input)};
    if (archive->descriptor < 0)
        return vp_source_fail(source, 0, "cannot open it as an archive");
    zlib_filefunc64_def access;
    fill_fopen64_filefunc(&access);
    access.zopen64_file = open_descriptor;
    access.opaque = archive;
    archive->zip = unzOpen2_64("", &access); /* which now closes the descriptor */
    return (archive->zip && read_directory(archive)) ||
           vp_source_fail(source, 0,
                          "the ZIP archive is corrupt or cut short: its directory, at the end, "
                          "cannot be read");
}

void vp_archive_close(vp_archive *archive)
{
    if (archive->zip)
        unzClose(archive->zip);
    for (size_t i = 0; i < archive->entries.count; i++)
        free(archive->entries.items[i].name);
    free(archive->entries.items);
    free(archive->ini);
}

/* The first of that name. */
static const vp_zip_entry *find_entry(const vp_archive *archive, const char *name)
{
    const vp_zip_entry key = {(char *)name};
    const vp_zip_entry *first = archive->entries.items;
    const vp_zip_entry *found =
        first ? bsearch(&key, first, archive->entries.count, sizeof key, compare_names) : NULL;
    while (found && found > first && !compare_names(found - 1, &key))
        found--;
    return found;
}

bool vp_archive_has(const vp_archive *archive, const char *name)
{
    return find_entry(archive, name);
}

/* Returns what is wrong, or NULL. */
static const char *locate_member(vp_archive *archive, const char *name, vp_packed *packed)
{
    const vp_zip_entry *entry = find_entry(archive, name);
    uint8_t header[NAME_IN_LOCAL_HEADER];
    if (!entry)
        return "there is none";
    if (entry->is_encrypted)
        return "it is encrypted";
    if (entry->method != 0 && entry->method != Z_DEFLATED)
        return "it is packed by a method other than deflate";
    if (pread(archive->descriptor, header, sizeof header, (off_t)entry->header_offset) !=
            sizeof header ||
        memcmp(header, SIGNATURE, strlen(SIGNATURE)) != 0)
        return "its header is corrupt";
    uint64_t name_and_extra = vp_little_endian(header + sizeof header - 4, 2) +
                              vp_little_endian(header + sizeof header - 2, 2);
    *packed =
        (vp_packed){archive->descriptor, entry->header_offset + sizeof header + name_and_extra,
                    entry->packed_size,  entry->size,
                    entry->crc,          entry->method == Z_DEFLATED};
    return NULL;
}

bool vp_member_open(vp_member *member, vp_archive *archive, const char *name)
{
    *member = (vp_member){0};
    vp_append(member->name, sizeof member->name, "%s", name);
    vp_packed packed;
    const char *problem = locate_member(archive, name, &packed);
    if (problem)
        return vp_fail(&archive->problem, "cannot read the member %s: %s", vp_quote(name).text,
                       problem);
    member->size = packed.size;
    member->unpacker = vp_unpacker_new(&packed);
    return true;
}

void vp_member_close(vp_member *member)
{
    vp_unpacker_free(member->unpacker);
    member->unpacker = NULL;
}

size_t vp_member_read(vp_member *member, vp_archive *archive, void *buffer, size_t size)
{
    const char *problem = NULL;
    size_t filled = vp_unpack(member->unpacker, buffer, size, &problem);
    return problem ? vp_fail(&archive->problem, "the member %s is corrupt: %s",
                             vp_quote(member->name).text, problem)
                   : filled;
}

bool vp_archive_check(vp_archive *archive)
{
    if (vp_failed(&archive->problem))
        vp_source_fail(archive->source, 0, "%s", archive->problem.text);
    return !archive->source->stopped;
}

bool vp_archive_load_ini(vp_archive *archive, const char *name)
{
    vp_member member;
    if (!vp_member_open(&member, archive, name))
        return vp_archive_check(archive);
    size_t size = member.size < MAX_INI_BYTES ? (size_t)member.size : MAX_INI_BYTES;
    archive->ini = vp_alloc(size + 2, 1);
    size = vp_member_read(&member, archive, archive->ini, size);
    vp_member_close(&member);
    archive->ini[size] = '\n';
    if (size == MAX_INI_BYTES)
        return vp_source_fail(archive->source, 0, "the member '%s' passes the limit of 1 MiB",
                              name);
    return vp_archive_check(archive);
}

vp_ini_value vp_archive_ini(const vp_archive *archive, const char *key)
{
    vp_ini_value value = {""};
    char line[256];
    for (const char *rest = archive->ini; vp_head_next_line(&rest, line, sizeof line);) {
        char *equals = strchr(line, '=');
        if (!equals)
            continue;
        *equals = '\0';
        if (vp_same_name(vp_trim(line), key)) {
            vp_append(value.text, sizeof value.text, "%s", vp_trim(equals + 1));
            break;
        }
    }
    return value;
}

bool vp_archive_rate(const vp_archive *archive, uint64_t *hz)
{
    vp_ini_value rate = vp_archive_ini(archive, "samplerate");
    if (vp_parse_rate(rate.text, hz))
        return true;
    *hz = 0;
    return !rate.text[0] || archive->source->options.sample_hz ||
           vp_source_fail(archive->source, 0, "%s is no sample rate; give one with --rate",
                          vp_quote(rate.text).text);
}
