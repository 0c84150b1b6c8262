/* The Epson SED1565, and the code that its relatives share.
 *
 * Sources: the datasheet's command set, and Hantronix's application note.
 * Assumed: the setup and hold times; a resistor ratio of 3.0 after reset.
 * Left out: reading, and the indicator's blinking. */
#include "controllers/mono/sed1565.h"

#include "controllers/mono/contrast.h"
#include "controllers/mono/mono.h"
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/diagnose.h"
#include "emu/panel/glass_settings.h"
#include "emu/panel/timing.h"

enum {
    SUPPLY_ALL_ON = 7
};

/* Assumed: with the wrong bias, the background darkens from this level of drive on. */
#define DARK_BACKGROUND_LEVEL 1.08

#define RATIOS "{2:0|3.0|3.5|4.0|4.5|5.0|5.5|6.0|6.5}"
#define SUPPLIES "booster {2|off|on}, regulator {1|off|on}, follower {0|off|on}"
#define INDICATOR_MODES "{1:0|dark|slow blink|fast blink|steady}"

const vp_register_spec vp_sed_registers[SED_REGISTER_COUNT] = {
    [REG_START_LINE] = {.name = "start-line", "{5:0}"},
    [REG_COLUMN] = {.name = "column", "{7:0}"},
    [REG_PAGE] = {.name = "page", "{3:0}"},
    [REG_COMMONS] = {.name = "commons", "{0|normal|reversed}"},
    [REG_RATIO] = {.name = "ratio", RATIOS},
    [REG_CONTRAST] = {.name = "contrast", "{5:0} of 63", NULL, 0x20},
    [REG_INDICATOR] = {.name = "indicator", "{0|off|on}"},
    [REG_INDICATOR_MODE] = {.name = "indicator-mode", INDICATOR_MODES},
    [REG_MODIFYING] = {.name = "modify", "{0|off|on}"},
    [REG_DISPLAY] = {.name = "display", "{0|off|on}"},
    [REG_INVERTED] = {.name = "inverted", "{0|normal|inverted}"},
    [REG_ADC] = {.name = "adc", "{0|normal|reversed}"},
    [REG_SUPPLY] = {.name = "power", SUPPLIES},
    [REG_BIAS] = {.name = "bias", "{0|1/9|1/7}"},
    [REG_ALL_POINTS] = {.name = "all-points", "{0|off|on}"},
};

const vp_rule vp_sed_rules[SED_RULE_COUNT] = {
    [SED_RULE_NEVER_LIT] =
        {
            .id = "sed1565.never-lit",
            .severity = VP_ERROR,
            .summary = "The init has 2F and AF.",
            .evidence = "[M] Hantronix's circuit makes its own bias voltage, and needs both.",
        },
    [SED_RULE_PARAMETER] =
        {
            .id = "sed1565.parameter",
            .severity = VP_WARNING,
            .summary = "The second byte of 81, AD and F8 is sent as a command too.",
            .evidence =
                "[D] Both bytes have A0 low. That the chip waits for the second is assumed.",
            .advice = "It is taken as pixels, and the next command as the value. Keep RS low.",
        },
    [SED_RULE_TEST_MODE] =
        {
            .id = "sed1565.test-mode",
            .severity = VP_WARNING,
            .summary = "No command from F0 to FF is sent, but for F8.",
            .evidence = "[D] They enter the factory's test mode.",
            .advice =
                "What follows is undefined until E3 or a reset. Check for pixels sent as commands.",
        },
    [SED_RULE_UNKNOWN] =
        {
            .id = "sed1565.unknown",
            .severity = VP_NOTE,
            .summary = "Commands are documented and modelled.",
            .evidence = "[D] The datasheet lists the commands; F8 is the ST7565's alone.",
            .advice = "vpanel ignores it; the hardware may not.",
            .varied = true,
        },
    [SED_RULE_CONTRAST] =
        {
            .id = "sed1565.contrast",
            .severity = VP_WARNING,
            .summary = "At the end, the drive voltage gives a readable picture.",
            .evidence =
                "[A] It is taken as lost 25 % from nominal, or where users of the glass report so.",
            .premises = VP_FACT(DRIVE),
        },
    [SED_RULE_OFFSET] =
        {
            .id = "st7565.offset",
            .severity = VP_WARNING,
            .summary = "Pages of the glass's width start at the glass's first column.",
            .evidence = "[F] Drivers add an offset for each glass and for each of A0 and A1.",
            .premises = VP_FACT(GLASS),
        },
    [SED_RULE_BIAS] =
        {
            .id = "st7565.bias",
            .severity = VP_WARNING,
            .summary = "A bias of 1/7 is not used at the voltage that suits 1/9.",
            .evidence = "[M] Users report a dark background. The threshold is assumed.",
            .premises = VP_FACT(DRIVE),
        },
};

