/* Knows the traffic for an OLED controller, and the chip and the glass that it is meant for. */
#include "controllers/mono/mono.h"
#include "controllers/mono/oled.h"
#include "controllers/mono/sed1565.h"

enum {
    FEWEST_FOREIGN_COMMANDS = 3,
    LONGEST_INIT = 48 /* in bytes */
};

/* `value` is the command's parameters. */
static int points_for(uint8_t code, uint64_t value)
{
    unsigned first = (unsigned)(value >> 8);
    unsigned last = value & UINT8_MAX;
    switch (code) {
    case 0x8D:
        return (value & 0x7A) == 0x10 ? 14 : -6;
    case 0xAD:
        return (value & ~1U) == 0x8A ? 12 : 0;
    case 0xDA:
        return (value & 0xCD) == 0 ? 12 : -6;
    case 0xA8:
        return value >= PAGE_COMMONS ? -6 : value % 8 == 7 ? 10 : 0;
    case 0xD3:
        return value >= PAGE_COMMONS ? -6 : value ? 2 : 10;
    case 0x21:
        return first <= last && last < 0x80 ? (first == 0 && last == 0x7F ? 14 : 6) : -6;
    case 0x22:
        return first <= last && (last < 8 || (first == 0 && last == UINT8_MAX)) ? 12 : -6;
    case 0x20:
        return value <= MODE_PAGE || value == 0x10 ? 5 : -6;
    case 0xD5:
    case 0xDB:
        return (value & (code == 0xD5 ? 0x0C : 0x80)) == 0 ? 6 : 0;
    case 0xD9:
    case 0xAE:
    case 0xAF:
        return 3;
    case 0x81:
    case 0xA1:
    case 0xC8:
    case 0x2E:
        return 2;
    case 0x40:
    case 0xA0:
    case 0xA4:
    case 0xA6:
    case 0xC0:
        return 1;
    default:
        return 0;
    }
}

/* Drivers send an SH1106 the SSD1306's charge pump too, so that says little. */
static int detail_of(const vp_chip *chip, const vp_evidence *seen)
{
    bool has_window = seen->counted[0x21] || seen->counted[0x22];
    if (chip == &vp_sh1106)
        return 20 * seen->counted[0xAD] + 4 * seen->counted[0x30] - 20 * has_window;
    if (chip == &vp_ssd1309)
        return 20 * seen->counted[0xFD] + 2 * (seen->counted[0xAF] && !seen->counted[0x8D]);
    return 4 * seen->counted[0x8D];
}

/* A command of any of the three; NULL if it is none. */
static const page_command *find_in_family(uint8_t code)
{
    const vp_chip *const chips[] = {&vp_ssd1306, &vp_ssd1309, &vp_sh1106};
    for (size_t i = 0; i < VP_COUNT(chips); i++) {
        const page_command *row = vp_page_find(chips[i]->variant, false, code);
        if (row->run != vp_page_unknown)
            return row;
    }
    return NULL;
}

/* A multiplex ratio or an offset such as the SH1107 and the SSD1327 get. */
static bool is_for_more_rows(uint8_t code, uint64_t value)
{
    return (code == 0xA8 && (value == 95 || value == 127)) || (code == 0xD3 && value == 96);
}

/* How many unknown commands this one is worth, as a sign of a chip that is not modelled. */
static int strangeness(const page_command *row, uint8_t code, uint64_t value, bool is_first)
{
    bool is_sh1107s = code == 0xDC || (code == 0xAD && (value & ~1U) == 0x80);
    bool is_character_lcds = is_first && (code == 0x38 || code == 0x39);
    return is_sh1107s || is_character_lcds ? FEWEST_FOREIGN_COMMANDS : !row;
}

/* Of those that the SED1565 lacks. */
static int count_own_commands(const vp_evidence *seen)
{
    static const uint8_t codes[] = {0x8D, 0xA8, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB};
    int count = 0;
    for (size_t i = 0; i < VP_COUNT(codes); i++)
        count += seen->counted[codes[i]];
    return count;
}

static bool sets_address(uint8_t code)
{
    return code < 0x20 || (code & 0xF8) == 0xB0;
}

static bool data_is_due(const vp_logged_byte *before, const vp_evidence *evidence)
{
    return evidence->score >= VP_SCORE_PLAUSIBLE || before->is_data || sets_address(before->value);
}

