/* The decoder's shortcuts. Each handles only traffic that breaks no limit and leaves the rest
 * to vp_serial_edge(); tests/unit/test_equivalence.c holds them equal to it. */
#include "emu/bus/serial.h"

/* Takes edges while only SCK and MOSI move, and stops before the one that completes a byte. MOSI
 * is random, so nothing here branches on it. Returns how many it took. */
static size_t shift_clean_bits(vp_serial *serial, const vp_edge *edges, size_t count)
{
    const vp_time *min_ps = serial->min_ps;
    uint32_t levels = serial->levels;
    vp_time now_ps = serial->now_ps;
    vp_time rise_ps = serial->rise_ps;
    vp_time fall_ps = serial->fall_ps;
    vp_time mosi_ps = serial->mosi_ps;
    unsigned shifted = serial->shifted;
    unsigned bits = serial->bits;
    const unsigned last_bit = serial->word_bits - 1;
    const vp_time least_setup_ps = vp_max(min_ps[VP_TIMING_DATA_SETUP], serial->takes_mode_quirks);

    size_t taken = 0;
    for (; taken < count; taken++) {
        vp_time time_ps = edges[taken].time_ps;
        uint32_t next = edges[taken].levels;
        uint32_t changed = next ^ levels;
        if (changed > (VP_PIN_SCK | VP_PIN_MOSI) || time_ps < now_ps || time_ps > VP_TIME_MAX)
            break;
        vp_time mosi_moved = -(vp_time)(changed / VP_PIN_MOSI); /* all ones or all zeros */
        vp_time next_mosi_ps = (time_ps & mosi_moved) | (mosi_ps & ~mosi_moved);
        if (time_ps - rise_ps < (min_ps[VP_TIMING_DATA_HOLD] & mosi_moved))
            break;

        if (changed & next & VP_PIN_SCK) {
            if (bits == last_bit || time_ps - fall_ps < min_ps[VP_TIMING_CLOCK_LOW] ||
                time_ps - next_mosi_ps < least_setup_ps)
                break;
            if (bits++ == 0) {
                serial->first_rise_ps = time_ps;
                serial->fall_before_ps = fall_ps;
            }
            shifted = shifted << 1 | ((next / VP_PIN_MOSI) & 1);
            rise_ps = time_ps;
        } else if (changed & VP_PIN_SCK) {
            if (time_ps - rise_ps < min_ps[VP_TIMING_CLOCK_HIGH])
                break;
            fall_ps = time_ps;
        }
        levels = next;
        now_ps = time_ps;
        mosi_ps = next_mosi_ps;
    }

    serial->levels = levels;
    serial->now_ps = now_ps;
    serial->rise_ps = rise_ps;
    serial->fall_ps = fall_ps;
    serial->mosi_ps = mosi_ps;
    serial->shifted = shifted;
    serial->bits = bits;
    return taken;
}

/* Takes the 16 edges of a byte as hardware sends them, each a move of the clock, with MOSI changing
 * only as it falls. The clock is high, after the byte before. False if they are anything else. */
static bool take_regular_byte(vp_serial *serial, const vp_edge *edges)
{
    const vp_time *min_ps = serial->min_ps;
    const vp_time least_high_ps = vp_max(min_ps[VP_TIMING_CLOCK_HIGH], min_ps[VP_TIMING_DATA_HOLD]);
    const vp_time least_low_ps = vp_max(min_ps[VP_TIMING_CLOCK_LOW], min_ps[VP_TIMING_DATA_SETUP]);
    const uint32_t others = serial->levels & ~(uint32_t)(VP_PIN_SCK | VP_PIN_MOSI);
    uint64_t rise_ps = (uint64_t)serial->rise_ps;
    uint64_t margins = 0; /* the top bit is set by any that is negative */
    uint32_t misfits = 0;
    unsigned value = 0;
    for (const vp_edge *fall = edges; fall < edges + VP_HALVES_PER_BYTE; fall += 2) {
        const vp_edge *rise = fall + 1;
        uint32_t mosi = fall->levels & VP_PIN_MOSI;
        misfits |= (fall->levels ^ (others | mosi)) | (rise->levels ^ fall->levels ^ VP_PIN_SCK);
        margins |= (uint64_t)fall->time_ps - rise_ps - (uint64_t)least_high_ps;
        rise_ps = (uint64_t)rise->time_ps;
        margins |= (rise_ps - (uint64_t)fall->time_ps - (uint64_t)least_low_ps) | rise_ps |
                   (uint64_t)fall->time_ps;
        value = 2 * value + mosi;
    }

    const vp_edge *last = &edges[VP_LAST_RISE];
    if (misfits || margins >> 63 || edges[0].time_ps < serial->now_ps ||
        last->time_ps > VP_TIME_MAX ||
        last->time_ps - edges[VP_FIRST_RISE].time_ps < min_ps[VP_TIMING_CLOCK] ||
        last->time_ps - serial->rs_ps < min_ps[VP_TIMING_RS_SETUP])
        return false;
    serial->fall_before_ps = edges[0].time_ps;
    serial->first_rise_ps = edges[VP_FIRST_RISE].time_ps;
    serial->fall_ps = last[-1].time_ps;
    serial->rise_ps = serial->now_ps = last->time_ps;
    serial->levels = last->levels;
    vp_serial_deliver(serial, (uint8_t)(value / VP_PIN_MOSI), others & VP_PIN_RS, last->origin);
    return true;
}

