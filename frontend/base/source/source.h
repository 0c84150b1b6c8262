/* A reader's view of a run: bytes come in from `input`, and events go out to `sink`. */
#ifndef VP_SOURCE_H
#define VP_SOURCE_H

#include "frontend/base/source/event.h"
#include "frontend/base/source/firmware_status.h"
#include "frontend/base/source/input.h"
#include "frontend/base/source/options.h"

typedef struct vp_source vp_source;

typedef struct vp_format {
    const char *name;
    const char *description;
    /* Whether these first bytes, which end in a 0, are of this format. NULL if only the user can
     * tell. On a pipe it is asked again as more arrives. */
    bool (*recognises)(const char *head, size_t size);
    /* Emits the whole input. Errors go to vp_source_fail(). */
    void (*read)(vp_source *source);
    bool is_firmware;
    bool names_bus_late;           /* it may say that it is I2C after some edges */
    const char *advice_without_rs; /* if --pins cannot help; else NULL */
} vp_format;

/* Turns origins into places, for formats where they are not line numbers. Safe from any thread. */
typedef struct vp_locator {
    void (*locate)(void *self, vp_origin origin, vp_place *place);
    void (*release)(void *self);
    void *self;
} vp_locator;

/* A reader that would have to hold much back may go on provisionally instead, if the input can be
 * read again. If it stops in that state, the session starts over, with this as it was left. */
typedef struct vp_rereading {
    bool is_possible, is_provisional;
    uint64_t first_frame_clocks; /* as an earlier reading has counted them; else 0 */
} vp_rereading;

struct vp_source {
    /* From the session */
    vp_input *input;
    vp_sink sink;
    vp_source_options options;      /* a copy, which vpanel.ini and --board may complete */
    vp_hardware *hardware;          /* for the reader to add what it learns */
    struct vp_detector *detector;   /* for a reader that must know the module */
    struct vp_responder *responder; /* for one that reads from it */
    vp_rereading rereading;

    /* From the reader */
    const vp_format *format;
    vp_locator locator;
    vp_firmware_status firmware;                 /* at the end, and now and then if it has none */
    bool runs_for_ever;                          /* and should be kept from getting far ahead */
    bool lacks_time_unit;                        /* its times give only the order of things */
    void (*on_idle)(void *reader, bool stalled); /* passes on what is held while a pipe is idle */
    void *idle_reader;

    vp_time now_ps; /* the end of the last event */
    bool reached_until;
};

/* As `before_read` of the source's input. */
bool vp_source_before_read(void *self, int stalled_ms);

void vp_source_locate(const vp_source *source, vp_origin origin, vp_place *place);

/* For readers. Each returns false once the source has stopped. A line of 0 is none. */
bool vp_source_emit(vp_source *source, const vp_event *event);
bool vp_source_emit_edges(vp_source *source, const vp_edge *edges, size_t count);
bool vp_source_emit_bytes(vp_source *source, const vp_clock *clock, const uint8_t *bytes,
                          size_t count, vp_origin origin);
bool vp_source_emit_time(vp_source *source, vp_time time_ps);
bool vp_source_emit_quality(vp_source *source, vp_input_quality quality);
bool vp_source_remark(vp_source *source, vp_severity severity, vp_origin origin, const char *format,
                      ...) VP_PRINTF(4, 5);
#define vp_source_fail(source, ...) vp_input_fail((source)->input, __VA_ARGS__)

/* By the sink, by an error or at --until. */
static inline bool vp_source_has_stopped(const vp_source *source)
{
    return vp_input_has_stopped(source->input);
}

/* Names a fault that spoils the traffic before it reaches the chip; see vp_panel_suspect(). `text`
 * is a clause and `advice` a sentence, each of at most 239 bytes. */
bool vp_source_suspect(vp_source *source, vp_cause_kind kind, vp_mark at, const char *text,
                       const char *advice);

/* Emits words about what has been read so far, which are welcome even after a stop. */
bool vp_source_say(vp_source *source, const vp_event *event);

/* Ends the reading with no error, or takes that back. */
static inline void vp_source_set_stopped(vp_source *source, bool is_stopped)
{
    source->input->is_stopped = is_stopped;
}

/* Says that the input breaks off, and that the rest is kept. */
void vp_source_cut_short(vp_source *source, vp_origin origin);

/* Adds where the firmware is to an error that may only mean that it did not get far. */
void vp_source_add_firmware_status(vp_source *source);

/* A reader says so in `hardware` before its first edge. */
static inline bool vp_source_is_i2c(const vp_source *source)
{
    return source->hardware->bus == VP_BUS_I2C;
}

/* Whether --until cuts the input off before this time. */
static inline bool vp_source_ends_before(const vp_source *source, vp_time time_ps)
{
    return source->options.has_until && time_ps > source->options.until_ps;
}

/* The sink's sole decoder, if bits may be sent up to this time; else NULL. */
const vp_serial *vp_source_decoder(const vp_source *source, vp_time end_ps);

/* For readers that bypass `input`, now and then: shows progress and lets the sink stop them. */
bool vp_source_tick(vp_source *source, double fraction);

#endif
