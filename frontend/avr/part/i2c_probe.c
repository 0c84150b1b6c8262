#include "frontend/avr/part/i2c_probe.h"

#include <stdlib.h>

#include "frontend/avr/part/twi.h"

enum {
    SCL,
    SDA,
    RESET,
    WIRES
};

/* Assumed: how long after SCL has fallen the panel, or the USI's output latch, moves SDA. */
#define SDA_DELAY_PS VP_NS(300)

typedef struct wire {
    vp_i2c_probe *probe;
    vp_avr_pin pin;
    avr_ioport_t *port; /* NULL if it is not connected */
    bool is_high, is_output;
    vp_miso line; /* what the pin reads while it is an input */
} wire;

struct vp_i2c_probe {
    vp_board_listener listener; /* first, so that it leads back to the probe */
    vp_board *board;
    vp_i2c_output output;
    vp_stacks *stacks;
    wire wires[WIRES];
    const vp_twi *twi;    /* if it has these pins */
    const vp_master *usi; /* likewise */

    vp_edge last;     /* that the panel got */
    bool panel_pulls; /* SDA */
    bool is_sda_due;  /* to move, SDA_DELAY_PS after that edge */
    unsigned clocks;  /* since START */
};

/* Assumed: an undriven module is not in reset, and a low beats a pin that is driven high. */
static bool is_left_high(const wire *it)
{
    return !it->is_output || it->is_high != it->pin.inverted;
}

static bool twi_has_pins(const vp_i2c_probe *probe)
{
    return probe->twi && probe->twi->has_pins;
}

static uint32_t levels_of(const vp_i2c_probe *probe)
{
    bool by_twi = twi_has_pins(probe);
    bool scl = by_twi ? !probe->twi->pulls_scl : is_left_high(&probe->wires[SCL]);
    bool sda = by_twi ? !probe->twi->pulls_sda : is_left_high(&probe->wires[SDA]);
    return (scl ? VP_PIN_SCL : 0U) | (sda && !probe->panel_pulls ? VP_PIN_SDA : 0U) |
           (is_left_high(&probe->wires[RESET]) ? VP_PIN_RESET : 0U);
}

static void emit(vp_i2c_probe *probe, vp_time time_ps, uint32_t levels)
{
    probe->last.time_ps = vp_max(time_ps, probe->last.time_ps);
    probe->last.levels = levels;
    probe->output.edge(probe->output.self, &probe->last);
}

static void emit_due_sda(vp_i2c_probe *probe, vp_time latest_ps)
{
    if (probe->is_sda_due)
        emit(probe, vp_min(probe->last.time_ps + SDA_DELAY_PS, latest_ps),
             probe->last.levels ^ VP_PIN_SDA);
    probe->is_sda_due = false;
}

static void show_line(wire *it, bool high)
{
    vp_miso_drive(&it->line, it->probe->board->io.avr, it->pin, high);
}

/* One look at the stack for each byte, and for what happens between transfers. */
static void follow_origin(vp_i2c_probe *probe, uint32_t levels, uint32_t changed)
{
    const unsigned clocks_per_byte = 9;
    bool is_clocked = changed & levels & VP_PIN_SCL;
    bool is_no_bit = (changed & VP_PIN_RESET) || ((levels & VP_PIN_SCL) && !is_clocked);
    probe->clocks = is_no_bit ? 0 : probe->clocks + is_clocked;
    if (is_no_bit || (is_clocked && probe->clocks % clocks_per_byte == 1))
        probe->last.origin = vp_stacks_capture(probe->stacks, probe->board->io.avr);
}

static void update(vp_i2c_probe *probe, vp_time time_ps)
{
    uint32_t levels = levels_of(probe);
    if (levels == (probe->last.levels ^ (probe->is_sda_due ? VP_PIN_SDA : 0U)))
        return;
    emit_due_sda(probe, time_ps);
    uint32_t changed = levels ^ probe->last.levels;
    bool clock_falls = changed & ~levels & VP_PIN_SCL;
    follow_origin(probe, levels, changed);
    if (clock_falls && probe->usi && probe->usi->delays_sda)
        levels ^= changed & VP_PIN_SDA;
    emit(probe, time_ps, levels);
    if (!clock_falls && !(changed & VP_PIN_RESET))
        return;
    if (probe->panel_pulls != probe->output.pulls_sda(probe->output.self)) {
        probe->panel_pulls = !probe->panel_pulls;
        show_line(&probe->wires[SDA], !probe->panel_pulls);
    }
    probe->is_sda_due = levels_of(probe) != levels;
}

static void on_twi_moves(vp_board_listener *self, vp_time time_ps)
{
    update((vp_i2c_probe *)self, time_ps);
}

static bool pulls_twi_sda(vp_board_listener *self)
{
    const vp_i2c_probe *probe = (vp_i2c_probe *)self;
    return probe->twi && probe->panel_pulls;
}

