/* The Solomon SSD1306 and SSD1309.
 *
 * Sources: their datasheets. Against those, the commands of page mode move the pointer in
 * horizontal mode too, as users have seen on hardware.
 * Assumed: 21 and 22 act in page mode; a step of a scroll rotates the memory, and 2E undoes its
 * vertical part; the oscillator moves by 24 kHz a step.
 * Left out: the GPIO. Fading and zooming are only decoded. */
#include "controllers/mono/mono.h"
#include "controllers/mono/oled.h"
#include "emu/panel/timing.h"

enum {
    COLUMNS = 128
};

#define MODES "{1:0|horizontal|vertical|page|invalid}"

// clang-format off
#define WINDOW_AND_SCROLL_REGISTERS \
    [REG_MODE] = {.name = "addressing", MODES}, \
    [REG_FIRST_COLUMN] = {.name = "first-column", "{6:0}"}, \
    [REG_LAST_COLUMN] = {.name = "last-column", "{6:0}"}, \
    [REG_FIRST_PAGE] = {.name = "first-page", "{2:0}"}, \
    [REG_LAST_PAGE] = {.name = "last-page", "{2:0}"}, \
    [REG_SCROLLING] = {.name = "scroll", "{0|stopped|running}"}, \
    [REG_FIXED_ROWS] = {.name = "fixed-rows", "{5:0}"}, \
    [REG_SCROLL_ROWS] = {.name = "scroll-rows", "{6:0}", NULL, PAGE_COMMONS}
// clang-format on

static void note_invalid(vp_panel *panel, const char *what, uint64_t value)
{
    vp_report(panel, &vp_oled_rules[OLED_RULE_VALUE], "%02X is no valid %s",
              (unsigned)(value & UINT8_MAX), what);
}

static void check_mode(vp_panel *panel, uint64_t value)
{
    if (panel->registers[REG_MODE] > MODE_PAGE)
        note_invalid(panel, "addressing mode", value);
    if ((value & UINT8_MAX) == 0x04 && panel->chip == &vp_ssd1306) {
        vp_report_at(
            panel, &vp_oled_rules[OLED_RULE_REPORTED],
            (vp_site){panel->here, .advice = "Send 20 00. The report is fdivitto/FabGL #361."},
            "the addressing mode is 04; on one real ssd1306, only the first page changed");
    }
}

static void set_multiplex(vp_panel *panel, uint64_t value)
{
    if (panel->registers[REG_MULTIPLEX] < OLED_FEWEST_ROWS - 1)
        note_invalid(panel, "multiplex ratio", value);
    vp_oled_set_rows(panel, value);
}

static void set_columns(vp_panel *panel, uint64_t value)
{
    vp_page_note_address(panel)->has_set_window = true;
    vp_page_set_column(panel, value >> 8);
    panel->registers[REG_FIRST_COLUMN] = panel->registers[REG_COLUMN];
}

static void set_pages(vp_panel *panel, uint64_t value)
{
    vp_page_note_address(panel)->has_set_window = true;
    panel->registers[REG_PAGE] = panel->registers[REG_FIRST_PAGE] = value >> 8 & 7;
}

static void note_other_pump(vp_panel *panel, uint64_t value)
{
    ((oled *)panel->state)->was_sent_other_pump |= value == 0xAD8B;
}

static void set_scroll_area(vp_panel *panel, uint64_t value)
{
    uint16_t *reg = panel->registers;
    reg[REG_FIXED_ROWS] = value >> 8 & 0x3F;
    if (reg[REG_FIXED_ROWS] + reg[REG_SCROLL_ROWS] > PAGE_COMMONS)
        note_invalid(panel, "number of rows to scroll", value);
}

/* The bytes after the code are: a dummy, the first page, the rate, the last page, the rows a step
 * or a dummy, and on the SSD1309 the first and the last column. The SSD1306's single step has those
 * two in place of the dummy. */
