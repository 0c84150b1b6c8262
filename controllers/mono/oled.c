/* The commands and the scan that the OLED controllers share. */
#include "controllers/mono/oled.h"

#include "emu/panel/glass_settings.h"
#include "emu/panel/settings.h"

const vp_step_spec vp_oled_steps[OLED_STEP_COUNT] = {
    [OLED_STEP_PUMP] = {"charge pump"},
    [OLED_STEP_DISPLAY] = {"display on AF"},
};

const vp_setting vp_oled_settings[OLED_SETTING_COUNT] = {
    {"oled.supply",
     "where the glass's voltage comes from; an external one needs no charge pump",
     VP_SETTING_CHOICE,
     {"internal", "external"}},
    VP_SIZE_SETTING,
    VP_ORIGIN_SETTING,
    VP_MIRRORED_SETTING,
    VP_ROWS_SETTING,
    VP_WIRES_SETTING,
    {"i2c.address",
     "as the module is strapped; a capture shows it by itself",
     VP_SETTING_CHOICE,
     {"3C", "3D"},
     vp_set_address},
};

vp_time vp_oled_frame_ps(const vp_panel *panel)
{
    const oled_variant *variant = vp_oled_variant(panel);
    const uint16_t *reg = panel->registers;
    int64_t steps =
        (reg[REG_OSCILLATOR] >> 4) - (panel->chip->registers[REG_OSCILLATOR].after_reset >> 4);
    int64_t hz = variant->oscillator_hz + steps * variant->hz_per_step;
    int64_t clocks_per_row = vp_bits(reg[REG_PRECHARGE], 7, 4) + vp_bits(reg[REG_PRECHARGE], 3, 0) +
                             variant->clocks_per_row;
    int64_t divider = vp_bits(reg[REG_OSCILLATOR], 3, 0) + 1;
    return VP_SECONDS(divider * clocks_per_row * (reg[REG_MULTIPLEX] + 1)) / hz;
}

static void follow_frame_rate(vp_panel *panel, uint64_t value)
{
    (void)value;
    vp_time frame_ps = vp_oled_frame_ps(panel);
    vp_settings_follow_refresh(panel, (uint32_t)((VP_SECONDS(1) + frame_ps / 2) / frame_ps));
}

void vp_oled_set_rows(vp_panel *panel, uint64_t value)
{
    ((oled *)panel->state)->rows_at = panel->here;
    follow_frame_rate(panel, value);
}

static void note_remap(vp_panel *panel, uint64_t code)
{
    oled *chip = panel->state;
    if ((code & 1) != chip->page.history.was_remapped)
        chip->remap_at = panel->here;
}

void vp_oled_reach_pump(vp_panel *panel, uint64_t value)
{
    (void)value;
    ((oled *)panel->state)->was_sent_pump = true;
    if (panel->registers[REG_SUPPLY])
        vp_step_reach(panel, OLED_STEP_PUMP);
    else
        ((oled *)panel->state)->pump_off_ps = panel->here.time_ps;
}

static void reach_display(vp_panel *panel, uint64_t code)
{
    if (code & 1)
        vp_step_reach(panel, OLED_STEP_DISPLAY);
}

const page_command vp_oled_commands[] = {
    {0x81, 0x81, "contrast", "{7:0} of 255", REG_CONTRAST, 7, 0, .parameters = 1},
    {0xA0, 0xA1, "remap", "segments {0|normal|reversed}", REG_ADC, .run = note_remap},
    {0xA8, 0xA8, "multiplex", "{5:0} + 1 rows", REG_MULTIPLEX, 5, 0, vp_oled_set_rows, 1},
    {0xAE, 0xAF, "display", "{0|off|on}", REG_DISPLAY, .run = reach_display},
    {0xD3, 0xD3, "offset", "shift by {5:0} rows", REG_OFFSET, 5, 0, .parameters = 1},
    {0xD5, 0xD5, "oscillator", OLED_OSCILLATOR, REG_OSCILLATOR, 7, 0, follow_frame_rate, 1},
    {0xD9, 0xD9, "precharge", OLED_PRECHARGE, REG_PRECHARGE, 7, 0, follow_frame_rate, 1},
    {0xDA, 0xDA, "com-pins", OLED_COM_PINS, REG_COM_PINS, 5, 0, vp_oled_set_rows, 1},
    {0xDB, 0xDB, "vcomh", "level {7:0x}", REG_VCOMH, 7, 0, .parameters = 1},
    {0},
};

