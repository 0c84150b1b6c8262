#include "frontend/archive/archive.h"

#include <string.h>
#include <unistd.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/parse/lines.h"

enum {
    MAX_INI_BYTES = 1 << 20,
    NAME_IN_LOCAL_HEADER = 30
};

bool vp_is_archive(const char *head, size_t size, const char *member_prefix)
{
    static const char signature[] = "PK\3\4";
    size_t length = strlen(member_prefix);
    if (strncmp(head, signature, sizeof signature - 1) != 0)
        return false;
    for (size_t at = 0; at + NAME_IN_LOCAL_HEADER + length <= size; at++) {
        if (!memcmp(head + at, signature, sizeof signature - 1) &&
            !memcmp(head + at + NAME_IN_LOCAL_HEADER, member_prefix, length))
            return true;
    }
    return false;
}

bool vp_archive_open(vp_archive *archive, vp_source *source)
{
    *archive = (vp_archive){.source = source};
    int descriptor = vp_input_as_file(&source->input);
    if (descriptor < 0)
        return vp_source_fail(source, 0, "cannot open it as an archive");
    int code = 0;
    archive->zip = zip_fdopen(descriptor, 0, &code);
    if (archive->zip)
        return true;

    close(descriptor);
    zip_error_t error;
    zip_error_init_with_code(&error, code);
    vp_source_fail(source, 0,
                   "the ZIP archive is corrupt or cut short: its directory, at the end, "
                   "cannot be read (%s)",
                   zip_error_strerror(&error));
    zip_error_fini(&error);
    return false;
}

void vp_archive_close(vp_archive *archive)
{
    if (archive->zip)
        zip_discard(archive->zip);
    free(archive->ini);
}

bool vp_archive_has(const vp_archive *archive, const char *name)
{
    return zip_name_locate(archive->zip, name, 0) >= 0;
}

bool vp_member_open(vp_member *member, vp_archive *archive, const char *name)
{
    *member = (vp_member){0};
    vp_append(member->name, sizeof member->name, "%s", name);
    zip_stat_t status;
    if (zip_stat(archive->zip, name, 0, &status) == 0) {
        member->size = status.size;
        member->file = zip_fopen(archive->zip, name, 0);
    }
    return member->file || vp_source_fail(archive->source, 0, "cannot read the member %s: %s",
                                          vp_quote(name).text, zip_strerror(archive->zip));
}

void vp_member_close(vp_member *member)
{
    if (member->file)
        zip_fclose(member->file);
    member->file = NULL;
}

size_t vp_member_read(vp_member *member, vp_archive *archive, void *buffer, size_t size)
{
    size_t filled = 0;
    while (filled < size) {
        zip_int64_t count = zip_fread(member->file, (char *)buffer + filled, size - filled);
        if (count < 0) {
            return vp_source_fail(archive->source, 0, "the member %s is corrupt: %s",
                                  vp_quote(member->name).text, zip_file_strerror(member->file));
        }
        if (count == 0)
            break;
        filled += (size_t)count;
    }
    return filled;
}

bool vp_archive_load_ini(vp_archive *archive, const char *name)
{
    vp_member member;
    if (!vp_member_open(&member, archive, name))
        return false;
    archive->ini = vp_alloc(MAX_INI_BYTES + 2, 1);
    size_t size = vp_member_read(&member, archive, archive->ini, MAX_INI_BYTES);
    vp_member_close(&member);
    archive->ini[size] = '\n';
    if (size == MAX_INI_BYTES)
        return vp_source_fail(archive->source, 0, "the member '%s' passes the limit of 1 MiB",
                              name);
    return !archive->source->stopped;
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
