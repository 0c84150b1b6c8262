/* The Philips PCD8544, of the Nokia 5110 and 3310. It has two instruction sets, chosen by H.
 *
 * Source: the datasheet.
 * Assumed: with no reset, the registers are as after one, although the datasheet leaves them open.
 * Left out: the temperature coefficient is only stored. */
#include "controllers/mono/contrast.h"
#include "controllers/mono/mono.h"
#include "controllers/mono/page.h"
#include "controllers/mono/sed1565.h"
#include "emu/base/units.h"
#include "emu/panel/diagnose.h"
#include "emu/panel/glass_settings.h"
#include "emu/panel/timing.h"

enum {
    COLUMNS = 84,
    BANKS = 6,
    NOMINAL_VOP = 0x34,
    NOMINAL_BIAS = 3
};

typedef struct pcd8544 {
    page_state page;
    bool assumed_ready;
    bool lost_a_command; /* of the basic set, since H was last set */
} pcd8544;

enum {
    REG_POWER_DOWN = REG_FIRST_OWN,
    REG_TEMPERATURE
};

static const vp_register_spec registers[] = {
    [REG_COLUMN] = {.name = "column", "{6:0}"},
    [REG_PAGE] = {.name = "bank", "{2:0}"},
    [REG_CONTRAST] = {.name = "vop", "{6:0} of 127"},
    [REG_DISPLAY] = {.name = "display", "{2:0|blank|all on|-|-|normal|inverse}"},
    [REG_BIAS] = {.name = "bias", "{2:0|1/11|1/10|1/9|1/8|1/7|1/6|1/5|1/4}"},
    [REG_OTHER_SET] = {.name = "instruction-set", "{0|basic|extended}"},
    [REG_MODE] = {.name = "addressing", "{0|horizontal|vertical}"},
    [REG_POWER_DOWN] = {.name = "power-down", "{0|off|on}", NULL, true},
    [REG_TEMPERATURE] = {.name = "temperature", "coefficient {1:0}"},
};

enum {
    RULE_NEVER_LIT,
    RULE_NO_RESET,
    RULE_EXTENDED,
    RULE_VOP,
    RULE_UNKNOWN
};

static const vp_rule rules[] = {
    [RULE_NEVER_LIT] =
        {
            .id = "pcd8544.never-lit",
            .severity = VP_ERROR,
            .summary = "The init ends power-down, sets Vop and sends 0C.",
            .evidence = "[D] After reset the chip is powered down and blank, and Vop is 0.",
        },
    [RULE_NO_RESET] =
        {
            .id = "pcd8544.no-reset",
            .severity = VP_WARNING,
            .summary = "RESET is pulsed before the init.",
            .evidence = "[D] The registers are undefined until then. A board may do it by itself.",
            .advice = "The glass may stay blank or go black. Pulse RESET low within 30 ms of "
                      "power-on.",
        },
    [RULE_EXTENDED] =
        {
            .id = "pcd8544.extended",
            .severity = VP_WARNING,
            .summary = "H is cleared before a bank or the display mode is set.",
            .evidence = "[D] With H set, those codes are reserved, and a column is taken as Vop.",
            .advice = "Send 20 after the commands of the extended set.",
        },
    [RULE_VOP] =
        {
            .id = "pcd8544.vop",
            .severity = VP_WARNING,
            .summary = "At the end, Vop and the bias give a readable picture.",
            .evidence = "[F] Drivers set 5.5 to 6.9 V. It varies by unit; the bounds are assumed.",
            .premises = VP_FACT(DRIVE),
        },
    [RULE_UNKNOWN] =
        {
            .id = "pcd8544.unknown",
            .severity = VP_NOTE,
            .summary = "Commands are documented.",
            .evidence = "[D] The other codes are reserved.",
            .advice = "vpanel ignores it; the hardware may not.",
            .varied = true,
        },
};

#define SHEET "[D] For 4-wire SPI."

static const vp_rule timing_rules[VP_TIMING_COUNT] = {
    VP_DATASHEET_CLOCK("pcd8544", 4000000, SHEET),
    VP_BIT_RULES(VP_DATASHEET_LIMIT, "pcd8544", SHEET, 100, 100, 100, 100, 100, 60, 100),
    VP_CS_PULSE_RULE(VP_DATASHEET_LIMIT, "pcd8544", SHEET, 100),
    VP_RESET_PULSE_RULE(VP_DATASHEET_LIMIT, "pcd8544", SHEET, 100),
};

enum {
    STEP_POWER,
    STEP_VOP,
    STEP_DISPLAY
};

static const vp_step_spec steps[] = {
    [STEP_POWER] = {"power up 21"},
    [STEP_VOP] = {"Vop"},
    [STEP_DISPLAY] = {"display on 0C"},
};

static void reach_once(vp_panel *panel, size_t step)
{
    if (!vp_step_is_reached(&panel->init, step))
        vp_step_reach(panel, step);
}

