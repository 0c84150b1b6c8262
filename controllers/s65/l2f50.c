/* The Epson L2F50 module of the Siemens S65.
 *
 * Wire: 16-bit words. RS low is a command, RS high its parameters or pixels. A command or a
 * parameter sits in the high byte, over 00. CS may rise between words without ending a command.
 *
 * Sources: Christian Kranz's measurements, published drivers, and the datasheets of relatives.
 * Assumed: DATCTL is 2A after reset; rows outside a partial display are white.
 * Left out: the undocumented colour coding; the count in ASCSET; timing and gamma settings are
 * stored but do not change the picture. */
#include "controllers/s65/s65.h"
#include "emu/chip/state.h"
#include "emu/panel/diagnose.h"

enum {
    KEPT_PARAMETERS = 4,
    FIRST_COLUMN = 0x108, /* the address of column 0 */
    LAST_ROW = VP_S65_HEIGHT - 1
};

typedef struct command {
    uint8_t code;
    uint8_t parameter_count;
    const char *name;
    const char *meaning; /* of the first four parameters, the first in the lowest byte */
    void (*run)(vp_panel *panel, uint32_t parameters);
    int reg;        /* takes the first two parameters, or a checksum of a long list; or NO_REG */
    uint16_t value; /* what it takes from a command without parameters */
} command;

typedef struct l2f50 {
    const command *command; /* the last one; NULL if it was unknown */
    bool has_command;
    unsigned received;
    uint32_t parameters;
    uint16_t checksum;
    bool writing;
} l2f50;

enum {
    DATCTL_TURNED = 1 << 0,
    DATCTL_C1 = 1 << 1,
    DATCTL_C2 = 1 << 3,
    DATCTL_REQUIRED = 1 << 5,
    DATCTL_FORBIDDEN = 1 << 6 | 1 << 4 | 1 << 2,
    DATCTL_NORMAL = 0x2A
};

/* The modes of ASCSET. Whole-screen scrolling is both. */
enum {
    SCROLL_FROM_TOP = 1 << 0,
    SCROLL_TO_BOTTOM = 1 << 1
};

enum {
    NO_REG = -1,
    REG_DISPLAY,
    REG_AWAKE,
    REG_INVERTED,
    REG_DATCTL,
    REG_COLUMN_START,
    REG_COLUMN_END,
    REG_PAGES,
    REG_PARTIAL,
    REG_PARTIAL_ROWS,
    REG_SCROLL_AREA,
    REG_SCROLL_COUNT,
    REG_SCROLL_MODE,
    REG_SCROLL_START,
    REG_DISCTL,
    REG_GCP64,
    REG_GCP16,
    REG_GSSET,
    REG_OSSEL
};

#define CHECKSUM "checksum {15:0x} of its parameters"

static const vp_register_spec registers[] = {
    [REG_DISPLAY] = {.name = "display", "{0|off|on}"},
    [REG_AWAKE] = {.name = "awake", "{0|asleep|awake}"},
    [REG_INVERTED] = {.name = "inverted", "{0|normal|inverted}"},
    [REG_DATCTL] = {.name = "datctl", "{0|upright|180 degrees}", NULL, DATCTL_NORMAL},
    [REG_COLUMN_START] = {.name = "column-start", "address {15:0x}", NULL, FIRST_COLUMN},
    [REG_COLUMN_END] = {.name = "column-end",
                        "address {15:0x}",
                        NULL,
                        FIRST_COLUMN + VP_S65_WIDTH - 1},
    [REG_PAGES] = {.name = "pages", "{7:0} to {15:8}", NULL, LAST_ROW << 8},
    [REG_PARTIAL] = {.name = "partial", "{0|off|on}"},
    [REG_PARTIAL_ROWS] = {.name = "partial-rows", "{7:0} to {15:8}", NULL, LAST_ROW << 8},
    [REG_SCROLL_AREA] = {.name = "scroll-area", "{7:0} to {15:8}", NULL, LAST_ROW << 8},
    [REG_SCROLL_COUNT] = {.name = "scroll-count", "{7:0}", NULL, LAST_ROW},
    [REG_SCROLL_MODE] = {.name = "scroll-mode",
                         "{1:0|centre|top|bottom|whole}",
                         NULL,
                         SCROLL_FROM_TOP | SCROLL_TO_BOTTOM},
    [REG_SCROLL_START] = {.name = "scroll-start", "line {7:0} first"},
    [REG_DISCTL] = {.name = "disctl", CHECKSUM},
    [REG_GCP64] = {.name = "gcp64", CHECKSUM},
    [REG_GCP16] = {.name = "gcp16", CHECKSUM},
    [REG_GSSET] = {.name = "gsset", "value {7:0}"},
    [REG_OSSEL] = {.name = "ossel", "value {7:0}"},
};

