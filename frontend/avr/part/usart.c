/* A USART in SPI mode (MSPIM), which simavr takes for a UART. The other modes stay simavr's.
 *
 * Assumed: a byte written to an idle transmitter starts at once. On the chip it waits for the baud
 * rate generator, for a time that the datasheet does not give. */
#include <avr_uart.h>

#include "frontend/avr/core/flags.h"
#include "frontend/avr/core/toggles.h"
#include "frontend/avr/part/master.h"

/* The same on every AVR. */
enum {
    TXC = 1 << 6,

    UMSEL_MSPIM = 3 << 6,
    UDORD = 1 << 2,
    UCPHA = 1 << 1,
    UCPOL = 1 << 0
};

#define MEGA_X4 "atmega164 atmega324 atmega324a atmega644 atmega1284"
#define MEGA_X0 "atmega1280 atmega2560"
#define MEGA_X1 "atmega1281 atmega2561 atmega128rfa1 atmega128rfr2"

/* The USARTs that have the mode. */
static const struct usart_pins {
    char name;
    vp_avr_pin xck, txd, rxd;
    const char *cores;
} pins[] = {
    {'0',
     {'D', 4},
     {'D', 1},
     {'D', 0},
     "atmega48 atmega88 atmega168 atmega328 atmega328p atmega328pb"},
    {'0', {'B', 0}, {'D', 1}, {'D', 0}, MEGA_X4},
    {'0', {'E', 2}, {'E', 1}, {'E', 0}, MEGA_X0 " " MEGA_X1},
    {'0', {'D', 2}, {'D', 1}, {'D', 0}, "attiny2313a attiny4313"},
    {'1', {'B', 5}, {'B', 3}, {'B', 4}, "atmega328pb"},
    {'1', {'D', 4}, {'D', 3}, {'D', 2}, MEGA_X4},
    {'1', {'D', 5}, {'D', 3}, {'D', 2}, MEGA_X0 " " MEGA_X1 " atmega16u4 atmega32u4 at90usb162"},
    {'2', {'H', 2}, {'H', 1}, {'H', 0}, MEGA_X0},
    {'3', {'J', 2}, {'J', 1}, {'J', 0}, MEGA_X0},
};

typedef struct usart {
    vp_master master;
    avr_uart_t *io;
    const vp_hook *data, *status, *control, *mode;
    bool in_spi_mode;
    bool control_is_fresh; /* unwritten since the reset, at which simavr sets TXEN */
    uint8_t buffered;
    uint8_t received[3]; /* the two levels of the receive buffer, and the shift register */
    uint8_t received_count;
} usart;

static void update_flags(usart *self, avr_t *avr)
{
    vp_master *master = &self->master;
    master->has_pins = self->in_spi_mode && (master->busy || avr_regbit_get(avr, self->io->txen));
    vp_flag_set(avr, &self->io->udrc, !master->byte_waits);
    vp_flag_set(avr, &self->io->rxc, self->received_count > 0);
    vp_flag_update(avr, &self->io->txc);
    master->flag_is_stale = avr_regbit_get(avr, self->io->txc.raised);
}

/* Moves the buffered byte into the shift register. Gives the cycles that it takes. */
static avr_cycle_count_t start_byte(usart *self, avr_t *avr, avr_cycle_count_t cycle)
{
    uint8_t mode = avr->data[self->io->r_ucsrc];
    uint32_t ubrr =
        (uint32_t)avr_regbit_get(avr, self->io->ubrrh) << 8 | avr_regbit_get(avr, self->io->ubrrl);
    vp_spi_format format = {2 * (ubrr + 1), mode & UDORD, mode & UCPOL, mode & UCPHA};
    self->master.byte_waits = false;
    vp_master_start_byte(&self->master, self->buffered, cycle, format);
    return 8 * (avr_cycle_count_t)format.cycles_per_bit;
}

static avr_cycle_count_t end_byte(avr_t *avr, avr_cycle_count_t when, void *param)
{
    usart *self = param;
    uint8_t received = vp_master_end_byte(&self->master);
    if (avr_regbit_get(avr, self->io->rxen)) {
        if (self->received_count < VP_COUNT(self->received)) /* else the last is overwritten */
            self->received_count++;
        self->received[self->received_count - 1] = received;
    }
    avr_cycle_count_t next = 0;
    if (self->master.byte_waits)
        next = when + start_byte(self, avr, when);
    else
        vp_flag_set(avr, &self->io->txc, true);
    update_flags(self, avr);
    return next;
}

static void start_if_idle(usart *self, avr_t *avr)
{
    if (self->master.byte_waits && !self->master.busy && avr_regbit_get(avr, self->io->txen))
        avr_cycle_timer_register(avr, 1 + start_byte(self, avr, avr->cycle + 1), end_byte, self);
    update_flags(self, avr);
}

/* UDRE and RXC interrupt again for as long as they are set. */
static void on_handler(avr_irq_t *irq, uint32_t running, void *param)
{
    (void)irq;
    usart *self = param;
    if (!running && self->in_spi_mode)
        update_flags(self, self->io->io.avr);
}

