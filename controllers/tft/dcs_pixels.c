/* From data bytes to the memory, and from the memory to the glass. */
#include "controllers/tft/dcs.h"
#include "emu/base/colour.h"

unsigned vp_dcs_depth(const vp_panel *panel)
{
    unsigned depth = vp_dcs_byte(panel, DCS_COLMOD, 0) & 7;
    bool works = vp_dcs_variant(panel)->depths >> depth & 1;
    return works && depth != DCS_24_BITS ? depth : DCS_18_BITS;
}

unsigned vp_dcs_bits_per_pixel(unsigned depth)
{
    static const unsigned bits[] = {
        [DCS_3_BITS] = 4, [DCS_12_BITS] = 12, [DCS_16_BITS] = 16, [DCS_18_BITS] = 24};
    return bits[depth];
}

/* The memory's size along CASET and RASET. */
static vp_point logical_size(const vp_panel *panel)
{
    const vp_memory *memory = &panel->memory;
    return vp_dcs_madctl(panel) & DCS_MV ? (vp_point){memory->rows, memory->columns}
                                         : (vp_point){memory->columns, memory->rows};
}

/* An end past the edge, or before the start, acts as the edge. */
static int span_of(const vp_panel *panel, uint8_t code, int size)
{
    int start = vp_dcs_word(panel, code, 0);
    int end = vp_dcs_word(panel, code, 2);
    return (int)vp_max((end < start || (end >= size && start < size) ? size - 1 : end) - start + 1,
                       1);
}

dcs_rect vp_dcs_window(const vp_panel *panel)
{
    vp_point size = logical_size(panel);
    return (dcs_rect){vp_dcs_word(panel, DCS_CASET, 0), vp_dcs_word(panel, DCS_RASET, 0),
                      span_of(panel, DCS_CASET, size.x), span_of(panel, DCS_RASET, size.y)};
}

vp_point vp_dcs_address(const vp_panel *panel, vp_point logical)
{
    unsigned madctl = vp_dcs_madctl(panel);
    vp_point at = madctl & DCS_MV ? (vp_point){logical.y, logical.x} : logical;
    return (vp_point){madctl & DCS_MX ? panel->memory.columns - 1 - at.x : at.x,
                      madctl & DCS_MY ? panel->memory.rows - 1 - at.y : at.y};
}

void vp_dcs_begin_write(vp_panel *panel)
{
    dcs *chip = panel->state;
    const vp_module_info *info = &panel->module->info;
    unsigned madctl = vp_dcs_madctl(panel);
    dcs_rect window = vp_dcs_window(panel);
    vp_point first = vp_dcs_address(panel, (vp_point){window.x, window.y});
    vp_point last = vp_dcs_address(
        panel, (vp_point){window.x + window.width - 1, window.y + window.height - 1});
    vp_addressing *walk = &panel->window;
    bool goes_on = chip->code == DCS_WRMEMC && chip->has_pointer;
    walk->columns = (vp_axis){(uint16_t)first.x, (uint16_t)last.x,
                              goes_on ? walk->columns.pointer : (uint16_t)first.x, madctl & DCS_MX};
    walk->rows = (vp_axis){(uint16_t)first.y, (uint16_t)last.y,
                           goes_on ? walk->rows.pointer : (uint16_t)first.y, madctl & DCS_MY};
    walk->rows_first = madctl & DCS_MV;
    if (!goes_on && (int64_t)window.width * window.height >= (int64_t)info->width * info->height)
        panel->frames.pixels_into_frame = 0;

    if (!goes_on && chip->is_window_unfilled)
        vp_dcs_meet_quirk(panel, DCS_WINDOW_NOT_FILLED);
    chip->writing = chip->has_pointer = true;
    chip->bytes_before_write = panel->bytes_by_rs[true];
    chip->pixels_before_write = goes_on ? chip->pixels_before_write : 0;
    panel->part.size = 0;
    chip->nibble = -1;
}

/* Only once pixels come: many inits set a window that is too large, and never use it. */
static void check_window(vp_panel *panel)
{
    vp_point size = logical_size(panel);
    const struct {
        uint8_t code;
        const char *name, *addresses;
        int size;
    } axes[] = {{DCS_CASET, "CASET", "columns", size.x}, {DCS_RASET, "RASET", "rows", size.y}};
    for (size_t i = 0; i < VP_COUNT(axes); i++) {
        int start = vp_dcs_word(panel, axes[i].code, 0);
        int end = vp_dcs_word(panel, axes[i].code, 2);
        if (start > end) {
            vp_report(panel, &vp_dcs_rules[DCS_RULE_WINDOW], "%s starts at %d, after its end at %d",
                      axes[i].name, start, end);
        } else if (end >= axes[i].size && start < axes[i].size) {
            vp_report(panel, &vp_dcs_rules[DCS_RULE_WINDOW_END],
                      "%s ends at %d, but the memory has %d %s in this orientation", axes[i].name,
                      end, axes[i].size, axes[i].addresses);
            vp_dcs_meet_quirk(panel, DCS_END_PAST_MEMORY);
        }
    }
}

uint64_t vp_dcs_pixels_in_write(const vp_panel *panel)
{
    const dcs *chip = panel->state;
    uint64_t bytes = chip->writing ? panel->bytes_by_rs[true] - chip->bytes_before_write : 0;
    return chip->pixels_before_write + 8 * bytes / vp_dcs_bits_per_pixel(vp_dcs_depth(panel));
}

