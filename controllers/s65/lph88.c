/* The LPH88 module of the Siemens S65, with a Hitachi HD66773.
 *
 * Wire: no RS pin. Each CS frame opens with a start byte 01110, ID, RS, R/W: 0x74 is followed by a
 * 16-bit register index, 0x76 by any number of 16-bit values for that register.
 *
 * Sources: published drivers, and the datasheets of the chip's relatives.
 * Assumed: the values after reset; logic operations, eight-colour mode, scrolling, split screen
 * and SS are as on the relatives; lines that are not driven are white.
 * Left out: reading; drive, voltage and gamma settings are stored but do not change the picture. */
#include "controllers/s65/s65.h"
#include "emu/base/colour.h"
#include "emu/chip/registers.h"
#include "emu/chip/state.h"
#include "emu/panel/diagnose.h"

typedef struct lph88 {
    uint16_t index;
    unsigned values; /* for that index */
    bool supply_on, vcom_on, amplifier_due;
} lph88;

enum {
    INDEX_ADDRESS = 0x21,
    INDEX_GRAM = 0x22
};

/* The fields of the registers, by their names in the datasheet. */
// clang-format off
enum {
    /* R01 */ GS = 1 << 9, SS = 1 << 8, NL = 0x1F,
    /* R03 */ AP = 7 << 2, SLP = 1 << 1, STB = 1 << 0,
    /* R05 */ BGR = 1 << 12, ID1 = 1 << 5, ID0 = 1 << 4, AM = 1 << 3, LG = 7,
    /* R07 */ VLE2 = 1 << 10, VLE1 = 1 << 9, SPT = 1 << 8, GON = 1 << 5, DTE = 1 << 4,
              CL = 1 << 3, REV = 1 << 2, D = 3,
    /* R0D */ PON = 1 << 4,
    /* R0E */ VCOMG = 1 << 13
};
// clang-format on

enum {
    LG_REPLACE,
    LG_OR,
    LG_AND,
    LG_XOR,
    LG_IF_STORED_EQUAL,
    LG_IF_STORED_DIFFERS,
    LG_IF_INCOMING_EQUAL,
    LG_IF_INCOMING_DIFFERS
};

/* The registers that are read back; the others follow them in the table. */
enum {
    REG_OUTPUT,
    REG_POWER,
    REG_ENTRY,
    REG_COMPARE,
    REG_DISPLAY,
    REG_AMPLIFIER,
    REG_VCOM,
    REG_SCROLL,
    REG_SCREEN_1,
    REG_SCREEN_2,
    REG_WINDOW_H,
    REG_WINDOW_V,
    REG_MASK
};

enum {
    RULE_NEVER_LIT,
    RULE_START_BYTE,
    RULE_OFF_WAIT,
    RULE_SUPPLY_WAIT,
    RULE_VCOM_WAIT,
    RULE_AMPLIFIER_WAIT,
    RULE_STANDBY,
    RULE_READ,
    RULE_UNKNOWN
};

#define WAIT_RULE(rule_id, what, ms)                                                               \
    {                                                                                              \
        .id = (rule_id), .severity = VP_WARNING, .summary = (what),                                \
        .evidence = "[F] Most drivers wait so long. Kranz's demo works with no waits.",            \
        .advice = "Some working drivers skip this wait.", .limits = {VP_LIMIT_TIME, VP_MS(ms), 0}, \
    }

static const vp_rule rules[] = {
    [RULE_NEVER_LIT] =
        {
            .id = "lph88.never-lit",
            .severity = VP_ERROR,
            .summary = "The init sets AP, PON, VCOMG, GON, DTE and D, with SLP and STB clear.",
            .evidence = "[D] The glass is not driven without any one of them.",
        },
    [RULE_START_BYTE] =
        {
            .id = "lph88.start-byte",
            .severity = VP_WARNING,
            .summary = "Each CS frame opens with 0x74 or 0x76.",
            .evidence = "[D] The controller ignores a frame with another device code or ID.",
            .advice = "The frame is ignored. Open it with 0x74 for an index, or 0x76 for data.",
        },
    [RULE_OFF_WAIT] =
        WAIT_RULE("lph88.off-wait", "The bus rests after the opening R07 = 0000.", 10),
    [RULE_SUPPLY_WAIT] = WAIT_RULE("lph88.supply-wait", "The bus rests after AP is set.", 40),
    [RULE_VCOM_WAIT] = WAIT_RULE("lph88.vcom-wait", "The bus rests after VCOMG is set.", 40),
    [RULE_AMPLIFIER_WAIT] =
        WAIT_RULE("lph88.amplifier-wait", "The bus rests after the PON that follows VCOMG.", 100),
    [RULE_STANDBY] =
        {
            .id = "lph88.standby",
            .severity = VP_WARNING,
            .summary = "No pixels are sent in standby.",
            .evidence = "[D] The HD66781, a relative, cannot write its GRAM in standby.",
            .advice = "They are dropped. Clear STB, bit 0 of R03, before drawing.",
        },
    [RULE_READ] =
        {
            .id = "lph88.read",
            .severity = VP_NOTE,
            .summary = "Nothing is read from the module.",
            .evidence = "[F] The module has no data output.",
            .advice = "The frame is ignored.",
        },
    [RULE_UNKNOWN] =
        {
            .id = "lph88.unknown",
            .severity = VP_NOTE,
            .summary = "Registers are documented.",
            .evidence = "[F] Published drivers are the record of this chip's registers.",
            .advice = "vpanel ignores it; the hardware may not.",
            .varied = true,
        },
};

