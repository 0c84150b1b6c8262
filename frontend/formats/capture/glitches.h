/* Flaws that come from the probes, the sampling or the export: spikes, data moving on the clock's
 * edge, and pulses lost to rounded times. */
#ifndef VP_GLITCHES_H
#define VP_GLITCHES_H

#include "frontend/detect/wiring/changes.h"

typedef struct vp_glitches {
    vp_time sample_ps;
    uint32_t spiky_pins; /* those on which a pulse of one sample is out of the ordinary */
    bool is_i2c;         /* where data that moves with the rising clock can only have come first */
    bool data_follows_rises;
    bool undersampled;
    bool bytes_make_sense; /* as some module's commands, or there is no reason to ask */
    bool filter_eats_clock, clock_pulse_was_short;
    uint64_t short_clock_pulses; /* in a row */
    vp_time clock_edge_ps;
    vp_edge last;
    uint32_t last_changed;
    uint64_t coincidences, spikes;
    uint64_t data_changes;       /* while CS is low */
    uint64_t clean_data_changes; /* before the first coincidence */
    vp_edge first_coincidence, first_spike;
    uint32_t first_spike_pin;
} vp_glitches;

void vp_glitches_start(vp_glitches *glitches, vp_changes changes, const vp_map *map,
                       vp_time sample_ps, bool is_sampled);

/* A quick look at each edge in passing, which rules out nearly every batch: no edge is close to the
 * one before, and MOSI never moves with a rising clock. */
typedef struct vp_precheck {
    vp_time spike_ps, last_ps, margins;
    uint32_t last_levels, coincidences, data_changes;
} vp_precheck;

static inline vp_precheck vp_precheck_start(const vp_glitches *glitches)
{
    return (vp_precheck){glitches->sample_ps * 3 / 2 + 1, glitches->last.time_ps,
                         .last_levels = glitches->last.levels};
}

static inline void vp_precheck_edge(vp_precheck *precheck, vp_time time_ps, uint32_t levels)
{
    uint32_t changed = levels ^ precheck->last_levels;
    precheck->coincidences |= changed & levels & changed / VP_PIN_MOSI;
    precheck->data_changes += (changed / VP_PIN_MOSI & ~levels / VP_PIN_CS) & 1;
    precheck->margins |= time_ps - precheck->last_ps - precheck->spike_ps;
    precheck->last_ps = time_ps;
    precheck->last_levels = levels;
}

/* `precheck` has seen the same edges. */
void vp_glitches_count(vp_glitches *glitches, const vp_edge *edges, size_t count,
                       vp_precheck precheck);

/* Whether a clock pulse of one sample would tell anything new. */
static inline bool vp_glitches_mind_short_clocks(const vp_glitches *glitches)
{
    return (glitches->spiky_pins & VP_PIN_SCK) || !glitches->filter_eats_clock;
}

/* Passes over edges of the clock and the data that are known to be in order, given the last of
 * each. `origin` is that of the last sample. */
void vp_glitches_skip(vp_glitches *glitches, uint32_t levels, vp_time clock_ps, vp_time data_ps,
                      vp_origin origin);

void vp_glitches_report(const vp_glitches *glitches, vp_source *source, const vp_channels *channels,
                        const vp_map *map);

/* Rows with one time are one change, so a pulse between them is lost. That is right for a
 * simulator's glitch, and wrong for a clock whose times were rounded. */
typedef struct vp_rounding {
    vp_change first;           /* of the rows that share the latest such time */
    uint8_t toggles[VP_LANES]; /* at that time */
    uint64_t lost_pulses[VP_LANES];
    vp_origin first_loss[VP_LANES];
    uint32_t lossy_lanes;
} vp_rounding;

/* `next` replaces `held`, which has the same time. `before` is the last change at an earlier one.
 */
void vp_rounding_count(vp_rounding *rounding, vp_change before, vp_change held, vp_change next);

/* False, with an error, if one of these lanes has lost more than a few pulses. */
bool vp_rounding_check(const vp_rounding *rounding, vp_source *source, const vp_channels *channels,
                       uint32_t lanes);

/* Notes the few that the clock has lost. */
void vp_rounding_report(const vp_rounding *rounding, vp_source *source, const vp_map *map);

/* Removes pulses of at most `width_ps` from the changes before `count`, looking ahead as far as
 * `available`. `before` gives the levels that precede them. */
void vp_filter_pulses(vp_change *changes, size_t count, size_t available, uint32_t before,
                      vp_time width_ps);

#endif
