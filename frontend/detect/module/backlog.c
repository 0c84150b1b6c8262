#include "frontend/detect/module/backlog.h"

#include "emu/bus/sender.h"
#include "frontend/base/source/journal.h"

enum {
    MAX_BYTES = 8 << 20,
    MAX_BYTES_OF_PIXELS = 64 << 20
};

static void pack(vp_backlog *backlog, vp_event event)
{
    for (bool whole = false; !whole;) {
        vp_event part;
        whole = vp_journal_take_part(&event, &part);
        struct {
            uint32_t size;
            uint8_t bytes[VP_MAX_PACKED_SIZE];
        } record;
        record.size = (uint32_t)vp_journal_pack(&part, record.bytes);
        vp_spool_write(&backlog->packed, &record, sizeof record.size + record.size);
        backlog->weight +=
            part.kind == VP_EVENT_BITS ? vp_journal_size_as_edges(&part) : record.size;
    }
}

static bool is_only_backlight(const vp_backlog *backlog, const vp_event *event)
{
    for (size_t i = 0; event->kind == VP_EVENT_EDGES && i < event->count; i++) {
        if ((event->edges[i].levels ^ backlog->levels) & ~(uint32_t)VP_PIN_BACKLIGHT)
            return false;
    }
    return event->kind == VP_EVENT_EDGES;
}

void vp_backlog_add(vp_backlog *backlog, const vp_event *event)
{
    if (event->kind == VP_EVENT_TIME) {
        backlog->time_ps = vp_max(backlog->time_ps, event->time_ps);
        return;
    }
    /* A PWM that runs long before the init would fill the memory, so it is then held as "off". */
    vp_edge off;
    vp_event thinned = {.kind = VP_EVENT_EDGES, .edges = &off, .count = 1};
    if (backlog->weight > MAX_BYTES / 4 && is_only_backlight(backlog, event)) {
        if (!(backlog->levels & VP_PIN_BACKLIGHT))
            return;
        off = (vp_edge){event->edges[0].time_ps, 0, backlog->levels & ~(uint32_t)VP_PIN_BACKLIGHT};
        event = &thinned;
    }
    if (event->kind == VP_EVENT_EDGES)
        backlog->levels = event->edges[event->count - 1].levels & ~(uint32_t)VP_LEVELS_FOUND;
    else if (event->kind == VP_EVENT_BITS)
        backlog->levels = event->end.levels;
    else if (event->kind == VP_EVENT_BYTES && event->count)
        backlog->levels =
            vp_levels_with(backlog->levels, VP_PIN_MOSI, event->bytes[event->count - 1] & 1);
    if (backlog->time_ps > vp_event_start(event))
        pack(backlog, (vp_event){.kind = VP_EVENT_TIME, .time_ps = backlog->time_ps, .text = ""});
    backlog->time_ps = 0;
    pack(backlog, *event);
}

bool vp_backlog_is_full(const vp_backlog *backlog, bool has_only_pixels)
{
    return backlog->weight > (has_only_pixels ? MAX_BYTES_OF_PIXELS : MAX_BYTES);
}

bool vp_backlog_replay(vp_backlog *backlog, vp_sink sink)
{
    vp_unpacked room;
    uint8_t packed[VP_MAX_PACKED_SIZE];
    uint64_t done = 0;
    for (uint32_t size = 0; vp_spool_read(&backlog->packed, &done, &size, sizeof size) &&
                            vp_spool_read(&backlog->packed, &done, packed, size);) {
        vp_event event;
        vp_journal_unpack(packed, &event, &room);
        if (!sink.take(sink.self, &event))
            return false;
    }
    return !backlog->time_ps ||
           sink.take(sink.self, &(vp_event){.kind = VP_EVENT_TIME, .time_ps = backlog->time_ps});
}

void vp_backlog_free(vp_backlog *backlog)
{
    vp_spool_clear(&backlog->packed);
    *backlog = (vp_backlog){backlog->packed};
}
