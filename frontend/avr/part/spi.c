/* The SPI in master mode. simavr 1.6 takes 100 us for every byte, lets firmware write SPIF, and
 * clears it at every access to SPDR. Slave mode stays simavr's. */
#include <avr_spi.h>

#include "emu/chip/findings.h"
#include "frontend/avr/core/flags.h"
#include "frontend/avr/part/master.h"

/* The same on every AVR. */
enum {
    SPIE = 1 << 7,
    SPE = 1 << 6,
    DORD = 1 << 5,
    MSTR = 1 << 4,
    CPOL = 1 << 3,
    CPHA = 1 << 2,
    SPR = 3,

    SPIF = 1 << 7,
    WCOL = 1 << 6,
    SPI2X = 1 << 0
};

enum {
    SPDR1 = 0xAE,     /* of the ATmega328PB's second SPI */
    OUT_OPCODE = 0x17 /* the five high bits */
};

static const struct {
    vp_avr_pin sck, mosi, miso, ss;
    bool is_second;
    const char *cores;
} pins[] = {
    {{'B', 1},
     {'B', 2},
     {'B', 3},
     {'B', 0},
     false,
     "atmega64 atmega128 atmega1280 atmega1281 atmega2560 atmega2561 atmega128rfa1 "
     "atmega128rfr2 atmega169p atmega16u4 atmega32u4 at90usb162"},
    {{'B', 5},
     {'B', 3},
     {'B', 4},
     {'B', 2},
     false,
     "atmega8 atmega48 atmega88 atmega168 atmega328 atmega328p atmega328pb"},
    {{'B', 7},
     {'B', 5},
     {'B', 6},
     {'B', 4},
     false,
     "atmega16 atmega32 atmega162 atmega8535 atmega164 atmega324 atmega324a atmega644 atmega1284"},
    {{'C', 1}, {'E', 3}, {'C', 0}, {'E', 2}, true, "atmega328pb"},
};

typedef struct spi {
    vp_master master;
    avr_spi_t *io;
    const vp_hook *data, *control, *status;
    uint8_t seen;              /* the flags that were set when SPSR was read */
    uint8_t received;          /* the read buffer */
    avr_cycle_count_t ends_at; /* at half the CPU's clock: the cycle in which SPIF sets */
} spi;

static avr_cycle_count_t end_byte(avr_t *avr, avr_cycle_count_t when, void *param)
{
    (void)when;
    spi *self = param;
    self->received = vp_master_end_byte(&self->master);
    avr->data[self->io->r_spsr] |= SPIF;
    vp_hook_restore(self->status);
    if (avr->data[self->io->r_spcr] & SPIE)
        vp_flag_update(avr, &self->io->spi);
    avr_raise_irq(self->io->io.irq + SPI_IRQ_OUTPUT, self->master.sending);
    return 0;
}

/* Another part of the board answers. */
static void on_input(avr_irq_t *irq, uint32_t value, void *param)
{
    (void)irq;
    spi *self = param;
    self->received = (uint8_t)value;
    if (self->master.busy)
        self->master.received = (uint8_t)value;
}

/* The interrupt clears SPIF, so a read of SPSR before it no longer counts. */
static void on_handler(avr_irq_t *irq, uint32_t running, void *param)
{
    (void)irq;
    if (running)
        ((spi *)param)->seen &= (uint8_t)~SPIF;
}

/* At half the CPU's clock, a write in the very cycle in which SPIF sets starts a transfer but loads
 * nothing. No datasheet says so; this follows the Ardens emulator of the ATmega32U4. */
static bool is_one_cycle_early(spi *self, const avr_t *avr)
{
    /* Any other store writes in its second cycle. */
    avr_cycle_count_t cycle = avr->cycle + (avr->flash[avr->pc + 1] >> 3 != OUT_OPCODE);
    bool early = cycle <= self->ends_at;
    self->ends_at = cycle + 17;
    return early;
}

static void start_byte(spi *self, avr_t *avr, uint8_t value)
{
    static const uint8_t dividers[] = {4, 16, 64, 128};
    uint8_t control = avr->data[self->io->r_spcr];
    uint8_t status = avr->data[self->io->r_spsr];
    unsigned divider = (unsigned)dividers[control & SPR] >> (status & SPI2X);
    if (divider == 2 && is_one_cycle_early(self, avr)) {
        vp_master_report(&self->master, VP_RULE_COLLISION,
                         "0x%02X was written to SPDR 17 cycles after the byte before, so 0x00 is "
                         "sent in its place; at half the CPU's clock, a byte needs 18",
                         value);
        value = 0;
    }
    self->master.flag_is_stale = status & SPIF;
    if (!(status & (SPIF | WCOL))) /* until one is set, a read of SPSR has no effect */
        vp_hook_lift(self->status);
    avr_cycle_timer_register(avr, 8 * divider + 1, end_byte, self);
    vp_master_start_byte(&self->master, value, avr->cycle + 1,
                         (vp_spi_format){divider, control & DORD, control & CPOL, control & CPHA});
}

