/* Knows the traffic for an SED1565 or a relative, and the glass that it is meant for. */
#include "controllers/mono/contrast.h"
#include "controllers/mono/mono.h"
#include "controllers/mono/sed1565.h"

static const page_command *find_command(uint8_t code)
{
    return vp_page_find(vp_sed1565.variant, false, code);
}

/* Six codes in ten mean something to this chip, and OLEDs share many, so only the forms that its
 * drivers send count, and most of all those that set up the supply. */
static int points_for(uint8_t code)
{
    static const struct {
        uint8_t first, last;
        int points;
    } typical[] = {
        {0x2F, 0x2F, 10}, {0xE2, 0xE2, 7}, {0xAF, 0xAF, 6}, {0x23, 0x27, 5}, {0x81, 0x81, 5},
        {0xA2, 0xA3, 4},  {0x2C, 0x2C, 2}, {0x2E, 0x2E, 2}, {0xF8, 0xF8, 2}, {0x20, 0x22, 1},
        {0xA0, 0xA7, 1},  {0xAC, 0xAE, 1}, {0xC0, 0xC0, 1}, {0xC8, 0xC8, 1}, {0x40, 0x40, 1},
        {0x60, 0x60, 0},  {0x28, 0x28, 0}, {0xB0, 0xB8, 0}, {0xE0, 0xE0, 0}, {0xE3, 0xE3, 0},
        {0xEE, 0xEE, 0},
    };
    for (size_t i = 0; i < VP_COUNT(typical); i++) {
        if (code >= typical[i].first && code <= typical[i].last)
            return typical[i].points;
    }
    const page_command *row = find_command(code);
    return row->run == vp_page_unknown || row->run == vp_sed_test_mode ? -7 : -4;
}

static bool sets_address(const vp_logged_byte *byte)
{
    return !byte->is_data && (byte->value <= 0x18 || (byte->value >= 0xB0 && byte->value <= 0xB8));
}

/* The length of a page and both halves of a column, or of the column alone, in any order. */
static size_t address_length(const vp_logged_byte *bytes, size_t count)
{
    unsigned nibbles = 0;
    size_t length = 0;
    for (; length < count && sets_address(&bytes[length]); length++) {
        unsigned nibble = 1U << (bytes[length].value >> 4);
        if (nibbles & nibble)
            break;
        nibbles |= nibble;
    }
    return (nibbles & 3) == 3 ? length : 0;
}

static int detail_of(const vp_chip *chip, const vp_logged_byte *bytes, size_t count)
{
    const page_variant *variant = chip->variant;
    uint8_t telltale = ((const sed_variant *)variant->own)->telltale;
    for (size_t i = 0; i < count && telltale; i++) {
        if (!bytes[i].is_data && bytes[i].value == telltale)
            return VP_SCORE_SURE;
        i += bytes[i].is_data ? 0 : vp_page_find(variant, false, bytes[i].value)->parameters;
    }
    return 0;
}

static bool is_drawing(const vp_logged_byte *bytes, size_t count)
{
    const unsigned fewest_runs = 3;
    unsigned runs = 0;
    unsigned addressed = 0;
    bool has_address = false;
    for (size_t i = 1; i < count; i++) {
        bool opens_run = bytes[i].is_data && !bytes[i - 1].is_data;
        runs += opens_run;
        addressed += opens_run && has_address;
        has_address = !bytes[i].is_data && (has_address || address_length(bytes + i, count - i));
    }
    return addressed >= fewest_runs && 2 * addressed >= runs;
}

/* The relatives get the same score, and their glasses tell them apart. */
void vp_sed_weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence)
{
    evidence->detail = detail_of(chip, bytes, count);
    const uint8_t drawing = 0xB0;
    bool awaits_data = false; /* else data would be parameters, which this chip takes as commands */
    for (size_t i = 0; i < count; i++) {
        uint8_t code = bytes[i].value;
        size_t address = address_length(bytes + i, count - i);
        int points = bytes[i].is_data || address ? 0 : points_for(code);
        if (bytes[i].is_data) {
            vp_evidence_against(evidence, awaits_data || (i && bytes[i - 1].is_data) ? 0 : 7);
        } else if (address) {
            i += address - 1;
            awaits_data = true;
            if (i + 1 < count && bytes[i + 1].is_data)
                vp_evidence_for(evidence, drawing, VP_SCORE_PLAUSIBLE);
        } else if (points > 0) {
            bool is_ratio_or_bias = (code >= 0x23 && code <= 0x27) || code == 0xA3;
            vp_evidence_for(evidence, is_ratio_or_bias ? find_command(code)->first : code, points);
            awaits_data = evidence->counted[0xAF];
        } else {
            vp_evidence_against(evidence, -points);
            awaits_data |= points == 0;
        }
        if (!bytes[i].is_data && !address && find_command(code)->parameters)
            i += i + 1 < count && !bytes[i + 1].is_data;
    }
    evidence->is_drawing = is_drawing(bytes, count);
    bool sets_supply = evidence->counted[0x2F] || evidence->counted[0x20];
    evidence->has_start = count && !bytes[0].is_data &&
                          (bytes[0].value == 0xE2 || (bytes[0].value == 0xAE && sets_supply));
}