void vp_oled_reset(vp_panel *panel)
{
    vp_page_reset(panel);
    follow_frame_rate(panel, 0);
}

void vp_oled_receive(vp_panel *panel, const vp_word *byte)
{
    oled *chip = panel->state;
    if (byte->is_data && panel->registers[REG_OTHER_SET]) {
        vp_log_ignored(panel, byte, "the chip is locked");
        return;
    }
    if (byte->is_data && panel->registers[REG_SCROLLING])
        vp_report(panel, &vp_oled_rules[OLED_RULE_SCROLLING], "pixels are sent during a scroll");
    chip->has_read = false;
    vp_page_receive(panel, byte);
}

uint8_t vp_oled_com_pins(const vp_module *module)
{
    bool is_woven = module->glass.row_order == VP_ROWS_WOVEN;
    return COM_PINS_SEQUENTIAL | (is_woven ? COM_PINS_ALTERNATE : 0);
}

/* As nearly every driver leaves it: upright. */
void vp_oled_make_ready(vp_panel *panel)
{
    const uint8_t *pump_on = vp_oled_variant(panel)->pump_on;
    uint8_t last_row = (uint8_t)(panel->module->info.height - 1);
    const uint8_t init[] = {0xA8, last_row, 0xDA, vp_oled_com_pins(panel->module),
                            0xA1, 0xC8,     0xAF};
    vp_page_execute(panel, pump_on, pump_on[0] ? 2 : 0);
    vp_page_execute(panel, init, sizeof init);
    ((oled *)panel->state)->rows_at = (vp_mark){0};
    if (panel->module->ready.is_horizontal)
        panel->registers[REG_MODE] = MODE_HORIZONTAL;
}

bool vp_oled_has_supply(const vp_panel *panel)
{
    return panel->registers[REG_SUPPLY] || !vp_oled_variant(panel)->pump_on[0] ||
           panel->settings[OLED_SETTING_EXTERNAL_SUPPLY];
}

vp_power vp_oled_power(const vp_panel *panel)
{
    if (!panel->registers[REG_DISPLAY] || !vp_oled_has_supply(panel))
        return VP_POWER_OFF;
    return panel->registers[REG_ALL_POINTS] ? VP_POWER_BLANKED : VP_POWER_ON;
}

static int signal_on(const vp_panel *panel, int pad)
{
    const int half = VP_HALF_OF_THE_COMMONS;
    uint16_t pins = panel->registers[REG_COM_PINS];
    pad ^= pins & COM_PINS_SWAP_HALVES ? half : 0;
    return pins & COM_PINS_ALTERNATE ? 2 * (pad % half) + pad / half : pad;
}

vp_line vp_oled_line(const vp_panel *panel, int pad)
{
    const uint16_t *reg = panel->registers;
    int signal = signal_on(panel, pad % PAGE_COMMONS);
    int scanned = reg[REG_COMMONS] ? reg[REG_MULTIPLEX] - signal : signal;
    int row = (scanned + reg[REG_OFFSET] + PAGE_COMMONS) % PAGE_COMMONS;
    bool is_driven = row <= reg[REG_MULTIPLEX];
    int scrolled = (int)((const oled *)panel->state)->scroll.rows;
    int in_area = row - reg[REG_FIXED_ROWS];
    if (scrolled && in_area >= 0 && in_area < reg[REG_SCROLL_ROWS])
        row = reg[REG_FIXED_ROWS] + (in_area + scrolled) % reg[REG_SCROLL_ROWS];
    vp_line line = vp_page_line(panel, row);
    line.shows = is_driven ? line.shows : VP_SHOW_UNDRIVEN;
    return line;
}

/* The current is linear in the value. That 0 still gives a tenth of the usual light is assumed. */
double vp_oled_contrast(const vp_panel *panel)
{
    return 0.1 +
           0.9 * panel->registers[REG_CONTRAST] / panel->chip->registers[REG_CONTRAST].after_reset;
}
