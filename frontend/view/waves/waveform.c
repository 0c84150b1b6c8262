#include "frontend/view/waves/waveform.h"

#include "emu/panel/inspect.h"

const vp_block *vp_block_before(const vp_history *history, vp_time time_ps)
{
    const vp_block *block = history->oldest;
    while (block->next && block->next->start_ps < time_ps)
        block = block->next;
    return block;
}

static void choose_lanes(vp_waveform *waveform, const vp_framing *framing, unsigned moved_pins)
{
    bool is_i2c = waveform->is_i2c;
    const struct {
        const char *name;
        unsigned pin;
        bool is_there;
    } pins[VP_MAX_LANES] = {
        {"CS", VP_PIN_CS, !is_i2c},
        {"RS", VP_PIN_RS, vp_framing_has_rs_pin(framing)},
        {is_i2c ? "SCL" : "SCK", VP_PIN_SCK, true},
        {is_i2c ? "SDA" : "MOSI", VP_PIN_MOSI, true},
        {"RESET", VP_PIN_RESET, !is_i2c || (moved_pins & VP_PIN_RESET)},
        {"light", VP_PIN_BACKLIGHT, moved_pins & VP_BACKLIGHT_DRIVEN},
    };
    waveform->lane_count = 0;
    for (size_t i = 0; i < VP_COUNT(pins); i++) {
        bool carries_bits = pins[i].pin & (VP_PIN_SCK | VP_PIN_MOSI);
        if (pins[i].is_there)
            waveform->lanes[waveform->lane_count++] =
                (vp_lane){pins[i].name, pins[i].pin, carries_bits && waveform->lacks_bit_timing,
                          !(moved_pins & pins[i].pin) && pins[i].pin != VP_PIN_BACKLIGHT};
    }
}

void vp_waveform_sample(vp_waveform *waveform, const vp_history *history, vp_time_base base)
{
    const vp_panel *panel = history->ahead->panel;
    base.columns = (int)vp_min(vp_max(base.columns, 1), VP_MAX_COLUMNS);
    waveform->base = base;
    vp_details details = vp_panel_details(panel);
    waveform->is_i2c = details.decoder->is_i2c;
    waveform->shows_acks = details.shows_acks;
    waveform->lacks_bit_timing = details.lacks_bit_timing;
    waveform->resolution_ps = details.decoder->resolution_ps;
    choose_lanes(waveform, vp_panel_module(panel)->framing, history->overview.moved_pins);
    vp_waveform_sample_levels(waveform, history);
    vp_waveform_decode_words(waveform, history);
    vp_waveform_name_commands(waveform, history);
}
