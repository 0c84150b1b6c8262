/* The rules of the OLED controllers, and why a glass is dark or its picture flawed. */
#include "controllers/mono/oled.h"
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/diagnose.h"

const vp_rule vp_oled_rules[OLED_RULE_COUNT] = {
    [OLED_RULE_NEVER_LIT] =
        {
            .id = "oled.never-lit",
            .severity = VP_ERROR,
            .summary = "The init has AF, and 8D 14 on an SSD1306.",
            .evidence = "[D] The usual modules make their voltage with the chip's charge pump.",
        },
    [OLED_RULE_ROWS] =
        {
            .id = "oled.rows",
            .severity = VP_WARNING,
            .summary = "At the end, the multiplex ratio and the COM pins suit the glass.",
            .evidence = "[M] Users report dark rows and squashed text when they do not.",
            .premises = VP_FACT(GLASS),
        },
    [OLED_RULE_OFFSET] =
        {
            .id = "oled.offset",
            .severity = VP_WARNING,
            .summary = "Pages of the glass's width start at the glass's first column.",
            .evidence = "[M] An SH1106 with an SSD1306's driver shows two columns of noise.",
            .premises = VP_FACT(GLASS),
        },
    [OLED_RULE_NO_WINDOW] =
        {
            .id = "oled.no-window",
            .severity = VP_WARNING,
            .summary = "An SH1106 is written page by page.",
            .evidence = "[D] It has page mode only.",
            .premises = VP_FACT(CHIP),
        },
    [OLED_RULE_REMAP] =
        {
            .id = "oled.remap",
            .severity = VP_WARNING,
            .summary = "On an SSD1306 or SSD1309, a redraw follows a change of A0 or A1.",
            .evidence = "[D] The remap acts only on pixels that are written after it.",
        },
    [OLED_RULE_SCROLLING] =
        {
            .id = "oled.scrolling",
            .severity = VP_WARNING,
            .summary = "Neither pixels nor a scroll's set-up are sent during a scroll.",
            .evidence = "[D] The datasheets forbid it.",
            .advice = "The memory may be corrupted. Send 2E first, and redraw after it.",
        },
    [OLED_RULE_PARAMETER] =
        {
            .id = "oled.parameter",
            .severity = VP_WARNING,
            .summary = "A command's parameters are sent as commands too.",
            .evidence = "[D] They have D/C low. That the chip waits for them is assumed.",
            .advice = "It is taken as pixels, and the next command as the value. Keep RS low, or "
                      "use the control byte 00.",
        },
    [OLED_RULE_REPORTED] =
        {
            .id = "oled.reported",
            .severity = VP_WARNING,
            .summary = "The traffic is not of a kind that has failed on a real module.",
            .evidence = "[M] The message names the public report. The picture is kept.",
            .premises = VP_FACT(CHIP),
        },
    [OLED_RULE_VALUE] =
        {
            .id = "oled.value",
            .severity = VP_NOTE,
            .summary = "The addressing mode, the multiplex ratio and the scroll area are valid.",
            .evidence = "[D] The datasheets give their ranges. Grey-scale games leave them.",
            .advice = "What the hardware does then is not documented.",
            .varied = true,
        },
    [OLED_RULE_UNKNOWN] =
        {
            .id = "oled.unknown",
            .severity = VP_WARNING,
            .summary = "Commands are in the chip's datasheet.",
            .evidence = "[D] The datasheets forbid other codes.",
            .advice = "vpanel ignores it; the hardware may not. Check for pixels sent as commands.",
            .varied = true,
        },
    [OLED_RULE_IGNORED] =
        {
            .id = "oled.ignored",
            .severity = VP_NOTE,
            .summary = "A chip is not sent the commands of its relatives.",
            .evidence = "[F] Working drivers send the SSD1306's init to the others.",
            .advice = "The chip ignores it, and takes any parameters as commands.",
            .varied = true,
        },
};

