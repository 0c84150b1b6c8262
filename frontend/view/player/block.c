#include "frontend/view/player/block.h"

#include "emu/bus/sender.h"

void vp_pin_changes_add_bytes(vp_pin_changes *activity, const uint8_t *bytes, size_t count)
{
    activity->moved |= VP_PIN_SCK;
    activity->toggled |= VP_PIN_SCK;
    activity->implied |= VP_PIN_SCK | VP_PIN_MOSI;
    for (size_t i = 0; i < count && !(activity->toggled & VP_PIN_MOSI); i++) {
        unsigned bits = (activity->levels & VP_PIN_MOSI ? 0x100U : 0) | bytes[i];
        for (unsigned changes = (bits ^ bits >> 1) & 0xFF; changes; changes &= changes - 1)
            vp_pin_changes_add_edge(activity, activity->levels ^ (unsigned)VP_PIN_MOSI);
    }
    if (count)
        activity->levels =
            (uint8_t)vp_levels_with(activity->levels, VP_PIN_MOSI, bytes[count - 1] & 1);
}

size_t vp_block_room(const vp_block *block)
{
    return VP_BLOCK_BYTES - block->size - block->command_count * sizeof(vp_command_span);
}

static vp_chunk *open_chunk(vp_block *block, vp_time start_ps)
{
    vp_chunk *last = block->chunk_count ? &block->chunks[block->chunk_count - 1] : NULL;
    if (last && last->size < VP_CHUNK_BYTES)
        return last;
    start_ps = vp_max(start_ps, last ? last->end_ps : 0);
    uint8_t levels = last ? last->activity.levels : (uint8_t)block->serial.levels;
    block->chunks[block->chunk_count] =
        (vp_chunk){start_ps, start_ps, (uint32_t)block->size, .activity = {levels}};
    return &block->chunks[block->chunk_count++];
}

const vp_chunk *vp_block_add_event(vp_block *block, const vp_event *event)
{
    vp_chunk *chunk = open_chunk(block, vp_event_start(event));
    block->size += vp_journal_pack(event, block->bytes + block->size);
    chunk->size = (uint32_t)block->size - chunk->offset;
    chunk->end_ps = vp_max(chunk->end_ps, vp_event_end(event));

    vp_pin_changes activity = chunk->activity;
    for (size_t i = 0; event->kind == VP_EVENT_EDGES && i < event->count; i++)
        vp_pin_changes_add_edge(&activity, event->edges[i].levels);
    if (event->kind == VP_EVENT_BYTES)
        vp_pin_changes_add_bytes(&activity, event->bytes, event->count);
    if (event->kind == VP_EVENT_QUALITY)
        chunk->end_ps = vp_max(chunk->end_ps, event->quality.gap_ps);
    chunk->activity = activity;
    return chunk;
}

void vp_block_add_command(vp_block *block, const vp_command_span *command)
{
    block->commands[VP_BLOCK_COMMANDS - ++block->command_count] = *command;
}
