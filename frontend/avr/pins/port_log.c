#include "frontend/avr/pins/port_log.h"

#include "emu/base/text.h"

enum {
    BITS = 8,
    MOST_EDGES_OF_A_SLOW_PIN = 64,
    FEWEST_PWM_PERIODS = 4,
    SLOWEST_BACKLIGHT_HZ = 100,   /* slower would flicker, and is for a servo */
    SLOWEST_CONVERTER_HZ = 20000, /* a boost converter must not be heard */
};

typedef enum level {
    LOW,
    HIGH,
    UNTOUCHED
} level;

typedef struct entry {
    vp_time time_ps;
    uint8_t pin, level;
    bool joins_last; /* one write moved both */
} entry;

typedef struct pin_state {
    level level;
    size_t edges, lone_edges;
    bool is_muted, was_output;
    bool moved_inside_byte[2]; /* by its new level */
    int data_pin;              /* if it is the clock of a hardware SPI; else VP_NO_PIN */
    vp_origin first_rise;      /* as an output */
} pin_state;

typedef struct port_state {
    vp_port_log *log;
    avr_ioport_t *port;
    uint8_t levels, outputs;
} port_state;

typedef struct timer_output {
    vp_pwm pwm;
    vp_port_log *log;
    int pin;
    size_t periods;
    avr_cycle_count_t rise, period, high_cycles;
    vp_origin origin;
    bool has_dimmed;
} timer_output;

struct vp_port_log {
    vp_board_listener listener; /* first, so that it leads back to the log */
    vp_board *board;
    vp_stacks *stacks;
    port_state ports[VP_PORTS];
    pin_state pins[VP_LOGGED_PINS];
    timer_output timers[24];
    size_t timer_count;
    VP_ARRAY(entry) entries;
    vp_change *changes;
    vp_time last_bit_ps; /* of the hardware SPI's byte */
    bool is_closed;
};

int vp_pin_number(vp_avr_pin pin)
{
    return pin.port >= 'A' && pin.port < 'A' + VP_PORTS ? (pin.port - 'A') * BITS + pin.bit
                                                        : VP_NO_PIN;
}

vp_avr_pin vp_numbered_pin(int number)
{
    if (number == VP_NO_PIN || number >= VP_UNNAMED_SCK)
        return (vp_avr_pin){0};
    return (vp_avr_pin){.port = (char)('A' + number / BITS), .bit = (uint8_t)(number % BITS)};
}

static bool record(vp_port_log *log, entry change)
{
    pin_state *pin = &log->pins[change.pin];
    if (pin->level == change.level)
        return false;
    pin->edges += pin->level != UNTOUCHED;
    pin->level = change.level;
    if (pin->is_muted || log->is_closed)
        return false;
    VP_PUSH(log->entries) = change;
    return true;
}

/* A pin that the firmware forgot to make an output still shows what was meant. One that it lets go
 * is taken as pulled up, as on I2C. */
static level level_of(const port_state *port, const pin_state *pin, unsigned bit)
{
    if (port->levels >> bit & 1)
        return HIGH;
    if (port->outputs >> bit & 1)
        return LOW;
    if (pin->was_output)
        return HIGH;
    return pin->level == UNTOUCHED ? UNTOUCHED : LOW;
}

/* Firmware may switch the SPI off to clock a ninth bit by hand. MOSI is then the port's again. */
static void return_data_pin(vp_port_log *log, int number, vp_time now_ps)
{
    if (number == VP_NO_PIN || number >= VP_UNNAMED_SCK || vp_board_spi_is_master(log->board))
        return;
    level own = level_of(&log->ports[number / BITS], &log->pins[number], (unsigned)number % BITS);
    record(log, (entry){now_ps, (uint8_t)number, (uint8_t)own});
}

static void update_port(port_state *port, unsigned bits)
{
    vp_port_log *log = port->log;
    vp_time now_ps = vp_board_now(log->board);
    bool is_alone = !(bits & (bits - 1));
    for (bool joins = false; bits; bits &= bits - 1) {
        unsigned bit = (unsigned)__builtin_ctz(bits);
        uint8_t number = (uint8_t)((port - log->ports) * BITS + bit);
        pin_state *pin = &log->pins[number];
        return_data_pin(log, pin->data_pin, now_ps);
        pin->was_output |= port->outputs >> bit & 1;
        pin->lone_edges += is_alone;
        pin->moved_inside_byte[port->levels >> bit & 1] |= now_ps < log->last_bit_ps;
        if (!pin->first_rise && (port->levels & port->outputs) >> bit & 1)
            pin->first_rise = vp_stacks_capture(log->stacks, log->board->io.avr);
        joins |= record(log, (entry){now_ps, number, (uint8_t)level_of(port, pin, bit), joins});
    }
}

