/* The commands in view. Those that are too narrow for a name are gathered into groups. */
#include "emu/panel/inspect.h"
#include "frontend/view/waves/waveform.h"

/* In columns */
enum {
    NARROWEST_ALONE = 28,
    WIDEST_GAP_IN_GROUP = 12
};

static bool is_narrow(const vp_time_base *base, const vp_command_span *command)
{
    return (double)(command->end_ps - command->start_ps) * base->columns <
           (double)base->span_ps * NARROWEST_ALONE;
}

static void add(vp_waveform *waveform, const vp_command_span *command)
{
    const vp_time_base *base = &waveform->base;
    vp_command_group *group =
        waveform->group_count ? &waveform->groups[waveform->group_count - 1] : NULL;
    if (group && is_narrow(base, &group->last) && is_narrow(base, command) &&
        vp_column_of(base, command->start_ps) - vp_column_of(base, group->last.end_ps) <=
            WIDEST_GAP_IN_GROUP)
        group->last = *command;
    else if (waveform->group_count < VP_COUNT(waveform->groups))
        waveform->groups[waveform->group_count++] = (vp_command_group){*command, *command};
}

/* The first from `first` on that ends in this column or after it. */
static size_t find_column(const vp_block *block, size_t first, const vp_time_base *base, int column)
{
    for (size_t end = block->command_count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (vp_column_of(base, vp_block_command(block, middle)->end_ps) < column)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

/* Of the commands that end in one column, only the first and the last are looked at. False once
 * the view has ended. */
static bool add_block(vp_waveform *waveform, const vp_block *block)
{
    const vp_time_base *base = &waveform->base;
    for (size_t i = find_column(block, 0, base, 0); i < block->command_count;) {
        const vp_command_span *command = vp_block_command(block, i);
        if (command->start_ps >= vp_time_base_end(base))
            return false;
        add(waveform, command);
        int column = vp_column_of(base, command->end_ps);
        if (column == base->columns)
            return false;
        size_t next = find_column(block, i + 1, base, column + 1);
        if (next > i + 2 && !is_narrow(base, command))
            add(waveform, vp_block_command(block, i + 1));
        if (next > i + 1)
            add(waveform, vp_block_command(block, next - 1));
        i = next;
    }
    return true;
}

void vp_waveform_name_commands(vp_waveform *waveform, const vp_history *history)
{
    const vp_time_base *base = &waveform->base;
    waveform->group_count = 0;
    for (const vp_block *block = vp_block_before(history, base->start_ps); block;
         block = block->next) {
        if (!add_block(waveform, block))
            return;
    }

    /* Pixels are logged only when the next command comes. */
    const vp_command *open = vp_panel_details(history->ahead->panel).open_pixels;
    if (open && open->end_ps >= base->start_ps && open->start_ps < vp_time_base_end(base))
        add(waveform, &(vp_command_span){open->start_ps, open->end_ps, "pixels", open->number});
}
