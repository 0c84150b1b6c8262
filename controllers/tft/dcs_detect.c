/* The shared commands show that traffic is for a DCS controller, and the vendor's which one. */
#include "controllers/tft/dcs.h"

enum {
    VENDOR_POINTS = 4,
    FEWEST_FOREIGN_COMMANDS = 3
};

/* A command, and the data up to the next. */
typedef struct sent {
    uint8_t code;
    const vp_logged_byte *data;
    size_t count;
} sent;

static bool is_a_window(const sent *command)
{
    const vp_logged_byte *data = command->data;
    return data[0].value <= 1 && data[2].value <= 1 &&
           (data[0].value << 8 | data[1].value) <= (data[2].value << 8 | data[3].value);
}

static int points_for_shared(const sent *command, const dcs_command *known)
{
    bool fits = command->count == known->count;
    switch (command->code) {
    case DCS_CASET:
    case DCS_RASET:
        return fits && is_a_window(command) ? 12 : -6;
    case DCS_COLMOD:
        return fits && (command->data->value & 0x88) == 0 &&
                       ((command->data->value & 7) >= DCS_12_BITS || command->data->value == 0x61)
                   ? 12
                   : -6;
    case DCS_MADCTL:
        return fits && (command->data->value & 3) == 0 ? 8 : -4;
    case DCS_RAMWR:
    case DCS_WRMEMC:
        return command->count >= 2 ? 4 : 0;
    case DCS_SLPOUT:
    case 0x29:
        return fits ? 8 : command->count == 1 && command->data->value == 0 ? 4 : -6;
    case DCS_SWRESET:
        return fits ? 4 : -6;
    default:
        return fits || known->reads ? 1 : -2;
    }
}

void vp_dcs_weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence)
{
    const dcs_variant *variant = chip->variant;
    vp_evidence own = {0};
    vp_evidence foreign = {0};
    for (size_t i = 0; i < count; i++) {
        if (bytes[i].is_data)
            continue;
        sent command = {bytes[i].value, bytes + i + 1};
        while (i + 1 + command.count < count && command.data[command.count].is_data)
            command.count++;
        const dcs_command *known = vp_dcs_find(variant, command.code);
        bool is_cut_off = i + 1 + command.count == count && known && command.count < known->count;
        i += command.count;
        while (known && known->reads && i + 1 < count && !bytes[i + 1].opens_frame &&
               !bytes[i + 1].value)
            i++; /* the clocks for the answer, with RS left low */

        if (is_cut_off)
            break;
        if (command.code < DCS_FIRST_VENDOR_CODE) {
            int points = known                            ? points_for_shared(&command, known)
                         : command.code == variant->lacks ? 0
                                                          : -8;
            bool ends_an_init = evidence->counted[DCS_SLPOUT] && evidence->counted[DCS_COLMOD] &&
                                evidence->counted[DCS_DISPON];
            evidence->has_start |= points > 0 && !evidence->counted[DCS_RAMWR] &&
                                   (command.code == DCS_SWRESET || ends_an_init);
            if (points > 0)
                vp_evidence_for(evidence, command.code, points);
            else
                vp_evidence_against(evidence, -points);
        } else if (known && command.count <= known->count && (command.count || !known->count)) {
            vp_evidence_for(&own, command.code,
                            command.count + known->spare >= known->count ? VENDOR_POINTS : 1);
        } else if (!known && variant->needs_unlisted_commands &&
                   (own.counted[0xFE] || own.counted[0xEF])) {
            vp_evidence_for(&own, command.code, 1);
        } else if (!known || !known->reads) {
            vp_evidence_for(&foreign, command.code, 1);
        }
    }

    /* Many chips that are not modelled have the shared commands too. */
    bool is_foreign =
        foreign.score >= FEWEST_FOREIGN_COMMANDS && 2 * VENDOR_POINTS * foreign.score > own.score;
    evidence->detail = own.score - VENDOR_POINTS * foreign.score;
    if (is_foreign)
        evidence->score = 0;
    else if (evidence->score >= VP_SCORE_SURE)
        evidence->score = (int)vp_max(evidence->score + evidence->detail, VP_SCORE_SURE);
    else if (evidence->score >= VP_SCORE_LIKELY)
        evidence->score += evidence->detail;
}