static void on_port_write(avr_irq_t *irq, uint32_t value, void *self)
{
    port_state *port = self;
    uint8_t *bits =
        irq == port->port->io.irq + IOPORT_IRQ_REG_PORT ? &port->levels : &port->outputs;
    uint8_t moved = (uint8_t)(*bits ^ value);
    *bits = (uint8_t)value;
    update_port(port, moved);
}

/* The whole byte is logged at its start. So CS and RS keep their meaning if they move too early. */
static void on_byte_starts(vp_board_listener *self, const vp_spi_byte *byte)
{
    vp_port_log *log = (vp_port_log *)self;
    const vp_board *board = log->board;
    uint8_t sck = (uint8_t)(board->sck.port ? vp_pin_number(board->sck) : VP_UNNAMED_SCK);
    uint8_t mosi = (uint8_t)(board->mosi.port ? vp_pin_number(board->mosi) : VP_UNNAMED_MOSI);
    log->pins[sck].data_pin = mosi;
    log->pins[sck].is_muted = log->pins[mosi].is_muted = false;
    log->last_bit_ps = byte->start_ps + VP_SECONDS(BITS - 1) / byte->hz;
    for (int bit = BITS - 1; bit >= 0 && !log->is_closed; bit--) {
        record(log, (entry){byte->start_ps, sck, LOW});
        record(log, (entry){byte->start_ps, mosi, byte->value >> bit & 1});
        record(log, (entry){byte->start_ps, sck, HIGH});
    }
    record(log, (entry){byte->start_ps, sck, byte->cpol});
}

static void on_mcu_reset(vp_board_listener *self)
{
    vp_port_log *log = (vp_port_log *)self;
    for (size_t i = 0; i < log->timer_count; i++)
        vp_pwm_reset(&log->timers[i].pwm);
    for (port_state *port = log->ports; port < log->ports + VP_PORTS; port++) {
        if (port->port) {
            vp_port_forget_writes(port->port);
            port->levels = port->outputs = 0;
        }
    }
    for (int pin = 0; pin < VP_LOGGED_PINS; pin++) {
        log->pins[pin].was_output = false;
        record(log, (entry){vp_board_now(log->board), (uint8_t)pin, UNTOUCHED});
    }
}

static void on_pwm_change(void *self, avr_cycle_count_t cycle)
{
    timer_output *timer = self;
    if (!timer->origin)
        timer->origin = vp_stacks_capture(timer->log->stacks, timer->log->board->io.avr);
    if (timer->pwm.high) {
        timer->period = cycle - timer->rise;
        timer->rise = cycle;
    } else if (timer->rise) {
        timer->has_dimmed |= timer->periods++ > 1 && cycle - timer->rise < timer->high_cycles;
        timer->high_cycles = cycle - timer->rise;
    }
}

static void follow_timers(vp_port_log *log, const avr_ioport_t *port, unsigned bit)
{
    for (unsigned nth = 0; log->timer_count < VP_COUNT(log->timers); nth++) {
        timer_output *timer = &log->timers[log->timer_count];
        *timer = (timer_output){
            .pwm = {.changed = on_pwm_change, .self = timer, .timer4 = &log->board->timer4},
            .log = log,
            .pin = vp_pin_number((vp_avr_pin){port->name, (uint8_t)bit})};
        vp_pwm_attach(&timer->pwm, port->io.avr, port, bit, nth);
        if (!timer->pwm.avr)
            return;
        log->timer_count++;
    }
}

vp_port_log *vp_port_log_new(avr_t *avr, vp_stacks *stacks)
{
    vp_port_log *log = vp_alloc(1, sizeof *log);
    log->listener = (vp_board_listener){.byte_starts = on_byte_starts, .mcu_reset = on_mcu_reset};
    log->board = vp_must_have(vp_board_join(avr, &log->listener));
    log->stacks = stacks;
    for (int pin = 0; pin < VP_LOGGED_PINS; pin++)
        log->pins[pin] = (pin_state){.level = UNTOUCHED, .data_pin = VP_NO_PIN};
    for (int i = 0; i < VP_PORTS; i++) {
        port_state *port = &log->ports[i];
        *port = (port_state){log, vp_find_port(avr, vp_numbered_pin(i * BITS))};
        if (!port->port)
            continue;
        avr_irq_register_notify(port->port->io.irq + IOPORT_IRQ_REG_PORT, on_port_write, port);
        avr_irq_register_notify(port->port->io.irq + IOPORT_IRQ_DIRECTION_ALL, on_port_write, port);
        for (unsigned bit = 0; bit < BITS; bit++)
            follow_timers(log, port->port, bit);
    }
    return log;
}

