/* Making and copying a panel, and its status. */
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "emu/chip/state.h"
#include "emu/glass/backlight.h"
#include "emu/glass/glass.h"
#include "emu/glass/scan.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "emu/panel/timing.h"

#define NO_RESET_PULSE ((vp_reset_pin){INT64_MAX, {VP_LONG_AGO, 0}, VP_NEVER})

/* Offsets into a panel's allocation. */
typedef struct layout {
    size_t state, stamps, cells, scanned, size;
} layout;

const char *vp_version(void)
{
    return VP_VERSION;
}

const vp_module_info *vp_module_describe(const vp_module *module)
{
    return module ? &module->info : NULL;
}

static size_t aligned(size_t offset)
{
    return (offset + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
}

/* There is room for the largest glass that a setting can ask for. */
static layout lay_out(const vp_chip *chip)
{
    size_t cells = (size_t)chip->memory_columns * (size_t)chip->memory_rows;
    layout at = {.state = aligned(sizeof(vp_panel))};
    at.stamps = aligned(at.state + chip->state_size);
    at.cells = aligned(at.stamps + cells * sizeof(vp_stamp));
    at.scanned = aligned(at.cells + cells * sizeof(uint32_t));
    at.size = at.scanned + cells * sizeof(uint32_t);
    return at;
}

size_t vp_panel_size(const vp_panel *panel)
{
    return lay_out(panel->chip).size;
}

static void point_at_own_arrays(vp_panel *panel)
{
    layout at = lay_out(panel->chip);
    char *base = (char *)panel;
    panel->state = base + at.state;
    panel->memory.stamps = (void *)(base + at.stamps);
    panel->memory.cells = (void *)(base + at.cells);
    panel->scan.pixels = (void *)(base + at.scanned);
    panel->serial.self = panel;
    if (panel->custom.row)
        panel->module = &panel->custom;
}

vp_panel *vp_panel_new(const vp_module *module)
{
    vp_panel *panel = module ? calloc(1, lay_out(module->chip).size) : NULL;
    if (!panel)
        return NULL;
    panel->module = module;
    panel->custom = *module;
    panel->chip = module->chip;
    panel->reset_pin = NO_RESET_PULSE;
    panel->i2c.address = VP_I2C_ADDRESS;
    panel->settings[VP_SETTING_REFRESH] = module->glass.refresh_hz;
    panel->first_light_ps = VP_NEVER;
    panel->frames.fastest_ps = VP_NEVER;
    panel->memory.columns = vp_module_memory(module).x;
    panel->memory.rows = vp_module_memory(module).y;
    vp_serial_init(&panel->serial, &vp_panel_listener, panel);
    if (module->chip->takes_mode_quirks)
        vp_serial_take_mode_quirks(&panel->serial);
    point_at_own_arrays(panel);

    vp_findings_init(&panel->findings, module);
    vp_timing_apply(panel);
    vp_log_init(&panel->log);
    vp_backlight_init(&panel->backlight);
    vp_memory_scramble(&panel->memory, module->info.bits_per_pixel, 0);
    vp_panel_reset(panel);
    vp_scan_restart(panel);
    return panel;
}

void vp_panel_free(vp_panel *panel)
{
    free(panel);
}

const vp_module *vp_panel_module(const vp_panel *panel)
{
    return panel->module;
}

bool vp_panel_copy(vp_panel *to, const vp_panel *from)
{
    if (vp_module_row(to->module) != vp_module_row(from->module))
        return false;
    vp_callbacks callbacks = to->callbacks;
    memmove(to, from, lay_out(from->chip).size);
    to->callbacks = callbacks;
    point_at_own_arrays(to);
    return true;
}

void vp_panel_on_finding(vp_panel *panel, vp_finding_fn *callback, void *user)
{
    panel->callbacks.on_finding = callback;
    panel->callbacks.finding_user = user;
}

void vp_panel_on_command(vp_panel *panel, vp_command_fn *callback, void *user)
{
    panel->callbacks.on_command = callback;
    panel->callbacks.command_user = user;
}

void vp_panel_assume_ready(vp_panel *panel)
{
    vp_log_flush(panel);
    panel->reset_pin = NO_RESET_PULSE;
    vp_panel_reset(panel);
    if (!vp_panel_in_reset(panel))
        panel->chip->make_ready(panel);
    panel->was_assumed_ready = true;
    panel->init.waiting = false;
    vp_panel_update_power(panel);
    panel->light_ps = panel->here.time_ps;
    panel->first_light_ps = vp_min(panel->first_light_ps, panel->light_ps);
    vp_scan_restart(panel);
}

void vp_panel_status(const vp_panel *panel, vp_status *status)
{
    static const char *const states[] = {
        [VP_POWER_OFF] = "off",         [VP_POWER_STARTING] = "starting",
        [VP_POWER_FAILED] = "failed",   [VP_POWER_ASLEEP] = "asleep",
        [VP_POWER_STANDBY] = "standby", [VP_POWER_BLANKED] = "blanked",
        [VP_POWER_ON] = "on",
    };
    const vp_addressing *window = &panel->window;
    *status = (vp_status){
        .now_ps = panel->serial.now_ps,
        .state = vp_panel_in_reset(panel) ? "in reset" : states[panel->power],
        .lit = vp_panel_is_lit(panel),
        .first_light_ps = panel->first_light_ps,
        .errors = panel->findings.totals[VP_ERROR],
        .warnings = panel->findings.totals[VP_WARNING],
        .notes = panel->findings.totals[VP_NOTE],
        .bytes = vp_panel_byte_count(panel),
        .commands = panel->log.commands,
        .pixels = panel->frames.pixels,
        .frames = panel->frames.frames,
        .fastest_frame_ps = panel->frames.fastest_ps,
        .clock_hz = vp_rate_meter_hz(&panel->rate),
        .contrast = panel->chip->contrast ? panel->chip->contrast(panel) : 1,
        .window_start = vp_glass_locate(panel, window->columns.start, window->rows.start),
        .window_end = vp_glass_locate(panel, window->columns.end, window->rows.end),
        .pointer = vp_glass_locate(panel, window->columns.pointer, window->rows.pointer),
    };
    vp_backlight_measure(panel, status);
}