/* In nanoseconds. */
enum {
    CLOCK_LEVEL = 75,
    DATA_SETUP_AND_HOLD = 50,
    RS_SETUP = 50,
    RS_HOLD = 100,
    CS_TIMES = 100,
    RESET_PULSE = 1000
};

#define TYPICAL "[A] Typical of the family."

static const vp_rule timing_rules[VP_TIMING_COUNT] = {
    [VP_TIMING_CLOCK] =
        {
            .id = "sed1565.clock",
            .severity = VP_ERROR,
            .summary = "A byte takes at least 1.6 us.",
            .evidence = "[M] Hantronix gives 1.6 us a byte as the fastest.",
            .advice = "The module would miss bits, although vpanel shows them. Slow the clock.",
            .limits = {VP_LIMIT_RATE, 0, 5000000},
        },
    VP_BIT_RULES(VP_ASSUMED_LIMIT, "sed1565", TYPICAL, CLOCK_LEVEL, DATA_SETUP_AND_HOLD,
                 DATA_SETUP_AND_HOLD, RS_SETUP, RS_HOLD, CS_TIMES, CS_TIMES),
    VP_CS_PULSE_RULE(VP_ASSUMED_LIMIT, "sed1565", TYPICAL, CS_TIMES),
    VP_RESET_PULSE_RULE(VP_ASSUMED_LIMIT, "sed1565", TYPICAL, RESET_PULSE),
    [VP_TIMING_RESET_WAIT] =
        {
            .id = "sed1565.reset-wait",
            .severity = VP_WARNING,
            .summary = "The first clock edge waits for the end of the reset.",
            .evidence = "[D] The ST7567A, a relative, needs 1 us after RESET rises.",
            .advice = "The chip may miss its first command. Wait after raising RESET.",
            .limits = {VP_LIMIT_TIME, VP_US(1), 0},
        },
};

const vp_step_spec vp_sed_steps[SED_STEP_COUNT] = {
    [SED_STEP_RATIO] = {"ratio"},
    [SED_STEP_SUPPLY] = {"power 2F"},
    [SED_STEP_CONTRAST] = {"contrast"},
    [SED_STEP_DISPLAY] = {"display on AF"},
};

const vp_setting vp_sed_settings[SED_SETTING_COUNT] = {
    {"sed1565.bias",
     "where the drive voltage comes from; an external one needs no 2F",
     VP_SETTING_CHOICE,
     {"internal", "external"}},
    VP_SIZE_SETTING,
    VP_ORIGIN_SETTING,
    VP_MIRRORED_SETTING,
    VP_ROWS_SETTING,
    VP_DRIVE_SETTING,
};

static void reach_ratio(vp_panel *panel, uint64_t code)
{
    (void)code;
    vp_step_reach(panel, SED_STEP_RATIO);
}

static void reach_supply(vp_panel *panel, uint64_t code)
{
    if ((code & SUPPLY_ALL_ON) == SUPPLY_ALL_ON)
        vp_step_reach(panel, SED_STEP_SUPPLY);
}

static void reach_contrast(vp_panel *panel, uint64_t value)
{
    (void)value;
    vp_step_reach(panel, SED_STEP_CONTRAST);
}

static void reach_display(vp_panel *panel, uint64_t code)
{
    if (code & 1)
        vp_step_reach(panel, SED_STEP_DISPLAY);
}

static void switch_indicator_on(vp_panel *panel, uint64_t mode)
{
    (void)mode;
    panel->registers[REG_INDICATOR] = true;
}

static void soft_reset(vp_panel *panel, uint64_t code)
{
    (void)code;
    for (size_t i = 0; i < REG_DISPLAY; i++)
        panel->registers[i] = vp_sed_registers[i].after_reset;
    vp_page_set_column(panel, 0);
}

static void note_booster(vp_panel *panel, uint64_t value)
{
    vp_report(panel, &vp_sed_rules[SED_RULE_UNKNOWN],
              "0xF8 0x%02X sets a booster ratio, which only the ST7565 has",
              (unsigned)(value & UINT8_MAX));
}

void vp_sed_test_mode(vp_panel *panel, uint64_t value)
{
    vp_report(panel, &vp_sed_rules[SED_RULE_TEST_MODE], "0x%02X enters test mode",
              (unsigned)(value > UINT8_MAX ? value >> 8 : value));
}