enum {
    RULE_NEVER_LIT,
    RULE_DATCTL,
    RULE_DISCTL,
    RULE_PARAMETERS,
    RULE_LOW_BYTE,
    RULE_FILL_DIRECTION,
    RULE_UNKNOWN
};

static const vp_rule rules[] = {
    [RULE_NEVER_LIT] =
        {
            .id = "l2f50.never-lit",
            .severity = VP_ERROR,
            .summary = "The init has SLPOUT and DISON.",
            .evidence = "[D] The glass is not driven without both.",
        },
    [RULE_DATCTL] =
        {
            .id = "l2f50.datctl",
            .severity = VP_ERROR,
            .summary = "DATCTL has bits 5 and 1 set, and bits 6, 4 and 2 clear.",
            .evidence = "[M] Kranz tried the combinations: with the others, memory is not written.",
            .advice = "No pixel reaches the memory. Use 2A, or 2B for 180 degrees.",
            .varied = true,
        },
    [RULE_DISCTL] =
        {
            .id = "l2f50.disctl",
            .severity = VP_WARNING,
            .summary = "DISCTL comes before the glass lights.",
            .evidence = "[F] Every published driver sends it.",
            .advice = "Every known driver sends CA with 4C 01 53 00 02 B4 B0 02 00.",
        },
    [RULE_PARAMETERS] =
        {
            .id = "l2f50.parameters",
            .severity = VP_WARNING,
            .summary = "Each command gets as many parameters as it takes.",
            .evidence = "[A] A command cut short, and any surplus, are taken to be ignored.",
            .advice = "Send each parameter as a word of its own, with RS high.",
            .varied = true,
        },
    [RULE_LOW_BYTE] =
        {
            .id = "l2f50.low-byte",
            .severity = VP_WARNING,
            .summary = "Commands and parameters have 00 in their low byte.",
            .evidence = "[F] Every published driver sends them so.",
            .advice = "Only the high byte counts: send the value, then 00.",
        },
    [RULE_FILL_DIRECTION] =
        {
            .id = "l2f50.fill-direction",
            .severity = VP_NOTE,
            .summary = "With DATCTL 2B, the picture does not depend on which way columns fill.",
            .evidence = "[M] Kranz has them fill downwards. Three published drivers need upwards.",
            .advice = "vpanel follows Kranz, and fills from the end column down. For the other "
                      "way, use --set l2f50.turned-fill=up",
        },
    [RULE_UNKNOWN] =
        {
            .id = "l2f50.unknown",
            .severity = VP_NOTE,
            .summary = "Commands are documented and modelled.",
            .evidence = "[F] No datasheet exists; published drivers are the only record.",
            .advice = "vpanel ignores it; the hardware may not.",
            .varied = true,
        },
};

enum {
    STEP_DATCTL,
    STEP_DISCTL,
    STEP_SLPOUT,
    STEP_DISON
};

static const vp_step_spec steps[] = {
    [STEP_DATCTL] = {"DATCTL"},
    [STEP_DISCTL] = {"DISCTL"},
    [STEP_SLPOUT] = {"SLPOUT", .timed = true}, /* drivers wait anything from 0 to 7 ms */
    [STEP_DISON] = {"DISON"},
};

enum {
    SETTING_FILLS_UP = VP_FIRST_OWN_SETTING
};

static const vp_setting settings[] = {
    {"l2f50.turned-fill",
     "which way a window's columns fill with DATCTL 2B",
     VP_SETTING_CHOICE,
     {"down", "up"}},
};

