#include "frontend/formats/capture/samples.h"

#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "frontend/formats/capture/planes.h"
#include "frontend/formats/capture/simd.h"

enum {
    BLOCK = 64 /* bytes compared at once */
};

static void locate_sample(void *self, vp_origin origin, vp_place *place)
{
    (void)self;
    vp_append(place->detail, sizeof place->detail, "at sample %" PRIu64, origin - 1);
}

bool vp_samples_start(vp_samples *samples, vp_capture *capture, unsigned unit, uint64_t hz)
{
    const uint64_t max_hz = UINT64_C(100000000000);
    vp_source *source = capture->source;
    hz = source->options.capture.sample_hz ? source->options.capture.sample_hz : hz;
    hz = hz ? hz : source->options.capture.usual_sample_hz;
    *samples = (vp_samples){.capture = capture, .unit = unit, .hz = hz};
    if (hz == 0)
        return vp_source_fail(source, 0,
                              "the sample rate is not known; give it, as in --rate 24MHz");
    if (hz > max_hz)
        return vp_source_fail(source, 0, "the sample rate passes the limit of 100 GHz");
    samples->period_ps = VP_SECONDS(1) / (vp_time)hz;
    samples->period_fraction =
        (uint64_t)((double)((uint64_t)VP_SECONDS(1) % hz) / (double)hz * 0x1p32);
    capture->resolution_ps = samples->period_ps + (samples->period_fraction > 0);
    capture->is_sampled = true;
    source->locator.locate = locate_sample;
    if (!vp_capture_start(capture))
        return false;
    for (unsigned lane = 0; lane < VP_LANES; lane++)
        samples->gathers |=
            capture->channels.in_lane[lane] && capture->channels.in_lane[lane]->signal != lane;
    return true;
}

static vp_time time_of(const vp_samples *samples, uint64_t index)
{
    return vp_samples_time_in_epoch(samples, index % VP_EPOCH_SAMPLES);
}

vp_time vp_samples_now(const vp_samples *samples)
{
    return samples->hz ? vp_min(time_of(samples, samples->index), VP_TIME_MAX) : 0;
}

static uint32_t lanes_of(const vp_samples *samples, uint64_t sample)
{
    if (!samples->gathers)
        return (uint32_t)sample;
    uint32_t lanes = 0;
    for (int lane = 0; lane < VP_LANES; lane++) {
        const vp_channel *channel = samples->capture->channels.in_lane[lane];
        lanes |= channel ? (uint32_t)(sample >> channel->signal & 1) << lane : 0;
    }
    return lanes;
}

/* The plain path. */
static bool add_one(vp_samples *samples, const uint8_t *bytes)
{
    uint64_t sample = vp_little_endian(bytes, samples->unit);
    uint64_t index = samples->index++;
    uint64_t last = samples->last;
    samples->last = sample;
    if (index && (sample == last || !((lanes_of(samples, sample) ^ lanes_of(samples, last)) &
                                      samples->capture->watched)))
        return true;
    vp_change change = {time_of(samples, index), index + 1, lanes_of(samples, sample)};
    return vp_capture_push(samples->capture, change);
}

/* A bit for each of 64 bytes, set where it differs from the byte `unit` before it. `mask` repeats
 * every eight bytes. */
static uint64_t differing_bytes(const uint8_t *bytes, unsigned unit, uint64_t mask)
{
    uint64_t bits = 0;
#ifdef VP_USE_SSE2
    __m128i watched = _mm_set1_epi64x((long long)mask);
    for (unsigned at = 0; at < BLOCK; at += 16) {
        __m128i now = _mm_loadu_si128((const void *)(bytes + at));
        __m128i before = _mm_loadu_si128((const void *)(bytes + at - unit));
        __m128i moved = _mm_and_si128(_mm_xor_si128(now, before), watched);
        bits |= (uint64_t)(uint16_t)~_mm_movemask_epi8(_mm_cmpeq_epi8(moved, _mm_setzero_si128()))
                << at;
    }
#else
    const uint8_t *before = bytes - unit;
    for (unsigned at = 0; at < BLOCK; at++)
        bits |= (uint64_t)(((bytes[at] ^ before[at]) & (uint8_t)(mask >> at % 8 * 8)) != 0) << at;
#endif
    return bits;
}

/* The shortcut for add_one() on samples of one or two bytes: compares a block at a time, and visits
 * only the changes. The sample before `bytes` is readable. Returns the number of bytes taken. */
static inline size_t add_blocks(vp_samples *samples, const uint8_t *bytes, size_t size,
                                unsigned unit)
{
    vp_capture *capture = samples->capture;
    const vp_samples timing = *samples;
    uint64_t mask = capture->watched *
                    (unit == 1 ? UINT64_C(0x0101010101010101) : UINT64_C(0x0001000100010001));
    vp_change *next = capture->changes + capture->count;
    const vp_change *full = capture->changes + capture->capacity - BLOCK;
    const uint64_t first_offset = samples->index % VP_EPOCH_SAMPLES;
    const vp_origin epoch_origin = samples->index - first_offset + 1;
    size_t done = 0;
    for (; done + BLOCK <= size && next < full; done += BLOCK) {
        uint64_t bits = differing_bytes(bytes + done, unit, mask);
        if (unit == 2)
            bits = (bits | bits >> 1) & UINT64_C(0x5555555555555555);
        for (; bits; bits &= bits - 1) {
            size_t at = done + (unsigned)__builtin_ctzll(bits);
            uint64_t offset = first_offset + at / unit;
            *next++ = (vp_change){vp_samples_time_in_epoch(&timing, offset), epoch_origin + offset,
                                  (uint32_t)vp_little_endian(bytes + at, unit)};
        }
    }
    capture->count = (size_t)(next - capture->changes);
    samples->index += done / unit;
    samples->last = vp_little_endian(bytes + done - unit, unit);
    return done;
}

