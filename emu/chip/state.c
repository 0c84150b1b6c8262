#include "emu/chip/state.h"

#include <string.h>

void vp_panel_update_power(vp_panel *panel)
{
    if (vp_panel_is_lit(panel))
        panel->pixels_when_dark = panel->frames.pixels;
    else
        panel->light_ps = panel->here.time_ps + panel->chip->light_delay_ps;
    vp_power before = panel->power;
    panel->has_shown_pixels |= before == VP_POWER_ON && panel->frames.pixels;
    panel->power = panel->chip->power(panel);
    if (before == VP_POWER_ON && panel->power != VP_POWER_ON) {
        panel->darkened = panel->here;
        panel->darkened_by = panel->log.last_name;
        panel->ledger.stray.undoer = panel->ledger.stray.is_running ? panel->log.last_name : NULL;
    }
    if (vp_panel_is_lit(panel))
        panel->reset_after_light_ps = VP_NEVER;
    if (vp_panel_is_lit(panel) && panel->first_light_ps == VP_NEVER)
        panel->first_light_ps = panel->light_ps;
}

void vp_panel_reset(vp_panel *panel)
{
    const vp_chip *chip = panel->chip;
    memset(panel->state, 0, chip->state_size);
    for (size_t i = 0; i < chip->register_count; i++)
        panel->registers[i] = chip->registers[i].after_reset;
    panel->part.size = 0;
    panel->was_assumed_ready = false;
    vp_stream_close(&panel->stream);
    panel->chip_due_ps = INT64_MAX;
    panel->window = (vp_addressing){
        .columns.end = (uint16_t)(panel->memory.columns - 1),
        .rows.end = (uint16_t)(panel->memory.rows - 1),
        .mask = chip->address_mask,
    };
    for (size_t step = 1; step < chip->step_count && vp_panel_byte_count(panel); step++)
        panel->undone = vp_step_is_reached(&panel->init, step) ? panel->here : panel->undone;
    vp_steps_clear(&panel->init);
    if (chip->reset)
        chip->reset(panel);
    vp_panel_update_power(panel);
    panel->reset_after_light_ps =
        panel->first_light_ps == VP_NEVER ? VP_NEVER : panel->here.time_ps;
    panel->pixels_at_reset = panel->frames.pixels;
    panel->commands_at_reset = panel->log.commands;
}
