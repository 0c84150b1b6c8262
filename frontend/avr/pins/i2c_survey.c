#include "frontend/avr/pins/i2c_survey.h"

#include "emu/bus/serial.h"
#include "frontend/avr/part/twi.h"
#include "frontend/detect/wiring/activity.h"

enum {
    FEWEST_BYTES_OF_AN_INIT = 4,
    FEWEST_BYTES_OF_A_PICTURE = 128,
    FEWEST_EDGES_OF_SCL = 18,
    FEWEST_EDGES_OF_SDA = 4,
    GIVE_UP_MARGIN = 32 /* give up at so many more broken transfers than bytes */
};

typedef struct decoding {
    vp_i2c_counts counts;
    uint8_t address;
    size_t bytes, broken, stops;
} decoding;

static vp_i2c_evidence weigh_address(unsigned address, size_t bytes)
{
    bool may_be_a_compass = address == VP_I2C_ADDRESS >> 1;
    if (bytes < FEWEST_BYTES_OF_AN_INIT)
        return may_be_a_compass ? VP_I2C_MAY_BE_CALLED : VP_I2C_IS_CALLED;
    return bytes < FEWEST_BYTES_OF_A_PICTURE || may_be_a_compass ? VP_I2C_IS_WRITTEN
                                                                 : VP_I2C_IS_DRAWN_ON;
}

static vp_i2c_evidence weigh(const vp_i2c_counts *counts, vp_time *first_call_ps)
{
    vp_i2c_evidence best = VP_I2C_NO_DISPLAY;
    *first_call_ps = VP_TIME_MAX;
    for (unsigned address = 0; address < VP_I2C_ADDRESSES; address++) {
        if (!counts->is_called[address] || !vp_i2c_may_mean_a_display(address))
            continue;
        vp_i2c_evidence evidence = weigh_address(address, counts->bytes[address]);
        best = evidence > best ? evidence : best;
        *first_call_ps = vp_min(*first_call_ps, counts->first_call_ps[address]);
    }
    return best;
}

static void on_byte(void *self, vp_word *byte, vp_time span_ps)
{
    (void)span_ps;
    decoding *seen = self;
    seen->bytes++;
    if (byte->opens_frame) {
        seen->address = (uint8_t)(byte->value >> 1);
        vp_i2c_count_call(&seen->counts, seen->address, byte->latch_ps);
    } else {
        seen->counts.bytes[seen->address]++;
    }
}

static void on_bits_dropped(void *self, const vp_edge *at, unsigned bits)
{
    (void)at;
    (void)bits;
    ((decoding *)self)->broken++;
}

static void on_stop(void *self, const vp_edge *at)
{
    (void)at;
    ((decoding *)self)->stops++;
}

/* A pin that has not been touched is high. */
static vp_i2c_evidence weigh_lanes(vp_changes changes, int scl, int sda, vp_time *first_call_ps)
{
    static const vp_serial_listener listener = {
        .byte = on_byte, .bits_dropped = on_bits_dropped, .stop = on_stop};
    decoding seen = {0};
    vp_serial serial;
    vp_serial_init(&serial, &listener, &seen);
    vp_serial_use_i2c(&serial);
    for (size_t i = 0; i < changes.count && seen.broken < seen.bytes + GIVE_UP_MARGIN; i++) {
        uint32_t high = changes.items[i].levels | changes.items[i].unknown;
        vp_edge edge = {changes.items[i].time_ps, 0,
                        (high >> scl & 1) * VP_PIN_SCL | (high >> sda & 1) * VP_PIN_SDA |
                            VP_PIN_RESET};
        if (edge.levels != serial.levels)
            vp_serial_edges(&serial, &edge, 1);
    }
    size_t calls = 0;
    for (unsigned address = 0; address < VP_I2C_ADDRESSES; address++)
        calls += seen.counts.is_called[address];
    /* Two pins of an SPI can spell one address by chance, but then they seldom stop cleanly. */
    bool is_i2c = seen.broken * 2 < seen.stops || seen.broken * 2 < calls;
    return is_i2c ? weigh(&seen.counts, first_call_ps) : VP_I2C_NO_DISPLAY;
}