void vp_port_log_free(vp_port_log *log)
{
    for (port_state *port = log->ports; port < log->ports + VP_PORTS; port++) {
        if (!port->port)
            continue;
        avr_irq_t *irqs = port->port->io.irq;
        avr_irq_unregister_notify(irqs + IOPORT_IRQ_REG_PORT, on_port_write, port);
        avr_irq_unregister_notify(irqs + IOPORT_IRQ_DIRECTION_ALL, on_port_write, port);
    }
    for (size_t i = 0; i < log->timer_count; i++)
        vp_pwm_detach(&log->timers[i].pwm);
    vp_board_leave(log->board, &log->listener);
    free(log->entries.items);
    free(log->changes);
    free(log);
}

size_t vp_port_log_size(const vp_port_log *log)
{
    return log->entries.count;
}

bool vp_port_log_has_hardware_bus(const vp_port_log *log)
{
    return log->last_bit_ps != 0;
}

void vp_port_log_close(vp_port_log *log)
{
    log->is_closed = true;
}

static bool is_output(const vp_port_log *log, int pin)
{
    return pin < VP_UNNAMED_SCK && (log->ports[pin / BITS].outputs >> pin % BITS & 1);
}

/* Ranks the pins, in case there are more than lanes. A driver moves its pins one by one, and a row
 * of LEDs moves as a whole. */
static int claim_to_a_lane(const pin_state *pin)
{
    if (pin->is_muted || (pin->level == UNTOUCHED && !pin->edges))
        return 0;
    if (!pin->edges)
        return 1;
    return pin->lone_edges * 2 >= pin->edges ? 3 : 2;
}

static int give_lane(vp_port_capture *capture, int lane_of[VP_LOGGED_PINS], int pin)
{
    if (pin == VP_NO_PIN)
        return VP_NO_LANE;
    if (lane_of[pin] == VP_NO_LANE && ~capture->search.lanes) {
        lane_of[pin] = __builtin_ctz(~capture->search.lanes);
        capture->pin_in_lane[lane_of[pin]] = pin;
        capture->search.lanes |= 1U << lane_of[pin];
    }
    return lane_of[pin];
}

static void give_lanes(const vp_port_log *log, const int given[VP_ROLE_COUNT],
                       vp_port_capture *capture, int lane_of[VP_LOGGED_PINS])
{
    vp_display_search *search = &capture->search;
    for (int pin = 0; pin < VP_LOGGED_PINS; pin++)
        lane_of[pin] = VP_NO_LANE;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        search->given.lane[role] = give_lane(capture, lane_of, given[role]);
    for (int pin = 0; pin < VP_LOGGED_PINS && search->bus_count < VP_COUNT(capture->buses); pin++) {
        if (log->pins[pin].data_pin == VP_NO_PIN)
            continue;
        vp_map *bus = &capture->buses[search->bus_count++];
        *bus = vp_map_empty();
        bus->lane[VP_ROLE_SCK] = give_lane(capture, lane_of, pin);
        bus->lane[VP_ROLE_MOSI] = give_lane(capture, lane_of, log->pins[pin].data_pin);
    }
    for (int claim = 3; claim > 0; claim--) {
        for (int pin = 0; pin < VP_LOGGED_PINS; pin++) {
            if (claim_to_a_lane(&log->pins[pin]) == claim)
                give_lane(capture, lane_of, pin);
        }
    }
}

void vp_port_log_capture(vp_port_log *log, const int given[VP_ROLE_COUNT], vp_port_capture *capture)
{
    int lane_of[VP_LOGGED_PINS];
    *capture = (vp_port_capture){.search.buses = capture->buses};
    give_lanes(log, given, capture, lane_of);
    for (int pin = 0; pin < VP_LOGGED_PINS; pin++) {
        uint32_t lane = lane_of[pin] == VP_NO_LANE ? 0 : 1U << lane_of[pin];
        capture->search.outputs |= is_output(log, pin) ? lane : 0;
        capture->search.fell_inside_byte |= log->pins[pin].moved_inside_byte[LOW] ? lane : 0;
        capture->search.rose_inside_byte |= log->pins[pin].moved_inside_byte[HIGH] ? lane : 0;
    }

    free(log->changes);
    vp_change *last = log->changes = vp_alloc(log->entries.count + 1, sizeof *last);
    last->unknown = UINT32_MAX;
    bool is_same_write = false;
    for (size_t i = 0; i < log->entries.count; i++) {
        const entry *change = &log->entries.items[i];
        is_same_write &= change->joins_last;
        if (lane_of[change->pin] == VP_NO_LANE)
            continue;
        if (!is_same_write) {
            last[1] = last[0];
            (++last)->time_ps = change->time_ps;
        }
        is_same_write = true;
        uint32_t lane = 1U << lane_of[change->pin];
        last->levels = (last->levels & ~lane) | (change->level == HIGH ? lane : 0);
        last->unknown = (last->unknown & ~lane) | (change->level == UNTOUCHED ? lane : 0);
    }
    capture->search.changes = (vp_changes){log->changes, (size_t)(last - log->changes) + 1};
}