/* Takes the pixel that the bytes so far complete; false if they do not. */
static bool complete_pixel(const vp_panel *panel, uint32_t *cell)
{
    dcs *chip = panel->state;
    unsigned depth = vp_dcs_depth(panel);
    uint32_t value = panel->part.value;
    if (depth == DCS_16_BITS) {
        *cell = chip->flips.low_byte_first ? (value & 0xFF) << 8 | value >> 8 : value;
        return panel->part.size == 2;
    }
    if (depth == DCS_18_BITS) {
        *cell = vp_cell_from_666(value >> 16, value >> 8 & 0xFF, value & 0xFF);
        return panel->part.size == 3;
    }
    if (chip->nibble < 0 && panel->part.size == 1)
        return false;
    *cell = VP_CELL_444 | (chip->nibble < 0 ? value >> 4 : (uint32_t)chip->nibble << 8 | value);
    chip->nibble = chip->nibble < 0 ? (int)(value & 0x0F) : -1;
    return true;
}

static bool is_past_window(const vp_panel *panel)
{
    dcs_rect window = vp_dcs_window(panel);
    return vp_dcs_pixels_in_write(panel) > (uint64_t)window.width * (uint64_t)window.height;
}

/* A byte is xxRGBRGB. */
static void write_two_pixels(vp_panel *panel, const vp_word *byte)
{
    vp_word half = *byte;
    for (unsigned shift = 6; shift > 0; half.size = 0) {
        shift -= 3;
        uint32_t rgb = byte->value >> shift;
        vp_pixel_put(
            panel, &half,
            vp_cell_from_666(0xFF * (rgb >> 2 & 1), 0xFF * (rgb >> 1 & 1), 0xFF * (rgb & 1)));
    }
}

void vp_dcs_write(vp_panel *panel, const vp_word *byte)
{
    dcs *chip = panel->state;
    if (panel->bytes_by_rs[true] == chip->bytes_before_write + 1)
        check_window(panel);
    if (vp_dcs_depth(panel) == DCS_3_BITS) {
        write_two_pixels(panel, byte);
        return;
    }
    vp_word *part = &panel->part;
    vp_word_append(part, byte);

    uint32_t cell = 0;
    if (!complete_pixel(panel, &cell))
        return;
    if (chip->flips.stops_at_window_end && is_past_window(panel))
        vp_log_ignored(panel, part, "the window is full");
    else
        vp_pixel_put(panel, part, cell);
    part->size = 0;
}

void vp_dcs_end_write(vp_panel *panel)
{
    dcs *chip = panel->state;
    if (panel->part.size)
        vp_log_ignored(panel, &panel->part, "part of a pixel");
    vp_dcs_check_depth(panel, panel->bytes_by_rs[true] - chip->bytes_before_write);
    vp_dcs_note_extent(panel, &chip->history);
    if (panel->bytes_by_rs[true] == chip->bytes_before_write && chip->code == DCS_RAMWR &&
        !panel->finished)
        vp_ledger_note_empty_window(panel, chip->began);
    chip->pixels_before_write = vp_dcs_pixels_in_write(panel);
    chip->writing = false;
    uint64_t area = (uint64_t)vp_dcs_area(vp_dcs_window(panel));
    chip->is_window_unfilled = chip->pixels_before_write % area;
}

unsigned vp_dcs_plain_pixel_size(const vp_panel *panel)
{
    const dcs *chip = panel->state;
    unsigned depth = vp_dcs_depth(panel);
    if (chip->flips.stops_at_window_end || depth <= DCS_12_BITS)
        return 0;
    return depth == DCS_18_BITS ? 3 : chip->flips.low_byte_first ? 0 : 2;
}

vp_power vp_dcs_power(const vp_panel *panel)
{
    if (!panel->registers[DCS_REG_AWAKE])
        return VP_POWER_ASLEEP;
    return panel->registers[DCS_REG_DISPLAY] ? VP_POWER_ON : VP_POWER_OFF;
}

static int scrolled_line(const vp_panel *panel, int line)
{
    int top = vp_dcs_word(panel, DCS_VSCRDEF, 0);
    int count = (int)vp_min(vp_dcs_word(panel, DCS_VSCRDEF, 2), panel->memory.rows - top);
    if (!panel->registers[DCS_REG_SCROLLING] || count <= 0)
        return line;
    int offset = (vp_dcs_word(panel, DCS_VSCSAD, 0) - top) % count;
    return vp_scrolled_row(line, top, count, offset + count);
}

static bool is_in_partial_area(const vp_panel *panel, int line)
{
    int first = vp_dcs_word(panel, DCS_PTLAR, 0);
    int last = vp_dcs_word(panel, DCS_PTLAR, 2);
    return first <= last ? line >= first && line <= last : line >= first || line <= last;
}

vp_line vp_dcs_line(const vp_panel *panel, int common)
{
    const dcs *chip = panel->state;
    const uint16_t *reg = panel->registers;
    unsigned madctl = vp_dcs_madctl(panel);
    int last = panel->memory.rows - 1;
    bool from_bottom = madctl & DCS_ML;
    int line = chip->flips.gates != from_bottom ? last - common : common;
    int shown = scrolled_line(panel, line);
    return (vp_line){
        .row = from_bottom ? last - shown : shown,
        .reversed = chip->flips.sources,
        .inverted = reg[DCS_REG_INVERTED] != chip->flips.inverted,
        .bgr = madctl & DCS_BGR,
        .eight_colours = reg[DCS_REG_IDLE],
        .shows = !reg[DCS_REG_PARTIAL] || is_in_partial_area(panel, line) ? VP_SHOW_MEMORY
                                                                          : VP_SHOW_UNDRIVEN,
    };
}
