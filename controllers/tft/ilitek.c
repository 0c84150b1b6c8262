/* The Ilitek ILI9341 and ILI9488. The second follows published drivers only, so it has no bit
 * timing. */
#include "controllers/tft/dcs.h"
#include "controllers/tft/tft.h"
#include "emu/panel/timing.h"

static const dcs_command ili9341_commands[] = {
    {0xB0, 1, "IFMODE", "RGB interface signals"},
    {0xB1, 2, "FRMCTR1", "frame rate: DIVA={9:8} RTNA={4:0}", 0x001B},
    {0xB2, 2, "FRMCTR2", "frame rate in idle mode", 0x001B},
    {0xB3, 2, "FRMCTR3", "frame rate in partial mode", 0x001B},
    {0xB4, 1, "INVTR", "line or frame inversion"},
    {0xB5, 4, "PRCTR", "blanking porches"},
    {0xB6, 4, "DISCTRL", "display function: REV={23} GS={22} SS={21}", 0x0A822700, 1},
    {0xB7, 1, "ETMOD", "entry mode"},
    {0xB8, 1, "BLCTRL1", "backlight control 1"},
    {0xB9, 1, "BLCTRL2", "backlight control 2"},
    {0xBA, 1, "BLCTRL3", "backlight control 3"},
    {0xBB, 1, "BLCTRL4", "backlight control 4"},
    {0xBC, 1, "BLCTRL5", "backlight control 5"},
    {0xBE, 1, "BLCTRL7", "backlight control 7"},
    {0xBF, 1, "BLCTRL8", "backlight control 8"},
    {0xC0, 1, "PWCTRL1", "power: VRH {5:0}"},
    {0xC1, 1, "PWCTRL2", "power: step-up {2:0}"},
    {0xC5, 2, "VMCTRL1", "VCOMH {14:8}, VCOML {6:0}"},
    {0xC7, 1, "VMCTRL2", "VCOM offset {6:0}"},
    {0xCB, 5, "PWCTRLA", "power control A"},
    {0xCF, 3, "PWCTRLB", "power control B"},
    {0xD0, 2, "NVMWR", "NVM write"},
    {0xD1, 3, "NVMPKEY", "NVM key"},
    {0xD3, 0, "RDID4", "read the chip's number", .run = vp_dcs_begin_read, true},
    {0xD9, 1, "RDINDEX", "answer reads from byte {3:0}"},
    {0xE0, 15, "PGAMCTRL", "positive gamma"},
    {0xE1, 15, "NGAMCTRL", "negative gamma"},
    {0xE2, 16, "DGAMCTRL1", "digital gamma 1"},
    {0xE3, 64, "DGAMCTRL2", "digital gamma 2"},
    {0xE8, 3, "DTCTRLA", "driver timing A"},
    {0xEA, 2, "DTCTRLB", "driver timing B"},
    {0xED, 4, "PWONCTRL", "power-on sequence"},
    {0xEF, 3, "CMDEF", "sent by most drivers; its purpose is not published"},
    {0xF2, 1, "EN3GAM", "three gammas {0|off|on}"},
    {0xF6, 3, "IFCTL", "MY_EOR={23} MX_EOR={22} MV_EOR={21} BGR_EOR={19} WEMODE={16}", 0x010000},
    {0xF7, 1, "PUMPCTRL", "pump ratio {5:4}"},
    {0x2D, 128, "RGBSET", "colour look-up table"},
};

static dcs_flips ili9341_flips(const vp_panel *panel)
{
    dcs_flips flips = vp_dcs_gate_and_source_flips(panel);
    flips.inverted = !(vp_dcs_byte(panel, 0xB6, 1) & 0x80);
    flips.madctl = vp_dcs_byte(panel, 0xF6, 0) & (DCS_MY | DCS_MX | DCS_MV | DCS_BGR);
    flips.stops_at_window_end = !(vp_dcs_byte(panel, 0xF6, 0) & 0x01);
    return flips;
}

static uint32_t ili9341_refresh_hz(const vp_panel *panel)
{
    unsigned clocks_per_line =
        (unsigned)vp_max(vp_dcs_byte(panel, 0xB1, 1) & 0x1F, 16); /* less is forbidden */
    return vp_dcs_frame_hz(615000, (324 * clocks_per_line) << (vp_dcs_byte(panel, 0xB1, 0) & 3));
}

static const dcs_variant ili9341 = {
    ili9341_commands,
    VP_COUNT(ili9341_commands),
    .depths = 1 << DCS_16_BITS | 1 << DCS_18_BITS,
    .id4 = 0x009341,
    .memory_dummies = 8,
    .rests_after_slpin = true,
    .rests_after_swreset = {false, true},
    .has_read_index = true,
    .flips = ili9341_flips,
    .refresh_hz = ili9341_refresh_hz,
};

static const vp_rule ili9341_timing[VP_TIMING_COUNT] = {
    VP_DCS_TIMING("ili9341", 10000000, 40, 30, 40, 40),
    VP_DCS_OVERCLOCK("ili9341", 79000000,
                     "[F] Drivers run at 24 to 40 MHz; TFT_eSPI reports faults at 80."),
};

const vp_chip vp_ili9341 = {VP_DCS_CHIP,         .name = "ili9341",
                            .variant = &ili9341, .memory_columns = 240,
                            .memory_rows = 320,  .timing_rules = ili9341_timing};

static const dcs_command ili9488_commands[] = {
    {0xB0, 1, "IFMODE", "interface mode"},
    {0xB1, 2, "FRMCTR1", "frame rate", .spare = 1},
    {0xB4, 1, "INVTR", "inversion {2:0|by column|by dot|by two dots}"},
    {0xB6, 3, "DISCTRL", "display function: GS={14} SS={13}", 0x02023B, 1},
    {0xB7, 1, "ETMOD", "entry mode"},
    {0xC0, 2, "PWCTRL1", "power: VRH1 {12:8}, VRH2 {4:0}"},
    {0xC1, 1, "PWCTRL2", "power: step-up {2:0}"},
    {0xC5, 3, "VMCTRL", "VCOM {15:8}"},
    {0xD3, 0, "RDID4", "read the chip's number", .run = vp_dcs_begin_read, true},
    {0xE0, 15, "PGAMCTRL", "positive gamma"},
    {0xE1, 15, "NGAMCTRL", "negative gamma"},
    {0xE9, 1, "SETIMAGE", "24-bit bus {0|off|on}"},
    {0xF7, 4, "ADJCTRL3", "adjust control 3"},
};

static const dcs_variant ili9488 = {
    ili9488_commands, VP_COUNT(ili9488_commands), .depths = 1 << DCS_3_BITS | 1 << DCS_18_BITS,
    .id4 = 0x009488,  .memory_dummies = 9,        .flips = vp_dcs_gate_and_source_flips,
};

static const vp_rule ili9488_timing[VP_TIMING_COUNT];

const vp_chip vp_ili9488 = {VP_DCS_CHIP,         .name = "ili9488",
                            .variant = &ili9488, .memory_columns = 320,
                            .memory_rows = 480,  .timing_rules = ili9488_timing};
