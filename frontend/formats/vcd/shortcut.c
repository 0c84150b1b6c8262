/* It works in three passes, each with a loop that is small enough for the registers: it finds the
 * timestamps, looks up the changes between them, and reads their digits. */
#include "frontend/formats/vcd/shortcut.h"

#include "frontend/formats/capture/columns.h"
#include "frontend/formats/capture/simd.h"
#include "frontend/formats/parse/digits.h"

enum {
    BLOCK = 64,         /* characters that are searched at once */
    LONGEST_RUN = 16,   /* that is looked up whole */
    MARGIN = 40,        /* characters that may be looked at beyond a timestamp's start */
    NEXT_BATCH = 16384, /* characters ahead, roughly */
    LEAST_REACH = 8,
    SLOT_BITS = 9
};

/* A timestamp nearly always has the length of the one before, and differs only in its last
 * digits. */
typedef struct stamp_shape {
    unsigned length;      /* with the '#' */
    unsigned tail_length; /* up to eight digits, after the head */
    uint64_t head_mask, head_text, head_value;
} stamp_shape;

/* A run of changes, with a blank at each end, and what it does. */
typedef struct run {
    uint64_t key[2];     /* its text, inverted, so that the zeros after it tell its length */
    uint32_t kept, high; /* lanes */
    uint64_t lines;
} run;

struct vp_vcd_shortcut {
    size_t reach;     /* the most records to try; it shrinks where that was in vain */
    uint32_t unknown; /* lanes, which none of the runs touches */
    uint64_t masks[2][LONGEST_RUN + 1];
    run runs[(1 << SLOT_BITS) + 1];
    uint32_t starts[VP_COLUMN_ROWS + BLOCK]; /* of the timestamps */
    uint64_t tails[VP_COLUMN_ROWS];
    vp_columns columns; /* the first row is the record that was open */
};

vp_vcd_shortcut *vp_vcd_shortcut_new(void)
{
    vp_vcd_shortcut *shortcut = vp_alloc(1, sizeof *shortcut);
    shortcut->reach = LEAST_REACH;
    for (size_t length = 0; length <= LONGEST_RUN; length++) {
        shortcut->masks[0][length] = vp_first_of_eight(length);
        shortcut->masks[1][length] = length < 8 ? 0 : vp_first_of_eight(length - 8);
    }
    return shortcut;
}

/* A bit for each '#' of a block that follows a blank. Others are identifiers. `*was_blank` is for
 * the character before the block. */
static inline uint64_t find_stamps_in_block(const char *block, uint64_t *was_blank, bool has_avx2)
{
    uint64_t blanks = vp_bytes_within(block, 0, ' ', has_avx2);
    uint64_t found = vp_bytes_within(block, '#', '#', has_avx2) & (blanks << 1 | *was_blank);
    *was_blank = blanks >> (BLOCK - 1);
    return found;
}

/* The first few of a block are stored whether they are there or not, which saves a branch. */
static inline size_t find_stamps(const char *text, size_t size, size_t most, uint32_t *starts,
                                 bool has_avx2)
{
    const uint64_t guard = UINT64_C(1) << (BLOCK - 1);
    uint64_t was_blank = 1;
    size_t count = 0;
    for (uint32_t at = 0; at + BLOCK + MARGIN <= size && count < most; at += BLOCK) {
        uint64_t found = find_stamps_in_block(text + at, &was_blank, has_avx2);
        uint32_t *next = starts + count;
        count += (size_t)__builtin_popcountll(found);
        do {
#pragma GCC unroll 6
            for (int i = 0; i < 6; i++, found &= found - 1)
                *next++ = at + (uint32_t)__builtin_ctzll(found | guard);
        } while (found);
    }
    return count < most ? count : most;
}

static bool learn_shape(const char *stamp, stamp_shape *shape)
{
    size_t digits = strspn(stamp + 1, "0123456789");
    unsigned head = digits > 8 ? (unsigned)digits - 8 : 0;
    if (digits == 0 || digits > 16)
        return false;
    *shape = (stamp_shape){(unsigned)digits + 1, (unsigned)digits - head, vp_first_of_eight(head)};
    shape->head_text = vp_load_eight(stamp + 1) & shape->head_mask;
    for (unsigned i = 0; i < head; i++)
        shape->head_value = shape->head_value * 10 + (uint64_t)(stamp[1 + i] - '0') * 100000000;
    return true;
}

