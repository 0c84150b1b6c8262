#include "controllers/mono/contrast.h"

#include "emu/base/units.h"
#include "emu/panel/diagnose.h"

/* Assumed: this far from the glass's nominal drive, the picture is too pale or too dark to read. */
#define READABLE_DEVIATION 0.25

/* An off dot gets bias - 2 steps of the supply while its row is selected, and else one step. */
static double mean_square(unsigned bias, int rows)
{
    double selected = bias - 2.0;
    return (selected * selected + rows - 1) / rows / (bias * bias);
}

double vp_contrast_level(const vp_module *module, double volts, unsigned bias)
{
    const vp_glass *glass = &module->glass;
    int rows = module->info.height;
    double square = glass->bias ? mean_square(bias, rows) / mean_square(glass->bias, rows) : 1;
    double root = 1;
    for (int i = 0; i < 6; i++) /* Newton's method, since the core has no libm */
        root = (root + square / root) / 2;
    return volts * root / glass->drive_volts;
}

bool vp_contrast_is_readable(const vp_glass *glass, double level)
{
    if (glass->darkest > 0)
        return level >= glass->palest && level <= glass->darkest;
    return level >= 1 - READABLE_DEVIATION && level <= 1 + READABLE_DEVIATION;
}

void vp_contrast_adapt(double level, vp_glass *glass)
{
    glass->drive_volts = (int)(10 * level * glass->drive_volts + 0.5) / 10.0;
}

bool vp_contrast_explain(const vp_glass *glass, double level, double volts, const char *advice,
                         vp_diagnosis *diagnosis)
{
    if (vp_contrast_is_readable(glass, level))
        return false;
    vp_explain(diagnosis, advice,
               "a drive voltage of %s probably leaves the picture too %s to read",
               vp_format_volts(volts).text, level < 1 ? "pale" : "dark");
    diagnosis->blank = false;
    return true;
}
