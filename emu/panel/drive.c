#include "emu/panel/drive.h"

#include "emu/bus/sender.h"
#include "emu/bus/serial_bit_banged.h"
#include "emu/bus/serial_repeat.h"
#include "emu/chip/stream.h"
#include "emu/glass/backlight.h"
#include "emu/glass/scan.h"
#include "emu/panel/diagnose.h"
#include "emu/panel/i2c_slave.h"
#include "emu/panel/timing.h"

static vp_time next_deadline_ps(const vp_panel *panel)
{
    return vp_min(vp_min(panel->scan.next_ps, panel->backlight.stuck_ps),
                  vp_min(panel->reset_pin.due_ps, panel->chip_due_ps));
}

static void end_command(vp_panel *panel)
{
    if (panel->chip->end_command)
        panel->chip->end_command(panel);
}

VP_OUT_OF_LINE static void meet_deadlines(vp_panel *panel, vp_time time_ps)
{
    if (time_ps >= panel->reset_pin.due_ps) {
        vp_scan_until(panel, panel->reset_pin.due_ps);
        panel->here.time_ps = panel->reset_pin.due_ps;
        panel->reset_pin.due_ps = INT64_MAX;
        end_command(panel);
        vp_panel_reset(panel);
    }
    if (time_ps >= panel->chip_due_ps) {
        vp_scan_until(panel, panel->chip_due_ps);
        panel->chip->run_until(panel, time_ps);
    }
    vp_scan_until(panel, time_ps);
    vp_backlight_until(panel, time_ps);
}

static inline void catch_up(vp_panel *panel, vp_time time_ps)
{
    if (time_ps >= panel->stream.until_ps && time_ps >= next_deadline_ps(panel))
        meet_deadlines(panel, time_ps);
}

static void arrive(vp_panel *panel, vp_time time_ps, vp_origin origin)
{
    catch_up(panel, time_ps);
    panel->here = (vp_mark){time_ps, origin};
}

/* A byte that the framing keeps from the chip. */
static void take_framing_byte(vp_panel *panel, const vp_word *byte, vp_byte_role role)
{
    const vp_framing *framing = panel->module->framing;
    unsigned value = byte->value;
    vp_step_end_wait(panel, byte);
    if (byte->opens_frame)
        vp_pair_drop(panel, "CS rose");
    if (byte->opens_frame && role == VP_BYTE_FOREIGN) {
        bool is_start_byte = (value ^ framing->start_byte) < 2 * VP_START_BYTE_ID;
        vp_report(panel, framing->foreign_frame_rule, "a frame opens with 0x%02X, which %s", value,
                  is_start_byte ? "has the other ID" : "is no start byte");
    } else if (byte->opens_frame && role == VP_BYTE_READ) {
        vp_report(panel, framing->read_rule, "0x%02X asks for a read, which is not wired", value);
    }
    if (role != VP_BYTE_HEADER)
        vp_log_ignored(panel, byte, "not a write to this module");
}

static void take_i2c_byte(vp_panel *panel, vp_word *byte)
{
    if (!vp_i2c_take(panel, byte))
        return;
    panel->bytes_by_rs[byte->is_data]++;
    panel->chip->byte(panel, byte);
    if (!byte->is_data)
        vp_panel_update_power(panel);
}

/* While the supply rises, the lines may chatter enough to spell a byte or two. */
static void take_byte_in_reset(vp_panel *panel, const vp_word *byte)
{
    const uint64_t most_bytes_of_chatter = 3;
    if (panel->serial.is_i2c && !(byte->opens_frame && byte->value >> 1 == panel->i2c.address))
        return; /* other slaves go on meanwhile */
    panel->bytes_in_reset++;
    bool may_be_chatter =
        !panel->serial.is_i2c &&
        (panel->reset_pin.has_chatter ||
         (panel->reset_pin.fell_unseen && panel->bytes_in_reset <= most_bytes_of_chatter));
    if (!may_be_chatter)
        vp_report(panel, &vp_common_rules[VP_RULE_IN_RESET], "0x%02X was sent while RESET is low",
                  (unsigned)byte->value);
    vp_log_ignored(panel, byte, "RESET is low");
}

/* The last time at which a byte meets no deadline is just before this. */
static vp_time plain_until_ps(const vp_panel *panel)
{
    return vp_min(next_deadline_ps(panel), VP_TIME_MAX);
}