static uint32_t candidates(const vp_display_search *search, vp_role role, size_t fewest_edges)
{
    if (vp_map_has(&search->given, role))
        return vp_map_mask(&search->given, role);
    uint32_t lanes = search->lanes & ~vp_map_lanes(&search->given);
    for (size_t i = 0; i < search->bus_count; i++)
        lanes &= ~vp_map_lanes(&search->buses[i]);
    for (uint32_t left = lanes; left; left &= left - 1) {
        if (vp_count_edges(search->changes, __builtin_ctz(left)) < fewest_edges)
            lanes &= ~(left & -left);
    }
    return lanes;
}

static vp_avr_pin pin_in(const vp_port_capture *capture, int lane)
{
    return vp_numbered_pin(lane == VP_NO_LANE ? VP_NO_PIN : capture->pin_in_lane[lane]);
}

static void try_pin_pairs(const vp_port_capture *capture, vp_i2c_display *best, vp_time *start_ps)
{
    const vp_display_search *search = &capture->search;
    uint32_t clocks = candidates(search, VP_ROLE_SCL, FEWEST_EDGES_OF_SCL);
    uint32_t data = clocks ? candidates(search, VP_ROLE_SDA, FEWEST_EDGES_OF_SDA) : 0;
    for (; clocks; clocks &= clocks - 1) {
        int scl = __builtin_ctz(clocks);
        for (uint32_t left = data & ~(1U << scl); left; left &= left - 1) {
            int sda = __builtin_ctz(left);
            vp_time first_call_ps = 0;
            vp_i2c_evidence evidence = weigh_lanes(search->changes, scl, sda, &first_call_ps);
            if (evidence > best->evidence) {
                *best = (vp_i2c_display){evidence, pin_in(capture, scl), pin_in(capture, sda)};
                *start_ps = first_call_ps;
            }
        }
    }
}

/* A module in reset does not answer, so RESET must be high from the first call on. */
static void find_reset(const vp_port_capture *capture, vp_time start_ps, vp_i2c_display *seen)
{
    const vp_display_search *search = &capture->search;
    vp_display found = {.device = {.map = vp_map_empty(), .frames.start_ps = start_ps}};
    uint32_t lanes = search->outputs & ~vp_map_lanes(&search->given);
    for (size_t i = 0; i < search->changes.count; i++) {
        const vp_change *change = &search->changes.items[i];
        if (change->time_ps >= start_ps || i + 1 == search->changes.count ||
            change[1].time_ps > start_ps)
            lanes &= change->levels;
    }
    for (uint32_t left = lanes; left; left &= left - 1) {
        vp_avr_pin pin = pin_in(capture, __builtin_ctz(left));
        if (vp_same_pin(pin, seen->scl) || vp_same_pin(pin, seen->sda))
            lanes &= ~(left & -left);
    }
    vp_find_reset(search, lanes, &found);
    seen->reset = pin_in(capture, found.device.map.lane[VP_ROLE_RESET]);
    seen->reset_end_ps = found.reset_end_ps;
}

vp_i2c_display vp_find_i2c_display(const vp_board *board, const vp_port_capture *capture)
{
    const vp_twi *twi = board->twi;
    vp_avr_pin given_scl = pin_in(capture, capture->search.given.lane[VP_ROLE_SCL]);
    vp_i2c_display best = {0};
    vp_time start_ps = 0;
    if (twi && twi->scl.port &&
        (!given_scl.port || vp_same_pin(given_scl, twi->scl) || vp_same_pin(given_scl, twi->sda)))
        best = (vp_i2c_display){weigh(&twi->counts, &start_ps), twi->scl, twi->sda};
    if (best.evidence < VP_I2C_IS_DRAWN_ON)
        try_pin_pairs(capture, &best, &start_ps);
    if (best.evidence && (capture->search.wanted & VP_PIN_RESET))
        find_reset(capture, start_ps, &best);
    return best;
}

void vp_pull_all_pins_up(avr_t *avr)
{
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "port"));) {
        avr_ioport_t *port = (avr_ioport_t *)io;
        for (uint8_t bit = 0; bit < 8; bit++) {
            if (!(port->external.pull_mask >> bit & 1))
                vp_port_set_external(port, bit, UINT8_MAX, UINT8_MAX);
        }
    }
}

bool vp_has_read_a_port(avr_t *avr)
{
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "port"));) {
        if (!(io->irq[IOPORT_IRQ_REG_PIN].flags & IRQ_FLAG_INIT))
            return true;
    }
    return false;
}