enum {
    STEP_OFF,
    STEP_SUPPLY,
    STEP_VCOM,
    STEP_AMPLIFIER,
    STEP_ON
};

static const vp_step_spec steps[] = {
    [STEP_OFF] = {"display off", &rules[RULE_OFF_WAIT], "R07 = 0000", "the gates need time"},
    [STEP_SUPPLY] = {"AP", &rules[RULE_SUPPLY_WAIT], "AP in R03", "the supply needs time"},
    [STEP_VCOM] = {"VCOMG", &rules[RULE_VCOM_WAIT], "VCOMG in R0E", "VCOM needs time"},
    [STEP_AMPLIFIER] = {"PON", &rules[RULE_AMPLIFIER_WAIT], "PON in R0D",
                        "the amplifier needs time"},
    [STEP_ON] = {"display on"},
};

/* What the glass needs, in the order of an init: `bits` of `reg` all set, any set, or all clear. */
static const struct condition {
    unsigned reg;
    uint16_t bits;
    enum {
        ALL,
        ANY,
        NONE
    } set;
    const char *cause, *advice;
} conditions[] = {
    {REG_POWER, STB, NONE, "STB in R03 holds the controller in standby", "Clear bit 0 of R03."},
    {REG_POWER, SLP, NONE, "SLP in R03 holds the controller asleep", "Clear bit 1 of R03."},
    {REG_POWER, AP, ANY, "AP in R03 is 0, so the supply is off", "Write R03 = 000C."},
    {REG_VCOM, VCOMG, ALL, "VCOMG in R0E is clear", "Write R0E = 2D1F."},
    {REG_AMPLIFIER, PON, ALL, "PON in R0D is clear", "Write R0D = 0616."},
    {REG_DISPLAY, GON, ALL, "GON in R07 is clear", "Write R07 = 0005, 0025, 0027, 0037."},
    {REG_DISPLAY, D, ALL, "D in R07 is not 3", "Write R07 = 0027, then 0037."},
    {REG_DISPLAY, DTE, ALL, "DTE in R07 is clear", "Write R07 = 0037."},
};

static const struct condition *first_unmet_condition(const vp_panel *panel)
{
    for (size_t i = 0; i < VP_COUNT(conditions); i++) {
        const struct condition *condition = &conditions[i];
        unsigned set = panel->registers[condition->reg] & condition->bits;
        bool met =
            condition->set == ALL ? set == condition->bits : (set != 0) == (condition->set == ANY);
        if (!met)
            return condition;
    }
    return NULL;
}

static void set_power(vp_panel *panel, uint16_t value)
{
    lph88 *chip = panel->state;
    if ((value & AP) && !chip->supply_on)
        vp_step_reach(panel, STEP_SUPPLY);
    chip->supply_on = value & AP;
}

static void set_vcom(vp_panel *panel, uint16_t value)
{
    lph88 *chip = panel->state;
    if ((value & VCOMG) && !chip->vcom_on) {
        vp_step_reach(panel, STEP_VCOM);
        chip->amplifier_due = true;
    }
    chip->vcom_on = value & VCOMG;
}

static void set_amplifier(vp_panel *panel, uint16_t value)
{
    lph88 *chip = panel->state;
    if ((value & PON) && chip->vcom_on && chip->amplifier_due) {
        vp_step_reach(panel, STEP_AMPLIFIER);
        chip->amplifier_due = false;
    }
}

