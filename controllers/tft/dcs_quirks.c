/* What real modules did with traffic that the datasheets allow. Each chip lists its reports. */
#include "controllers/tft/dcs.h"
#include "emu/base/text.h"

static const struct {
    const char *traffic, *advice;
} quirks[DCS_QUIRK_COUNT] = {
    [DCS_END_PAST_MEMORY] = {"a window ends past the memory",
                             "End addresses are inclusive: send the last column and row."},
    [DCS_SPI_MODE_2] = {"the SPI is in mode 2", "Use mode 3, or mode 0 with a CS pin."},
    [DCS_RGB_INTERFACE] = {"RM in B6 gives the memory to the RGB interface",
                           "Clear bit 5 of its first parameter: 80 works."},
    [DCS_WINDOW_NOT_FILLED] = {"a window is not filled exactly",
                               "Give each write a window of its own size."},
    [DCS_NOP_WITHOUT_CS] = {"NOP (00) is sent with no CS", "Leave the NOP out."},
};

void vp_dcs_meet_quirk(vp_panel *panel, dcs_quirk quirk)
{
    const dcs_report *report = &vp_dcs_variant(panel)->reports[quirk];
    dcs *chip = panel->state;
    if (!report->symptom || (chip->history.quirks_met >> quirk & 1))
        return;
    chip->history.quirks_met |= 1U << quirk;
    char advice[200] = "";
    vp_append(advice, sizeof advice, "%s The report is %s.", quirks[quirk].advice, report->source);
    vp_report_at(panel, &vp_dcs_rules[DCS_RULE_REPORTED], (vp_site){chip->began, .advice = advice},
                 "%s; on a real %s, %s", quirks[quirk].traffic, panel->chip->name, report->symptom);
}
