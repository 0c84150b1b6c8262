/* The shortcut for vp_serial_edge() on bits that software clocks out: one pin moves at a time, and
 * so long after the last that no limit can be broken. */
#include "emu/bus/serial_bit_banged.h"

typedef struct cursor {
    const vp_edge *next;
    uint32_t levels; /* with the clock high */
    uint64_t least_gap_ps, earliest_ps;
    uint64_t all_times; /* ORed, which shows any that would overflow */
    const vp_time *fall_ps, *mosi_ps;
} cursor;

/* Takes the next edge if it has these levels, and comes late enough. */
static inline bool take_edge(cursor *at, uint32_t levels)
{
    uint64_t time_ps = (uint64_t)at->next->time_ps;
    if (at->next->levels != levels || time_ps < at->earliest_ps)
        return false;
    at->earliest_ps = time_ps + at->least_gap_ps;
    at->all_times |= time_ps;
    at->next++;
    return true;
}

/* Takes a move of the clock, and one of MOSI that may come before it. */
static inline bool take_clock_edge(cursor *at, bool rises)
{
    uint32_t clock_low = rises ? 0U : VP_PIN_SCK;
    if (take_edge(at, at->levels ^ clock_low))
        return true;
    at->levels ^= VP_PIN_MOSI;
    at->mosi_ps = &at->next->time_ps;
    return take_edge(at, at->levels ^ clock_low ^ VP_PIN_SCK) &&
           take_edge(at, at->levels ^ clock_low);
}

static inline bool take_bit(cursor *at, unsigned *shifted)
{
    if (!take_clock_edge(at, false))
        return false;
    at->fall_ps = &at->next[-1].time_ps;
    if (!take_clock_edge(at, true))
        return false;
    *shifted = 2 * *shifted + (at->levels & VP_PIN_MOSI);
    return true;
}

vp_time vp_longest_bit_limit_ps(const vp_time *min_ps)
{
    return vp_max(vp_max(min_ps[VP_TIMING_CLOCK_HIGH], min_ps[VP_TIMING_CLOCK_LOW]),
                  vp_max(min_ps[VP_TIMING_DATA_SETUP], min_ps[VP_TIMING_DATA_HOLD]));
}

/* Whether the clock is high inside a frame, and RS has settled. */
static bool follows_a_bit(const vp_serial *serial)
{
    return (serial->levels & (VP_PIN_CS | VP_PIN_SCK)) == VP_PIN_SCK && !serial->opens_frame &&
           !serial->first_rise_may_be_lone && serial->word_bits == 8 &&
           serial->now_ps - serial->rs_ps >= serial->min_ps[VP_TIMING_RS_SETUP];
}

size_t vp_serial_bit_banged(vp_serial *serial, const vp_edge *edges, size_t count)
{
    /* They must end with a rise of the clock, so no bit can run past their end. */
    const vp_edge *end = edges + count;
    if (count < 2 || !(end[-1].levels & ~end[-2].levels & VP_PIN_SCK) || !follows_a_bit(serial))
        return 0;
    uint64_t least_ps = (uint64_t)vp_longest_bit_limit_ps(serial->min_ps);
    cursor at = {edges, serial->levels, least_ps, (uint64_t)serial->now_ps + least_ps,
                 .mosi_ps = &serial->mosi_ps};
    unsigned shifted = serial->shifted * VP_PIN_MOSI;
    if (!take_bit(&at, &shifted))
        return 0;
    vp_time fall_before_ps = serial->bits ? serial->fall_before_ps : *at.fall_ps;
    vp_time first_rise_ps = serial->bits ? serial->first_rise_ps : at.next[-1].time_ps;
    unsigned bits = serial->bits + 1;
    for (; bits < 8 && at.next < end; bits++) {
        if (!take_bit(&at, &shifted))
            return 0;
    }

    const vp_edge *rise = at.next - 1;
    if (at.all_times > VP_TIME_MAX ||
        (bits == 8 && rise->time_ps - first_rise_ps < serial->min_ps[VP_TIMING_CLOCK]))
        return 0;
    serial->fall_before_ps = fall_before_ps;
    serial->first_rise_ps = first_rise_ps;
    serial->fall_ps = *at.fall_ps;
    serial->mosi_ps = *at.mosi_ps;
    serial->now_ps = serial->rise_ps = rise->time_ps;
    serial->levels = at.levels;
    serial->shifted = shifted / VP_PIN_MOSI;
    serial->bits = bits % 8;
    if (bits == 8)
        vp_serial_deliver(serial, (uint8_t)serial->shifted, at.levels & VP_PIN_RS, rise->origin);
    return (size_t)(at.next - edges);
}
