#include "frontend/avr/part/twi.h"

#include <stdlib.h>

#include "frontend/avr/core/flags.h"

/* The same on every AVR. */
enum {
    TWINT = 1 << 7,
    TWEA = 1 << 6,
    TWSTA = 1 << 5,
    TWSTO = 1 << 4,
    TWWC = 1 << 3,
    TWEN = 1 << 2,
    TWIE = 1 << 0,

    TWPS = 3
};

/* In TWSR. The code for "not acknowledged" is NACK more than that for "acknowledged". */
enum {
    START_SENT = 0x08,
    START_REPEATED = 0x10,
    SLA_W_SENT = 0x18,
    DATA_SENT = 0x28,
    SLA_R_SENT = 0x40,
    DATA_RECEIVED = 0x50,
    NO_STATE = 0xF8,
    NACK = 0x08
};

enum {
    BITS = 9,
    RELEASED = (1 << BITS) - 1,
    QUARTERS = 4
};

static const struct {
    vp_avr_pin scl, sda;
    const char *cores;
} pins[] = {
    {{'C', 5}, {'C', 4}, "atmega8 atmega48 atmega88 atmega168 atmega328 atmega328p atmega328pb"},
    {{'C', 0},
     {'C', 1},
     "atmega16 atmega32 atmega8535 atmega164 atmega324 atmega324a atmega644 atmega1284"},
    {{'D', 0},
     {'D', 1},
     "atmega64 atmega128 atmega1280 atmega1281 atmega2560 atmega2561 atmega128rfa1 "
     "atmega128rfr2 atmega16u4 atmega32u4"},
};

static void tell_listeners(const vp_twi *twi, avr_cycle_count_t cycle)
{
    vp_time time_ps = vp_board_time_of(twi->board, cycle);
    for (vp_board_listener *each = twi->board->listeners; each; each = each->next) {
        if (each->twi_moves)
            each->twi_moves(each, time_ps);
    }
}

static void drive(vp_twi *twi, bool *pulls, bool high, avr_cycle_count_t cycle)
{
    if (*pulls != high)
        return;
    *pulls = !high;
    tell_listeners(twi, cycle);
}

static bool sample_sda(const vp_twi *twi)
{
    for (vp_board_listener *each = twi->board->listeners; each; each = each->next) {
        if (each->pulls_twi_sda && each->pulls_twi_sda(each))
            return false;
    }
    return !twi->pulls_sda;
}

/* simavr's I2C parts get whole bytes, and answer at once. */
static void tell_parts(const vp_twi *twi, uint8_t conditions, uint8_t data)
{
    avr_raise_irq(twi->io->io.irq + TWI_IRQ_OUTPUT,
                  avr_twi_irq_msg(conditions, twi->address, data));
}

static void on_part_answers(avr_irq_t *irq, uint32_t value, void *self)
{
    (void)irq;
    vp_twi *twi = self;
    avr_twi_msg_t answer = (avr_twi_msg_irq_t){.u.v = value}.u.twi;
    if (answer.msg & TWI_COND_READ)
        twi->from_parts &= (uint16_t)(answer.data << 1 | 1);
    else if ((answer.msg & TWI_COND_ACK) && (answer.data & 1))
        twi->from_parts &= RELEASED - 1;
}

static void set_status(const vp_twi *twi, avr_t *avr, unsigned status)
{
    uint8_t *twsr = &avr->data[twi->io->r_twsr];
    *twsr = (uint8_t)(status | (*twsr & TWPS));
}

static void await_firmware(vp_twi *twi, avr_t *avr, unsigned status)
{
    twi->action = VP_TWI_WAITS;
    set_status(twi, avr, status);
    vp_flag_set(avr, &twi->io->twi, true);
}

