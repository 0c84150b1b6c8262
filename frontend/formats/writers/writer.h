/* Writes events out again, as a text trace or as a VCD. */
#ifndef VP_WRITER_H
#define VP_WRITER_H

#include <stdio.h>

#include "frontend/base/source/event.h"

typedef struct vp_writer {
    vp_sink sink;
    void (*finish)(void *self);  /* writes the end and frees `sink.self` */
    void (*use_i2c)(void *self); /* once, before the first event on that bus */
} vp_writer;

vp_writer vp_trace_writer(FILE *out);
vp_writer vp_vcd_writer(FILE *out);

#endif
