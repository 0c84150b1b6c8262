#include "emu/glass/glass.h"

#include <string.h>

#include "emu/base/colour.h"
#include "emu/base/turn.h"
#include "emu/chip/state.h"

/* One row of the glass: what the chip drives there, and the columns of memory behind it. */
typedef struct glass_row {
    vp_line line;
    int first_column, step; /* behind x = 0, and from one x to the next */
} glass_row;

static int common_at(const vp_module *module, int y)
{
    const int half = VP_HALF_OF_THE_COMMONS;
    int from_bottom = module->info.height - 1 - y;
    switch (module->glass.row_order) {
    case VP_ROWS_UP:
        return from_bottom;
    case VP_ROWS_WOVEN:
        return from_bottom / 2 + half * (from_bottom % 2);
    case VP_ROWS_UP_BY_HALVES:
        return (3 * half - 1 - y) % (2 * half);
    default:
        return y;
    }
}

static glass_row row_at(const vp_panel *panel, int y)
{
    const vp_module_info *info = &panel->module->info;
    const vp_glass *glass = &panel->module->glass;
    vp_line line = panel->chip->line(panel, glass->origin.y + common_at(panel->module, y));
    if (!vp_panel_is_lit(panel) &&
        (panel->power != VP_POWER_STARTING || line.shows != VP_SHOW_ALL_ON))
        line.shows = VP_SHOW_UNDRIVEN;
    line.inverted ^= glass->inverted;
    line.bgr ^= glass->bgr;
    int segment = glass->origin.x + (glass->mirrored ? info->width - 1 : 0);
    return (glass_row){line, line.reversed ? panel->memory.columns - 1 - segment : segment,
                       line.reversed == glass->mirrored ? 1 : -1};
}

static int column_at(const glass_row *row, int x)
{
    return row->first_column + row->step * x;
}

static size_t cell_at(const vp_panel *panel, const glass_row *row, int x)
{
    return vp_memory_index(&panel->memory, column_at(row, x), row->line.row);
}

static uint32_t undriven_colour(const vp_panel *panel)
{
    vp_glass_kind kind = panel->module->glass.kind;
    return kind == VP_GLASS_IPS || kind == VP_GLASS_OLED ? VP_RGB_BLACK : VP_RGB_WHITE;
}

static uint32_t cell_colour(const vp_panel *panel, size_t cell)
{
    uint32_t value = panel->memory.cells[cell];
    if (panel->module->info.bits_per_pixel == 1)
        return undriven_colour(panel) ^ (value ? VP_RGB_WHITE : 0);
    return vp_rgb_from_cell(value);
}

static uint32_t glass_colour(const vp_panel *panel, const glass_row *row, int x)
{
    const vp_line *line = &row->line;
    if (line->shows != VP_SHOW_MEMORY)
        return undriven_colour(panel) ^ (line->shows == VP_SHOW_ALL_ON ? VP_RGB_WHITE : 0);
    uint32_t rgb = cell_colour(panel, cell_at(panel, row, x));
    if (line->bgr)
        rgb = vp_rgb_swap_red_and_blue(rgb);
    if (line->eight_colours)
        rgb = ((rgb >> 7) & 0x010101) * 0xFF; /* the top bit of each primary */
    return line->inverted ? rgb ^ VP_RGB_WHITE : rgb;
}

static bool is_unwritten(const vp_panel *panel, size_t cell)
{
    return panel->memory.stamps[cell].command_number == 0;
}

/* glass_colour() for a whole row of the usual kind. A scan draws thousands a second. */
static void draw_colour_row(const vp_panel *panel, const glass_row *row, uint32_t *pixels)
{
    const uint32_t *cells = &panel->memory.cells[cell_at(panel, row, 0)];
    ptrdiff_t width = panel->module->info.width;
    ptrdiff_t step = row->step;
    uint32_t inversion = row->line.inverted ? VP_RGB_WHITE : 0;
    bool swaps = row->line.bgr;
    for (ptrdiff_t x = 0; x < width; x++) {
        uint32_t rgb = vp_rgb_from_cell(cells[x * step]);
        pixels[x] = (swaps ? vp_rgb_swap_red_and_blue(rgb) : rgb) ^ inversion;
    }
}

