/* The Sharp LS020 module of the Siemens S65.
 *
 * Wire: RS high is a command of two bytes, register and value; RS low is pixel data. The two bytes
 * of a word may come in separate CS frames. EF nn selects the bank of registers.
 *
 * Sources: Christian Kranz's measurements and published drivers. There is no datasheet.
 * Assumed: both banks of window registers drive one window; the later of 7F and E8 sets the colour
 * depth; the direction of scrolling; that a reset restores the full window.
 * Left out: the 18-bit colour codings, and contrast. */
#include "controllers/s65/ls020_init.h"
#include "controllers/s65/s65.h"
#include "emu/base/colour.h"
#include "emu/chip/registers.h"
#include "emu/panel/diagnose.h"

typedef enum coding {
    RGB565,
    RGB565_LOW_FIRST,
    BGR565_LOW_FIRST,
    RGB332,
    BGR233
} coding;

typedef struct ls020 {
    uint8_t bank;
    coding coding;
    ls020_init init;
} ls020;

enum {
    BANK_WINDOW = 0x80,
    BANK_WINDOW_ALIAS = 0x08,
    LAST_WINDOW_REGISTER = 0x18,
    FILL_NONE = 0x00,
    FILL_BLACK = 0x40,
    FILL_WHITE = 0x80,
    POLARITY_NORMAL = 0x02,
    POLARITY_INVERTED = 0x03,
    DEPTH_16_BIT = 1 << 5
};

/* The registers that are read back; the others follow them in the table. */
enum {
    REG_FILL,
    REG_POLARITY,
    REG_SCROLL_FIRST,
    REG_SCROLL_COUNT,
    REG_SCROLL_OFFSET
};

static void note_unknown_value(vp_panel *panel, const char *what, uint16_t value)
{
    vp_report(panel, &vp_ls020_rules[LS020_RULE_UNKNOWN], "%s 0x%02X is not modelled", what,
              (unsigned)value);
}

static void set_fill(vp_panel *panel, uint16_t value)
{
    if (value != FILL_NONE && value != FILL_BLACK && value != FILL_WHITE)
        note_unknown_value(panel, "fill", value);
}

static void set_polarity(vp_panel *panel, uint16_t value)
{
    if (value != POLARITY_NORMAL && value != POLARITY_INVERTED)
        note_unknown_value(panel, "polarity", value);
}

static void set_direction(vp_panel *panel, uint16_t value)
{
    panel->window.columns.down = vp_bits(value, 7, 7);
    panel->window.rows.down = vp_bits(value, 6, 6);
}

static void set_order(vp_panel *panel, uint16_t value)
{
    panel->window.rows_first = vp_bits(value, 2, 2);
}

static void set_orientation(vp_panel *panel, uint16_t value)
{
    panel->window.columns.down = vp_bits(value, 0, 0);
    panel->window.rows.down = vp_bits(value, 1, 1);
    set_order(panel, value);
}

static void set_column(vp_panel *panel, uint16_t value)
{
    panel->window.columns.pointer = value;
}

static void set_row(vp_panel *panel, uint16_t value)
{
    panel->window.rows.pointer = value;
}

static void set_column_start(vp_panel *panel, uint16_t value)
{
    panel->window.columns.start = panel->window.columns.pointer = value;
}

static void set_row_start(vp_panel *panel, uint16_t value)
{
    panel->window.rows.start = panel->window.rows.pointer = value;
}

static void set_column_end(vp_panel *panel, uint16_t value)
{
    panel->window.columns.end = value;
}

static void set_row_end(vp_panel *panel, uint16_t value)
{
    panel->window.rows.end = value;
}

static void set_depth(vp_panel *panel, uint16_t value)
{
    ls020 *chip = panel->state;
    chip->coding = value & DEPTH_16_BIT ? RGB565 : RGB332;
}

static void set_coding(vp_panel *panel, uint16_t value)
{
    static const struct {
        uint8_t value;
        coding coding;
    } codings[] = {{0x00, RGB332}, {0x40, BGR233},           {0x0C, RGB565},
                   {0x0F, RGB565}, {0x08, RGB565_LOW_FIRST}, {0x48, BGR565_LOW_FIRST}};
    ls020 *chip = panel->state;
    for (size_t i = 0; i < VP_COUNT(codings); i++) {
        if (codings[i].value == value) {
            chip->coding = codings[i].coding;
            return;
        }
    }
    note_unknown_value(panel, "colour coding", value);
}

