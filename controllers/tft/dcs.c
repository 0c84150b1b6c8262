/* The commands that all DCS controllers share, and the machine that runs them. */
#include "controllers/tft/dcs.h"

#include "emu/base/text.h"
#include "emu/panel/settings.h"

static void report(vp_panel *panel, unsigned rule, const char *message)
{
    const dcs *chip = panel->state;
    vp_report_at(panel, &vp_dcs_rules[rule], (vp_site){chip->began}, "%s", message);
}

static void store(dcs *chip, uint8_t code, unsigned count, uint64_t value)
{
    for (unsigned i = 0; i < count && count <= DCS_KEPT_PARAMETERS; i++)
        chip->parameters[code][i] = (uint8_t)(value >> 8 * (count - 1 - i));
}

static uint64_t value_of(const dcs *chip, const dcs_command *command)
{
    if (command->count > DCS_KEPT_PARAMETERS)
        return chip->checksums[command->code];
    uint64_t value = 0;
    for (unsigned i = 0; i < command->count; i++)
        value = value << 8 | chip->parameters[command->code][i];
    return value;
}

static void open_whole_window(vp_panel *panel)
{
    bool exchanged = vp_dcs_madctl(panel) & DCS_MV;
    store(panel->state, exchanged ? DCS_RASET : DCS_CASET, 4, (uint64_t)panel->memory.columns - 1);
    store(panel->state, exchanged ? DCS_CASET : DCS_RASET, 4, (uint64_t)panel->memory.rows - 1);
}

static void soft_reset(vp_panel *panel)
{
    dcs *chip = panel->state;
    uint8_t madctl = chip->parameters[DCS_MADCTL][0];
    uint8_t colmod = chip->parameters[DCS_COLMOD][0];
    bool was_awake = panel->registers[DCS_REG_AWAKE];
    dcs_history history = chip->history;
    dcs_watch watch = chip->watch;
    vp_panel_reset(panel);
    chip->watch = watch;
    chip->parameters[DCS_MADCTL][0] = madctl;
    chip->parameters[DCS_COLMOD][0] = colmod;
    chip->was_awake = was_awake;
    chip->history = history;
    chip->swreset = panel->here;
    open_whole_window(panel);
    vp_step_reach(panel, DCS_STEP_RESET);
}

static void switch_sleep(vp_panel *panel)
{
    dcs *chip = panel->state;
    bool wakes = chip->code == DCS_SLPOUT;
    if (wakes == panel->registers[DCS_REG_AWAKE])
        return; /* the datasheets say that it has no effect */
    panel->registers[DCS_REG_AWAKE] = wakes;
    *(wakes ? &chip->slpout : &chip->slpin) = panel->here;
    if (wakes)
        vp_step_reach(panel, DCS_STEP_SLPOUT);
}

/* In each of these pairs of commands, the odd code is "on". */
static bool is_on(const vp_panel *panel)
{
    const dcs *chip = panel->state;
    return chip->code & 1;
}

static void switch_display(vp_panel *panel)
{
    panel->registers[DCS_REG_DISPLAY] = is_on(panel);
    if (is_on(panel))
        vp_step_reach(panel, DCS_STEP_DISPON);
}

static void switch_normal_mode(vp_panel *panel)
{
    panel->registers[DCS_REG_PARTIAL] = !is_on(panel);
    panel->registers[DCS_REG_SCROLLING] = false;
}

static void switch_inversion(vp_panel *panel)
{
    panel->registers[DCS_REG_INVERTED] = is_on(panel);
    ((dcs *)panel->state)->history.has_set_inversion = true;
}

static void note_madctl(vp_panel *panel)
{
    ((dcs *)panel->state)->history.has_set_madctl = true;
}

static void switch_idle(vp_panel *panel)
{
    panel->registers[DCS_REG_IDLE] = is_on(panel);
}

static void switch_tearing(vp_panel *panel)
{
    panel->registers[DCS_REG_TEARING] = is_on(panel);
}

static void check_scroll_areas(vp_panel *panel)
{
    const dcs *chip = panel->state;
    int total = 0;
    for (unsigned i = 0; i < 6; i += 2)
        total += vp_dcs_word(panel, DCS_VSCRDEF, i);
    char message[120] = "";
    vp_append(message, sizeof message, "the scroll areas add up to %d lines, but the memory has %d",
              total, panel->memory.rows);
    if (chip->received == 6 && total != panel->memory.rows)
        report(panel, DCS_RULE_SCROLL, message);
}

