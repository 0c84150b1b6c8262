/* A sigrok session: a ZIP of `metadata` and samples in `logic-1`, or in `logic-1-1`, `-2`, ... */
#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/formats/capture/samples.h"
#include "frontend/formats/readers/archive.h"
#include "frontend/formats/readers/readers.h"

/* The members with the samples, as one stream. */
typedef struct chunks {
    vp_archive *archive;
    vp_samples *samples;
    const char *base;
    uint64_t next, last; /* "<base>-N"; 0 is "<base>" alone */
    double total_bytes, done_bytes;
    vp_member member;
} chunks;

static void count_chunks(chunks *stream)
{
    for (size_t i = 0; i < stream->archive->entries.count; i++) {
        const vp_zip_entry *entry = &stream->archive->entries.items[i];
        const char *suffix = vp_after_prefix(entry->name, stream->base);
        uint64_t number = 0;
        if (suffix && *suffix == '-' && vp_parse_count(suffix + 1, &number) &&
            number > stream->last)
            stream->last = number;
        stream->total_bytes += suffix ? (double)entry->size : 0;
    }
    stream->next = stream->last ? 1 : 0;
}

static size_t inflate_block(void *self, char *block, size_t room)
{
    chunks *stream = self;
    size_t size = 0;
    while (size < room && !vp_failed(&stream->archive->problem)) {
        if (stream->member.opened) {
            size += vp_member_read(&stream->member, stream->archive, block + size, room - size);
            if (size < room)
                vp_member_close(&stream->member, stream->archive);
        } else if (stream->next > stream->last) {
            break;
        } else {
            char name[160] = "";
            vp_append(name, sizeof name, stream->next ? "%s-%" PRIu64 : "%s", stream->base,
                      stream->next);
            stream->next++;
            vp_member_open(&stream->member, stream->archive, name);
        }
    }
    return size;
}

static bool add_block(void *self, const char *block, size_t size)
{
    chunks *stream = self;
    stream->done_bytes += (double)size;
    return vp_samples_add(stream->samples, block, size) &&
           vp_source_tick(stream->archive->source, stream->done_bytes / stream->total_bytes);
}

static void read_chunks(vp_archive *archive, vp_samples *samples)
{
    vp_ini_value stated = vp_archive_ini(archive, "capturefile");
    chunks stream = {archive, samples, stated.text[0] ? stated.text : "logic-1"};
    count_chunks(&stream);
    archive->source->input->host->pump(&(vp_pump){inflate_block, add_block, &stream});
    vp_member_close(&stream.member, archive);
    vp_archive_check(archive);
}

static bool has_only_analog_channels(const vp_archive *archive)
{
    for (size_t i = 0; i < archive->entries.count; i++) {
        if (vp_after_prefix(archive->entries.items[i].name, "logic-"))
            return false;
    }
    uint64_t channels = 0;
    return vp_parse_count(vp_archive_ini(archive, "total analog").text, &channels) && channels > 0;
}

static void read_session(vp_archive *archive)
{
    vp_ini_value unit_text = vp_archive_ini(archive, "unitsize");
    uint64_t unit = 0;
    uint64_t hz = 0;
    if (has_only_analog_channels(archive)) {
        vp_source_fail(archive->source, 0,
                       "this session has only analog channels.\n"
                       "Capture the bus on logic channels. Or export the volts as CSV from the "
                       "oscilloscope itself, and read that.");
        return;
    }
    if (!vp_archive_rate(archive, &hz))
        return;
    if (!vp_parse_count(unit_text.text, &unit) || unit == 0 || unit > VP_MAX_SAMPLE_BYTES) {
        vp_source_fail(
            archive->source, 0,
            "the metadata gives the unitsize %s; logic samples of 1 to %d bytes can be read",
            vp_quote(unit_text.text).text, VP_MAX_SAMPLE_BYTES);
        return;
    }

    vp_capture *capture = vp_capture_new(archive->source);
    for (unsigned bit = 0; bit < 8 * unit; bit++) {
        char key[16];
        snprintf(key, sizeof key, "probe%u", bit + 1);
        vp_ini_value name = vp_archive_ini(archive, key);
        if (name.text[0])
            vp_channels_add(&capture->channels, "", name.text, bit);
    }
    vp_samples samples;
    if (vp_samples_start(&samples, capture, (unsigned)unit, hz))
        read_chunks(archive, &samples);
    vp_capture_finish(capture, vp_samples_now(&samples));
}

static void read_sigrok(vp_source *source)
{
    vp_archive archive;
    if (vp_archive_open(&archive, source)) {
        if (vp_archive_has(&archive, "meta.json")) {
            vp_source_fail(source, 0, "%s", vp_saleae_session_advice);
        } else if (!vp_archive_has(&archive, "metadata")) {
            vp_source_fail(source, 0,
                           "this ZIP archive is no sigrok session: it has no 'metadata'.\n"
                           "If DSView wrote it, say --format dsl.");
        } else if (vp_archive_load_ini(&archive, "metadata")) {
            read_session(&archive);
        }
    }
    vp_archive_close(&archive);
}

/* Any archive that DSView's reader has not claimed: the members may come in any order. */
static bool recognises_sigrok(const char *head, size_t size)
{
    return vp_is_archive(head, size, "");
}

const vp_format vp_sigrok_format = {"sr", "sigrok and PulseView session", recognises_sigrok,
                                    read_sigrok};
