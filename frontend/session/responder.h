/* Answers the reads of a program that is running, and acknowledges its I2C transfers. The session's
 * panel gets traffic late while the module is open, and none after --until, so this has a second.
 */
#ifndef VP_RESPONDER_H
#define VP_RESPONDER_H

#include "frontend/base/source/source.h"

/* What the program's side knows of the bus. The functions are for SPI. */
typedef struct vp_bus_master {
    bool is_i2c, has_nine_bits;
    const vp_module *module;         /* of the one chip that its traffic is for; else NULL */
    bool (*has_miso)(void *self);    /* a pin on which it would get an answer */
    void (*stop_asking)(void *self); /* the chip has turned out to have no reads */
    void *self;
} vp_bus_master;

typedef struct vp_responder {
    vp_source *source;
    vp_bus_master master;
    vp_panel *panel;   /* NULL unless it is started, and the chip may answer */
    vp_module module;  /* the panel's */
    bool knows_chip;   /* else the panel is a stand-in, which only shows that there is a read */
    size_t next_guess; /* how much traffic it takes to try again to recognise the chip */
    bool is_read;      /* just now */
    bool was_asked;    /* during this read */
    bool opens_with_read, lacked_chip, lacked_miso, has_told_chip, has_told_lack;
    bool has_unanswered_read;
} vp_responder;

/* Starts the source's responder. */
void vp_responder_start(vp_source *source, vp_bus_master master);

/* Traffic goes here before it is emitted, and only while there is a `panel`. */
void vp_responder_edges(vp_responder *self, const vp_edge *edges, size_t count);
void vp_responder_byte(vp_responder *self, vp_time start_ps, uint32_t hz, uint8_t value);

/* As vp_panel_output(). */
bool vp_responder_answer(vp_responder *self, uint8_t *bits);

/* Says so if a read has gone unanswered, as soon as it is clear that it was one. */
void vp_responder_tell(vp_responder *self, bool is_last_chance);

void vp_responder_stop(vp_responder *self);

/* For the session, once the module is settled. */
void vp_responder_settle(vp_responder *self);

#endif