static const char *symptom_of_rows(const vp_panel *panel)
{
    unsigned pins = panel->registers[REG_COM_PINS];
    unsigned wanted = vp_oled_com_pins(panel->module);
    int spare_rows = panel->module->info.height - 1 - panel->registers[REG_MULTIPLEX];
    if (pins & ~wanted & COM_PINS_ALTERNATE)
        return "only every other line is shown, and the picture is squashed";
    if (wanted & ~pins & COM_PINS_ALTERNATE)
        return spare_rows > 0 ? "every other row is dark, and the picture is twice as tall"
                              : "the two halves of the picture are interleaved";
    if (pins & COM_PINS_SWAP_HALVES)
        return "its rows are out of order";
    return spare_rows > 0 ? "some rows stay dark" : spare_rows ? "some rows are cut off" : NULL;
}

static bool explain_rows(const vp_panel *panel, vp_diagnosis *diagnosis, vp_mark *at)
{
    const uint16_t *reg = panel->registers;
    const vp_module_info *info = &panel->module->info;
    const char *symptom = symptom_of_rows(panel);
    if (!symptom || reg[REG_MULTIPLEX] == 0) /* grey-scale games park the scan on one row */
        return false;
    char advice[100] = "";
    vp_append(advice, sizeof advice, "Send A8 %02X and DA %02X: set the driver up for %dx%d.",
              (unsigned)info->height - 1, (unsigned)vp_oled_com_pins(panel->module), info->width,
              info->height);
    vp_explain(diagnosis, advice,
               "the chip is set up for %d rows (A8 %02X, DA %02X) and this glass has %d, so %s",
               reg[REG_MULTIPLEX] + 1, (unsigned)reg[REG_MULTIPLEX], (unsigned)reg[REG_COM_PINS],
               info->height, symptom);
    *at = ((const oled *)panel->state)->rows_at;
    return true;
}

static bool explain_offset(const vp_panel *panel, vp_diagnosis *diagnosis, vp_mark *at)
{
    const unsigned sh1106_offset = 2;
    const page_history *history = vp_page_history(panel);
    unsigned wanted = vp_page_first_column(panel, panel->module);
    if (!vp_page_explain_offset(panel, diagnosis))
        return false;
    if (history->first_column + wanted == sh1106_offset) {
        vp_append(diagnosis->advice, sizeof diagnosis->advice,
                  " The driver is for the %s; use one for the %s.", wanted ? "SSD1306" : "SH1106",
                  wanted ? "SH1106" : "SSD1306");
    }
    *at = history->first_at;
    return true;
}

static bool explain_window(const vp_panel *panel, vp_diagnosis *diagnosis, vp_mark *at)
{
    const oled *chip = panel->state;
    const page_history *history = &chip->page.history;
    bool keeps_to_one_page = !(history->pages & (history->pages - 1));
    if (!chip->window_at.time_ps || history->last_column < UINT8_MAX || !keeps_to_one_page)
        return false;
    vp_explain(diagnosis,
               "The driver is for the SSD1306; use one for the SH1106, which sets each page with "
               "B0 to B7.",
               "the SH1106 has no horizontal addressing (20, 21, 22), so whole frames go into one "
               "page");
    *at = chip->window_at;
    return true;
}

/* A screen that was only cleared is its own mirror image. */
static bool is_symmetric(const vp_memory *memory)
{
    for (int row = 0; row < memory->rows; row++) {
        for (int column = 0; column < memory->columns; column++) {
            size_t cell = vp_memory_index(memory, column, row);
            size_t opposite = vp_memory_index(memory, memory->columns - 1 - column, row);
            if (memory->stamps[cell].command_number &&
                memory->cells[cell] != memory->cells[opposite])
                return false;
        }
    }
    return true;
}

