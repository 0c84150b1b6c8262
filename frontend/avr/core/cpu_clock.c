#include "frontend/avr/core/cpu_clock.h"

#include <avr_watchdog.h>

#include "emu/base/util.h"

enum {
    CLKPR_MEGA = 0x61,
    CLKPR_TINY = 0x46,
    CLKPCE = 0x80,
    CLKPS = 0x0F,
    MAX_LOG2_DIVIDER = 8, /* higher values are reserved */
    TIMED_SEQUENCE_CYCLES = 4
};

static void set_rate(vp_cpu_clock *clock)
{
    vp_time ps_at_1_hz = VP_SECONDS(1) << clock->log2_divider;
    clock->cycle_ps = ps_at_1_hz / clock->source_hz;
    clock->cycle_fraction = (uint32_t)(ps_at_1_hz % clock->source_hz);
    clock->exact_hz = clock->cycle_fraction ? UINT64_MAX : clock->hz;
    clock->zero_ps = (uint64_t)clock->base_ps + (1 - clock->base_cycle) * (uint64_t)clock->cycle_ps;
}

void vp_cpu_clock_rebase(vp_cpu_clock *clock, const avr_t *avr)
{
    if (clock->source_hz) {
        clock->base_ps = vp_cpu_clock_convert(
            clock, avr->cycle < clock->last_cycle ? clock->last_cycle : avr->cycle);
        clock->base_cycle = clock->last_cycle = avr->cycle;
    }
    if (avr->frequency != clock->hz || !clock->source_hz) {
        clock->hz = avr->frequency;
        clock->source_hz =
            (uint32_t)vp_min(vp_max(clock->hz, 1) << clock->log2_divider, UINT32_MAX);
    }
    set_rate(clock);
}

/* The watchdog has an oscillator of its own, but simavr counts its time in CPU cycles. */
static void keep_watchdog_time(avr_t *avr, unsigned old_log2, unsigned new_log2)
{
    avr_watchdog_t *watchdog = (avr_watchdog_t *)vp_next_io(avr, NULL, "watchdog");
    if (!watchdog)
        return;
    watchdog->cycle_count = watchdog->cycle_count << old_log2 >> new_log2;
    for (avr_cycle_timer_slot_t *slot = avr->cycle_timers.timer; slot; slot = slot->next) {
        /* Its other timer ends its own timed sequence. */
        if (slot->param == watchdog && slot->when > avr->cycle + TIMED_SEQUENCE_CYCLES) {
            avr_cycle_timer_register(avr, (slot->when - avr->cycle) << old_log2 >> new_log2,
                                     slot->timer, watchdog);
            return;
        }
    }
}

static void divide(vp_cpu_clock *clock, avr_t *avr, uint8_t log2_divider)
{
    vp_cpu_clock_rebase(clock, avr);
    clock->log2_divider = log2_divider;
    clock->hz = avr->frequency = ((clock->source_hz - 1) >> log2_divider) + 1;
    set_rate(clock);
}

static uint8_t read_prescaler(avr_t *avr, avr_io_addr_t address, void *self)
{
    (void)address;
    const vp_cpu_clock *clock = self;
    return (uint8_t)(clock->log2_divider | (avr->cycle < clock->locks_at ? CLKPCE : 0));
}

static void write_prescaler(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    vp_cpu_clock *clock = self;
    bool unlocked = avr->cycle < clock->locks_at;
    uint8_t wanted = value & CLKPS;
    if (!unlocked && value == CLKPCE) {
        clock->locks_at = avr->cycle + TIMED_SEQUENCE_CYCLES + 1;
    } else if (unlocked && !(value & CLKPCE)) {
        clock->locks_at = 0;
        if (wanted != clock->log2_divider && wanted <= MAX_LOG2_DIVIDER) {
            keep_watchdog_time(avr, clock->log2_divider, wanted);
            divide(clock, avr, wanted);
        }
    }
    avr->data[address] = read_prescaler(avr, address, clock);
}

void vp_cpu_clock_take_over(vp_cpu_clock *clock, vp_hooks *hooks)
{
    const avr_t *avr = hooks->avr;
    bool is_tiny = vp_core_is(avr, "attiny13 attiny24 attiny44 attiny84 attiny25 attiny45 attiny85 "
                                   "attiny2313 attiny2313a attiny4313");
    if (is_tiny || (avr->ioend > CLKPR_MEGA && !vp_core_is(avr, "atmega64 atmega128")))
        vp_hook_register(hooks, is_tiny ? CLKPR_TINY : CLKPR_MEGA, read_prescaler, write_prescaler,
                         clock);
    vp_cpu_clock_rebase(clock, avr);
}

void vp_cpu_clock_reset(vp_cpu_clock *clock, avr_t *avr)
{
    clock->locks_at = 0;
    if (clock->log2_divider) {
        keep_watchdog_time(avr, clock->log2_divider, 0);
        divide(clock, avr, 0);
    }
}
