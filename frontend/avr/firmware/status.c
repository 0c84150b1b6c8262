/* Says where the firmware is at the end of a run, and which option would move it on. */
#include <avr_adc.h>
#include <avr_eeprom.h>
#include <avr_extint.h>
#include <avr_spi.h>
#include <avr_timer.h>
#include <avr_twi.h>
#include <avr_uart.h>
#include <avr_watchdog.h>
#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/avr/core/io.h"
#include "frontend/avr/firmware/mcu.h"
#include "frontend/avr/firmware/polling.h"
#include "frontend/base/alloc.h"

/* A run is watched for so long before its end. One with no end is judged this often. */
#define WATCH_PS VP_SECONDS(1)
/* The time of a suggested --input is a multiple of this. */
#define PRESS_PS VP_MS(100)

#define SAY(field, ...) vp_append(field, sizeof(field), __VA_ARGS__)

enum {
    BLANK = 0xFF,
    MAX_NAMED_PINS = 6,
    ISC_ANY_EDGE = 1,
    ISC_FALLING = 2,
    ISC_RISING = 3
};

struct vp_watch {
    vp_polling *polling; /* NULL until the watch begins */
    vp_time now_ps, start_ps;
    bool read_blank_eeprom;
    unsigned blank_address; /* the last */
};

static uint8_t on_eeprom_read(avr_t *avr, avr_io_addr_t address, void *self)
{
    const avr_eeprom_t *eeprom = self;
    struct vp_watch *watch = ((vp_mcu *)avr->custom.data)->watch;
    if (avr->data[address] == BLANK) {
        watch->read_blank_eeprom = true;
        watch->blank_address =
            (eeprom->r_eearh ? avr->data[eeprom->r_eearh] * 256U : 0) + avr->data[eeprom->r_eearl];
    }
    return avr->data[address];
}

void vp_mcu_start_status(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    mcu->watch = vp_alloc(1, sizeof *mcu->watch);
    avr_eeprom_t *eeprom = (avr_eeprom_t *)vp_next_io(avr, NULL, "eeprom");
    if (eeprom && !avr->io[AVR_DATA_TO_IO(eeprom->r_eedr)].r.c)
        avr_register_io_read(avr, eeprom->r_eedr, on_eeprom_read, eeprom);
}

/* Empty for a run with no end. */
static vp_label later_until(const vp_mcu *mcu)
{
    vp_label option = {""};
    int64_t seconds = (mcu->source->options.until_ps + VP_SECONDS(1) - 1) / VP_SECONDS(1);
    if (mcu->source->options.has_until)
        SAY(option.text, "--until %" PRId64 "s", vp_max(2 * seconds, 1));
    return option;
}

static void offer_more_time(const vp_mcu *mcu, vp_firmware_status *where)
{
    vp_label until = later_until(mcu);
    if (!until.text[0])
        return;
    SAY(where->advice, "%sIf it only needs more time, give %s.", where->advice[0] ? " " : "",
        until.text);
    if (!where->option[0])
        SAY(where->option, "%s", until.text);
}

/* An edge must come after the firmware is ready for it, and a new level after the user's own. */
static void offer_input(const vp_mcu *mcu, const avr_ioport_t *port, unsigned pins, unsigned levels,
                        bool is_edge, vp_firmware_status *where)
{
    const vp_source_options *options = &mcu->source->options;
    bool after_now = is_edge || (port->external.pull_mask & pins);
    vp_time time_ps = after_now ? (mcu->watch->now_ps / PRESS_PS + 1) * PRESS_PS : PRESS_PS;
    for (unsigned bit = 0; bit < 8; bit++) {
        if (pins >> bit & 1)
            SAY(where->option, "%s--input P%c%u=%u@%" PRId64 "ms", where->option[0] ? " " : "",
                port->name, bit, levels >> bit & 1, time_ps / VP_MS(1));
    }
    if (options->has_until && time_ps + PRESS_PS > options->until_ps)
        SAY(where->option, " %s", later_until(mcu).text);
    SAY(where->advice, "Drive the pin%s with %s.", pins & (pins - 1) ? "s" : "", where->option);
    where->needs_input = true;
}

