#include "frontend/formats/readers/spdr.h"

#include <inttypes.h>
#include <string.h>

#include "frontend/base/alloc.h"

/* simavr 1.6 takes this long for a byte whatever the divider. Later ones are faster or slower. */
#define BYTE_IN_SIMAVR_16_PS VP_US(100)

enum {
    WINDOW = 4096
};

typedef struct entry {
    vp_edge at; /* for a record, `levels` is its value */
    bool is_record;
} entry;

struct vp_spdr {
    vp_source *source;
    entry entries[WINDOW];
    size_t count;

    vp_time byte_ps;
    vp_time instant_ps;     /* a record followed within this time started no transfer */
    vp_time latest_read_ps; /* the longest delay from a write to a certain read-back; else 0 */
    uint32_t read_value;

    vp_time write_ps; /* of the last record, if it was a write; else VP_NEVER */
    bool last_write_was_read;
    uint64_t reads, writes;
};

/* The time from the entry at `index` to the next record. */
static vp_time gap_after(const vp_spdr *spdr, size_t index, size_t *next)
{
    for (*next = index + 1; *next < spdr->count; ++*next) {
        if (spdr->entries[*next].is_record)
            return spdr->entries[*next].at.time_ps - spdr->entries[index].at.time_ps;
    }
    return VP_TIME_MAX;
}

/* Of two gaps in a row, at least one follows a write and so holds a whole byte. */
static void measure_byte_time(vp_spdr *spdr)
{
    vp_time shortest_ps = VP_TIME_MAX;
    for (size_t i = 0, next = 0, after = 0; i < spdr->count; i = next) {
        vp_time gap_ps = gap_after(spdr, i, &next);
        if (spdr->entries[i].is_record && next < spdr->count)
            shortest_ps = vp_min(shortest_ps, vp_max(gap_ps, gap_after(spdr, next, &after)));
    }
    bool is_simavr_16 = shortest_ps >= BYTE_IN_SIMAVR_16_PS * 99 / 100;
    spdr->byte_ps = is_simavr_16 ? BYTE_IN_SIMAVR_16_PS : vp_max(shortest_ps, VP_NS(16));
    spdr->instant_ps = is_simavr_16 ? spdr->byte_ps * 99 / 100 : spdr->byte_ps / 2;
}

static void learn_from_certain_reads(vp_spdr *spdr)
{
    for (size_t i = 0, next = 0, after = 0; i < spdr->count; i = next) {
        vp_time gap_ps = gap_after(spdr, i, &next);
        if (spdr->entries[i].is_record && gap_ps < 2 * spdr->byte_ps &&
            gap_after(spdr, next, &after) < spdr->instant_ps) {
            spdr->latest_read_ps = vp_max(spdr->latest_read_ps, gap_ps);
            spdr->read_value = spdr->entries[next].at.levels;
        }
    }
}

static bool is_read_back(const vp_spdr *spdr, size_t index)
{
    vp_readback mode = spdr->source->options.capture.readback;
    if (mode != VP_READBACK_AUTO)
        return mode == VP_READBACK_YES && spdr->write_ps != VP_NEVER;
    size_t next = 0;
    vp_time gap_ps = gap_after(spdr, index, &next);
    if (gap_ps < spdr->instant_ps)
        return true;

    /* Before a pause, a record is a read if it looks like the certain ones, unless it is one of a
     * string of writes that nothing reads. */
    const vp_edge *record = &spdr->entries[index].at;
    vp_time latest_ps =
        spdr->latest_read_ps + (spdr->latest_read_ps - spdr->byte_ps) / 2 + VP_NS(250);
    return spdr->latest_read_ps && spdr->write_ps != VP_NEVER &&
           record->levels == spdr->read_value && record->time_ps - spdr->write_ps <= latest_ps &&
           spdr->last_write_was_read;
}

/* The byte is shortened if it would last beyond the next entry. */
static void emit_write(vp_spdr *spdr, size_t index)
{
    const vp_edge *record = &spdr->entries[index].at;
    vp_time duration_ps = spdr->byte_ps;
    if (index + 1 < spdr->count)
        duration_ps = vp_min(duration_ps, spdr->entries[index + 1].at.time_ps - record->time_ps);
    vp_clock clock = {0};
    vp_clock_start(&clock, record->time_ps,
                   (uint32_t)(VP_SECONDS(8) / vp_max(duration_ps, VP_NS(4)) + 1));
    uint8_t byte = (uint8_t)record->levels;
    vp_source_emit_bytes(spdr->source, &clock, &byte, 1, record->origin);
}

static void emit(vp_spdr *spdr, size_t count)
{
    if (spdr->writes == 0)
        measure_byte_time(spdr);
    learn_from_certain_reads(spdr);
    for (size_t i = 0; i < count; i++) {
        if (!spdr->entries[i].is_record) {
            vp_source_emit_edges(spdr->source, &spdr->entries[i].at, 1);
        } else if (is_read_back(spdr, i)) {
            spdr->reads++;
            spdr->last_write_was_read = true;
            spdr->write_ps = VP_NEVER;
        } else {
            emit_write(spdr, i);
            spdr->writes++;
            spdr->last_write_was_read &= spdr->write_ps == VP_NEVER;
            spdr->write_ps = spdr->entries[i].at.time_ps;
        }
    }
    spdr->count -= count;
    memmove(spdr->entries, spdr->entries + count, spdr->count * sizeof *spdr->entries);
}

/* A record can be judged only with the next two in sight. */
static void emit_all_but_the_last(void *self, bool stalled)
{
    vp_spdr *spdr = self;
    size_t count = spdr->count;
    for (unsigned records = 0; count > 0 && records < 2 && spdr->count - count < WINDOW / 2;)
        records += spdr->entries[--count].is_record;
    if (stalled || spdr->writes)
        emit(spdr, count);
}

static void add(vp_spdr *spdr, entry added)
{
    spdr->entries[spdr->count++] = added;
    if (spdr->count == WINDOW)
        emit_all_but_the_last(spdr, true);
}

vp_spdr *vp_spdr_new(vp_source *source)
{
    vp_spdr *spdr = vp_alloc(1, sizeof *spdr);
    spdr->source = source;
    spdr->write_ps = VP_NEVER;
    spdr->last_write_was_read = true;
    source->on_idle = emit_all_but_the_last;
    source->idle_reader = spdr;
    return spdr;
}

void vp_spdr_pins(vp_spdr *spdr, vp_edge edge)
{
    add(spdr, (entry){edge, false});
}

void vp_spdr_record(vp_spdr *spdr, vp_time time_ps, vp_origin origin, uint8_t value)
{
    add(spdr, (entry){{time_ps, origin, value}, true});
}

void vp_spdr_finish(vp_spdr *spdr)
{
    emit(spdr, spdr->count);
    if (spdr->reads && spdr->source->options.capture.readback == VP_READBACK_AUTO) {
        vp_source_remark(
            spdr->source, VP_NOTE, 0,
            "%" PRIu64
            " SPDR record%s taken as reads by their timing; --readback yes|no overrides this",
            spdr->reads, vp_plural(spdr->reads));
    }
    spdr->source->on_idle = NULL;
    free(spdr);
}