#define UNEXPLAINED "value {7:0}; purpose unknown"
#define POWER_DOWN "value {7:0}; part of a power-down"

/* An address is the bank and the register. */
static const vp_register_spec registers[] = {
    [REG_FILL] = {0x9000, "fill", "show {7:6|the picture|all black|all white}", set_fill},
    [REG_POLARITY] = {0xB049, "polarity", "{0|normal|inverted}", set_polarity, POLARITY_NORMAL},
    [REG_SCROLL_FIRST] = {0x900F, "scroll-first", "scroll from row {7:0}"},
    [REG_SCROLL_COUNT] = {0x9010, "scroll-count", "scroll {7:0} rows", NULL, VP_S65_HEIGHT},
    [REG_SCROLL_OFFSET] = {0x9011, "scroll-offset", "scroll by {7:0}"},
    {0x9001, "direction", "columns count {7|up|down}, rows {6|up|down}", set_direction},
    {0x9005, "order", "the {2|column|row} advances first", set_order},
    {0x9006, "set-column", "pointer to column {7:0}", set_column},
    {0x9007, "set-row", "pointer to row {7:0}", set_row},
    {0x9008, "column-start", "window from column {7:0}", set_column_start},
    {0x9009, "column-end", "window to column {7:0}", set_column_end, VP_S65_WIDTH - 1},
    {0x900A, "row-start", "window from row {7:0}", set_row_start},
    {0x900B, "row-end", "window to row {7:0}", set_row_end, VP_S65_HEIGHT - 1},
    {0x907F, "depth", "{5|8|16} bits a pixel", set_depth, 0x3F},
    {0x90E8, "coding", "{3|8|16} bits a pixel, {6|red|blue} first", set_coding, 0x0C},
    {0x9024, "contrast", "contrast {7:0}"},
    {0x9043, "supply-start", "value {7:0}; 6 starts the supply"},
    {0x904A, "setup-4a", UNEXPLAINED},
    {0x90EE, "setup-ee", UNEXPLAINED},

    {0x8012, "x-start", "window from column {7:0}", set_column_start},
    {0x8013, "y-start", "window from row {7:0}", set_row_start},
    {0x8014, "x-pointer", "pointer to column {7:0}", set_column},
    {0x8015, "x-end", "window to column {7:0}", set_column_end, VP_S65_WIDTH - 1},
    {0x8016, "y-end", "window to row {7:0}", set_row_end, VP_S65_HEIGHT - 1},
    {0x8017, "y-pointer", "pointer to row {7:0}", set_row},
    {0x8018, "orientation", "columns count {0|up|down}, rows {1|up|down}; {2|column|row} first",
     set_orientation},

    {0x0080, "display", "{0|off|on}"},
    {0x00E0, "supply-e0", POWER_DOWN},
    {0x00E1, "supply-e1", "value {7:0}; steps the supply"},
    {0x00E2, "supply-e2", "value {7:0}; steps the supply"},
    {0x00E3, "supply-e3", POWER_DOWN},
    {0x00E4, "supply-e4", POWER_DOWN},
    {0x00EE, "supply-ee", "value {7:0}; steps the supply"},
    {0x001B, "setup-1b", UNEXPLAINED},
    {0x007F, "setup-7f", UNEXPLAINED},
    {0x0001, "stop-01", POWER_DOWN},
    {0x007E, "stop-7e", POWER_DOWN},
    {0xB05A, "stop-5a", POWER_DOWN},
    {0xB064, "stop-64", POWER_DOWN},
    {0xB065, "stop-65", POWER_DOWN},
    {0xB0BC, "stop-bc", POWER_DOWN},
};

static void soft_reset(vp_panel *panel)
{
    ls020 *chip = panel->state;
    bool repeats = chip->init.last_step == LS020_STEP_RESET;
    unsigned soft_resets = repeats ? chip->init.soft_resets + 1 : 1;
    vp_panel_reset(panel);
    chip->init.soft_resets = soft_resets;
    if (soft_resets >= 2)
        vp_step_reach(panel, LS020_STEP_RESET);
}

