/* The USI as a three-wire or two-wire master, which simavr 1.6 lacks. Firmware makes every clock
 * edge, so this sends no bytes: USCK and DO move as port pins, like those of a bit-banged bus.
 *
 * Left out: a clock from timer 0 or from outside, holding SCL low, and the START interrupt. */
#include "frontend/avr/core/flags.h"
#include "frontend/avr/core/toggles.h"
#include "frontend/avr/part/master.h"

enum {
    USIOIE_BIT = 6,
    USIWM1 = 1 << 5,
    USIWM0 = 1 << 4,
    USICS1 = 1 << 3, /* the clock comes from the pin */
    USICS0 = 1 << 2, /* and then: on its falling edge */
    USICLK = 1 << 1,
    USITC = 1 << 0,

    USISIF = 1 << 7,
    USIOIF_BIT = 6,
    USIPF = 1 << 5,
    COUNTER = 0x0F
};

static const struct usi_layout {
    avr_io_addr_t usicr, usibr; /* USISR and USIDR follow USICR */
    uint8_t vector;
    char port;
    uint8_t usck, data_out, data_in;
    avr_regbit_t prusi;
    const char *cores;
} layouts[] = {
    {0x2D, 0x30, 14, 'B', 2, 1, 0, AVR_IO_REGBIT(0x40, 1), "attiny25 attiny45 attiny85"},
    {0x2D, 0x30, 16, 'A', 4, 5, 6, AVR_IO_REGBIT(0x20, 1), "attiny24 attiny44 attiny84"},
    {0x2D, 0, 16, 'B', 7, 6, 5, {0}, "attiny2313"},
    {0x2D, 0x20, 16, 'B', 7, 6, 5, AVR_IO_REGBIT(0x26, 1), "attiny2313a attiny4313"},
    {0xB8, 0, 17, 'E', 4, 6, 5, {0}, "atmega169p"},
};

typedef struct usi {
    vp_master master;
    const struct usi_layout *layout;
    avr_ioport_t *port;
    const vp_hook *control, *status, *data, *port_levels, *port_directions;
    avr_int_vector_t overflow;
    bool sda;         /* as the USI and the port leave it */
    bool usck, latch; /* the clock pin, and the latch between USIDR's top bit and DO */
} usi;

static void count(usi *self, avr_t *avr)
{
    uint8_t *status = &avr->data[self->status->address];
    *status = (uint8_t)((*status & ~COUNTER) | ((*status + 1) & COUNTER));
    if (*status & COUNTER)
        return;
    if (self->layout->usibr)
        avr->data[self->layout->usibr] = avr->data[self->data->address];
    vp_flag_set(avr, &self->overflow, true);
}

static void shift(const usi *self, avr_t *avr)
{
    uint8_t *data = &avr->data[self->data->address];
    *data = (uint8_t)(*data << 1 | (avr->data[self->port->r_pin] >> self->layout->data_in & 1));
}

/* The port's pins, for this value of its PORT register. */
static uint8_t with_data_out(const usi *self, const avr_t *avr, uint8_t levels)
{
    uint8_t control = avr->data[self->control->address];
    if (control & USIWM1)
        return (uint8_t)(levels & ~((unsigned)!self->latch << self->layout->data_in));
    if (!(control & USIWM0))
        return levels;
    unsigned bit = self->layout->data_out;
    return (uint8_t)((levels & ~(1U << bit)) | (unsigned)self->latch << bit);
}

/* Flags a START or a STOP, if SDA has moved while SCL stayed high. */
static void follow_sda(usi *self, avr_t *avr, bool scl_was_high)
{
    unsigned high = with_data_out(self, avr, avr->data[self->port->r_port]) |
                    ~(unsigned)avr->data[self->port->r_ddr];
    bool sda = high >> self->layout->data_in & 1;
    if (self->master.delays_sda && sda != self->sda && scl_was_high && self->usck)
        avr->data[self->status->address] |= sda ? USIPF : USISIF;
    self->sda = sda;
}

/* Sets the PORT register, lets the USI see its clock pin, and shows simavr the pins. */
static void drive(usi *self, avr_t *avr, uint8_t levels)
{
    uint8_t control = avr->data[self->control->address];
    bool usck = levels >> self->layout->usck & 1;
    bool in_first_half = usck == ((control & USICS0) != 0);
    if (usck != self->usck && (control & USICS1) && !vp_master_is_stopped(&self->master)) {
        if (!in_first_half)
            shift(self, avr);
        if (!(control & USICLK))
            count(self, avr);
    }
    bool was_high = self->usck;
    self->usck = usck;
    if (in_first_half || !(control & USICS1))
        self->latch = avr->data[self->data->address] >> 7;
    vp_hook_write(self->port_levels, with_data_out(self, avr, levels));
    avr->data[self->port->r_port] = levels;
    follow_sda(self, avr, was_high);
}

static void write_port(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    usi *self = param;
    drive(self, avr, address == self->port->r_pin ? avr->data[self->port->r_port] ^ value : value);
}

static void write_directions(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    (void)address;
    usi *self = param;
    uint8_t *levels = &avr->data[self->port->r_port];
    uint8_t written = *levels;
    *levels = with_data_out(self, avr, written);
    vp_hook_write(self->port_directions, value);
    *levels = written;
    follow_sda(self, avr, self->usck);
}

