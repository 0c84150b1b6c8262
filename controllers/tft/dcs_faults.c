/* Why a TFT's picture is missing or wrong, and what to change. */

#include "controllers/tft/byte_order.h"
#include "controllers/tft/dcs.h"
#include "emu/base/colour.h"
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/bus/losses.h"
#include "emu/glass/glass.h"
#include "emu/panel/diagnose.h"

enum {
    SMALLEST_TELLING_WINDOW = 64, /* pixels; in less, the count of bytes could be chance */
    FEWEST_BARE_COMMANDS = 3,     /* working drivers leave off the parameters of one or two */
    FEWEST_UNLISTED_COMMANDS = 8  /* of the some thirty in a GC9A01's init */
};

#define RS_STUCK_LOW "RS was low for every byte, so parameters and pixels were taken as commands"

typedef struct fault {
    vp_diagnosis text;
    vp_mark at;
    bool is_drawn_over; /* so the glass shows it no longer */
} fault;

static bool explain_depth(const vp_panel *panel, const dcs_history *history, fault *found)
{
    uint64_t pixels = history->misfit.window_pixels;
    if (!pixels)
        return false;
    bool has_16_bits = vp_dcs_variant(panel)->depths >> DCS_16_BITS & 1;
    bool was_short = history->misfit.bytes == 2 * pixels;
    const char *advice =
        !was_short    ? "Send COLMOD 3A 66 for 18 bits, or send 2 bytes for each pixel."
        : has_16_bits ? "Send COLMOD 3A 55 for 16 bits, or send 3 bytes for each pixel."
                      : "This chip has no 16-bit pixels on SPI. Send COLMOD 3A 66, and 3 bytes for "
                        "each pixel.";
    vp_explain(&found->text, advice,
               "a window of %" PRIu64 " pixels got %d bytes for each, but the chip takes %s",
               pixels, was_short ? 2 : 3,
               was_short ? "3 (18 bits), so only two thirds are filled, with grey stripes"
                         : "2 (16 bits), so it is overrun with stripes");
    return true;
}

void vp_dcs_check_depth(vp_panel *panel, uint64_t bytes)
{
    dcs *chip = panel->state;
    dcs_rect window = vp_dcs_window(panel);
    uint64_t pixels = (uint64_t)window.width * (uint64_t)window.height;
    unsigned depth = vp_dcs_depth(panel);
    uint64_t wrong_size = depth == DCS_18_BITS ? 2 : 3;
    bool was_chosen = depth != DCS_18_BITS || chip->history.has_chosen_18_bits;
    /* A driver that has chosen its depth may fill part of a window on purpose. */
    uint64_t fewest = was_chosen
                          ? (uint64_t)(panel->module->info.width * panel->module->info.height)
                          : SMALLEST_TELLING_WINDOW;
    if (depth <= DCS_12_BITS || pixels < fewest || chip->pixels_before_write)
        return;
    bool is_wrong = bytes == wrong_size * pixels;
    if (is_wrong ||
        (bytes == (5 - wrong_size) * pixels && pixels >= chip->history.misfit.window_pixels)) {
        chip->history.misfit.window_pixels = is_wrong ? pixels : 0;
        chip->history.misfit.bytes = bytes;
    }
    fault found;
    if (is_wrong && explain_depth(panel, &chip->history, &found)) {
        vp_report_at(panel, &vp_dcs_rules[was_chosen ? DCS_RULE_COLMOD : DCS_RULE_DEPTH],
                     (vp_site){chip->began, .advice = found.text.advice}, "%s", found.text.cause);
    }
}

static bool is_all_drawn_since(const vp_panel *panel, vp_time since_ps)
{
    vp_pixel pixel;
    for (int y = 0; y < panel->module->info.height; y++) {
        for (int x = 0; vp_panel_pixel(panel, x, y, &pixel); x++) {
            if (pixel.written_ps < since_ps)
                return false;
        }
    }
    return true;
}

