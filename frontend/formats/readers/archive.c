#include "frontend/formats/readers/archive.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/formats/parse/lines.h"

enum {
    MAX_INI_BYTES = 1 << 20
};

bool vp_is_archive(const char *head, size_t size, const char *member_prefix)
{
    size_t length = strlen(member_prefix);
    if (strncmp(head, VP_ZIP_SIGNATURE, strlen(VP_ZIP_SIGNATURE)) != 0)
        return false;
    const char *end = head + size;
    for (const char *at = head; (at = vp_find_bytes(at, (size_t)(end - at), VP_ZIP_SIGNATURE));
         at++) {
        if (VP_ZIP_HEADER_BYTES + length <= (size_t)(end - at) &&
            !memcmp(at + VP_ZIP_HEADER_BYTES, member_prefix, length))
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

bool vp_archive_open(vp_archive *archive, vp_source *source)
{
    *archive = (vp_archive){source, source->input->host->unzip, vp_input_as_file(source->input)};
    if (!archive->file)
        return vp_source_fail(source, 0, "cannot open it as an archive");
    if (!archive->unzip->list(archive->file, &archive->entries))
        return vp_source_fail(source, 0,
                              "the ZIP archive is corrupt or cut short: its directory, at the end, "
                              "cannot be read");
    if (archive->entries.count)
        qsort(archive->entries.items, archive->entries.count, sizeof(vp_zip_entry),
              compare_entries);
    return true;
}

void vp_archive_close(vp_archive *archive)
{
    if (archive->file)
        fclose(archive->file);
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

bool vp_member_open(vp_member *member, vp_archive *archive, const char *name)
{
    *member = (vp_member){0};
    vp_append(member->name, sizeof member->name, "%s", name);
    const vp_zip_entry *entry = find_entry(archive, name);
    const char *problem = "there is none";
    if (entry) {
        problem = NULL;
        member->size = entry->size;
        member->opened = archive->unzip->open(archive->file, entry, &problem);
    }
    return !problem || vp_fail(&archive->problem, "cannot read the member %s: %s",
                               vp_quote(name).text, problem);
}

void vp_member_close(vp_member *member, const vp_archive *archive)
{
    if (member->opened)
        archive->unzip->close(member->opened);
    member->opened = NULL;
}

size_t vp_member_read(vp_member *member, vp_archive *archive, void *buffer, size_t size)
{
    const char *problem = NULL;
    size_t filled = archive->unzip->read(member->opened, buffer, size, &problem);
    return problem ? vp_fail(&archive->problem, "the member %s is corrupt: %s",
                             vp_quote(member->name).text, problem)
                   : filled;
}

bool vp_archive_check(vp_archive *archive)
{
    if (vp_failed(&archive->problem))
        vp_source_fail(archive->source, 0, "%s", archive->problem.text);
    return !vp_source_has_stopped(archive->source);
}

bool vp_archive_load_ini(vp_archive *archive, const char *name)
{
    vp_member member;
    if (!vp_member_open(&member, archive, name))
        return vp_archive_check(archive);
    size_t size = member.size < MAX_INI_BYTES ? (size_t)member.size : MAX_INI_BYTES;
    archive->ini = vp_alloc(size + 2, 1);
    size = vp_member_read(&member, archive, archive->ini, size);
    vp_member_close(&member, archive);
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
    return !rate.text[0] || archive->source->options.capture.sample_hz ||
           vp_source_fail(archive->source, 0, "%s is no sample rate; give one with --rate",
                          vp_quote(rate.text).text);
}
