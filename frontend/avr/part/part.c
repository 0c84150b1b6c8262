/* The public part: a probe whose output goes straight into a panel. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "emu/chip/findings.h"
#include "emu/panel/inspect.h"
#include "frontend/avr/part/i2c_probe.h"

struct vp_simavr_part {
    vp_panel *panel;
    vp_stacks *stacks;
    vp_probe *probe;   /* on SPI */
    vp_i2c_probe *i2c; /* or else */
};

static void on_edges(void *panel, const vp_edge *edges, size_t count)
{
    vp_panel_edges(panel, edges, count);
}

static void on_byte(void *panel, const vp_spi_byte *byte, vp_origin origin)
{
    vp_panel_set_origin(panel, origin);
    vp_panel_byte(panel, byte->start_ps, byte->hz, byte->value);
}

static void on_fault(void *panel, const vp_rule *rule, vp_edge at, const char *message)
{
    if (!vp_rule_applies(rule, vp_panel_module(panel)))
        return;
    vp_panel_advance(panel, at.time_ps);
    vp_panel_set_origin(panel, at.origin);
    vp_panel_report(panel, rule->id, message);
}

static bool answer(void *panel, uint8_t *bits)
{
    return vp_panel_output(panel, bits);
}

static void on_i2c_edge(void *panel, const vp_edge *edge)
{
    vp_panel_edges(panel, edge, 1);
}

static bool pulls_sda(void *panel)
{
    return vp_panel_pulls_sda(panel);
}

vp_simavr_part *vp_simavr_attach(struct avr_t *avr, vp_panel *panel, const vp_simavr_wiring *wiring)
{
    vp_simavr_part *part = avr && panel ? calloc(1, sizeof *part) : NULL;
    if (!part)
        return NULL;
    part->panel = panel;
    part->stacks = vp_stacks_new();
    vp_probe_output output = {on_edges, on_byte, on_fault, panel,
                              vp_panel_module(panel)->chip->output_bit ? answer : NULL};
    if (part->stacks && vp_panel_module(panel)->framing->kind == VP_FRAMING_I2C)
        part->i2c = vp_i2c_probe_attach(avr, wiring, part->stacks,
                                        (vp_i2c_output){on_i2c_edge, pulls_sda, panel});
    else if (part->stacks)
        part->probe = vp_probe_attach(avr, wiring, part->stacks, output);
    if (part->probe || part->i2c)
        return part;
    vp_simavr_detach(part);
    return NULL;
}

void vp_simavr_detach(vp_simavr_part *part)
{
    if (!part)
        return;
    if (part->probe)
        vp_probe_detach(part->probe);
    if (part->i2c)
        vp_i2c_probe_detach(part->i2c);
    vp_stacks_free(part->stacks);
    free(part);
}

void vp_simavr_sync(vp_simavr_part *part)
{
    if (part && part->i2c && vp_i2c_probe_board(part->i2c)->io.avr)
        vp_panel_advance(part->panel, vp_i2c_probe_settled_ps(part->i2c));
    else if (part && part->probe && part->probe->board->io.avr)
        vp_panel_advance(part->panel, vp_probe_settled_ps(part->probe));
}

bool vp_simavr_read_symbols(vp_simavr_part *part, const char *elf_path)
{
    int descriptor = part ? open(elf_path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return false;
    bool loaded = vp_stacks_read_symbols(part->stacks, descriptor);
    close(descriptor);
    return loaded;
}

void vp_simavr_describe(vp_simavr_part *part, vp_origin origin, char *text, size_t size)
{
    if (size)
        text[0] = '\0';
    if (size && part)
        vp_stacks_describe(part->stacks, origin, text, size);
}
