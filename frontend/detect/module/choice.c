#include "frontend/detect/module/choice.h"

#include "emu/base/text.h"
#include "emu/panel/inspect.h"

/* A vendor's commands say more about the chip than the size of a drawing does. */
enum {
    POINTS_PER_DETAIL = 3,
    POINTS_FOR_THE_SIZE = 6 * VP_FIT_DETAIL,
    DECISIVE_POINTS = 10 * VP_FIT_EXACT
};

static int points_of_chip(const vp_recogniser *recogniser, const vp_module *module)
{
    return POINTS_PER_DETAIL * vp_recogniser_weigh(recogniser, module).detail;
}

static int fit(const vp_panel *panel, const vp_module *module)
{
    return module->chip->fit ? module->chip->fit(panel, module) : 0;
}

/* A row counts as it is and as it is changed, so that the one that needs least wins. After a late
 * start, what is drawn may be any part of the glass, so a change proves nothing. */
static vp_choice weigh_row(const vp_recogniser *recogniser, const vp_panel *panel,
                           const vp_module *row, unsigned open)
{
    vp_choice choice = {*row};
    choice.module.row = row;
    if (open & VP_FACT(START))
        row->chip->adapt(panel, VP_FACT(START), &choice.module);
    int own_fit = fit(panel, &choice.module);
    choice.points = own_fit + points_of_chip(recogniser, row);
    if (!open)
        return choice;
    bool suits = row->chip->adapt(panel, open & ~VP_FACT(START), &choice.module);
    const vp_module_info *info = &choice.module.info;
    int changed_fit = open & VP_FACT(START) ? own_fit : fit(panel, &choice.module);
    bool has_its_size = changed_fit >= VP_FIT_EXACT && info->width == row->info.width &&
                        info->height == row->info.height;
    choice.points +=
        changed_fit + points_of_chip(recogniser, row) + has_its_size * POINTS_FOR_THE_SIZE;
    choice.points += !suits ? -DECISIVE_POINTS : row->is_preferred ? DECISIVE_POINTS : 0;
    return choice;
}

vp_choice vp_choose(const vp_recogniser *recogniser, const vp_panel *panel, bool any_chip,
                    unsigned open)
{
    const vp_chip *chip = vp_panel_module(panel)->chip;
    vp_choice best = {0};
    const vp_module *row = NULL;
    for (size_t i = 0; (row = vp_module_at(i)); i++) {
        if (row->any_glass || !(any_chip ? vp_chips_are_alike(row->chip, chip) : row->chip == chip))
            continue;
        vp_choice next = weigh_row(recogniser, panel, row, open);
        if (!best.module.row || next.points > best.points) {
            best = (vp_choice){next.module, best.module.row, next.points, best.points};
        } else if (!best.rival || next.points > best.rival_points) {
            best.rival = row;
            best.rival_points = next.points;
        }
    }
    if (best.points - best.rival_points >= VP_FIT_DETAIL / 2)
        best.rival = NULL;
    return best;
}

static bool differ(vp_point a, vp_point b)
{
    return a.x != b.x || a.y != b.y;
}

/* The settings that make a module out of its row. */
static void append_settings(const vp_module *module, char *text, size_t size)
{
    static const char *const row_orders[] = {
        [VP_ROWS_DOWN] = "down", [VP_ROWS_UP] = "up", [VP_ROWS_WOVEN] = "woven"};
    const vp_module *row = module->row;
    const vp_glass *glass = &module->glass;
    vp_point memory = vp_module_memory(module);
    if (differ(memory, vp_module_memory(row)))
        vp_append(text, size, " --set glass.memory=%dx%d", memory.x, memory.y);
    if (module->info.width != row->info.width || module->info.height != row->info.height)
        vp_append(text, size, " --set glass.size=%dx%d", module->info.width, module->info.height);
    if (differ(glass->origin, row->glass.origin))
        vp_append(text, size, " --set glass.origin=%d,%d", glass->origin.x, glass->origin.y);
    if (glass->row_order != row->glass.row_order)
        vp_append(text, size, " --set glass.rows=%s", row_orders[glass->row_order]);
    if (glass->mirrored != row->glass.mirrored)
        vp_append(text, size, " --set glass.mirrored=%s", glass->mirrored ? "yes" : "no");
    if (glass->bgr != row->glass.bgr)
        vp_append(text, size, " --set glass.order=%s", glass->bgr ? "bgr" : "rgb");
    if (glass->inverted != row->glass.inverted)
        vp_append(text, size, " --set glass.inverted=%s", glass->inverted ? "yes" : "no");
    if (glass->drive_volts < row->glass.drive_volts || glass->drive_volts > row->glass.drive_volts)
        vp_append(text, size, " --set glass.drive=%.1fV", glass->drive_volts);
}

