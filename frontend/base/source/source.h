/* An input being read, and the one interface that every format implements. */
#ifndef VP_SOURCE_H
#define VP_SOURCE_H

#include "controllers/recognise.h"
#include "frontend/base/hardware/hardware.h"
#include "frontend/base/hardware/keypad.h"
#include "frontend/base/hardware/stimulus.h"
#include "frontend/base/source/event.h"
#include "frontend/base/source/firmware_status.h"
#include "frontend/base/source/input.h"
#include "frontend/base/source/place.h"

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
} vp_format;

typedef enum vp_readback {
    VP_READBACK_AUTO,
    VP_READBACK_YES,
    VP_READBACK_NO
} vp_readback;

/* What the user said about the input. Zero is "not said". */
typedef struct vp_source_options {
    const vp_host *host;
    const vp_format *format;
    vp_hardware stated;
    uint64_t sample_hz;
    unsigned sample_bytes;
    const char *prefix;
    vp_port_options port;
    vp_time filter_ps;
    vp_readback readback;
    const char *board;
    const char *mcu;
    uint32_t cpu_hz;
    uint16_t gdb_port;
    vp_schedule schedule; /* of --input */
    vp_key_bindings keys;
    const char *eeprom;
    bool has_until;
    vp_time until_ps;

    const char *needs_firmware; /* the name of such an option on the command line, or NULL */
    const struct vp_defaults *defaults; /* from vpanel.ini; may be NULL */
    uint64_t usual_sample_hz;           /* from there too, for a capture that states no rate */

    const vp_setup *setup; /* to be checked against the module; may be NULL */
    bool live;             /* somebody is watching: do not hold traffic back while a pipe is idle */
    bool endless;          /* firmware may run for ever */
    bool bytes_only;       /* no module is needed */
    bool compared;         /* with another input, which the options for firmware may be meant for */
    bool may_start_over;   /* see frontend/formats/capture/trial.h */
    uint64_t first_frame_clocks; /* as a failed trial has counted them; else 0 */
    vp_keypad *keypad;           /* the state of `keys`; NULL with no window */
    bool hides_progress;
} vp_source_options;

/* Turns origins into places, for formats where they are not line numbers. Safe from any thread. */
typedef struct vp_locator {
    void (*locate)(void *self, vp_origin origin, vp_place *place);
    void (*release)(void *self);
    void *self;
} vp_locator;

struct vp_source {
    vp_source_options options;
    const vp_format *format;
    vp_input input;
    vp_sink sink;
    vp_error error;
    vp_locator locator;
    vp_recogniser recogniser;
    vp_guess guess; /* the recogniser's, once vp_run() has returned */
    vp_hardware hardware;
    vp_module strapped_module;   /* which is this, if its bus is not the usual one */
    vp_firmware_status firmware; /* of firmware: at the end, and now and then if it has none */

    vp_time now_ps; /* the end of the last event */
    bool reached_until;
    bool is_on_trial;     /* see `may_start_over`; if it stops so, `options` are for the next try */
    bool runs_for_ever;   /* and should be kept from getting far ahead */
    bool lacks_time_unit; /* its times give only the order of things */

    /* Lets a reader pass on what it is holding back while a pipe is idle. */
    void (*on_idle)(void *reader, bool stalled);
    void *idle_reader;

    /* Let firmware answer reads. `replay` makes a panel that has seen all traffic so far, and does
     * so for the last time during `on_settled`, which is called once `module` is set. */
    vp_panel *(*replay)(void *replayer, const vp_module *module);
    void (*on_settled)(void *responder);
    void *replayer, *responder;
    bool has_unanswered_read;
};

/* Always to be closed, even if it fails. */
bool vp_source_open(vp_source *source, const char *path, const vp_source_options *options);
void vp_source_close(vp_source *source);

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
#define vp_source_fail(source, ...) vp_input_fail(&(source)->input, __VA_ARGS__)

/* By the sink, by an error or at --until. */
static inline bool vp_source_has_stopped(const vp_source *source)
{
    return vp_input_has_stopped(&source->input);
}

/* Names a fault that spoils the traffic before it reaches the chip; see vp_panel_suspect(). `text`
 * is a clause and `advice` a sentence, each of at most 239 bytes. */
bool vp_source_suspect(vp_source *source, vp_cause_kind kind, vp_mark at, const char *text,
                       const char *advice);

/* Emits words about what has been read so far, which are welcome even after a stop. */
bool vp_source_say(vp_source *source, const vp_event *event);

/* Says that the input breaks off, and that the rest is kept. */
void vp_source_cut_short(vp_source *source, vp_origin origin);

/* The module that the traffic so far is for, if no more will be looked at; else NULL. */
const vp_module *vp_source_likely_module(const vp_source *source);

/* Says that the traffic is for no known module, and what it looks like, unless `looks` does. */
bool vp_source_fail_unknown_traffic(vp_source *source, uint64_t line, const char *looks);

/* Adds where the firmware is to an error that may only mean that it did not get far. */
void vp_source_add_firmware_status(vp_source *source);

/* A reader says so in `hardware` before its first edge. */
static inline bool vp_source_is_i2c(const vp_source *source)
{
    return source->hardware.bus == VP_BUS_I2C;
}

/* Whether --until cuts the input off before this time. */
static inline bool vp_source_ends_before(const vp_source *source, vp_time time_ps)
{
    return source->options.has_until && time_ps > source->options.until_ps;
}

/* The sink's sole decoder, if traffic up to this time may go straight to it; else NULL. */
struct vp_serial *vp_source_decoder(const vp_source *source, vp_time end_ps);

/* For readers that bypass `input`, now and then: shows progress and lets the sink stop them. */
bool vp_source_tick(vp_source *source, double fraction);

#endif
