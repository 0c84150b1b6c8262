/* The rules and other tables of the DCS controllers, and the checks of their waits and pins. */
#include "controllers/tft/dcs.h"
#include "emu/base/units.h"
#include "emu/panel/glass_settings.h"

enum {
    FEWEST_BITS_OF_MODE_2 = 8
};

#define WORKS_ONLY_AT_TIMES \
    "The module may miss the next commands, and so start only at times. Wait longer."

const vp_rule vp_dcs_rules[DCS_RULE_COUNT] = {
    [DCS_RULE_NEVER_LIT] = {"dcs.never-lit", VP_ERROR, "The init has SLPOUT and DISPON.",
                            "[D] The glass is not driven without both."},
    [DCS_RULE_DEPTH] =
        {"dcs.depth", VP_ERROR, "Pixels are not sent as 16 bits while the chip takes 18.",
         "[D] COLMOD is 18 bits after reset. The ILI9488 has no 16 bits on SPI [F]."},
    [DCS_RULE_COLMOD] = {"dcs.colmod", VP_WARNING,
                         "The pixel format is one that the chip has and that the pixels come in.",
                         "[D] The datasheets list the formats. What others do is assumed.",
                         "Choose a format that the chip has, and send pixels in it.",
                         .varied = true},
    [DCS_RULE_OFFSET] = {"dcs.offset", VP_WARNING,
                         "A window of the glass's size starts at the glass's origin.",
                         "[F] Drivers add an offset for each glass and rotation.",
                         .premises = VP_FACT(GLASS)},
    [DCS_RULE_EXCHANGE] = {"dcs.exchange", VP_WARNING,
                           "A window of the glass's size lies the way that MV says.",
                           "[D] MV exchanges the columns and the rows.",
                           .premises = VP_FACT(GLASS)},
    [DCS_RULE_COLOUR_ORDER] =
        {"dcs.colour-order", VP_WARNING, "At the end, MADCTL's BGR bit suits the glass.",
         "[F] Drivers set it for each glass; some swap the colours themselves.",
         .premises = VP_FACT(COLOUR_ORDER)},
    [DCS_RULE_INVERSION] = {"dcs.inversion", VP_WARNING,
                            "At the end, inversion is on just if the glass needs it.",
                            "[F] Most IPS glasses need INVON, and TN glasses do not.",
                            .premises = VP_FACT(INVERSION)},
    [DCS_RULE_MIRRORED] = {"dcs.mirrored", VP_WARNING,
                           "MADCTL turns the picture, and does not mirror it.",
                           "[D] An odd number of MX, MY, MV and the glass's own flips is a mirror.",
                           .premises = VP_FACT(MIRRORING)},
    [DCS_RULE_BYTE_ORDER] =
        {"dcs.byte-order", VP_WARNING, "RGB565 pixels come high byte first.",
         "[A] It is judged by which order makes the picture smoother, or its colours pure."},
    [DCS_RULE_EARLY_RS] =
        {"dcs.early-rs", VP_WARNING, "RS stays high until the last data byte has left.",
         "[D] RS is read at a byte's eighth clock edge.",
         "Wait until the SPI is no longer busy, not just for the DMA, before changing RS."},
    [DCS_RULE_COMMAND_WAIT] =
        {"dcs.command-wait",
         VP_WARNING,
         "No command follows a reset, SLPOUT or SLPIN at once.",
         "[D] The chip is loading its defaults. Some working drivers wait less.",
         WORKS_ONLY_AT_TIMES,
         {VP_LIMIT_TIME, VP_MS(5), 0},
         true},
    [DCS_RULE_SLEEP_WAIT] =
        {"dcs.sleep-wait",
         VP_NOTE,
         "The supply settles between a reset, SLPOUT and SLPIN.",
         "[D] The datasheets ask for it. Many working drivers wait less.",
         "Many working drivers wait less. If the module starts only at times, wait that long.",
         {VP_LIMIT_TIME, VP_MS(120), 0},
         true},
    [DCS_RULE_RESET_PULSE] = {"dcs.reset-pulse",
                              VP_WARNING,
                              "RESET stays low long enough.",
                              "[D] A shorter pulse may or may not reset the chip.",
                              "The chip may miss it. Hold RESET low for longer.",
                              {VP_LIMIT_TIME, VP_US(10), 0}},
    [DCS_RULE_RESET_IGNORED] = {"dcs.reset-ignored", VP_NOTE,
                                "The last RESET pulse before a command is no glitch.",
                                "[D] The chip ignores a pulse of under 5 us.",
                                "If it was meant as a reset, hold RESET low for 10 us."},
    [DCS_RULE_WINDOW] = {"dcs.window", VP_WARNING, "A window's start is not after its end.",
                         "[D] The datasheets forbid it.",
                         "Send the lower address first, also when the picture is turned."},
    [DCS_RULE_WINDOW_END] = {"dcs.window-end", VP_NOTE,
                             "Pixels are sent to a window that ends inside the memory.",
                             "[F] Working drivers show that an end past the edge acts as the edge.",
                             "It acts as the edge. End addresses are inclusive."},
    [DCS_RULE_SCROLL] = {"dcs.scroll", VP_WARNING,
                         "The scroll areas cover the memory, and the start is in the middle one.",
                         "[D] The picture is undefined otherwise.",
                         "Count the memory's lines, not the glass's, in VSCRDEF.", .varied = true},
    [DCS_RULE_NO_CS] = {"dcs.no-cs", VP_WARNING, "An ST7789 with no CS gets SPI mode 3.",
                        "[F] Many such boards fail in mode 0; some work.",
                        "Many boards with no CS pin stay blank so. Use SPI mode 3.",
                        .premises = VP_FACT(CHIP)},
    [DCS_RULE_READ_CLOCK] =
        {"dcs.read-clock",
         VP_NOTE,
         "Reads use a slow clock.",
         "[D] A read needs 150 ns a clock. As for writes, many modules cope with less [A].",
         "The answer may be wrong, although vpanel gives the right one. Slow the clock for reads.",
         {VP_LIMIT_RATE, 0, 6666667}},
    [DCS_RULE_VENDOR_INIT] = {"dcs.vendor-init", VP_WARNING,
                              "A GC9A01 gets its vendor's list of commands.",
                              "[A] Every published driver sends it.",
                              "The glass probably stays dark, although vpanel shows the picture. "
                              "Send FE, EF and the list from the module's vendor.",
                              .premises = VP_FACT(CHIP)},
    [DCS_RULE_RS_STUCK] = {"dcs.rs-stuck", VP_ERROR, "RS goes high for parameters and pixels.",
                           "[D] With RS low, each byte is a command.",
                           "Drive RS (D/C) high for parameters and pixels. Check that pin.",
                           .premises = VP_WHATEVER_THE_START},
    [DCS_RULE_REPORTED] =
        {"dcs.reported", VP_WARNING,
         "The traffic is not of a kind that has failed on real modules of this chip.",
         "[M] Each message names its public report. Modules differ, so the picture is kept.",
         .varied = true, .premises = VP_FACT(CHIP)},
    [DCS_RULE_PARAMETERS] = {"dcs.parameters", VP_NOTE,
                             "Each command gets as many parameters as it takes.",
                             "[F] Working drivers send too few and too many.",
                             "Some working drivers do that too.", .varied = true},
    [DCS_RULE_UNKNOWN] = {"dcs.unknown", VP_NOTE, "Commands are in the chip's datasheet.",
                          "[D] The ST7735S ignores others. That the rest do is assumed.",
                          "vpanel ignores it, as the chip probably does.", .varied = true},
};

