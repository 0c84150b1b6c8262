#include "frontend/formats/glitches.h"

#include <inttypes.h>

#include "emu/units.h"

void vp_glitches_start(vp_glitches *glitches, vp_changes changes, const vp_map *map,
                       vp_time sample_ps)
{
    *glitches = (vp_glitches){.sample_ps = vp_min(sample_ps, VP_SECONDS(1))};
    vp_time short_ps = glitches->sample_ps * 5 / 2;
    if (vp_short_pulses_are_rare(changes, map->lane[VP_ROLE_SCK], short_ps))
        glitches->spiky_pins |= VP_PIN_SCK;
    if (vp_map_has(map, VP_ROLE_CS) &&
        vp_short_pulses_are_rare(changes, map->lane[VP_ROLE_CS], short_ps))
        glitches->spiky_pins |= VP_PIN_CS;
}

static void count_rare(vp_glitches *glitches, const vp_edge *edge, bool coincides, uint32_t spiked)
{
    if ((edge->levels | glitches->last.levels) & VP_LEVELS_FOUND)
        return;
    if (coincides && glitches->coincidences++ == 0)
        glitches->first_coincidence = *edge;
    if (spiked && glitches->spikes++ == 0) {
        glitches->first_spike = glitches->last;
        glitches->first_spike_pin = spiked;
    }
}

void vp_glitches_count(vp_glitches *glitches, const vp_edge *edges, size_t count)
{
    const uint32_t both = VP_PIN_SCK | VP_PIN_MOSI;
    const uint32_t spiky_pins = glitches->spiky_pins;
    const vp_time spike_ps = glitches->sample_ps * 3 / 2;
    const vp_edge *last = &glitches->last;
    uint32_t last_changed = glitches->last_changed;
    uint64_t data_changes = 0;
    for (const vp_edge *edge = edges; edge < edges + count; last = edge++) {
        uint32_t changed = edge->levels ^ last->levels;
        /* One comparison and one mask, so that the only branch is one that is seldom taken. */
        bool coincides = ((changed & both) << 8 | (edge->levels & (VP_PIN_SCK | VP_PIN_CS))) ==
                         (both << 8 | VP_PIN_SCK);
        uint32_t spiked = changed & last_changed & spiky_pins &
                          -(uint32_t)(edge->time_ps - last->time_ps <= spike_ps);
        if (spiked | coincides) {
            glitches->last = *last;
            count_rare(glitches, edge, coincides, spiked);
        }
        data_changes += changed / VP_PIN_MOSI & 1;
        last_changed = changed;
    }
    glitches->last = *last;
    glitches->last_changed = last_changed;
    glitches->data_changes += data_changes;
}

void vp_glitches_report(const vp_glitches *glitches, vp_source *source)
{
    if (glitches->coincidences) {
        bool well_sampled = glitches->spiky_pins & VP_PIN_SCK;
        bool habitual = glitches->coincidences * 2 > glitches->data_changes;
        vp_source_remark(
            source, VP_WARNING, glitches->first_coincidence.origin,
            "MOSI changes together with the rising clock %" PRIu64 " time%s in %" PRIu64
            ", first at %s: %s",
            glitches->coincidences, vp_plural(glitches->coincidences), glitches->data_changes,
            vp_format_instant(glitches->first_coincidence.time_ps).text,
            well_sampled && habitual ? "the SPI mode is wrong; the module needs mode 0 or 3"
                                     : "too few samples to tell which came first; sample faster");
    }
    if (glitches->spikes) {
        vp_source_remark(source, VP_WARNING, glitches->first_spike.origin,
                         "%" PRIu64
                         " spike%s of one sample, first on %s at %s; if the probe picked "
                         "them up, remove them with --filter %" PRId64 "ns",
                         glitches->spikes, vp_plural(glitches->spikes),
                         glitches->first_spike_pin & VP_PIN_SCK ? "SCK" : "CS",
                         vp_format_instant(glitches->first_spike.time_ps).text,
                         glitches->sample_ps * 5 / 4 / VP_NS(1) + 1);
    }
}

/* Removes the pulse that starts on `lane` at the first change, if it is short. */
static void filter_pulse(vp_change *changes, size_t available, uint32_t lane, vp_time width_ps)
{
    for (size_t end = 1; end < available && changes[end].time_ps - changes[0].time_ps <= width_ps;
         end++) {
        if ((changes[end].levels ^ changes[0].levels) & lane) {
            while (end-- > 0)
                changes[end].levels ^= lane;
            return;
        }
    }
}

void vp_filter_pulses(vp_change *changes, size_t count, size_t available, uint32_t before,
                      vp_time width_ps)
{
    for (size_t i = 0; i < count; before = changes[i++].levels) {
        for (uint32_t moved = changes[i].levels ^ before; moved; moved &= moved - 1)
            filter_pulse(changes + i, available - i, moved & -moved, width_ps);
    }
}
