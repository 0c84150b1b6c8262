/* Pure colours and small steps between neighbours are common in pictures, and rare in their
 * byte-swapped twins. */
#include "controllers/tft/byte_order.h"

#include <stdlib.h>

#include "emu/base/colour.h"
#include "emu/base/util.h"

enum {
    LARGEST_SMALL_STEP = 4, /* in 32nds, of the three primaries together */
    FEWEST_SMALL_STEPS = 5,
    MANY_SMALL_STEPS = 100,
    ROW_STRIDE = 61,
    ENOUGH_PAIRS = 2000,
    PAIRS_FOR_A_SMALL_STEP = 32 /* at most; in noise, one in 250 is small by chance */
};

/* Each has a figure for the pixels as they are, and one for them swapped. */
typedef struct signs {
    uint64_t pure[2], small_steps[2];
    uint64_t runs, pairs;
    uint8_t seen[(UINT16_MAX + 1) / 8]; /* pairs of neighbours, hashed */
} signs;

static bool is_pure_colour(uint32_t rgb565)
{
    static const uint16_t colours[] = {0xF800, 0x07E0, 0x001F, 0xFFE0, 0xF81F, 0x07FF};
    for (size_t i = 0; i < VP_COUNT(colours); i++) {
        if (rgb565 == colours[i])
            return true;
    }
    return false;
}

static uint32_t swapped(uint32_t rgb565)
{
    return (rgb565 & 0xFF) << 8 | rgb565 >> 8;
}

static bool is_small_step(uint32_t a, uint32_t b)
{
    return abs((int)vp_bits(a, 15, 11) - (int)vp_bits(b, 15, 11)) +
               abs((int)vp_bits(a, 10, 6) - (int)vp_bits(b, 10, 6)) +
               abs((int)vp_bits(a, 4, 0) - (int)vp_bits(b, 4, 0)) <=
           LARGEST_SMALL_STEP;
}

/* Each pair counts once, or the two colours of some text would decide. Coarse bars of one primary
 * are a smooth ramp when swapped, so they do not count against the order. */
static void add_neighbours(signs *found, uint32_t a, uint32_t b)
{
    uint32_t hash = (a << 16 | b) * UINT32_C(2654435761) >> 16;
    uint32_t changed = a ^ b;
    if (a >= VP_CELL_666 || (found->seen[hash / 8] >> hash % 8 & 1))
        return;
    found->seen[hash / 8] |= (uint8_t)(1U << hash % 8);
    found->pairs++;
    bool is_one_primary = !(changed & ~0xF800U) || !(changed & ~0x07E0U) || !(changed & ~0x001FU);
    found->small_steps[0] += is_small_step(a, b);
    found->small_steps[1] +=
        is_small_step(swapped(a), swapped(b)) && (!is_one_primary || is_small_step(a, b));
}

static void add_row(signs *found, const vp_memory *memory, int row)
{
    const uint32_t *cells = &memory->cells[vp_memory_index(memory, 0, row)];
    const uint32_t *above = row ? cells - memory->columns : cells;
    uint32_t last = row ? cells[-1] : 0;
    for (int x = 0; x < memory->columns; last = cells[x++]) {
        uint32_t cell = cells[x];
        if (cell != above[x] && cell < VP_CELL_666)
            add_neighbours(found, above[x], cell);
        if (cell == last || cell >= VP_CELL_666)
            continue;
        if (x)
            add_neighbours(found, last, cell);
        found->pure[0] += is_pure_colour(cell);
        found->pure[1] += is_pure_colour(swapped(cell));
        found->runs++;
    }
}

/* The rows are taken far apart, so that a busy picture can be judged by a part of them. */
bool vp_bytes_seem_swapped(const vp_memory *memory)
{
    signs found = {0};
    for (int first = 0; first < ROW_STRIDE && found.pairs < ENOUGH_PAIRS; first++) {
        for (int row = first; row < memory->rows; row += ROW_STRIDE)
            add_row(&found, memory, row);
    }
    bool by_colours = found.pure[1] > 0 && found.pure[0] == 0 && found.pure[1] * 8 >= found.runs;
    /* Twice as many, or of a large number, half as many again. */
    uint64_t own = found.small_steps[0];
    uint64_t margin =
        (own + (own < MANY_SMALL_STEPS ? own : MANY_SMALL_STEPS)) / 2 + FEWEST_SMALL_STEPS;
    return by_colours || (found.small_steps[1] >= own + margin &&
                          found.small_steps[1] * PAIRS_FOR_A_SMALL_STEP >= found.pairs);
}