static void start_scrolling(vp_panel *panel)
{
    int top = vp_dcs_word(panel, DCS_VSCRDEF, 0);
    int end = top + vp_dcs_word(panel, DCS_VSCRDEF, 2);
    int start = vp_dcs_word(panel, DCS_VSCSAD, 0);
    panel->registers[DCS_REG_SCROLLING] = true;
    panel->ledger.has_scrolled |= start != top;
    if (start < top || start >= end)
        report(panel, DCS_RULE_SCROLL, "the scroll start is outside the scrolling area");
}

static void check_colmod(vp_panel *panel)
{
    dcs *chip = panel->state;
    unsigned colmod = vp_dcs_byte(panel, DCS_COLMOD, 0);
    bool works = vp_dcs_variant(panel)->depths >> (colmod & 7) & 1;
    chip->history.has_chosen_18_bits = works && (colmod & 7) >= DCS_18_BITS && chip->received;
    if (!works) {
        vp_report(panel, &vp_dcs_rules[DCS_RULE_COLMOD],
                  "the %s has no pixel format 0x%02X on SPI, so 18 bits are assumed",
                  panel->chip->name, colmod);
    }
}

#define READ(code, name, what)                                      \
    {                                                               \
        code, 0, name, "read " what, .run = vp_dcs_begin_read, true \
    }

static const dcs_command commands[] = {
    {DCS_CASET, 4, "CASET", "columns {31:16} to {15:0}"},
    {DCS_RASET, 4, "RASET", "rows {31:16} to {15:0}"},
    {DCS_RAMWR, 0, "RAMWR", "pixels follow", .run = vp_dcs_begin_write},
    {DCS_WRMEMC, 0, "WRMEMC", "more pixels follow", .run = vp_dcs_begin_write},
    {DCS_MADCTL, 1, "MADCTL", "MY={7} MX={6} MV={5} ML={4} {3|RGB|BGR} MH={2}", .run = note_madctl},
    {DCS_COLMOD, 1, "COLMOD", "{2:0|undefined|3|undefined|12|undefined|16|18|24} bits a pixel",
     DCS_18_BITS, .run = check_colmod},
    {DCS_NOP, 0, "NOP", "no operation"},
    {DCS_SWRESET, 0, "SWRESET", "software reset", .run = soft_reset},
    {DCS_SLPIN, 0, "SLPIN", "sleep", .run = switch_sleep},
    {DCS_SLPOUT, 0, "SLPOUT", "wake up", .run = switch_sleep},
    {0x12, 0, "PTLON", "partial mode", .run = switch_normal_mode},
    {0x13, 0, "NORON", "normal mode", .run = switch_normal_mode},
    {0x20, 0, "INVOFF", "inversion off", .run = switch_inversion},
    {0x21, 0, "INVON", "inversion on", .run = switch_inversion},
    {0x26, 1, "GAMSET", "gamma curve {7:0x}", 1},
    {0x28, 0, "DISPOFF", "display off", .run = switch_display},
    {0x29, 0, "DISPON", "display on", .run = switch_display},
    {DCS_PTLAR, 4, "PTLAR", "partial area, lines {31:16} to {15:0}"},
    {DCS_VSCRDEF, 6, "VSCRDEF", "{47:32} fixed lines, {31:16} that scroll, {15:0} fixed",
     .run = check_scroll_areas},
    {0x34, 0, "TEOFF", "tearing signal off", .run = switch_tearing},
    {0x35, 1, "TEON", "tearing signal at {0|each frame|each frame and line}",
     .run = switch_tearing},
    {DCS_VSCSAD, 2, "VSCSAD", "scroll from line {15:0}", .run = start_scrolling},
    {0x38, 0, "IDMOFF", "idle mode off", .run = switch_idle},
    {0x39, 0, "IDMON", "idle mode: eight colours", .run = switch_idle},
    {0x44, 2, "TESCAN", "tearing signal at line {15:0}"},
    {0x51, 1, "WRDISBV", "brightness {7:0}"},
    {0x53, 1, "WRCTRLD", "BCTRL={5} DD={3} BL={2}"},
    {0x55, 1, "WRCABC", "adaptive brightness {1:0|off|for text|for stills|for video}"},
    {0x5E, 1, "WRCABCMB", "least brightness {7:0}"},
    READ(0x04, "RDDID", "the ID"),
    READ(0x09, "RDDST", "the status"),
    READ(0x0A, "RDDPM", "the power mode"),
    READ(0x0B, "RDDMADCTL", "MADCTL"),
    READ(0x0C, "RDDCOLMOD", "COLMOD"),
    READ(0x0D, "RDDIM", "the image mode"),
    READ(0x0E, "RDDSM", "the signal mode"),
    READ(0x0F, "RDDSDR", "the self-test result"),
    READ(DCS_RAMRD, "RAMRD", "pixels"),
    READ(DCS_RDMEMC, "RDMEMC", "more pixels"),
    READ(0xDA, "RDID1", "byte 1 of the ID"),
    READ(0xDB, "RDID2", "byte 2 of the ID"),
    READ(0xDC, "RDID3", "byte 3 of the ID"),
};

