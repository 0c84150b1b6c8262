/* The watchdog, and the other ways in which firmware starts over. */
#include <avr_watchdog.h>

#include "emu/base/text.h"
#include "frontend/avr/core/io.h"
#include "frontend/avr/firmware/mcu.h"
#include "frontend/base/alloc.h"

enum {
    START_UP_CYCLES = 16
};

/* The watchdog is vpanel's own. That of simavr 1.6 interrupts only once, and stays on after its
 * reset even in the older MCUs, which have no watchdog interrupt and switch it off. */
enum {
    WATCHDOG_HZ = 128000,
    SHORTEST_TIME_OUT = 2048, /* of its cycles */
    LONGEST_WDP = 9,
    TIMED_SEQUENCE_CYCLES = 4 + 1 /* from the start of a store, which may take two */
};

struct vp_watchdog {
    avr_watchdog_t *bits; /* simavr's, for where they are */
    avr_cycle_count_t unlocked_until;
    bool resets, has_reset;
};

static bool is_interrupting(avr_t *avr, const avr_watchdog_t *bits)
{
    return bits->watchdog.vector && avr_regbit_get(avr, bits->watchdog.enable);
}

static avr_cycle_count_t time_out_cycles(avr_t *avr, avr_watchdog_t *bits)
{
    bool runs = avr_regbit_get(avr, bits->wde) || is_interrupting(avr, bits);
    int64_t wdp = vp_min(avr_regbit_get_array(avr, bits->wdp, VP_COUNT(bits->wdp)), LONGEST_WDP);
    return runs ? ((uint64_t)SHORTEST_TIME_OUT << wdp) * avr->frequency / WATCHDOG_HZ + 1 : 0;
}

static avr_cycle_count_t time_out(avr_t *avr, avr_cycle_count_t when, void *self)
{
    vp_mcu *mcu = avr->custom.data;
    avr_watchdog_t *bits = self;
    bool went_unserved = avr_regbit_get(avr, bits->watchdog.raised);
    if (avr_regbit_get(avr, bits->wde) && (!is_interrupting(avr, bits) || went_unserved)) {
        mcu->watchdog->resets = true;
        snprintf(mcu->restart, sizeof mcu->restart,
                 "the firmware started over: the watchdog reset it");
        return 0;
    }
    avr_raise_interrupt(avr, &bits->watchdog);
    return when + time_out_cycles(avr, bits);
}

/* The timer goes under simavr's watchdog, where a change of CLKPR finds and rescales it. */
static void restart_count(vp_mcu *mcu)
{
    avr_cycle_count_t cycles = time_out_cycles(mcu->avr, mcu->watchdog->bits);
    if (cycles)
        avr_cycle_timer_register(mcu->avr, cycles, time_out, mcu->watchdog->bits);
    else
        avr_cycle_timer_cancel(mcu->avr, time_out, mcu->watchdog->bits);
}

static int on_wdr(avr_io_t *io, uint32_t request, void *argument)
{
    (void)argument;
    if (request != AVR_IOCTL_WATCHDOG_RESET)
        return -1;
    restart_count(io->avr->custom.data);
    return 0;
}

static void on_watchdog_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    (void)address;
    vp_mcu *mcu = self;
    avr_watchdog_t *bits = mcu->watchdog->bits;
    avr_cycle_count_t before = time_out_cycles(avr, bits);
    bool wde = avr_regbit_from_value(avr, bits->wde, value);
    bool unlocks = wde && avr_regbit_from_value(avr, bits->wdce, value);
    bool unlocked = avr->cycle < mcu->watchdog->unlocked_until;
    bool is_forced_on = bits->watchdog.vector && avr_regbit_get(avr, bits->wdrf);
    mcu->watchdog->unlocked_until = unlocks ? avr->cycle + TIMED_SEQUENCE_CYCLES + 1 : 0;

    if (wde || unlocked || is_forced_on)
        avr_regbit_setto(avr, bits->wde, wde || is_forced_on);
    for (size_t i = 0; i < VP_COUNT(bits->wdp) && (unlocked || mcu->family->wdp_is_unguarded); i++)
        avr_regbit_setto_raw(avr, bits->wdp[i], value);
    if (bits->watchdog.vector) {
        avr_regbit_setto_raw(avr, bits->watchdog.enable, value);
        if (avr_regbit_from_value(avr, bits->watchdog.raised, value)) {
            avr_regbit_clear(avr, bits->watchdog.raised);
            avr_clear_interrupt(avr, &bits->watchdog);
        }
    }
    if (time_out_cycles(avr, bits) != before)
        restart_count(mcu);
}

