/* Writes events out again, as a text trace or as a VCD. */
#ifndef VP_WRITER_H
#define VP_WRITER_H

#include <stdio.h>

#include "frontend/base/hardware/hardware.h"
#include "frontend/base/source/event.h"

typedef struct vp_writer {
    vp_sink sink;
    void (*finish)(void *self); /* writes the end and frees `sink.self` */
} vp_writer;

/* `hardware` gives the bus, which may turn out to be I2C after the first events. */
vp_writer vp_trace_writer(FILE *out, const vp_hardware *hardware);
vp_writer vp_vcd_writer(FILE *out, const vp_hardware *hardware);

#endif