static void begin_byte(vp_twi *twi, const avr_t *avr)
{
    uint8_t data = avr->data[twi->io->r_twdr];
    bool acknowledges = avr->data[twi->io->r_twcr] & TWEA;
    twi->action = VP_TWI_SHIFTS;
    twi->sent = (uint16_t)(data << 1 | 1);
    twi->received = 0;
    twi->from_parts = RELEASED;
    if (twi->sends_address) {
        twi->address = data;
        vp_i2c_count_call(&twi->counts, data >> 1, vp_board_now(twi->board));
        tell_parts(twi, TWI_COND_START, 0);
    } else if (twi->address & VP_I2C_READ) {
        twi->sent = (uint16_t)(RELEASED - acknowledges);
        tell_parts(twi, TWI_COND_READ | (acknowledges ? TWI_COND_ACK : 0), 0);
        return;
    } else {
        twi->counts.bytes[twi->address >> 1]++;
        twi->counts.total++;
        tell_parts(twi, TWI_COND_WRITE, data);
    }
    if (twi->stand_in && twi->address >> 1 == twi->stand_in)
        twi->from_parts &= RELEASED - 1;
}

static void end_byte(vp_twi *twi, avr_t *avr)
{
    bool reads = twi->address & VP_I2C_READ;
    bool is_refused = twi->received & 1;
    uint8_t address = twi->address >> 1;
    unsigned status = reads ? DATA_RECEIVED : DATA_SENT;
    if (twi->sends_address) {
        status = reads ? SLA_R_SENT : SLA_W_SENT;
        bool is_scan = address <= VP_FIRST_OF_A_SCAN || address == twi->last_called + 1;
        twi->last_called = address;
        if (is_refused && !is_scan)
            twi->unanswered = address;
    }
    twi->sends_address = false;
    avr->data[twi->io->r_twdr] = (uint8_t)(twi->received >> 1);
    await_firmware(twi, avr, status + (is_refused ? NACK : 0));
}

/* Starts what TWCR asks for, if anything. */
static void begin_action(vp_twi *twi, avr_t *avr)
{
    uint8_t *control = &avr->data[twi->io->r_twcr];
    twi->quarter = 0;
    twi->action = VP_TWI_WAITS;
    set_status(twi, avr, NO_STATE);
    if (!twi->owns_bus)
        *control &= (uint8_t)~TWSTO;
    if (*control & TWSTO)
        twi->action = VP_TWI_STOPS;
    else if (*control & TWSTA)
        twi->action = VP_TWI_STARTS;
    else if (twi->owns_bus)
        begin_byte(twi, avr);
}

/* Every action opens like a bit. Assumed: SDA changes halfway through SCL's low half, and the
 * halves are equal. */
static void play_quarter(vp_twi *twi, avr_t *avr, avr_cycle_count_t cycle)
{
    bool shifts = twi->action == VP_TWI_SHIFTS;
    unsigned bit = 1U << (BITS - 1) >> twi->quarter / QUARTERS;
    unsigned quarter = shifts ? twi->quarter++ % QUARTERS + 1 : ++twi->quarter;
    if (quarter == 1) {
        drive(twi, &twi->pulls_sda,
              shifts ? twi->sent & twi->from_parts & bit : twi->action == VP_TWI_STARTS, cycle);
    } else if (quarter == 2) {
        drive(twi, &twi->pulls_scl, true, cycle);
        twi->received |= (uint16_t)(shifts && sample_sda(twi) ? bit : 0);
    } else if (quarter == QUARTERS && shifts) {
        drive(twi, &twi->pulls_scl, false, cycle);
        if (bit == 1)
            end_byte(twi, avr);
    } else if (quarter == QUARTERS && twi->action == VP_TWI_STOPS) {
        drive(twi, &twi->pulls_sda, true, cycle);
        tell_parts(twi, TWI_COND_STOP, 1);
        twi->owns_bus = false;
        begin_action(twi, avr);
    } else if (quarter == QUARTERS) {
        drive(twi, &twi->pulls_sda, false, cycle);
    } else if (quarter == QUARTERS + 2) {
        drive(twi, &twi->pulls_scl, false, cycle);
        await_firmware(twi, avr, twi->owns_bus ? START_REPEATED : START_SENT);
        twi->owns_bus = twi->sends_address = true;
    }
}

/* SCL's period is 16 + 2 * TWBR * 4^TWPS cycles. */
static avr_cycle_count_t cycles_of_quarter(const vp_twi *twi, const avr_t *avr)
{
    unsigned prescaler = 1U << 2 * (avr->data[twi->io->r_twsr] & TWPS);
    unsigned half = 8 + avr->data[twi->io->r_twbr] * prescaler;
    return (half + twi->quarter % 2) / 2;
}