static bool explain_remap(const vp_panel *panel, vp_diagnosis *diagnosis, vp_mark *at)
{
    const oled *chip = panel->state;
    if (!vp_page_variant(panel)->remaps_on_writing || !chip->page.history.bytes ||
        chip->page.history.was_remapped == panel->registers[REG_ADC] ||
        is_symmetric(&panel->memory))
        return false;
    vp_explain(diagnosis, "Send the whole picture again after A0 or A1.",
               "0x%02X has not mirrored the picture, since no redraw followed it",
               0xA0U | panel->registers[REG_ADC]);
    *at = chip->remap_at;
    return true;
}

/* In the order in which they lead. */
static const struct {
    unsigned rule;
    bool (*explain)(const vp_panel *panel, vp_diagnosis *diagnosis, vp_mark *at);
} flaws[] = {
    {OLED_RULE_NO_WINDOW, explain_window},
    {OLED_RULE_ROWS, explain_rows},
    {OLED_RULE_OFFSET, explain_offset},
    {OLED_RULE_REMAP, explain_remap},
};

static void explain_supply(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const uint8_t *pump_on = vp_oled_variant(panel)->pump_on;
    char advice[140] = "";
    vp_append(advice, sizeof advice,
              "Send %02X %02X before AF. If the board supplies the voltage, use --set "
              "oled.supply=external",
              (unsigned)pump_on[0], (unsigned)pump_on[1]);
    vp_explain(diagnosis, advice, "the charge pump is off, so the glass has no voltage%s",
               ((const oled *)panel->state)->was_sent_other_pump
                   ? ": AD 8B is the SH1106's command for it"
                   : "");
    if (vp_step_is_reached(&panel->init, OLED_STEP_PUMP)) {
        vp_append(diagnosis->cause, sizeof diagnosis->cause,
                  ": it was on, and %02X at %s switched it off", (unsigned)pump_on[0],
                  vp_format_instant(((const oled *)panel->state)->pump_off_ps).text);
    }
}

const vp_rule *vp_oled_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const uint16_t *reg = panel->registers;
    bool was_on = vp_step_is_reached(&panel->init, OLED_STEP_DISPLAY);
    bool was_lit = was_on && (vp_oled_has_supply(panel) || panel->first_light_ps != VP_NEVER);
    if (!reg[REG_DISPLAY] && reg[REG_OTHER_SET]) {
        vp_explain(diagnosis, "Send FD 12, then AF.",
                   "FD 16 has locked the chip with the display off");
    } else if (!reg[REG_DISPLAY] && was_lit) {
        vp_explain(diagnosis, "Send AF.", "0xAE has switched the display off");
    } else if (!vp_oled_has_supply(panel)) {
        explain_supply(panel, diagnosis);
    } else if (!reg[REG_DISPLAY]) {
        vp_explain(diagnosis, "Send AF.", "0xAF is missing, so the display is off");
    } else if (reg[REG_ALL_POINTS]) {
        vp_explain(diagnosis, "Send A4 to show the picture.", "0xA5 holds all points on");
    } else {
        vp_mark at;
        for (size_t i = 0; i < VP_COUNT(flaws); i++) {
            if (vp_rule_is_judged(panel, &vp_oled_rules[flaws[i].rule]) &&
                flaws[i].explain(panel, diagnosis, &at))
                break;
        }
        diagnosis->blank = false;
    }
    return &vp_oled_rules[OLED_RULE_NEVER_LIT];
}

void vp_oled_finish(vp_panel *panel)
{
    for (size_t i = 0; i < VP_COUNT(flaws) && panel->power == VP_POWER_ON; i++) {
        vp_diagnosis found = {0};
        vp_mark at = {0};
        if (flaws[i].explain(panel, &found, &at))
            vp_report_flaw(panel, &vp_oled_rules[flaws[i].rule], at.time_ps ? at : panel->here,
                           &found);
    }
}

const char *vp_oled_next_step(const vp_panel *panel)
{
    if (vp_step_is_reached(&panel->init, OLED_STEP_DISPLAY))
        return NULL;
    return vp_oled_has_supply(panel) ? "0xAF" : "the charge pump and 0xAF";
}