static void describe_offset(const vp_panel *panel, const dcs_extent *extent, dcs_rect drawn,
                            dcs_rect glass, fault *found)
{
    int dx = glass.x - drawn.x;
    int dy = glass.y - drawn.y;
    int64_t missed = (int64_t)glass.width * glass.height - vp_dcs_overlap(drawn, glass);
    vp_point origin = panel->module->glass.origin;
    char turned[40] = "";
    if (glass.x != origin.x || glass.y != origin.y)
        vp_append(turned, sizeof turned, " under MADCTL %02X", (unsigned)extent->madctl);
    char advice[160] = "";
    if (dx <= 0 && dy <= 0)
        vp_append(advice, sizeof advice, "Take %d from CASET's addresses and %d from RASET's", -dx,
                  -dy);
    else
        vp_append(advice, sizeof advice,
                  "Add that offset: %d to CASET's addresses and %d to RASET's", dx, dy);
    vp_append(advice, sizeof advice, "%s.", *turned ? ", in this rotation" : "");
    vp_explain(
        &found->text, advice,
        "the window starts at %d,%d but this glass at %d,%d%s, so %" PRId64 " pixels at %s %s",
        drawn.x, drawn.y, glass.x, glass.y, turned, missed, dx && dy ? "two edges" : "one edge",
        vp_glass_survey(panel).unwritten ? "were never written" : "keep the old picture");
    found->at = extent->largest_at;
    found->is_drawn_over = is_all_drawn_since(panel, found->at.time_ps);
}

/* A driver that scrolls draws into hidden memory on purpose. */
static bool explain_offset(const vp_panel *panel, const dcs_history *history, fault *found)
{
    for (unsigned i = 0; i < DCS_ORIENTATIONS && !panel->ledger.has_scrolled; i++) {
        const dcs_extent *extent = &history->extents[i];
        dcs_rect glass = vp_dcs_glass_window(panel->module, i);
        dcs_rect tries[] = {extent->largest, vp_dcs_union(extent->largest, extent->others)};
        if (vp_dcs_overlap(tries[1], glass) == (int64_t)glass.width * glass.height)
            continue;
        for (size_t n = 0; n < VP_COUNT(tries); n++) {
            if (tries[n].width == glass.width && tries[n].height == glass.height) {
                describe_offset(panel, extent, tries[n], glass, found);
                return true;
            }
        }
    }
    return false;
}

/* The advice also flips an axis where MV alone would mirror the picture. */
static bool explain_exchange(const vp_panel *panel, const dcs_history *history, fault *found)
{
    unsigned orientation = history->last_orientation;
    const dcs_extent *extent = &history->extents[orientation];
    dcs_rect glass = vp_dcs_glass_window(panel->module, orientation);
    dcs_rect drawn = vp_dcs_union(extent->largest, extent->others);
    if (glass.width == glass.height || drawn.width != glass.height || drawn.height != glass.width)
        return false;
    unsigned flip = vp_dcs_mirrors(panel->module, orientation) ? 0U : DCS_MX;
    char advice[100] = "";
    vp_append(advice, sizeof advice, "%s MV: send 36 %02X.",
              extent->madctl & DCS_MV ? "Clear" : "Set", extent->madctl ^ DCS_MV ^ flip);
    vp_explain(&found->text, advice,
               "the driver draws %dx%d, but under MADCTL %02X the glass is %dx%d", drawn.width,
               drawn.height, (unsigned)extent->madctl, glass.width, glass.height);
    found->at = extent->largest_at;
    return true;
}

static bool explain_colour_order(const vp_panel *panel, const dcs_history *history, fault *found)
{
    (void)history;
    bool glass_is_bgr = panel->module->glass.bgr;
    unsigned madctl = vp_dcs_byte(panel, DCS_MADCTL, 0);
    if (vp_dcs_line(panel, 0).bgr == glass_is_bgr || !vp_dcs_has_red_or_blue(panel))
        return false;
    char advice[200] = "";
    vp_append(advice, sizeof advice,
              "%s bit 3 of MADCTL: send 36 %02X. If your glass is %s, use --set glass.order=%s",
              madctl & DCS_BGR ? "Clear" : "Set", madctl ^ DCS_BGR, glass_is_bgr ? "RGB" : "BGR",
              glass_is_bgr ? "rgb" : "bgr");
    vp_explain(&found->text, advice,
               "red and blue are swapped: the chip is set to %s, but this glass is %s",
               glass_is_bgr ? "RGB" : "BGR", glass_is_bgr ? "BGR" : "RGB");
    return true;
}