VP_OUT_OF_LINE static void take_byte(vp_panel *panel, vp_word *byte, vp_time span_ps)
{
    vp_stream_close(&panel->stream);
    arrive(panel, byte->latch_ps, byte->origin);
    if (panel->overclock.held)
        vp_timing_report_held(panel);
    vp_rate_meter_add(&panel->rate, span_ps, panel->resolution_ps);
    if (vp_panel_in_reset(panel)) {
        take_byte_in_reset(panel, byte);
        return;
    }
    if (panel->serial.is_i2c) {
        take_i2c_byte(panel, byte);
        return;
    }

    panel->bytes_by_rs[byte->rs]++;
    panel->cs_frames += byte->opens_frame;
    bool was_waiting = panel->init.waiting;
    uint64_t commands = panel->log.commands;
    vp_byte_role role = vp_deframe(panel->module->framing, &panel->deframer, byte);
    if (role == VP_BYTE_PAYLOAD)
        panel->chip->byte(panel, byte);
    else
        take_framing_byte(panel, byte, role);
    if (panel->log.commands != commands || was_waiting)
        vp_panel_update_power(panel);
    if (byte->is_data && role == VP_BYTE_PAYLOAD && !panel->part.size &&
        panel->chip->plain_pixel_size)
        vp_stream_open(panel, byte, plain_until_ps(panel));
}

/* The shortcut for take_byte() in a stream of pixels. */
static inline void take_pixel_byte(vp_panel *panel, vp_word *byte)
{
    panel->here = (vp_mark){byte->latch_ps, byte->origin};
    panel->bytes_by_rs[panel->stream.rs]++;
    byte->is_data = true;
    vp_stream_put(panel, byte);
}

static void on_byte(void *self, vp_word *byte, vp_time span_ps)
{
    vp_panel *panel = self;
    if (byte->latch_ps >= panel->stream.until_ps || byte->rs != panel->stream.rs ||
        (byte->opens_frame && panel->module->framing->kind == VP_FRAMING_START_BYTE)) {
        take_byte(panel, byte, span_ps);
        return;
    }
    panel->cs_frames += byte->opens_frame;
    vp_rate_meter_add(&panel->rate, span_ps, panel->resolution_ps);
    take_pixel_byte(panel, byte);
}

static size_t on_run(void *self, const vp_clock *clock, const uint8_t *bytes, size_t count)
{
    vp_panel *panel = self;
    if (!panel->stream.until_ps || panel->part.size)
        return 0;
    size_t taken = vp_stream_put_run(panel, clock, bytes, count);
    panel->bytes_by_rs[panel->stream.rs] += taken;
    if (taken)
        panel->here.time_ps = panel->log.last_latch_ps;
    return taken;
}

static void on_too_short(void *self, const vp_edge *at, vp_timing timing, vp_time measured_ps)
{
    vp_panel *panel = self;
    arrive(panel, at->time_ps, at->origin);
    vp_timing_report(panel, timing, measured_ps);
    if (panel->overclock.held)
        vp_stream_close(&panel->stream);
}

static void on_bits_dropped(void *self, const vp_edge *at, unsigned bits)
{
    vp_panel *panel = self;
    arrive(panel, at->time_ps, at->origin);
    if (vp_panel_in_reset(panel)) {
        panel->reset_pin.has_chatter = true;
    } else if (panel->serial.is_i2c) {
        vp_report(panel, &vp_i2c_rules[VP_RULE_I2C_CUT_BYTE],
                  "%s came after %u of a byte's 9 clocks",
                  at->levels & VP_PIN_SDA ? "STOP" : "START", bits);
    } else {
        vp_report(panel, &vp_common_rules[VP_RULE_PARTIAL_BYTE],
                  "CS rose after %u of a byte's %u bits", bits, panel->serial.word_bits);
    }
}

static void reset_moves(vp_panel *panel, const vp_edge *at)
{
    vp_reset_pin *pin = &panel->reset_pin;
    bool rises = at->levels & VP_PIN_RESET;
    bool was_found = at->levels & VP_LEVELS_FOUND;
    vp_time ignored_ps = panel->chip->ignored_reset_ps - panel->resolution_ps;
    bool counts = rises ? pin->due_ps == INT64_MAX : ignored_ps <= 0 || was_found;
    if (rises)
        pin->width_ps =
            pin->fell_unseen || was_found ? VP_TIME_MAX : at->time_ps - panel->log.reset_ps;
    if (rises && counts && !was_found)
        pin->rise = panel->here;
    pin->fell_unseen = was_found;
    pin->has_chatter = false;
    pin->due_ps = rises || counts ? INT64_MAX : at->time_ps + ignored_ps;
    if (!rises && counts)
        end_command(panel);
    vp_log_reset(panel, rises);
    if (counts)
        vp_panel_reset(panel);
}

