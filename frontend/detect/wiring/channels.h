/* The channels of a capture, and which is which pin as far as names can tell.
 *
 * Up to 32 signals are followed, each in a lane: one bit of a sample. */
#ifndef VP_CHANNELS_H
#define VP_CHANNELS_H

#include "frontend/base/alloc.h"
#include "frontend/base/source/source.h"

enum {
    VP_LANES = 32,
    VP_NO_LANE = -1,
    VP_MAX_CHANNELS = 50000
};

typedef struct vp_channel {
    char *path;       /* "tb.lcd.sck" in a VCD; else just the name */
    const char *name; /* the end of the path */
    unsigned signal;  /* what the reader knows it by; several names may share one */
    unsigned depth;
    int lane;
} vp_channel;

typedef struct vp_channels {
    VP_ARRAY(vp_channel) all;
    const vp_channel *in_lane[VP_LANES];
    uint32_t lanes;         /* those in use */
    uint32_t unnamed_lanes; /* those with names like D3, which say nothing */
} vp_channels;

typedef struct vp_map {
    int lane[VP_ROLE_COUNT];
    uint32_t inverted;  /* VP_PIN_ bits */
    bool rs_stays_high; /* for an RS with no lane */
    bool is_i2c;        /* SCK and MOSI are SCL and SDA */
} vp_map;

vp_map vp_map_empty(void);
uint32_t vp_map_lanes(const vp_map *map);

/* Gives roles that have no lane the one that they have in `other`, if it is free. */
void vp_map_fill_gaps(vp_map *map, const vp_map *other);

static inline bool vp_map_has(const vp_map *map, vp_role role)
{
    return map->lane[role] != VP_NO_LANE;
}

/* The lane of a role as a mask; 0 if it has none. */
static inline uint32_t vp_map_mask(const vp_map *map, vp_role role)
{
    return vp_map_has(map, role) ? 1U << map->lane[role] : 0;
}

static inline bool vp_map_has_bus(const vp_map *map)
{
    return vp_map_has(map, VP_ROLE_SCK) && vp_map_has(map, VP_ROLE_MOSI);
}

/* `scope` may be empty. */
void vp_channels_add(vp_channels *channels, const char *scope, const char *name, unsigned signal);
void vp_channels_free(vp_channels *channels);

/* Gives out the lanes, and fills `map` from --pins and from the usual names. Where every signal is
 * below 32, its lane is that number. */
bool vp_channels_resolve(vp_channels *channels, vp_source *source, vp_map *map);

/* As vp_role_fit(), with a look at the channel's neighbour. */
int vp_channel_fit(const vp_channels *channels, const vp_channel *channel, vp_role role);

/* The option that wires `roles` (VP_PIN_ bits) as in `map`, and with them the roles that the user
 * has `given`. */
vp_pins_option vp_channels_suggest(const vp_channels *channels, const vp_pin_names *given,
                                   const vp_map *map, uint32_t roles);

/* Appends the map, to be read: "sck=D0,mosi=D1". */
void vp_channels_describe(const vp_channels *channels, const vp_map *map, char *text, size_t size);

#endif