const vp_register_spec vp_dcs_registers[DCS_REG_COUNT] = {
    [DCS_REG_AWAKE] = {.name = "awake", "{0|asleep|awake}"},
    [DCS_REG_DISPLAY] = {.name = "display", "{0|off|on}"},
    [DCS_REG_INVERTED] = {.name = "inverted", "{0|off|on}"},
    [DCS_REG_IDLE] = {.name = "idle", "{0|off|on}"},
    [DCS_REG_PARTIAL] = {.name = "partial", "{0|off|on}"},
    [DCS_REG_SCROLLING] = {.name = "scrolling", "{0|off|on}"},
    [DCS_REG_TEARING] = {.name = "tearing", "{0|off|on}"},
};

#define COMMAND_WAIT(after) \
    &vp_dcs_rules[DCS_RULE_COMMAND_WAIT], after, "the chip needs time before the next command"
#define SLEEP_WAIT(after, before) \
    &vp_dcs_rules[DCS_RULE_SLEEP_WAIT], after, "the datasheet asks for more before " before

const vp_step_spec vp_dcs_steps[DCS_STEP_COUNT] = {
    [DCS_STEP_RESET] = {"reset", COMMAND_WAIT("the reset")},
    [DCS_STEP_SLPOUT] = {"SLPOUT", COMMAND_WAIT("SLPOUT")},
    [DCS_STEP_DISPON] = {"DISPON"},
};

const vp_setting vp_dcs_settings[DCS_SETTING_COUNT] = {
    {"glass.memory",
     "the size of GRAM that the chip is strapped for",
     VP_SETTING_PAIR,
     {"128x160"},
     vp_set_memory},
    VP_SIZE_SETTING,
    VP_ORIGIN_SETTING,
    VP_MIRRORED_SETTING,
    {"glass.order",
     "the order of the glass's colour filters",
     VP_SETTING_CHOICE,
     {"rgb", "bgr"},
     vp_set_order},
    {"glass.inverted",
     "whether the glass needs INVON",
     VP_SETTING_CHOICE,
     {"no", "yes"},
     vp_set_inverted},
    VP_WIRES_SETTING,
};

