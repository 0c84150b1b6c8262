#include "frontend/base/source/firmware_status.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/chip/state.h"
#include "emu/panel/diagnose.h"

vp_sentences vp_firmware_status_describe(const vp_firmware_status *where, const vp_place *place)
{
    vp_sentences said = {""};
    vp_append(said.text, sizeof said.text, "%s%s%s", where->doing, place->detail[0] ? ", " : "",
              place->detail);
    return said;
}

static void append_sentence(vp_sentences *said, const char *lead, const char *sentence)
{
    if (*sentence)
        vp_append(said->text, sizeof said->text, "%s%s%s", said->text[0] ? " " : "", lead,
                  sentence);
}

/* Whether the panel only lacks more traffic, as against having got the wrong traffic. */
static bool awaits_more(const vp_panel *panel, const vp_diagnosis *diagnosis)
{
    vp_status status;
    vp_panel_status(panel, &status);
    if (panel->first_cause.cause[0] || panel->power == VP_POWER_FAILED)
        return false;
    if (status.lit)
        return !diagnosis->blank || vp_is_drawn_blank(diagnosis);
    if (!status.bytes)
        return !panel->bytes_in_reset && !panel->serial.losses.unselected_clocks;
    return !status.pixels;
}

vp_sentences vp_firmware_status_advise(const vp_firmware_status *where, const vp_panel *panel)
{
    vp_sentences said = {""};
    vp_diagnosis diagnosis = {0};
    bool is_flawed = panel && vp_panel_diagnose(panel, &diagnosis);
    if (where->advice[0] && vp_is_drawn_blank(&diagnosis))
        diagnosis.advice[0] = '\0';
    if (is_flawed && !awaits_more(panel, &diagnosis) && diagnosis.advice[0]) {
        append_sentence(&said, "", diagnosis.advice);
        append_sentence(&said,
                        "To move the firmware on: ", where->needs_input ? where->option : "");
        return said;
    }

    bool leads = where->needs_input || where->state == VP_FIRMWARE_ASLEEP;
    append_sentence(&said, "", leads ? "" : diagnosis.advice);
    if (!said.text[0] || where->option[0]) /* a plain halt is no news beside the panel's advice */
        append_sentence(&said, "", where->advice);
    if (where->unmodelled) {
        append_sentence(&said, "It may be waiting for ", where->unmodelled);
        vp_append(said.text, sizeof said.text, ", which vpanel does not simulate.");
    }
    append_sentence(&said, "If that is not the reason: ", leads ? diagnosis.advice : "");
    return said;
}