static bool offer_external_interrupt(const vp_mcu *mcu, vp_firmware_status *where)
{
    avr_t *avr = mcu->avr;
    avr_extint_t *extint = (avr_extint_t *)vp_next_io(avr, NULL, "extint");
    for (unsigned n = 0; extint && n < EXTINT_COUNT; n++) {
        const avr_ioport_t *port = vp_port_named(avr, (char)extint->eint[n].port_ioctl);
        unsigned bit = extint->eint[n].port_pin;
        if (!port || !avr_regbit_get(avr, extint->eint[n].vector.enable) ||
            (avr->data[port->r_ddr] >> bit & 1))
            continue;
        unsigned sense = avr_regbit_get_array(avr, extint->eint[n].isc, 2) +
                         (extint->eint[n].isc[1].reg ? 0U : ISC_FALLING);
        bool is_high = avr->data[port->r_pin] >> bit & 1;
        bool level = sense == ISC_ANY_EDGE ? !is_high : sense == ISC_RISING;
        if (sense >= ISC_FALLING && level == is_high && !(port->external.pull_mask >> bit & 1))
            SAY(where->option, "--input P%c%u=%d", port->name, bit, !level);
        else if (sense >= ISC_FALLING && level == is_high)
            level = !level; /* the user holds it, and must let go first */
        SAY(where->doing, ", waiting for INT%u on P%c%u", n, port->name, bit);
        offer_input(mcu, port, 1U << bit, (unsigned)level << bit, true, where);
        return true;
    }
    return false;
}

static bool offer_pin_interrupt(const vp_mcu *mcu, vp_firmware_status *where)
{
    avr_t *avr = mcu->avr;
    if (!avr->sreg[S_I] || offer_external_interrupt(mcu, where))
        return avr->sreg[S_I];
    for (int name = 'A'; name <= 'L'; name++) {
        const avr_ioport_t *port = vp_port_named(avr, (char)name);
        unsigned pins = port && avr_regbit_get(avr, port->pcint.enable)
                            ? avr->data[port->r_pcint] & ~(unsigned)avr->data[port->r_ddr]
                            : 0;
        if (pins) {
            SAY(where->doing, ", waiting for a pin change on P%c%d", name, __builtin_ctz(pins));
            offer_input(mcu, port, pins & -pins, ~(unsigned)avr->data[port->r_pin], true, where);
            return true;
        }
    }
    return false;
}

/* Whether an interrupt will come with no help from outside. */
static bool expects_interrupt(const vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    const avr_watchdog_t *watchdog = (const avr_watchdog_t *)vp_next_io(avr, NULL, "watchdog");
    const avr_adc_t *adc = (const avr_adc_t *)vp_next_io(avr, NULL, "adc");
    const avr_spi_t *spi = (const avr_spi_t *)vp_next_io(avr, NULL, "spi");
    bool expects =
        (watchdog && avr_regbit_get(avr, watchdog->watchdog.enable)) ||
        (adc && avr_regbit_get(avr, adc->adc.enable) && avr_regbit_get(avr, adc->adsc)) ||
        (spi && avr_regbit_get(avr, spi->spi.enable));
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "timer"));)
        expects |= vp_timer_wants_interrupts(avr, (avr_timer_t *)io) && vp_mcu_has_clock(mcu, io);
    return avr->interrupts.running_ptr || (expects && avr->sreg[S_I] && !vp_mcu_is_done(mcu));
}

static bool describe_pins(const vp_mcu *mcu, bool only_stored, vp_firmware_status *where)
{
    uint8_t named['L' - 'A' + 1] = {0};
    unsigned count = 0;
    const vp_poll *poll = NULL;
    bool is_high = false;
    for (size_t next = 0; (poll = vp_polling_next(mcu->watch->polling, &next));) {
        unsigned pins = !poll->port ? 0 : only_stored ? poll->stored : poll->deciding;
        if (pins && !count) {
            where->origin = poll->origin;
            is_high = poll->levels & pins;
            offer_input(mcu, poll->port, poll->only_together ? pins : pins & -pins,
                        ~(unsigned)poll->levels, only_stored, where);
        }
        for (unsigned bit = 0; pins >> bit && count < MAX_NAMED_PINS; bit++) {
            uint8_t *seen = &named[(size_t)(poll->port->name - 'A') % sizeof named];
            if ((pins & ~(unsigned)*seen) >> bit & 1)
                SAY(where->doing, "%sP%c%u", count++ ? ", " : "polling ", poll->port->name, bit);
            *seen |= (uint8_t)(pins & 1U << bit);
        }
    }
    if (count)
        SAY(where->doing, ", which %s",
            count > 1 ? "do not change"
            : is_high ? "stays high"
                      : "stays low");
    return count;
}

