#include "frontend/detect/module/backlog.h"

#include "frontend/base/source/journal.h"

enum {
    MAX_BYTES = 8 << 20
};

static void pack(vp_backlog *backlog, vp_event event)
{
    for (bool whole = false; !whole;) {
        vp_event part;
        whole = vp_journal_take_part(&event, &part);
        backlog->packed.items = vp_grow(backlog->packed.items, &backlog->packed.capacity,
                                        backlog->packed.count + VP_MAX_PACKED_SIZE, 1);
        backlog->packed.count +=
            vp_journal_pack(&part, backlog->packed.items + backlog->packed.count);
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
    if (backlog->packed.count > MAX_BYTES / 4 && is_only_backlight(backlog, event)) {
        if (!(backlog->levels & VP_PIN_BACKLIGHT))
            return;
        off = (vp_edge){event->edges[0].time_ps, 0, backlog->levels & ~(uint32_t)VP_PIN_BACKLIGHT};
        event = &thinned;
    }
    if (event->kind == VP_EVENT_EDGES)
        backlog->levels = event->edges[event->count - 1].levels & ~(uint32_t)VP_LEVELS_FOUND;
    if (backlog->time_ps > vp_event_start(event))
        pack(backlog, (vp_event){.kind = VP_EVENT_TIME, .time_ps = backlog->time_ps, .text = ""});
    backlog->time_ps = 0;
    pack(backlog, *event);
}

bool vp_backlog_is_full(const vp_backlog *backlog)
{
    return backlog->packed.count > MAX_BYTES;
}

bool vp_backlog_replay(const vp_backlog *backlog, vp_sink sink)
{
    vp_unpacked room;
    for (size_t done = 0; done < backlog->packed.count;) {
        vp_event event;
        done += vp_journal_unpack(backlog->packed.items + done, &event, &room);
        if (!sink.take(sink.self, &event))
            return false;
    }
    return !backlog->time_ps ||
           sink.take(sink.self, &(vp_event){.kind = VP_EVENT_TIME, .time_ps = backlog->time_ps});
}

void vp_backlog_free(vp_backlog *backlog)
{
    free(backlog->packed.items);
    *backlog = (vp_backlog){0};
}
