/* Writes a pin-level VCD. The timescale is 1 ns: sigrok makes a sample of every tick, and could not
 * get through a finer one. */
#include <inttypes.h>

#include "frontend/base/alloc.h"
#include "frontend/base/hardware/pins.h"
#include "frontend/formats/writers/writer.h"

#define TICK_PS VP_NS(1)

#define I2C_LINES ((uint32_t)(VP_PIN_SCL | VP_PIN_SDA))

enum {
    MAX_EARLY_EDGES = 64
};

typedef struct writer {
    FILE *out;
    const vp_hardware *hardware;
    bool started;     /* the header and the first values are out */
    uint32_t written; /* the levels in the file */
    uint32_t levels;  /* with the changes of `tick`, which is still open */
    int64_t tick;
    vp_time end_ps;
    const vp_module *module;
    vp_time resolution_ps;
    bool is_i2c, knows_bus;
    vp_edge early[MAX_EARLY_EDGES]; /* of RESET; the header must wait for the bus's names */
    size_t early_count;
} writer;

/* NULL for a pin that the bus does not have. */
static const char *name_of(const writer *vcd, vp_role role)
{
    static const char *const on_i2c[VP_ROLE_COUNT] = {
        [VP_ROLE_SCL] = "SCL", [VP_ROLE_SDA] = "SDA", [VP_ROLE_RESET] = "reset"};
    return vcd->is_i2c ? on_i2c[role] : vp_role_name(role);
}

static char identifier(vp_role role)
{
    return (char)('a' + role);
}

static void write_header(const writer *vcd)
{
    fprintf(vcd->out, "$version vpanel %s $end\n", vp_version());
    if (vcd->module)
        fprintf(vcd->out, "$comment panel %s $end\n", vp_module_describe(vcd->module)->name);
    if (vcd->resolution_ps > TICK_PS)
        fprintf(vcd->out, "$comment sampled at %" PRId64 " Hz $end\n",
                vp_max(VP_SECONDS(1) / vcd->resolution_ps, 1));
    fputs("$timescale 1ns $end\n$scope module lcd $end\n", vcd->out);
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (name_of(vcd, role))
            fprintf(vcd->out, "$var wire 1 %c %s $end\n", identifier(role), name_of(vcd, role));
    }
    fputs("$upscope $end\n$enddefinitions $end\n", vcd->out);
}

/* By hand, since this runs for every edge and fprintf would take most of the time. */
static char *format_tick(char *end, int64_t tick)
{
    *--end = '\n';
    do {
        *--end = (char)('0' + tick % 10);
        tick /= 10;
    } while (tick);
    *--end = '#';
    return end;
}

static void close_tick(writer *vcd)
{
    uint32_t changed = vcd->started ? vcd->levels ^ vcd->written : UINT32_MAX;
    if (changed & VP_BACKLIGHT_DRIVEN)
        changed |= VP_PIN_BACKLIGHT;
    if (!vcd->started)
        write_header(vcd);

    char text[64];
    char *end = text + sizeof text / 2;
    const char *start = format_tick(end, vcd->tick);
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        bool undriven = role == VP_ROLE_BACKLIGHT && !(vcd->levels & VP_BACKLIGHT_DRIVEN);
        if (!(changed >> role & 1) || undriven || (vcd->is_i2c && !name_of(vcd, role)))
            continue;
        *end++ = (char)('0' + (vcd->levels >> role & 1));
        *end++ = identifier(role);
        *end++ = '\n';
    }
    fwrite(start, 1, (size_t)(end - start), vcd->out);
    vcd->started = true;
    vcd->written = vcd->levels;
}

/* Changes in one tick count as simultaneous. Where their order matters they need a tick each. */
static bool can_join_tick(const writer *vcd, const vp_edge *edge)
{
    uint32_t pending = vcd->levels ^ vcd->written;
    uint32_t changed = (edge->levels ^ vcd->levels) & (VP_LEVELS_FOUND - 1);
    if (vcd->is_i2c && (changed & I2C_LINES))
        return !vcd->started && (edge->levels & VP_LEVELS_FOUND);
    if (!vcd->started && (changed & edge->levels & VP_PIN_SCK))
        return edge->levels & VP_LEVELS_FOUND;
    bool clock_rose = vcd->started && (pending & vcd->levels & VP_PIN_SCK);
    bool clock_fell_in_frame = (pending & VP_PIN_SCK) && (changed & VP_PIN_CS);
    return !(pending & changed & (vcd->started ? UINT32_MAX : VP_PIN_RESET)) && !clock_rose &&
           !clock_fell_in_frame;
}