static bool describe_adc(const vp_mcu *mcu, bool must_decide, vp_firmware_status *where)
{
    const vp_poll *poll = NULL;
    for (size_t next = 0; (poll = vp_polling_next(mcu->watch->polling, &next));) {
        if (poll->port || (must_decide && !poll->deciding))
            continue;
        where->origin = poll->origin;
        where->needs_input = true;
        SAY(where->doing, "polling ADC%u, whose voltage does not change", poll->channel);
        SAY(where->option, "--input ADC%u=%.3gV", poll->channel, poll->other_mv / 1000.0);
        SAY(where->advice, "Give it another voltage, as with %s.", where->option);
        return true;
    }
    return false;
}

static bool describe_inputs(const vp_mcu *mcu, vp_firmware_status *where)
{
    return describe_pins(mcu, false, where) || describe_adc(mcu, true, where) ||
           describe_pins(mcu, true, where) || describe_adc(mcu, false, where);
}

static void describe_register(const vp_mcu *mcu, avr_io_addr_t address, vp_firmware_status *where)
{
    avr_t *avr = mcu->avr;
    vp_label name = {""};
    where->unmodelled = vp_mcu_unmodelled_wait(mcu, address);
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "uart"));) {
        const avr_uart_t *uart = (const avr_uart_t *)io;
        if (address != uart->r_ucsra)
            continue;
        SAY(name.text, "UCSR%cA", uart->name);
        if (avr_regbit_get(avr, uart->rxen))
            where->unmodelled = "input on the UART";
    }
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "timer")) && !name.text[0];) {
        const avr_timer_t *timer = (const avr_timer_t *)io;
        if (address == timer->overflow.raised.reg || address == timer->r_tcnt)
            SAY(name.text, "a timer's %s", address == timer->r_tcnt ? "TCNT" : "TIFR");
    }
    const avr_spi_t *spi = (const avr_spi_t *)vp_next_io(avr, NULL, "spi");
    const avr_twi_t *twi = (const avr_twi_t *)vp_next_io(avr, NULL, "twi");
    const avr_adc_t *adc = (const avr_adc_t *)vp_next_io(avr, NULL, "adc");
    bool is_spsr = spi && address == spi->r_spsr;
    SAY(where->doing, "polling %s at 0x%02X, which stays 0x%02X",
        name.text[0]                      ? name.text
        : is_spsr                         ? "SPSR"
        : twi && address == twi->r_twcr   ? "TWCR"
        : adc && address == adc->r_adcsra ? "ADCSRA"
        : address == mcu->family->acsr    ? "ACSR"
                                          : "the register",
        address, avr->data[address]);
    if (is_spsr && !(avr_regbit_get(avr, spi->spe) && avr_regbit_get(avr, spi->mstr))) {
        SAY(where->advice, "Set SPE and MSTR in SPCR before writing to SPDR.");
    } else if (!where->unmodelled) {
        SAY(where->advice, "Check that the firmware has started what it waits for.");
        offer_more_time(mcu, where);
    }
    where->needs_input = true;
}

static void describe_sleep(const vp_mcu *mcu, vp_firmware_status *where)
{
    where->state = VP_FIRMWARE_ASLEEP;
    SAY(where->doing, "asleep in %s mode", vp_mcu_sleep_mode(mcu));
    if (offer_pin_interrupt(mcu, where))
        return;
    SAY(where->doing, ", with %s", mcu->avr->sreg[S_I] ? "nothing to wake it" : "interrupts off");
    SAY(where->advice, "If it should go on, enable an interrupt that works in that sleep mode.");
}

static void describe_halt(const vp_mcu *mcu, vp_firmware_status *where)
{
    const avr_t *avr = mcu->avr;
    bool has_returned = vp_little_endian(avr->data + R_SPL, 2) == mcu->ramend && !avr->sreg[S_I];
    where->state = VP_FIRMWARE_HALTED;
    SAY(where->doing, "halted%s", has_returned ? ": main() has returned" : " in an endless loop");
    if (offer_pin_interrupt(mcu, where))
        return;
    SAY(where->advice, "If there is more to draw, find out why the firmware ends up there.");
    if (expects_interrupt(mcu)) {
        SAY(where->doing, ", and only interrupts run");
        offer_more_time(mcu, where);
    }
}

