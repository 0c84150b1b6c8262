#include "frontend/base/source/firmware_status.h"

#include "emu/base/text.h"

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

vp_sentences vp_firmware_status_advise(const vp_firmware_status *where, const vp_cause *cause)
{
    vp_sentences said = {""};
    bool has_advice = cause && !(where->advice[0] && cause->kind == VP_CAUSE_DRAWN_BLANK);
    const char *advice = has_advice ? cause->words.advice : "";
    if (*advice && !cause->awaits_traffic) {
        append_sentence(&said, "", advice);
        append_sentence(&said,
                        "To move the firmware on: ", where->needs_input ? where->option : "");
        return said;
    }

    bool leads = where->needs_input || where->state == VP_FIRMWARE_ASLEEP;
    append_sentence(&said, "", leads ? "" : advice);
    if (!said.text[0] || where->option[0]) /* a plain halt is no news beside the panel's advice */
        append_sentence(&said, "", where->advice);
    if (where->unmodelled) {
        append_sentence(&said, "It may be waiting for ", where->unmodelled);
        vp_append(said.text, sizeof said.text, ", which vpanel does not simulate.");
    }
    append_sentence(&said, "If that is not the reason: ", leads ? advice : "");
    return said;
}