const page_command vp_sed_commands[] = {
    {0x20, 0x27, "ratio", "resistor ratio " RATIOS, REG_RATIO, 2, 0, reach_ratio},
    {0x28, 0x2F, "power", SUPPLIES, REG_SUPPLY, 2, 0, reach_supply},
    {0x81, 0x81, "contrast", "{5:0} of 63", REG_CONTRAST, 5, 0, reach_contrast, 1},
    {0xA0, 0xA1, "adc", "segments {0|normal|reversed}", REG_ADC},
    {0xA2, 0xA3, "bias", "{0|1/9|1/7}", REG_BIAS},
    {0xAC, 0xAC, "indicator", "off", REG_INDICATOR},
    {0xAD, 0xAD, "indicator", "on, " INDICATOR_MODES, REG_INDICATOR_MODE, 1, 0, switch_indicator_on,
     1},
    {0xAE, 0xAF, "display", "{0|off|on}", REG_DISPLAY, .run = reach_display},
    {0xB8, 0xB8, "page", "page {3:0}", REG_PAGE, 3, 0},
    {0xB9, 0xBF, "page", "page {3:0}, which is beyond the memory", REG_PAGE, 3, 0, vp_page_unknown},
    {0xE0, 0xE0, "modify", "begin read-modify-write", NO_REG, .run = vp_page_modify},
    {0xE2, 0xE2, "reset", "software reset", NO_REG, .run = soft_reset},
    {0xEE, 0xEE, "modify", "end read-modify-write; the column returns", NO_REG,
     .run = vp_page_modify},
    {0xF8, 0xF8, "booster", "ST7565 booster ratio {1:0}", NO_REG, .run = note_booster, 1},
    {0xF0, 0xFF, "test", "test mode", NO_REG, .run = vp_sed_test_mode},
    {0},
};

static bool has_drive_voltage(const vp_panel *panel)
{
    return panel->registers[REG_SUPPLY] == SUPPLY_ALL_ON ||
           panel->settings[SED_SETTING_EXTERNAL_BIAS];
}

vp_power vp_sed_power(const vp_panel *panel)
{
    const uint16_t *reg = panel->registers;
    if (!reg[REG_DISPLAY] && reg[REG_ALL_POINTS])
        return reg[REG_INDICATOR] ? VP_POWER_STANDBY : VP_POWER_ASLEEP;
    if (!reg[REG_DISPLAY] || !has_drive_voltage(panel))
        return VP_POWER_OFF;
    return reg[REG_ALL_POINTS] ? VP_POWER_BLANKED : VP_POWER_ON;
}

vp_line vp_sed_line(const vp_panel *panel, int common)
{
    int last = panel->module->info.height - 1;
    int row = panel->registers[REG_COMMONS] ? last - common : common;
    return vp_page_line(panel, (row + 2 * PAGE_COMMONS) % PAGE_COMMONS);
}

typedef struct drive {
    uint8_t ratio, contrast;
} drive;

const sed_variant vp_sed_regulator = {3.0, 0.5, 2.1};

static double volts_of(const vp_chip *chip, drive setting)
{
    const sed_variant *regulator = ((const page_variant *)chip->variant)->own;
    return (regulator->first_ratio + regulator->ratio_step * setting.ratio) *
           (1 - (63.0 - setting.contrast) / 162) * regulator->reference_volts;
}

double vp_sed_volts(const vp_panel *panel, const vp_chip *chip)
{
    const uint16_t *reg = panel->registers;
    return volts_of(chip, (drive){(uint8_t)reg[REG_RATIO], (uint8_t)reg[REG_CONTRAST]});
}

/* The lowest ratio that gives the glass its voltage with some contrast to spare. */
static drive nominal_drive(const vp_panel *panel)
{
    double wanted_volts = panel->module->glass.drive_volts;
    drive setting = {0, 0x30};
    while (setting.ratio < 7 && volts_of(panel->chip, setting) < wanted_volts)
        setting.ratio++;
    setting.contrast = 0;
    while (setting.contrast < 63 && volts_of(panel->chip, setting) < wanted_volts - 0.01)
        setting.contrast++;
    return setting;
}

double vp_sed_contrast(const vp_panel *panel)
{
    if (panel->settings[SED_SETTING_EXTERNAL_BIAS])
        return 1;
    return vp_contrast_level(panel->module, vp_sed_volts(panel, panel->chip),
                             panel->registers[REG_BIAS] ? 7 : 9);
}

static uint8_t nominal_bias_code(const vp_panel *panel)
{
    return panel->module->glass.bias == 7 ? 0xA3 : 0xA2;
}

/* The picture is upright, but on the Hantronix module, whose init leaves column 0 at the right. */
void vp_sed_make_ready(vp_panel *panel)
{
    drive nominal = nominal_drive(panel);
    const uint8_t init[] = {
        0xE2, nominal_bias_code(panel), 0x20 | nominal.ratio, 0x2F, 0x81, nominal.contrast, 0xAF};
    vp_page_execute(panel, init, sizeof init);
    const vp_glass *glass = &panel->module->glass;
    panel->registers[REG_ADC] = glass->mirrored && panel->chip != &vp_sed1565;
    panel->registers[REG_COMMONS] = glass->row_order == VP_ROWS_UP;
}