static bool explain_inversion(const vp_panel *panel, const dcs_history *history, fault *found)
{
    (void)history;
    bool needs_it = panel->module->glass.inverted;
    if (vp_dcs_line(panel, 0).inverted == needs_it)
        return false;
    char advice[200] = "";
    vp_append(advice, sizeof advice,
              "Send %s. If your glass is of the other kind, use --set glass.inverted=%s",
              panel->registers[DCS_REG_INVERTED] ? "INVOFF (20)" : "INVON (21)",
              needs_it ? "no" : "yes");
    vp_explain(&found->text, advice,
               "the picture is a negative: inversion is %s, but this glass needs it %s",
               needs_it ? "off" : "on", needs_it ? "on" : "off");
    return true;
}

static bool explain_mirror(const vp_panel *panel, const dcs_history *history, fault *found)
{
    if (!vp_dcs_is_mirrored(history, panel->module) ||
        explain_exchange(panel, history, &(fault){0}))
        return false;
    const dcs_extent *usual = history->extents;
    for (const dcs_extent *extent = usual; extent < history->extents + DCS_ORIENTATIONS; extent++)
        usual = extent->writes > usual->writes ? extent : usual;
    unsigned flip = usual->madctl & DCS_MV ? DCS_MY : DCS_MX;
    char advice[200] = "";
    vp_append(
        advice, sizeof advice,
        "Flip %s: send 36 %02X. If your glass is wired the other way, use --set glass.mirrored=%s",
        flip == DCS_MX ? "MX" : "MY", usual->madctl ^ flip,
        panel->module->glass.mirrored ? "no" : "yes");
    vp_explain(&found->text, advice,
               "the picture is mirrored: on this glass, MADCTL %02X makes an odd number of flips, "
               "which is right only if the driver flips its own coordinates",
               (unsigned)usual->madctl);
    found->at = usual->largest_at;
    return true;
}

static bool explain_byte_order(const vp_panel *panel, const dcs_history *history, fault *found)
{
    (void)history;
    if (!panel->finished || !vp_bytes_seem_swapped(&panel->memory))
        return false;
    vp_explain(&found->text, "Send each RGB565 pixel high byte first: red is F8 00, not 00 F8.",
               "the hues are probably wrong: the colours make more sense with the two bytes of "
               "each pixel swapped");
    return true;
}

/* In the order in which they lead. The first is reported as it happens. */
static const struct {
    unsigned rule;
    bool (*explain)(const vp_panel *panel, const dcs_history *history, fault *found);
} faults[] = {
    {DCS_RULE_DEPTH, explain_depth},
    {DCS_RULE_EXCHANGE, explain_exchange},
    {DCS_RULE_OFFSET, explain_offset},
    {DCS_RULE_INVERSION, explain_inversion},
    {DCS_RULE_COLOUR_ORDER, explain_colour_order},
    {DCS_RULE_MIRRORED, explain_mirror},
    {DCS_RULE_BYTE_ORDER, explain_byte_order},
};

static bool shows_a_picture(const vp_panel *panel)
{
    return vp_panel_is_lit(panel) && panel->frames.pixels > panel->pixels_at_reset;
}

static void diagnose_picture(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    dcs_history history = vp_dcs_history(panel);
    fault found = {0};
    if (vp_rule_in_force(panel, &vp_dcs_rules[DCS_RULE_EARLY_RS])->count) {
        vp_explain(
            &found.text, vp_dcs_rules[DCS_RULE_EARLY_RS].advice,
            "RS fell before the eighth clock edge, so a last data byte was taken as a command");
    } else {
        vp_losses_explain(&panel->serial, &found.text);
    }
    for (size_t i = 0; i < VP_COUNT(faults) && !found.text.cause[0] && shows_a_picture(panel);
         i++) {
        if (vp_rule_is_judged(panel, &vp_dcs_rules[faults[i].rule]))
            faults[i].explain(panel, &history, &found);
        if (found.is_drawn_over)
            found = (fault){0};
    }
    *diagnosis = found.text;
    diagnosis->blank = false;
}

