#include <inttypes.h>

#include "emu/base/units.h"
#include "emu/bus/losses.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/base/source/feed.h"
#include "frontend/cli/commands.h"
#include "frontend/formats/readers/readers.h"
#include "frontend/session/run.h"

typedef struct decoder {
    const vp_options *options;
    vp_source source;
    vp_panel *panel;
    vp_serial serial;  /* instead, for --bytes */
    bool line_is_open; /* of an I2C transfer */
} decoder;

static void on_command(void *self, const vp_command *command)
{
    (void)self;
    vp_progress_clear();
    printf("%13s  %s\n", vp_format_instant(command->start_ps).text,
           vp_format_command(command).text);
}

static void on_finding(void *self, const vp_finding *finding)
{
    const decoder *decode = self;
    vp_message message = vp_message_of_finding(&decode->source, finding);
    fflush(stdout);
    vp_message_print(&vp_native_host, &message, stderr);
}

static void end_line(decoder *decode, const char *last_word)
{
    if (decode->line_is_open)
        puts(last_word);
    decode->line_is_open = false;
}

/* A line for each START. */
static void list_i2c_byte(decoder *decode, const vp_word *byte)
{
    if (byte->opens_frame) {
        end_line(decode, "");
        printf("%13s  START %02X %c", vp_format_instant(decode->serial.cs_ps).text,
               (unsigned)byte->value >> 1, byte->value & VP_I2C_READ ? 'R' : 'W');
        decode->line_is_open = true;
    } else {
        printf(" %02X", (unsigned)byte->value);
    }
    fputs(byte->rs ? " NACK" : " ACK", stdout);
}

static void on_byte(void *self, vp_word *byte, vp_time span_ps)
{
    (void)span_ps;
    decoder *decode = self;
    if (decode->serial.is_i2c)
        list_i2c_byte(decode, byte);
    else
        putc_unlocked((uint8_t)byte->value, stdout);
}

static void on_stop(void *self, const vp_edge *at)
{
    (void)at;
    end_line(self, " STOP");
}

static bool take(void *self, const vp_event *event)
{
    decoder *decode = self;
    vp_print_aside(&decode->source, event, stderr);
    if (event->kind == VP_EVENT_IDLE)
        fflush(stdout);
    if (decode->source.options.bytes_only) {
        if (vp_source_is_i2c(&decode->source) && !decode->serial.is_i2c)
            vp_serial_use_i2c(&decode->serial);
        vp_feed_serial(&decode->serial, event);
    } else if (event->kind == VP_EVENT_MODULE) {
        decode->panel = vp_setup_panel(&decode->options->setup, event->module);
        vp_panel_on_command(decode->panel, on_command, decode);
        vp_panel_on_finding(decode->panel, on_finding, decode);
    } else if (decode->panel) {
        vp_feed(decode->panel, event);
    }
    return !ferror(stdout);
}

static vp_serial *sole_decoder(void *self)
{
    decoder *decode = self;
    return decode->panel ? vp_panel_decoder(decode->panel) : &decode->serial;
}

static void warn_of_lost_clocks(decoder *decode)
{
    const vp_serial *serial = &decode->serial;
    const vp_losses *losses = &serial->losses;
    vp_diagnosis why;
    bool is_explained = vp_losses_explain(serial, &why);
    if (losses->unselected_clocks > 1) { /* a lone edge only sets the idle level */
        vp_source_remark(&decode->source, VP_WARNING, 0,
                         "%" PRIu64 " clock pulses gave no byte: %s", losses->unselected_clocks,
                         serial->latch_ps == VP_LONG_AGO
                             ? "the clock ran only while CS was high, so CS may be inverted"
                             : "CS was high, so they were probably for another device");
    }
    uint64_t lost = losses->dropped_bits + (decode->source.reached_until ? 0 : serial->bits);
    if (lost) {
        vp_source_remark(&decode->source,
                         is_explained || losses->dropped_bits ? VP_WARNING : VP_NOTE, 0,
                         "%" PRIu64 " clock pulse%s gave no byte: %s", lost, vp_plural(lost),
                         is_explained           ? why.cause
                         : losses->dropped_bits ? "CS or RESET moved inside a byte"
                                                : "the input ends inside a byte");
    }
}

static void warn_of_lost_i2c_clocks(decoder *decode)
{
    const vp_losses *losses = &decode->serial.losses;
    if (losses->unselected_clocks > 1) {
        vp_source_remark(&decode->source, VP_NOTE, 0,
                         "%" PRIu64 " clock pulses gave no byte: no START came before them",
                         losses->unselected_clocks);
    }
    if (losses->dropped_bits) {
        vp_source_remark(&decode->source, VP_WARNING, 0,
                         "%" PRIu64 " clock pulse%s gave no byte: START or STOP came inside a byte",
                         losses->dropped_bits, vp_plural(losses->dropped_bits));
    }
}

static void decode_bytes(decoder *decode, vp_sink sink)
{
    bool whole = vp_read(&decode->source, sink);
    end_line(decode, "");
    if (whole && !ferror(stdout))
        (decode->serial.is_i2c ? warn_of_lost_i2c_clocks : warn_of_lost_clocks)(decode);
}

vp_verdict vp_main_decode(vp_options *options, vp_error *error)
{
    static const vp_serial_listener listener = {.byte = on_byte, .stop = on_stop};
    decoder *decode = vp_alloc(1, sizeof *decode);
    decode->options = options;
    options->source.live = true;
    options->source.port.interrupt_ends_port = false;
    vp_serial_init(&decode->serial, &listener, decode);
    vp_sink sink = {take, decode, sole_decoder};
    if (vp_source_open(&decode->source, options->operands.items[0], &options->source)) {
        if (!options->source.bytes_only)
            vp_run(&decode->source, sink);
        else
            decode_bytes(decode, sink);
    }
    if (decode->panel) {
        vp_panel_on_finding(decode->panel, NULL,
                            NULL); /* a listing may well end before the glass lights */
        vp_panel_finish(decode->panel);
    }
    *error = decode->source.error;
    vp_panel_free(decode->panel);
    vp_source_close(&decode->source);
    free(decode);
    return VP_PASS;
}
