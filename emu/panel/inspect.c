#include "emu/panel/inspect.h"

#include "emu/chip/state.h"

vp_details vp_panel_details(const vp_panel *panel)
{
    return (vp_details){
        .decoder = &panel->serial,
        .deframer = &panel->deframer,
        .frames = &panel->frames,
        .open_pixels = vp_log_is_open(&panel->log, VP_COMMAND_PIXELS) ? &panel->log.entry : NULL,
        .i2c_calls = panel->i2c.calls,
        .i2c_address = panel->i2c.address,
        .refresh_hz = (uint32_t)panel->settings[VP_SETTING_REFRESH],
        .commands = panel->log.commands,
        .here_ps = panel->here.time_ps,
        .light_ps = panel->light_ps,
        .mounting = (int)panel->settings[VP_SETTING_ROTATION],
        .is_mounting_stated = panel->settings_given >> VP_SETTING_ROTATION & 1,
        .is_lit = vp_panel_is_lit(panel),
        .guesses = panel->findings.guesses,
        .facts_of_first_error = panel->findings.facts_of_first_error,
        .is_timing_a_wait = panel->init.waiting,
        .changes_by_itself = panel->chip_due_ps <= VP_TIME_MAX,
        .reset_fell_unseen = panel->reset_pin.fell_unseen,
        .lacks_bit_timing = panel->lacks_bit_timing,
        .shows_acks = panel->i2c.sees_acks,
        .lost_traffic = panel->lost_traffic,
        .failed_before_loss = panel->failed_before_loss,
    };
}

int vp_panel_driver_turns(const vp_panel *panel)
{
    return panel->chip->driver_turns ? panel->chip->driver_turns(panel) : 0;
}

uint32_t vp_panel_clock_hz(const vp_panel *panel)
{
    vp_status status;
    vp_panel_status(panel, &status);
    return panel->lacks_bit_timing ? 0 : status.clock_hz;
}

uint32_t vp_panel_cell(const vp_panel *panel, int column, int row)
{
    return panel->memory.cells[vp_memory_index(&panel->memory, column, row)];
}
