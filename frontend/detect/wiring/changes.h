/* The lanes of a capture over time. */
#ifndef VP_CHANGES_H
#define VP_CHANGES_H

#include "frontend/detect/wiring/channels.h"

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

static inline bool vp_lane_level(const vp_change *change, int lane)
{
    return (change->levels & ~change->unknown) >> lane & 1;
}

static inline bool vp_pin_level(const vp_change *change, const vp_map *map, vp_role role,
                                bool otherwise)
{
    return vp_map_has(map, role)
               ? vp_lane_level(change, map->lane[role]) != (map->inverted >> role & 1)
               : otherwise;
}

/* These look at the change before, too. */

static inline bool vp_lane_moves(const vp_change *change, int lane)
{
    return vp_lane_level(change, lane) != vp_lane_level(change - 1, lane) &&
           !(change[-1].unknown >> lane & 1);
}

static inline bool vp_lane_rises(const vp_change *change, int lane)
{
    return vp_lane_moves(change, lane) && vp_lane_level(change, lane);
}

static inline bool vp_latches_a_bit(const vp_change *change, const vp_map *map)
{
    return vp_lane_moves(change, map->lane[VP_ROLE_SCK]) &&
           vp_pin_level(change, map, VP_ROLE_SCK, false) &&
           !vp_pin_level(change, map, VP_ROLE_CS, false);
}

#endif
