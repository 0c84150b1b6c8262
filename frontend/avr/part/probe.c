#include "frontend/avr/part/probe.h"

#include <stdio.h>
#include <stdlib.h>

#include "emu/chip/findings.h"
#include "frontend/avr/part/probe_parts.h"

enum {
    /* A timer may well be started just before its pin is made an output. */
    PATIENCE_FOR_PWM_EDGES = 100
};

/* Assumed: an undriven module is neither selected nor in reset. */
#define FLOATING_LEVELS ((uint32_t)(VP_PIN_CS | VP_PIN_RESET))

static const char *const wire_names[VP_PROBE_WIRES] = {"SCK", "MOSI",  "CS",
                                                       "RS",  "RESET", "backlight"};

vp_edge vp_probe_current_edge(vp_probe *probe)
{
    return (vp_edge){vp_board_now(probe->board),
                     vp_stacks_capture(probe->stacks, probe->board->io.avr), probe->levels};
}

/* The last slot is kept free for vp_probe_emit(). */
static const vp_edge *last_in_queue(const vp_probe *probe)
{
    return &probe->queue[VP_COUNT(probe->queue) - 1];
}

void vp_probe_flush(vp_probe *probe)
{
    size_t count = (size_t)(probe->queue_end - probe->queue);
    if (count == 0)
        return;
    probe->last_edge_ps = probe->queue[count - 1].time_ps;
    probe->output.edges(probe->output.self, probe->queue, count);
    probe->queue_end = probe->queue;
}

VP_OUT_OF_LINE void vp_probe_emit(vp_probe *probe, vp_edge edge)
{
    /* A timer's edge is noticed only after the instruction during which it fell. */
    bool is_first = probe->queue_end == probe->queue;
    edge.time_ps =
        vp_max(edge.time_ps, is_first ? probe->last_edge_ps : probe->queue_end[-1].time_ps);
    probe->levels = edge.levels & ~(uint32_t)VP_LEVELS_FOUND;
    *probe->queue_end++ = edge;
    vp_probe_flush(probe);
}

void vp_probe_report_pin(vp_probe *probe, const vp_rule *rule, vp_avr_pin pin, const char *name,
                         const char *what)
{
    char message[120];
    snprintf(message, sizeof message, "P%c%u (%s) %s", pin.port, pin.bit, name, what);
    vp_probe_flush(probe);
    probe->output.fault(probe->output.self, rule, vp_probe_current_edge(probe), message);
}

static bool is_read(vp_probe *probe, uint8_t *bits)
{
    vp_probe_flush(probe);
    return probe->output.answer && probe->output.answer(probe->output.self, bits);
}

vp_avr_pin vp_probe_miso_pin(const vp_probe *probe)
{
    bool is_on_master = probe->master && vp_same_pin(probe->master->mosi, probe->wires[MOSI]);
    return vp_miso_pin(&probe->miso, is_on_master ? probe->master : NULL);
}

/* The panel's output changes while the clock is low. */
static void drive_answer(vp_probe *probe)
{
    vp_miso *miso = &probe->miso;
    vp_avr_pin pin = probe->floating & VP_PIN_MOSI ? probe->wires[MOSI] : vp_probe_miso_pin(probe);
    bool holds = (probe->levels & (VP_PIN_SCK | VP_PIN_CS)) == VP_PIN_SCK;
    uint8_t bits = 0;
    if (probe->sending || (pin.port && holds && !miso->port))
        return;
    if (pin.port && is_read(probe, &bits))
        vp_miso_drive(miso, probe->board->io.avr, pin, holds ? miso->level : bits >> 7);
    else
        vp_miso_release(miso);
}

void vp_probe_report_floating(vp_probe *probe, uint32_t floating)
{
    uint8_t bits = 0;
    if ((floating & VP_PIN_MOSI) && is_read(probe, &bits))
        floating &= ~(uint32_t)VP_PIN_MOSI;
    for (unsigned wire = SCK; wire <= RESET; wire++) {
        if ((floating & ~probe->floating_reported) >> wire & 1)
            vp_probe_report_pin(
                probe, wire == RS ? &vp_rs_is_input : &vp_common_rules[VP_RULE_PIN_INPUT],
                probe->wires[wire], wire_names[wire], "is still an input when the firmware sends");
    }
    probe->floating_reported |= floating;
}