void vp_serial_edges(vp_serial *serial, const vp_edge *edges, size_t count)
{
    size_t done = 0;
    while (serial->is_i2c && done < count)
        vp_serial_edge(serial, edges[done++]);
    while (done < count) {
        bool in_frame = !(serial->levels & VP_PIN_CS) && (serial->bits || !serial->opens_frame) &&
                        !serial->first_rise_may_be_lone;
        bool after_byte = in_frame && serial->bits == 0 && serial->word_bits == 8 &&
                          (serial->levels & VP_PIN_SCK);
        while (after_byte && count - done >= VP_HALVES_PER_BYTE &&
               take_regular_byte(serial, edges + done))
            done += VP_HALVES_PER_BYTE;
        if (in_frame)
            done += shift_clean_bits(serial, edges + done, count - done);
        if (done < count)
            vp_serial_edge(serial, edges[done++]);
    }
}

bool vp_serial_next_byte_is_clean(const vp_serial *serial)
{
    const vp_time *min_ps = serial->min_ps;
    vp_time half_ps = serial->clock.half_ps;
    vp_time start_ps = serial->clock.now_ps;
    vp_time after_rise_ps = vp_min(half_ps, start_ps - serial->rise_ps);
    return serial->bits == 0 && serial->word_bits == 8 && !(serial->levels & VP_PIN_CS) &&
           half_ps * 2 * VP_PERIODS_PER_SPAN >= min_ps[VP_TIMING_CLOCK] &&
           after_rise_ps >= vp_max(min_ps[VP_TIMING_CLOCK_HIGH], min_ps[VP_TIMING_DATA_HOLD]) &&
           half_ps >= vp_max(min_ps[VP_TIMING_CLOCK_LOW], min_ps[VP_TIMING_DATA_SETUP]) &&
           start_ps + half_ps - serial->cs_ps >= min_ps[VP_TIMING_CS_SETUP] &&
           start_ps + half_ps - serial->reset_ps >= min_ps[VP_TIMING_RESET_WAIT] &&
           start_ps + VP_LAST_RISE * half_ps - serial->rs_ps >= min_ps[VP_TIMING_RS_SETUP];
}

/* Leaves the pins as they are after the byte that starts now, and moves the clock past it. */
static void end_byte(vp_serial *serial, uint8_t byte)
{
    bool idles_high = serial->levels & VP_PIN_SCK;
    serial->levels = (serial->levels & ~(uint32_t)VP_PIN_MOSI) | (byte & 1U) * VP_PIN_MOSI;
    serial->fall_ps =
        vp_clock_after(&serial->clock, idles_high ? VP_LAST_RISE - 1 : VP_LAST_RISE + 1);
    vp_clock_pass(&serial->clock, 1);
    serial->now_ps = serial->clock.now_ps;
}

static size_t send_clean_bytes(vp_serial *serial, const uint8_t *bytes, size_t count,
                               vp_origin origin)
{
    vp_clock *clock = &serial->clock;
    bool idles_high = serial->levels & VP_PIN_SCK;
    serial->fall_before_ps = idles_high ? clock->now_ps : serial->fall_ps;
    serial->first_rise_ps = vp_clock_after(clock, VP_FIRST_RISE);
    serial->rise_ps = vp_clock_after(clock, VP_LAST_RISE);
    end_byte(serial, bytes[0]);
    serial->first_rise_may_be_lone = false;
    vp_serial_deliver(serial, bytes[0], serial->levels & VP_PIN_RS, origin);
    if (count == 1 || !serial->listener->run)
        return 1;

    size_t offered = count - 1 < VP_MAX_RUN_BYTES ? count - 1 : VP_MAX_RUN_BYTES;
    size_t taken = serial->listener->run(serial->self, clock, bytes + 1, offered);
    if (taken) {
        serial->bytes_in_frame += taken;
        vp_clock_pass(clock, taken - 1);
        serial->rise_ps = serial->latch_ps = vp_clock_after(clock, VP_LAST_RISE);
        end_byte(serial, bytes[taken]);
    }
    return 1 + taken;
}

static void send_as_edges(vp_serial *serial, uint8_t byte, vp_origin origin)
{
    vp_edge edges[VP_EDGES_PER_BYTE];
    vp_edge from = {.origin = origin, .levels = serial->levels};
    vp_clock_waveform(&serial->clock, byte, from, edges);
    vp_serial_edges(serial, edges, VP_EDGES_PER_BYTE);
    vp_clock_pass(&serial->clock, 1);
}

vp_time vp_serial_bytes(vp_serial *serial, vp_time start_ps, uint32_t hz, const uint8_t *bytes,
                        size_t count, vp_origin origin)
{
    vp_clock_start(&serial->clock, vp_min(vp_max(start_ps, serial->now_ps), VP_TIME_MAX), hz);
    for (size_t done = 0; done < count;) {
        if (vp_serial_next_byte_is_clean(serial))
            done += send_clean_bytes(serial, bytes + done, count - done, origin);
        else
            send_as_edges(serial, bytes[done++], origin);
    }
    return serial->clock.now_ps;
}
