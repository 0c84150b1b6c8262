#include "frontend/formats/capture/lookahead.h"

#include "frontend/detect/wiring/wiring.h"
#include "frontend/formats/capture/alignment.h"

static void keep(vp_lookahead *lookahead, vp_changes chunk)
{
    fseek(lookahead->file, (long)(lookahead->chunks * VP_CHUNK_CHANGES * sizeof(vp_change)),
          SEEK_SET);
    fwrite(chunk.items, sizeof(vp_change), chunk.count, lookahead->file);
    lookahead->counts[lookahead->chunks++] = chunk.count;
}

/* A capture that starts inside a transfer is aligned by where that ends. */
static void watch_first_frame(vp_lookahead *lookahead, vp_changes chunk, const vp_map *map)
{
    vp_alignment alignment = {0};
    vp_alignment_add(&alignment, chunk, map);
    lookahead->awaits_end_of_frame = (lookahead->chunks ? lookahead->awaits_end_of_frame
                                                        : vp_alignment_starts_busy(&alignment)) &&
                                     vp_map_has(map, VP_ROLE_CS) && !alignment.frame_ended;
}

/* A chunk may hold too little of an I2C transfer to show it, so an earlier one's word stands. */
static vp_clarity clarity_of(vp_lookahead *lookahead, const vp_source *source,
                             const vp_channels *channels, vp_changes chunk, const vp_map *named,
                             vp_map *map)
{
    vp_clarity clarity = vp_wiring_clarity(source, channels, chunk, named, map);
    if (clarity == VP_ONLY_I2C && !lookahead->i2c_clock) {
        lookahead->i2c_clock = vp_map_mask(map, VP_ROLE_SCK);
        lookahead->first_with_i2c = lookahead->chunks;
    }
    bool is_misread = !map->is_i2c && (lookahead->i2c_clock & vp_map_mask(map, VP_ROLE_SCK));
    return is_misread ? VP_ONLY_I2C : clarity;
}

bool vp_lookahead_defer(vp_lookahead *lookahead, const vp_source *source,
                        const vp_channels *channels, vp_changes chunk, const vp_map *named)
{
    vp_map map = lookahead->first_map;
    vp_clarity clarity = lookahead->is_clear
                             ? VP_CLEAR
                             : clarity_of(lookahead, source, channels, chunk, named, &map);
    lookahead->is_clear |= clarity == VP_CLEAR && !lookahead->has_traffic;
    if (clarity >= VP_RS_UNSEEN) {
        watch_first_frame(lookahead, chunk, &map);
        if (!lookahead->has_traffic) {
            lookahead->first_with_traffic = lookahead->chunks;
            lookahead->first_map = map;
        }
        lookahead->has_traffic = true;
    }
    if ((clarity >= VP_AMBIGUOUS && !lookahead->awaits_end_of_frame) ||
        lookahead->chunks + 1 == VP_COUNT(lookahead->counts))
        return false;
    if (!lookahead->file)
        lookahead->file =
            source->input->host->open_temporary ? source->input->host->open_temporary() : NULL;
    if (lookahead->file)
        keep(lookahead, chunk);
    return lookahead->file;
}

size_t vp_lookahead_end(vp_lookahead *lookahead, const vp_source *source,
                        const vp_channels *channels, vp_changes chunk, const vp_map *named)
{
    vp_map map;
    vp_clarity clarity = clarity_of(lookahead, source, channels, chunk, named, &map);
    keep(lookahead, chunk);
    if (clarity >= (lookahead->has_traffic ? VP_AMBIGUOUS : VP_RS_UNSEEN))
        return lookahead->chunks - 1;
    return lookahead->has_traffic ? lookahead->first_with_traffic : lookahead->first_with_i2c;
}

vp_changes vp_lookahead_load(vp_lookahead *lookahead, vp_source *source, size_t index,
                             vp_change *room)
{
    size_t count = 0;
    if (fflush(lookahead->file) == 0 && !ferror(lookahead->file) &&
        fseek(lookahead->file, (long)(index * VP_CHUNK_CHANGES * sizeof(vp_change)), SEEK_SET) == 0)
        count = fread(room, sizeof(vp_change), lookahead->counts[index], lookahead->file);
    if (count != lookahead->counts[index])
        vp_source_fail(source, 0, "there is no room for a temporary copy of its start");
    return (vp_changes){room, count};
}

void vp_lookahead_free(vp_lookahead *lookahead)
{
    if (lookahead->file)
        fclose(lookahead->file);
    lookahead->file = NULL;
}
