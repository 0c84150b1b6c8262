/* A sigrok session: a ZIP of `metadata` and samples in `logic-1`, or in `logic-1-1`, `-2`, ... */
#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/archive/archive.h"
#include "frontend/base/escape.h"
#include "frontend/capture/samples.h"
#include "frontend/readers/readers.h"

enum {
    BUFFER_BYTES = 128 * 1024
};

/* The highest N of the members "<base>-N". */
static uint64_t count_chunks(const vp_archive *archive, const char *base)
{
    uint64_t chunks = 0;
    for (size_t i = 0; i < archive->entries.count; i++) {
        const char *suffix = vp_after_prefix(archive->entries.items[i].name, base);
        uint64_t number = 0;
        if (suffix && *suffix == '-' && vp_parse_count(suffix + 1, &number) && number > chunks)
            chunks = number;
    }
    return chunks;
}

static void read_chunks(vp_archive *archive, vp_samples *samples)
{
    vp_ini_value stated = vp_archive_ini(archive, "capturefile");
    const char *base = stated.text[0] ? stated.text : "logic-1";
    uint64_t chunks = count_chunks(archive, base);
    char *buffer = vp_alloc(BUFFER_BYTES, 1);
    for (uint64_t chunk = chunks ? 1 : 0; chunk <= chunks && !archive->source->stopped; chunk++) {
        char name[160] = "";
        vp_append(name, sizeof name, chunk ? "%s-%" PRIu64 : "%s", base, chunk);
        vp_member member;
        bool going = vp_member_open(&member, archive, name);
        for (uint64_t done = 0; going;) {
            size_t size = vp_member_read(&member, archive, buffer, BUFFER_BYTES);
            done += size;
            double left = 1 - (double)done / ((double)member.size + 1);
            going = size && vp_samples_add(samples, buffer, size) &&
                    vp_source_tick(archive->source,
                                   chunks ? ((double)chunk - left) / (double)chunks : 1 - left);
        }
        vp_member_close(&member);
    }
    free(buffer);
}

static void read_session(vp_archive *archive)
{
    vp_ini_value unit_text = vp_archive_ini(archive, "unitsize");
    uint64_t unit = 0;
    uint64_t hz = 0;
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
