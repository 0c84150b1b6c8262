/* The CPU's clock: turns cycles into picoseconds, and divides as CLKPR says, which simavr ignores.
 *
 * `avr->frequency` is kept at the divided clock. Fuses are not read, so CLKPR starts at 0. */
#ifndef VP_CPU_CLOCK_H
#define VP_CPU_CLOCK_H

#include "frontend/avr/core/io.h"
#include "vpanel.h"

typedef struct vp_cpu_clock {
    uint32_t hz;        /* `avr->frequency` as last seen */
    uint32_t source_hz; /* before the prescaler */
    uint8_t log2_divider;
    avr_cycle_count_t locks_at; /* the first cycle in which CLKPCE is clear again */

    vp_time cycle_ps;
    uint32_t cycle_fraction; /* in 1/source_hz of a picosecond */
    avr_cycle_count_t base_cycle, last_cycle;
    vp_time base_ps;

    /* For vp_cpu_clock_try_now() */
    uint64_t exact_hz; /* `hz` if a cycle is whole picoseconds; else no 32-bit number */
    uint64_t zero_ps;  /* the end of cycle 0 at this rate, modulo 2^64 */
} vp_cpu_clock;

/* Zero the clock first. */
void vp_cpu_clock_take_over(vp_cpu_clock *clock, vp_hooks *hooks);

/* After the MCU has been reset. */
void vp_cpu_clock_reset(vp_cpu_clock *clock, avr_t *avr);

/* The board may change the frequency, and some versions of simavr count from 0 after a reset. */
void vp_cpu_clock_rebase(vp_cpu_clock *clock, const avr_t *avr);

/* The time of a cycle since the last rebase. */
static inline vp_time vp_cpu_clock_convert(const vp_cpu_clock *clock, avr_cycle_count_t cycle)
{
    uint64_t cycles = cycle - clock->base_cycle;
    uint64_t time_ps = (uint64_t)clock->base_ps + cycles * (uint64_t)clock->cycle_ps;
    if (clock->cycle_fraction) {
        time_ps += cycles / clock->source_hz * clock->cycle_fraction +
                   cycles % clock->source_hz * clock->cycle_fraction / clock->source_hz;
    }
    return time_ps < VP_TIME_MAX ? (vp_time)time_ps : VP_TIME_MAX;
}

/* The shortcut for the end of the present cycle. False if that takes vp_cpu_clock_time_of(). */
static inline bool vp_cpu_clock_try_now(vp_cpu_clock *clock, const avr_t *avr, vp_time *now_ps)
{
    uint64_t time_ps = clock->zero_ps + avr->cycle * (uint64_t)clock->cycle_ps;
    if (avr->frequency != clock->exact_hz || avr->cycle < clock->last_cycle ||
        time_ps > VP_TIME_MAX)
        return false;
    clock->last_cycle = avr->cycle;
    *now_ps = (vp_time)time_ps;
    return true;
}

/* For the present cycle or one shortly before. */
static inline vp_time vp_cpu_clock_time_of(vp_cpu_clock *clock, const avr_t *avr,
                                           avr_cycle_count_t cycle)
{
    if (avr->frequency != clock->hz || avr->cycle < clock->last_cycle)
        vp_cpu_clock_rebase(clock, avr);
    clock->last_cycle = avr->cycle;
    return vp_cpu_clock_convert(clock, cycle > clock->base_cycle ? cycle : clock->base_cycle);
}

#endif