static void set_function(vp_panel *panel, uint64_t code)
{
    pcd8544 *chip = panel->state;
    panel->registers[REG_POWER_DOWN] = code >> 2 & 1;
    panel->registers[REG_MODE] = code & 2 ? MODE_VERTICAL : MODE_HORIZONTAL;
    chip->lost_a_command = false;
    if (panel->registers[REG_POWER_DOWN])
        return;
    if (!vp_step_is_reached(&panel->init, STEP_POWER) && panel->log.reset_ps == VP_LONG_AGO &&
        !chip->assumed_ready)
        vp_report(panel, &rules[RULE_NO_RESET], "the init begins, but no RESET pulse was seen");
    reach_once(panel, STEP_POWER);
}

static void reach_vop(vp_panel *panel, uint64_t code)
{
    (void)code;
    reach_once(panel, STEP_VOP);
}

static void reach_display(vp_panel *panel, uint64_t code)
{
    if (code != 0x08)
        reach_once(panel, STEP_DISPLAY);
}

static void lose_command(vp_panel *panel, uint64_t code)
{
    ((pcd8544 *)panel->state)->lost_a_command = true;
    vp_report(panel, &rules[RULE_EXTENDED], "0x%02X is lost, since H is still set", (unsigned)code);
}

static const page_command commands[] = {
    {0x00, 0x00, "nop", "no operation", NO_REG},
    {0x08, 0x09, "display", "{0|blank|all on}", REG_DISPLAY, 2, 0, reach_display},
    {0x0C, 0x0D, "display", "{0|normal|inverse}", REG_DISPLAY, 2, 0, reach_display},
    {0x20, 0x27, "function",
     "{2|active|power-down}, {1|horizontal|vertical}, {0|basic|extended} set", REG_OTHER_SET,
     .run = set_function},
    {0x40, 0x47, "bank", "bank {2:0}", REG_PAGE, 2, 0},
    {0x80, 0xFF, "column", "column {6:0}", NO_REG, .run = vp_page_set_column},
    {0},
};

static const page_command extended_commands[] = {
    {0x04, 0x07, "temperature", "coefficient {1:0}", REG_TEMPERATURE, 1, 0},
    {0x08, 0x0F, "reserved", "not in the extended set", NO_REG, .run = lose_command},
    {0x10, 0x17, "bias", "{2:0|1/11|1/10|1/9|1/8|1/7|1/6|1/5|1/4}", REG_BIAS, 2, 0},
    {0x40, 0x7F, "reserved", "not in the extended set", NO_REG, .run = lose_command},
    {0x80, 0xFF, "vop", "{6:0} of 127", REG_CONTRAST, 6, 0, reach_vop},
    {0},
};

static const page_variant variant = {
    .tables = {commands},
    .other_set = extended_commands,
    .mode = MODE_HORIZONTAL,
    .unknown_rule = &rules[RULE_UNKNOWN],
};

static void make_ready(vp_panel *panel)
{
    static const uint8_t init[] = {0x21, 0x10 | NOMINAL_BIAS, 0x80 | NOMINAL_VOP, 0x20, 0x0C};
    ((pcd8544 *)panel->state)->assumed_ready = true;
    vp_page_execute(panel, init, sizeof init);
}

static vp_power power(const vp_panel *panel)
{
    const uint16_t *reg = panel->registers;
    if (reg[REG_POWER_DOWN] || !reg[REG_CONTRAST] || !reg[REG_DISPLAY])
        return VP_POWER_OFF;
    return reg[REG_DISPLAY] == 1 ? VP_POWER_BLANKED : VP_POWER_ON;
}

static vp_line line(const vp_panel *panel, int common)
{
    uint16_t display = panel->registers[REG_DISPLAY];
    return (vp_line){common, .inverted = display & 1,
                     .shows = display == 1 ? VP_SHOW_ALL_ON : VP_SHOW_MEMORY};
}

static double volts(const vp_panel *panel)
{
    return 3.06 + 0.06 * panel->registers[REG_CONTRAST];
}

static double contrast(const vp_panel *panel)
{
    return vp_contrast_level(panel->module, volts(panel), 11U - panel->registers[REG_BIAS]);
}

static bool explain_vop(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    return vp_contrast_explain(
        &panel->module->glass, contrast(panel), volts(panel),
        "Send 21 13 B4 20, for 6.2 V at a bias of 1/8. Units vary: try A8 to C0.", diagnosis);
}

static const vp_rule *diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const uint16_t *reg = panel->registers;
    if (((const pcd8544 *)panel->state)->lost_a_command) {
        vp_explain(diagnosis, rules[RULE_EXTENDED].advice,
                   "H was left set by 0x21, so 0C and the banks are lost, and columns set Vop");
        diagnosis->blank = !vp_panel_is_lit(panel);
    } else if (reg[REG_POWER_DOWN]) {
        vp_explain(diagnosis, "Send 20 or 21.", "the chip is powered down");
    } else if (!reg[REG_CONTRAST]) {
        vp_explain(diagnosis, "Send 21 B4 20.", "Vop is 0, so there is no drive voltage");
    } else if (!reg[REG_DISPLAY]) {
        vp_explain(diagnosis, "Send 20, then 0C.",
                   vp_step_is_reached(&panel->init, STEP_DISPLAY)
                       ? "0x08 has blanked the display"
                       : "0x0C is missing, so the display is blank");
    } else if (reg[REG_DISPLAY] == 1) {
        vp_explain(diagnosis, "Send 0C to show the picture.", "0x09 holds all dots on");
    } else if (vp_rule_is_judged(panel, &rules[RULE_VOP])) {
        explain_vop(panel, diagnosis);
    }
    return &rules[RULE_NEVER_LIT];
}

