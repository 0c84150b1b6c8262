/* What the first part of a capture shows about its lanes, whatever they are called. */
#ifndef VP_BEHAVIOUR_H
#define VP_BEHAVIOUR_H

#include "frontend/formats/channels.h"

/* The lanes from `time_ps` on. An unknown lane's level says why: 1 if no value has been given yet,
 * 0 for x or z. */
typedef struct vp_change {
    vp_time time_ps;
    vp_origin origin;
    uint32_t levels, unknown;
} vp_change;

typedef struct vp_changes {
    const vp_change *items;
    size_t count;
} vp_changes;

size_t vp_count_edges(vp_changes changes, int lane);

/* Fills the roles in `wanted` (VP_PIN_ bits) that have no lane from the lanes in `spare`. False if
 * there is no clock and data, or if the roles could be given in more than one way; `map` is then
 * the likeliest. */
bool vp_infer_roles(vp_changes changes, uint32_t wanted, uint32_t spare, vp_map *map);

/* Which module the bytes under this map are for. */
vp_guess vp_guess_module(vp_changes changes, const vp_map *map);

/* How many clock edges belong to a byte that began before the capture did. */
unsigned vp_count_leading_bits(vp_changes changes, const vp_map *map);

/* Whether few of a lane's pulses are as short as this. */
bool vp_short_pulses_are_rare(vp_changes changes, int lane, vp_time short_ps);

#endif