static uint32_t backlight_level(const vp_probe *probe)
{
    uint32_t level = probe->from_port & VP_PIN_BACKLIGHT;
    for (const vp_pwm *pwm = probe->pwms; pwm < probe->pwms + VP_COUNT(probe->pwms); pwm++) {
        if (pwm->has_pin)
            level = pwm->high != probe->wires[BACKLIGHT].inverted ? VP_PIN_BACKLIGHT : 0;
    }
    return level & ~probe->floating;
}

static void on_pwm_change(void *self, avr_cycle_count_t cycle)
{
    vp_probe *probe = self;
    vp_edge edge = {vp_board_time_of(probe->board, cycle)};
    if ((probe->floating & VP_PIN_BACKLIGHT) && !probe->sending &&
        ++probe->unreported_pwm_edges == PATIENCE_FOR_PWM_EDGES)
        vp_probe_report_pin(probe, &vp_common_rules[VP_RULE_PIN_INPUT], probe->wires[BACKLIGHT],
                            wire_names[BACKLIGHT], "is still an input while a timer drives it");
    if (backlight_level(probe) == (probe->levels & VP_PIN_BACKLIGHT))
        return;
    if (probe->sending)
        vp_probe_send_waveform(probe, edge.time_ps);
    edge.levels = probe->levels ^ VP_PIN_BACKLIGHT;
    vp_probe_emit(probe, edge);
}

static void choose_shortcuts(vp_probe *probe)
{
    probe->checked_master = NULL;
    bool is_bit_banged = probe->port_clocks >= 8 && !probe->spi_had_pins;
    probe->not_bit_banged = is_bit_banged ? ~SPI_PINS | probe->floating : UINT32_MAX;
    bool hears_answers =
        probe->output.answer && ((probe->floating & VP_PIN_MOSI) || vp_probe_miso_pin(probe).port);
    probe->service_at = hears_answers ? probe->queue : last_in_queue(probe);
}

static void update_pins(vp_probe *probe)
{
    uint32_t from_port = probe->inverted;
    uint32_t floating = 0;
    for (const vp_probe_port *port = probe->ports; port < probe->ports + probe->port_count;
         port++) {
        from_port ^= port->pins_of_bits[port->levels];
        floating |= port->pins_of_bits[(uint8_t)~port->outputs];
    }
    bool spi_has_pins = probe->sending || (probe->master && probe->master->has_pins);
    /* A pin that was floating has no known history, so nothing is timed from its first level. */
    bool found = floating != probe->floating || (probe->spi_had_pins && !spi_has_pins) ||
                 (probe->master && probe->master->takes_mosi);
    bool clocked = !spi_has_pins && (from_port & ~probe->from_port & VP_PIN_SCK);
    probe->from_port = from_port;
    probe->floating = floating;
    probe->spi_had_pins = spi_has_pins;
    if (clocked && ++probe->port_clocks == 8)
        vp_probe_report_floating(probe, floating);
    choose_shortcuts(probe);
    if (from_port & ~floating & VP_PIN_CS) {
        probe->was_deselected = true;
        probe->master_has_sent = false;
    }

    uint32_t levels = (from_port & ~floating & ~(uint32_t)VP_PIN_BACKLIGHT) |
                      backlight_level(probe) | (FLOATING_LEVELS & floating) |
                      (probe->port_of_wire[RESET] ? 0U : VP_PIN_RESET) |
                      (probe->port_of_wire[BACKLIGHT] ? VP_BACKLIGHT_DRIVEN : 0U);
    uint32_t changed = (levels ^ probe->levels) & ~(spi_has_pins ? SPI_PINS : 0);
    if (!changed)
        return;
    vp_edge edge = vp_probe_current_edge(probe);
    probe->last_origin = edge.origin;
    if (probe->sending) {
        vp_probe_send_waveform(probe, edge.time_ps);
        vp_probe_check_early_change(probe, edge, changed);
    }
    edge.levels = (probe->levels ^ changed) | (found ? VP_LEVELS_FOUND : 0U);
    vp_probe_emit(probe, edge);
}

VP_OUT_OF_LINE static void move_pins(vp_probe_port *port, uint8_t levels, uint32_t moved)
{
    vp_probe *probe = port->probe;
    /* The port got SCK back when the master was switched off, so this is a real clock edge. */
    if ((moved & VP_PIN_SCK) && probe->spi_had_pins)
        update_pins(probe);
    port->levels = levels;
    update_pins(probe);
    if (probe->output.answer)
        drive_answer(probe);
}

