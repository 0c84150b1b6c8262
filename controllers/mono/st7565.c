/* The Sitronix ST7565 and ST7567, and the UltraChip UC1701: relatives of the SED1565.
 *
 * Sources: the datasheets of the ST7565, ST7567A and UC1701x.
 * Assumed: the ST7565 remaps its segments on display, and the ST7565R is one with the ST7567's
 * timing. The UC1701 remaps on writing; its datasheet says both.
 * Left out: the booster ratio, line inversion and temperature compensation are only decoded. */
#include "controllers/mono/mono.h"
#include "controllers/mono/sed1565.h"
#include "emu/panel/timing.h"

#define RELATIVE                                                                  \
    SED_FAMILY, .rule_count = SED_RULE_COUNT, .setting_count = SED_SETTING_COUNT, \
                .timing_follows_clock = true

#define SHEET "[D] For 4-wire SPI."
#define SHEET_5V "[D] At 5 V. The ST7565R is faster."

static const page_command booster[] = {
    {0xF8, 0xF8, "booster", "booster ratio {1:0}", NO_REG, .parameters = 1},
    {0},
};

static const vp_rule st7565_timing[VP_TIMING_COUNT] = {
    VP_DATASHEET_CLOCK("st7565", 2500000, SHEET_5V),
    VP_BIT_RULES(VP_DATASHEET_LIMIT, "st7565", SHEET_5V, 120, 50, 50, 50, 50, 50, 150),
    VP_RESET_PULSE_RULE(VP_DATASHEET_LIMIT, "st7565", SHEET_5V, 500),
};

static const page_variant st7565 = {
    .tables = {booster, vp_sed_commands, vp_page_commands},
    .mode = MODE_STOP_AT_END,
    SED_VARIANT_RULES,
    .own = &vp_sed_regulator,
};

const vp_chip vp_st7565 = {"st7565", RELATIVE, .variant = &st7565, .timing_rules = st7565_timing,
                           .reset = vp_page_reset};

static const page_command st7567_commands[] = {
    {0x84, 0x84, "line-inversion", "off", NO_REG},
    {0x85, 0x85, "line-inversion", "every {4:0} lines", NO_REG, .parameters = 1},
    {0xAC, 0xAD, "unknown", "not documented", NO_REG, .run = vp_page_unknown},
    {0xFE, 0xFF, "extension", "{0|leave|enter} the extension set", REG_OTHER_SET},
    {0},
};

static const page_command st7567_extension[] = {
    {0x00, 0xFD, "extension", "a command of the extension set", NO_REG},
    {0},
};

const vp_rule vp_st7567_timing[VP_TIMING_COUNT] = {
    VP_DATASHEET_CLOCK("st7567", 20000000, SHEET),
    VP_BIT_RULES(VP_DATASHEET_LIMIT, "st7567", SHEET, 25, 20, 10, 20, 10, 20, 40),
    VP_RESET_PULSE_RULE(VP_DATASHEET_LIMIT, "st7567", SHEET, 1000),
    VP_RESET_WAIT_RULE(VP_DATASHEET_LIMIT, "st7567", SHEET, 1000),
};

static const page_variant st7567 = {
    .tables = {st7567_commands, booster, vp_sed_commands, vp_page_commands},
    .other_set = st7567_extension,
    .mode = MODE_PAGE,
    .remaps_on_writing = true,
    SED_VARIANT_RULES,
    .own = &vp_sed_regulator,
};

const vp_chip vp_st7567 = {"st7567", RELATIVE, .variant = &st7567, .timing_rules = vp_st7567_timing,
                           .reset = vp_page_reset};

static void uc1701_reset(vp_panel *panel)
{
    vp_page_reset(panel);
    panel->registers[REG_RATIO] = 4;
}

static void uc1701_soft_reset(vp_panel *panel, uint64_t code)
{
    (void)code;
    for (size_t i = 0; i < SED_REGISTER_COUNT; i++)
        panel->registers[i] = vp_sed_registers[i].after_reset;
    vp_page_set_column(panel, 0);
    vp_steps_clear(&panel->init);
    uc1701_reset(panel);
}

static void uc1701_set_wrap(vp_panel *panel, uint64_t value)
{
    bool wraps_column = value & 2;
    bool wraps_page = value & 1;
    panel->registers[REG_MODE] = !wraps_column ? MODE_STOP_AT_END
                                 : wraps_page  ? MODE_HORIZONTAL
                                               : MODE_PAGE;
}

static const page_command uc1701_commands[] = {
    {0xAC, 0xAC, "indicator", "does nothing on this chip", NO_REG},
    {0xAD, 0xAD, "indicator", "does nothing on this chip", NO_REG, .parameters = 1},
    {0xE2, 0xE2, "reset", "software reset", NO_REG, .run = uc1701_soft_reset},
    {0xF0, 0xF7, "unknown", "not documented", NO_REG, .run = vp_page_unknown},
    {0xF9, 0xF9, "unknown", "not documented", NO_REG, .run = vp_page_unknown},
    {0xFA, 0xFA, "advanced",
     "temperature compensation {7}, column wrap {1|off|on}, page wrap {0|off|on}", NO_REG,
     .run = uc1701_set_wrap, 1},
    {0xFB, 0xFF, "test", "test mode", NO_REG, .run = vp_sed_test_mode, 1},
    {0},
};

static const vp_rule uc1701_timing[VP_TIMING_COUNT] = {
    VP_DATASHEET_CLOCK("uc1701", 33333333, SHEET),
    VP_DATASHEET_LIMIT(CLOCK_HIGH, "uc1701.clock-high", "SCK stays high long enough.", 15, SHEET),
    VP_DATASHEET_LIMIT(CLOCK_LOW, "uc1701.clock-low", "SCK stays low long enough.", 15, SHEET),
    VP_DATASHEET_LIMIT(DATA_SETUP, "uc1701.data-setup", "MOSI is set before SCK rises.", 12, SHEET),
    VP_DATASHEET_LIMIT(CS_SETUP, "uc1701.cs-setup", "CS is low before SCK rises.", 5, SHEET),
    VP_DATASHEET_LIMIT(CS_HOLD, "uc1701.cs-hold", "CS stays low after SCK rises.", 5, SHEET),
    VP_RESET_PULSE_RULE(VP_DATASHEET_LIMIT, "uc1701", SHEET, 3000),
    VP_RESET_WAIT_RULE(VP_DATASHEET_LIMIT, "uc1701", SHEET, 6000000),
};

static const page_variant uc1701 = {
    .tables = {uc1701_commands, booster, vp_sed_commands, vp_page_commands},
    .mode = MODE_STOP_AT_END,
    .remaps_on_writing = true,
    SED_VARIANT_RULES,
    .own = &(const sed_variant){3.77, 0.625, 1.68, .telltale = 0xFA},
};

const vp_chip vp_uc1701 = {"uc1701", RELATIVE, .variant = &uc1701, .timing_rules = uc1701_timing,
                           .reset = uc1701_reset};
