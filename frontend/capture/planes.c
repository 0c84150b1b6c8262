#include "frontend/capture/planes.h"

#include "frontend/capture/simd.h"

enum {
    LAST = VP_PLANE_SAMPLES - 1,
    BLOCKS = 32,       /* that go through each step together */
    LONGEST_LIMIT = 16 /* in samples; with more, edges are too few for this to gain anything */
};

/* Each word is a block of 64 samples, with the earliest in bit 0. The first block is the one before
 * those that are being read. */
typedef uint64_t plane[1 + BLOCKS];

typedef struct shortcut {
    vp_samples samples;
    unsigned clock_lane, data_lane;
    uint64_t clock_inverted, data_inverted;
    uint16_t still_lanes, still_levels;
    unsigned high, low, setup, hold; /* the limits, in samples */

    plane clock, data;
    plane rises, falls, moves; /* of the clock; of the data */
    plane faults;
} shortcut;

/* False if a lane that should be still is not. */
static inline bool read_block(shortcut *way, size_t block, const uint8_t *bytes, unsigned unit)
{
    uint64_t clock = 0;
    uint64_t data = 0;
#ifdef VP_USE_SSE2
    const int spread = unit == 1 ? 0x0101 : 1;
    const __m128i expected = _mm_set1_epi16((short)(way->still_levels * spread));
    const __m128i clock_shift = _mm_cvtsi32_si128((int)(8 * unit - 1 - way->clock_lane));
    const __m128i data_shift = _mm_cvtsi32_si128((int)(8 * unit - 1 - way->data_lane));
    __m128i moved = _mm_setzero_si128();
#pragma GCC unroll 4
    for (size_t at = 0; at < VP_PLANE_SAMPLES; at += 16) {
        __m128i first = _mm_loadu_si128((const void *)(bytes + at * unit));
        __m128i clocks = _mm_sll_epi16(first, clock_shift);
        __m128i bits = _mm_sll_epi16(first, data_shift);
        moved = _mm_or_si128(moved, _mm_xor_si128(first, expected));
        if (unit == 2) {
            __m128i second = _mm_loadu_si128((const void *)(bytes + at * unit + 16));
            clocks = _mm_packs_epi16(clocks, _mm_sll_epi16(second, clock_shift));
            bits = _mm_packs_epi16(bits, _mm_sll_epi16(second, data_shift));
            moved = _mm_or_si128(moved, _mm_xor_si128(second, expected));
        }
        clock |= (uint64_t)(unsigned)_mm_movemask_epi8(clocks) << at;
        data |= (uint64_t)(unsigned)_mm_movemask_epi8(bits) << at;
    }
    moved = _mm_and_si128(moved, _mm_set1_epi16((short)(way->still_lanes * spread)));
    bool is_still = _mm_movemask_epi8(_mm_cmpeq_epi8(moved, _mm_setzero_si128())) == 0xFFFF;
#else
    bool is_still = true;
    for (size_t at = 0; at < VP_PLANE_SAMPLES; at++) {
        uint64_t sample = vp_little_endian(bytes + at * unit, unit);
        clock |= (sample >> way->clock_lane & 1) << at;
        data |= (sample >> way->data_lane & 1) << at;
        is_still &= !((sample ^ way->still_levels) & way->still_lanes);
    }
#endif
    way->clock[block] = clock ^ way->clock_inverted;
    way->data[block] = data ^ way->data_inverted;
    return is_still;
}

/* Returns the index after the last block that was read. */
static inline size_t read_blocks(shortcut *way, const uint8_t *bytes, size_t most, unsigned unit)
{
    size_t end = 1;
    read_block(way, 0, bytes - (size_t)VP_PLANE_SAMPLES * unit, unit);
    for (; end <= most && read_block(way, end, bytes, unit); end++)
        bytes += (size_t)VP_PLANE_SAMPLES * unit;
    return end;
}

/* A block as it was from 1 to 63 samples earlier. */
static inline uint64_t delayed(const uint64_t *block, unsigned samples)
{
    return block[0] << samples | block[-1] >> (VP_PLANE_SAMPLES - samples);
}