/* Takes the change that starts at `*at`, and stops on the blank after it. */
static bool parse_change(const vp_vcd *vcd, const char **at, const char *end, run *parsed)
{
    char value = *(*at)++;
    if (value == 'b') {
        size_t bits = strspn(*at, "01xz");
        if (bits == 0 || (*at)[bits] != ' ' || *at + bits + 1 >= end)
            return false;
        *at += bits + 1;
    }
    char id[VP_VCD_MAX_ID + 2] = "";
    for (size_t i = 0; i <= VP_VCD_MAX_ID && (uint8_t) * *at > ' '; i++)
        id[i] = *(*at)++;
    const vp_vcd_signal *signal = vp_vcd_find(vcd, id);
    if (!signal || !signal->lanes)
        return signal && value && strchr("01xzb", value);
    parsed->kept &= ~signal->lanes;
    parsed->high = value == '1' ? parsed->high | signal->lanes : parsed->high & ~signal->lanes;
    return (value == '0' || value == '1') && signal->channel_count == 1 &&
           !(signal->lanes & vcd->now.unknown);
}

/* False if the text has odd blanks, or changes a lane otherwise than from and to 0 or 1. */
static bool parse_run(const vp_vcd *vcd, const char *at, size_t length, run *parsed)
{
    const char *end = at + length;
    parsed->kept = UINT32_MAX;
    if ((uint8_t)*at > ' ')
        return false;
    while (at < end) {
        if (*at == ' ' || *at == '\n' || (*at == '\r' && at + 1 < end && at[1] == '\n'))
            parsed->lines += *at++ == '\n';
        else if (!parse_change(vcd, &at, end, parsed))
            return false;
    }
    return true;
}

static inline run *slot_of(vp_vcd_shortcut *shortcut, uint64_t first_key, uint64_t second_key)
{
    return &shortcut->runs[(first_key + 3 * second_key) * UINT64_C(0x9E3779B97F4A7C15) >>
                           (64 - SLOT_BITS)];
}

static inline uint64_t key_of(const vp_vcd_shortcut *shortcut, const char *at, size_t length,
                              size_t half)
{
    return ~vp_load_eight(at + 8 * half) & shortcut->masks[half][length];
}

/* A short run lies in its slot or in the next, or is put there. A longer one is parsed each time,
 * into the last slot. */
static const run *find_run(vp_vcd_shortcut *shortcut, const vp_vcd *vcd, const char *at,
                           size_t length)
{
    run parsed = {0};
    run *slot = &shortcut->runs[1 << SLOT_BITS];
    if (length - 1 >= VP_INPUT_CAPACITY) /* the timestamp is shorter than its shape */
        return NULL;
    if (length <= LONGEST_RUN) {
        parsed = (run){{key_of(shortcut, at, length, 0), key_of(shortcut, at, length, 1)}};
        slot = slot_of(shortcut, parsed.key[0], parsed.key[1]);
        if (!memcmp(slot[1].key, parsed.key, sizeof parsed.key))
            return &slot[1];
    }
    if (!parse_run(vcd, at, length, &parsed))
        return NULL;
    if (length <= LONGEST_RUN)
        slot[1] = slot[0];
    *slot = parsed;
    return slot;
}

/* Fills in the levels and the origins of rows, while their runs are in their slots. Returns the
 * index of the row at which it stopped. */
VP_OUT_OF_LINE static size_t take_known_runs(vp_vcd_shortcut *shortcut, const char *text,
                                             size_t stamp_length, size_t row, size_t end)
{
    vp_columns *columns = &shortcut->columns;
    uint32_t levels = columns->levels[row - 1];
    uint64_t line = columns->origins[row];
    for (; row < end; row++) {
        size_t start = shortcut->starts[row - 1] + stamp_length;
        size_t length = shortcut->starts[row] - start;
        if (length - 1 >= LONGEST_RUN)
            break;
        vp_prefetch(text + start, NEXT_BATCH);
        uint64_t first_key = key_of(shortcut, text + start, length, 0);
        uint64_t second_key = key_of(shortcut, text + start, length, 1);
        const run *found = slot_of(shortcut, first_key, second_key);
        if ((found->key[0] ^ first_key) | (found->key[1] ^ second_key))
            break;
        shortcut->tails[row] = vp_load_eight(text + start - 8);
        columns->levels[row] = levels = (levels & found->kept) | found->high;
        columns->origins[row + 1] = line += found->lines;
    }
    return row;
}

/* The same for all rows from 1 on. */
static size_t take_runs(vp_vcd_shortcut *shortcut, const vp_vcd *vcd, const char *text,
                        size_t stamp_length, size_t end)
{
    vp_columns *columns = &shortcut->columns;
    size_t row = 1;
    for (; (row = take_known_runs(shortcut, text, stamp_length, row, end)) < end; row++) {
        size_t start = shortcut->starts[row - 1] + stamp_length;
        const run *found = find_run(shortcut, vcd, text + start, shortcut->starts[row] - start);
        if (!found)
            break;
        shortcut->tails[row] = vp_load_eight(text + start - 8);
        columns->levels[row] = (columns->levels[row - 1] & found->kept) | found->high;
        columns->origins[row + 1] = columns->origins[row] + found->lines;
    }
    return row;
}

