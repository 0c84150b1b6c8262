/* The glass that a driver of a page-addressed chip is for, as its pages show it. */
#include "controllers/mono/page.h"
#include "emu/base/util.h"

enum {
    WIDEST_MEMORY = 132,
    TILE_COLUMNS = 8, /* drivers that draw in tiles round the width up */
    NARROWEST_GLASS = 32,
    FEWEST_PAGES = 2
};

vp_point vp_page_covered(const vp_panel *panel)
{
    const page_history *history = vp_page_history(panel);
    int end = history->last_column < WIDEST_MEMORY ? (int)history->last_column + 1
                                                   : panel->memory.columns;
    int columns = end - (int)history->first_column;
    int pages = 0;
    while (pages < PAGE_COMMONS / PAGE_DOTS && history->pages >> pages & 1)
        pages++;
    int filled = (int)vp_min((int64_t)history->bytes / vp_max(columns, 1), PAGE_COMMONS);
    if (columns < NARROWEST_GLASS || pages < FEWEST_PAGES ||
        filled < vp_max(pages - 1, FEWEST_PAGES))
        return (vp_point){0, 0};
    return (vp_point){columns,
                      filled >= pages && !((history->pages & UINT8_MAX) >> pages) ? pages : 0};
}

static bool clears_wide_memory(const vp_panel *panel, const vp_module *module)
{
    const page_history *history = vp_page_history(panel);
    return history->first_column == 0 && history->last_column == WIDEST_MEMORY - 1 &&
           module->chip->memory_columns == WIDEST_MEMORY;
}

static bool starts_on_it(const vp_panel *panel, const vp_module *module)
{
    return clears_wide_memory(panel, module) ||
           vp_page_history(panel)->first_column == vp_page_first_column(panel, module);
}

bool vp_page_suits_columns(const vp_panel *panel, const vp_module *module)
{
    int columns = vp_page_covered(panel).x;
    int spare = columns - module->info.width;
    return !columns || clears_wide_memory(panel, module) ||
           (starts_on_it(panel, module) && spare >= 0 && spare < TILE_COLUMNS);
}

int vp_page_fit_columns(const vp_panel *panel, const vp_module *module)
{
    if (!vp_page_history(panel)->bytes || !starts_on_it(panel, module))
        return 0;
    return vp_page_suits_columns(panel, module) ? VP_FIT_EXACT / 2 : VP_FIT_DETAIL;
}

void vp_page_adapt_columns(const vp_panel *panel, vp_module *module)
{
    int first = (int)vp_page_history(panel)->first_column;
    int room = module->chip->memory_columns - first;
    bool may_be_a_part = panel->was_assumed_ready &&
                         first >= (int)vp_page_first_column(panel, module) &&
                         vp_page_covered(panel).x < module->info.width;
    if (vp_page_suits_columns(panel, module) || room < NARROWEST_GLASS || may_be_a_part)
        return;
    module->info.width = (int)vp_min(vp_page_covered(panel).x, room);
    module->glass.origin.x = panel->registers[REG_ADC] ? room - module->info.width : first;
}

bool vp_page_flips_x(const vp_panel *panel, const vp_glass *glass)
{
    const page_history *history = vp_page_history(panel);
    bool is_fixed = history->bytes && vp_page_variant(panel)->remaps_on_writing;
    return (is_fixed ? history->was_remapped : panel->registers[REG_ADC] != 0) != glass->mirrored;
}

/* The driver of a glass that is wired by halves either starts at line 32, or flips the rows itself
 * and starts at page 3. */
bool vp_page_flips_y(const vp_panel *panel, const vp_glass *glass)
{
    const uint16_t *reg = panel->registers;
    if (glass->row_order != VP_ROWS_UP_BY_HALVES)
        return reg[REG_COMMONS] != (glass->row_order != VP_ROWS_DOWN);
    return reg[REG_COMMONS]
               ? reg[REG_START_LINE] != VP_HALF_OF_THE_COMMONS
               : vp_page_history(panel)->first_page != VP_HALF_OF_THE_COMMONS / PAGE_DOTS - 1;
}

int vp_page_driver_turns(const vp_panel *panel)
{
    const vp_glass *glass = &panel->module->glass;
    return vp_page_flips_x(panel, glass) && vp_page_flips_y(panel, glass) ? 2 : 0;
}