static bool memory_is_writable(uint16_t datctl)
{
    return !(datctl & DATCTL_FORBIDDEN) && (datctl & DATCTL_REQUIRED) && (datctl & DATCTL_C1);
}

static vp_power power(const vp_panel *panel)
{
    if (!panel->registers[REG_AWAKE])
        return VP_POWER_ASLEEP;
    return panel->registers[REG_DISPLAY] ? VP_POWER_ON : VP_POWER_OFF;
}

static void set_window(vp_panel *panel)
{
    const uint16_t *reg = panel->registers;
    bool turned = reg[REG_DATCTL] & DATCTL_TURNED;
    uint32_t first_page = vp_bits(reg[REG_PAGES], 7, 0);
    uint32_t last_page = vp_bits(reg[REG_PAGES], 15, 8);
    vp_axis_span(&panel->window.columns, reg[REG_COLUMN_START] - (uint32_t)FIRST_COLUMN,
                 reg[REG_COLUMN_END] - (uint32_t)FIRST_COLUMN,
                 turned && !panel->settings[SETTING_FILLS_UP]);
    vp_axis_span(&panel->window.rows, turned ? LAST_ROW - last_page : first_page,
                 turned ? LAST_ROW - first_page : last_page, turned);
}

/* Once a row of the window has been written: notes if it would differ, filled the other way. */
static void check_fill_direction(vp_panel *panel, int row)
{
    const vp_axis *columns = &panel->window.columns;
    const vp_memory *memory = &panel->memory;
    const vp_rule *rule = &rules[RULE_FILL_DIRECTION];
    if (!columns->down || (panel->settings_given >> SETTING_FILLS_UP & 1) ||
        vp_rule_in_force(panel, rule)->count || !vp_memory_holds(memory, columns->start, row))
        return;
    const uint32_t *cells = &memory->cells[vp_memory_index(memory, 0, row)];
    for (int left = columns->end, right = columns->start; left < right; left++, right--) {
        if (cells[left] != cells[right]) {
            vp_report(panel, rule,
                      "the sources disagree on which way columns fill with DATCTL 2B, and that "
                      "changes row %d",
                      row);
            return;
        }
    }
}

static void end_pixels(vp_panel *panel)
{
    const l2f50 *chip = panel->state;
    if (chip->writing && panel->window.columns.pointer != panel->window.columns.start)
        check_fill_direction(panel, panel->window.rows.pointer);
}

static void check_disctl(vp_panel *panel)
{
    if (power(panel) == VP_POWER_ON && !vp_step_is_reached(&panel->init, STEP_DISCTL))
        vp_report(panel, &rules[RULE_DISCTL], "the display is switched on without DISCTL (0xCA)");
}

static void run_dison(vp_panel *panel, uint32_t parameters)
{
    (void)parameters;
    vp_step_reach(panel, STEP_DISON);
    check_disctl(panel);
}

static void run_slpout(vp_panel *panel, uint32_t parameters)
{
    (void)parameters;
    vp_step_reach(panel, STEP_SLPOUT);
    check_disctl(panel);
}

static void run_disctl(vp_panel *panel, uint32_t parameters)
{
    (void)parameters;
    vp_step_reach(panel, STEP_DISCTL);
}

static void run_datctl(vp_panel *panel, uint32_t value)
{
    vp_step_reach(panel, STEP_DATCTL);
    if (!memory_is_writable((uint16_t)value)) {
        const char *fault = "selects a colour coding that does not work";
        if (value & DATCTL_FORBIDDEN)
            fault = "has bit 6, 4 or 2 set";
        else if (!(value & DATCTL_REQUIRED))
            fault = "has bit 5 clear";
        vp_report(panel, &rules[RULE_DATCTL], "DATCTL 0x%02X %s", (unsigned)value, fault);
    } else if (!(value & DATCTL_C2)) {
        vp_report(panel, &rules[RULE_UNKNOWN],
                  "DATCTL 0x%02X selects an undocumented colour coding; pixels are shown as RGB565",
                  (unsigned)value);
    }
}

