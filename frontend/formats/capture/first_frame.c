#include "frontend/formats/capture/first_frame.h"

bool vp_first_frame_start(vp_first_frame *first, vp_source *source, const vp_alignment *opening,
                          unsigned word_bits)
{
    bool is_open = vp_alignment_starts_busy(opening) && !opening->frame_ended &&
                   !source->rereading.first_frame_clocks;
    if (!is_open || !source->rereading.is_possible || source->options.has_until ||
        vp_alignment_leading_bits(opening, 8))
        return false;
    *first = (vp_first_frame){.word_bits = word_bits, .rise_ps = VP_LONG_AGO};
    if (!opening->pauses && opening->clocks > 1) /* eight periods and a half */
        first->longest_word_ps = (opening->last_clock_ps - opening->first_clock_ps) /
                                 (vp_time)(opening->clocks - 1) * 17 / 2;
    return source->rereading.is_provisional = true;
}

static void watch_edge(vp_first_frame *first, const vp_edge *edge)
{
    uint32_t moved = edge->levels & VP_LEVELS_FOUND ? 0 : edge->levels ^ first->levels;
    first->levels = edge->levels;
    vp_alignment_watch(&first->frame, edge->levels & VP_PIN_CS, moved & VP_PIN_RS);
    if (!(moved & edge->levels & VP_PIN_SCK) || first->frame.frame_ended)
        return;
    first->has_paused |=
        first->frame.clocks++ && edge->time_ps - first->rise_ps > first->longest_word_ps / 5;
    first->rise_ps = edge->time_ps;
}

void vp_first_frame_watch(vp_first_frame *first, vp_source *source, const vp_edge *edges,
                          size_t count)
{
    for (size_t i = 0; i < count && !first->frame.frame_ended; i++)
        watch_edge(first, &edges[i]);
    if (!first->frame.frame_ended)
        return;
    if (first->frame.clocks % first->word_bits) {
        source->rereading.first_frame_clocks = first->frame.clocks;
        vp_source_set_stopped(source, true);
    } else {
        source->rereading.is_provisional = false;
    }
}

void vp_first_frame_skip(vp_first_frame *first, uint64_t clocks, vp_time longest_word_ps,
                         const vp_bits_end *end)
{
    first->frame.clocks += clocks;
    first->has_paused |= longest_word_ps > first->longest_word_ps;
    first->levels = end->levels;
    first->rise_ps = end->rise_ps;
}

/* Where the first frame has no end, only pauses could have shown where its bytes begin. */
void vp_first_frame_finish(const vp_first_frame *first, vp_source *source)
{
    source->rereading.is_provisional &=
        vp_source_has_stopped(source) || (first->longest_word_ps && first->has_paused);
}