static void set_display(vp_panel *panel, uint16_t value)
{
    const lph88 *chip = panel->state;
    if (value == 0 && !chip->supply_on) {
        vp_steps_rewind(&panel->init, STEP_OFF);
        vp_step_reach(panel, STEP_OFF);
    } else if (!vp_panel_is_lit(panel) && !first_unmet_condition(panel)) {
        vp_step_reach(panel, STEP_ON);
    }
}

static void set_window(vp_panel *panel, uint16_t value)
{
    (void)value; /* three registers make the window between them */
    const uint16_t *reg = panel->registers;
    vp_axis_span(&panel->window.columns, vp_bits(reg[REG_WINDOW_H], 7, 0),
                 vp_bits(reg[REG_WINDOW_H], 15, 8), !(reg[REG_ENTRY] & ID0));
    vp_axis_span(&panel->window.rows, vp_bits(reg[REG_WINDOW_V], 7, 0),
                 vp_bits(reg[REG_WINDOW_V], 15, 8), !(reg[REG_ENTRY] & ID1));
    panel->window.rows_first = reg[REG_ENTRY] & AM;
}

static void set_pointer(vp_panel *panel, uint16_t value)
{
    panel->window.columns.pointer = (uint16_t)vp_bits(value, 7, 0);
    panel->window.rows.pointer = (uint16_t)vp_bits(value, 15, 8);
}

#define STORED "value {15:0x}"

static const vp_register_spec registers[] = {
    [REG_OUTPUT] = {0x01, "output", "GS={9} SS={8} NL={4:0}", NULL, 0x0015},
    [REG_POWER] = {0x03, "power", "BT={10:8} DC={7:5} AP={4:2} SLP={1} STB={0}", set_power},
    [REG_ENTRY] = {0x05, "entry-mode",
                   "{12|RGB|BGR}; h counts {4|down|up}, v {5|down|up}; {3|h|v} first; "
                   "{2:0|replace|OR|AND|XOR|if stored = R06|if stored != R06|if new = R06|"
                   "if new != R06}",
                   set_window, 0x0030},
    [REG_COMPARE] = {0x06, "compare", "compare with {15:0x}"},
    [REG_DISPLAY] = {0x07, "display", "GON={5} DTE={4} D={1:0} REV={2} CL={3} SPT={8} VLE={10:9}",
                     set_display},
    [REG_AMPLIFIER] = {0x0D, "amplifier", "PON={4}", set_amplifier},
    [REG_VCOM] = {0x0E, "vcom", "VCOMG={13}", set_vcom},
    [REG_SCROLL] = {0x11, "scroll", "scroll by {7:0}"},
    [REG_SCREEN_1] = {0x14, "screen-1", "lines {7:0} to {15:8}", NULL, 0xFF00},
    [REG_SCREEN_2] = {0x15, "screen-2", "lines {7:0} to {15:8}", NULL, 0xFF00},
    [REG_WINDOW_H] = {0x16, "window-h", "h from {7:0} to {15:8}", set_window, 0x8300},
    [REG_WINDOW_V] = {0x17, "window-v", "v from {7:0} to {15:8}", set_window, 0xAF00},
    [REG_MASK] = {0x20, "write-mask", "keep the bits {15:0x}"},
    {0x21, "address", "pointer to h {7:0}, v {15:8}", set_pointer},
    {0x00, "oscillator", "{0|left as it is|started}", NULL, 0x0001},
    {0x02, "drive", STORED},
    {0x04, "power-2", STORED},
    {0x0B, "frame-cycle", STORED},
    {0x0C, "power-3", STORED},
    {0x0F, "gate-start", STORED},
    {0x30, "gamma-30", STORED},
    {0x31, "gamma-31", STORED},
    {0x32, "gamma-32", STORED},
    {0x33, "gamma-33", STORED},
    {0x34, "gamma-34", STORED},
    {0x35, "gamma-35", STORED},
    {0x36, "gamma-36", STORED},
    {0x37, "gamma-37", STORED},
    {0x3A, "gamma-3a", STORED},
    {0x3B, "gamma-3b", STORED},
};

