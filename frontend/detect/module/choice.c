#include "frontend/detect/module/choice.h"

#include "emu/base/text.h"
#include "emu/panel/inspect.h"

/* A vendor's commands say more about the chip than the size of a drawing does. */
enum {
    POINTS_PER_DETAIL = 3
};

static int points_of_chip(const vp_recogniser *recogniser, const vp_module *module)
{
    return POINTS_PER_DETAIL * vp_recogniser_weigh(recogniser, module).detail;
}

vp_choice vp_choose(const vp_recogniser *recogniser, const vp_panel *panel, bool any_chip)
{
    vp_choice choice = {0};
    const vp_module *module = NULL;
    for (size_t i = 0; (module = vp_module_at(i)); i++) {
        if (module->any_glass ||
            !(any_chip ? vp_chips_are_alike(module->chip, vp_panel_module(panel)->chip)
                       : module->chip == vp_panel_module(panel)->chip))
            continue;
        int points =
            vp_panel_module(panel)->chip->fit(panel, module) + points_of_chip(recogniser, module);
        if (!choice.module || points > choice.points) {
            choice = (vp_choice){module, choice.module, points, choice.points};
        } else if (!choice.rival || points > choice.rival_points) {
            choice.rival = module;
            choice.rival_points = points;
        }
    }
    if (choice.points - choice.rival_points >= VP_FIT_DETAIL / 2)
        choice.rival = NULL;
    return choice;
}

/* NULL unless another row of the family fits clearly better. */
static const vp_module *better_relative(const vp_recogniser *recogniser, const vp_panel *panel)
{
    if (!vp_panel_module(panel)->chip->fit || !vp_panel_details(panel).frames->pixels)
        return NULL;
    vp_choice best = vp_choose(recogniser, panel, true);
    int own = vp_panel_module(panel)->chip->fit(panel, vp_panel_module(panel)) +
              points_of_chip(recogniser, vp_panel_module(panel));
    return best.points >= own + VP_FIT_DETAIL ? best.module : NULL;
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
        vp_append(words->advice, sizeof words->advice,
                  "Use a driver for the %s. If you have the other module, use --panel %s",
                  own->chip->name, other->info.name);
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
        vp_append(check.text, sizeof check.text,
                  " as it is in the table; try without --set glass.*");
    else if (other)
        vp_append(check.text, sizeof check.text, "; this module is the %s; try --panel %s",
                  own->info.name, other->info.name);
    return check;
}
