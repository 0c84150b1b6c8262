#include "frontend/formats/capture/lookahead.h"

#include "frontend/detect/wiring/wiring.h"

enum {
    SAMPLE_CHANGES = 12 * 1024 /* an init, and the first pixels */
};

bool vp_lookahead_take_sample(vp_lookahead *lookahead, vp_changes chunk, vp_alignment *opening)
{
    const vp_changes sample = {chunk.items, SAMPLE_CHANGES};
    vp_map map;
    if (lookahead->chunks || chunk.count <= sample.count ||
        !vp_wiring_is_beyond_doubt(lookahead->source, lookahead->channels, sample, lookahead->named,
                                   &map) ||
        !vp_sample_is_typical(chunk, sample, lookahead->channels->lanes, map.lane[VP_ROLE_SCK]))
        return false;
    lookahead->sample_size = sample.count;
    lookahead->is_clear = true;
    lookahead->first_map = map;
    vp_alignment_add(opening, sample, &map);
    return vp_map_has(&map, VP_ROLE_CS);
}

/* A capture that starts inside a transfer is aligned by where that ends. */
static void watch_first_frame(vp_lookahead *lookahead, vp_changes chunk, const vp_map *map)
{
    vp_alignment opening = {0};
    bool has_cs = vp_map_has(map, VP_ROLE_CS);
    if (has_cs)
        vp_alignment_add(&opening, chunk, map);
    lookahead->awaits_end_of_frame =
        has_cs &&
        (lookahead->chunks ? lookahead->awaits_end_of_frame : vp_alignment_starts_busy(&opening)) &&
        !opening.frame_ended && !lookahead->source->rereading.first_frame_clocks;
}

/* A chunk may hold too little of an I2C transfer to show it, so an earlier one's word stands. */
static vp_clarity clarity_of(vp_lookahead *lookahead, vp_changes chunk, vp_map *map)
{
    vp_clarity clarity =
        vp_wiring_clarity(lookahead->source, lookahead->channels, chunk, lookahead->named, map);
    if (clarity == VP_ONLY_I2C && !lookahead->i2c_clock) {
        lookahead->i2c_clock = vp_map_mask(map, VP_ROLE_SCK);
        lookahead->first_with_i2c = lookahead->chunks;
    }
    bool is_misread = !map->is_i2c && (lookahead->i2c_clock & vp_map_mask(map, VP_ROLE_SCK));
    return is_misread ? VP_ONLY_I2C : clarity;
}

bool vp_lookahead_wants_more(vp_lookahead *lookahead, vp_changes chunk)
{
    vp_map map = lookahead->first_map;
    vp_clarity clarity = lookahead->is_clear ? VP_CLEAR : clarity_of(lookahead, chunk, &map);
    lookahead->is_clear |= clarity == VP_CLEAR && !lookahead->has_traffic;
    if (clarity >= VP_RS_UNSEEN) {
        watch_first_frame(lookahead, chunk, &map);
        if (!lookahead->has_traffic) {
            lookahead->first_with_traffic = lookahead->chunks;
            lookahead->first_map = map;
        }
        lookahead->has_traffic = true;
    }
    return (clarity < VP_AMBIGUOUS || lookahead->awaits_end_of_frame) &&
           lookahead->chunks + 1 < VP_COUNT(lookahead->counts);
}

static bool fail_for_room(const vp_lookahead *lookahead)
{
    return vp_source_fail(lookahead->source, 0,
                          "there is no room for a temporary copy of its start");
}

bool vp_lookahead_keep(vp_lookahead *lookahead, vp_changes chunk)
{
    lookahead->counts[lookahead->chunks++] = chunk.count;
    return vp_spool_write(&lookahead->spool, chunk.items, chunk.count * sizeof(vp_change)) ||
           fail_for_room(lookahead);
}

vp_changes vp_lookahead_evidence(vp_lookahead *lookahead, vp_changes last)
{
    if (lookahead->sample_size)
        return (vp_changes){vp_lookahead_chunk(lookahead, 0, last).items, lookahead->sample_size};
    vp_map map;
    if (lookahead->chunks == 0 ||
        clarity_of(lookahead, last, &map) >= (lookahead->has_traffic ? VP_AMBIGUOUS : VP_RS_UNSEEN))
        return last;
    return vp_lookahead_chunk(
        lookahead,
        lookahead->has_traffic ? lookahead->first_with_traffic : lookahead->first_with_i2c, last);
}

vp_changes vp_lookahead_chunk(vp_lookahead *lookahead, size_t index, vp_changes last)
{
    if (index == lookahead->chunks)
        return last;
    uint64_t offset = 0;
    for (size_t i = 0; i < index; i++)
        offset += lookahead->counts[i] * sizeof(vp_change);
    if (!lookahead->room)
        lookahead->room = vp_alloc(VP_CHUNK_CHANGES, sizeof(vp_change));
    size_t count = lookahead->counts[index];
    bool is_read =
        vp_spool_read(&lookahead->spool, &offset, lookahead->room, count * sizeof(vp_change)) ||
        fail_for_room(lookahead);
    return (vp_changes){lookahead->room, is_read ? count : 0};
}

void vp_lookahead_free(vp_lookahead *lookahead)
{
    vp_spool_clear(&lookahead->spool);
    free(lookahead->room);
    lookahead->room = NULL;
}