/* A version of simavr that has a USI would shift it a second time at each edge. */
static void disconnect_simavr(const usi *self, avr_t *avr)
{
    avr_io_t *io = vp_next_io(avr, NULL, "usi");
    for (int i = 0; io && i < io->irq_count; i++)
        avr_unconnect_irq(self->port->io.irq + self->layout->usck, io->irq + i);
}

/* The datasheet's loops select the mode with the write that makes the first clock edge. Assumed: DO
 * is ready for that edge. */
static void enter_three_wire_mode(usi *self, avr_t *avr)
{
    disconnect_simavr(self, avr);
    avr->data[self->control->address] |= USIWM0;
    self->master.takes_mosi = true;
    drive(self, avr, avr->data[self->port->r_port]);
    self->master.takes_mosi = false;
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    usi *self = param;
    if (vp_master_is_stopped(&self->master)) {
        if ((value & (USIWM1 | USIWM0)) == USIWM0)
            vp_master_report_stopped(&self->master, "USICR");
        return;
    }
    self->master.delays_sda = value & USIWM1;
    if (value & ~avr->data[address] & USIWM1) {
        disconnect_simavr(self, avr);
        self->latch = avr->data[self->data->address] >> 7;
    } else if (!(value & USIWM1) && (value & ~avr->data[address] & USIWM0)) {
        enter_three_wire_mode(self, avr);
    }

    /* With the clock from the pin, USICLK is no strobe: it makes the counter count USITC. */
    avr->data[address] = value & (uint8_t) ~(value & USICS1 ? USITC : USITC | USICLK);
    if ((value & (USICS1 | USICS0 | USICLK)) == USICLK) {
        shift(self, avr);
        count(self, avr);
    }
    drive(self, avr,
          (uint8_t)(avr->data[self->port->r_port] ^ (value & USITC) << self->layout->usck));
    if ((value & USICS1) && (value & USICLK) && (value & USITC))
        count(self, avr);
    vp_flag_update(avr, &self->overflow);
}

static void write_status(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    usi *self = param;
    if (!vp_master_is_stopped(&self->master)) {
        unsigned flags = avr->data[address] & ~(COUNTER | (unsigned)vp_strobed_bits(avr, value));
        avr->data[address] = (uint8_t)(flags | (value & COUNTER));
        vp_flag_update(avr, &self->overflow);
    }
}

static void write_data(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    usi *self = param;
    if (!vp_master_is_stopped(&self->master)) {
        avr_core_watch_write(avr, address, value);
        drive(self, avr, avr->data[self->port->r_port]);
    }
}

/* The interrupt does not clear USIOIF, and comes again until firmware does. */
static void on_handler(avr_irq_t *irq, uint32_t running, void *param)
{
    (void)irq;
    usi *self = param;
    if (!running)
        vp_flag_update(self->port->io.avr, &self->overflow);
}

static bool take_over(vp_board *board)
{
    vp_hooks *hooks = &board->hooks;
    const struct usi_layout *layout = layouts;
    while (layout < layouts + VP_COUNT(layouts) && !vp_core_is(hooks->avr, layout->cores))
        layout++;
    avr_ioport_t *port =
        layout < layouts + VP_COUNT(layouts) ? vp_port_named(hooks->avr, layout->port) : NULL;
    usi *self = port ? vp_master_add(board, &vp_usi_kind, sizeof *self) : NULL;
    if (!self)
        return !port;
    avr_io_addr_t usisr = layout->usicr + 1;
    self->master.sck = (vp_avr_pin){layout->port, layout->usck};
    self->master.mosi = (vp_avr_pin){layout->port, layout->data_out};
    self->master.miso = (vp_avr_pin){layout->port, layout->data_in};
    self->master.stopped = layout->prusi;
    self->layout = layout;
    self->port = port;
    self->overflow = (avr_int_vector_t){.vector = layout->vector,
                                        .enable = AVR_IO_REGBIT(layout->usicr & 0x1FFU, USIOIE_BIT),
                                        .raised = AVR_IO_REGBIT(usisr & 0x1FFU, USIOIF_BIT),
                                        .raise_sticky = 1};
    self->control = vp_hook_register(hooks, layout->usicr, NULL, write_control, self);
    self->status = vp_hook_register(hooks, usisr, NULL, write_status, self);
    self->data = vp_hook_register(hooks, usisr + 1, NULL, write_data, self);
    self->port_levels = vp_hook_register(hooks, port->r_port, NULL, write_port, self);
    self->port_directions = vp_hook_register(hooks, port->r_ddr, NULL, write_directions, self);
    vp_hook_register(hooks, port->r_pin, NULL, write_port, self);
    avr_irq_register_notify(self->overflow.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
    return true;
}

static void reset(vp_master *master)
{
    usi *self = (usi *)master;
    self->usck = self->latch = master->delays_sda = false;
    self->overflow.pending = 0;
}

static void give_back(vp_master *master)
{
    usi *self = (usi *)master;
    vp_flag_forget(master->board->io.avr, &self->overflow);
}

static void release(vp_master *master)
{
    avr_free_irq(((usi *)master)->overflow.irq, AVR_INT_IRQ_COUNT);
}

const vp_master_kind vp_usi_kind = {
    .name = "the USI",
    .take_over = take_over,
    .reset = reset,
    .give_back = give_back,
    .release = release,
};
