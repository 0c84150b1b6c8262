/* The Sino Wealth SH1106: 132 columns, and page mode only.
 *
 * Source: the datasheet. Working drivers show that it ignores the SSD1306's commands byte by byte.
 * Assumed: the remap acts on display; after the last column comes the first; light comes as late
 * as on the SSD1306.
 * Left out: the pump's voltage is only stored. */
#include "controllers/mono/mono.h"
#include "controllers/mono/oled.h"
#include "emu/panel/timing.h"

enum {
    COLUMNS = 132
};

#define PUMP_VOLTS "{1:0|6.4|7.4|8.0|9.0} V"

static const vp_register_spec registers[REG_SCROLL_ROWS + 1] = {
    OLED_REGISTERS(0x80, 0x50, 0x35),
    [REG_RATIO] = {.name = "pump-voltage", PUMP_VOLTS, NULL, 2},
    [REG_MODIFYING] = {.name = "modify", "{0|off|on}"},
    [REG_SUPPLY] = {.name = "charge-pump", "{0|off|on}", NULL, true},
};

static void ignore(vp_panel *panel, uint64_t code)
{
    oled *chip = panel->state;
    if (code >= 0x20 && code <= 0x22 && !chip->window_at.time_ps)
        chip->window_at = panel->here;
    vp_report(panel, &vp_oled_rules[OLED_RULE_IGNORED],
              "0x%02X is a command of the SSD1306, which the SH1106 lacks", (unsigned)code);
}

static const page_command commands[] = {
    {0x20, 0x2F, "ignored", "a command of the SSD1306", NO_REG, .run = ignore},
    {0x30, 0x33, "pump-voltage", PUMP_VOLTS, REG_RATIO, 1, 0},
    {0x8D, 0x8D, "ignored", "a command of the SSD1306", NO_REG, .run = ignore},
    {0xA3, 0xA3, "ignored", "a command of the SSD1306", NO_REG, .run = ignore},
    {0xAD, 0xAD, "charge-pump", "{0|off|on}", REG_SUPPLY, 0, 0, vp_oled_reach_pump, 1},
    {0xDA, 0xDA, "com-pins", "{4|sequential|alternate}", REG_COM_PINS, 4, 0, vp_oled_set_rows, 1},
    {0xE0, 0xE0, "modify", "begin read-modify-write", NO_REG, .run = vp_page_modify},
    {0xEE, 0xEE, "modify", "end read-modify-write; the column returns", NO_REG,
     .run = vp_page_modify},
    {0},
};

/* A dummy byte comes before the memory. */
static uint8_t read_byte(vp_panel *panel, bool is_data)
{
    oled *chip = panel->state;
    const uint16_t *reg = panel->registers;
    if (!is_data)
        return vp_oled_status(panel) | 0x08; /* drivers know the chip by that nibble */
    bool is_dummy = !chip->has_read || reg[REG_COLUMN] >= COLUMNS;
    chip->has_read = true;
    if (is_dummy)
        return 0;
    unsigned dots = 0;
    for (int dot = 0; dot < PAGE_DOTS; dot++) {
        size_t cell =
            vp_memory_index(&panel->memory, reg[REG_COLUMN], reg[REG_PAGE] * PAGE_DOTS + dot);
        dots |= (panel->memory.cells[cell] & 1) << dot;
    }
    if (!reg[REG_MODIFYING])
        vp_page_set_column(panel, (reg[REG_COLUMN] + 1U) % COLUMNS);
    return (uint8_t)dots;
}

#define SHEET "[D] For 4-wire SPI."

static const vp_rule timing_rules[VP_TIMING_COUNT] = {
    VP_DATASHEET_CLOCK("sh1106", 4000000, SHEET),
    VP_BIT_RULES(VP_DATASHEET_LIMIT, "sh1106", SHEET, 100, 100, 100, 150, 150, 120, 60),
    VP_RESET_PULSE_RULE(VP_DATASHEET_LIMIT, "sh1106", SHEET, 5000),
    VP_RESET_WAIT_RULE(VP_DATASHEET_LIMIT, "sh1106", SHEET, 2000),
};

static const page_variant variant = {
    .tables = {commands, vp_oled_commands, vp_page_commands},
    .mode = MODE_PAGE,
    OLED_VARIANT_RULES,
    .own = &(const oled_variant){360000, 18000, 50, {0xAD, 0x8B}},
};

const vp_chip vp_sh1106 = {
    .name = "sh1106",
    OLED_FAMILY,
    .variant = &variant,
    .memory_columns = COLUMNS,
    .timing_rules = timing_rules,
    .registers = registers,
    .register_count = VP_COUNT(registers),
    .read_byte = read_byte,
};