static void write_register(vp_panel *panel, uint8_t bank, uint16_t word)
{
    unsigned home = bank == BANK_WINDOW_ALIAS ? BANK_WINDOW : bank;
    const vp_register_spec *spec = vp_register_find(panel->chip, (uint16_t)(home << 8 | word >> 8));
    if (spec) {
        vp_register_write(panel, spec, (uint8_t)word);
        return;
    }
    vp_log_command(panel, "unknown", "not documented in this bank", 0);
    vp_report(panel, &vp_ls020_rules[LS020_RULE_UNKNOWN], "0x%04X is not documented in bank %02X",
              (unsigned)word, (unsigned)bank);
}

/* The init hides the picture with 0080, and is not over until the memory is shown. */
static bool still_hidden_by_init(const vp_panel *panel)
{
    const ls020 *chip = panel->state;
    return chip->init.last_step == LS020_STEP_8001 &&
           (panel->registers[REG_FILL] == FILL_WHITE || panel->registers[REG_FILL] == FILL_BLACK);
}

static void execute(vp_panel *panel, uint16_t word)
{
    ls020 *chip = panel->state;
    if (word == LS020_SOFT_RESET) {
        vp_log_command(panel, "reset", "software reset", 0);
        soft_reset(panel);
        return;
    }
    if (word == LS020_NO_EFFECT) {
        vp_log_command(panel, "nop", "no known effect", 0);
    } else if (word >> 8 == LS020_SELECT_BANK) {
        chip->bank = (uint8_t)word;
        vp_log_command(panel, "bank", "select bank {7:0x}", word);
    } else {
        write_register(panel, chip->bank, word);
    }

    vp_ls020_init_watch(panel, &chip->init, (ls020_word){chip->bank, word});
    if (chip->init.last_step == LS020_STEP_8001 && !still_hidden_by_init(panel)) {
        chip->init.last_step = LS020_STEP_0000;
        vp_step_reach(panel, LS020_STEP_0000);
    }
}

static uint16_t decode_pixel(coding from, uint16_t value)
{
    uint16_t low_first = (uint16_t)(value << 8 | value >> 8);
    switch (from) {
    case RGB332:
        return vp_565_from_332(vp_bits(value, 7, 5), vp_bits(value, 4, 2), vp_bits(value, 1, 0));
    case BGR233:
        return vp_565_from_332(vp_bits(value, 2, 0), vp_bits(value, 5, 3), vp_bits(value, 7, 6));
    case RGB565_LOW_FIRST:
        return low_first;
    case BGR565_LOW_FIRST:
        return vp_565_swap_red_and_blue(low_first);
    default:
        return value;
    }
}

static void receive(vp_panel *panel, const vp_word *byte)
{
    const ls020 *chip = panel->state;
    bool resets_again = panel->init.waiting_after == LS020_STEP_RESET && !byte->is_data &&
                        byte->value == LS020_SOFT_RESET >> 8;
    if (!resets_again)
        vp_step_end_wait(panel, byte);

    vp_word word;
    if (byte->is_data && (chip->coding == RGB332 || chip->coding == BGR233)) {
        vp_pair_drop(panel, "RS changed");
        vp_pixel_put(panel, byte, decode_pixel(chip->coding, (uint16_t)byte->value));
    } else if (!vp_pair_add(panel, byte, &word)) {
        return;
    } else if (!word.is_data) {
        vp_log_word(panel, &word);
        execute(panel, (uint16_t)word.value);
    } else {
        vp_pixel_put(panel, &word, decode_pixel(chip->coding, (uint16_t)word.value));
    }
}

static unsigned plain_pixel_size(const vp_panel *panel)
{
    const ls020 *chip = panel->state;
    return chip->coding == RGB565 ? 2 : 0;
}

static void make_ready(vp_panel *panel)
{
    ls020_word word;
    for (size_t i = 0; vp_ls020_init_word(i, &word); i++)
        execute(panel, word.value);
}

static vp_power power(const vp_panel *panel)
{
    const ls020 *chip = panel->state;
    vp_power supply = vp_ls020_init_power(panel, &chip->init);
    uint16_t fill = panel->registers[REG_FILL];
    if (supply != VP_POWER_ON)
        return supply;
    if (still_hidden_by_init(panel))
        return VP_POWER_STARTING;
    return fill == FILL_BLACK || fill == FILL_WHITE ? VP_POWER_BLANKED : VP_POWER_ON;
}