/* WDIF is cleared here, since simavr 1.6 would clear WDIE with it, whatever WDE is. */
static void on_watchdog_vector(avr_irq_t *irq, uint32_t entered, void *self)
{
    (void)irq;
    avr_watchdog_t *bits = self;
    avr_t *avr = bits->io.avr;
    if (!entered)
        return;
    avr_regbit_clear(avr, bits->watchdog.raised);
    if (avr_regbit_get(avr, bits->wde))
        avr_regbit_clear(avr, bits->watchdog.enable);
}

void vp_mcu_take_over_watchdog(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    avr_watchdog_t *bits = (avr_watchdog_t *)vp_next_io(avr, NULL, "watchdog");
    mcu->watchdog = vp_alloc(1, sizeof *mcu->watchdog);
    mcu->watchdog->bits = bits;
    if (!bits)
        return;
    bits->io.reset = NULL;
    bits->io.ioctl = on_wdr;
    avr->io[AVR_DATA_TO_IO(bits->wde.reg)].w.c = on_watchdog_write;
    avr->io[AVR_DATA_TO_IO(bits->wde.reg)].w.param = mcu;
    avr_irq_register_notify(bits->watchdog.irq + AVR_INT_IRQ_RUNNING, on_watchdog_vector, bits);
}

bool vp_mcu_watchdog_will_reset(const vp_mcu *mcu)
{
    return mcu->watchdog->bits && avr_regbit_get(mcu->avr, mcu->watchdog->bits->wde);
}

void vp_mcu_reset_if_due(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    const avr_watchdog_t *bits = mcu->watchdog->bits;
    if (!mcu->watchdog->resets || avr->state == cpu_Crashed)
        return;
    mcu->trouble_origin = vp_stacks_capture(mcu->stacks, avr);
    uint8_t earlier_causes = avr->data[bits->wdrf.reg];
    avr->ramend = mcu->ramend;
    avr_reset(avr);
    vp_mcu_reset_sleep(mcu);
    *mcu->watchdog = (struct vp_watchdog){mcu->watchdog->bits, .has_reset = true};
    avr->data[bits->wdrf.reg] = earlier_causes;
    avr_regbit_set(avr, bits->wdrf);
    avr_regbit_setto(avr, bits->wde, bits->watchdog.vector != 0);
    restart_count(mcu);
}

static void explain_restart(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    avr_int_table_t *interrupts = &avr->interrupts;
    vp_append(mcu->restart, sizeof mcu->restart, "the firmware started over: ");
    if (interrupts->running_ptr) {
        vp_append(mcu->restart, sizeof mcu->restart,
                  "interrupt vector %u has no handler, or that jumped to address 0",
                  interrupts->running[interrupts->running_ptr - 1]->vector);
        interrupts->running_ptr = 0; /* it will never return */
    } else {
        vp_append(mcu->restart, sizeof mcu->restart, "it jumped to address 0");
        mcu->trouble_origin = vp_stacks_capture(mcu->stacks, avr);
    }
}

/* The start-up code begins by clearing SREG, which shows a restart at no cost to other
 * instructions. */
static void on_status_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    vp_mcu *mcu = self;
    avr->data[address] = value;
    if (avr->cycle < START_UP_CYCLES && !mcu->start_up_pc)
        mcu->start_up_pc = avr->pc;
    else if (avr->pc == mcu->start_up_pc && mcu->watchdog->has_reset)
        mcu->watchdog->has_reset = false; /* that has been reported */
    else if (avr->pc == mcu->start_up_pc && !mcu->restart[0])
        explain_restart(mcu);
}

void vp_mcu_watch_for_restarts(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    avr_register_io_write(avr, R_SREG, on_status_write, mcu);
}