static oled_scroll scroll_of(const vp_panel *panel, uint64_t value)
{
    unsigned count = ((const page_state *)panel->state)->parameters;
    uint8_t bytes[8] = {0};
    for (unsigned i = 0; i <= count; i++)
        bytes[i] = (uint8_t)(value >> 8 * (count - i));
    bool is_diagonal = bytes[0] == 0x29 || bytes[0] == 0x2A;
    bool is_one_step = bytes[0] == 0x2C || bytes[0] == 0x2D;
    bool has_columns = count == 7 || is_one_step;
    int direction = bytes[0] == 0x26 || bytes[0] == 0x29 || bytes[0] == 0x2C ? 1 : -1;
    return (oled_scroll){
        .direction = is_diagonal && has_columns && !(bytes[1] & 1) ? 0 : direction,
        .first_page = bytes[2] & 7U,
        .frames_per_step = vp_oled_variant(panel)->frames_per_step[bytes[3] & 7],
        .last_page = bytes[4] & 7U,
        .rows_per_step = is_diagonal ? bytes[5] & 0x3FU : 0,
        .first_column = has_columns ? bytes[count - 1] & 0x7FU : 0,
        .last_column = (unsigned)vp_min(has_columns ? bytes[count] : COLUMNS - 1, COLUMNS - 1),
    };
}

static void set_up_scroll(vp_panel *panel, uint64_t value)
{
    if (panel->registers[REG_SCROLLING])
        vp_report(panel, &vp_oled_rules[OLED_RULE_SCROLLING], "a scroll is set up during a scroll");
    ((oled *)panel->state)->scroll = scroll_of(panel, value);
}

static void rotate_row(vp_memory *memory, size_t first, size_t width, size_t by)
{
    uint32_t cells[COLUMNS];
    vp_stamp stamps[COLUMNS];
    for (size_t i = 0; i < width; i++) {
        cells[i] = memory->cells[first + i];
        stamps[i] = memory->stamps[first + i];
    }
    for (size_t i = 0; i < width; i++) {
        memory->cells[first + (i + by) % width] = cells[i];
        memory->stamps[first + (i + by) % width] = stamps[i];
    }
}

static void rotate(vp_panel *panel, const oled_scroll *scroll, uint64_t steps)
{
    if (scroll->first_column > scroll->last_column || !scroll->direction)
        return;
    bool is_remapped = panel->registers[REG_ADC];
    size_t width = scroll->last_column - scroll->first_column + 1;
    size_t rest = (size_t)(steps % width);
    size_t by = (scroll->direction > 0) != is_remapped ? rest : width - rest;
    int left = (int)(is_remapped ? COLUMNS - 1 - scroll->last_column : scroll->first_column);
    for (unsigned row = scroll->first_page * PAGE_DOTS; row < (scroll->last_page + 1) * PAGE_DOTS;
         row++)
        rotate_row(&panel->memory, vp_memory_index(&panel->memory, left, (int)row), width, by);
}

static void scroll_once(vp_panel *panel, uint64_t value)
{
    oled_scroll scroll = scroll_of(panel, value);
    rotate(panel, &scroll, 1);
}

static vp_time step_ps(const vp_panel *panel)
{
    return ((const oled *)panel->state)->scroll.frames_per_step * vp_oled_frame_ps(panel);
}

static void start_or_stop_scroll(vp_panel *panel, uint64_t code)
{
    oled_scroll *scroll = &((oled *)panel->state)->scroll;
    if (code == 0x2E) {
        scroll->rows = 0;
        panel->chip_due_ps = INT64_MAX;
    } else if (scroll->frames_per_step && panel->chip_due_ps == INT64_MAX) {
        panel->chip_due_ps = panel->here.time_ps + step_ps(panel);
    }
}

