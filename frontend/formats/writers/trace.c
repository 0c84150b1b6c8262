/* Writes a text trace. A byte that arrives as evenly spaced edges becomes an `spi` statement with
 * the same first and last rising edge; anything else stays pin by pin, so no fault is lost.
 * So does all of I2C. */
#include <inttypes.h>
#include <string.h>

#include "emu/base/units.h"
#include "emu/bus/sender.h"
#include "emu/bus/serial.h"
#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/pins.h"
#include "frontend/formats/writers/writer.h"

enum {
    BYTES_PER_LINE = 24,
    MAX_HELD_EDGES = 32, /* of one byte: two for each clock and up to two for each data bit */
    SHORTEST_REPEAT = 4
};

#define CLOCK_AND_DATA ((uint32_t)(VP_PIN_SCK | VP_PIN_MOSI))

typedef struct writer {
    FILE *out;
    const vp_hardware *hardware;
    /* What a reader of the lines so far would know */
    vp_time now_ps;
    uint32_t levels;
    vp_clock clock;

    VP_ARRAY(uint8_t) run; /* bytes of the `spi` statement under way */
    vp_edge held[MAX_HELD_EDGES];
    size_t held_count;
    unsigned held_rises, rises_in_frame;
    uint32_t input_levels;
    vp_time resolution_ps, end_ps;
    bool is_i2c, shows_acks, is_log;
} writer;

static size_t words_repeated(const uint8_t *bytes, size_t count)
{
    size_t same = 2;
    while (same < count && bytes[same] == bytes[same - 2])
        same++;
    return count < 2 ? 0 : same / 2;
}

static void end_run(writer *trace)
{
    const uint8_t *bytes = trace->run.items;
    for (size_t done = 0, on_line = 0; done < trace->run.count;) {
        if (on_line++ == 0)
            fputs("spi", trace->out);
        size_t repeats = words_repeated(bytes + done, trace->run.count - done);
        if (repeats >= SHORTEST_REPEAT) {
            fprintf(trace->out, " %02X%02X*%zu", bytes[done], bytes[done + 1], repeats);
            done += 2 * repeats;
        } else {
            fprintf(trace->out, " %02X", bytes[done++]);
        }
        if (on_line == BYTES_PER_LINE || done == trace->run.count) {
            fputc('\n', trace->out);
            on_line = 0;
        }
    }
    trace->run.count = 0;
}

static void write_time(writer *trace, const char *keyword, vp_time time_ps)
{
    end_run(trace);
    vp_label time = vp_format_time(time_ps);
    int digits = (int)strcspn(time.text, " ");
    fprintf(trace->out, "%s %.*s%s\n", keyword, digits, time.text, time.text + digits + 1);
}

static void wait_until(writer *trace, vp_time time_ps)
{
    if (time_ps <= trace->now_ps)
        return;
    write_time(trace, "wait", time_ps - trace->now_ps);
    trace->now_ps = time_ps;
}

static void write_bytes(writer *trace, vp_time start_ps, uint32_t hz, const uint8_t *bytes,
                        size_t count)
{
    wait_until(trace, start_ps);
    if (hz != trace->clock.hz) {
        end_run(trace);
        fprintf(trace->out, hz % 1000 ? "clock %" PRIu32 "Hz\n" : "clock %" PRIu32 "kHz\n",
                hz % 1000 ? hz : hz / 1000);
    }
    if (trace->run.count >= VP_MAX_RUN_BYTES)
        end_run(trace);
    for (size_t i = 0; i < count; i++)
        VP_PUSH(trace->run) = bytes[i];
    vp_clock_start(&trace->clock, trace->now_ps, hz);
    vp_clock_pass(&trace->clock, count);
    trace->now_ps = trace->clock.now_ps;
    trace->levels = vp_levels_with(trace->levels, VP_PIN_MOSI, bytes[count - 1] & 1);
}

static void write_pin(writer *trace, vp_role role, bool high)
{
    end_run(trace);
    fprintf(trace->out, "%s %d\n", vp_role_name_on(role, trace->is_i2c), high);
    trace->levels = (trace->levels & ~(1U << role)) | (uint32_t)high << role;
}

