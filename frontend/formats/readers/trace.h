/* What the parts of the text trace's reader share. */
#ifndef VP_TRACE_H
#define VP_TRACE_H

#include "frontend/base/source/source.h"
#include "frontend/formats/parse/lines.h"
#include "frontend/formats/parse/tokens.h"

typedef enum vp_trace_bus {
    VP_TRACE_EITHER,
    VP_TRACE_SPI,
    VP_TRACE_I2C
} vp_trace_bus;

typedef struct vp_trace_log {
    bool is_marked; /* by vpanel-trace.h, so that all other lines are chatter */
    bool has_begun; /* its start has been seen, or is not waited for */
    bool has_missed_start, starts_cut, drives_cs, has_warned_of_noise;
    uint8_t next_number;   /* of a marked line */
    uint64_t damaged_line; /* the first since the last good one; else 0 */
    uint64_t losses, noise_bytes;
    vp_time boot_ps; /* when the board last started, which is its time 0 */
    vp_tokens held;  /* of `send`, until the time comes at which they end */
    vp_origin held_origin;
} vp_trace_log;

typedef struct vp_trace_reader {
    vp_source *source;
    vp_lines lines;
    vp_statement statement;
    unsigned argument; /* that its keyword stands for: a pin, or a kind of transfer */
    vp_error error;    /* without its place */
    vp_sender sender;
    vp_input_quality quality;
    const vp_module *module;
    const vp_module *named_module; /* by a `panel` statement */
    vp_time earliest_ps;           /* an @TIME before this runs backwards */
    uint64_t looked_ahead_to;      /* a line */
    bool is_port, has_statements, has_clock, is_spi;
    vp_tokens tokens;
    vp_trace_log log;
} vp_trace_reader;

/* trace.c */
bool vp_trace_parse_tokens(vp_trace_reader *trace);
bool vp_trace_run_statement(vp_trace_reader *trace, char *line);

/* trace_bus.c */
void vp_trace_start_i2c(vp_trace_reader *trace);
bool vp_trace_use_bus(vp_trace_reader *trace, vp_trace_bus wanted);
bool vp_trace_run_bus(vp_trace_reader *trace);
bool vp_trace_run_acks(vp_trace_reader *trace);
bool vp_trace_run_i2c(vp_trace_reader *trace);
bool vp_trace_run_start(vp_trace_reader *trace);
bool vp_trace_run_stop(vp_trace_reader *trace);

/* trace_log.c */

/* Whether these first bytes of an input have a line of vpanel-trace.h. */
bool vp_trace_log_is_in(const char *head, size_t size);
bool vp_trace_log_is_marked(char *line);

/* Runs the current line of a serial port or a marked log, if it is an undamaged statement. */
bool vp_trace_log_run_line(vp_trace_reader *trace);

/* Sends the held bytes, so that they end at this time if they can. */
void vp_trace_log_send_held(vp_trace_reader *trace, vp_time end_ps);

/* The board has reset, if anything was sent before. */
void vp_trace_log_restart(vp_trace_reader *trace);

void vp_trace_log_finish(vp_trace_reader *trace);

/* The statements `log`, `send`, `stall` and `lost`. */
bool vp_trace_run_log(vp_trace_reader *trace);
bool vp_trace_run_send(vp_trace_reader *trace);
bool vp_trace_run_stall(vp_trace_reader *trace);
bool vp_trace_run_lost(vp_trace_reader *trace);

#endif