static bool explain_contrast(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    drive nominal = nominal_drive(panel);
    char advice[100] = "";
    vp_append(advice, sizeof advice, "This glass needs %s: send ",
              vp_format_volts(panel->module->glass.drive_volts).text);
    if (panel->module->glass.bias)
        vp_append(advice, sizeof advice, "bias %02X, ", (unsigned)nominal_bias_code(panel));
    vp_append(advice, sizeof advice, "ratio %02X and contrast 81 %02X.", 0x20U | nominal.ratio,
              (unsigned)nominal.contrast);
    return vp_contrast_explain(&panel->module->glass, vp_sed_contrast(panel),
                               vp_sed_volts(panel, panel->chip), advice, diagnosis);
}

static bool explain_bias(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    double level = vp_sed_contrast(panel);
    double volts = vp_sed_volts(panel, panel->chip);
    if (panel->module->glass.bias != 9 || !panel->registers[REG_BIAS] ||
        level < DARK_BACKGROUND_LEVEL ||
        vp_contrast_level(panel->module, volts, 9) >= DARK_BACKGROUND_LEVEL)
        return false;
    vp_explain(diagnosis, "Send A2, for a bias of 1/9.",
               "the background is probably dark: at %s, the bias of 1/7 (0xA3) drives this glass "
               "%.0f %% too hard",
               vp_format_volts(volts).text, 100 * (level - 1));
    diagnosis->blank = false;
    return true;
}

static void diagnose_picture(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    if (vp_rule_is_judged(panel, &vp_sed_rules[SED_RULE_CONTRAST]) &&
        (explain_bias(panel, diagnosis) || explain_contrast(panel, diagnosis)))
        return;
    if (panel->chip->rule_count > SED_RULE_OFFSET &&
        vp_rule_is_judged(panel, &vp_sed_rules[SED_RULE_OFFSET]))
        vp_page_explain_offset(panel, diagnosis);
}

const vp_rule *vp_sed_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const uint16_t *reg = panel->registers;
    if (!has_drive_voltage(panel)) {
        vp_explain(diagnosis,
                   "Send 2F. If the board supplies the voltage, use --set sed1565.bias=external",
                   "0x2F is missing, so there is no drive voltage");
    } else if (!reg[REG_DISPLAY] && reg[REG_ALL_POINTS]) {
        vp_explain(diagnosis, "Send A4, then AF.",
                   "0xA5 with the display off has put the chip into power save");
    } else if (!reg[REG_DISPLAY]) {
        bool was_on = vp_step_is_reached(&panel->init, SED_STEP_DISPLAY);
        vp_explain(diagnosis, "Send AF.",
                   was_on ? "0xAE has switched the display off"
                          : "0xAF is missing, so the display is off");
    } else if (reg[REG_ALL_POINTS]) {
        vp_explain(diagnosis, "Send A4 to show the picture.", "0xA5 holds all points on");
    } else {
        diagnose_picture(panel, diagnosis);
    }
    return &vp_sed_rules[SED_RULE_NEVER_LIT];
}

const char *vp_sed_next_step(const vp_panel *panel)
{
    if (vp_step_is_reached(&panel->init, SED_STEP_DISPLAY))
        return NULL;
    return has_drive_voltage(panel) ? "0xAF" : "0x2F";
}

void vp_sed_finish(vp_panel *panel)
{
    const page_state *chip = panel->state;
    vp_diagnosis found = {0};
    if (panel->power != VP_POWER_ON)
        return;
    if (panel->chip->rule_count > SED_RULE_OFFSET && vp_page_explain_offset(panel, &found))
        vp_report_flaw(panel, &vp_sed_rules[SED_RULE_OFFSET], chip->history.first_at, &found);
    if (explain_bias(panel, &found))
        vp_report_flaw(panel, &vp_sed_rules[SED_RULE_BIAS], panel->here, &found);
    else if (explain_contrast(panel, &found))
        vp_report_flaw(panel, &vp_sed_rules[SED_RULE_CONTRAST],
                       vp_step_is_reached(&panel->init, SED_STEP_CONTRAST)
                           ? panel->init.steps[SED_STEP_CONTRAST].reached
                           : panel->here,
                       &found);
}

static const page_variant variant = {
    .tables = {vp_sed_commands, vp_page_commands},
    .mode = MODE_STOP_AT_END,
    SED_VARIANT_RULES,
    .own = &vp_sed_regulator,
};

const vp_chip vp_sed1565 = {
    .name = "sed1565",
    SED_FAMILY,
    .variant = &variant,
    .timing_rules = timing_rules,
    .rule_count = SED_RULE_OFFSET,
    .setting_count = 1,
    .doubt = "if the picture is mirrored, the glass is another: use --panel st7565",
    .reset = vp_page_reset,
};