static void write_edge(writer *trace, const vp_edge *edge)
{
    uint32_t changed = edge->levels ^ trace->levels;
    if (changed & VP_BACKLIGHT_DRIVEN)
        changed |= VP_PIN_BACKLIGHT;
    if (!(changed & (VP_BACKLIGHT_DRIVEN - 1)))
        return;
    wait_until(trace, edge->time_ps);

    /* A trace has no way to find the clock high, but can raise it unseen. */
    bool found_high = (edge->levels & VP_LEVELS_FOUND) && (changed & edge->levels & VP_PIN_SCK);
    if (found_high && !(trace->levels & VP_PIN_CS))
        write_pin(trace, VP_ROLE_CS, true);
    if (found_high)
        write_pin(trace, VP_ROLE_SCK, true);

    changed = (edge->levels ^ trace->levels) | (changed & VP_PIN_BACKLIGHT);
    for (vp_role role = VP_ROLE_COUNT; role-- > 0;) { /* the clock last: the others count for it */
        if (changed >> role & 1)
            write_pin(trace, role, edge->levels >> role & 1);
    }
    trace->levels |= edge->levels & VP_BACKLIGHT_DRIVEN;
}

static void release_held(writer *trace)
{
    for (size_t i = 0; i < trace->held_count; i++)
        write_edge(trace, &trace->held[i]);
    trace->held_count = trace->held_rises = 0;
}

/* Whether the held edges lie where those of a clocked byte would, within the sampling error. */
static bool held_edges_fit(const writer *trace, vp_time start_ps, vp_time half_ps, uint8_t *byte)
{
    uint32_t levels = trace->levels;
    vp_time slack_ps = 2 * trace->resolution_ps + VP_HALVES_PER_BYTE;
    vp_time rises = 0;
    for (size_t i = 0; i < trace->held_count; i++) {
        const vp_edge *edge = &trace->held[i];
        bool rising = edge->levels & ~levels & VP_PIN_SCK;
        vp_time due_ps = start_ps + (2 * rises + rising) * half_ps;
        bool early_data = rises == 0 && !((edge->levels ^ levels) & VP_PIN_SCK);
        if (edge->time_ps > due_ps + slack_ps ||
            (edge->time_ps < due_ps - slack_ps && !early_data) ||
            (rising && ((edge->levels ^ levels) & VP_PIN_MOSI)))
            return false;
        if (rising)
            *byte = (uint8_t)(*byte << 1 | !!(edge->levels & VP_PIN_MOSI));
        rises += rising;
        levels = edge->levels;
    }
    return true;
}

static vp_time first_held_rise_ps(const writer *trace)
{
    size_t i = 0;
    for (uint32_t levels = trace->levels; !(trace->held[i].levels & ~levels & VP_PIN_SCK); i++)
        levels = trace->held[i].levels;
    return trace->held[i].time_ps;
}

/* The held edges have eight rises, and the clock is back at its idle level. */
static void fold_held(writer *trace)
{
    const vp_edge *last = &trace->held[trace->held_count - 1];
    vp_time rise_ps = first_held_rise_ps(trace);
    vp_time halves = last->levels & VP_PIN_SCK ? VP_LAST_RISE - 1 : VP_LAST_RISE;
    vp_time half_ps = (last->time_ps - rise_ps) / halves;
    vp_time slack_ps = trace->resolution_ps + VP_HALVES_PER_BYTE;
    vp_time hz = half_ps ? VP_SECONDS(1) / 2 / half_ps : 0;
    if (llabs(half_ps - trace->clock.half_ps) * halves <= slack_ps)
        hz = trace->clock.hz;

    uint8_t byte = 0;
    vp_time start_ps = rise_ps - half_ps;
    if (hz < VP_DEFAULT_CLOCK_HZ / 1000 || hz > UINT32_MAX ||
        start_ps + 2 * slack_ps < trace->now_ps ||
        !held_edges_fit(trace, start_ps, half_ps, &byte)) {
        release_held(trace);
        return;
    }
    write_bytes(trace, start_ps - trace->now_ps <= slack_ps ? trace->now_ps : start_ps,
                (uint32_t)hz, &byte, 1);
    trace->held_count = trace->held_rises = 0;
    write_edge(trace, last); /* the next byte's first bit, if it came with this one's last edge */
}

/* A trace moves one line at a time. SDA that moves with SCL, or is found at a new level, does so
 * while SCL is low, and so makes no START or STOP. */
static void take_i2c_edge(writer *trace, const vp_edge *edge)
{
    vp_edge step = *edge;
    step.levels &= VP_PIN_SCL | VP_PIN_SDA | VP_PIN_RESET;
    uint32_t changed = step.levels ^ trace->levels;
    if ((changed & VP_PIN_SDA) && ((changed & VP_PIN_SCL) || (edge->levels & VP_LEVELS_FOUND))) {
        vp_edge low = {edge->time_ps, .levels = trace->levels & ~(uint32_t)VP_PIN_SCL};
        write_edge(trace, &low);
    }
    step.levels |= trace->levels & (VP_PIN_BACKLIGHT | VP_BACKLIGHT_DRIVEN);
    write_edge(trace, &step);
}