/* Fills in the times, and returns the index of the first row that has none or an earlier one. */
static size_t read_stamps(vp_vcd_shortcut *shortcut, const vp_vcd *vcd, const char *text,
                          const stamp_shape *shape, size_t end)
{
    const uint64_t digit_mask = ~vp_first_of_eight(8 - shape->tail_length);
    const uint32_t tick_ps = (uint32_t)vcd->tick_ps;
    const uint64_t head_ps = shape->head_value * tick_ps;
    const uint64_t *tails = shortcut->tails;
    vp_time *times_ps = shortcut->columns.times_ps;
    for (size_t row = 1; row < end && shape->head_mask; row++) {
        if ((vp_load_eight(text + shortcut->starts[row - 1] + 1) ^ shape->head_text) &
            shape->head_mask)
            end = row;
    }
    uint64_t faults = 0;
    for (size_t row = 1; row < end; row++) {
        uint64_t digits = (tails[row] ^ VP_EIGHT_ZEROS) & digit_mask;
        faults |= vp_non_digits(digits);
        times_ps[row] = (vp_time)(head_ps + (uint64_t)vp_value_of_eight(digits) * tick_ps);
    }
    for (size_t row = 1; row < end; row++)
        faults |= ((uint64_t)times_ps[row] - (uint64_t)times_ps[row - 1] - 1) >> 63;
    for (size_t row = 1; row < end && faults; row++) {
        if (vp_non_digits((tails[row] ^ VP_EIGHT_ZEROS) & digit_mask) ||
            times_ps[row] <= times_ps[row - 1])
            return row;
    }
    return end;
}

/* Returns the number of records that it took. */
static inline size_t read_records(vp_vcd_shortcut *shortcut, vp_vcd *vcd, bool has_avx2)
{
    vp_input *input = vcd->source->input;
    vp_columns *columns = &shortcut->columns;
    const char *text = input->cursor + 1 + (*input->cursor == '\r' && input->cursor[1] == '\n');
    stamp_shape shape;
    if (*text != '#' || (text[-1] != '\n' && text[-1] != ' ') || !learn_shape(text, &shape) ||
        shape.head_value + 100000000 > vcd->last_tick)
        return 0;
    columns->times_ps[0] = vcd->now.time_ps;
    columns->origins[0] = vcd->now.origin;
    columns->origins[1] = vcd->line + (text[-1] == '\n');
    columns->levels[0] = vcd->now.levels;
    size_t end =
        find_stamps(text, (size_t)(input->end - text), shortcut->reach, shortcut->starts, has_avx2);
    end =
        read_stamps(shortcut, vcd, text, &shape, take_runs(shortcut, vcd, text, shape.length, end));
    shortcut->reach = (size_t)vp_min((int64_t)(4 * end + LEAST_REACH), VP_COLUMN_ROWS - 1);
    if (end < 2)
        return 0;

    size_t last = columns->count = end - 1;
    input->cursor += text + shortcut->starts[last] - 1 - input->cursor;
    vcd->line = columns->origins[end] - (*input->cursor == '\n');
    vcd->now = (vp_change){columns->times_ps[last], columns->origins[last], columns->levels[last],
                           vcd->now.unknown};
    vcd->tick = (uint64_t)(vcd->now.time_ps / vcd->tick_ps);
    return last;
}

VP_FOR_AVX2 static size_t read_records_with_avx2(vp_vcd_shortcut *shortcut, vp_vcd *vcd)
{
    return read_records(shortcut, vcd, true);
}

void vp_vcd_shortcut_read(vp_vcd_shortcut *shortcut, vp_vcd *vcd)
{
    vp_columns *columns = &shortcut->columns;
    if (vcd->now.unknown & ~shortcut->unknown)
        memset(shortcut->runs, 0, sizeof shortcut->runs);
    columns->unknown = shortcut->unknown = vcd->now.unknown;
    while (vcd->tick_ps <= UINT32_MAX && vp_input_available(vcd->source->input) > BLOCK + MARGIN) {
        size_t taken = vp_has_avx2() ? read_records_with_avx2(shortcut, vcd)
                                     : read_records(shortcut, vcd, false);
        if (taken == 0 || !vp_columns_push(columns, vcd->pushed.levels, vcd->capture))
            return;
        vcd->pushed.levels = columns->levels[taken - 1];
    }
}