static void scroll_until(vp_panel *panel, vp_time time_ps)
{
    oled_scroll *scroll = &((oled *)panel->state)->scroll;
    vp_time steps = (time_ps - panel->chip_due_ps) / step_ps(panel) + 1;
    uint64_t area = (uint64_t)vp_max(panel->registers[REG_SCROLL_ROWS], 1);
    panel->chip_due_ps += steps * step_ps(panel);
    scroll->rows = (unsigned)((scroll->rows + (uint64_t)steps * scroll->rows_per_step) % area);
    rotate(panel, scroll, (uint64_t)steps);
}

static const page_command commands[] = {
    {0x20, 0x20, "addressing", MODES " mode", REG_MODE, 1, 0, check_mode, 1},
    {0x21, 0x21, "columns", "{14:8} to {6:0}", REG_LAST_COLUMN, 6, 0, set_columns, 2},
    {0x22, 0x22, "pages", "{10:8} to {2:0}", REG_LAST_PAGE, 2, 0, set_pages, 2},
    {0x26, 0x27, "scroll-setup", "{48|right|left}, pages {34:32} to {18:16}, rate {26:24}", NO_REG,
     .run = set_up_scroll, 6},
    {0x29, 0x2A, "scroll-setup",
     "{40|left|right} and up by {5:0}, pages {26:24} to {10:8}, rate {18:16}", NO_REG,
     .run = set_up_scroll, 5},
    {0x2E, 0x2F, "scroll", "{0|stop|start}", REG_SCROLLING, .run = start_or_stop_scroll},
    {0x8D, 0x8D, "charge-pump", "{2|off|on}", REG_SUPPLY, 2, 2, vp_oled_reach_pump, 1},
    {0xA3, 0xA3, "scroll-area", "{13:8} fixed rows, {6:0} that scroll", REG_SCROLL_ROWS, 6, 0,
     set_scroll_area, 2},
    {0xA8, 0xA8, "multiplex", "{5:0} + 1 rows", REG_MULTIPLEX, 5, 0, set_multiplex, 1},
    {0xAD, 0xAD, "reference", "{4|external|internal} current reference", NO_REG,
     .run = note_other_pump, 1},
    {0},
};

#define SHEET "[D] For 4-wire SPI."

/* The datasheet's first edition lacks these. Tiny4kOLED sends them, and they work. */
static const page_command ssd1306_commands[] = {
    {0x23, 0x23, "fade", "{5:4|off|off|fade out|blink}, rate {3:0}", NO_REG, .parameters = 1},
    {0x2C, 0x2D, "scroll-step",
     "{48|right|left}, pages {34:32} to {18:16}, columns {14:8} to {6:0}", NO_REG,
     .run = scroll_once, 6},
    {0xD6, 0xD6, "zoom", "{0|off|on}", NO_REG, .parameters = 1},
    {0},
};

/* Drivers tell the chips apart by the low nibble of the status. The memory cannot be read. */
static uint8_t ssd1306_read_byte(vp_panel *panel, bool is_data)
{
    if (is_data)
        vp_report(panel, &vp_i2c_rules[VP_RULE_I2C_READ], "the driver reads the memory");
    return is_data ? UINT8_MAX : (uint8_t)(vp_oled_status(panel) | 0x06);
}

static const vp_register_spec ssd1306_registers[] = {
    OLED_REGISTERS(0x7F, 0x80, 0x20),
    WINDOW_AND_SCROLL_REGISTERS,
    [REG_SUPPLY] = {.name = "charge-pump", "{0|off|on}"},
};

static const vp_rule ssd1306_timing[VP_TIMING_COUNT] = {
    VP_DATASHEET_CLOCK("ssd1306", 10000000, SHEET),
    VP_BIT_RULES(VP_DATASHEET_LIMIT, "ssd1306", SHEET, 20, 15, 15, 15, 15, 20, 10),
    VP_RESET_PULSE_RULE(VP_DATASHEET_LIMIT, "ssd1306", SHEET, 3000),
};