/* What only some bit-banged edges need. A byte's edges go out together, and one look at the stack
 * in eight clocks still falls within every byte. */
VP_OUT_OF_LINE static void service_queue(vp_probe *probe, bool rose)
{
    if (rose && probe->port_clocks % 8 == 1) {
        probe->last_origin = vp_stacks_capture(probe->stacks, probe->board->io.avr);
        probe->queue_end[-1].origin = probe->last_origin;
    }
    if ((rose && probe->port_clocks % 8 == 0) || probe->queue_end == last_in_queue(probe))
        vp_probe_flush(probe);
    if (probe->service_at == probe->queue)
        drive_answer(probe);
}

/* The shortcut for move_pins() while software clocks a byte out. */
static inline void queue_bit_banged(vp_probe *probe, uint32_t moved, vp_time now_ps)
{
    uint32_t levels = probe->levels ^ moved;
    vp_edge *edge = probe->queue_end++;
    *edge = (vp_edge){now_ps, probe->last_origin, levels};
    probe->levels = levels;
    probe->from_port ^= moved;
    if ((moved & levels & VP_PIN_SCK) && ++probe->port_clocks % 8 <= 1)
        service_queue(probe, true);
    else if (edge + 1 >= probe->service_at)
        service_queue(probe, false);
}

VP_OUT_OF_LINE static void queue_at_any_clock(vp_probe *probe, uint32_t moved)
{
    queue_bit_banged(probe, moved, vp_board_now(probe->board));
}

static void on_port_write(avr_irq_t *irq, uint32_t value, void *param)
{
    (void)irq;
    vp_probe_port *port = param;
    vp_probe *probe = port->probe;
    const vp_master *master = probe->master;
    uint32_t moved = port->pins_of_bits[(uint8_t)(port->levels ^ value)];
    if ((moved & probe->not_bit_banged) ||
        (master && (master->has_pins || master->takes_mosi) && moved)) {
        move_pins(port, (uint8_t)value, moved);
        return;
    }
    vp_time now_ps = 0;
    port->levels = (uint8_t)value;
    if (moved && vp_cpu_clock_try_now(&probe->board->clock, probe->board->io.avr, &now_ps))
        queue_bit_banged(probe, moved, now_ps);
    else if (moved)
        queue_at_any_clock(probe, moved);
}

static void on_direction_write(avr_irq_t *irq, uint32_t value, void *param)
{
    (void)irq;
    vp_probe_port *port = param;
    port->outputs = (uint8_t)value;
    update_pins(port->probe);
    if (port->probe->output.answer)
        drive_answer(port->probe);
}

static void on_mcu_reset(vp_board_listener *self)
{
    vp_probe *probe = (vp_probe *)self;
    probe->sending = false;
    probe->buffered_origin = 0;
    vp_miso_release(&probe->miso);
    for (size_t i = 0; i < VP_COUNT(probe->pwms); i++)
        vp_pwm_reset(&probe->pwms[i]);
    for (size_t i = 0; i < probe->port_count; i++) {
        vp_port_forget_writes(probe->ports[i].port);
        probe->ports[i].levels = probe->ports[i].outputs = 0;
    }
    update_pins(probe);
}

avr_ioport_t *vp_find_port(avr_t *avr, vp_avr_pin pin)
{
    return pin.bit < 8 ? vp_port_named(avr, pin.port) : NULL;
}

static bool connect_wire(vp_probe *probe, avr_t *avr, unsigned wire)
{
    avr_ioport_t *found = vp_find_port(avr, probe->wires[wire]);
    if (!found)
        return false;
    vp_probe_port *port = probe->ports;
    while (port < probe->ports + probe->port_count && port->port != found)
        port++;
    if (!port->port) {
        *port = (vp_probe_port){probe, found, avr->data[found->r_port], avr->data[found->r_ddr]};
        probe->port_count++;
        avr_irq_register_notify(found->io.irq + IOPORT_IRQ_REG_PORT, on_port_write, port);
        avr_irq_register_notify(found->io.irq + IOPORT_IRQ_DIRECTION_ALL, on_direction_write, port);
    }
    for (unsigned bits = 0; bits < VP_COUNT(port->pins_of_bits); bits++)
        port->pins_of_bits[bits] |= (uint8_t)((bits >> probe->wires[wire].bit & 1) << wire);
    probe->inverted |= (uint32_t)probe->wires[wire].inverted << wire;
    probe->port_of_wire[wire] = port;
    return true;
}