static const dcs_command *find_in(const dcs_command *table, size_t count, uint8_t code)
{
    for (size_t i = 0; i < count; i++) {
        if (table[i].code == code)
            return &table[i];
    }
    return NULL;
}

const dcs_command *vp_dcs_find(const dcs_variant *variant, uint8_t code)
{
    if (code && code == variant->lacks)
        return NULL;
    bool is_drawing = code >= DCS_CASET && code <= DCS_RAMWR; /* which no vendor changes */
    const dcs_command *own =
        is_drawing ? NULL : find_in(variant->commands, variant->command_count, code);
    return own ? own : find_in(commands, VP_COUNT(commands), code);
}

static void follow_vendor_registers(vp_panel *panel)
{
    const dcs_variant *variant = vp_dcs_variant(panel);
    dcs *chip = panel->state;
    if (variant->flips)
        chip->flips = variant->flips(panel);
    if (vp_dcs_byte(panel, 0xB6, 0) & 0x20)
        vp_dcs_meet_quirk(panel, DCS_RGB_INTERFACE);
    if (variant->refresh_hz)
        vp_settings_follow_refresh(panel, variant->refresh_hz(panel));
}

static void end_unknown_command(vp_panel *panel)
{
    dcs *chip = panel->state;
    if (vp_dcs_variant(panel)->needs_unlisted_commands && chip->code >= DCS_FIRST_VENDOR_CODE) {
        chip->history.unlisted_commands++;
        vp_log_command(panel, "unlisted", "part of the vendor's init; its purpose is not published",
                       0);
        return;
    }
    char message[80] = "";
    vp_append(message, sizeof message, "the %s has no command 0x%02X", panel->chip->name,
              (unsigned)chip->code);
    vp_log_command(panel, "unknown", "not documented", 0);
    report(panel, DCS_RULE_UNKNOWN, message);
}

static void close_command(vp_panel *panel)
{
    dcs *chip = panel->state;
    const dcs_command *command = chip->command;
    chip->is_open = false;
    if (!command) {
        end_unknown_command(panel);
        return;
    }
    vp_log_command(panel, command->name, command->meaning, value_of(chip, command));
    if (chip->received + command->spare < command->count) {
        char message[120] = "";
        vp_append(message, sizeof message,
                  "%s (0x%02X) got %u of its %u parameters; the rest keep their values",
                  command->name, (unsigned)command->code, chip->received, (unsigned)command->count);
        report(panel, DCS_RULE_PARAMETERS, message);
    }
    if (command->code >= DCS_FIRST_VENDOR_CODE)
        follow_vendor_registers(panel);
    if (command->run)
        command->run(panel);
}

void vp_dcs_end_command(vp_panel *panel)
{
    const dcs *chip = panel->state;
    if (chip->writing)
        vp_dcs_end_write(panel);
    if (chip->is_open)
        close_command(panel);
}

/* With DMA, firmware can switch RS while the last byte is still in the shift register. */
static void check_early_rs(vp_panel *panel, const vp_word *byte)
{
    const dcs *chip = panel->state;
    const dcs_command *last = chip->command;
    bool cuts_short = chip->writing ? panel->part.size
                                    : chip->is_open && last && chip->received + 1 == last->count;
    if (cuts_short && panel->serial.rs_ps > byte->start_ps) {
        vp_report(panel, &vp_dcs_rules[DCS_RULE_EARLY_RS],
                  "RS fell inside the last byte of %s, so that byte is taken as command 0x%02X",
                  chip->writing ? "the pixels" : last->name, (unsigned)byte->value);
    }
}

static void take_command(vp_panel *panel, const vp_word *byte)
{
    dcs *chip = panel->state;
    check_early_rs(panel, byte);
    if (!vp_rule_in_force(panel, &vp_dcs_rules[DCS_RULE_EARLY_RS])->count)
        vp_dcs_watch_command(panel, (uint8_t)byte->value);
    vp_dcs_end_command(panel);
    vp_dcs_check_waits(panel, byte);
    chip->code = (uint8_t)byte->value;
    chip->command = vp_dcs_find(vp_dcs_variant(panel), chip->code);
    chip->has_command = chip->is_open = true;
    chip->received = 0;
    chip->checksums[chip->code] = 0;
    chip->began = panel->here;
    vp_log_word(panel, byte);
    if (chip->command && chip->command->count == 0)
        close_command(panel);
}