/* Applies the logic operation; false if it leaves the pixel alone. */
static bool combine(const uint16_t *reg, uint16_t stored, uint16_t *incoming)
{
    switch (reg[REG_ENTRY] & LG) {
    case LG_OR:
        *incoming |= stored;
        return true;
    case LG_AND:
        *incoming &= stored;
        return true;
    case LG_XOR:
        *incoming ^= stored;
        return true;
    case LG_IF_STORED_EQUAL:
        return stored == reg[REG_COMPARE];
    case LG_IF_STORED_DIFFERS:
        return stored != reg[REG_COMPARE];
    case LG_IF_INCOMING_EQUAL:
        return *incoming == reg[REG_COMPARE];
    case LG_IF_INCOMING_DIFFERS:
        return *incoming != reg[REG_COMPARE];
    default:
        return true;
    }
}

static void write_pixel(vp_panel *panel, const vp_word *word)
{
    const uint16_t *reg = panel->registers;
    uint16_t stored = (uint16_t)vp_pixel_peek(panel);
    uint16_t sent = (uint16_t)word->value;
    uint16_t value = reg[REG_ENTRY] & BGR ? vp_565_swap_red_and_blue(sent) : sent;
    if (combine(reg, stored, &value))
        vp_pixel_put(panel, word, (uint16_t)((value & ~reg[REG_MASK]) | (stored & reg[REG_MASK])));
    else
        vp_pixel_skip(panel, word);
}

static unsigned plain_pixel_size(const vp_panel *panel)
{
    return !(panel->registers[REG_ENTRY] & (BGR | LG)) && !panel->registers[REG_MASK] ? 2 : 0;
}

static void write_register(vp_panel *panel, uint16_t index, uint16_t value)
{
    const vp_register_spec *spec = vp_register_find(panel->chip, index);
    if (spec) {
        vp_register_write(panel, spec, value);
        return;
    }
    vp_log_command(panel, "unknown", "R{15:0x} is not documented", index);
    vp_report(panel, &rules[RULE_UNKNOWN], "register R%02X is not documented", (unsigned)index);
}

static void receive_word(vp_panel *panel, const vp_word *word)
{
    lph88 *chip = panel->state;
    if (!word->is_data) {
        vp_log_command(panel, "index", "select R{15:0x}; no value follows", chip->index);
        chip->index = (uint16_t)word->value;
        chip->values = 0;
        vp_log_word(panel, word);
        if (chip->index == INDEX_GRAM)
            vp_log_command(panel, "gram", "pixels follow", 0);
    } else if (chip->index == INDEX_GRAM && (panel->registers[REG_POWER] & STB)) {
        vp_report(panel, &rules[RULE_STANDBY],
                  "pixels were sent while the controller is in standby");
        vp_log_ignored(panel, word, "the controller is in standby");
    } else if (chip->index == INDEX_GRAM) {
        write_pixel(panel, word);
    } else {
        vp_log_word(panel, word);
        if (chip->index == INDEX_ADDRESS && chip->values++)
            vp_ledger_misplace(panel, word->size, chip->values == 2);
        write_register(panel, chip->index, (uint16_t)word->value);
    }
}

static void receive(vp_panel *panel, const vp_word *byte)
{
    vp_word word;
    vp_step_end_wait(panel, byte);
    if (vp_pair_add(panel, byte, &word))
        receive_word(panel, &word);
}

static void make_ready(vp_panel *panel)
{
    static const uint16_t init[][2] = {
        {0x02, 0x0400}, {0x0C, 0x0001}, {0x04, 0x0000}, {0x03, 0x000C},
        {0x0E, 0x2D1F}, {0x0D, 0x0616}, {0x05, 0x0030}, {0x07, 0x0037},
    };
    lph88 *chip = panel->state;
    for (size_t i = 0; i < VP_COUNT(init); i++)
        write_register(panel, init[i][0], init[i][1]);
    chip->index = 0x07;
}

static vp_power power(const vp_panel *panel)
{
    uint16_t supply = panel->registers[REG_POWER];
    if (supply & (STB | SLP))
        return supply & STB ? VP_POWER_STANDBY : VP_POWER_ASLEEP;
    if (!(supply & AP))
        return VP_POWER_OFF;
    return first_unmet_condition(panel) ? VP_POWER_STARTING : VP_POWER_ON;
}

static bool screen_has(uint16_t screen, int line)
{
    return line >= (int)vp_bits(screen, 7, 0) && line <= (int)vp_bits(screen, 15, 8);
}