static void run_cset(vp_panel *panel, uint32_t parameters)
{
    panel->registers[REG_COLUMN_END] = (uint16_t)vp_bits(parameters, 31, 16);
}

static void run_ramwr(vp_panel *panel, uint32_t parameters)
{
    (void)parameters;
    l2f50 *chip = panel->state;
    chip->writing = true;
    set_window(panel);
    panel->window.columns.pointer = panel->window.columns.start;
    panel->window.rows.pointer = panel->window.rows.start;
}

static void run_ptlin(vp_panel *panel, uint32_t parameters)
{
    (void)parameters;
    panel->registers[REG_PARTIAL] = true;
}

static void run_ascset(vp_panel *panel, uint32_t parameters)
{
    panel->registers[REG_SCROLL_COUNT] = (uint16_t)vp_bits(parameters, 23, 16);
    panel->registers[REG_SCROLL_MODE] = (uint16_t)vp_bits(parameters, 25, 24);
}

static const command commands[] = {
    {0xAF, 0, "DISON", "display on", run_dison, REG_DISPLAY, true},
    {0xAE, 0, "DISOFF", "display off", NULL, REG_DISPLAY, false},
    {0x8E, 0, "DISOFF", "display off, as Kranz sends it", NULL, REG_DISPLAY, false},
    {0x94, 0, "SLPOUT", "wake up", run_slpout, REG_AWAKE, true},
    {0x95, 0, "SLPIN", "sleep", NULL, REG_AWAKE, false},
    {0xA6, 0, "DISNOR", "normal picture", NULL, REG_INVERTED, false},
    {0xA7, 0, "DISINV", "inverted picture", NULL, REG_INVERTED, true},
    {0xBC, 1, "DATCTL", "{7:0x}: {0|upright|180 degrees}", run_datctl, REG_DATCTL},
    {0x15, 4, "SD_CSET", "column addresses {15:0x} to {31:16x}; 108 is column 0", run_cset,
     REG_COLUMN_START},
    {0x75, 2, "SD_PSET", "pages {7:0} to {15:8}", NULL, REG_PAGES},
    {0x5C, 0, "RAMWR", "pixels follow", run_ramwr, NO_REG},
    {0xA8, 2, "PTLIN", "show only rows {7:0} to {15:8}", run_ptlin, REG_PARTIAL_ROWS},
    {0xA9, 0, "PTLOUT", "show all rows", NULL, REG_PARTIAL, false},
    {0xAA, 4, "ASCSET", "{25:24|centre|top|bottom|whole} scroll, lines {7:0} to {15:8}", run_ascset,
     REG_SCROLL_AREA},
    {0xAB, 1, "SCSTART", "show line {7:0} first", NULL, REG_SCROLL_START},
    {0xCA, 9, "DISCTL", "display timing, 9 parameters", run_disctl, REG_DISCTL},
    {0xCB, 126, "GCP64", "64-level grey scale, 126 parameters", NULL, REG_GCP64},
    {0xCC, 15, "GCP16", "16-level grey scale, 15 parameters", NULL, REG_GCP16},
    {0xCD, 1, "GSSET", "grey scale mode {7:0}", NULL, REG_GSSET},
    {0xD0, 1, "OSSEL", "oscillator {7:0}", NULL, REG_OSSEL},
};

static const command *find_command(unsigned code)
{
    for (size_t i = 0; i < VP_COUNT(commands); i++) {
        if (commands[i].code == code)
            return &commands[i];
    }
    return NULL;
}

static void run_if_complete(vp_panel *panel)
{
    const l2f50 *chip = panel->state;
    const command *current = chip->command;
    if (chip->received < current->parameter_count)
        return;
    uint16_t value = (uint16_t)(current->value | chip->parameters);
    if (current->reg != NO_REG)
        panel->registers[current->reg] = chip->received > KEPT_PARAMETERS ? chip->checksum : value;
    vp_log_command(panel, current->name, current->meaning, chip->parameters);
    if (current->run)
        current->run(panel, chip->parameters);
}