static void check_reset_pulse(vp_panel *panel)
{
    const vp_rule *rule = &vp_dcs_rules[DCS_RULE_RESET_PULSE];
    const vp_limits *limits = &vp_rule_in_force(panel, rule)->limits;
    vp_time width_ps = panel->reset_pin.width_ps;
    panel->reset_pin.width_ps = VP_NEVER;
    vp_time rise_ps = panel->serial.reset_ps;
    vp_interval pulse = {rise_ps - width_ps, rise_ps, .start_pin = VP_PIN_RESET,
                         .end_pin = VP_PIN_RESET, .limits = *limits};
    vp_site site = {panel->here, .interval = &pulse};
    if (width_ps + panel->resolution_ps < panel->chip->ignored_reset_ps) {
        vp_report_at(panel, &vp_dcs_rules[DCS_RULE_RESET_IGNORED], site,
                     "RESET was low for only %s, which the chip ignores",
                     vp_format_duration(width_ps).text);
    } else if (width_ps + panel->resolution_ps < limits->min) {
        vp_report_at(panel, rule, site, "RESET was low for %s; the module needs %s",
                     vp_format_beside(width_ps, limits).text, vp_format_limits(limits).text);
    }
}

void vp_dcs_check_pins(vp_panel *panel, const vp_word *byte)
{
    const dcs *chip = panel->state;
    const vp_serial *serial = &panel->serial;
    if (panel->reset_pin.width_ps != VP_NEVER)
        check_reset_pulse(panel);

    /* By SLPOUT, a CS pin would have moved. */
    bool lacks_cs = serial->cs_ps == VP_LONG_AGO && !serial->losses.unselected_clocks;
    bool idles_low = !serial->idles_high && byte->start_ps == serial->first_rise_ps;
    if (vp_dcs_variant(panel)->needs_mode_3_without_cs && lacks_cs && idles_low &&
        !panel->lacks_bit_timing && !byte->is_data && byte->value == DCS_SLPOUT &&
        chip->slpout.time_ps == VP_LONG_AGO)
        vp_report(panel, &vp_dcs_rules[DCS_RULE_NO_CS], "there is no CS, and the clock idles low");
    if (lacks_cs && !byte->is_data && byte->value == DCS_NOP && vp_panel_is_lit(panel))
        vp_dcs_meet_quirk(panel, DCS_NOP_WITHOUT_CS);
    if (serial->mode_2_bits >= FEWEST_BITS_OF_MODE_2)
        vp_dcs_meet_quirk(panel, DCS_SPI_MODE_2);
}

static void check_long_waits(vp_panel *panel, const vp_word *command)
{
    const dcs_variant *variant = vp_dcs_variant(panel);
    const dcs *chip = panel->state;
    bool wakes = command->value == DCS_SLPOUT && !panel->registers[DCS_REG_AWAKE];
    bool sleeps = command->value == DCS_SLPIN && panel->registers[DCS_REG_AWAKE];
    const vp_mark *last = &chip->began; /* when the command before came */
    bool rests = variant->rests_after_sleep_commands;
    const struct {
        bool applies;
        vp_mark since;
        vp_step_spec wait;
    } waits[] = {
        {wakes, panel->reset_pin.rise, {NULL, SLEEP_WAIT("RESET rose", "SLPOUT")}},
        {sleeps, chip->slpout, {NULL, SLEEP_WAIT("SLPOUT", "SLPIN")}},
        {wakes && variant->rests_after_slpin, chip->slpin, {NULL, SLEEP_WAIT("SLPIN", "SLPOUT")}},
        {wakes && variant->rests_after_swreset[chip->was_awake],
         chip->swreset,
         {NULL, SLEEP_WAIT("SWRESET", "SLPOUT")}},
        {rests && !chip->has_command, chip->swreset, {NULL, SLEEP_WAIT("SWRESET", "any command")}},
        {rests && last->time_ps == chip->slpout.time_ps,
         chip->slpout,
         {NULL, SLEEP_WAIT("SLPOUT", "any command")}},
        {rests && last->time_ps == chip->slpin.time_ps,
         chip->slpin,
         {NULL, SLEEP_WAIT("SLPIN", "any command")}},
    };
    for (size_t i = 0; i < VP_COUNT(waits); i++) {
        if (waits[i].applies)
            vp_check_wait(panel, &waits[i].wait, waits[i].since, command);
    }
}

void vp_dcs_check_waits(vp_panel *panel, const vp_word *command)
{
    static const vp_step_spec after_slpin = {NULL, COMMAND_WAIT("SLPIN")};
    const dcs *chip = panel->state;
    vp_word next = *command;
    const vp_mark *rise = &panel->reset_pin.rise;
    if (rise->time_ps != VP_LONG_AGO && !vp_step_is_reached(&panel->init, DCS_STEP_RESET)) {
        vp_step_reach(panel, DCS_STEP_RESET);
        panel->init.steps[DCS_STEP_RESET].reached = *rise;
        next.quiet_since_ps = rise->time_ps;
    }
    vp_step_end_wait(panel, &next);
    if (chip->began.time_ps == chip->slpin.time_ps)
        vp_check_wait(panel, &after_slpin, (vp_mark){command->quiet_since_ps, chip->slpin.origin},
                      command);
    if (command->value == DCS_SLPOUT || command->value == DCS_SLPIN ||
        vp_dcs_variant(panel)->rests_after_sleep_commands)
        check_long_waits(panel, command);
}
