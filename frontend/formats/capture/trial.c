#include "frontend/formats/capture/trial.h"

bool vp_trial_start(vp_trial *trial, const vp_source *source, vp_changes look, const vp_map *map,
                    unsigned word_bits)
{
    vp_alignment opening = {0};
    vp_alignment_add(&opening, look, map);
    bool is_open = !map->is_i2c && !opening.frame_ended && vp_alignment_starts_busy(&opening) &&
                   !source->rereading.first_frame_clocks;
    if (is_open && (!vp_map_has(map, VP_ROLE_CS) || vp_alignment_leading_bits(&opening, 8)))
        return false;
    *trial = (vp_trial){.shortest_ps = vp_shortest_pulse(look, map->lane[VP_ROLE_SCK]),
                        .frame.frame_ended = !is_open,
                        .word_bits = word_bits,
                        .clock_ps = VP_LONG_AGO,
                        .rise_ps = VP_LONG_AGO};
    if (is_open && !opening.pauses && opening.clocks > 1) /* eight periods and a half */
        trial->longest_word_ps = (opening.last_clock_ps - opening.first_clock_ps) /
                                 (vp_time)(opening.clocks - 1) * 17 / 2;
    uint32_t moving = vp_moving_lanes(look);
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        trial->still_pins |= vp_map_mask(map, role) & ~moving ? 1U << role : 0;
    return true;
}

/* False if the edge is unlike those of the first look. */
static bool watch_edge(vp_trial *trial, const vp_edge *edge)
{
    uint32_t moved = edge->levels & VP_LEVELS_FOUND ? 0 : edge->levels ^ trial->levels;
    bool rises = moved & edge->levels & VP_PIN_SCK;
    bool is_alike = !trial->shortest_ps || !(moved & trial->still_pins);
    trial->levels = edge->levels;
    if (moved & VP_PIN_SCK) {
        is_alike &= edge->time_ps - trial->clock_ps >= trial->shortest_ps;
        trial->clock_ps = edge->time_ps;
    }
    if (rises) {
        trial->has_paused |=
            trial->clocks && edge->time_ps - trial->rise_ps > trial->longest_word_ps / 5;
        trial->rise_ps = edge->time_ps;
        trial->shortest_ps = ++trial->clocks > VP_CHUNK_CHANGES / 2 ? 0 : trial->shortest_ps;
    }
    if (!trial->frame.frame_ended) {
        vp_alignment_watch(&trial->frame, edge->levels & VP_PIN_CS, moved & VP_PIN_RS);
        trial->frame.clocks += rises && !trial->frame.frame_ended;
    }
    return is_alike;
}

void vp_trial_watch(vp_trial *trial, vp_source *source, const vp_edge *edges, size_t count)
{
    for (size_t i = 0; i < count && !vp_source_has_stopped(source); i++)
        source->input->is_stopped = !watch_edge(trial, &edges[i]);
    if (vp_source_has_stopped(source) || !trial->frame.frame_ended)
        return;
    if (trial->frame.clocks % trial->word_bits) {
        source->rereading.first_frame_clocks = trial->frame.clocks;
        vp_source_set_stopped(source, true);
    } else if (!trial->shortest_ps) {
        source->rereading.is_provisional = false;
    }
}

void vp_trial_skip(vp_trial *trial, uint64_t clocks, const vp_bits_end *serial)
{
    trial->clocks += clocks;
    trial->frame.clocks += trial->frame.frame_ended ? 0 : clocks;
    trial->shortest_ps = trial->clocks > VP_CHUNK_CHANGES / 2 ? 0 : trial->shortest_ps;
    trial->levels = serial->levels;
    trial->rise_ps = serial->rise_ps;
    trial->clock_ps = vp_max(serial->rise_ps, serial->fall_ps);
}

/* Where the first frame has no end, only pauses could have shown where its bytes begin. */
void vp_trial_finish(const vp_trial *trial, vp_source *source)
{
    bool is_in_doubt = !trial->frame.frame_ended && trial->longest_word_ps && trial->has_paused;
    source->rereading.is_provisional &=
        vp_source_has_stopped(source) || vp_failed(source->input->error) || is_in_doubt;
}
