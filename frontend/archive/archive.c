#include "frontend/archive/archive.h"

#include <string.h>
#include <unzip.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/archive/unpack.h"
#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/parse/lines.h"

enum {
    MAX_INI_BYTES = 1 << 20,
    MAX_MEMBERS = 1 << 20,
    ENCRYPTED = 1, /* among a member's flags */
    NAME_IN_LOCAL_HEADER = 30
};

bool vp_is_archive(const char *head, size_t size, const char *member_prefix)
{
    static const char signature[] = "PK\3\4";
    size_t length = strlen(member_prefix);
    if (strncmp(head, signature, sizeof signature - 1) != 0)
        return false;
    const char *end = head + size;
    for (const char *at = head;
         (at = memmem(at, (size_t)(end - at), signature, sizeof signature - 1)); at++) {
        if (NAME_IN_LOCAL_HEADER + length <= (size_t)(end - at) &&
            !memcmp(at + NAME_IN_LOCAL_HEADER, member_prefix, length))
            return true;
    }
    return false;
}

static int compare_entries(const void *a, const void *b)
{
    return strcmp(((const vp_zip_entry *)a)->name, ((const vp_zip_entry *)b)->name);
}

static bool read_directory(vp_archive *archive)
{
    int result = unzGoToFirstFile(archive->zip);
    for (; result == UNZ_OK; result = unzGoToNextFile(archive->zip)) {
        char name[sizeof((vp_member){0}.name) + 1] = "";
        unz64_file_pos place;
        unz_file_info64 info;
        if (unzGetCurrentFileInfo64(archive->zip, &info, name, sizeof name - 1, NULL, 0, NULL, 0) !=
                UNZ_OK ||
            unzGetFilePos64(archive->zip, &place) != UNZ_OK ||
            archive->entries.count == MAX_MEMBERS)
            return false;
        VP_PUSH(archive->entries) = (vp_zip_entry){vp_strdup(name), place.pos_in_zip_directory,
                                                   place.num_of_file, info.uncompressed_size};
    }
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

static const vp_zip_entry *find_entry(const vp_archive *archive, const char *name)
{
    const vp_zip_entry key = {(char *)name};
    return archive->entries.count ? bsearch(&key, archive->entries.items, archive->entries.count,
                                            sizeof key, compare_entries)
                                  : NULL;
}

bool vp_archive_has(const vp_archive *archive, const char *name)
{
    return find_entry(archive, name);
}

/* Returns what is wrong, or NULL. */
static const char *locate_member(vp_archive *archive, const char *name, vp_packed *packed)
{
    const vp_zip_entry *entry = find_entry(archive, name);
    unz_file_info64 info;
    if (!entry)
        return "there is none";
    if (unzGoToFilePos64(archive->zip, &(unz64_file_pos){entry->place, entry->number}) != UNZ_OK ||
        unzGetCurrentFileInfo64(archive->zip, &info, NULL, 0, NULL, 0, NULL, 0) != UNZ_OK)
        return "the directory is corrupt";
    if (info.flag & ENCRYPTED)
        return "it is encrypted";
    if (info.compression_method != 0 && info.compression_method != Z_DEFLATED)
        return "it is packed by a method other than deflate";
    if (unzOpenCurrentFile2(archive->zip, NULL, NULL, true) != UNZ_OK)
        return "its header is corrupt";
    *packed = (vp_packed){archive->descriptor,  unzGetCurrentFileZStreamPos64(archive->zip),
                          info.compressed_size, info.uncompressed_size,
                          (uint32_t)info.crc,   info.compression_method == Z_DEFLATED};
    unzCloseCurrentFile(archive->zip);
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