static void on_side_pins(void *self, const vp_edge *at, uint32_t changed)
{
    vp_panel *panel = self;
    arrive(panel, at->time_ps, at->origin);
    if (changed & VP_PIN_RESET)
        reset_moves(panel, at);
    vp_backlight_drive(panel,
                       (at->levels & VP_PIN_BACKLIGHT) && (at->levels & VP_BACKLIGHT_DRIVEN));
    panel->stream.until_ps = vp_min(panel->stream.until_ps, plain_until_ps(panel));
}

const vp_serial_listener vp_panel_listener = {
    .byte = on_byte,
    .run = on_run,
    .too_short = on_too_short,
    .bits_dropped = on_bits_dropped,
    .side_pins = on_side_pins,
};

static void tap_byte(void *self, vp_word *byte, vp_time span_ps)
{
    vp_panel *panel = self;
    vp_word copy = *byte;
    on_byte(panel, byte, span_ps);
    if (panel->callbacks.on_byte)
        panel->callbacks.on_byte(panel->callbacks.byte_user, &copy, span_ps);
}

void vp_panel_on_byte(vp_panel *panel, vp_byte_fn *callback, void *user)
{
    static const vp_serial_listener tapped = {
        .byte = tap_byte,
        .too_short = on_too_short,
        .bits_dropped = on_bits_dropped,
        .side_pins = on_side_pins,
    };
    panel->callbacks.on_byte = callback;
    panel->callbacks.byte_user = user;
    panel->serial.listener = &tapped;
}

void vp_panel_set_quality(vp_panel *panel, const vp_input_quality *quality)
{
    panel->lacks_bit_timing |= quality->lacks_bit_timing;
    panel->i2c.sees_acks |= quality->shows_acks;
    vp_panel_set_resolution(panel, quality->resolution_ps);
    if (quality->gap_ps)
        panel->serial.gap_ps = quality->gap_ps;
    if (quality->lost_traffic && !panel->lost_traffic) {
        panel->lost_traffic = true;
        panel->failed_before_loss = panel->findings.totals[VP_ERROR];
        vp_cause loss = {VP_CAUSE_LOST_TRAFFIC,
                         {quality->gap_ps},
                         {.cause = "traffic is missing from the log", "Record it again."}};
        if (!panel->failed_before_loss)
            vp_panel_suspect(panel, &loss);
    }
    vp_panel_add_guesses(panel, quality->guesses);
}

void vp_panel_add_guesses(vp_panel *panel, unsigned facts)
{
    panel->findings.guesses |= facts;
}

void vp_panel_move_i2c_address(vp_panel *panel, uint8_t address)
{
    panel->i2c.address = address;
}

void vp_panel_expect_no_more(vp_panel *panel)
{
    panel->sender_has_stopped = true;
}

void vp_panel_set_origin(vp_panel *panel, vp_origin origin)
{
    panel->origin = origin;
}

/* The simavr part brings bit-banged edges a byte at a time. */
VP_OUT_OF_LINE static void take_few_edges(vp_serial *serial, const vp_edge *edges, size_t count)
{
    for (size_t taken = 0; count > 0; edges += taken, count -= taken) {
        taken = vp_serial_bit_banged(serial, edges, count);
        if (taken == 0) {
            vp_serial_edges(serial, edges, count);
            return;
        }
    }
}

void vp_panel_edges(vp_panel *panel, const vp_edge *edges, size_t count)
{
    panel->stream.repeat_until_ps = 0;
    if (count == 1)
        vp_serial_edge(&panel->serial, edges[0]);
    else if (count <= VP_MOST_BIT_BANGED_EDGES)
        take_few_edges(&panel->serial, edges, count);
    else
        vp_serial_edges(&panel->serial, edges, count);
    catch_up(panel, panel->serial.now_ps);
}

void vp_panel_bits(vp_panel *panel, const vp_word_part *bits, size_t count, const vp_bits_end *end)
{
    panel->stream.repeat_until_ps = 0;
    vp_serial_bits(&panel->serial, bits, count, end);
    catch_up(panel, panel->serial.now_ps);
}

void vp_panel_pin(vp_panel *panel, vp_time time_ps, unsigned pin, bool high)
{
    vp_edge edge = {time_ps, panel->origin, vp_levels_with(panel->serial.levels, pin, high)};
    panel->stream.repeat_until_ps = 0;
    vp_serial_edge(&panel->serial, edge);
    catch_up(panel, panel->serial.now_ps);
}