void vp_sed_claim(const vp_logged_byte *bytes, size_t count, vp_evidence *rival)
{
    vp_evidence own = {0};
    if (rival->score > 0)
        vp_sed_weigh(&vp_sed1565, bytes, count, &own);
    if (own.score >= VP_SCORE_LIKELY)
        rival->score = 0;
}

/* A turned picture may be meant. A mirrored one hardly is, but for the Hantronix module, whose own
 * init leaves column 0 at the right. */
static int fit_orientation(const vp_panel *panel, const vp_module *module)
{
    bool flips_y = vp_page_flips_y(panel, &module->glass);
    bool flips_x = vp_page_flips_x(panel, &module->glass) && (flips_y || !module->is_preferred);
    return flips_x != flips_y ? 0 : (flips_x ? 2 : 4) * VP_FIT_DETAIL;
}

/* Drivers differ in their contrast, so the voltage only decides between glasses that are alike. */
static int fit_drive(const vp_panel *panel, const vp_module *module)
{
    double share = vp_sed_volts(panel, module->chip) / module->glass.drive_volts;
    double deviation = share > 1 ? share - 1 : 1 - share;
    return (int)vp_max(VP_FIT_DETAIL * 14 / 10 - (int)(deviation * 50), 0);
}

int vp_sed_fit(const vp_panel *panel, const vp_module *module)
{
    const page_history *history = vp_page_history(panel);
    unsigned pages = (1U << module->info.height / PAGE_DOTS) - 1;
    bool fills_it =
        (history->pages & UINT8_MAX) == pages &&
        history->last_column + 1 >= history->first_column + (unsigned)module->info.width;
    return vp_page_fit_columns(panel, module) + fit_orientation(panel, module) +
           fit_drive(panel, module) + (fills_it ? 2 * VP_FIT_DETAIL : 0);
}

/* What the panel's registers would give on that module; 1 is nominal, or not set. */
static double contrast_on(const vp_panel *panel, const vp_module *module)
{
    if (!vp_step_is_reached(&panel->init, SED_STEP_CONTRAST) || panel->was_assumed_ready ||
        panel->settings[SED_SETTING_EXTERNAL_BIAS])
        return 1;
    return vp_contrast_level(module, vp_sed_volts(panel, module->chip),
                             panel->registers[REG_BIAS] ? 7 : 9);
}

static bool has_broken(const vp_panel *panel, const vp_rule *rule)
{
    return vp_rule_in_force(panel, rule)->count;
}

/* `panel` is one. Nothing about the Hantronix module can be set, so the driver must suit it. */
static bool may_be_for_hantronix(const vp_panel *panel, const vp_module *module)
{
    const uint16_t *reg = panel->registers;
    int pages = vp_page_covered(panel).y;
    return vp_facts_are_known(panel, VP_FACT(START)) && !reg[REG_COMMONS] && !reg[REG_BIAS] &&
           vp_page_suits_columns(panel, module) &&
           (!pages || pages * PAGE_DOTS == module->info.height) &&
           vp_contrast_is_readable(&module->glass, contrast_on(panel, module)) &&
           !has_broken(panel, &vp_sed_rules[SED_RULE_UNKNOWN]) &&
           !has_broken(panel, &vp_sed_rules[SED_RULE_TEST_MODE]) &&
           !has_broken(panel, &vp_module_timing(module)[VP_TIMING_CLOCK]);
}

/* A turned picture is left so, unless that is only the state that vpanel has assumed. */
static void adapt_orientation(const vp_panel *panel, unsigned facts, vp_glass *glass)
{
    if (vp_page_flips_x(panel, glass) == vp_page_flips_y(panel, glass) && !panel->was_assumed_ready)
        return;
    if ((facts & VP_FACT(GLASS)) && vp_page_flips_y(panel, glass))
        glass->row_order = panel->registers[REG_COMMONS] ? VP_ROWS_UP : VP_ROWS_DOWN;
    if (facts & VP_FACT(MIRRORING))
        glass->mirrored ^= vp_page_flips_x(panel, glass) != vp_page_flips_y(panel, glass);
}

bool vp_sed_adapt(const vp_panel *panel, unsigned facts, vp_module *module)
{
    vp_glass *glass = &module->glass;
    if (module->chip == &vp_sed1565)
        return panel->chip == module->chip && may_be_for_hantronix(panel, module);
    if (!vp_page_history(panel)->bytes)
        return true;
    if (facts & VP_FACT(GLASS)) {
        int pages = vp_page_covered(panel).y;
        vp_page_adapt_columns(panel, module);
        module->info.height =
            pages && !panel->was_assumed_ready ? pages * PAGE_DOTS : module->info.height;
    }
    adapt_orientation(panel, facts, glass);
    double level = contrast_on(panel, module);
    bool has_other_bias = glass->bias == 9 && panel->registers[REG_BIAS];
    if ((facts & VP_FACT(DRIVE)) &&
        (!vp_contrast_is_readable(glass, level) || (has_other_bias && level > 1)))
        vp_contrast_adapt(level, glass);
    return glass->row_order != VP_ROWS_UP_BY_HALVES || !vp_page_flips_y(panel, glass);
}