void vp_oled_weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                   vp_evidence *evidence)
{
    vp_evidence foreign = {0};
    bool has_more_rows = false;
    bool has_own_init = false;
    for (size_t i = 0; i < count; i++) {
        if (bytes[i].is_data) {
            vp_evidence_against(evidence, i == 0 || data_is_due(&bytes[i - 1], evidence) ? 0 : 7);
            continue;
        }
        uint8_t code = bytes[i].value;
        const page_command *row = find_in_family(code);
        uint64_t value = 0;
        unsigned taken = 0;
        for (; row && taken < row->parameters && i + 1 < count && !bytes[i + 1].is_data; taken++)
            value = value << 8 | bytes[++i].value;
        int points = !row || taken < row->parameters ? -8 : points_for(code, value);
        if (row && taken < row->parameters && i + 1 == count)
            break;
        if (points > 0 || (row && (code == 0xFD || row->first == 0x30)))
            vp_evidence_for(evidence, row->first == 0x30 ? 0x30 : code, (int)vp_max(points, 0));
        else
            vp_evidence_against(evidence,
                                points ? -points : !evidence->counted[0xAF] && !sets_address(code));
        if (!evidence->counted[0xAF]) {
            vp_evidence_for(&foreign, code, strangeness(row, code, value, i == 0));
            has_more_rows |= is_for_more_rows(code, value);
        }
        if (i < LONGEST_INIT)
            has_own_init = evidence->counted[0x8D] || count_own_commands(evidence) >= 3;
    }
    if (has_more_rows || (foreign.score >= FEWEST_FOREIGN_COMMANDS && !evidence->counted[0x8D]))
        evidence->score = VP_SCORE_LOWEST;
    if (!has_own_init)
        vp_sed_claim(bytes, count, evidence);
    evidence->has_start = has_own_init && !bytes[0].is_data && bytes[0].value == 0xAE;
    evidence->detail = detail_of(chip, evidence);
}

static bool rows_are_assumed(const vp_panel *panel)
{
    return panel->was_assumed_ready && !((const oled *)panel->state)->rows_at.time_ps;
}

/* Where the init is not known, a driver that draws the same pages again and again has no more. */
static int rows_of_driver(const vp_panel *panel)
{
    if (!rows_are_assumed(panel))
        return panel->registers[REG_MULTIPLEX] + 1;
    vp_point covered = vp_page_covered(panel);
    bool repeats =
        covered.y && vp_page_history(panel)->bytes / 2 >= (unsigned)(covered.x * covered.y);
    return repeats ? covered.y * PAGE_DOTS : PAGE_COMMONS;
}

int vp_oled_fit(const vp_panel *panel, const vp_module *module)
{
    bool has_its_rows = rows_of_driver(panel) == module->info.height;
    bool has_its_pins =
        rows_are_assumed(panel) ||
        !((panel->registers[REG_COM_PINS] ^ vp_oled_com_pins(module)) & COM_PINS_ALTERNATE);
    return vp_page_fit_columns(panel, module) + 4 * VP_FIT_DETAIL * has_its_rows +
           VP_FIT_DETAIL * has_its_pins;
}

/* Page mode needs a column for each page, and has no use for a window. */
static bool is_horizontal(const page_history *history)
{
    return history->has_set_window || !history->has_set_column || history->last_column == UINT8_MAX;
}

bool vp_oled_adapt(const vp_panel *panel, unsigned facts, vp_module *module)
{
    const uint16_t *reg = panel->registers;
    vp_glass *glass = &module->glass;
    /* A driver that knows nothing of a pump is for a chip that needs no command for it. */
    bool suits = module->chip != &vp_ssd1306 || panel->chip != &vp_ssd1306 || !reg[REG_DISPLAY] ||
                 vp_oled_has_supply(panel) || ((const oled *)panel->state)->was_sent_pump;
    if (facts & VP_FACT(START))
        module->ready.is_horizontal =
            module->chip != &vp_sh1106 && is_horizontal(vp_page_history(panel));
    if (!vp_page_history(panel)->bytes)
        return suits;
    if (facts & VP_FACT(GLASS))
        vp_page_adapt_columns(panel, module);
    if ((facts & VP_FACT(GLASS)) && !rows_are_assumed(panel) &&
        reg[REG_MULTIPLEX] + 1 >= OLED_FEWEST_ROWS) {
        module->info.height = reg[REG_MULTIPLEX] + 1;
        glass->row_order = reg[REG_COM_PINS] & COM_PINS_ALTERNATE ? VP_ROWS_WOVEN : VP_ROWS_UP;
    }
    if (facts & VP_FACT(MIRRORING))
        glass->mirrored ^= vp_page_flips_x(panel, glass) != vp_page_flips_y(panel, glass);
    return suits;
}
