/* Where a driver draws, against where a glass is. An orientation is the top three bits of MADCTL,
 * with the vendor's flips of gates and sources taken in. */
#include "controllers/tft/dcs.h"
#include "emu/base/colour.h"

enum {
    BEYOND_ANY_MEMORY = 0x200
};

dcs_rect vp_dcs_union(dcs_rect a, dcs_rect b)
{
    if (!a.width || !b.width)
        return a.width ? a : b;
    int x = (int)vp_min(a.x, b.x);
    int y = (int)vp_min(a.y, b.y);
    return (dcs_rect){x, y, (int)vp_max(a.x + a.width, b.x + b.width) - x,
                      (int)vp_max(a.y + a.height, b.y + b.height) - y};
}

dcs_rect vp_dcs_intersection(dcs_rect a, dcs_rect b)
{
    int x = (int)vp_max(a.x, b.x);
    int y = (int)vp_max(a.y, b.y);
    dcs_rect both = {x, y, (int)vp_min(a.x + a.width, b.x + b.width) - x,
                     (int)vp_min(a.y + a.height, b.y + b.height) - y};
    return both.width > 0 && both.height > 0 ? both : (dcs_rect){0};
}

int64_t vp_dcs_overlap(dcs_rect a, dcs_rect b)
{
    return vp_dcs_area(vp_dcs_intersection(a, b));
}

/* An end that is one too high is a slip, unless the start has been moved too. */
dcs_rect vp_dcs_window_as_sent(const vp_panel *panel)
{
    dcs_rect window = vp_dcs_window(panel);
    int last_column = vp_dcs_word(panel, DCS_CASET, 2);
    int last_row = vp_dcs_word(panel, DCS_RASET, 2);
    if (last_column + (window.x > 0) > window.x + window.width && last_column < BEYOND_ANY_MEMORY)
        window.width = last_column - window.x + 1;
    if (last_row + (window.y > 0) > window.y + window.height && last_row < BEYOND_ANY_MEMORY)
        window.height = last_row - window.y + 1;
    return window;
}

/* A write that fills its window counts for much. Any other only shows by its length what it is not.
 */
static void vote_for_depth(const vp_panel *panel, dcs_rect window, dcs_history *history)
{
    const dcs *chip = panel->state;
    uint64_t bytes = panel->bytes_by_rs[true] - chip->bytes_before_write;
    uint64_t pixels = (uint64_t)vp_dcs_area(window);
    for (unsigned depth = DCS_12_BITS; depth <= DCS_18_BITS; depth++) {
        uint64_t bits = vp_dcs_bits_per_pixel(depth);
        if (bits && bytes == (pixels * bits + 7) / 8)
            history->votes[depth] += 2 * pixels;
        else if (bits && bits % 8 == 0 && 8 * bytes % bits == 0)
            history->votes[depth]++;
    }
}

void vp_dcs_note_extent(const vp_panel *panel, dcs_history *history)
{
    const dcs *chip = panel->state;
    uint64_t pixels = vp_dcs_pixels_in_write(panel);
    if (!chip->writing || pixels == 0)
        return;
    dcs_rect drawn = vp_dcs_window_as_sent(panel);
    vote_for_depth(panel, drawn, history);
    if (pixels < (uint64_t)vp_dcs_area(drawn)) {
        drawn.height = (int)((pixels - 1) / (uint64_t)drawn.width) + 1;
        drawn.width = (int)vp_min(drawn.width, (int64_t)pixels);
    }
    unsigned madctl = vp_dcs_madctl(panel) ^ (chip->flips.gates ? DCS_MY : 0U) ^
                      (chip->flips.sources ? DCS_MX : 0U);
    history->last_orientation = madctl >> DCS_ORIENTATION_SHIFT;
    dcs_extent *extent = &history->extents[history->last_orientation];
    extent->writes++;
    extent->pixels += pixels - chip->pixels_before_write;
    history->has_drawn_lit |= vp_panel_is_lit(panel);
    history->drew_inverted = vp_dcs_line(panel, 0).inverted;
    extent->madctl = (uint8_t)vp_dcs_byte(panel, DCS_MADCTL, 0);
    if (vp_dcs_area(drawn) > vp_dcs_area(extent->largest)) {
        if (vp_dcs_overlap(drawn, extent->largest) < vp_dcs_area(extent->largest))
            extent->others = vp_dcs_union(extent->others, extent->largest);
        extent->largest = drawn;
        extent->largest_at = chip->began;
    } else if (!vp_dcs_same(drawn, extent->largest)) {
        extent->others = vp_dcs_union(extent->others, drawn);
    }
}

dcs_history vp_dcs_history(const vp_panel *panel)
{
    const dcs *chip = panel->state;
    dcs_history history = chip->history;
    vp_dcs_note_extent(panel, &history);
    return history;
}

dcs_rect vp_dcs_oriented(dcs_rect rect, vp_point memory, unsigned orientation)
{
    unsigned madctl = orientation << DCS_ORIENTATION_SHIFT;
    if (madctl & DCS_MX)
        rect.x = memory.x - rect.x - rect.width;
    if (madctl & DCS_MY)
        rect.y = memory.y - rect.y - rect.height;
    return madctl & DCS_MV ? (dcs_rect){rect.y, rect.x, rect.height, rect.width} : rect;
}

dcs_rect vp_dcs_unoriented(dcs_rect rect, vp_point memory, unsigned orientation)
{
    const unsigned exchange = DCS_MV >> DCS_ORIENTATION_SHIFT;
    return vp_dcs_oriented(vp_dcs_oriented(rect, memory, orientation & exchange), memory,
                           orientation & ~exchange);
}

dcs_rect vp_dcs_glass_window(const vp_module *module, unsigned orientation)
{
    dcs_rect glass = {module->glass.origin.x, module->glass.origin.y, module->info.width,
                      module->info.height};
    return vp_dcs_oriented(glass, vp_module_memory(module), orientation);
}

bool vp_dcs_mirrors(const vp_module *module, unsigned orientation)
{
    return ((orientation ^ orientation >> 1 ^ orientation >> 2) & 1) != module->glass.mirrored;
}

/* Some drivers use MX and MY as directions to draw in, so nearly every write must be mirrored. So
 * must the last: others clear the glass line by line before they set MADCTL. */
bool vp_dcs_is_mirrored(const dcs_history *history, const vp_module *module)
{
    uint64_t writes[2] = {0, 0};
    for (unsigned i = 0; i < DCS_ORIENTATIONS; i++)
        writes[vp_dcs_mirrors(module, i)] += history->extents[i].writes;
    return writes[true] > 9 * writes[false] && vp_dcs_mirrors(module, history->last_orientation);
}

bool vp_dcs_has_red_or_blue(const vp_panel *panel)
{
    const vp_memory *memory = &panel->memory;
    for (size_t i = 0; i < vp_memory_index(memory, 0, memory->rows); i++) {
        uint32_t rgb = vp_rgb_from_cell(memory->cells[i]);
        if (memory->stamps[i].command_number && rgb != vp_rgb_swap_red_and_blue(rgb))
            return true;
    }
    return false;
}