void vp_panel_advance(vp_panel *panel, vp_time time_ps)
{
    panel->serial.now_ps = vp_min(vp_max(time_ps, panel->serial.now_ps), VP_TIME_MAX);
    catch_up(panel, panel->serial.now_ps);
}

vp_time vp_panel_bytes(vp_panel *panel, vp_time start_ps, uint32_t clock_hz, const uint8_t *bytes,
                       size_t count)
{
    panel->stream.repeat_until_ps = 0;
    vp_time end_ps =
        vp_serial_bytes(&panel->serial, start_ps, clock_hz, bytes, count, panel->origin);
    vp_panel_advance(panel, end_ps);
    return end_ps;
}

VP_OUT_OF_LINE static vp_time send_byte(vp_panel *panel, vp_time start_ps, uint32_t clock_hz,
                                        uint8_t value)
{
    vp_stream *stream = &panel->stream;
    const vp_serial *serial = &panel->serial;
    vp_time end_ps = vp_panel_bytes(panel, start_ps, clock_hz, &value, 1);
    if (stream->until_ps && vp_serial_next_byte_is_clean(serial)) {
        stream->repeat_hz = clock_hz;
        stream->repeat_until_ps =
            stream->until_ps - VP_HALVES_PER_BYTE * (serial->clock.half_ps + 1);
    }
    return end_ps;
}

vp_time vp_panel_byte(vp_panel *panel, vp_time start_ps, uint32_t clock_hz, uint8_t byte)
{
    vp_serial *serial = &panel->serial;
    if (start_ps < serial->now_ps || start_ps >= panel->stream.repeat_until_ps ||
        clock_hz != panel->stream.repeat_hz)
        return send_byte(panel, start_ps, clock_hz, byte);

    vp_word word = vp_serial_repeat(serial, start_ps, byte, panel->origin);
    vp_time span_ps = serial->rise_ps - serial->first_rise_ps;
    if (span_ps == panel->rate.shortest_span_ps)
        vp_rate_meter_count(&panel->rate, span_ps);
    else
        vp_rate_meter_add(&panel->rate, span_ps, panel->resolution_ps);
    take_pixel_byte(panel, &word);
    return serial->now_ps;
}

bool vp_panel_output(const vp_panel *panel, uint8_t *bits)
{
    if (!panel->serial.reading)
        return false;
    uint64_t clock = vp_serial_clocks_in_frame(&panel->serial);
    *bits = 0;
    for (unsigned i = 0; i < 8; i++)
        *bits = (uint8_t)(*bits << 1 | panel->chip->output_bit(panel, clock + i));
    return true;
}

static void send_edge(void *panel, const vp_edge *edge)
{
    vp_panel_edges(panel, edge, 1);
}

static void send_bytes(void *panel, const vp_clock *clock, const uint8_t *bytes, size_t count)
{
    vp_panel_bytes(panel, clock->now_ps, clock->hz, bytes, count);
}

vp_sender vp_panel_sender(vp_panel *panel, vp_time start_ps, uint32_t clock_hz)
{
    vp_panel_advance(panel, start_ps);
    return (vp_sender){
        .edge = send_edge,
        .bytes = send_bytes,
        .self = panel,
        .pins = {panel->serial.now_ps, panel->origin, panel->serial.levels},
        .hz = clock_hz,
        .i2c_address = panel->i2c.address,
    };
}

vp_time vp_panel_transfer(vp_panel *panel, vp_time start_ps, uint32_t clock_hz,
                          vp_transfer_kind kind, const uint8_t *bytes, size_t count)
{
    vp_sender sender = vp_panel_sender(panel, start_ps, clock_hz);
    vp_sender_open(&sender, panel->module->framing, kind);
    vp_sender_bytes(&sender, bytes, count);
    vp_sender_close(&sender);
    return sender.pins.time_ps;
}

vp_time vp_panel_i2c_write(vp_panel *panel, vp_time start_ps, uint32_t clock_hz, uint8_t address,
                           const uint8_t *bytes, size_t count, bool *acknowledged)
{
    vp_sender sender = vp_panel_sender(panel, start_ps, clock_hz);
    bool is_answered = false;
    if (panel->serial.is_i2c) {
        vp_sender_start(&sender, (uint8_t)(address << 1));
        is_answered = sender.is_answered && !vp_panel_in_reset(panel);
        vp_sender_bytes(&sender, bytes, is_answered ? count : 0);
        vp_sender_close(&sender);
    }
    if (acknowledged)
        *acknowledged = is_answered;
    return sender.pins.time_ps;
}