static void begin_command(vp_panel *panel, const command *next)
{
    l2f50 *chip = panel->state;
    *chip = (l2f50){.command = next, .has_command = true};
    if (next)
        run_if_complete(panel);
}

static void add_parameter(vp_panel *panel, uint8_t value)
{
    l2f50 *chip = panel->state;
    if (chip->received < KEPT_PARAMETERS)
        chip->parameters |= (uint32_t)value << (8 * chip->received);
    chip->checksum = (uint16_t)(chip->checksum * 31U + value);
    chip->received++;
    run_if_complete(panel);
}

static bool awaits_parameters(const l2f50 *chip)
{
    return chip->command && chip->received < chip->command->parameter_count;
}

static uint8_t log_high_byte(vp_panel *panel, const vp_word *word)
{
    vp_log_word(panel, word);
    if (word->value & 0xFF) {
        vp_report(panel, &rules[RULE_LOW_BYTE], "the %s 0x%04X has a low byte other than 00",
                  word->is_data ? "parameter" : "command", (unsigned)word->value);
    }
    return (uint8_t)(word->value >> 8);
}

static void receive_command(vp_panel *panel, const vp_word *word)
{
    const l2f50 *chip = panel->state;
    end_pixels(panel);
    if (awaits_parameters(chip)) {
        vp_report(panel, &rules[RULE_PARAMETERS], "%s got %u of its %u parameters and is ignored",
                  chip->command->name, chip->received, (unsigned)chip->command->parameter_count);
        vp_log_command(panel, chip->command->name, "cut short, and ignored", 0);
        vp_ledger_note_parameters(panel, chip->command->name, chip->received,
                                  chip->command->parameter_count, panel->here);
    }
    unsigned code = log_high_byte(panel, word);
    begin_command(panel, find_command(code));
    if (!chip->command) {
        vp_log_command(panel, "unknown", "not documented", 0);
        vp_report(panel, &rules[RULE_UNKNOWN], "command 0x%02X is not documented", code);
    }
}

static unsigned plain_pixel_size(const vp_panel *panel)
{
    return memory_is_writable(panel->registers[REG_DATCTL]) ? 2 : 0;
}

static void receive_data(vp_panel *panel, const vp_word *word)
{
    const l2f50 *chip = panel->state;
    if (chip->writing && plain_pixel_size(panel)) {
        int row = panel->window.rows.pointer;
        vp_pixel_put(panel, word, word->value);
        if (panel->window.columns.pointer == panel->window.columns.start)
            check_fill_direction(panel, row);
    } else if (chip->writing) {
        vp_log_ignored(panel, word, "DATCTL keeps pixels from the memory");
    } else if (awaits_parameters(chip)) {
        add_parameter(panel, log_high_byte(panel, word));
    } else {
        vp_log_ignored(panel, word, "no command takes them");
        vp_ledger_drop(panel, word->size, panel->log.last_name);
        if (chip->command || !chip->has_command) {
            vp_report(panel, &rules[RULE_PARAMETERS],
                      "data after %s is ignored; pixels need RAMWR (0x5C) first",
                      chip->command ? chip->command->name : "reset");
        }
    }
}

static void receive(vp_panel *panel, const vp_word *byte)
{
    vp_word word;
    vp_step_end_wait(panel, byte);
    if (!vp_pair_add(panel, byte, &word))
        return;
    if (word.is_data)
        receive_data(panel, &word);
    else
        receive_command(panel, &word);
}

static void make_ready(vp_panel *panel)
{
    static const uint8_t init[] = {0xBC, 0x2A, 0xCA, 0x4C, 0x01, 0x53, 0x00,
                                   0x02, 0xB4, 0xB0, 0x02, 0x00, 0x94, 0xAF};
    for (size_t i = 0; i < VP_COUNT(init); i++) {
        if (awaits_parameters(panel->state))
            add_parameter(panel, init[i]);
        else
            begin_command(panel, find_command(init[i]));
    }
}