static void describe_work(const vp_mcu *mcu, bool awaits_variable, vp_firmware_status *where)
{
    where->state = VP_FIRMWARE_BUSY;
    SAY(where->doing, "still busy");
    if (awaits_variable && offer_pin_interrupt(mcu, where))
        where->state = VP_FIRMWARE_POLLING;
    offer_more_time(mcu, where);
}

static void describe_state(const vp_mcu *mcu, vp_firmware_status *where)
{
    avr_t *avr = mcu->avr;
    const struct vp_watch *watch = mcu->watch;
    bool is_done = vp_mcu_is_done(mcu);
    bool resets = vp_mcu_watchdog_will_reset(mcu);
    bool goes_on = resets || expects_interrupt(mcu);
    bool has_slept_long = avr->cycle - mcu->asleep_since > avr->frequency / 100;
    vp_loop loop = vp_polling_find_loop(watch->polling);
    bool is_steady = loop.spins && !loop.reads_changing;
    where->origin = loop.origin;
    where->state = VP_FIRMWARE_POLLING;

    if (avr->state != cpu_Running && mcu->asleep && (is_done || (has_slept_long && !goes_on))) {
        describe_sleep(mcu, where);
    } else if (!is_done && describe_inputs(mcu, where)) {
        if (!loop.spins || goes_on)
            offer_more_time(mcu, where);
    } else if (!is_done && is_steady && loop.polled) {
        describe_register(mcu, loop.polled, where);
    } else if (is_done || (is_steady && !resets && !(loop.reads_ram && avr->sreg[S_I]))) {
        describe_halt(mcu, where);
    } else {
        describe_work(mcu, is_steady, where);
    }
}

static void locate(vp_mcu *mcu)
{
    const struct vp_watch *watch = mcu->watch;
    vp_firmware_status *where = &mcu->source->firmware;
    *where = (vp_firmware_status){0};
    if (mcu->avr->state == cpu_Crashed)
        return;
    describe_state(mcu, where);
    if (where->needs_input)
        return;
    where->unmodelled = vp_mcu_unmodelled_wait(mcu, 0);
    if (watch->read_blank_eeprom) {
        SAY(where->doing, ", after reading blank EEPROM at address %u", watch->blank_address);
        where->needs_input = true;
        where->advice[0] = where->option[0] = '\0';
        SAY(where->option, "--eeprom FILE");
        SAY(where->advice, "If it needs data in its EEPROM, give them with --eeprom FILE.");
        if (where->state == VP_FIRMWARE_BUSY)
            offer_more_time(mcu, where);
    }
}

void vp_mcu_update_status(vp_mcu *mcu, avr_cycle_count_t cycles)
{
    avr_t *avr = mcu->avr;
    struct vp_watch *watch = mcu->watch;
    const vp_source_options *options = &mcu->source->options;
    watch->now_ps += (vp_time)((double)cycles * (double)VP_SECONDS(1) / avr->frequency);
    if (options->has_until) {
        vp_time start_ps = options->until_ps - vp_min(WATCH_PS, options->until_ps / 2);
        if (watch->polling || watch->now_ps < start_ps)
            return;
    } else if (watch->polling) {
        if (watch->now_ps - watch->start_ps < WATCH_PS)
            return;
        locate(mcu);
    }
    if (!watch->polling)
        watch->polling = vp_polling_new(avr, mcu->stacks);
    watch->start_ps = watch->now_ps;
    vp_polling_watch(watch->polling);
}

void vp_mcu_end_status(vp_mcu *mcu)
{
    struct vp_watch *watch = mcu->watch;
    bool is_watching = watch->polling;
    if (!watch->polling)
        watch->polling = vp_polling_new(mcu->avr, mcu->stacks);
    bool has_just_located = mcu->source->firmware.state != VP_FIRMWARE_UNKNOWN &&
                            watch->now_ps - watch->start_ps < WATCH_PS / 2;
    if (vp_mcu_is_done(mcu) || (is_watching && !has_just_located))
        locate(mcu);
    vp_polling_free(watch->polling);
    free(watch);
}
