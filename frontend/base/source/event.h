/* What every source produces and every command consumes: a stream of events in time order. */
#ifndef VP_EVENT_H
#define VP_EVENT_H

#include "emu/base/cause.h"
#include "emu/bus/quality.h"
#include "emu/bus/serial_bits.h"

typedef enum vp_event_kind {
    VP_EVENT_EDGES,     /* `count` of `edges` */
    VP_EVENT_BYTES,     /* `count` of `bytes`, clocked out by `clock` */
    VP_EVENT_BITS,      /* `count` of `bits`, up to `end`; only for a sink that gives a decoder */
    VP_EVENT_TIME,      /* nothing more happens before `time_ps` */
    VP_EVENT_FAULT,     /* the sender broke `rule`, as `text` says */
    VP_EVENT_CAUSE,     /* `cause` may be why the picture is wrong */
    VP_EVENT_QUALITY,   /* `quality` from here on */
    VP_EVENT_MODULE,    /* the traffic is for `module` */
    VP_EVENT_ASSERTION, /* an `expect` statement; `text` is what follows that word */
    VP_EVENT_REMARK,    /* `text` about the input itself, of some `severity` */
    VP_EVENT_CONSOLE,   /* `text` is a line that firmware printed */
    VP_EVENT_IDLE       /* the source is about to wait for a pipe: show what there is */
} vp_event_kind;

/* What it points to is valid only while the event is being handled. */
typedef struct vp_event {
    vp_event_kind kind;
    bool is_guess;   /* of a module */
    vp_time time_ps; /* unused by edges and bytes, which have their own; for bits, their end */
    vp_origin origin;
    size_t count;
    union {
        const vp_edge *edges;
        const uint8_t *bytes;
        const vp_word_part *bits;
        const char *text;
        const vp_cause *cause;
    };
    union {
        vp_clock clock;
        vp_bits_end end;
        const vp_rule *rule;
        vp_input_quality quality;
        const vp_module *module;
        vp_severity severity;
    };
} vp_event;

/* `take` returns false to stop the source. */
typedef struct vp_sink {
    bool (*take)(void *self, const vp_event *event);
    void *self;
    /* May be NULL. If the sink would now do nothing with edges but feed them to one decoder, gives
     * that, and a reader may send bits in their place. Else gives NULL. A sink that has no decoder
     * yet gives `for_now`. */
    const vp_serial *(*sole_decoder)(void *self, const vp_serial *for_now);
} vp_sink;

vp_time vp_event_start(const vp_event *event);
/* When its first edge or byte takes effect: splitting there gives the smallest step. */
vp_time vp_event_first_effect(const vp_event *event);
vp_time vp_event_end(const vp_event *event);

/* Moves all that has happened by `time_ps` from `event` into `head`; a byte happens at its eighth
 * clock edge. Returns true if that was the whole event. If not, `head` is what can be played
 * without getting ahead of the rest, and may be just the passing of time. */
bool vp_event_split(vp_event *event, vp_time time_ps, vp_event *head);

#endif
