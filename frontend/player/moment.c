#include "frontend/player/moment.h"

#include <stdio.h>
#include <string.h>

#include "frontend/base/alloc.h"

static void on_command(void *self, const vp_command *command)
{
    vp_moment *moment = self;
    vp_recent_command *recent = &moment->recent[moment->command_count++ % VP_RECENT_COMMANDS];
    *recent = (vp_recent_command){command->start_ps, command->end_ps, .name = command->name};
    snprintf(recent->code, sizeof recent->code, "%s", command->code);
    snprintf(recent->meaning, sizeof recent->meaning, "%s", command->meaning);
}

vp_moment *vp_moment_new(vp_panel *panel)
{
    vp_moment *moment = vp_alloc(1, sizeof *moment);
    moment->panel = panel;
    vp_panel_on_command(panel, on_command, moment);
    return moment;
}

void vp_moment_restore(vp_moment *moment, const vp_moment *snapshot)
{
    vp_panel_copy(moment->panel, snapshot->panel);
    memcpy(moment->recent, snapshot->recent, sizeof moment->recent);
    moment->command_count = snapshot->command_count;
}

vp_moment *vp_moment_clone(const vp_moment *moment)
{
    vp_moment *clone = vp_moment_new(vp_must_have(vp_panel_new(vp_panel_module(moment->panel))));
    vp_moment_restore(clone, moment);
    return clone;
}

void vp_moment_free(vp_moment *moment)
{
    if (moment)
        vp_panel_free(moment->panel);
    free(moment);
}

const vp_recent_command *vp_moment_command(const vp_moment *moment, size_t age)
{
    if (age >= VP_RECENT_COMMANDS || age >= moment->command_count)
        return NULL;
    return &moment->recent[(moment->command_count - 1 - age) % VP_RECENT_COMMANDS];
}