static void find_edges(shortcut *way, size_t end)
{
    uint64_t clock_moves = way->clock[0] ^ way->clock[0] << 1; /* bit 0 is too early to count */
    way->rises[0] = clock_moves & way->clock[0];
    way->falls[0] = clock_moves & ~way->clock[0];
    way->moves[0] = way->data[0] ^ way->data[0] << 1;
    for (size_t i = 1; i < end; i++) {
        clock_moves = way->clock[i] ^ delayed(&way->clock[i], 1);
        way->rises[i] = clock_moves & way->clock[i];
        way->falls[i] = clock_moves & ~way->clock[i];
        way->moves[i] = way->data[i] ^ delayed(&way->data[i], 1);
        way->faults[i] = 0;
    }
}

/* Marks the `later` edges that come fewer than `limit` samples after an `earlier` one. */
static inline void check(shortcut *way, size_t end, const plane earlier, const plane later,
                         unsigned limit)
{
    for (size_t i = 1; i < end && limit; i++)
        way->faults[i] |= later[i] & earlier[i];
    for (unsigned samples = 1; samples < limit; samples++) {
        for (size_t i = 1; i < end; i++)
            way->faults[i] |= later[i] & delayed(&earlier[i], samples);
    }
}

/* Returns the index of the first block with a fault, or with a START or a STOP. */
static size_t check_timing(shortcut *way, size_t end, bool is_i2c)
{
    check(way, end, way->rises, way->falls, way->high);
    check(way, end, way->falls, way->rises, way->low);
    check(way, end, way->moves, way->rises, way->setup);
    check(way, end, is_i2c ? way->falls : way->rises, way->moves, way->hold);
    for (size_t i = 1; i < end && is_i2c; i++)
        way->faults[i] |= way->moves[i] & way->clock[i] & ~way->rises[i];
    size_t clean = 1;
    while (clean < end && !way->faults[clean])
        clean++;
    return clean;
}

/* Of the last of these samples in a block, within the epoch. */
static inline uint64_t offset_of(const shortcut *way, size_t block, uint64_t samples)
{
    return way->samples.index % VP_EPOCH_SAMPLES + block * VP_PLANE_SAMPLES - 1 -
           (unsigned)__builtin_clzll(samples);
}

/* The time of the last edge up to a block, in which only `samples` count. */
static inline vp_time last_edge(const shortcut *way, const plane edges, size_t block,
                                uint64_t samples, vp_time otherwise)
{
    for (samples &= edges[block]; !samples; samples = edges[block]) {
        if (--block == 0)
            return otherwise;
    }
    return vp_samples_time_in_epoch(&way->samples, offset_of(way, block, samples));
}

static void shift_in(const shortcut *way, size_t end, vp_serial *serial)
{
    const vp_origin epoch_origin = way->samples.index / VP_EPOCH_SAMPLES * VP_EPOCH_SAMPLES + 1;
    const unsigned word_bits = serial->word_bits;
    unsigned shifted = serial->shifted;
    unsigned missing = word_bits - serial->bits;
    for (size_t block = 1; block < end; block++) {
        for (uint64_t rises = way->rises[block]; rises;) {
            uint64_t rise = rises & -rises;
            if (missing == word_bits) {
                serial->first_rise_ps =
                    vp_samples_time_in_epoch(&way->samples, offset_of(way, block, rise));
                serial->fall_before_ps =
                    last_edge(way, way->falls, block, rise - 1, serial->fall_ps);
            }
            do {
                rise = rises & -rises;
                rises ^= rise;
                shifted = 2 * shifted + !!(way->data[block] & rise);
            } while (--missing && rises);
            if (missing)
                break;
            uint64_t offset = offset_of(way, block, rise);
            serial->shifted = shifted;
            serial->now_ps = serial->rise_ps = vp_samples_time_in_epoch(&way->samples, offset);
            vp_serial_end_word(serial, &(vp_edge){serial->now_ps, epoch_origin + offset});
            missing = word_bits;
        }
    }
    serial->shifted = shifted;
    serial->bits = word_bits - missing;
    serial->rise_ps = last_edge(way, way->rises, end - 1, UINT64_MAX, serial->rise_ps);
    serial->fall_ps = last_edge(way, way->falls, end - 1, UINT64_MAX, serial->fall_ps);
    serial->mosi_ps = last_edge(way, way->moves, end - 1, UINT64_MAX, serial->mosi_ps);
    serial->levels = (serial->levels & ~(uint32_t)(VP_PIN_SCK | VP_PIN_MOSI)) |
                     (way->clock[end - 1] >> LAST ? VP_PIN_SCK : 0) |
                     (way->data[end - 1] >> LAST ? VP_PIN_MOSI : 0);
}