static void take_edge(writer *vcd, const vp_edge *edge)
{
    uint32_t levels = edge->levels & (VP_LEVELS_FOUND - 1);
    if (levels == vcd->levels)
        return;
    int64_t tick = (edge->time_ps + TICK_PS / 2) / TICK_PS;
    if (vcd->is_i2c && !vcd->started && (edge->levels & VP_LEVELS_FOUND))
        vcd->tick = tick; /* levels at rest before it would make a START of it */
    if (tick > vcd->tick || !can_join_tick(vcd, edge)) {
        close_tick(vcd);
        vcd->tick = vp_max(tick, vcd->tick + 1);
    }
    if (vcd->started && !vcd->is_i2c && (edge->levels & VP_LEVELS_FOUND) &&
        (levels & ~vcd->levels & VP_PIN_SCK)) {
        close_tick(vcd); /* from x to 1 is no clock edge */
        fprintf(vcd->out, "x%c\n", identifier(VP_ROLE_SCK));
        vcd->tick++;
    }
    vcd->levels = levels;
}

static void settle_bus(writer *vcd)
{
    if (vcd->knows_bus)
        return;
    vcd->is_i2c = vcd->hardware->bus == VP_BUS_I2C;
    vcd->levels |= vcd->is_i2c ? I2C_LINES : 0;
    for (size_t i = 0; i < vcd->early_count; i++) {
        vcd->early[i].levels |= vcd->is_i2c ? I2C_LINES : 0;
        take_edge(vcd, &vcd->early[i]);
    }
    vcd->knows_bus = true;
}

static void take_edges(writer *vcd, const vp_event *event)
{
    const uint32_t bus_pins = VP_PIN_SCK | VP_PIN_MOSI | VP_PIN_CS | VP_PIN_RS;
    for (const vp_edge *edge = event->edges; edge < event->edges + event->count; edge++) {
        if (!vcd->knows_bus && ((edge->levels & bus_pins) || vcd->early_count == MAX_EARLY_EDGES))
            settle_bus(vcd);
        if (vcd->knows_bus)
            take_edge(vcd, edge);
        else
            vcd->early[vcd->early_count++] = *edge;
    }
}

static void take_bytes(writer *vcd, const vp_event *event)
{
    settle_bus(vcd);
    vp_clock clock = event->clock;
    for (size_t i = 0; i < event->count; i++) {
        vp_edge edges[VP_EDGES_PER_BYTE];
        vp_clock_waveform(&clock, event->bytes[i], (vp_edge){.levels = vcd->levels}, edges);
        for (size_t edge = 0; edge < VP_EDGES_PER_BYTE; edge++)
            take_edge(vcd, &edges[edge]);
        vp_clock_pass(&clock, 1);
    }
}

static bool take(void *self, const vp_event *event)
{
    writer *vcd = self;
    if (vcd->hardware->bus == VP_BUS_I2C)
        settle_bus(vcd);
    vcd->end_ps = vp_max(vcd->end_ps, vp_event_end(event));
    if (event->kind == VP_EVENT_EDGES)
        take_edges(vcd, event);
    if (event->kind == VP_EVENT_BYTES)
        take_bytes(vcd, event);
    if (event->kind == VP_EVENT_MODULE)
        vcd->module = event->module;
    if (event->kind == VP_EVENT_QUALITY)
        vcd->resolution_ps = event->quality.resolution_ps;
    return !ferror(vcd->out);
}

static void finish(void *self)
{
    writer *vcd = self;
    settle_bus(vcd);
    close_tick(vcd);
    /* Readers that make samples need time after the last change to see it. */
    fprintf(vcd->out, "#%" PRId64 "\n", vp_max(vcd->end_ps / TICK_PS, vcd->tick + 1));
    free(vcd);
}

vp_writer vp_vcd_writer(FILE *out, const vp_hardware *hardware)
{
    writer *vcd = vp_alloc(1, sizeof *vcd);
    vcd->out = out;
    vcd->hardware = hardware;
    vcd->written = vcd->levels = VP_PIN_RESET;
    return (vp_writer){{take, vcd}, finish};
}
