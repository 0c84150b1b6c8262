/* The Sitronix ST7735, ST7789 and ST7796. The ST7735 is the S version, and also takes the commands
 * of the older ones. */
#include "controllers/tft/dcs.h"
#include "controllers/tft/tft.h"
#include "emu/panel/timing.h"

static const dcs_command st7735_commands[] = {
    {0xB1, 3, "FRMCTR1", "frame rate: RTNA={19:16} FPA={13:8} BPA={5:0}", 0x053A3A},
    {0xB2, 3, "FRMCTR2", "frame rate in idle mode", 0x053A3A},
    {0xB3, 6, "FRMCTR3", "frame rate in partial mode", 0x053A3A053A3A},
    {0xB4, 1, "INVCTR", "dot or column inversion {2:0}", 0x07},
    {0xB6, 2, "DISSET5", "display function of the older chip"},
    {0xC0, 3, "PWCTR1", "power: AVDD and GVDD", .spare = 1},
    {0xC1, 1, "PWCTR2", "power: VGH and VGL"},
    {0xC2, 2, "PWCTR3", "power in normal mode"},
    {0xC3, 2, "PWCTR4", "power in idle mode"},
    {0xC4, 2, "PWCTR5", "power in partial mode"},
    {0xC5, 2, "VMCTR1", "VCOM voltage", .spare = 1},
    {0xC7, 1, "VMOFCTR", "VCOM offset {4:0}"},
    {0xD1, 1, "WRID2", "ID2 {6:0x}"},
    {0xD2, 1, "WRID3", "ID3 {7:0x}"},
    {0xD9, 1, "NVFCTR1", "NVM control"},
    {0xDE, 2, "NVFCTR2", "NVM read"},
    {0xDF, 2, "NVFCTR3", "NVM write"},
    {0xE0, 16, "GMCTRP1", "positive gamma"},
    {0xE1, 16, "GMCTRN1", "negative gamma"},
    {0xF0, 1, "EXTCTRL", "extension commands of the older chip"},
    {0xF2, 1, "GAMRSEL", "gamma adjustment of the older chip"},
    {0xF6, 1, "RAMPWR", "RAM power saving of the older chip"},
    {0xFC, 2, "GCV", "gate pump clock", .spare = 1},
    {0x2D, 128, "RGBSET", "colour look-up table"},
};

/* With 160 lines, the porches are longer. */
static void st7735_reset(vp_panel *panel)
{
    dcs *chip = panel->state;
    if (panel->memory.rows == 160)
        chip->parameters[0xB1][1] = chip->parameters[0xB1][2] = 0x3C;
}

static uint32_t st7735_refresh_hz(const vp_panel *panel)
{
    unsigned lines = (unsigned)panel->memory.rows + (vp_dcs_byte(panel, 0xB1, 1) & 0x3F) +
                     (vp_dcs_byte(panel, 0xB1, 2) & 0x3F) + 2;
    return vp_dcs_frame_hz(850000, (2 * (vp_dcs_byte(panel, 0xB1, 0) & 0x0F) + 40) * lines);
}

static const dcs_variant st7735 = {
    st7735_commands,
    VP_COUNT(st7735_commands),
    .lacks = DCS_WRMEMC,
    .depths = 1 << DCS_12_BITS | 1 << DCS_16_BITS | 1 << DCS_18_BITS,
    .id = 0x7C89F0,
    .memory_dummies = 9,
    .rests_after_sleep_commands = true,
    .reset = st7735_reset,
    .refresh_hz = st7735_refresh_hz,
};

static const vp_rule st7735_timing[VP_TIMING_COUNT] = {
    VP_DCS_TIMING("st7735", 15151515, 15, 10, 45, 45),
    VP_CS_PULSE_RULE(VP_DATASHEET_LIMIT, "st7735", VP_DCS_FOUR_WIRE, 40),
    VP_DCS_OVERCLOCK("st7735", 27000000,
                     "[F] TFT_eSPI reports faults above 27 MHz; others run at 32."),
};

