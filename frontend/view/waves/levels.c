/* The pins, column by column. Only a chunk that is wider than a column is unpacked, so there are
 * no more of those than columns. */
#include <string.h>

#include "frontend/view/waves/waveform.h"

typedef struct column_cursor {
    vp_waveform *waveform;
    const vp_time_base *base;
    vp_time column_ps;
    vp_time now_ps;
    uint8_t levels;
    int column; /* the one that `now_ps` is in; those up to it have their levels */
} column_cursor;

/* Returns the column of that time, or NULL if it is out of view. */
static vp_column *move_to(column_cursor *cursor, vp_time time_ps)
{
    cursor->now_ps = vp_max(cursor->now_ps, time_ps);
    int columns = cursor->base->columns;
    for (int last = vp_column_of(cursor->base, cursor->now_ps); cursor->column < last;) {
        if (++cursor->column < columns)
            cursor->waveform->columns[cursor->column].activity.levels = cursor->levels;
    }
    return cursor->column >= 0 && cursor->column < columns
               ? &cursor->waveform->columns[cursor->column]
               : NULL;
}

static void add_edge(column_cursor *cursor, const vp_edge *edge, uint8_t implied)
{
    vp_column *column = move_to(cursor, edge->time_ps);
    cursor->levels = (uint8_t)(edge->levels & (VP_LEVELS_FOUND - 1));
    if (!column)
        return;
    if ((edge->levels & VP_LEVELS_FOUND) && !column->activity.moved)
        column->activity.levels = cursor->levels; /* nobody saw them move */
    vp_pin_changes_add_edge(&column->activity, edge->levels);
    column->activity.implied |= implied;
}

/* Traffic too dense to resolve. A pin that moves only once in it does so at the end. */
static void add_burst(column_cursor *cursor, vp_time start_ps, vp_time end_ps, vp_pin_changes burst)
{
    move_to(cursor, start_ps);
    int first = (int)vp_max(cursor->column, 0);
    move_to(cursor, end_ps);
    for (int i = first; i <= cursor->column && i < cursor->base->columns; i++) {
        vp_pin_changes *activity = &cursor->waveform->columns[i].activity;
        activity->moved |= burst.toggled;
        activity->toggled |= burst.toggled;
        activity->implied |= burst.implied;
    }
    add_edge(cursor, &(vp_edge){end_ps, .levels = burst.levels}, burst.implied);
}

static void add_bits(column_cursor *cursor, const vp_clock *clock, uint8_t byte)
{
    vp_edge edges[VP_EDGES_PER_BYTE];
    vp_clock_waveform(clock, byte, (vp_edge){.levels = cursor->levels}, edges);
    for (size_t i = 0; i < VP_EDGES_PER_BYTE; i++)
        add_edge(cursor, &edges[i], VP_PIN_SCK | VP_PIN_MOSI);
}

static void add_bytes(column_cursor *cursor, const vp_event *event)
{
    vp_clock clock = event->clock;
    vp_time byte_ps = vp_max(clock.half_ps, 1) * VP_HALVES_PER_BYTE;
    bool shows_bits = byte_ps > 2 * cursor->column_ps;
    size_t unseen = vp_clock_bytes_by(&clock, event->count, cursor->base->start_ps - byte_ps);
    for (size_t done = 0, count = 0; done < event->count && cursor->column < cursor->base->columns;
         done += count) {
        int64_t in_a_column = vp_max(cursor->column_ps / byte_ps, 1);
        count =
            done < unseen ? unseen : (size_t)vp_min(in_a_column, (int64_t)(event->count - done));
        vp_clock before = clock;
        vp_clock_pass(&clock, count);
        if (shows_bits && done >= unseen) {
            add_bits(cursor, &before, event->bytes[done]);
        } else {
            vp_pin_changes burst = {cursor->levels};
            vp_pin_changes_add_bytes(&burst, event->bytes + done, count);
            add_burst(cursor, before.now_ps, clock.now_ps, burst);
        }
    }
}

static void cover(vp_waveform *waveform, int first, int end, vp_coverage coverage)
{
    for (int i = (int)vp_max(first, 0); i < vp_min(end, waveform->base.columns); i++)
        waveform->columns[i].coverage = coverage;
}

static void add_event(column_cursor *cursor, const vp_event *event)
{
    for (size_t i = 0; event->kind == VP_EVENT_EDGES && i < event->count; i++)
        add_edge(cursor, &event->edges[i], 0);
    if (event->kind == VP_EVENT_BYTES)
        add_bytes(cursor, event);
    if (event->kind == VP_EVENT_QUALITY) /* a gap began some time after the last edge */
        cover(cursor->waveform, cursor->column + 1,
              vp_column_of(cursor->base, event->quality.gap_ps), VP_IN_A_GAP);
}

static void add_chunk(column_cursor *cursor, const vp_block *block, const vp_chunk *chunk)
{
    if (chunk->end_ps < cursor->base->start_ps ||
        chunk->end_ps - chunk->start_ps < cursor->column_ps) {
        add_burst(cursor, chunk->start_ps, chunk->end_ps, chunk->activity);
        return;
    }
    vp_unpacked room;
    for (size_t done = 0; done < chunk->size && cursor->column < cursor->base->columns;) {
        vp_event event;
        done += vp_journal_unpack(block->bytes + chunk->offset + done, &event, &room);
        add_event(cursor, &event);
    }
}

void vp_waveform_sample_levels(vp_waveform *waveform, const vp_history *history)
{
    const vp_time_base *base = &waveform->base;
    const vp_block *block = vp_block_before(history, base->start_ps);
    column_cursor cursor = {waveform, base, base->span_ps / base->columns,
                            .levels = (uint8_t)block->serial.levels, .column = -1};
    memset(waveform->columns, 0, (size_t)base->columns * sizeof waveform->columns[0]);
    for (; block && cursor.column < base->columns; block = block->next) {
        for (size_t i = 0; i < block->chunk_count && cursor.column < base->columns; i++)
            add_chunk(&cursor, block, &block->chunks[i]);
    }
    move_to(&cursor, vp_time_base_end(base));

    const vp_overview *overview = &history->overview;
    cover(waveform, 0, vp_column_of(base, overview->first_ps), VP_FORGOTTEN);
    cover(waveform, 0, vp_column_of(base, 0), VP_OUTSIDE);
    cover(waveform, vp_column_of(base, overview->last_ps) + 1, base->columns, VP_OUTSIDE);
}
