#include "frontend/session/explanation.h"

#include "emu/base/text.h"
#include "emu/chip/ledger.h"
#include "emu/panel/diagnose.h"

/* Where the firmware is explains a blank glass, but not a picture that the chip gets wrong. */
static bool says_more(const vp_firmware_status *firmware, const vp_panel *panel,
                      const vp_cause *cause)
{
    if (!panel)
        return firmware->needs_input || firmware->unmodelled;
    return (cause->kind != VP_CAUSE_CHIP && cause->kind != VP_CAUSE_WRITE) || cause->words.blank;
}

static void describe_tally(const vp_panel *panel, vp_explanation *why)
{
    static const char *const fates[VP_FATES] = {"shown", "wrapped over earlier pixels",
                                                "off the glass", "dropped", "run as commands"};
    uint64_t bytes[VP_FATES];
    vp_ledger_tally(panel, bytes);
    for (vp_fate fate = 0; fate < VP_FATES; fate++) {
        const char *unit = *why->tally ? "" : bytes[fate] == 1 ? " byte" : " bytes";
        if (bytes[fate])
            vp_append(why->tally, sizeof why->tally, "%s%" PRIu64 "%s %s", *why->tally ? ", " : "",
                      bytes[fate], unit, fates[fate]);
        why->has_lost_bytes |= fate != VP_SHOWN && bytes[fate];
    }
}

vp_explanation vp_explain_run(const vp_panel *panel, const char *driver,
                              const vp_firmware_status *firmware, const vp_source *source)
{
    static const vp_firmware_status none;
    vp_explanation why = {panel ? vp_panel_cause(panel) : (vp_cause){0}};
    if (panel)
        describe_tally(panel, &why);
    if (why.cause.kind == VP_CAUSE_AS_COMMANDS) /* they have set the chip up at random */
        driver = "";
    vp_append(why.driver.text, sizeof why.driver.text, "%s", driver);
    why.advice = vp_firmware_status_advise(firmware ? firmware : &none, &why.cause);
    if (firmware && firmware->state != VP_FIRMWARE_UNKNOWN) {
        vp_place place;
        vp_source_locate(source, firmware->origin, &place);
        why.firmware = vp_firmware_status_describe(firmware, &place);
        why.firmware_needs_input = firmware->needs_input;
        if (says_more(firmware, panel, &why.cause))
            why.lead = VP_LEAD_WITH_FIRMWARE;
    }
    if (*driver)
        why.lead = why.cause.words.blank ? VP_LEAD_WITH_DRIVER : VP_LEAD_WITH_CAUSE;
    return why;
}
