/* Answers the firmware's reads. The panel that is checked or shown lies downstream, perhaps on
 * another thread, so this keeps a second one on the firmware's side. */
#ifndef VP_RESPONDER_H
#define VP_RESPONDER_H

#include "frontend/avr/firmware/survey.h"

typedef struct vp_responder {
    vp_source *source;
    vp_probe *probe;  /* NULL on I2C, where the panel also acknowledges */
    vp_panel *panel;  /* NULL once the chip is known to have no reads */
    vp_module module; /* the panel's */
    bool is_three_wire;
    bool knows_chip;   /* else the panel is a stand-in, which only shows that there is a read */
    size_t next_guess; /* how much traffic it takes to try again to recognise the chip */
    bool is_read;      /* just now */
    bool was_asked;    /* during this read */
    bool opens_with_read, lacked_chip, lacked_miso, has_told_chip, has_told_lack;
} vp_responder;

/* `self` must stay where it is. The probe's output is to call the functions below. */
void vp_responder_start(vp_responder *self, vp_source *source, vp_probe *probe,
                        const vp_firmware_wiring *wiring);

/* Traffic goes here before it goes to the source, and only while there is a `panel`. */
void vp_responder_edges(vp_responder *self, const vp_edge *edges, size_t count);
void vp_responder_byte(vp_responder *self, const vp_spi_byte *byte);

/* As vp_panel_output(). */
bool vp_responder_answer(vp_responder *self, uint8_t *bits);

/* Says so if a read has gone unanswered, as soon as it is clear that it was one. */
void vp_responder_tell(vp_responder *self, bool is_last_chance);

void vp_responder_stop(vp_responder *self);

#endif