static vp_line line(const vp_panel *panel, int common)
{
    const uint16_t *reg = panel->registers;
    int count = (int)vp_min(reg[REG_SCROLL_COUNT], VP_S65_HEIGHT - reg[REG_SCROLL_FIRST]);
    vp_line wiring = {
        .row = vp_scrolled_row(common, reg[REG_SCROLL_FIRST], count, reg[REG_SCROLL_OFFSET]),
        .inverted = reg[REG_POLARITY] == POLARITY_INVERTED,
    };
    if (panel->power == VP_POWER_BLANKED || still_hidden_by_init(panel))
        wiring.shows = reg[REG_FILL] == FILL_BLACK ? VP_SHOW_ALL_ON : VP_SHOW_UNDRIVEN;
    return wiring;
}

static const vp_rule *diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const ls020 *chip = panel->state;
    const vp_rule *rule = vp_ls020_init_diagnose(panel, &chip->init, diagnosis);
    uint16_t fill = panel->registers[REG_FILL];
    if (!diagnosis->blank && panel->power != VP_POWER_ON) {
        vp_explain(diagnosis, "Send EF90 0000 to show the picture.",
                   "0x0000 in bank 90 is missing: 0x%04X still holds the glass all %s",
                   (unsigned)fill, fill == FILL_BLACK ? "black" : "white");
    }
    return rule;
}

static bool is_typical(uint16_t word)
{
    static const uint16_t typical[] = {0xFDFD, 0xEF00, 0xEF90, 0xEFB0, 0xEF80, 0xEF08,
                                       0xEE04, 0x1B04, 0x4A04, 0x4306, 0xEE0C, 0xE181};
    for (size_t i = 0; i < VP_COUNT(typical); i++) {
        if (typical[i] == word)
            return true;
    }
    return false;
}

static const char *next_step(const vp_panel *panel)
{
    const ls020 *chip = panel->state;
    bool in_order = !chip->init.out_of_turn.value && !chip->init.switched_off &&
                    chip->init.last_step < LS020_STEP_0000;
    return in_order ? vp_ls020_steps[chip->init.last_step + 1].name : NULL;
}

static bool is_a_register(uint8_t number)
{
    for (size_t i = 0; i < VP_COUNT(registers); i++) {
        if ((uint8_t)registers[i].address == number)
            return true;
    }
    return number == (uint8_t)LS020_NO_EFFECT;
}

/* Typical words count, and so do the window registers written after a bank is selected. */
static void weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence)
{
    (void)chip;
    bool after_select = false;
    evidence->has_start = count >= 4 && !bytes[0].is_data;
    for (size_t i = 0; i < 4 && evidence->has_start; i++)
        evidence->has_start = bytes[i].value == 0xFD; /* the reset is FDFD FDFD */
    for (size_t i = 0; i + 1 < count; i++) {
        if (bytes[i].is_data || bytes[i + 1].is_data) {
            vp_evidence_against(evidence, bytes[i].is_data ? 0 : 8); /* half a word */
            after_select = false;
            continue;
        }
        uint8_t high = bytes[i].value;
        uint8_t low = bytes[++i].value;
        bool typical = is_typical((uint16_t)(high << 8 | low));
        bool addresses = after_select && high <= LAST_WINDOW_REGISTER && is_a_register(high);
        if (typical)
            vp_evidence_for(evidence, (uint8_t)(high + low), high == low ? 16 : 12);
        else if (addresses)
            vp_evidence_for(evidence, high, 4);
        else if (!is_a_register(high))
            vp_evidence_against(evidence, 8);
        after_select = typical ? high == LS020_SELECT_BANK : addresses;
    }
}

const vp_chip vp_ls020 = {
    VP_S65_CHIP("ls020"),
    .address_mask = 0xFF,
    .rules = vp_ls020_rules,
    .rule_count = LS020_RULE_COUNT,
    .registers = registers,
    .register_count = VP_COUNT(registers),
    .register_naming = VP_NAMED_BY_BANK,
    .steps = vp_ls020_steps,
    .step_count = LS020_STEP_COUNT,
    .state_size = sizeof(ls020),
    .byte = receive,
    .plain_pixel_size = plain_pixel_size,
    .make_ready = make_ready,
    .power = power,
    .line = line,
    .diagnose = diagnose,
    .next_step = next_step,
    .weigh = weigh,
};
