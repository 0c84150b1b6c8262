#include "frontend/formats/capture/planes.h"

#include "emu/bus/serial_bit_banged.h"
#include "frontend/base/source/journal.h"
#include "frontend/formats/capture/simd.h"

enum {
    LAST = VP_PLANE_SAMPLES - 1,
    BLOCKS = 32, /* that go through each step together */
    MOST_WORDS_OF_A_STEP = BLOCKS * VP_PLANE_SAMPLES / 2 / 8 + 1,
    LONGEST_LIMIT = 16 /* in samples; with more, edges are too few for this to gain anything */
};

/* Each word is a block of 64 samples, with the earliest in bit 0. The first block is the one before
 * those that are being read. */
typedef uint64_t plane[1 + BLOCKS];

typedef struct shortcut {
    vp_capture *capture;
    bool is_i2c;
    unsigned word_bits;
    unsigned clock_lane, data_lane;
    uint64_t clock_inverted, data_inverted;
    uint16_t still_lanes, still_levels;
    unsigned high, low, setup, hold; /* the limits, in samples */

    vp_samples samples;        /* which give the times, unless ... */
    const vp_columns *columns; /* ... there are these */
    size_t first;              /* the row, or the sample in its epoch, that block 1 starts with */

    uint64_t clocks, data_changes; /* that have been shifted in */
    vp_time latch_ps, longest_word_ps;
    unsigned missing; /* bits of the word under way */
    vp_bits_end end;
    size_t word_count;
    vp_word_part words[VP_MAX_PACKED_BITS]; /* not yet emitted; after those, the one under way */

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
    for (; end <= most && read_block(way, end, bytes, unit); end++) {
        vp_prefetch(bytes, (size_t)2 * BLOCKS * VP_PLANE_SAMPLES * unit);
        bytes += (size_t)VP_PLANE_SAMPLES * unit;
    }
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
static size_t check_timing(shortcut *way, size_t end)
{
    const bool is_i2c = way->is_i2c;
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

/* The number of the last of these samples of a block. */
static inline size_t index_of(const shortcut *way, size_t block, uint64_t samples)
{
    return way->first + block * VP_PLANE_SAMPLES - 1 - (unsigned)__builtin_clzll(samples);
}

static inline vp_time time_at(const shortcut *way, size_t index)
{
    return way->columns ? way->columns->times_ps[index]
                        : vp_samples_time_in_epoch(&way->samples, index);
}

static inline vp_origin origin_at(const shortcut *way, size_t index)
{
    return way->columns ? way->columns->origins[index]
                        : way->samples.index / VP_EPOCH_SAMPLES * VP_EPOCH_SAMPLES + index + 1;
}

/* The time of the last edge up to a block, in which only `samples` count. */
static inline vp_time last_edge(const shortcut *way, const plane edges, size_t block,
                                uint64_t samples, vp_time otherwise)
{
    for (samples &= edges[block]; !samples; samples = edges[block]) {
        if (--block == 0)
            return otherwise;
    }
    return time_at(way, index_of(way, block, samples));
}

static inline uint32_t reversed(uint32_t bits)
{
    bits = __builtin_bswap32(bits);
    bits = (bits & 0x0F0F0F0F) << 4 | (bits >> 4 & 0x0F0F0F0F);
    bits = (bits & 0x33333333) << 2 | (bits >> 2 & 0x33333333);
    return (bits & 0x55555555) << 1 | (bits >> 1 & 0x55555555);
}

static inline void shift_in(shortcut *way, size_t end, bool has_avx2)
{
    const unsigned word_bits = way->word_bits;
    vp_word_part *word = &way->words[way->word_count];
    unsigned value = word->value;
    unsigned missing = way->missing;
    unsigned size = word->count + missing; /* once it is whole */
    for (size_t block = 1; block < end; block++) {
        const uint64_t rises = way->rises[block];
        const unsigned count = (unsigned)__builtin_popcountll(rises);
        uint32_t bits = reversed((uint32_t)vp_gather_bits(way->data[block], rises, has_avx2));
        way->clocks += count;
        way->data_changes += (unsigned)__builtin_popcountll(way->moves[block]);
        for (unsigned done = 0; done < count;) {
            if (missing == word_bits) {
                uint64_t rise = vp_nth_bit(rises, done, has_avx2);
                word->first_rise_ps = time_at(way, index_of(way, block, rise));
                word->fall_before_ps =
                    last_edge(way, way->falls, block, rise - 1, way->end.fall_ps);
            }
            unsigned taken = count - done < missing ? count - done : missing;
            value = value << taken | bits << done >> (32 - taken);
            done += taken;
            missing -= taken;
            if (missing)
                break;
            size_t index = index_of(way, block, vp_nth_bit(rises, done - 1, has_avx2));
            vp_time rise_ps = time_at(way, index);
            way->longest_word_ps = vp_max(way->longest_word_ps, rise_ps - way->latch_ps);
            way->latch_ps = word->rise_ps = rise_ps;
            word->origin = origin_at(way, index);
            word->value = value;
            word++->count = size;
            value = 0;
            missing = size = word_bits;
        }
    }
    word->value = value;
    word->count = size - missing;
    way->missing = missing;
    way->word_count = (size_t)(word - way->words);
    way->end.rise_ps = last_edge(way, way->rises, end - 1, UINT64_MAX, way->end.rise_ps);
    way->end.fall_ps = last_edge(way, way->falls, end - 1, UINT64_MAX, way->end.fall_ps);
    way->end.mosi_ps = last_edge(way, way->moves, end - 1, UINT64_MAX, way->end.mosi_ps);
    way->end.levels = (way->end.levels & ~(uint32_t)(VP_PIN_SCK | VP_PIN_MOSI)) |
                      (way->clock[end - 1] >> LAST ? VP_PIN_SCK : 0) |
                      (way->data[end - 1] >> LAST ? VP_PIN_MOSI : 0);
}

static void emit_words(shortcut *way)
{
    vp_event event = {VP_EVENT_BITS, .time_ps = vp_bits_end_ps(&way->end),
                      .count = way->word_count + (way->words[way->word_count].count > 0),
                      .bits = way->words, .end = way->end};
    vp_source_emit(way->capture->source, &event);
    way->word_count = 0;
    way->words[0] = (vp_word_part){0};
}

/* Moves `first` on past the blocks that it takes. */
static inline void decode_blocks(shortcut *way, const uint8_t *bytes, unsigned unit, size_t blocks,
                                 bool has_avx2)
{
    for (size_t end = 1 + BLOCKS; blocks && end == 1 + BLOCKS; blocks -= end - 1) {
        size_t most = blocks < BLOCKS ? blocks : BLOCKS;
        end = unit == 1 ? read_blocks(way, bytes, most, 1) : read_blocks(way, bytes, most, 2);
        find_edges(way, end);
        end = check_timing(way, end);
        if (end > 1)
            shift_in(way, end, has_avx2);
        if (way->word_count + MOST_WORDS_OF_A_STEP >= VP_MAX_PACKED_BITS)
            emit_words(way);
        way->first += (end - 1) * VP_PLANE_SAMPLES;
        bytes += (end - 1) * VP_PLANE_SAMPLES * unit;
    }
}

VP_FOR_AVX2 static void decode_blocks_with_avx2(shortcut *way, const uint8_t *bytes, unsigned unit,
                                                size_t blocks)
{
    decode_blocks(way, bytes, unit, blocks, true);
}

/* False unless the decoder is inside a transfer, past its first clock. */
static bool prepare(shortcut *way, vp_capture *capture, const vp_serial *serial, uint32_t levels)
{
    const vp_map *map = &capture->map;
    if (!vp_serial_takes_bits(serial) || serial->is_i2c != map->is_i2c ||
        capture->watched > UINT16_MAX)
        return false;
    way->capture = capture;
    way->is_i2c = serial->is_i2c;
    way->word_bits = serial->word_bits;
    way->missing = serial->word_bits - serial->bits;
    way->latch_ps = serial->latch_ps;
    way->end = (vp_bits_end){serial->rise_ps, serial->fall_ps, serial->mosi_ps, serial->levels};
    way->word_count = 0;
    way->words[0] = (vp_word_part){0};
    way->clock_lane = (unsigned)map->lane[VP_ROLE_SCK];
    way->data_lane = (unsigned)map->lane[VP_ROLE_MOSI];
    way->clock_inverted = map->inverted & VP_PIN_SCK ? UINT64_MAX : 0;
    way->data_inverted = map->inverted & VP_PIN_MOSI ? UINT64_MAX : 0;
    way->still_lanes =
        (uint16_t)(capture->watched & ~(1U << way->clock_lane | 1U << way->data_lane));
    way->still_levels = (uint16_t)levels & way->still_lanes;
    way->columns = NULL;
    way->clocks = way->data_changes = 0;
    way->longest_word_ps = 0;
    return true;
}

/* Emits the rest, and tells the capture what has gone past it. */
static void conclude(shortcut *way, size_t last)
{
    vp_capture *capture = way->capture;
    const vp_bits_end *end = &way->end;
    emit_words(way);
    capture->levels = end->levels;
    vp_first_frame_skip(&capture->first_frame, way->clocks, way->longest_word_ps, end);
    capture->glitches.data_changes += way->data_changes;
    vp_glitches_skip(&capture->glitches, end->levels, vp_max(end->rise_ps, end->fall_ps),
                     end->mosi_ps, origin_at(way, last));
}

static unsigned in_samples(const vp_samples *samples, vp_time limit_ps, unsigned least)
{
    vp_time count = (limit_ps + samples->period_ps - 1) / samples->period_ps;
    return (unsigned)vp_min(vp_max(count, least), VP_PLANE_SAMPLES);
}

/* Pulses and coincidences that the glitch counter would look at are not clean either. */
size_t vp_planes_decode_samples(vp_samples *samples, const vp_serial *decoder, const uint8_t *bytes,
                                size_t size)
{
    const vp_time *min_ps = decoder->min_ps;
    const unsigned unit = samples->unit;
    shortcut way;
    if (!prepare(&way, samples->capture, decoder, (uint32_t)samples->last))
        return 0;
    unsigned least_pulse = vp_glitches_mind_short_clocks(&samples->capture->glitches) ? 2 : 1;
    way.high = in_samples(samples, min_ps[VP_TIMING_CLOCK_HIGH], least_pulse);
    way.low = in_samples(samples, min_ps[VP_TIMING_CLOCK_LOW], least_pulse);
    way.setup = in_samples(samples, min_ps[VP_TIMING_DATA_SETUP], !decoder->is_i2c);
    way.hold = in_samples(samples, min_ps[VP_TIMING_DATA_HOLD], 0);
    if (vp_max(vp_max(way.high, way.low), vp_max(way.setup, way.hold)) > LONGEST_LIMIT)
        return 0;
    way.samples = *samples;
    way.first = samples->index % VP_EPOCH_SAMPLES;
    size_t blocks = size / unit / VP_PLANE_SAMPLES;
    if (vp_has_avx2())
        decode_blocks_with_avx2(&way, bytes, unit, blocks);
    else
        decode_blocks(&way, bytes, unit, blocks, false);
    size_t taken = way.first - samples->index % VP_EPOCH_SAMPLES;
    if (taken) {
        conclude(&way, way.first - 1);
        samples->index += taken;
        samples->last = vp_little_endian(bytes + (taken - 1) * unit, unit);
    }
    return taken * unit;
}

/* Each limit is between a rising edge and the change next to it. So it is enough that rows are far
 * enough apart wherever the clock is high in one of the two; only the hold time of I2C is not. */
static vp_time longest_limit_ps(const vp_capture *capture, const vp_time *min_ps)
{
    const vp_glitches *glitches = &capture->glitches;
    vp_time spike_ps =
        vp_glitches_mind_short_clocks(glitches) ? glitches->sample_ps * 3 / 2 + 1 : 0;
    return vp_max(vp_longest_bit_limit_ps(min_ps), spike_ps);
}

/* The number of rows before one that is too close to the row before it. */
static size_t count_spaced_rows(const shortcut *way, const vp_capture *capture,
                                const vp_serial *serial)
{
    const vp_time *times_ps = way->columns->times_ps;
    const uint32_t *levels = way->columns->levels;
    const uint32_t clock = 1U << way->clock_lane;
    const uint32_t low = (uint32_t)way->clock_inverted & clock;
    vp_time least_low_ps = vp_max(capture->estimates_resolution ? capture->resolution_ps : 0,
                                  serial->is_i2c ? serial->min_ps[VP_TIMING_DATA_HOLD] : 0);
    vp_time least_ps = vp_max(longest_limit_ps(capture, serial->min_ps), least_low_ps);
    if (times_ps[way->first] - capture->last.time_ps < least_ps)
        return 0;
    for (size_t first = way->first; first < way->columns->count; first += VP_PLANE_SAMPLES) {
        size_t end =
            (size_t)vp_min((int64_t)first + VP_PLANE_SAMPLES, (int64_t)way->columns->count);
        vp_time margins = 0;
        for (size_t i = first + (first == way->first); i < end; i++)
            margins |= times_ps[i] - times_ps[i - 1] - least_ps;
        for (size_t i = first + (first == way->first); i < end && margins < 0; i++) {
            bool stays_low = (levels[i] & clock) == low && (levels[i - 1] & clock) == low;
            if (times_ps[i] - times_ps[i - 1] < (stays_low ? least_low_ps : least_ps))
                return i - way->first;
        }
    }
    return way->columns->count - way->first;
}

/* The last block is filled up with rows that change nothing. */
static inline size_t decode_rows(shortcut *way, const vp_capture *capture, const vp_serial *serial,
                                 bool has_avx2)
{
    uint16_t samples[VP_PLANE_SAMPLES + VP_COLUMN_ROWS];
    const size_t first = way->first;
    const uint32_t *levels = way->columns->levels + first;
    size_t count = count_spaced_rows(way, capture, serial);
    size_t blocks = (count + LAST) / VP_PLANE_SAMPLES;
    for (size_t i = 0; i < VP_PLANE_SAMPLES; i++)
        samples[i] = (uint16_t)capture->last.levels;
    for (size_t i = 0; i < count; i++)
        samples[VP_PLANE_SAMPLES + i] = (uint16_t)levels[i];
    for (size_t i = count; i < blocks * VP_PLANE_SAMPLES; i++)
        samples[VP_PLANE_SAMPLES + i] = (uint16_t)levels[count - 1];
    decode_blocks(way, (const uint8_t *)(samples + VP_PLANE_SAMPLES), sizeof *samples, blocks,
                  has_avx2);
    return way->first - first < count ? way->first - first : count;
}

VP_FOR_AVX2 static size_t decode_rows_with_avx2(shortcut *way, const vp_capture *capture,
                                                const vp_serial *serial)
{
    return decode_rows(way, capture, serial, true);
}

size_t vp_planes_decode_rows(vp_capture *capture, const vp_serial *decoder,
                             const vp_columns *columns, size_t first)
{
    const uint16_t one = 1;
    bool is_little_endian = *(const uint8_t *)&one;
    shortcut way;
    if (!is_little_endian || !prepare(&way, capture, decoder, capture->last.levels) ||
        (columns->unknown & (1U << way.clock_lane | 1U << way.data_lane)))
        return 0;
    way.high = way.low = 0;
    way.setup = !decoder->is_i2c || decoder->min_ps[VP_TIMING_DATA_SETUP];
    way.hold = decoder->is_i2c && decoder->min_ps[VP_TIMING_DATA_HOLD];
    way.columns = columns;
    way.first = first;
    size_t taken = vp_has_avx2() ? decode_rows_with_avx2(&way, capture, decoder)
                                 : decode_rows(&way, capture, decoder, false);
    if (taken == 0)
        return 0;
    size_t last = first + taken - 1;
    while (last > first &&
           !((columns->levels[last] ^ columns->levels[last - 1]) & capture->watched))
        last--;
    conclude(&way, last);
    capture->last = (vp_change){columns->times_ps[last], columns->origins[last],
                                columns->levels[last], columns->unknown};
    return taken;
}
