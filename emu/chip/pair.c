#include "emu/chip/pair.h"

#include "emu/chip/state.h"

void vp_pair_drop(vp_panel *panel, const char *because)
{
    vp_word *half = &panel->part;
    if (!half->size)
        return;
    vp_site site = {.at = {half->latch_ps, half->origin}};
    vp_word lost = *half;
    half->size = 0;
    vp_report_at(panel, &vp_common_rules[VP_RULE_HALF_WORD], site,
                 "%s after 0x%02X, the first half of a word; that byte is lost", because,
                 (unsigned)lost.value);
    vp_log_ignored(panel, &lost, "half a word");
}

bool vp_pair_add(vp_panel *panel, const vp_word *byte, vp_word *word)
{
    vp_word *half = &panel->part;
    if (half->size && half->is_data != byte->is_data)
        vp_pair_drop(panel, "RS changed");
    if (!half->size) {
        vp_word_append(half, byte);
        return false;
    }
    half->size = 0;
    *word = (vp_word){half->quiet_since_ps,
                      half->start_ps,
                      byte->latch_ps,
                      half->origin,
                      half->value << 8 | byte->value,
                      2,
                      half->is_data};
    return true;
}
