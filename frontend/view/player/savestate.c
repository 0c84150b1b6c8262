#include "frontend/view/player/savestate.h"

#include <stdio.h>
#include <string.h>

#include "frontend/base/alloc.h"

void vp_savestate_add_command(vp_savestate *state, const vp_command *command)
{
    vp_recent_command *recent = &state->recent[state->command_count++ % VP_RECENT_COMMANDS];
    *recent = (vp_recent_command){command->start_ps, command->end_ps, .name = command->name};
    snprintf(recent->code, sizeof recent->code, "%s", command->code);
    snprintf(recent->meaning, sizeof recent->meaning, "%s", command->meaning);
}

static void on_command(void *state, const vp_command *command)
{
    vp_savestate_add_command(state, command);
}

void vp_savestate_restore(vp_savestate *state, const vp_savestate *snapshot)
{
    vp_panel_copy(state->panel, snapshot->panel);
    memcpy(state->recent, snapshot->recent, sizeof state->recent);
    state->command_count = snapshot->command_count;
}

vp_savestate *vp_savestate_clone(const vp_savestate *state)
{
    vp_savestate *clone = vp_alloc(1, sizeof *clone);
    clone->panel = vp_must_have(vp_panel_new(vp_panel_module(state->panel)));
    vp_panel_on_command(clone->panel, on_command, clone);
    vp_savestate_restore(clone, state);
    return clone;
}

void vp_savestate_free(vp_savestate *state)
{
    if (state)
        vp_panel_free(state->panel);
    free(state);
}

const vp_recent_command *vp_savestate_command(const vp_savestate *state, size_t age)
{
    if (age >= VP_RECENT_COMMANDS || age >= state->command_count)
        return NULL;
    return &state->recent[(state->command_count - 1 - age) % VP_RECENT_COMMANDS];
}