static uint8_t read_data(avr_t *avr, avr_io_addr_t address, void *param)
{
    (void)address;
    usart *self = param;
    if (!self->in_spi_mode)
        return vp_hook_read(self->data);
    uint8_t value = self->received[0];
    if (self->received_count > 0)
        self->received_count--;
    for (size_t i = 0; i < self->received_count; i++)
        self->received[i] = self->received[i + 1];
    update_flags(self, avr);
    return value;
}

static void write_data(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    (void)address;
    usart *self = param;
    if (vp_master_is_stopped(&self->master)) {
        if (self->in_spi_mode)
            vp_master_report_stopped(&self->master, "UDR");
    } else if (!self->in_spi_mode) {
        vp_hook_write(self->data, value);
    } else if (self->master.byte_waits) {
        vp_master_lose_byte(&self->master, value);
    } else {
        self->buffered = value;
        vp_master_buffer_byte(&self->master);
        start_if_idle(self, avr);
    }
}

/* simavr's own read lets the host sleep while firmware polls. */
static uint8_t read_status(avr_t *avr, avr_io_addr_t address, void *param)
{
    const usart *self = param;
    return self->in_spi_mode ? avr->data[address] : vp_hook_read(self->status);
}

static void write_status(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    (void)address;
    usart *self = param;
    if (vp_master_is_stopped(&self->master))
        return;
    if (!self->in_spi_mode) {
        vp_hook_write(self->status, value);
    } else if (vp_strobed_bits(avr, value) & TXC) {
        vp_flag_set(avr, &self->io->txc, false);
        self->master.flag_is_stale = false;
    }
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    usart *self = param;
    if (vp_master_is_stopped(&self->master))
        return;
    self->control_is_fresh = false;
    if (!self->in_spi_mode) {
        vp_hook_write(self->control, value);
        return;
    }
    avr_core_watch_write(avr, address, value);
    if (!avr_regbit_get(avr, self->io->rxen))
        self->received_count = 0;
    start_if_idle(self, avr);
}

static void write_mode(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    (void)address;
    usart *self = param;
    bool is_spi = (value & UMSEL_MSPIM) == UMSEL_MSPIM;
    if (vp_master_is_stopped(&self->master)) {
        if (is_spi)
            vp_master_report_stopped(&self->master, "UCSRC");
        return;
    }
    vp_hook_write(self->mode, value);
    if (is_spi && self->control_is_fresh)
        avr_regbit_clear(avr, self->io->txen);
    bool was_spi = self->in_spi_mode;
    self->in_spi_mode = is_spi;
    if (is_spi || was_spi)
        update_flags(self, avr);
}

static bool add(vp_board *board, avr_uart_t *io, const struct usart_pins *row)
{
    usart *self = vp_master_add(board, &vp_usart_kind, sizeof *self);
    if (!self)
        return false;
    vp_hooks *hooks = &board->hooks;
    self->master.sck = row->xck;
    self->master.mosi = row->txd;
    self->master.miso = row->rxd;
    self->master.stopped = io->disabled;
    self->io = io;
    self->control_is_fresh = hooks->avr->cycle == 0;
    self->in_spi_mode = (hooks->avr->data[io->r_ucsrc] & UMSEL_MSPIM) == UMSEL_MSPIM;
    self->data = vp_hook_register(hooks, io->r_udr, read_data, write_data, self);
    self->status = vp_hook_register(hooks, io->r_ucsra, read_status, write_status, self);
    self->control = vp_hook_register(hooks, io->r_ucsrb, NULL, write_control, self);
    self->mode = vp_hook_register(hooks, io->r_ucsrc, NULL, write_mode, self);
    avr_irq_register_notify(io->udrc.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
    avr_irq_register_notify(io->rxc.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
    avr_irq_register_notify(io->txc.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
    return true;
}

static bool take_over(vp_board *board)
{
    avr_t *avr = board->io.avr;
    for (const struct usart_pins *row = pins; row < pins + VP_COUNT(pins); row++) {
        for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "uart"));) {
            avr_uart_t *uart = (avr_uart_t *)io;
            if (uart->name == row->name && vp_core_is(avr, row->cores) && !add(board, uart, row))
                return false;
        }
    }
    return true;
}

static void reset(vp_master *master)
{
    usart *self = (usart *)master;
    self->in_spi_mode = false;
    self->control_is_fresh = true;
    self->received_count = 0;
}

static void give_back(vp_master *master)
{
    usart *self = (usart *)master;
    avr_t *avr = master->board->io.avr;
    avr_cycle_timer_cancel(avr, end_byte, self);
    while (master->busy)
        end_byte(avr, avr->cycle, self);
    avr_irq_unregister_notify(self->io->udrc.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
    avr_irq_unregister_notify(self->io->rxc.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
    avr_irq_unregister_notify(self->io->txc.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
}

const vp_master_kind vp_usart_kind = {
    .name = "the USART",
    .data_register = "UDR",
    .done_flag = "TXC",
    .drives_mosi = true,
    .take_over = take_over,
    .reset = reset,
    .give_back = give_back,
};