static vp_line line(const vp_panel *panel, int common)
{
    const uint16_t *reg = panel->registers;
    int v = reg[REG_OUTPUT] & GS ? common : VP_S65_HEIGHT - 1 - common;
    bool in_first = screen_has(reg[REG_SCREEN_1], v);
    bool in_second = (reg[REG_DISPLAY] & SPT) && screen_has(reg[REG_SCREEN_2], v);
    bool driven = (in_first || in_second) && v < 8 * ((reg[REG_OUTPUT] & NL) + 1);
    bool scrolls = reg[REG_DISPLAY] & (in_first ? VLE1 : VLE2);
    return (vp_line){
        .row = vp_scrolled_row(v, 0, VP_S65_HEIGHT, scrolls ? reg[REG_SCROLL] & 0xFF : 0),
        .reversed = reg[REG_OUTPUT] & SS,
        .inverted = !(reg[REG_DISPLAY] & REV),
        .eight_colours = reg[REG_DISPLAY] & CL,
        .shows = driven ? VP_SHOW_MEMORY : VP_SHOW_UNDRIVEN,
    };
}

static const vp_rule *diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const struct condition *unmet = first_unmet_condition(panel);
    if (unmet && panel->log.commands == 0) {
        vp_explain(diagnosis,
                   "Frame each transfer with CS: 74 and a 16-bit index, then 76 and a value.",
                   "the init is missing: no register was written");
    } else if (unmet) {
        vp_explain(diagnosis, unmet->advice, "%s", unmet->cause);
    }
    return &rules[RULE_NEVER_LIT];
}

static const char *next_step(const vp_panel *panel)
{
    const struct condition *unmet = first_unmet_condition(panel);
    bool is_switched_on = (panel->registers[REG_DISPLAY] & (GON | DTE | D)) == (GON | DTE | D);
    if (!unmet || unmet->set == NONE || is_switched_on || vp_step_is_reached(&panel->init, STEP_ON))
        return NULL;
    return unmet->reg == REG_DISPLAY ? "R07 = 0037"
           : unmet->reg == REG_POWER ? "AP in R03"
           : unmet->reg == REG_VCOM  ? "VCOMG in R0E"
                                     : "PON in R0D";
}

/* Relatives have the same framing and many of the same indexes, so the values must fit too. */
static int points_for(uint16_t index, uint16_t value)
{
    static const struct {
        uint8_t index;
        uint16_t mask, bits;
        int points;
    } typical[] = {
        {0x01, 0xFCFF, 0x0015, 12},
        {0x03, 0xF800, 0, 6},
        {0x05, 0xECC0, 0, 10},
        {0x07, 0xF8C0, 0, 6},
        {0x0D, 0xF0E0, 0, 8},
        {0x0E, 0xC0E0, 0, 10},
        {0x16, 0, 0, 8},
        {0x17, 0, 0, 8},
        {0x21, 0, 0, 6},
        {INDEX_GRAM, 0, 0, 6},
    };
    for (size_t i = 0; i < VP_COUNT(typical); i++) {
        if (typical[i].index == index)
            return (value & typical[i].mask) == typical[i].bits ? typical[i].points : -10;
    }
    return vp_register_find(&vp_lph88, index) ? 2 : -10;
}

/* Looks at each frame of just an index, with a data frame next. */
static void weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence)
{
    (void)chip;
    for (const vp_logged_byte *at = bytes; at + 3 < bytes + count; at++) {
        if (!at[0].opens_frame || at[0].is_data)
            continue;
        bool is_a_write =
            !at[1].opens_frame && at[2].opens_frame && at[2].is_data && !at[3].opens_frame;
        int points = is_a_write ? points_for((uint16_t)(at[0].value << 8 | at[1].value),
                                             (uint16_t)(at[2].value << 8 | at[3].value))
                                : -8;
        if (points > 0)
            vp_evidence_for(evidence, at[1].value, points);
        else
            vp_evidence_against(evidence, -points);
    }
}

const vp_chip vp_lph88 = {
    VP_S65_CHIP("lph88"),
    .address_mask = 0xFF,
    .rules = rules,
    .rule_count = VP_COUNT(rules),
    .registers = registers,
    .register_count = VP_COUNT(registers),
    .register_naming = VP_NAMED_BY_INDEX,
    .steps = steps,
    .step_count = VP_COUNT(steps),
    .state_size = sizeof(lph88),
    .byte = receive,
    .plain_pixel_size = plain_pixel_size,
    .make_ready = make_ready,
    .power = power,
    .line = line,
    .diagnose = diagnose,
    .next_step = next_step,
    .weigh = weigh,
};

const vp_framing vp_lph88_start_byte = {VP_FRAMING_START_BYTE, .start_byte = 0x74,
                                        .foreign_frame_rule = &rules[RULE_START_BYTE],
                                        .read_rule = &rules[RULE_READ]};
