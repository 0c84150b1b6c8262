#include "frontend/base/source/journal.h"

#include <string.h>

enum {
    LONGEST_TEXT = 1023
};

bool vp_journal_wants(const vp_event *event)
{
    return event->kind == VP_EVENT_EDGES || event->kind == VP_EVENT_BYTES ||
           event->kind == VP_EVENT_BITS || event->kind == VP_EVENT_FAULT ||
           event->kind == VP_EVENT_CAUSE || event->kind == VP_EVENT_QUALITY;
}

bool vp_journal_take_part(vp_event *event, vp_event *part)
{
    *part = *event;
    if (event->kind == VP_EVENT_EDGES && event->count > VP_MAX_PACKED_EDGES) {
        part->count = VP_MAX_PACKED_EDGES;
        event->edges += part->count;
    } else if (event->kind == VP_EVENT_BYTES && event->count > VP_MAX_PACKED_BYTES) {
        part->count = VP_MAX_PACKED_BYTES;
        event->bytes += part->count;
        vp_clock_pass(&event->clock, part->count);
    } else {
        return true;
    }
    event->count -= part->count;
    return false;
}

/* Seven bits a byte, low ones first; the top bit says that more follow. */
static uint8_t *put_number(uint8_t *out, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

static uint64_t get_number(const uint8_t **in)
{
    uint64_t number = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = *(*in)++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
}

static uint8_t *put_bytes(uint8_t *out, const void *bytes, size_t size)
{
    return (uint8_t *)memcpy(out, bytes, size) + size;
}

static const uint8_t *get_bytes(const uint8_t *in, void *bytes, size_t size)
{
    memcpy(bytes, in, size);
    return in + size;
}

/* An edge is stored as its difference from the one before: small for times, and as an XOR for
 * origins. */
static uint8_t *put_edges(uint8_t *out, const vp_edge *edges, size_t count)
{
    vp_edge last = {0};
    for (size_t i = 0; i < count; last = edges[i++]) {
        out = put_number(out, (uint64_t)(edges[i].time_ps - last.time_ps));
        out = put_number(out, edges[i].origin ^ last.origin);
        *out++ = (uint8_t)edges[i].levels;
    }
    return out;
}

static const uint8_t *get_edges(const uint8_t *in, vp_edge *edges, size_t count)
{
    vp_edge last = {0};
    for (size_t i = 0; i < count; i++) {
        last.time_ps += (vp_time)get_number(&in);
        last.origin ^= get_number(&in);
        last.levels = *in++;
        edges[i] = last;
    }
    return in;
}

size_t vp_journal_pack(const vp_event *event, uint8_t *out)
{
    uint8_t *end = out;
    *end++ = (uint8_t)event->kind;
    end = put_number(end, event->count);
    if (event->kind == VP_EVENT_EDGES)
        return (size_t)(put_edges(end, event->edges, event->count) - out);

    end = put_number(end, event->origin);
    end = put_number(end, (uint64_t)vp_event_start(event));
    if (event->kind == VP_EVENT_BYTES) {
        end = put_number(end, event->clock.hz);
        end = put_number(end, event->clock.now_fraction);
        end = put_bytes(end, event->bytes, event->count);
    } else if (event->kind == VP_EVENT_BITS) {
        end = put_bytes(end, &event->end, sizeof event->end);
        end = put_bytes(end, event->bits, event->count * sizeof *event->bits);
    } else if (event->kind == VP_EVENT_QUALITY) {
        end = put_bytes(end, &event->quality, sizeof event->quality);
    } else if (event->kind == VP_EVENT_CAUSE) {
        end = put_bytes(end, event->cause, sizeof *event->cause);
    } else {
        end = put_bytes(end, (const void *)&event->rule, sizeof(const vp_rule *));
        end =
            put_bytes(end, event->text, (size_t)vp_min((int64_t)strlen(event->text), LONGEST_TEXT));
        *end++ = '\0';
    }
    return (size_t)(end - out);
}

size_t vp_journal_size_as_edges(const vp_event *event)
{
    size_t size = 0;
    for (const vp_word_part *part = event->bits; part < event->bits + event->count; part++) {
        vp_time half_ps =
            part->count < 8 ? 0 : (part->rise_ps - part->first_rise_ps) / (VP_HALVES_PER_BYTE - 2);
        size_t of_an_edge =
            4U + (half_ps >= 1 << 14) + (half_ps >= 1 << 21); /* a time, an origin and levels */
        size += of_an_edge * 2 * part->count;
    }
    return size;
}

size_t vp_journal_unpack(const uint8_t *packed, vp_event *event, vp_unpacked *room)
{
    const uint8_t *in = packed;
    *event = (vp_event){.kind = (vp_event_kind)*in++};
    event->count = (size_t)get_number(&in);
    if (event->kind == VP_EVENT_EDGES) {
        event->edges = room->edges;
        return (size_t)(get_edges(in, room->edges, event->count) - packed);
    }

    event->origin = get_number(&in);
    event->time_ps = (vp_time)get_number(&in);
    if (event->kind == VP_EVENT_BYTES) {
        event->clock = (vp_clock){0};
        vp_clock_start(&event->clock, event->time_ps, (uint32_t)get_number(&in));
        event->clock.now_fraction = (uint32_t)get_number(&in);
        event->bytes = in;
        in += event->count;
    } else if (event->kind == VP_EVENT_BITS) {
        in = get_bytes(in, &event->end, sizeof event->end);
        in = get_bytes(in, room->bits, event->count * sizeof *room->bits);
        event->bits = room->bits;
    } else if (event->kind == VP_EVENT_QUALITY) {
        in = get_bytes(in, &event->quality, sizeof event->quality);
    } else if (event->kind == VP_EVENT_CAUSE) {
        in = get_bytes(in, &room->cause, sizeof room->cause);
        event->cause = &room->cause;
    } else {
        in = get_bytes(in, (void *)&event->rule, sizeof(const vp_rule *));
        event->text = (const char *)in;
        in += strlen(event->text) + 1;
    }
    return (size_t)(in - packed);
}
