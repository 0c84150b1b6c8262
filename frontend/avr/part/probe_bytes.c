/* The half of a probe that follows the bytes of a hardware master. */
#include <stdio.h>

#include "emu/base/text.h"
#include "emu/chip/findings.h"
#include "frontend/avr/part/probe_parts.h"

/* Assumed: how long MOSI lags the clock edge that shifts it. It decides what the module latches in
 * modes 1 and 2, where that is the rising edge. */
#define OUTPUT_DELAY_PS VP_NS(5)

static void look_at_ss(vp_probe *probe)
{
    avr_t *avr = probe->board->io.avr;
    vp_avr_pin ss = probe->master->ss;
    const avr_ioport_t *port = vp_find_port(avr, ss);
    probe->looked_at_ss = true;
    if (port && !((avr->data[port->r_ddr] | avr->data[port->r_port]) >> ss.bit & 1))
        vp_probe_report_pin(probe, &vp_common_rules[VP_RULE_FLOATING_SS], ss, "SS",
                            "is an input with no pull-up while the SPI is master");
}

/* Only SCK and MOSI of these edges count. Modes 1 and 2 are modes 3 and 0 with the
 * clock inverted. */
static void draw_waveform(vp_probe *probe)
{
    const vp_spi_byte *byte = &probe->byte;
    uint32_t inversion = byte->cpol != byte->cpha ? VP_PIN_SCK : 0;
    vp_clock clock = {0};
    vp_edge plain[VP_EDGES_PER_BYTE];
    vp_clock_start(&clock, byte->start_ps, byte->hz);
    vp_clock_waveform(&clock, byte->value,
                      (vp_edge){0, probe->byte_origin, byte->cpha ? VP_PIN_SCK : 0}, plain);

    uint32_t mosi = probe->levels & VP_PIN_MOSI;
    for (size_t i = 0; i < VP_EDGES_PER_BYTE; i++) {
        vp_edge edge = plain[i];
        edge.levels ^= inversion;
        if (inversion && (edge.levels & VP_PIN_MOSI) != mosi) {
            probe->waveform[probe->waveform_size] = edge;
            probe->waveform[probe->waveform_size++].levels ^= VP_PIN_MOSI;
            edge.time_ps += vp_min(OUTPUT_DELAY_PS, clock.half_ps / 2);
        }
        mosi = edge.levels & VP_PIN_MOSI;
        probe->waveform[probe->waveform_size++] = edge;
    }
}

VP_OUT_OF_LINE void vp_probe_send_waveform(vp_probe *probe, vp_time time_ps)
{
    if (probe->waveform_size == 0)
        draw_waveform(probe);
    size_t first = probe->waveform_sent;
    for (; probe->waveform_sent < probe->waveform_size; probe->waveform_sent++) {
        vp_edge *edge = &probe->waveform[probe->waveform_sent];
        if (edge->time_ps > time_ps)
            break;
        edge->levels = probe->levels = (probe->levels & ~SPI_PINS) | (edge->levels & SPI_PINS);
    }
    if (probe->waveform_sent > first)
        probe->output.edges(probe->output.self, probe->waveform + first,
                            probe->waveform_sent - first);
}

/* Whether a master that starts a byte is the panel's. Where the wiring does not say, that is the
 * first to send after CS has fallen. A CS that has been low from the start proves less. */
static bool follow(vp_probe *probe, const vp_master *master)
{
    if (!probe->seeks_master) {
        if (!probe->sending && vp_same_pin(master->sck, probe->wires[SCK]))
            probe->master = master;
        return master == probe->master;
    }
    bool selected = !(probe->levels & VP_PIN_CS);
    if (master != probe->master && (selected || (probe->floating & VP_PIN_CS)) &&
        !probe->master_has_sent && !probe->sending && probe->port_clocks < 8)
        vp_probe_wire_to_master(probe, master);
    if (master == probe->master && selected) {
        probe->master_has_sent = true;
        probe->seeks_master = !probe->was_deselected;
    }
    return master == probe->master;
}

static void on_byte_buffered(vp_board_listener *self, const vp_master *master)
{
    vp_probe *probe = (vp_probe *)self;
    if (master == probe->master)
        probe->buffered_origin = vp_stacks_capture(probe->stacks, probe->board->io.avr);
}

