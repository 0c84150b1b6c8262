#include "emu/glass/scan.h"

#include <string.h>

#include "emu/chip/state.h"
#include "emu/glass/glass.h"

#define SECOND_PS ((uint64_t)VP_SECONDS(1))

static uint64_t lines_per_second(const vp_panel *panel)
{
    return panel->settings[VP_SETTING_REFRESH] * (uint64_t)panel->module->info.height;
}

/* Both conversions take whole seconds apart, so that nothing overflows and nothing drifts. */
static uint64_t lines_due_by(const vp_panel *panel, vp_time time_ps)
{
    uint64_t rate = lines_per_second(panel);
    uint64_t time = (uint64_t)time_ps;
    return time / SECOND_PS * rate + time % SECOND_PS * rate / SECOND_PS + 1;
}

static void schedule(vp_panel *panel, uint64_t line)
{
    uint64_t rate = lines_per_second(panel);
    panel->scan.next_line = line;
    panel->scan.next_ps =
        (vp_time)(line / rate * SECOND_PS + (line % rate * SECOND_PS + rate - 1) / rate);
}

void vp_scan_restart(vp_panel *panel)
{
    panel->scan.next_ps = INT64_MAX;
    if (!panel->settings[VP_SETTING_SCAN])
        return;
    vp_panel_picture(panel, VP_VIEW_GLASS, panel->scan.pixels);
    schedule(panel, lines_due_by(panel, panel->serial.now_ps));
}

void vp_scan_change_rate(vp_panel *panel)
{
    if (panel->settings[VP_SETTING_SCAN])
        schedule(panel, lines_due_by(panel, panel->here.time_ps));
}

void vp_scan_until(vp_panel *panel, vp_time time_ps)
{
    if (time_ps < panel->scan.next_ps)
        return;
    uint64_t height = (uint64_t)panel->module->info.height;
    uint64_t due = lines_due_by(panel, time_ps);
    uint64_t line = panel->scan.next_line;
    if (due - line > height) /* nothing has changed since: one sweep is as good as many */
        line = due - height;
    size_t width = (size_t)panel->module->info.width;
    for (; line < due; line++) {
        if (panel->chip->light_delay_ps && time_ps < panel->light_ps)
            memset(panel->scan.pixels + line % height * width, 0, width * sizeof(uint32_t));
        else
            vp_glass_draw_row(panel, VP_VIEW_GLASS, (int)(line % height), panel->scan.pixels);
    }
    schedule(panel, due);
}
