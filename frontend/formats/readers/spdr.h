/* simavr's traces of the SPI data register. Each record is a byte, but reading the register leaves
 * a record too, which only its timing gives away. */
#ifndef VP_SPDR_H
#define VP_SPDR_H

#include "frontend/base/source/source.h"

typedef struct vp_spdr vp_spdr;

vp_spdr *vp_spdr_new(vp_source *source);

/* Both in time order. */
void vp_spdr_pins(vp_spdr *spdr, vp_edge edge);
void vp_spdr_record(vp_spdr *spdr, vp_time time_ps, vp_origin origin, uint8_t value);

/* Emits the rest, and frees it. */
void vp_spdr_finish(vp_spdr *spdr);

#endif