void vp_glass_draw_row(const vp_panel *panel, vp_view view, int y, uint32_t *picture)
{
    int width = panel->module->info.width;
    uint32_t *pixels = picture + (ptrdiff_t)y * width;
    glass_row row = row_at(panel, y);
    if (view == VP_VIEW_GLASS && row.line.shows == VP_SHOW_MEMORY && !row.line.eight_colours &&
        panel->module->info.bits_per_pixel > 1) {
        draw_colour_row(panel, &row, pixels);
        return;
    }
    for (int x = 0; x < width; x++) {
        if (view == VP_VIEW_MEMORY)
            pixels[x] = cell_colour(panel, cell_at(panel, &row, x));
        else if (view == VP_VIEW_UNWRITTEN)
            pixels[x] = is_unwritten(panel, cell_at(panel, &row, x)) ? VP_RGB_WHITE : VP_RGB_BLACK;
        else
            pixels[x] = glass_colour(panel, &row, x);
    }
}

void vp_panel_picture(const vp_panel *panel, vp_view view, uint32_t *pixels)
{
    const vp_module_info *info = &panel->module->info;
    if (view == VP_VIEW_SCANNED && panel->settings[VP_SETTING_SCAN]) {
        memcpy(pixels, panel->scan.pixels,
               (size_t)info->width * (size_t)info->height * sizeof *pixels);
        return;
    }
    for (int y = 0; y < info->height; y++)
        vp_glass_draw_row(panel, view, y, pixels);
}

bool vp_panel_pixel(const vp_panel *panel, int x, int y, vp_pixel *pixel)
{
    const vp_module_info *info = &panel->module->info;
    if (x < 0 || x >= info->width || y < 0 || y >= info->height)
        return false;
    glass_row row = row_at(panel, y);
    size_t cell = cell_at(panel, &row, x);
    const vp_stamp *stamp = &panel->memory.stamps[cell];
    bool unwritten = is_unwritten(panel, cell);
    *pixel = (vp_pixel){
        .rgb = glass_colour(panel, &row, x),
        .value = panel->memory.cells[cell] & VP_CELL_VALUE,
        .column = column_at(&row, x),
        .row = row.line.row,
        .shown = row.line.shows == VP_SHOW_MEMORY,
        .written_ps = unwritten ? VP_NEVER : stamp->time_ps,
        .origin = stamp->origin,
        .command_number = stamp->command_number,
        .command_name = unwritten ? "" : stamp->command_name,
    };
    return true;
}

static int x_of_column(const vp_panel *panel, int column)
{
    glass_row row = row_at(panel, 0);
    return (column - row.first_column) * row.step;
}

bool vp_glass_has_column(const vp_panel *panel, int column)
{
    int x = x_of_column(panel, column);
    return x >= 0 && x < panel->module->info.width;
}

vp_point vp_glass_locate(const vp_panel *panel, int column, int row)
{
    vp_point point = {x_of_column(panel, column), row};
    for (int y = 0; y < panel->module->info.height; y++) {
        if (row_at(panel, y).line.row == row)
            point.y = y;
    }
    return point;
}

static bool is_visible(const vp_module *module, int x, int y)
{
    int across = 2 * x + 1 - module->info.width;
    int down = 2 * y + 1 - module->info.height;
    return !module->glass.round ||
           across * across + down * down <= module->info.width * module->info.width;
}

static bool is_all_written(const vp_panel *panel, int row)
{
    const vp_memory *memory = &panel->memory;
    if (!vp_memory_holds(memory, 0, row))
        return false;
    size_t end = vp_memory_index(memory, 0, row + 1);
    size_t cell = vp_memory_index(memory, 0, row);
    while (cell < end && !is_unwritten(panel, cell))
        cell++;
    return cell == end;
}

vp_survey vp_glass_survey(const vp_panel *panel)
{
    const vp_module_info *info = &panel->module->info;
    vp_survey survey = {.all_white = true, .all_black = true};
    for (int y = 0; y < info->height; y++) {
        glass_row row = row_at(panel, y);
        if (!survey.all_white && !survey.all_black && is_all_written(panel, row.line.row))
            continue;
        for (int x = 0; x < info->width; x++) {
            survey.all_white = survey.all_white && glass_colour(panel, &row, x) == VP_RGB_WHITE;
            survey.all_black = survey.all_black && glass_colour(panel, &row, x) == VP_RGB_BLACK;
            if (row.line.shows != VP_SHOW_MEMORY || !is_unwritten(panel, cell_at(panel, &row, x)) ||
                !is_visible(panel->module, x, y))
                continue;
            vp_point at = vp_turn((vp_point){x, y}, info->width, info->height,
                                  (int)panel->settings[VP_SETTING_ROTATION]);
            vp_point first = survey.unwritten++ ? survey.first_unwritten : at;
            vp_point last = survey.last_unwritten;
            survey.first_unwritten =
                (vp_point){(int)vp_min(first.x, at.x), (int)vp_min(first.y, at.y)};
            survey.last_unwritten =
                (vp_point){(int)vp_max(last.x, at.x), (int)vp_max(last.y, at.y)};
        }
    }
    return survey;
}