static avr_cycle_count_t on_timer(avr_t *avr, avr_cycle_count_t when, void *self)
{
    vp_twi *twi = self;
    play_quarter(twi, avr, when);
    return twi->action == VP_TWI_WAITS ? 0 : when + cycles_of_quarter(twi, avr);
}

static void let_go(vp_twi *twi, avr_t *avr)
{
    avr_cycle_timer_cancel(avr, on_timer, twi);
    twi->action = VP_TWI_WAITS;
    twi->has_pins = twi->pulls_scl = twi->pulls_sda = twi->owns_bus = false;
    set_status(twi, avr, NO_STATE);
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    vp_twi *twi = self;
    unsigned kept = avr->data[address] & (value & TWINT ? TWWC : TWWC | TWINT);
    avr_core_watch_write(avr, address,
                         (uint8_t)(kept | (value & (TWEA | TWSTA | TWSTO | TWEN | TWIE))));
    vp_flag_update(avr, &twi->io->twi);
    if (twi->has_pins != ((value & TWEN) != 0)) {
        let_go(twi, avr);
        twi->has_pins = value & TWEN;
        tell_listeners(twi, avr->cycle + 1);
    }
    if (!twi->has_pins || twi->action != VP_TWI_WAITS || (kept & TWINT))
        return;
    begin_action(twi, avr);
    if (twi->action != VP_TWI_WAITS)
        avr_cycle_timer_register(avr, 1 + cycles_of_quarter(twi, avr), on_timer, twi);
}

static void write_data(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    uint8_t *control = &avr->data[((const vp_twi *)self)->io->r_twcr];
    if (*control & TWINT)
        avr_core_watch_write(avr, address, value);
    *control = (uint8_t)(*control & TWINT ? *control & ~TWWC : *control | TWWC);
}

static uint8_t read_data(avr_t *avr, avr_io_addr_t address, void *self)
{
    (void)self;
    return avr->data[address];
}

static void write_status(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    (void)self;
    avr_core_watch_write(avr, address, (uint8_t)((avr->data[address] & ~TWPS) | (value & TWPS)));
}

/* The interrupt does not clear TWINT, and comes again until firmware does. */
static void on_handler(avr_irq_t *irq, uint32_t running, void *self)
{
    (void)irq;
    const vp_twi *twi = self;
    if (!running)
        vp_flag_update(twi->board->io.avr, &twi->io->twi);
}

bool vp_twi_take_over(vp_board *board)
{
    avr_t *avr = board->io.avr;
    avr_twi_t *first = NULL;
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "twi"));) {
        if (!first || ((avr_twi_t *)io)->r_twcr < first->r_twcr)
            first = (avr_twi_t *)io;
    }
    if (!first || board->twi)
        return true;
    vp_twi *twi = board->twi = calloc(1, sizeof *twi);
    if (!twi)
        return false;
    *twi = (vp_twi){board, first, .has_pins = avr->data[first->r_twcr] & TWEN};
    for (size_t i = 0; i < VP_COUNT(pins); i++) {
        if (vp_core_is(avr, pins[i].cores)) {
            twi->scl = pins[i].scl;
            twi->sda = pins[i].sda;
        }
    }
    first->twi.raise_sticky = 1;
    set_status(twi, avr, NO_STATE);
    vp_hook_register(&board->hooks, first->r_twcr, NULL, write_control, twi);
    vp_hook_register(&board->hooks, first->r_twdr, read_data, write_data, twi);
    vp_hook_register(&board->hooks, first->r_twsr, NULL, write_status, twi);
    avr_irq_register_notify(first->io.irq + TWI_IRQ_INPUT, on_part_answers, twi);
    avr_irq_register_notify(first->twi.irq + AVR_INT_IRQ_RUNNING, on_handler, twi);
    return true;
}

void vp_twi_reset(vp_twi *twi)
{
    let_go(twi, twi->board->io.avr);
}

void vp_twi_give_back(vp_twi *twi)
{
    let_go(twi, twi->board->io.avr);
    avr_irq_unregister_notify(twi->io->io.irq + TWI_IRQ_INPUT, on_part_answers, twi);
    avr_irq_unregister_notify(twi->io->twi.irq + AVR_INT_IRQ_RUNNING, on_handler, twi);
}