static void decode_blocks(shortcut *way, vp_serial *serial, const uint8_t *bytes, size_t blocks)
{
    const unsigned unit = way->samples.unit;
    for (size_t end = 1 + BLOCKS; blocks && end == 1 + BLOCKS; blocks -= end - 1) {
        size_t most = blocks < BLOCKS ? blocks : BLOCKS;
        end = unit == 1 ? read_blocks(way, bytes, most, 1) : read_blocks(way, bytes, most, 2);
        find_edges(way, end);
        end = check_timing(way, end, serial->is_i2c);
        if (end > 1)
            shift_in(way, end, serial);
        way->samples.index += (end - 1) * VP_PLANE_SAMPLES;
        bytes += (end - 1) * VP_PLANE_SAMPLES * unit;
    }
}

VP_FOR_AVX2 static void decode_blocks_with_avx2(shortcut *way, vp_serial *serial,
                                                const uint8_t *bytes, size_t blocks)
{
    decode_blocks(way, serial, bytes, blocks);
}

static unsigned in_samples(const vp_samples *samples, vp_time limit_ps, unsigned least)
{
    vp_time count = (limit_ps + samples->period_ps - 1) / samples->period_ps;
    return (unsigned)vp_min(vp_max(count, least), VP_PLANE_SAMPLES);
}

/* Pulses and coincidences that the glitch counter would look at are not clean either. */
static bool prepare(shortcut *way, const vp_samples *samples, const vp_serial *serial)
{
    const vp_capture *capture = samples->capture;
    const vp_map *map = &capture->map;
    const vp_time *min_ps = serial->min_ps;
    unsigned least_pulse = vp_glitches_mind_short_clocks(&capture->glitches) ? 2 : 1;
    way->samples = *samples;
    way->clock_lane = (unsigned)map->lane[VP_ROLE_SCK];
    way->data_lane = (unsigned)map->lane[VP_ROLE_MOSI];
    way->clock_inverted = map->inverted & VP_PIN_SCK ? UINT64_MAX : 0;
    way->data_inverted = map->inverted & VP_PIN_MOSI ? UINT64_MAX : 0;
    way->still_lanes =
        (uint16_t)(capture->watched & ~(1U << way->clock_lane | 1U << way->data_lane));
    way->still_levels = (uint16_t)samples->last & way->still_lanes;
    way->high = in_samples(samples, min_ps[VP_TIMING_CLOCK_HIGH], least_pulse);
    way->low = in_samples(samples, min_ps[VP_TIMING_CLOCK_LOW], least_pulse);
    way->setup = in_samples(samples, min_ps[VP_TIMING_DATA_SETUP], !serial->is_i2c);
    way->hold = in_samples(samples, min_ps[VP_TIMING_DATA_HOLD], 0);
    return vp_max(vp_max(way->high, way->low), vp_max(way->setup, way->hold)) <= LONGEST_LIMIT;
}

size_t vp_planes_decode(vp_samples *samples, vp_serial *decoder, const uint8_t *bytes, size_t size)
{
    vp_capture *capture = samples->capture;
    shortcut way;
    bool is_selected = decoder->is_i2c ? decoder->started : !(decoder->levels & VP_PIN_CS);
    if (!is_selected || (decoder->opens_frame && !decoder->bits) ||
        decoder->first_rise_may_be_lone || decoder->is_i2c != capture->map.is_i2c ||
        !prepare(&way, samples, decoder))
        return 0;
    (vp_has_avx2() ? decode_blocks_with_avx2
                   : decode_blocks)(&way, decoder, bytes, size / samples->unit / VP_PLANE_SAMPLES);
    size_t taken = (size_t)(way.samples.index - samples->index) * samples->unit;
    if (taken == 0)
        return 0;

    vp_time clock_ps = vp_max(decoder->rise_ps, decoder->fall_ps);
    decoder->now_ps = vp_max(decoder->now_ps, vp_max(clock_ps, decoder->mosi_ps));
    capture->levels = decoder->levels;
    samples->index = way.samples.index;
    samples->last = vp_little_endian(bytes + taken - samples->unit, samples->unit);
    vp_glitches_skip(&capture->glitches, decoder->levels, clock_ps, decoder->mosi_ps,
                     samples->index);
    return taken;
}
