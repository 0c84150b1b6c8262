#include "emu/panel/glass_settings.h"

#include "emu/chip/state.h"
#include "emu/panel/settings.h"
#include "emu/panel/timing.h"

static vp_module *own_module(vp_panel *panel)
{
    panel->custom.row = vp_module_row(panel->module);
    panel->module = &panel->custom;
    return &panel->custom;
}

static bool fits(vp_point size, int columns, int rows)
{
    return size.x > 0 && size.y > 0 && size.x <= columns && size.y <= rows;
}

static bool was_given(const vp_panel *panel, bool (*apply)(vp_panel *panel, uint64_t value))
{
    size_t index = 0;
    while (vp_module_setting(panel->module, index)->apply != apply)
        index++;
    return panel->settings_given >> index & 1;
}

/* A size or an origin that the user has set never gives way. */
static bool keeps_what_was_given(const vp_panel *panel, vp_point memory, vp_point size)
{
    vp_point origin = was_given(panel, vp_set_origin) ? panel->module->glass.origin : (vp_point){0};
    bool may_shrink = !was_given(panel, vp_set_size) && !origin.x && !origin.y;
    return may_shrink || fits((vp_point){origin.x + size.x, origin.y + size.y}, memory.x, memory.y);
}

/* So that memory, size and origin can be set in this order, whatever they were. */
static void pull_glass_into_memory(vp_panel *panel)
{
    vp_module *module = own_module(panel);
    vp_module_info *info = &module->info;
    info->width = (int)vp_min(info->width, panel->memory.columns);
    info->height = (int)vp_min(info->height, panel->memory.rows);
    module->glass.origin.x =
        (int)vp_min(module->glass.origin.x, panel->memory.columns - info->width);
    module->glass.origin.y = (int)vp_min(module->glass.origin.y, panel->memory.rows - info->height);
}

bool vp_set_memory(vp_panel *panel, uint64_t value)
{
    vp_point size = vp_setting_pair(value);
    const vp_module_info *info = &panel->module->info;
    if (!fits(size, panel->chip->memory_columns, panel->chip->memory_rows) ||
        !keeps_what_was_given(panel, size, (vp_point){info->width, info->height}) ||
        vp_panel_byte_count(panel))
        return false;
    bool was_ready = vp_panel_is_lit(panel);
    own_module(panel)->glass.memory = size;
    panel->memory.columns = size.x;
    panel->memory.rows = size.y;
    pull_glass_into_memory(panel);
    vp_memory_scramble(&panel->memory, panel->module->info.bits_per_pixel,
                       panel->settings[VP_SETTING_SEED]);
    vp_panel_reset(panel);
    if (was_ready)
        vp_panel_assume_ready(panel);
    return true;
}

bool vp_set_size(vp_panel *panel, uint64_t value)
{
    vp_point size = vp_setting_pair(value);
    if (!fits(size, panel->memory.columns, panel->memory.rows) ||
        !keeps_what_was_given(panel, vp_module_memory(panel->module), size))
        return false;
    vp_module_info *info = &own_module(panel)->info;
    info->width = size.x;
    info->height = size.y;
    pull_glass_into_memory(panel);
    panel->frames.pixels_into_frame = 0;
    return true;
}

bool vp_set_origin(vp_panel *panel, uint64_t value)
{
    const vp_module_info *info = &panel->module->info;
    vp_point origin = vp_setting_pair(value);
    if (!fits((vp_point){origin.x + info->width, origin.y + info->height}, panel->memory.columns,
              panel->memory.rows))
        return false;
    own_module(panel)->glass.origin = origin;
    return true;
}

bool vp_set_mirrored(vp_panel *panel, uint64_t value)
{
    own_module(panel)->glass.mirrored = value;
    return true;
}

bool vp_set_order(vp_panel *panel, uint64_t value)
{
    own_module(panel)->glass.bgr = value;
    return true;
}

bool vp_set_inverted(vp_panel *panel, uint64_t value)
{
    own_module(panel)->glass.inverted = value;
    return true;
}

bool vp_set_rows(vp_panel *panel, uint64_t value)
{
    own_module(panel)->glass.row_order = (vp_row_order)value;
    return true;
}

bool vp_set_drive(vp_panel *panel, uint64_t value)
{
    own_module(panel)->glass.drive_volts = (double)value / 1000;
    return true;
}

bool vp_set_wires(vp_panel *panel, uint64_t value)
{
    const vp_framing *framings[] = {vp_module_row(panel->module)->framing, &vp_three_wire, &vp_i2c};
    if (panel->serial.bits || panel->serial.started ||
        (framings[value] == &vp_i2c && !panel->chip->has_i2c))
        return false;
    own_module(panel)->framing = framings[value];
    vp_timing_apply(panel);
    return true;
}

bool vp_set_address(vp_panel *panel, uint64_t value)
{
    panel->i2c.address = (uint8_t)(VP_I2C_ADDRESS + value);
    panel->i2c.address_is_fixed = true;
    return true;
}
