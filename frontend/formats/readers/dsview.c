/* A DSView session: a ZIP of `header` and a bit plane for each channel in `L-<channel>/<block>`,
 * with the earliest sample in bit 0. */
#include <inttypes.h>
#include <string.h>

#include "emu/base/units.h"
#include "frontend/formats/capture/samples.h"
#include "frontend/formats/readers/archive.h"
#include "frontend/formats/readers/readers.h"

enum {
    PLANE_BYTES = 4096,
    MAX_PROBES = 32
};

typedef struct reader {
    vp_archive archive;
    vp_samples samples;
    uint32_t probes;
    uint64_t total_samples;
    vp_member planes[MAX_PROBES];
    uint8_t plane[PLANE_BYTES];
    uint8_t interleaved[8 * PLANE_BYTES * MAX_PROBES / 8];
} reader;

typedef struct plane_name {
    char text[48];
} plane_name;

static plane_name name_plane(unsigned probe, uint64_t block)
{
    plane_name name;
    snprintf(name.text, sizeof name.text, "L-%u/%" PRIu64, probe, block);
    return name;
}

/* Turns the next chunk of every plane into samples, and returns how many all of them have. */
static size_t interleave_planes(reader *dsl)
{
    size_t unit = dsl->samples.unit;
    size_t common = PLANE_BYTES;
    memset(dsl->interleaved, 0, unit * 8 * PLANE_BYTES);
    for (unsigned probe = 0; probe < MAX_PROBES; probe++) {
        if (!(dsl->probes >> probe & 1))
            continue;
        size_t size = vp_member_read(&dsl->planes[probe], &dsl->archive, dsl->plane, PLANE_BYTES);
        common = size < common ? size : common;
        for (size_t i = 0; i < size; i++) {
            for (unsigned bits = dsl->plane[i]; bits; bits &= bits - 1)
                dsl->interleaved[(8 * i + (size_t)__builtin_ctz(bits)) * unit + probe / 8] |=
                    (uint8_t)(1U << probe % 8);
        }
    }
    return 8 * common;
}

static bool read_block(reader *dsl, uint64_t block)
{
    vp_source *source = dsl->archive.source;
    for (unsigned probe = 0; probe < MAX_PROBES && vp_archive_check(&dsl->archive); probe++) {
        if (dsl->probes >> probe & 1)
            vp_member_open(&dsl->planes[probe], &dsl->archive, name_plane(probe, block).text);
    }
    while (vp_archive_check(&dsl->archive)) {
        uint64_t count = interleave_planes(dsl);
        uint64_t left = dsl->total_samples - dsl->samples.index;
        count = count < left ? count : left;
        if (count == 0 ||
            !vp_samples_add(&dsl->samples, dsl->interleaved, (size_t)count * dsl->samples.unit))
            break;
        vp_source_tick(source, (double)dsl->samples.index / (double)dsl->total_samples);
    }
    for (unsigned probe = 0; probe < MAX_PROBES; probe++)
        vp_member_close(&dsl->planes[probe], &dsl->archive);
    return vp_archive_check(&dsl->archive);
}

static void read_session(reader *dsl, uint64_t hz)
{
    vp_archive *archive = &dsl->archive;
    vp_capture *capture = vp_capture_new(archive->source);
    unsigned last_probe = 0;
    for (unsigned probe = 0; probe < MAX_PROBES; probe++) {
        char key[16];
        snprintf(key, sizeof key, "probe%u", probe);
        vp_ini_value name = vp_archive_ini(archive, key);
        if (vp_archive_has(archive, name_plane(probe, 0).text)) {
            vp_channels_add(&capture->channels, "", name.text[0] ? name.text : key, probe);
            dsl->probes |= 1U << probe;
            last_probe = probe;
        }
    }

    uint64_t blocks = 0;
    vp_parse_count(vp_archive_ini(archive, "total blocks").text, &blocks);
    if (!vp_parse_count(vp_archive_ini(archive, "total samples").text, &dsl->total_samples))
        dsl->total_samples = UINT64_MAX;
    bool going = vp_samples_start(&dsl->samples, capture, last_probe / 8 + 1, hz);
    uint64_t block = 0;
    for (; going && vp_archive_has(archive, name_plane(last_probe, block).text); block++)
        going = read_block(dsl, block);
    vp_capture_finish(capture, vp_samples_now(&dsl->samples));
    if (block < blocks && dsl->samples.index < dsl->total_samples)
        vp_source_cut_short(archive->source, 0);
}

static void read_dsview(vp_source *source)
{
    reader *dsl = vp_alloc(1, sizeof *dsl);
    uint64_t hz = 0;
    if (vp_archive_open(&dsl->archive, source) && vp_archive_load_ini(&dsl->archive, "header") &&
        vp_archive_rate(&dsl->archive, &hz))
        read_session(dsl, hz);
    vp_archive_close(&dsl->archive);
    free(dsl);
}

static bool recognises_dsview(const char *head, size_t size)
{
    return vp_is_archive(head, size, "header") || vp_is_archive(head, size, "L-");
}

const vp_format vp_dsview_format = {"dsl", "DSView session", recognises_dsview, read_dsview};