/* Moves SCK and MOSI to a master's pins, unless the wiring has given those to something else. */
void vp_probe_wire_to_master(vp_probe *probe, const vp_master *master)
{
    for (unsigned wire = CS; wire < VP_PROBE_WIRES; wire++) {
        if (master->sck.port && vp_same_pin(probe->wires[wire], master->sck))
            return;
    }
    for (vp_probe_port *port = probe->ports; port < probe->ports + probe->port_count; port++) {
        for (size_t bits = 0; bits < VP_COUNT(port->pins_of_bits); bits++)
            port->pins_of_bits[bits] &= (uint8_t)~SPI_PINS;
    }
    probe->master = master;
    probe->wires[SCK] = master->sck;
    probe->wires[MOSI] = master->mosi;
    connect_wire(probe, probe->board->io.avr, SCK);
    connect_wire(probe, probe->board->io.avr, MOSI);
    update_pins(probe);
}

vp_probe *vp_probe_attach(avr_t *avr, const vp_simavr_wiring *wiring, vp_stacks *stacks,
                          vp_probe_output output)
{
    vp_avr_pin miso = vp_miso_pin(&(vp_miso){wiring->miso}, NULL);
    vp_probe *probe = !miso.port || vp_find_port(avr, miso) ? calloc(1, sizeof *probe) : NULL;
    if (!probe)
        return NULL;
    probe->listener = vp_probe_byte_listener;
    probe->listener.mcu_reset = on_mcu_reset;
    probe->board = vp_board_join(avr, &probe->listener);
    if (!probe->board) {
        free(probe);
        return NULL;
    }

    const vp_master *usual = probe->board->masters;
    probe->seeks_master = usual && !wiring->sck.port && !wiring->mosi.port;
    vp_avr_pin wires[] = {wiring->sck, wiring->mosi,  wiring->cs,
                          wiring->rs,  wiring->reset, wiring->backlight};
    if (usual && !probe->seeks_master) {
        wires[SCK] = wiring->sck.port ? wiring->sck : usual->sck;
        wires[MOSI] = wiring->mosi.port ? wiring->mosi : usual->mosi;
    }
    for (const vp_master *master = usual; master && !probe->master; master = master->next)
        probe->master = wires[SCK].port && vp_same_pin(master->sck, wires[SCK]) ? master : NULL;
    probe->output = output;
    probe->queue_end = probe->queue;
    probe->miso.wired = wiring->miso;
    probe->stacks = stacks;
    probe->levels = VP_PIN_RESET;
    for (unsigned wire = 0; wire < VP_PROBE_WIRES; wire++) {
        probe->wires[wire] = wires[wire];
        if (wires[wire].port && !connect_wire(probe, avr, wire)) {
            vp_probe_detach(probe);
            return NULL;
        }
    }
    for (unsigned i = 0; i < VP_COUNT(probe->pwms) && probe->port_of_wire[BACKLIGHT]; i++) {
        probe->pwms[i] =
            (vp_pwm){.changed = on_pwm_change, .self = probe, .timer4 = &probe->board->timer4};
        vp_pwm_attach(&probe->pwms[i], avr, probe->port_of_wire[BACKLIGHT]->port,
                      wires[BACKLIGHT].bit, i);
    }
    if (probe->seeks_master)
        vp_probe_wire_to_master(probe, usual);
    update_pins(probe);
    return probe;
}

void vp_probe_detach(vp_probe *probe)
{
    vp_probe_flush(probe);
    if (probe->board->io.avr)
        vp_miso_release(&probe->miso);
    for (size_t i = 0; i < probe->port_count && probe->board->io.avr; i++) {
        vp_probe_port *port = &probe->ports[i];
        avr_irq_unregister_notify(port->port->io.irq + IOPORT_IRQ_REG_PORT, on_port_write, port);
        avr_irq_unregister_notify(port->port->io.irq + IOPORT_IRQ_DIRECTION_ALL, on_direction_write,
                                  port);
    }
    for (size_t i = 0; i < VP_COUNT(probe->pwms) && probe->board->io.avr; i++)
        vp_pwm_detach(&probe->pwms[i]);
    vp_board_leave(probe->board, &probe->listener);
    free(probe);
}

vp_time vp_probe_settled_ps(vp_probe *probe)
{
    vp_probe_flush(probe);
    return probe->sending ? probe->byte.start_ps : vp_board_now(probe->board);
}