static const page_variant ssd1306 = {
    .tables = {ssd1306_commands, commands, vp_oled_commands, vp_page_commands},
    .mode = MODE_PAGE,
    .remaps_on_writing = true,
    OLED_VARIANT_RULES,
    .own = &(const oled_variant){370000, 24000, 50, {0x8D, 0x14}, {5, 64, 128, 256, 3, 4, 25, 2}},
};

const vp_chip vp_ssd1306 = {
    .name = "ssd1306",
    OLED_FAMILY,
    .variant = &ssd1306,
    .doubt = "an SH1106 is often sent the same init",
    .memory_columns = COLUMNS,
    .needs_sda_hold = true,
    .timing_rules = ssd1306_timing,
    .registers = ssd1306_registers,
    .register_count = VP_COUNT(ssd1306_registers),
    .read_byte = ssd1306_read_byte,
    .run_until = scroll_until,
};

static void note_no_pump(vp_panel *panel, uint64_t code)
{
    vp_report(panel, &vp_oled_rules[OLED_RULE_IGNORED],
              "0x%02X is for the charge pump, which the SSD1309 lacks", (unsigned)code);
}

#define SCROLL_AREA "pages {42:40} to {26:24}, columns {14:8} to {6:0}"

static const page_command ssd1309_commands[] = {
    {0x26, 0x27, "scroll-setup", "{56|right|left}, " SCROLL_AREA ", rate {34:32}", NO_REG,
     .run = set_up_scroll, 7},
    {0x29, 0x2A, "scroll-setup", "{56|left|right} and up by {21:16}, " SCROLL_AREA ", rate {34:32}",
     NO_REG, .run = set_up_scroll, 7},
    {0x2C, 0x2D, "scroll-step", "{56|right|left}, " SCROLL_AREA, NO_REG, .run = scroll_once, 7},
    {0x8D, 0x8D, "ignored", "the SSD1306's charge pump", NO_REG, .run = note_no_pump},
    {0xDC, 0xDC, "gpio", "{1:0|off|input|low|high}", NO_REG, .parameters = 1},
    {0xFD, 0xFD, "lock", "{2|unlock|lock} the chip", REG_OTHER_SET, 2, 2, .parameters = 1},
    {0},
};

static const page_command locked_commands[] = {
    {0x00, 0xFC, "ignored", "the chip is locked", NO_REG},
    {0},
};

static const vp_register_spec ssd1309_registers[] = {
    OLED_REGISTERS(0x7F, 0x70, 0x34),
    WINDOW_AND_SCROLL_REGISTERS,
    [REG_OTHER_SET] = {.name = "lock", "{0|open|locked}"},
};

static const vp_rule ssd1309_timing[VP_TIMING_COUNT] = {
    VP_DATASHEET_CLOCK("ssd1309", 10000000, SHEET),
    VP_BIT_RULES(VP_DATASHEET_LIMIT, "ssd1309", SHEET, 50, 15, 15, 15, 15, 20, 50),
    VP_RESET_PULSE_RULE(VP_DATASHEET_LIMIT, "ssd1309", SHEET, 3000),
};

static const page_variant ssd1309 = {
    .tables = {ssd1309_commands, commands, vp_oled_commands, vp_page_commands},
    .other_set = locked_commands,
    .mode = MODE_PAGE,
    .remaps_on_writing = true,
    OLED_VARIANT_RULES,
    .own = &(const oled_variant){450000, 24000, 65, {0}, {5, 64, 128, 256, 2, 3, 4, 1}},
};

const vp_chip vp_ssd1309 = {
    .name = "ssd1309",
    OLED_FAMILY,
    .variant = &ssd1309,
    .doubt = "an SSD1306 takes the same commands, but stays dark without 8D 14",
    .memory_columns = COLUMNS,
    .needs_sda_hold = true,
    .timing_rules = ssd1309_timing,
    .registers = ssd1309_registers,
    .register_count = VP_COUNT(ssd1309_registers),
    .run_until = scroll_until,
};