const vp_chip vp_st7735 = {VP_DCS_CHIP,        .name = "st7735",
                           .variant = &st7735, .memory_columns = 132,
                           .memory_rows = 162, .timing_rules = st7735_timing};

static const dcs_command st7789_commands[] = {
    {0xB0, 2, "RAMCTRL", "RGB565 comes {3|high|low} byte first", 0x00F0},
    {0xB1, 3, "RGBCTRL", "RGB interface", 0x400214},
    {0xB2, 5, "PORCTRL", "back porch {38:32}, front porch {30:24}", 0x0C0C003333},
    {0xB3, 3, "FRCTRL1", "frame rate in partial and idle mode", 0x000F0F},
    {0xB5, 1, "PARCTRL", "partial mode scan"},
    {0xB7, 1, "GCTRL", "gate voltages: VGHS={6:4} VGLS={2:0}", 0x35},
    {0xB8, 4, "GTADJ", "gate timing"},
    {0xBA, 1, "DGMEN", "digital gamma {2|off|on}"},
    {0xBB, 1, "VCOMS", "VCOM {5:0}", 0x20},
    {0xBC, 1, "POWSAVE", "power saving"},
    {0xBD, 1, "DLPOFFSAVE", "power saving with the display off"},
    {0xC0, 1, "LCMCTRL", "XMY={6} XBGR={5} XINV={4} XMX={3} XMH={2} XMV={1} XGS={0}", 0x2C},
    {0xC1, 3, "IDSET", "ID {23:0x}", 0x858552},
    {0xC2, 2, "VDVVRHEN", "VDV and VRH from {8|the NVM|commands}", 0x01FF, 1},
    {0xC3, 1, "VRHS", "VRH {5:0}", 0x0B},
    {0xC4, 1, "VDVS", "VDV {5:0}", 0x20},
    {0xC5, 1, "VCMOFSET", "VCOM offset {5:0}", 0x20},
    {0xC6, 1, "FRCTRL2", "frame rate: RTNA={4:0}", 0x0F},
    {0xC7, 1, "CABCCTRL", "adaptive brightness control"},
    {0xC8, 1, "REGSEL1", "register selection 1"},
    {0xCA, 1, "REGSEL2", "register selection 2"},
    {0xCC, 1, "PWMFRSEL", "backlight PWM frequency"},
    {0xD0, 2, "PWCTRL1", "power: AVDD, AVCL and VDS", 0xA4A1},
    {0xD2, 1, "VAPVANEN", "VAP and VAN outputs"},
    {0xDF, 4, "CMD2EN", "command table 2 {0|off|on}"},
    {0xE0, 14, "PVGAMCTRL", "positive gamma"},
    {0xE1, 14, "NVGAMCTRL", "negative gamma"},
    {0xE2, 64, "DGMLUTR", "digital gamma for red"},
    {0xE3, 64, "DGMLUTB", "digital gamma for blue"},
    {0xE4, 3, "GATECTRL", "gate lines: NL={21:16} SCN={13:8} GS={0}", 0x270010},
    {0xE7, 1, "SPI2EN", "second data lane {4|off|on}"},
    {0xE8, 1, "PWCTRL2", "booster clocks"},
    {0xE9, 3, "EQCTRL", "equalising times"},
    {0xEC, 1, "PROMCTRL", "program mode"},
    {0xFA, 4, "PROMEN", "program mode enable"},
    {0xFC, 2, "NVMSET", "NVM address and data"},
    {0xFE, 2, "PROMACT", "program action"},
};

/* A bit of LCMCTRL that differs from its reset value flips something. */
static dcs_flips st7789_flips(const vp_panel *panel)
{
    unsigned changed = vp_dcs_byte(panel, 0xC0, 0) ^ 0x2C;
    return (dcs_flips){
        .madctl = (uint8_t)((changed & 0x40 ? DCS_MY : 0) | (changed & 0x20 ? DCS_BGR : 0) |
                            (changed & 0x08 ? DCS_MX : 0) | (changed & 0x02 ? DCS_MV : 0)),
        .gates = (changed ^ vp_dcs_byte(panel, 0xE4, 2)) & 0x01,
        .inverted = changed & 0x10,
        .low_byte_first = vp_dcs_byte(panel, 0xB0, 1) & 0x08,
    };
}