static vp_line line(const vp_panel *panel, int common)
{
    const uint16_t *reg = panel->registers;
    int top = reg[REG_SCROLL_MODE] & SCROLL_FROM_TOP ? 0 : reg[REG_SCROLL_AREA] & 0xFF;
    int bottom = reg[REG_SCROLL_MODE] & SCROLL_TO_BOTTOM ? LAST_ROW : reg[REG_SCROLL_AREA] >> 8;
    int count = (int)vp_min(bottom, LAST_ROW) - top + 1;
    bool in_partial =
        common >= (reg[REG_PARTIAL_ROWS] & 0xFF) && common <= reg[REG_PARTIAL_ROWS] >> 8;
    return (vp_line){
        .row = vp_scrolled_row(common, top, count, (int)vp_max(reg[REG_SCROLL_START] - top, 0)),
        .inverted = reg[REG_INVERTED],
        .shows = in_partial || !reg[REG_PARTIAL] ? VP_SHOW_MEMORY : VP_SHOW_UNDRIVEN,
    };
}

static const vp_rule *diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const uint16_t *reg = panel->registers;
    if (!reg[REG_AWAKE]) {
        vp_explain(diagnosis, "Send the word 9400 with RS low.",
                   vp_step_is_reached(&panel->init, STEP_SLPOUT)
                       ? "SLPIN has put the controller to sleep"
                       : "SLPOUT (0x94) is missing, so the controller is asleep");
    } else if (!reg[REG_DISPLAY]) {
        vp_explain(diagnosis, "Send the word AF00 with RS low.",
                   vp_step_is_reached(&panel->init, STEP_DISON)
                       ? "DISOFF has switched the display off"
                       : "DISON (0xAF) is missing, so the display is off");
    } else if (!memory_is_writable(reg[REG_DATCTL])) {
        vp_explain(diagnosis, "Use 2A, or 2B for 180 degrees.",
                   "DATCTL 0x%02X keeps pixels from the memory", (unsigned)reg[REG_DATCTL]);
        diagnosis->blank = false;
    }
    return &rules[RULE_NEVER_LIT];
}

static const char *next_step(const vp_panel *panel)
{
    if (vp_step_is_reached(&panel->init, STEP_DISON))
        return NULL;
    return vp_step_is_reached(&panel->init, STEP_SLPOUT) ? "DISON" : "SLPOUT";
}

/* Whether the data that opens `bytes` is just this command's parameters, each over 00. */
static bool has_its_parameters(const command *sent, const vp_logged_byte *bytes, size_t count)
{
    size_t length = 0;
    for (; length < count && bytes[length].is_data; length++) {
        if (length % 2 && bytes[length].value)
            return false;
    }
    return length == 2 * (size_t)sent->parameter_count;
}

static void weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence)
{
    (void)chip;
    vp_evidence foreign = {0};
    int own = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        if (bytes[i].is_data)
            continue;
        bool over_zero = !bytes[i + 1].is_data && bytes[i + 1].value == 0;
        const command *sent = over_zero ? find_command(bytes[i].value) : NULL;
        own += sent && !evidence->counted[sent->code];
        vp_evidence_for(&foreign, bytes[i].value, !sent && over_zero);
        i++;
        if (!sent)
            vp_evidence_against(evidence, 8);
        else if (sent->run == run_ramwr || has_its_parameters(sent, bytes + i + 1, count - i - 1))
            vp_evidence_for(evidence, sent->code, sent->parameter_count ? 16 : 10);
        else
            vp_evidence_for(evidence, sent->code, 4);
    }
    if (foreign.score > 2 * own) /* reading a sensor's registers in turn spells every command */
        evidence->score = 0;
}

const vp_chip vp_l2f50 = {
    VP_S65_CHIP("l2f50"),
    .address_mask = 0xFFFF,
    .rules = rules,
    .rule_count = VP_COUNT(rules),
    .registers = registers,
    .register_count = VP_COUNT(registers),
    .steps = steps,
    .step_count = VP_COUNT(steps),
    .settings = settings,
    .setting_count = VP_COUNT(settings),
    .state_size = sizeof(l2f50),
    .byte = receive,
    .plain_pixel_size = plain_pixel_size,
    .finish = end_pixels,
    .make_ready = make_ready,
    .power = power,
    .line = line,
    .diagnose = diagnose,
    .next_step = next_step,
    .weigh = weigh,
};