static void use_i2c(writer *trace)
{
    release_held(trace);
    fputs("bus i2c\n", trace->out);
    trace->is_i2c = true;
    trace->levels |= VP_PIN_SCL | VP_PIN_SDA;
}

static void take_quality(writer *trace, const vp_input_quality *quality)
{
    if (quality->gap_ps) {
        release_held(trace);
        wait_until(trace, quality->gap_ps - 1);
        end_run(trace);
        fputs(quality->lost_traffic ? "lost\n" : "stall\n", trace->out);
        trace->now_ps++;
        return;
    }
    if (quality->lacks_bit_timing && !trace->is_log && trace->now_ps == 0) {
        fputs("log\n", trace->out);
        trace->clock.hz = 0; /* so that the first bytes state theirs */
        trace->is_log = true;
    }
    trace->resolution_ps = quality->resolution_ps;
    /* Evening out a byte's edges adds up to two more samples of error. */
    if (trace->resolution_ps)
        write_time(trace, "resolution",
                   vp_min(trace->resolution_ps, VP_SECONDS(1)) *
                       (trace->is_i2c || trace->is_log ? 1 : 3));
    if (trace->is_i2c && quality->shows_acks && !trace->shows_acks)
        fputs("acks recorded\n", trace->out);
    trace->shows_acks = quality->shows_acks;
}

static void take_edge(writer *trace, const vp_edge *edge)
{
    uint32_t changed = edge->levels ^ trace->input_levels;
    bool rising = changed & edge->levels & VP_PIN_SCK;
    bool inside_byte = trace->held_count || trace->rises_in_frame % 8 == 0;
    trace->input_levels = edge->levels & (VP_LEVELS_FOUND - 1);
    if (edge->levels & VP_PIN_CS)
        trace->rises_in_frame = 0;
    else
        trace->rises_in_frame += rising && !(edge->levels & VP_LEVELS_FOUND);

    if ((changed & ~CLOCK_AND_DATA) || !inside_byte || trace->held_count == MAX_HELD_EDGES) {
        release_held(trace);
        write_edge(trace, edge);
        return;
    }
    trace->held[trace->held_count++] = *edge;
    trace->held_rises += rising;
    if (trace->held_rises == 8 && !((edge->levels ^ trace->levels) & VP_PIN_SCK))
        fold_held(trace);
}

static bool take(void *self, const vp_event *event)
{
    writer *trace = self;
    if (trace->hardware->bus == VP_BUS_I2C && !trace->is_i2c)
        use_i2c(trace);
    trace->end_ps = vp_max(trace->end_ps, vp_event_end(event));
    if (event->kind == VP_EVENT_EDGES) {
        for (size_t i = 0; i < event->count; i++)
            (trace->is_i2c ? take_i2c_edge : take_edge)(trace, &event->edges[i]);
    } else if (event->kind == VP_EVENT_BYTES) {
        release_held(trace);
        write_bytes(trace, event->clock.now_ps, event->clock.hz, event->bytes, event->count);
        trace->input_levels = trace->levels;
    } else if (event->kind == VP_EVENT_QUALITY) {
        take_quality(trace, &event->quality);
    } else if (event->kind == VP_EVENT_MODULE) {
        end_run(trace);
        fprintf(trace->out, "panel %s\n", vp_module_describe(event->module)->name);
    } else if (event->kind == VP_EVENT_ASSERTION || event->kind == VP_EVENT_CONSOLE) {
        release_held(trace);
        wait_until(trace, event->kind == VP_EVENT_ASSERTION ? event->time_ps : 0);
        end_run(trace);
        vp_print_line(trace->out, "%s %s", event->kind == VP_EVENT_ASSERTION ? "expect" : "#",
                      event->text);
    }
    return !ferror(trace->out);
}

static void finish(void *self)
{
    writer *trace = self;
    release_held(trace);
    wait_until(trace, trace->end_ps);
    end_run(trace);
    free(trace->run.items);
    free(trace);
}

vp_writer vp_trace_writer(FILE *out, const vp_hardware *hardware)
{
    writer *trace = vp_alloc(1, sizeof *trace);
    trace->out = out;
    trace->hardware = hardware;
    trace->levels = trace->input_levels = VP_PIN_RESET;
    vp_clock_set_rate(&trace->clock, VP_DEFAULT_CLOCK_HZ);
    return (vp_writer){{take, trace}, finish};
}