/* Likewise for one byte, once the wiring is settled: the changes become edges at once. */
static size_t add_blocks_as_edges(vp_samples *samples, const uint8_t *bytes, size_t size)
{
    vp_capture *capture = samples->capture;
    const vp_samples timing = *samples;
    const uint64_t mask = capture->watched * UINT64_C(0x0101010101010101);
    const uint64_t first_offset = samples->index % VP_EPOCH_SAMPLES;
    const vp_origin epoch_origin = samples->index - first_offset + 1;
    size_t done = 0;
    for (bool going = vp_capture_flush(capture); going && done + BLOCK <= size;) {
        vp_precheck precheck = vp_precheck_start(&capture->glitches);
        vp_edge *next = capture->edges;
        for (; done + BLOCK <= size && next <= capture->edges + VP_CAPTURE_BATCH - BLOCK;
             done += BLOCK) {
            for (uint64_t bits = differing_bytes(bytes + done, 1, mask); bits; bits &= bits - 1) {
                size_t at = done + (unsigned)__builtin_ctzll(bits);
                vp_edge edge = {vp_samples_time_in_epoch(&timing, first_offset + at),
                                epoch_origin + first_offset + at,
                                vp_capture_levels(capture, bytes[at])};
                vp_precheck_edge(&precheck, edge.time_ps, edge.levels);
                *next++ = edge;
            }
        }
        going = vp_capture_pass_edges(capture, (size_t)(next - capture->edges), precheck);
    }
    samples->index += done;
    samples->last = (bytes + done)[-1];
    return done;
}

/* Whole samples, all within one epoch. */
static bool add_changes(vp_samples *samples, const uint8_t *bytes, size_t size)
{
    vp_capture *capture = samples->capture;
    for (size_t done = 0; done < size;) {
        if (!add_one(samples, bytes + done))
            return false;
        done += samples->unit;
        if (samples->unit == 1 && size - done >= BLOCK && vp_capture_takes_edges(capture))
            done += add_blocks_as_edges(samples, bytes + done, size - done);
        else if (samples->unit == 1)
            done += add_blocks(samples, bytes + done, size - done, 1);
        else if (samples->unit == 2)
            done += add_blocks(samples, bytes + done, size - done, 2);
        bool is_full = capture->wired && capture->count + BLOCK >= capture->capacity;
        if (is_full ? !vp_capture_flush(capture) : vp_source_has_stopped(capture->source))
            return false;
    }
    return true;
}

/* The same, but what is clean goes straight to the decoder. The stretches that go the long way grow
 * while that gains little. */
static bool add_within_epoch(vp_samples *samples, const uint8_t *bytes, size_t size)
{
    vp_capture *capture = samples->capture;
    const size_t shortest = (size_t)(VP_PLANE_SAMPLES + 1) * samples->unit;
    for (size_t done = 0, stretch = shortest; done < size;) {
        size_t part = (size_t)vp_min((int64_t)stretch, (int64_t)(size - done));
        if (!add_changes(samples, bytes + done, part))
            return false;
        done += part;
        const vp_serial *decoder = NULL;
        if (done < size && samples->unit <= 2)
            decoder = vp_capture_decoder(capture, time_of(samples, VP_EPOCH_SAMPLES - 1));
        size_t taken =
            decoder ? vp_planes_decode_samples(samples, decoder, bytes + done, size - done) : 0;
        done += taken;
        stretch = taken > 2 * shortest ? shortest : 2 * stretch;
    }
    return !vp_source_has_stopped(capture->source);
}

static bool add_whole(vp_samples *samples, const uint8_t *bytes, size_t count)
{
    const uint64_t epoch_at_one_hz_ps = (uint64_t)VP_SECONDS(VP_EPOCH_SAMPLES);
    while (count) {
        size_t part = (size_t)vp_min(
            (int64_t)count, VP_EPOCH_SAMPLES - (int64_t)(samples->index % VP_EPOCH_SAMPLES));
        if (time_of(samples, samples->index + part - 1) > VP_TIME_MAX)
            return vp_input_fail_too_late(samples->capture->source->input, 0);
        if (!add_within_epoch(samples, bytes, part * samples->unit))
            return false;
        if (samples->index % VP_EPOCH_SAMPLES == 0) {
            uint64_t total = epoch_at_one_hz_ps + samples->epoch_remainder;
            samples->epoch_ps += (vp_time)(total / samples->hz);
            samples->epoch_remainder = total % samples->hz;
        }
        bytes += part * samples->unit;
        count -= part;
    }
    return true;
}

bool vp_samples_add(vp_samples *samples, const void *bytes, size_t size)
{
    const uint8_t *next = bytes;
    for (; size && samples->partial_size; size--) {
        samples->partial[samples->partial_size++] = *next++;
        samples->partial_size %= samples->unit;
        if (samples->partial_size == 0 && !add_whole(samples, samples->partial, 1))
            return false;
    }
    if (size == 0)
        return true;
    samples->partial_size = (unsigned)(size % samples->unit);
    memcpy(samples->partial, next + size - samples->partial_size, samples->partial_size);
    if (!add_whole(samples, next, size / samples->unit))
        return false;

    /* On a quiet bus nothing else would tell a viewer, or --until, that time is passing. */
    vp_capture *capture = samples->capture;
    return !capture->wired || capture->count ||
           vp_source_emit_time(capture->source, vp_samples_now(samples));
}
