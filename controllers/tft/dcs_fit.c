/* The glass that a driver is for: how well a module suits its traffic, and what would make it suit.
 */
#include "controllers/tft/dcs.h"
#include "emu/base/util.h"

enum {
    FIT_INSIDE = 30,
    FIT_WHOLE_WIDTH = 20,
    FIT_WITH_STRAYS = VP_FIT_EXACT - 2 * VP_FIT_DETAIL,
    /* Anything smaller that is cleared is taken for a drawing, and not for the glass. */
    NARROWEST_GLASS = 32,
    SMALLEST_GLASS = 64 * 48
};

static unsigned madctl_for(const vp_glass *glass, unsigned quarter_turns)
{
    static const uint8_t turns[] = {0, DCS_MX | DCS_MV, DCS_MY | DCS_MX, DCS_MY | DCS_MV};
    return turns[quarter_turns] ^ (glass->mirrored ? DCS_MX : 0U);
}

unsigned vp_dcs_ready_madctl(const vp_module *module)
{
    return madctl_for(&module->glass, module->ready.quarter_turns);
}

/* Drivers clear the glass and then turn it, so the last orientation counts. One that uses more than
 * two takes them as directions to draw in, and then the commonest counts. */
int vp_dcs_driver_turns(const vp_panel *panel)
{
    dcs_history history = vp_dcs_history(panel);
    unsigned used = 0;
    for (unsigned i = 0; i < DCS_ORIENTATIONS; i++)
        used += history.extents[i].writes > 0;
    unsigned commonest = 0;
    uint64_t most = 0;
    for (unsigned turns = 0; turns < 4; turns++) {
        unsigned orientation = madctl_for(&panel->module->glass, turns) >> DCS_ORIENTATION_SHIFT;
        uint64_t writes = history.extents[orientation].writes;
        if (writes && used <= 2 && orientation == history.last_orientation)
            return (int)turns;
        commonest = writes > most ? turns : commonest;
        most = writes > most ? writes : most;
    }
    return (int)commonest;
}

static bool madctl_is_assumed(const vp_panel *panel)
{
    return panel->was_assumed_ready && !((const dcs *)panel->state)->history.has_set_madctl;
}

/* The history as it would be on that module. A large write that is well under way is taken to go on
 * to the end of its window. */
static dcs_history history_on(const vp_panel *panel, const vp_module *module)
{
    dcs_history history = vp_dcs_history(panel);
    dcs_extent *extent = &history.extents[history.last_orientation];
    dcs_rect window = vp_dcs_window_as_sent(panel);
    int64_t pixels = (int64_t)vp_dcs_pixels_in_write(panel);
    if (((const dcs *)panel->state)->writing && pixels >= SMALLEST_GLASS &&
        pixels < vp_dcs_area(window) &&
        vp_dcs_overlap(window, extent->largest) == vp_dcs_area(extent->largest)) {
        extent->largest = window;
        extent->pixels += (uint64_t)(vp_dcs_area(window) - pixels);
    }
    if (madctl_is_assumed(panel)) {
        dcs_extent only = *extent;
        *extent = (dcs_extent){0};
        history.last_orientation = vp_dcs_ready_madctl(module) >> DCS_ORIENTATION_SHIFT;
        history.extents[history.last_orientation] = only;
    }
    return history;
}

static dcs_rect whole_memory(vp_point size, unsigned orientation)
{
    return vp_dcs_oriented((dcs_rect){0, 0, size.x, size.y}, size, orientation);
}

/* The box around all that was drawn. An end one past the memory is a common slip. */
static dcs_rect drawn_box(const dcs_extent *extent, dcs_rect memory)
{
    dcs_rect all = vp_dcs_union(extent->largest, extent->others);
    dcs_rect generous = {0, 0, memory.width + 1, memory.height + 1};
    return vp_dcs_overlap(all, generous) == vp_dcs_area(all) ? vp_dcs_intersection(all, memory)
                                                             : all;
}

static int fit_of_extent(const dcs_extent *extent, const vp_module *module, unsigned orientation)
{
    dcs_rect memory = whole_memory(vp_module_memory(module), orientation);
    dcs_rect glass = vp_dcs_glass_window(module, orientation);
    dcs_rect all = drawn_box(extent, memory);
    if (vp_dcs_same(all, glass))
        return VP_FIT_EXACT + 1;
    if (vp_dcs_same(extent->largest, glass))
        return FIT_WITH_STRAYS;
    /* A driver may clear all of the memory, and then keep to the glass. */
    if (vp_dcs_same(extent->largest, memory) && vp_dcs_same(extent->others, glass))
        return VP_FIT_EXACT + (glass.x || glass.y ? VP_FIT_DETAIL / 2 : 0);
    int64_t hidden = vp_dcs_area(all) - vp_dcs_overlap(all, glass);
    if (hidden)
        return (int)(-VP_FIT_EXACT * hidden / vp_dcs_area(all));
    return FIT_INSIDE + (all.width == glass.width ? FIT_WHOLE_WIDTH : 0);
}

/* The one in which the largest box was drawn. */
static unsigned main_orientation(const dcs_history *history)
{
    unsigned main = 0;
    int64_t most = 0;
    for (unsigned i = 0; i < DCS_ORIENTATIONS; i++) {
        const dcs_extent *extent = &history->extents[i];
        int64_t size = vp_dcs_area(vp_dcs_union(extent->largest, extent->others));
        main = size > most ? i : main;
        most = vp_max(most, size);
    }
    return main;
}