/* Looks at the pins as a master starts a byte. False if that does not clock the panel. */
VP_OUT_OF_LINE static bool check_master(vp_probe *probe, const vp_master *master)
{
    probe->checked_master = NULL;
    if ((master != probe->master || probe->seeks_master) && !follow(probe, master))
        return false;
    vp_probe_flush(probe);
    uint32_t floating = probe->floating & ~(master->kind->drives_mosi ? VP_PIN_MOSI : 0U);
    if (floating & ~probe->floating_reported)
        vp_probe_report_floating(probe, floating);
    if (!probe->looked_at_ss)
        look_at_ss(probe);
    if (probe->floating & VP_PIN_SCK)
        return false;
    probe->checked_master = master;
    probe->mosi_mask = floating & VP_PIN_MOSI ? 0 : UINT8_MAX;
    probe->mosi_inversion = probe->wires[MOSI].inverted ? UINT8_MAX : 0;
    probe->spi_had_pins = true;
    probe->not_bit_banged = UINT32_MAX;
    return true;
}

static void on_byte_starts(vp_board_listener *self, const vp_spi_byte *byte)
{
    vp_probe *probe = (vp_probe *)self;
    const vp_master *master = probe->board->active;
    if (master != probe->checked_master && !check_master(probe, master))
        return;

    uint8_t value = (byte->value ^ probe->mosi_inversion) & probe->mosi_mask;
    probe->byte = (vp_spi_byte){value, byte->start_ps, byte->hz,
                                byte->cpol != probe->wires[SCK].inverted, byte->cpha};
    probe->byte_origin = probe->buffered_origin
                             ? probe->buffered_origin
                             : vp_stacks_capture(probe->stacks, probe->board->io.avr);
    probe->buffered_origin = 0;
    probe->waveform_size = probe->waveform_sent = 0;
    probe->sending = true;
    if (probe->byte.cpol != (probe->levels & VP_PIN_SCK)) /* it has idled so since SPCR was set */
        vp_probe_emit(probe, (vp_edge){byte->start_ps, probe->byte_origin,
                                       (probe->levels ^ VP_PIN_SCK) | VP_LEVELS_FOUND});
    uint8_t bits = 0;
    if (probe->output.answer && probe->output.answer(probe->output.self, &bits))
        vp_miso_shift(&probe->miso, probe->board->active, &probe->byte, bits);
}

static void on_byte_ends(vp_board_listener *self)
{
    vp_probe *probe = (vp_probe *)self;
    if (!probe->sending || probe->board->active != probe->master)
        return;
    probe->sending = false;
    if (probe->waveform_size || probe->byte.cpol != probe->byte.cpha) {
        vp_probe_send_waveform(probe, VP_TIME_MAX);
        return;
    }
    probe->levels =
        (probe->levels & ~(uint32_t)VP_PIN_MOSI) | (probe->byte.value & 1U) * VP_PIN_MOSI;
    probe->output.byte(probe->output.self, &probe->byte, probe->byte_origin);
}

static void on_fault(vp_board_listener *self, const vp_master *master, int rule,
                     const char *message)
{
    vp_probe *probe = (vp_probe *)self;
    bool deselected = probe->levels & VP_PIN_CS;
    if ((master != probe->master && !probe->seeks_master) ||
        (rule == VP_RULE_COLLISION && (deselected || master != probe->master)))
        return;
    vp_probe_flush(probe);
    vp_edge at = vp_probe_current_edge(probe);
    if (probe->sending)
        vp_probe_send_waveform(probe, at.time_ps);
    probe->output.fault(probe->output.self, &vp_common_rules[rule], at, message);
}

static void on_collision(vp_board_listener *self, uint8_t value)
{
    vp_probe *probe = (vp_probe *)self;
    const vp_master *master = probe->board->active;
    if (!probe->sending)
        return;
    char message[120];
    snprintf(message, sizeof message, "0x%02X was written to %s while 0x%02X was still leaving%s",
             value, master->kind->data_register, master->sending,
             master->byte_waits ? " and the transmit buffer was full" : "");
    on_fault(self, master, VP_RULE_COLLISION, message);
}

void vp_probe_check_early_change(vp_probe *probe, vp_edge at, uint32_t changed)
{
    const vp_master *master = probe->master;
    /* Once the eighth bit is latched, only the clock's return to idle is left. */
    bool bits_are_left = probe->waveform_size - probe->waveform_sent > 1 || master->byte_waits;
    bool of_cs = changed & VP_PIN_CS;
    if (!bits_are_left || !(of_cs || ((changed & VP_PIN_RS) && !(probe->levels & VP_PIN_CS))))
        return;
    char message[120] = "";
    vp_append(message, sizeof message, "%s changed before the byte had left", of_cs ? "CS" : "RS");
    if (master->flag_is_stale) {
        vp_append(message, sizeof message, "; %s was still set from an earlier byte",
                  master->kind->done_flag);
    }
    probe->output.fault(probe->output.self,
                        of_cs ? &vp_common_rules[VP_RULE_EARLY_CHANGE] : &vp_rs_changed_early, at,
                        message);
}

const vp_board_listener vp_probe_byte_listener = {on_byte_starts, on_byte_ends,     on_collision,
                                                  NULL,           on_byte_buffered, on_fault};
