/* What the SSD1306, the SSD1309 and the SH1106 share. */
#ifndef VP_OLED_H
#define VP_OLED_H

#include "controllers/mono/page.h"

enum {
    REG_MULTIPLEX = REG_FIRST_OWN,
    REG_OFFSET,
    REG_COM_PINS,
    REG_OSCILLATOR,
    REG_PRECHARGE,
    REG_VCOMH,
    REG_SCROLLING,
    REG_FIXED_ROWS,
    REG_SCROLL_ROWS
};

enum {
    OLED_FEWEST_ROWS = 16
};

enum {
    COM_PINS_SEQUENTIAL = 0x02,
    COM_PINS_ALTERNATE = 0x10,
    COM_PINS_SWAP_HALVES = 0x20
};

enum {
    OLED_RULE_NEVER_LIT,
    OLED_RULE_ROWS,
    OLED_RULE_OFFSET,
    OLED_RULE_NO_WINDOW,
    OLED_RULE_REMAP,
    OLED_RULE_SCROLLING,
    OLED_RULE_PARAMETER,
    OLED_RULE_REPORTED,
    OLED_RULE_VALUE,
    OLED_RULE_UNKNOWN,
    OLED_RULE_IGNORED,
    OLED_RULE_COUNT
};

enum {
    OLED_STEP_PUMP,
    OLED_STEP_DISPLAY,
    OLED_STEP_COUNT
};

enum {
    OLED_SETTING_EXTERNAL_SUPPLY = VP_FIRST_OWN_SETTING,
    OLED_SETTING_COUNT = 7
};

typedef struct oled_variant {
    uint32_t oscillator_hz, hz_per_step; /* at the value after reset */
    unsigned clocks_per_row;             /* besides the two phases of precharge */
    uint8_t pump_on[2];                  /* the command; 0 on a chip with no pump */
    uint16_t frames_per_step[8];         /* of the scroll */
} oled_variant;

typedef struct oled_scroll {
    int direction; /* 1 is towards higher columns, and 0 is none */
    unsigned first_page, last_page, first_column, last_column;
    unsigned frames_per_step, rows_per_step;
    unsigned rows; /* scrolled so far */
} oled_scroll;

typedef struct oled {
    page_state page;
    oled_scroll scroll;
    bool has_read;            /* the dummy byte, since the last command */
    bool was_sent_pump;       /* on or off */
    bool was_sent_other_pump; /* the SH1106's command, on an SSD1306 */
    vp_time pump_off_ps;
    vp_mark remap_at, rows_at;
    vp_mark window_at; /* of 21 or 22 on an SH1106; its time is 0 before one */
} oled;

static inline const oled_variant *vp_oled_variant(const vp_panel *panel)
{
    return vp_page_variant(panel)->own;
}

/* The part of the status byte that the chips share. */
static inline uint8_t vp_oled_status(const vp_panel *panel)
{
    return panel->registers[REG_DISPLAY] ? 0 : 0x40;
}

extern const vp_rule vp_oled_rules[OLED_RULE_COUNT];
extern const vp_step_spec vp_oled_steps[OLED_STEP_COUNT];
extern const vp_setting vp_oled_settings[OLED_SETTING_COUNT];
extern const page_command vp_oled_commands[];

vp_time vp_oled_frame_ps(const vp_panel *panel);
bool vp_oled_has_supply(const vp_panel *panel);

/* DA's value for this glass. */
uint8_t vp_oled_com_pins(const vp_module *module);

/* For rows of commands. */
void vp_oled_reach_pump(vp_panel *panel, uint64_t value);
void vp_oled_set_rows(vp_panel *panel, uint64_t value);

void vp_oled_reset(vp_panel *panel);
void vp_oled_receive(vp_panel *panel, const vp_word *byte);
void vp_oled_make_ready(vp_panel *panel);
vp_power vp_oled_power(const vp_panel *panel);
vp_line vp_oled_line(const vp_panel *panel, int pad);
double vp_oled_contrast(const vp_panel *panel);
const vp_rule *vp_oled_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis);
void vp_oled_finish(vp_panel *panel);
const char *vp_oled_next_step(const vp_panel *panel);
void vp_oled_weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                   vp_evidence *evidence);
int vp_oled_fit(const vp_panel *panel, const vp_module *module);
bool vp_oled_adapt(const vp_panel *panel, unsigned facts, vp_module *module);

// clang-format off
#define OLED_COM_PINS "{4|sequential|alternate}{5||, halves swapped}"
#define OLED_OSCILLATOR "frequency {7:4}, divider {3:0} + 1"
#define OLED_PRECHARGE "phase 1: {3:0} clocks, phase 2: {7:4}"

/* Rows for a table of registers, with the values after reset that differ. */
#define OLED_REGISTERS(contrast, oscillator, vcomh) \
    [REG_START_LINE] = {.name = "start-line", "{5:0}"}, \
    [REG_COLUMN] = {.name = "column", "{7:0}"}, \
    [REG_PAGE] = {.name = "page", "{2:0}"}, \
    [REG_COMMONS] = {.name = "commons", "{0|normal|reversed}"}, \
    [REG_CONTRAST] = {.name = "contrast", "{7:0} of 255", NULL, contrast}, \
    [REG_DISPLAY] = {.name = "display", "{0|off|on}"}, \
    [REG_INVERTED] = {.name = "inverted", "{0|normal|inverted}"}, \
    [REG_ADC] = {.name = "remap", "{0|normal|reversed}"}, \
    [REG_ALL_POINTS] = {.name = "all-points", "{0|off|on}"}, \
    [REG_MULTIPLEX] = {.name = "multiplex", "{5:0} + 1 rows", NULL, 0x3F}, \
    [REG_OFFSET] = {.name = "offset", "{5:0}"}, \
    [REG_COM_PINS] = {.name = "com-pins", OLED_COM_PINS, NULL, 0x12}, \
    [REG_OSCILLATOR] = {.name = "oscillator", OLED_OSCILLATOR, NULL, oscillator}, \
    [REG_PRECHARGE] = {.name = "precharge", OLED_PRECHARGE, NULL, 0x22}, \
    [REG_VCOMH] = {.name = "vcomh", "level {7:0x}", NULL, vcomh}

#define OLED_VARIANT_RULES \
    .unknown_rule = &vp_oled_rules[OLED_RULE_UNKNOWN], \
    .parameter_rule = &vp_oled_rules[OLED_RULE_PARAMETER]

/* The fields of a vp_chip that are the same for all. */
#define OLED_FAMILY \
    .family = vp_oled_commands, .memory_rows = PAGE_COMMONS, .has_three_wire = true, \
    .has_i2c = true, .timing_follows_clock = true, .rules = vp_oled_rules, \
    .rule_count = OLED_RULE_COUNT, .steps = vp_oled_steps, .step_count = OLED_STEP_COUNT, \
    .settings = vp_oled_settings, .setting_count = OLED_SETTING_COUNT, .state_size = sizeof(oled), \
    .byte = vp_oled_receive, .reset = vp_oled_reset, .finish = vp_oled_finish, \
    .make_ready = vp_oled_make_ready, .power = vp_oled_power, .line = vp_oled_line, \
    .contrast = vp_oled_contrast, .diagnose = vp_oled_diagnose, .next_step = vp_oled_next_step, \
    .weigh = vp_oled_weigh, .fit = vp_oled_fit, .adapt = vp_oled_adapt, \
    .driver_turns = vp_page_driver_turns, .light_delay_ps = VP_MS(100)
// clang-format on

#endif