vp_choice_words vp_describe_choice(const vp_choice *choice, bool has_traffic, bool is_chip_named)
{
    const vp_module *row = choice->module.row;
    const vp_module_info *info = &row->info;
    char settings[300] = "";
    append_settings(&choice->module, settings, sizeof settings);
    vp_choice_words said = {""};
    vp_append(said.text, sizeof said.text, "%s, the module is taken as %s (%s, %dx%d)",
              has_traffic ? "from the traffic" : "with no commands to go by", info->name,
              info->description, info->width, info->height);
    if (*settings)
        vp_append(said.text, sizeof said.text, ", changed to fit the driver as by --panel %s%s",
                  info->name, settings);
    else if (choice->rival && has_traffic)
        vp_append(said.text, sizeof said.text, ", but %s fits as well", choice->rival->info.name);
    if (row->chip->doubt && !is_chip_named && has_traffic)
        vp_append(said.text, sizeof said.text, "; %s", row->chip->doubt);
    vp_append(said.text, sizeof said.text, "; %s, give --panel a name from 'vpanel list panels'",
              *settings ? "if your screen differs from this picture" : "for another");
    return said;
}

const vp_module *vp_other_chips_row(const vp_recogniser *recogniser, const vp_panel *panel)
{
    const vp_module *row = vp_choose(recogniser, panel, true, 0).module.row;
    int lead = points_of_chip(recogniser, row) - points_of_chip(recogniser, vp_panel_module(panel));
    return lead >= VP_FIT_DETAIL ? row : NULL;
}

/* NULL unless another row of the family fits clearly better. */
static const vp_module *better_relative(const vp_recogniser *recogniser, const vp_panel *panel)
{
    if (!vp_panel_module(panel)->chip->fit || !vp_panel_details(panel).frames->pixels)
        return NULL;
    if (vp_panel_details(panel).guesses & VP_FACTS_OF_THE_GLASS)
        return vp_other_chips_row(recogniser, panel);
    vp_choice best = vp_choose(recogniser, panel, true, 0);
    const vp_module *module = vp_panel_module(panel);
    if (best.module.chip != module->chip &&
        points_of_chip(recogniser, &best.module) <= points_of_chip(recogniser, module) &&
        module->info.bits_per_pixel > 1)
        best = vp_choose(recogniser, panel, false,
                         0); /* the size of a drawing does not show a TFT's chip */
    int own = weigh_row(recogniser, panel, vp_panel_module(panel), 0).points;
    return best.points >= own + VP_FIT_DETAIL ? best.module.row : NULL;
}

vp_driver_check vp_check_driver(const vp_recogniser *recogniser, vp_guess guess,
                                const vp_panel *panel)
{
    const vp_module *own = vp_panel_module(panel);
    const vp_driver_mistake *mistake = guess.sure ? guess.mistake : NULL;
    const vp_module *other = NULL;
    vp_driver_check check = {""};
    vp_diagnosis *words = &check.cause.words;
    if (guess.sure && !vp_chips_are_alike(guess.module->chip, own->chip)) {
        other = guess.module;
        check.cause = (vp_cause){VP_CAUSE_DRIVER, VP_NOWHERE};
        vp_append(words->cause, sizeof words->cause,
                  "the driver is for the %s, but this module is the %s", other->chip->name,
                  own->info.name);
        vp_append(words->advice, sizeof words->advice, "Use a driver for the %s.", own->chip->name);
    } else if (mistake) {
        check.cause = (vp_cause){VP_CAUSE_DRIVER, VP_NOWHERE};
        vp_append(words->cause, sizeof words->cause, "%s", mistake->cause);
        vp_append(words->advice, sizeof words->advice, "%s", mistake->advice);
    } else if (!(other = better_relative(recogniser, panel))) {
        return check;
    }

    vp_append(check.text, sizeof check.text, "the traffic looks like a driver for the %s",
              other ? other->info.name : own->chip->name);
    if (mistake)
        vp_append(check.text, sizeof check.text, ", %s", mistake->how);
    if (other == vp_module_row(own))
        vp_append(check.text, sizeof check.text, " as it is in the table, with no --set glass.*");
    else if (other)
        vp_append(check.text, sizeof check.text, "; this module is the %s", own->info.name);
    return check;
}
