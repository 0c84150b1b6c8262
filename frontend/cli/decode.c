#include <inttypes.h>

#include "emu/base/units.h"
#include "emu/bus/losses.h"
#include "frontend/cli/commands.h"

typedef struct decoder {
    vp_session *session;
    vp_serial serial;  /* for --bytes, which needs no panel */
    bool line_is_open; /* of an I2C transfer */
} decoder;

static void on_command(void *self, const vp_command *command)
{
    (void)self;
    vp_progress_clear();
    printf("%13s  %s\n", vp_format_instant(command->start_ps).text,
           vp_format_command(command).text);
}

/* So that it comes after the commands that led up to it. */
static void on_message(void *self, const vp_message *message)
{
    (void)self;
    if (vp_message_is_finding(message))
        fflush(stdout);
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

static bool after_event(void *self, const vp_event *event)
{
    (void)self;
    if (event->kind == VP_EVENT_IDLE)
        fflush(stdout);
    return !ferror(stdout);
}

static void warn_of_lost_clocks(vp_source *source, const vp_serial *serial)
{
    const vp_losses *losses = &serial->losses;
    vp_diagnosis why;
    bool is_explained = vp_losses_explain(serial, &why);
    if (losses->unselected_clocks > 1) { /* a lone edge only sets the idle level */
        vp_source_remark(source, VP_WARNING, 0, "%" PRIu64 " clock pulses gave no byte: %s",
                         losses->unselected_clocks,
                         serial->latch_ps == VP_LONG_AGO
                             ? "the clock ran only while CS was high, so CS may be inverted"
                             : "CS was high, so they were probably for another device");
    }
    uint64_t lost = losses->dropped_bits + (source->reached_until ? 0 : serial->bits);
    if (lost) {
        vp_source_remark(source, is_explained || losses->dropped_bits ? VP_WARNING : VP_NOTE, 0,
                         "%" PRIu64 " clock pulse%s gave no byte: %s", lost, vp_plural(lost),
                         is_explained           ? why.cause
                         : losses->dropped_bits ? "CS or RESET moved inside a byte"
                                                : "the input ends inside a byte");
    }
}

static void warn_of_lost_i2c_clocks(vp_source *source, const vp_serial *serial)
{
    const vp_losses *losses = &serial->losses;
    if (losses->unselected_clocks > 1) {
        vp_source_remark(source, VP_NOTE, 0,
                         "%" PRIu64 " clock pulses gave no byte: no START came before them",
                         losses->unselected_clocks);
    }
    if (losses->dropped_bits) {
        vp_source_remark(source, VP_WARNING, 0,
                         "%" PRIu64 " clock pulse%s gave no byte: START or STOP came inside a byte",
                         losses->dropped_bits, vp_plural(losses->dropped_bits));
    }
}

static void decode_bytes(decoder *decode)
{
    static const vp_serial_listener listener = {.byte = on_byte, .stop = on_stop};
    vp_serial_init(&decode->serial, &listener, decode);
    bool whole = vp_session_run_bare(decode->session, &decode->serial);
    end_line(decode, "");
    if (whole && !ferror(stdout))
        (decode->serial.is_i2c ? warn_of_lost_i2c_clocks
                               : warn_of_lost_clocks)(&decode->session->source, &decode->serial);
}

static void decode_commands(vp_session *session)
{
    vp_session_run(session);
    session->hides_findings = true; /* a listing may well end before the glass lights */
    if (session->panel)
        vp_session_finish(session);
}

vp_verdict vp_main_decode(vp_options *options, vp_error *error)
{
    options->source.live = true;
    options->source.port.interrupt_ends_port = false;
    decoder decode = {vp_session_open(options->operands.items[0], &options->source, stderr)};
    vp_session_observe(
        decode.session,
        (vp_observer){.message = on_message, .command = on_command, .after = after_event});
    if (options->source.bytes_only)
        decode_bytes(&decode);
    else
        decode_commands(decode.session);
    *error = decode.session->error;
    vp_session_close(decode.session);
    return VP_PASS;
}
