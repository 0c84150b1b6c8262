/* What the chip answers. The clocks of a read are no writes, until CS rises. */
#include "controllers/tft/dcs.h"
#include "emu/base/colour.h"
#include "emu/base/units.h"

enum {
    ILI9341_INDEX = 0xD9 /* picks the byte of a longer answer to start from */
};

typedef struct answer {
    uint32_t value;
    unsigned bits, dummies;
} answer;

static uint32_t status_of(const vp_panel *panel)
{
    const uint16_t *reg = panel->registers;
    uint32_t awake = reg[DCS_REG_AWAKE];
    uint32_t normal = !reg[DCS_REG_PARTIAL];
    return awake << 31 | (vp_dcs_byte(panel, DCS_MADCTL, 0) & 0xFC) << 23 |
           (vp_dcs_byte(panel, DCS_COLMOD, 0) & 7) << 20 |
           (uint32_t)(reg[DCS_REG_IDLE] << 19 | reg[DCS_REG_PARTIAL] << 18) | awake << 17 |
           normal << 16 |
           (uint32_t)(reg[DCS_REG_SCROLLING] << 15 | reg[DCS_REG_INVERTED] << 13 |
                      reg[DCS_REG_DISPLAY] << 10 | reg[DCS_REG_TEARING] << 9);
}

static answer answer_to(const vp_panel *panel, uint8_t code)
{
    const dcs_variant *variant = vp_dcs_variant(panel);
    uint32_t status = status_of(panel);
    switch (code) {
    case 0x04:
        return (answer){variant->id, 24, 1};
    case 0x09:
        return (answer){status, 32, 1};
    case 0x0A:
        return (answer){vp_bits(status, 31, 31) << 7 | vp_bits(status, 19, 16) << 3 |
                            vp_bits(status, 10, 10) << 2,
                        8};
    case 0x0B:
        return (answer){vp_dcs_byte(panel, DCS_MADCTL, 0), 8};
    case 0x0C:
        return (answer){vp_dcs_byte(panel, DCS_COLMOD, 0), 8};
    case 0x0D:
        return (answer){vp_bits(status, 15, 8) & 0xA0, 8};
    case 0x0E:
        return (answer){vp_bits(status, 9, 9) << 7, 8};
    case 0x0F: /* the self-test passes on waking */
        return (answer){panel->registers[DCS_REG_AWAKE] ? 0xC0 : 0, 8};
    case 0xD3:
        return (answer){variant->id4, 24, 1};
    default: /* DA to DC */
        return (answer){variant->id >> 8 * (0xDC - code) & 0xFF, 8};
    }
}

static bool reads_memory(const dcs *chip)
{
    return chip->code == DCS_RAMRD || chip->code == DCS_RDMEMC;
}

void vp_dcs_begin_read(vp_panel *panel)
{
    dcs *chip = panel->state;
    panel->serial.reading = true;
    chip->read_start = vp_serial_clocks_in_frame(&panel->serial);
    if (chip->code != DCS_RDMEMC)
        chip->pixels_read = 0;
    chip->first_pixel_read = chip->pixels_read;
}

static unsigned bits_per_read_pixel(const vp_panel *panel)
{
    return vp_dcs_variant(panel)->reads_16_bits && vp_dcs_depth(panel) == DCS_16_BITS ? 16 : 24;
}

/* RGB565, or each colour in the top six bits of a byte. */
static uint32_t pixel_to_read(const vp_panel *panel, uint64_t index)
{
    dcs_rect window = vp_dcs_window(panel);
    uint64_t width = (uint64_t)window.width;
    vp_point at = vp_dcs_address(
        panel, (vp_point){window.x + (int)(index % width),
                          window.y + (int)(index / width % (uint64_t)window.height)});
    if (!vp_memory_holds(&panel->memory, at.x, at.y))
        return 0;
    uint32_t rgb =
        vp_rgb_from_cell(panel->memory.cells[vp_memory_index(&panel->memory, at.x, at.y)]);
    if (bits_per_read_pixel(panel) == 16)
        return vp_bits(rgb, 23, 19) << 11 | vp_bits(rgb, 15, 10) << 5 | vp_bits(rgb, 7, 3);
    return rgb & 0xFCFCFC;
}

bool vp_dcs_output_bit(const vp_panel *panel, uint64_t clock)
{
    const dcs *chip = panel->state;
    uint64_t index = clock - chip->read_start;
    if (reads_memory(chip)) {
        unsigned dummies = vp_dcs_variant(panel)->memory_dummies;
        if (index < dummies)
            return false;
        index -= dummies;
        return pixel_to_read(panel, chip->first_pixel_read + index / bits_per_read_pixel(panel)) >>
                   (bits_per_read_pixel(panel) - 1 - index % bits_per_read_pixel(panel)) &
               1;
    }
    answer given = answer_to(panel, chip->code);
    unsigned first_byte =
        vp_dcs_variant(panel)->has_read_index ? vp_dcs_byte(panel, ILI9341_INDEX, 0) & 0x0F : 0;
    if (first_byte)
        index += given.dummies + 8 * (first_byte - 1);
    return index >= given.dummies && index - given.dummies < given.bits &&
           (given.value >> (given.bits - 1 - (index - given.dummies)) & 1);
}

static void check_clock(vp_panel *panel)
{
    const vp_rule *rule = &vp_dcs_rules[DCS_RULE_READ_CLOCK];
    const vp_limits *limits = &vp_rule_in_force(panel, rule)->limits;
    const vp_serial *serial = &panel->serial;
    vp_time periods = serial->word_bits - 1;
    vp_time span_ps = vp_max(serial->rise_ps - serial->first_rise_ps, 1);
    if (!panel->lacks_bit_timing && limits->max &&
        span_ps + panel->resolution_ps + periods < VP_SECONDS(periods) / limits->max) {
        vp_report(panel, rule, "the clock runs at %s during a read; the module takes %s",
                  vp_format_rate((uint64_t)(VP_SECONDS(periods) / span_ps)).text,
                  vp_format_limits(limits).text);
    }
}

bool vp_dcs_read_on(vp_panel *panel, const vp_word *byte)
{
    dcs *chip = panel->state;
    uint64_t clocks = vp_serial_clocks_in_frame(&panel->serial) - chip->read_start;
    answer whole = reads_memory(chip) ? (answer){.dummies = vp_dcs_variant(panel)->memory_dummies}
                                      : answer_to(panel, chip->code);

    /* With CS tied low, a command after the answer is assumed to end the read. */
    bool is_over = clocks - panel->serial.word_bits >= whole.bits + whole.dummies;
    if (panel->serial.cs_ps == VP_LONG_AGO && is_over && !byte->is_data)
        return panel->serial.reading = false;
    if (reads_memory(chip) && clocks > whole.dummies)
        chip->pixels_read =
            chip->first_pixel_read + (clocks - whole.dummies) / bits_per_read_pixel(panel);
    check_clock(panel);
    vp_log_ignored(panel, byte, "the chip is answering");
    return true;
}
