/* Saleae Logic 2's binary export: a folder with a digital_N.bin for each channel, which lists the
 * times at which it toggles. All numbers are little endian. */
#include <errno.h>
#include <math.h>
#include <string.h>

#include "frontend/base/path.h"
#include "frontend/formats/capture/capture.h"
#include "frontend/formats/readers/readers.h"

#define MAGIC "<SALEAE>"

enum {
    MAGIC_SIZE = sizeof MAGIC - 1,
    TYPE_DIGITAL = 0,
    TYPE_PRIVATE = 100
};

const char vp_saleae_session_advice[] =
    "this is a Saleae session, whose format is private.\n"
    "In Logic 2, choose File > Export Raw Data, as CSV or binary, and read that.";

typedef struct channel {
    FILE *file;
    char name[32];
    uint64_t chunks_left, toggles_left;
    bool has_rate; /* version 1 */
    bool ended, cut_short;
    bool level;  /* from `next_s` on */
    bool in_gap; /* likewise: there is no data before `begin_s` */
    double next_s;
    double begin_s, end_s, sample_s; /* of the chunk */
} channel;

static uint64_t read_integer(channel *from, size_t size)
{
    uint8_t bytes[8] = {0};
    from->cut_short |= fread(bytes, 1, size, from->file) != size;
    return vp_little_endian(bytes, size);
}