static void take_parameter(vp_panel *panel, const vp_word *byte)
{
    dcs *chip = panel->state;
    if (!chip->is_open) {
        vp_log_ignored(panel, byte, "no command takes them");
        vp_ledger_drop(panel, 1, panel->log.last_name);
        if (chip->command && chip->received++ == chip->command->count) {
            vp_report(panel, &vp_dcs_rules[DCS_RULE_PARAMETERS],
                      "%s (0x%02X) takes %u parameter%s; the data after that is ignored",
                      chip->command->name, (unsigned)chip->code, (unsigned)chip->command->count,
                      vp_plural(chip->command->count));
        }
        return;
    }
    if (vp_dcs_is_lost_pixel(panel)) {
        close_command(panel);
        vp_log_ignored(panel, byte, "no command takes them");
        return;
    }
    vp_log_word(panel, byte);
    if (!chip->command)
        return;
    if (chip->received < DCS_KEPT_PARAMETERS)
        chip->parameters[chip->code][chip->received] = (uint8_t)byte->value;
    chip->checksums[chip->code] = (uint16_t)(chip->checksums[chip->code] * 31U + byte->value);
    if (++chip->received == chip->command->count)
        close_command(panel);
}

void vp_dcs_receive(vp_panel *panel, const vp_word *byte)
{
    const dcs *chip = panel->state;
    if (chip->writing && byte->is_data) {
        vp_dcs_write(panel, byte);
        return;
    }
    if (panel->serial.reading && vp_dcs_read_on(panel, byte))
        return;
    vp_dcs_check_pins(panel, byte);
    if (byte->is_data)
        take_parameter(panel, byte);
    else
        take_command(panel, byte);
}

static void store_reset_values(dcs *chip, const dcs_command *table, size_t count)
{
    for (size_t i = 0; i < count; i++)
        store(chip, table[i].code, table[i].count, table[i].after_reset);
}

void vp_dcs_reset(vp_panel *panel)
{
    const dcs_variant *variant = vp_dcs_variant(panel);
    dcs *chip = panel->state;
    uint64_t rows = (uint64_t)panel->memory.rows;
    store_reset_values(chip, commands, VP_COUNT(commands));
    store_reset_values(chip, variant->commands, variant->command_count);
    store(chip, DCS_PTLAR, 4, rows - 1);
    store(chip, DCS_VSCRDEF, 6, rows << 16);
    chip->swreset = chip->slpout = chip->slpin = (vp_mark){VP_LONG_AGO, 0};
    if (variant->reset)
        variant->reset(panel);
    follow_vendor_registers(panel);
    open_whole_window(panel);
}

/* In the glass's own colours. Unless the module says otherwise, upright and at 16 bits where the
 * chip has them. */
void vp_dcs_make_ready(vp_panel *panel)
{
    const vp_glass *glass = &panel->module->glass;
    dcs *chip = panel->state;
    unsigned bits = panel->module->ready.bits_per_pixel;
    unsigned depth = bits == 12 ? DCS_12_BITS : bits > 16 ? DCS_18_BITS : DCS_16_BITS;
    depth = vp_dcs_variant(panel)->depths >> depth & 1 ? depth : DCS_18_BITS;
    store(chip, DCS_MADCTL, 1, vp_dcs_ready_madctl(panel->module) | (glass->bgr ? DCS_BGR : 0U));
    store(chip, DCS_COLMOD, 1, depth << 4 | depth);
    open_whole_window(panel);
    chip->history.has_chosen_18_bits = depth == DCS_18_BITS;
    chip->history.unlisted_commands = UINT8_MAX;
    panel->registers[DCS_REG_AWAKE] = panel->registers[DCS_REG_DISPLAY] = true;
    panel->registers[DCS_REG_INVERTED] = glass->inverted;
    vp_step_reach(panel, DCS_STEP_SLPOUT);
    vp_step_reach(panel, DCS_STEP_DISPON);
}

/* Each command with parameters is a register. Its value has room for the first four. */
bool vp_dcs_more_registers(const vp_panel *panel, size_t index, vp_register *reg)
{
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        const dcs_command *command = vp_dcs_find(vp_dcs_variant(panel), (uint8_t)code);
        if (!command || !command->count || index--)
            continue;
        uint64_t value = value_of(panel->state, command);
        bool is_long = command->count > 4 && command->count <= DCS_KEPT_PARAMETERS;
        uint64_t first_four = is_long ? value >> 8 * (command->count - 4) : value;
        *reg = (vp_register){.name = command->name, .value = (uint32_t)first_four};
        vp_append(reg->address, sizeof reg->address, "%02X", code);
        vp_append_fields(reg->meaning, sizeof reg->meaning, command->meaning, value);
        return true;
    }
    return false;
}