static uint32_t st7789_refresh_hz(const vp_panel *panel)
{
    unsigned lines =
        320 + (vp_dcs_byte(panel, 0xB2, 0) & 0x7F) + (vp_dcs_byte(panel, 0xB2, 1) & 0x7F);
    return vp_dcs_frame_hz(10000000, (250 + 16 * (vp_dcs_byte(panel, 0xC6, 0) & 0x1F)) * lines);
}

static const dcs_variant st7789 = {
    st7789_commands,
    VP_COUNT(st7789_commands),
    .depths = 1 << DCS_12_BITS | 1 << DCS_16_BITS | 1 << DCS_18_BITS | 1 << DCS_24_BITS,
    .id = 0x858552,
    .memory_dummies = 8,
    .rests_after_swreset = {true, false},
    .needs_mode_3_without_cs = true,
    .reports =
        {[DCS_END_PAST_MEMORY] = {"such a fill did nothing", "almindor/mipidsi #23"},
         [DCS_SPI_MODE_2] = {"the glass stayed black, although one other module needed that mode",
                             "russhughes/st7789py_mpy #16"}},
    .flips = st7789_flips,
    .refresh_hz = st7789_refresh_hz,
};

static const vp_rule st7789_timing[VP_TIMING_COUNT] = {
    VP_DCS_TIMING("st7789", 62500000, 7, 7, 15, 15),
    VP_CS_PULSE_RULE(VP_DATASHEET_LIMIT, "st7789", VP_DCS_FOUR_WIRE, 40),
};

const vp_chip vp_st7789 = {VP_DCS_CHIP,        .name = "st7789",
                           .variant = &st7789, .memory_columns = 240,
                           .memory_rows = 320, .timing_rules = st7789_timing};

static const dcs_command st7796_commands[] = {
    {0xB0, 1, "IFMODE", "interface mode"},
    {0xB1, 2, "FRMCTR1", "frame rate"},
    {0xB4, 1, "DIC", "inversion {1:0|by column|by dot|by two dots}"},
    {0xB5, 4, "BPC", "blanking porches"},
    {0xB6, 3, "DFC", "display function: GS={14} SS={13}", 0x80023B},
    {0xB7, 1, "EM", "entry mode"},
    {0xC0, 2, "PWR1", "power: AVDD, AVCL, VGH and VGL"},
    {0xC1, 1, "PWR2", "power: VAP"},
    {0xC2, 1, "PWR3", "power: source drive"},
    {0xC5, 1, "VCMPCTL", "VCOM {5:0}"},
    {0xD3, 0, "RDID4", "read the chip's number", .run = vp_dcs_begin_read, true},
    {0xE0, 14, "PGC", "positive gamma"},
    {0xE1, 14, "NGC", "negative gamma"},
    {0xE8, 8, "DOCA", "output timing"},
    {0xF0, 1, "CSCON", "key {7:0x}; C3 and 96 unlock the vendor's commands"},
};

static const dcs_variant st7796 = {
    st7796_commands,
    VP_COUNT(st7796_commands),
    .depths = 1 << DCS_16_BITS | 1 << DCS_18_BITS | 1 << DCS_24_BITS,
    .id4 = 0x007796,
    .memory_dummies = 8,
    .reads_16_bits = true,
    .reports = {[DCS_RGB_INTERFACE] = {"there was no picture", "Bodmer/TFT_eSPI #499"}},
    .flips = vp_dcs_gate_and_source_flips,
};

static const vp_rule st7796_timing[VP_TIMING_COUNT] = {
    VP_DCS_TIMING("st7796", 15151515, 15, 10, 15, 15),
    VP_CS_PULSE_RULE(VP_DATASHEET_LIMIT, "st7796", VP_DCS_FOUR_WIRE, 40),
};

const vp_chip vp_st7796 = {VP_DCS_CHIP,        .name = "st7796",
                           .variant = &st7796, .memory_columns = 320,
                           .memory_rows = 480, .timing_rules = st7796_timing};