/* Drops the entries of muted pins, and those of busy pins among the first `old` but for the last,
 * which has the pin's level. */
static void thin_out(vp_port_log *log, size_t old)
{
    entry *entries = log->entries.items;
    size_t last_of[VP_LOGGED_PINS] = {0};
    for (size_t i = 0; i < old; i++)
        last_of[entries[i].pin] = i;
    size_t kept = 0;
    bool is_same_write = false;
    for (size_t i = 0; i < log->entries.count; i++) {
        entry change = entries[i];
        const pin_state *pin = &log->pins[change.pin];
        is_same_write &= change.joins_last;
        if (pin->is_muted || (i < last_of[change.pin] && pin->edges > MOST_EDGES_OF_A_SLOW_PIN))
            continue;
        change.joins_last = is_same_write;
        is_same_write = true;
        entries[kept++] = change;
    }
    log->entries.count = kept;
}

bool vp_port_log_make_room(vp_port_log *log, const vp_port_capture *capture, uint32_t needed)
{
    size_t size = log->entries.count;
    size_t shares[VP_LOGGED_PINS] = {0};
    for (size_t i = 0; i < size; i++)
        shares[log->entries.items[i].pin]++;
    for (needed &= capture->search.lanes; needed; needed &= needed - 1)
        shares[capture->pin_in_lane[__builtin_ctz(needed)]] = 0;
    for (int pin = 0; pin < VP_LOGGED_PINS; pin++)
        log->pins[pin].is_muted |= shares[pin] > size / VP_LOGGED_PINS;
    thin_out(log, 0);
    if (log->entries.count <= size / 4 * 3)
        return true;
    thin_out(log, log->entries.count / 2);
    return false;
}

/* Whether a function of that call stack has the word in its name. File names, which stand in
 * brackets, say too little about one pin. */
static bool is_named_backlight(const vp_port_log *log, vp_origin origin)
{
    char stack[600] = "";
    if (origin)
        vp_stacks_describe(log->stacks, origin, stack, sizeof stack);
    int depth = 0;
    for (const char *c = stack; *c; c++) {
        depth += (*c == '(') - (*c == ')');
        if (depth == 0 && vp_after_prefix(c, "backlight"))
            return true;
    }
    return false;
}

/* 3 for a name, 2 for a converter's frequency, 1 for a steady or rising duty. A square wave is more
 * likely a tone. */
static int backlight_evidence(const vp_port_log *log, int pin)
{
    const pin_state *state = &log->pins[pin];
    uint64_t cpu_hz = log->board->io.avr->frequency;
    for (const timer_output *timer = log->timers; timer < log->timers + log->timer_count; timer++) {
        if (timer->pin != pin || !timer->pwm.has_pin)
            continue;
        if (is_named_backlight(log, timer->origin))
            return 3;
        if (timer->periods < FEWEST_PWM_PERIODS || timer->high_cycles * 2 == timer->period)
            return 0;
        if (timer->period * SLOWEST_CONVERTER_HZ <= cpu_hz)
            return 2;
        return timer->period * SLOWEST_BACKLIGHT_HZ <= cpu_hz && !timer->has_dimmed;
    }
    bool is_lit = state->level == HIGH || state->edges > MOST_EDGES_OF_A_SLOW_PIN;
    return is_lit && is_named_backlight(log, state->first_rise) ? 3 : 0;
}

int vp_port_log_backlight(vp_port_log *log, const int taken[VP_ROLE_COUNT])
{
    int best = VP_NO_PIN;
    int most = 0;
    for (int pin = 0; pin < VP_UNNAMED_SCK; pin++) {
        bool is_free = is_output(log, pin);
        for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
            is_free &= taken[role] != pin;
        int evidence = is_free ? backlight_evidence(log, pin) : 0;
        if (evidence >= most)
            best = evidence > most ? pin : VP_NO_PIN;
        most = (int)vp_max(most, evidence);
    }
    return best;
}