static void finish(vp_panel *panel)
{
    vp_diagnosis found = {0};
    if (panel->power == VP_POWER_ON && explain_vop(panel, &found))
        vp_report_flaw(panel, &rules[RULE_VOP], panel->init.steps[STEP_VOP].reached, &found);
}

static const char *next_step(const vp_panel *panel)
{
    if (vp_step_is_reached(&panel->init, STEP_DISPLAY) ||
        ((const pcd8544 *)panel->state)->lost_a_command)
        return NULL;
    return panel->registers[REG_CONTRAST] ? "0x0C" : "Vop";
}

/* Nearly every code means something, so what counts is the visit to the extended set. */
static int points_for(const page_command *row, uint8_t code, bool is_extended)
{
    if (code == 0x0C) /* even if it is lost: leaving H set is a common mistake */
        return 6;
    if (row->run == vp_page_unknown || row->run == lose_command)
        return -8;
    if (row->run == set_function)
        return code == 0x21 ? 6 : is_extended && !(code & 5) ? 7 : 0;
    if (row->reg == REG_CONTRAST)
        return code >= 0x90 && code <= 0xE0 ? 4 : -2;
    if (row->reg == REG_BIAS || row->reg == REG_TEMPERATURE)
        return 6;
    return code >= 0x80 + COLUMNS ? -8 : code >= 0x40 ? -1 : 0;
}

static bool starts_drawing(const vp_logged_byte *bytes, size_t left)
{
    if (left < 3 || bytes[1].is_data || !bytes[2].is_data)
        return false;
    int64_t bank = vp_min(bytes[0].value, bytes[1].value) - 0x40;
    int64_t column = vp_max(bytes[0].value, bytes[1].value) - 0x80;
    return bank >= 0 && bank < BANKS && column >= 0 && column < COLUMNS;
}

static void weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence)
{
    (void)chip;
    bool is_extended = false;
    bool awaits_data = false;
    for (size_t i = 0; i < count; i++) {
        uint8_t code = bytes[i].value;
        if (bytes[i].is_data) {
            vp_evidence_against(evidence, awaits_data || (i && bytes[i - 1].is_data) ? 0 : 7);
        } else if ((!is_extended || evidence->counted[0x0C]) &&
                   starts_drawing(bytes + i, count - i)) {
            vp_evidence_for(evidence, 0x40, VP_SCORE_PLAUSIBLE);
            awaits_data = true;
            i++;
        } else {
            const page_command *row = vp_page_find(&variant, is_extended, code);
            int points = points_for(row, code, is_extended);
            if (points > 0)
                vp_evidence_for(evidence, code == 0x21 || code == 0x0C ? code : row->first, points);
            else
                vp_evidence_against(evidence, -points);
            is_extended = row->run == set_function ? code & 1 : is_extended;
            awaits_data = evidence->counted[is_extended ? 0x0C : 0x20];
        }
    }
    if (!evidence->counted[0x20] && !evidence->counted[0x0C])
        evidence->score = (int)vp_min(evidence->score, VP_SCORE_LIKELY - 1);
    vp_sed_claim(bytes, count, evidence);
}

/* It has one glass, so only the voltage is open. */
static bool adapt(const vp_panel *panel, unsigned facts, vp_module *module)
{
    if ((facts & VP_FACT(DRIVE)) && panel->power == VP_POWER_ON &&
        !vp_contrast_is_readable(&module->glass, contrast(panel)))
        vp_contrast_adapt(contrast(panel), &module->glass);
    return true;
}

static const vp_setting settings[] = {VP_DRIVE_SETTING};

const vp_chip vp_pcd8544 = {
    .name = "pcd8544",
    .variant = &variant,
    .memory_columns = COLUMNS,
    .memory_rows = BANKS * PAGE_DOTS,
    .timing_follows_clock = true,
    .timing_rules = timing_rules,
    .rules = rules,
    .rule_count = VP_COUNT(rules),
    .registers = registers,
    .register_count = VP_COUNT(registers),
    .steps = steps,
    .step_count = VP_COUNT(steps),
    .settings = settings,
    .setting_count = VP_COUNT(settings),
    .state_size = sizeof(pcd8544),
    .byte = vp_page_receive,
    .reset = vp_page_reset,
    .finish = finish,
    .make_ready = make_ready,
    .power = power,
    .line = line,
    .contrast = contrast,
    .diagnose = diagnose,
    .next_step = next_step,
    .weigh = weigh,
    .adapt = adapt,
};