/* An access to SPDR clears the flags that a read of SPSR has shown. WCOL takes SPIF with it. */
static void clear_seen_flags(spi *self, avr_t *avr)
{
    avr->data[self->io->r_spsr] &= (uint8_t) ~(self->seen & WCOL ? SPIF | WCOL : self->seen);
    self->seen = 0;
    if (self->io->spi.pending)
        vp_flag_update(avr, &self->io->spi);
}

static uint8_t read_data(avr_t *avr, avr_io_addr_t address, void *param)
{
    (void)address;
    spi *self = param;
    clear_seen_flags(self, avr);
    return self->master.has_pins ? self->received : vp_hook_read(self->data);
}

static void write_data(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    spi *self = param;
    if (vp_master_is_stopped(&self->master)) {
        vp_master_report_stopped(&self->master, "SPDR");
        return;
    }
    clear_seen_flags(self, avr);
    if (self->master.busy) {
        avr->data[self->io->r_spsr] |= WCOL;
        vp_hook_restore(self->status);
        vp_master_lose_byte(&self->master, value);
    } else if (self->master.has_pins) {
        avr_core_watch_write(avr, address, value);
        start_byte(self, avr, value);
    } else if (avr->data[self->io->r_spcr] & SPE) {
        vp_hook_write(self->data, value);
    } else {
        avr_core_watch_write(avr, address, value);
    }
}

static uint8_t read_status(avr_t *avr, avr_io_addr_t address, void *param)
{
    uint8_t status = avr->data[address];
    ((spi *)param)->seen = status & (SPIF | WCOL);
    return status;
}

static void write_status(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    if (!vp_master_is_stopped(param))
        avr_core_watch_write(avr, address, (avr->data[address] & (SPIF | WCOL)) | (value & SPI2X));
}

static bool is_master(uint8_t control)
{
    return (control & SPE) && (control & MSTR);
}

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    (void)address;
    spi *self = param;
    vp_master *master = &self->master;
    if (vp_master_is_stopped(master)) {
        if (is_master(value))
            vp_master_report_stopped(master, "SPCR");
        return;
    }
    vp_hook_write(self->control, value);
    vp_hook_restore(self->status);
    master->has_pins = is_master(value);
    vp_flag_update(avr, &self->io->spi);
}

static bool add(vp_board *board, avr_spi_t *io)
{
    avr_t *avr = board->io.avr;
    spi *self = vp_master_add(board, &vp_spi_kind, sizeof *self);
    if (!self)
        return false;
    vp_master *master = &self->master;
    for (size_t i = 0; i < VP_COUNT(pins); i++) {
        if (vp_core_is(avr, pins[i].cores) && pins[i].is_second == (io->r_spdr == SPDR1)) {
            master->sck = pins[i].sck;
            master->mosi = pins[i].mosi;
            master->miso = pins[i].miso;
            master->ss = pins[i].ss;
        }
    }
    master->stopped = io->disabled;
    if (vp_core_is(avr, "at90usb162")) /* which simavr describes without PRSPI */
        master->stopped = (avr_regbit_t)AVR_IO_REGBIT(0x64, 2);
    master->has_pins = is_master(avr->data[io->r_spcr]);
    self->io = io;
    self->data = vp_hook_register(&board->hooks, io->r_spdr, read_data, write_data, self);
    self->control = vp_hook_register(&board->hooks, io->r_spcr, NULL, write_control, self);
    self->status = vp_hook_register(&board->hooks, io->r_spsr, read_status, write_status, self);
    avr_irq_register_notify(io->io.irq + SPI_IRQ_INPUT, on_input, self);
    avr_irq_register_notify(io->spi.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
    return true;
}

static bool take_over(vp_board *board)
{
    for (int second = 0; second <= 1; second++) {
        for (avr_io_t *io = NULL; (io = vp_next_io(board->io.avr, io, "spi"));) {
            if ((((avr_spi_t *)io)->r_spdr == SPDR1) == second && !add(board, (avr_spi_t *)io))
                return false;
        }
    }
    return true;
}

static void reset(vp_master *master)
{
    spi *self = (spi *)master;
    self->seen = self->received = 0;
    self->ends_at = 0;
    vp_hook_restore(self->status);
}

static void give_back(vp_master *master)
{
    spi *self = (spi *)master;
    avr_t *avr = master->board->io.avr;
    if (master->busy) {
        avr_cycle_timer_cancel(avr, end_byte, self);
        end_byte(avr, avr->cycle, self);
    }
    avr_irq_unregister_notify(self->io->io.irq + SPI_IRQ_INPUT, on_input, self);
    avr_irq_unregister_notify(self->io->spi.irq + AVR_INT_IRQ_RUNNING, on_handler, self);
}

const vp_master_kind vp_spi_kind = {
    .name = "the SPI",
    .data_register = "SPDR",
    .done_flag = "SPIF",
    .take_over = take_over,
    .reset = reset,
    .give_back = give_back,
};
