/* One panel's wires on an MCU: turns port writes and SPI bytes into edges and clocked bytes. */
#ifndef VP_PROBE_H
#define VP_PROBE_H

#include <avr_ioport.h>

#include "emu/bus/clock.h"
#include "frontend/avr/core/pwm.h"
#include "frontend/avr/part/miso.h"
#include "frontend/avr/part/stacks.h"

enum {
    VP_PROBE_WIRES = 6, /* wire N carries the pin 1 << N */
    VP_PROBE_PORTS = 12 /* A to L */
};

typedef struct vp_probe_output {
    void (*edges)(void *self, const vp_edge *edges, size_t count);
    void (*byte)(void *self, const vp_spi_byte *byte, vp_origin origin);
    void (*fault)(void *self, const vp_rule *rule, vp_edge at, const char *message);
    void *self;
    /* As vp_panel_output(); NULL for a chip that cannot be read. */
    bool (*answer)(void *self, uint8_t *bits);
} vp_probe_output;

typedef struct vp_probe_port {
    struct vp_probe *probe;
    avr_ioport_t *port;
    uint8_t levels, outputs;
    uint8_t pins_of_bits[256]; /* the panel's pins that these bits of the port lead to */
} vp_probe_port;

typedef struct vp_probe {
    vp_board_listener listener; /* first, so that it leads back to the probe */
    vp_board *board;
    vp_probe_output output;
    vp_stacks *stacks;

    vp_avr_pin wires[VP_PROBE_WIRES];
    vp_probe_port ports[VP_PROBE_PORTS];
    size_t port_count;
    const vp_probe_port *port_of_wire[VP_PROBE_WIRES];
    const vp_master *master;           /* the one on SCK, if any */
    const vp_master *checked_master;   /* has sent a byte since the pins last changed; or NULL */
    uint8_t mosi_inversion, mosi_mask; /* what the wire does to its bytes: XOR, then AND */
    bool seeks_master;    /* the wiring names no SCK, and no master has proved to be the panel's */
    bool master_has_sent; /* since CS was last high */
    bool was_deselected;
    vp_miso miso;
    vp_pwm pwms[2];       /* on the backlight: some pins are shared by two timers */
    vp_time last_edge_ps; /* that has left the queue */
    vp_origin last_origin;

    /* All sets of VP_PIN_ bits */
    uint32_t levels;    /* as the panel last got them */
    uint32_t from_port; /* what the PORT registers say */
    uint32_t floating;  /* wired, but not outputs */
    uint32_t floating_reported;
    uint32_t inverted;
    uint32_t not_bit_banged; /* all but SCK and MOSI, while software is known to drive those */
    bool spi_had_pins, looked_at_ss;
    unsigned unreported_pwm_edges;
    uint64_t port_clocks;
    vp_edge queue[32];
    vp_edge *queue_end;
    /* Where `queue_end` triggers service_queue(): at every edge, if the MCU can hear answers. */
    const vp_edge *service_at;

    /* The byte on its way. It goes out whole at its end, unless a pin moves meanwhile. */
    bool sending;
    vp_spi_byte byte;
    vp_origin byte_origin;
    vp_origin buffered_origin; /* of the write to a transmit buffer; 0 if there is none */
    vp_edge waveform[2 * VP_EDGES_PER_BYTE];
    size_t waveform_size, waveform_sent;
} vp_probe;

/* NULL if the MCU has no such port. */
avr_ioport_t *vp_find_port(avr_t *avr, vp_avr_pin pin);

/* NULL if the MCU lacks a pin, or memory ran out. `stacks` stays the caller's. */
vp_probe *vp_probe_attach(avr_t *avr, const vp_simavr_wiring *wiring, vp_stacks *stacks,
                          vp_probe_output output);
void vp_probe_detach(vp_probe *probe);

/* Where the panel's answers arrive; not connected if nobody has said. */
vp_avr_pin vp_probe_miso_pin(const vp_probe *probe);

/* Puts out what is queued, and gives the time up to which that is all. */
vp_time vp_probe_settled_ps(vp_probe *probe);

#endif