/* The main orientation decides, and any other that misses the glass counts too. */
static int fit_of_geometry(const dcs_history *history, const vp_module *module)
{
    int fit = 0;
    for (unsigned i = 0; i < DCS_ORIENTATIONS; i++) {
        const dcs_extent *extent = &history->extents[i];
        int own = extent->writes ? fit_of_extent(extent, module, i) : 0;
        fit += own < 0 || i == main_orientation(history) ? own : 0;
    }
    return fit;
}

/* Examples flash the screen with INVON once they have drawn, so the last drawing counts. */
static bool needs_inversion(const vp_panel *panel, const dcs_history *history,
                            const vp_glass *glass)
{
    if (panel->was_assumed_ready && !history->has_set_inversion)
        return glass->inverted;
    return history->has_drawn_lit ? history->drew_inverted : vp_dcs_line(panel, 0).inverted;
}

static bool needs_bgr(const vp_panel *panel, const vp_glass *glass)
{
    return madctl_is_assumed(panel) ? glass->bgr : vp_dcs_line(panel, 0).bgr;
}

int vp_dcs_fit(const vp_panel *panel, const vp_module *module)
{
    const vp_glass *glass = &module->glass;
    dcs_history history = history_on(panel, module);
    int details = (needs_inversion(panel, &history, glass) == glass->inverted) +
                  !vp_dcs_is_mirrored(&history, module);
    int swap = needs_bgr(panel, glass) == glass->bgr ? 0
               : vp_dcs_has_red_or_blue(panel)       ? VP_FIT_DETAIL
                                                     : 1;
    bool has_depth =
        ((const dcs_variant *)module->chip->variant)->depths >> vp_dcs_depth(panel) & 1;
    return fit_of_geometry(&history, module) + VP_FIT_DETAIL * (details - !has_depth) - swap;
}

/* Whether the driver has covered the box as it would a glass. Strips that stop short of this
 * glass's end are only a frame that is not finished. */
static bool is_like_a_glass(const dcs_extent *extent, dcs_rect box, dcs_rect glass)
{
    uint64_t area = (uint64_t)vp_dcs_area(box);
    bool is_unfinished = extent->writes > 1 && extent->pixels == area && box.x == glass.x &&
                         box.y == glass.y && box.width == glass.width && box.height < glass.height;
    return vp_min(box.width, box.height) >= NARROWEST_GLASS && area >= SMALLEST_GLASS &&
           extent->pixels >= area && !is_unfinished;
}

static void adapt_geometry(const dcs_history *history, vp_module *module)
{
    unsigned orientation = main_orientation(history);
    const dcs_extent *extent = &history->extents[orientation];
    if (!extent->writes || fit_of_extent(extent, module, orientation) >= FIT_WITH_STRAYS)
        return;
    const vp_point memories[] = {vp_module_memory(module),
                                 {module->chip->memory_columns, module->chip->memory_rows}};
    for (size_t i = 0; i < VP_COUNT(memories); i++) {
        dcs_rect memory = whole_memory(memories[i], orientation);
        dcs_rect box =
            i ? drawn_box(extent, memory) : vp_dcs_union(extent->largest, extent->others);
        if (vp_dcs_overlap(box, memory) < vp_dcs_area(box) ||
            !is_like_a_glass(extent, box, vp_dcs_glass_window(module, orientation)))
            continue;
        dcs_rect glass = vp_dcs_unoriented(box, memories[i], orientation);
        module->glass.memory = memories[i];
        module->glass.origin = (vp_point){glass.x, glass.y};
        module->info.width = glass.width;
        module->info.height = glass.height;
        return;
    }
}

static unsigned likeliest_depth(const dcs_history *history)
{
    unsigned best = DCS_16_BITS;
    for (unsigned depth = DCS_12_BITS; depth <= DCS_18_BITS; depth++)
        best = history->votes[depth] > history->votes[best] ? depth : best;
    return best;
}

/* A turn counts only if it puts on the glass what would miss it, or makes a drawing fill it. */
static void work_out_ready_state(const vp_panel *panel, vp_module *module)
{
    vp_module trial = *module;
    int best = 0;
    for (unsigned turns = 0; turns < 4; turns++) {
        trial.ready.quarter_turns = turns;
        dcs_history history = history_on(panel, &trial);
        int fit = fit_of_geometry(&history, &trial);
        if (turns == 0 || (fit > best && (best < 0 || fit >= FIT_WITH_STRAYS))) {
            best = fit;
            module->ready =
                (vp_ready_state){vp_dcs_bits_per_pixel(likeliest_depth(&history)), turns};
        }
    }
}

bool vp_dcs_adapt(const vp_panel *panel, unsigned facts, vp_module *module)
{
    if (facts & VP_FACT(START))
        work_out_ready_state(panel, module);
    dcs_history history = history_on(panel, module);
    if (!history.extents[history.last_orientation].writes)
        return true;
    /* A running device may redraw any part of its glass. */
    if ((facts & VP_FACT(GLASS)) &&
        (!panel->was_assumed_ready || fit_of_geometry(&history, module) < 0))
        adapt_geometry(&history, module);
    if (facts & VP_FACT(COLOUR_ORDER))
        module->glass.bgr = needs_bgr(panel, &module->glass);
    if (facts & VP_FACT(INVERSION))
        module->glass.inverted = needs_inversion(panel, &history, &module->glass);
    if (facts & VP_FACT(MIRRORING))
        module->glass.mirrored ^= vp_dcs_is_mirrored(&history, module);
    return true;
}
