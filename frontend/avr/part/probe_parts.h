/* What the two halves of a probe share. */
#ifndef VP_PROBE_PARTS_H
#define VP_PROBE_PARTS_H

#include "frontend/avr/part/probe.h"

/* The wires */
enum {
    SCK,
    MOSI,
    CS,
    RS,
    RESET,
    BACKLIGHT
};

#define SPI_PINS ((uint32_t)(VP_PIN_SCK | VP_PIN_MOSI))

/* probe.c, which follows the ports */
vp_edge vp_probe_current_edge(vp_probe *probe);
void vp_probe_flush(vp_probe *probe);
void vp_probe_emit(vp_probe *probe, vp_edge edge);
void vp_probe_report_pin(vp_probe *probe, const vp_rule *rule, vp_avr_pin pin, const char *name,
                         const char *what);
void vp_probe_report_floating(vp_probe *probe, uint32_t floating);
void vp_probe_wire_to_master(vp_probe *probe, const vp_master *master);

/* probe_bytes.c */
extern const vp_board_listener vp_probe_byte_listener;
void vp_probe_send_waveform(vp_probe *probe, vp_time time_ps);
void vp_probe_check_early_change(vp_probe *probe, vp_edge at, uint32_t changed);

#endif
