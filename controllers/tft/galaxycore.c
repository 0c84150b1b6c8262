/* The GalaxyCore GC9A01. Its datasheet has no SWRESET, nor most of the commands that every init
 * sends. */
#include "controllers/tft/dcs.h"
#include "controllers/tft/tft.h"
#include "emu/panel/timing.h"

static const dcs_command gc9a01_commands[] = {
    {0x33, 4, "VSCRDEF", "{31:16} fixed lines, {15:0} that scroll"},
    {0xB6, 2, "DFC", "display function: GS={6} SS={5}"},
    {0xC3, 1, "PWCTRL2", "power: VREG1A {6:0}"},
    {0xC4, 1, "PWCTRL3", "power: VREG1B {6:0}"},
    {0xC9, 1, "PWCTRL4", "power: VREG2A {5:0}"},
    {0xE8, 1, "FRAMERATE", "frame rate and inversion"},
    {0xEF, 0, "INREGEN2", "unlock the vendor's commands, step 2"},
    {0xF0, 6, "GAMMA1", "gamma 1"},
    {0xF1, 6, "GAMMA2", "gamma 2"},
    {0xF2, 6, "GAMMA3", "gamma 3"},
    {0xF3, 6, "GAMMA4", "gamma 4"},
    {0xFE, 0, "INREGEN1", "unlock the vendor's commands, step 1"},
};

static const dcs_variant gc9a01 = {
    gc9a01_commands,
    VP_COUNT(gc9a01_commands),
    .lacks = DCS_SWRESET,
    .depths = 1 << DCS_12_BITS | 1 << DCS_16_BITS | 1 << DCS_18_BITS,
    .id = 0x009A01,
    .memory_dummies = 8,
    .needs_unlisted_commands = true,
    .reports = {[DCS_WINDOW_NOT_FILLED] = {"sprites were misdrawn", "TFT_eSPI's commit 9bf9c09"},
                [DCS_NOP_WITHOUT_CS] = {"the glass was blank or flickered",
                                        "lovyan03/LovyanGFX #397"}},
    .flips = vp_dcs_gate_and_source_flips,
};

static const vp_rule gc9a01_timing[VP_TIMING_COUNT] = {
    VP_DCS_TIMING("gc9a01", 100000000, 5, 5, 20, 40),
};

const vp_chip vp_gc9a01 = {VP_DCS_CHIP,        .name = "gc9a01",
                           .variant = &gc9a01, .memory_columns = 240,
                           .memory_rows = 240, .timing_rules = gc9a01_timing};