/* Parameters and pixels are then run as commands, which can leave the chip in any state. */
static bool rs_is_stuck_low(const vp_panel *panel)
{
    return panel->bytes_by_rs[true] == 0 &&
           vp_rule_in_force(panel, &vp_dcs_rules[DCS_RULE_PARAMETERS])->count >=
               FEWEST_BARE_COMMANDS;
}

const vp_rule *vp_dcs_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const uint16_t *reg = panel->registers;
    bool has_no_init = !vp_step_is_reached(&panel->init, DCS_STEP_SLPOUT) &&
                       !vp_step_is_reached(&panel->init, DCS_STEP_DISPON) &&
                       !vp_step_is_reached(&panel->init, DCS_STEP_RESET) && panel->frames.pixels;
    if (rs_is_stuck_low(panel)) {
        vp_explain(diagnosis, vp_dcs_rules[DCS_RULE_RS_STUCK].advice, RS_STUCK_LOW);
        diagnosis->blank = !vp_panel_is_lit(panel);
        return &vp_dcs_rules[DCS_RULE_RS_STUCK];
    }
    if (has_no_init && !panel->undone.time_ps) {
        vp_explain(diagnosis,
                   "Send SLPOUT (11) and DISPON (29). If the input starts after the init, use "
                   "--assume-ready",
                   "pixels were sent, but SLPOUT (0x11) and DISPON (0x29) are missing");
    } else if (!vp_step_is_reached(&panel->init, DCS_STEP_SLPOUT) && panel->undone.time_ps) {
        bool was_soft = ((const dcs *)panel->state)->swreset.time_ps == panel->undone.time_ps;
        vp_explain(diagnosis,
                   "Reset the chip first, or send SLPOUT (11) and DISPON (29) again after it.",
                   "%s at %s undid the init, and no SLPOUT (0x11) followed",
                   was_soft ? "SWRESET (0x01)" : "a RESET pulse",
                   vp_format_instant(panel->undone.time_ps).text);
    } else if (!reg[DCS_REG_AWAKE]) {
        vp_explain(diagnosis, "Send SLPOUT (11) with RS low, and wait 120 ms.",
                   vp_step_is_reached(&panel->init, DCS_STEP_SLPOUT)
                       ? "SLPIN has put the controller to sleep"
                       : "SLPOUT (0x11) is missing, so the controller is asleep");
    } else if (!reg[DCS_REG_DISPLAY]) {
        vp_explain(diagnosis, "Send DISPON (29) with RS low.",
                   vp_step_is_reached(&panel->init, DCS_STEP_DISPON)
                       ? "DISPOFF has switched the display off"
                       : "DISPON (0x29) is missing, so the display is off");
    } else {
        diagnose_picture(panel, diagnosis);
    }
    return &vp_dcs_rules[DCS_RULE_NEVER_LIT];
}

const char *vp_dcs_next_step(const vp_panel *panel)
{
    if (vp_step_is_reached(&panel->init, DCS_STEP_DISPON) || rs_is_stuck_low(panel))
        return NULL;
    return vp_step_is_reached(&panel->init, DCS_STEP_SLPOUT) ? "DISPON" : "SLPOUT";
}

void vp_dcs_finish(vp_panel *panel)
{
    const dcs *chip = panel->state;
    vp_dcs_end_command(panel);
    if (rs_is_stuck_low(panel))
        vp_report(panel, &vp_dcs_rules[DCS_RULE_RS_STUCK], RS_STUCK_LOW);
    if (!shows_a_picture(panel))
        return;
    if (vp_dcs_variant(panel)->needs_unlisted_commands &&
        chip->history.unlisted_commands < FEWEST_UNLISTED_COMMANDS) {
        vp_report(panel, &vp_dcs_rules[DCS_RULE_VENDOR_INIT],
                  "the init has %u of the some 30 unlisted commands that drivers send",
                  chip->history.unlisted_commands);
    }
    for (size_t i = 1; i < VP_COUNT(faults); i++) {
        fault found = {.at = panel->here};
        if (faults[i].explain(panel, &chip->history, &found))
            vp_report_flaw(panel, &vp_dcs_rules[faults[i].rule], found.at, &found.text);
    }
}