/* All wires of the port at once, since one write may move several. */
static void on_port_write(avr_irq_t *irq, uint32_t value, void *self)
{
    vp_i2c_probe *probe = self;
    for (wire *it = probe->wires; it < probe->wires + WIRES; it++) {
        if (it->port && irq == it->port->io.irq + IOPORT_IRQ_REG_PORT)
            it->is_high = value >> it->pin.bit & 1;
        else if (it->port && irq == it->port->io.irq + IOPORT_IRQ_DIRECTION_ALL)
            it->is_output = value >> it->pin.bit & 1;
    }
    update(probe, vp_board_now(probe->board));
}

static void on_mcu_reset(vp_board_listener *self)
{
    vp_i2c_probe *probe = (vp_i2c_probe *)self;
    for (wire *it = probe->wires; it < probe->wires + WIRES; it++) {
        it->is_high = it->is_output = false;
        if (it->port)
            vp_port_forget_writes(it->port);
    }
    update(probe, vp_board_now(probe->board));
    show_line(&probe->wires[SCL], true);
    show_line(&probe->wires[SDA], !probe->panel_pulls);
}

static const vp_master *usi_of(const vp_board *board)
{
    const vp_master *master = board->masters;
    while (master && master->kind != &vp_usi_kind)
        master = master->next;
    return master;
}

bool vp_i2c_default_pins(const vp_board *board, vp_simavr_wiring *wiring)
{
    const vp_master *usi = usi_of(board);
    if (!wiring->sck.port && !wiring->mosi.port && (board->twi || usi)) {
        wiring->sck = board->twi ? board->twi->scl : usi->sck;
        wiring->mosi = board->twi ? board->twi->sda : usi->miso;
    }
    return wiring->sck.port && wiring->mosi.port;
}

static bool connect(vp_i2c_probe *probe, wire *it, vp_avr_pin pin)
{
    avr_t *avr = probe->board->io.avr;
    *it = (wire){probe, pin, vp_find_port(avr, pin)};
    if (!it->port)
        return !pin.port;
    it->is_high = avr->data[it->port->r_port] >> pin.bit & 1;
    it->is_output = avr->data[it->port->r_ddr] >> pin.bit & 1;
    /* simavr registers each function and parameter only once. */
    avr_irq_register_notify(it->port->io.irq + IOPORT_IRQ_REG_PORT, on_port_write, probe);
    avr_irq_register_notify(it->port->io.irq + IOPORT_IRQ_DIRECTION_ALL, on_port_write, probe);
    return true;
}

vp_i2c_probe *vp_i2c_probe_attach(avr_t *avr, const vp_simavr_wiring *wiring, vp_stacks *stacks,
                                  vp_i2c_output output)
{
    vp_i2c_probe *probe = calloc(1, sizeof *probe);
    if (!probe)
        return NULL;
    probe->listener = (vp_board_listener){
        .mcu_reset = on_mcu_reset, .twi_moves = on_twi_moves, .pulls_twi_sda = pulls_twi_sda};
    vp_board *board = probe->board = vp_board_join(avr, &probe->listener);
    if (!board) {
        free(probe);
        return NULL;
    }
    vp_simavr_wiring pins = *wiring;
    if (!vp_twi_take_over(board) || !vp_i2c_default_pins(board, &pins) ||
        !connect(probe, &probe->wires[SCL], pins.sck) ||
        !connect(probe, &probe->wires[SDA], pins.mosi) ||
        !connect(probe, &probe->wires[RESET], pins.reset)) {
        vp_i2c_probe_detach(probe);
        return NULL;
    }
    const vp_twi *twi = board->twi;
    if (twi && vp_same_pin(twi->scl, pins.sck) && vp_same_pin(twi->sda, pins.mosi))
        probe->twi = twi;
    probe->usi = usi_of(board);
    probe->output = output;
    probe->stacks = stacks;
    show_line(&probe->wires[SCL], true);
    show_line(&probe->wires[SDA], true);
    emit(probe, vp_board_time_of(board, avr->cycle), levels_of(probe));
    return probe;
}

void vp_i2c_probe_detach(vp_i2c_probe *probe)
{
    for (wire *it = probe->wires; it < probe->wires + WIRES && probe->board->io.avr; it++) {
        if (!it->port)
            continue;
        avr_irq_t *irqs = it->port->io.irq;
        avr_irq_unregister_notify(irqs + IOPORT_IRQ_REG_PORT, on_port_write, probe);
        avr_irq_unregister_notify(irqs + IOPORT_IRQ_DIRECTION_ALL, on_port_write, probe);
        vp_miso_release(&it->line);
    }
    vp_board_leave(probe->board, &probe->listener);
    free(probe);
}

vp_board *vp_i2c_probe_board(const vp_i2c_probe *probe)
{
    return probe->board;
}

vp_time vp_i2c_probe_settled_ps(vp_i2c_probe *probe)
{
    vp_time now_ps = vp_board_now(probe->board);
    if (now_ps >= probe->last.time_ps + SDA_DELAY_PS)
        emit_due_sda(probe, now_ps);
    bool is_moving = probe->is_sda_due || (probe->twi && probe->twi->action != VP_TWI_WAITS);
    return is_moving ? probe->last.time_ps : now_ps;
}