static double read_double(channel *from)
{
    uint64_t bits = read_integer(from, sizeof bits);
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void start_chunk(channel *from)
{
    double last_end_s = from->end_s;
    from->chunks_left--;
    from->level = read_integer(from, 4);
    double hz = from->has_rate ? read_double(from) : 0;
    from->sample_s = hz >= 1 ? 1 / hz : 1e-9;
    from->begin_s = read_double(from);
    from->end_s = read_double(from);
    from->toggles_left = read_integer(from, 8);
    from->in_gap = from->begin_s - last_end_s > 1.5 * from->sample_s; /* false for NaN */
    from->next_s = from->in_gap ? last_end_s : from->begin_s;
}

/* Moves on to the channel's next toggle, the start of its next chunk, or the gap before that. */
static void advance(channel *from)
{
    if (from->in_gap) {
        from->in_gap = false;
        from->next_s = from->begin_s;
    } else if (from->toggles_left) {
        from->toggles_left--;
        from->level = !from->level;
        from->next_s = read_double(from);
    } else if (from->chunks_left) {
        start_chunk(from);
    } else {
        from->ended = true;
    }
    from->ended |= from->cut_short;
}

static bool read_header(vp_source *source, channel *from)
{
    bool is_saleae = read_integer(from, MAGIC_SIZE) == vp_little_endian(MAGIC, MAGIC_SIZE);
    uint64_t version = read_integer(from, 4);
    uint64_t type = read_integer(from, 4);
    if (is_saleae && type == TYPE_PRIVATE)
        return vp_source_fail(source, 0, "%s", vp_saleae_session_advice);
    if (!is_saleae || type != TYPE_DIGITAL || version > 1)
        return vp_source_fail(source, 0, "%s is not a digital export of version 0 or 1",
                              from->name);
    from->has_rate = version == 1;
    from->chunks_left = version == 1 ? read_integer(from, 8) : 1;
    from->end_s = NAN; /* no chunk comes before the first */
    advance(from);
    return !from->cut_short || vp_source_fail(source, 0, "%s ends inside its header", from->name);
}

static void open_channels(vp_capture *capture, channel channels[VP_LANES])
{
    vp_source *source = capture->source;
    const vp_input *input = source->input;
    for (unsigned number = 0; number < VP_LANES; number++) {
        channel *from = &channels[number];
        snprintf(from->name, sizeof from->name, "digital_%u.bin", number);
        char *path = input->medium.is_folder ? vp_asprintf("%s/%s", input->path, from->name)
                                             : vp_path_beside(input->path, from->name);
        from->file = input->host->open_file(path);
        if (!from->file && errno != ENOENT)
            vp_source_fail(source, 0, "cannot read %s: %s", from->name, strerror(errno));
        free(path);
        from->ended = !from->file || !read_header(source, from);
        if (from->file) {
            char name[16];
            snprintf(name, sizeof name, "%u", number);
            vp_channels_add(&capture->channels, "", name, number);
        }
    }
}

static channel *earliest(channel channels[VP_LANES])
{
    channel *first = NULL;
    for (channel *from = channels; from < channels + VP_LANES; from++) {
        if (!from->ended && (!first || from->next_s < first->next_s))
            first = from;
    }
    return first;
}

static bool to_picoseconds(double seconds, vp_time *time_ps)
{
    bool fits = seconds >= 0 && seconds * 1e12 < (double)VP_TIME_MAX; /* false for NaN too */
    *time_ps = fits ? (vp_time)(seconds * 1e12 + 0.5) : 0;
    return fits;
}

/* Pushes the change and moves it on to this time. The last sample before a gap may hold a toggle,
 * so lanes lose their value only a sample later. */
static bool pass_change(vp_capture *capture, vp_change *change, uint32_t lost, vp_time sample_ps,
                        vp_time time_ps)
{
    bool going = vp_capture_push(capture, *change);
    if (going && (lost & ~change->unknown) && change->time_ps + sample_ps < time_ps) {
        vp_change gap = {change->time_ps + sample_ps, 0, change->levels & ~lost, lost};
        going = vp_capture_push(capture, gap);
    }
    change->levels &= ~lost;
    change->unknown = lost;
    return going;
}

/* Merges the channels' toggles in time order, and returns the time at which the capture ends. */
static vp_time merge(vp_capture *capture, channel channels[VP_LANES])
{
    vp_gaps *gaps = &capture->gaps;
    channel *from = earliest(channels);
    double zero_s = from && from->next_s < 0 ? from->next_s : 0;
    double end_s = from ? from->end_s : 0;
    vp_change change = {.time_ps = VP_NEVER};
    for (bool cut_short = false; from && !cut_short; from = earliest(channels)) {
        vp_time time_ps = 0;
        vp_time sample_ps = 0;
        if (!to_picoseconds(from->next_s - zero_s, &time_ps) || time_ps < change.time_ps) {
            return vp_source_fail(capture->source, 0,
                                  "%s, byte %ld: the time runs backwards or out of range",
                                  from->name, ftell(from->file) - 8);
        }
        to_picoseconds(from->sample_s, &sample_ps);
        if (time_ps > change.time_ps && change.time_ps != VP_NEVER &&
            !pass_change(capture, &change, gaps->lost, sample_ps, time_ps))
            return 0;
        uint32_t lane = 1U << (from - channels);
        change.time_ps = time_ps;
        vp_gaps_set(gaps, from->in_gap ? gaps->lost | lane : gaps->lost & ~lane, time_ps, 0);
        if (!from->in_gap) {
            change.levels = from->level ? change.levels | lane : change.levels & ~lane;
            change.unknown &= ~lane;
        }
        end_s = from->end_s;
        advance(from);
        capture->source->input->cut_short = cut_short = from->cut_short;
    }
    if (change.time_ps != VP_NEVER)
        vp_capture_push(capture, change);
    vp_time end_ps = 0;
    to_picoseconds(end_s - zero_s, &end_ps);
    return end_ps;
}

static void read_saleae(vp_source *source)
{
    vp_input *input = source->input;
    const size_t type_offset = MAGIC_SIZE + 4;
    if (vp_input_need(input, type_offset + 4) &&
        vp_little_endian(input->cursor + type_offset, 4) == TYPE_PRIVATE)
        vp_source_fail(source, 0, "%s", vp_saleae_session_advice);
    else if (!input->medium.is_folder &&
             (!input->medium.is_file || input->is_compressed || !strcmp(input->path, "-")))
        vp_source_fail(source, 0,
                       "a Saleae binary export has a file for each channel; name their folder");

    vp_capture *capture = vp_capture_new(source);
    if (source->options.capture.sample_hz)
        capture->resolution_ps = VP_SECONDS(1) / (vp_time)source->options.capture.sample_hz + 1;
    channel channels[VP_LANES] = {0};
    if (!vp_source_has_stopped(source))
        open_channels(capture, channels);
    if (capture->channels.all.count == 0)
        vp_source_fail(source, 0, "it is a folder with no digital_N.bin of a Saleae binary export");
    vp_time end_ps =
        !vp_source_has_stopped(source) && vp_capture_start(capture) ? merge(capture, channels) : 0;
    vp_capture_finish(capture, end_ps);
    for (size_t i = 0; i < VP_LANES; i++) {
        if (channels[i].file)
            fclose(channels[i].file);
    }
}

static bool recognises_saleae(const char *head, size_t size)
{
    return size >= MAGIC_SIZE && !memcmp(head, MAGIC, MAGIC_SIZE);
}

const vp_format vp_saleae_format = {"saleae",
                                    "Saleae Logic 2 binary export: the folder, or a file in it",
                                    recognises_saleae, read_saleae};
