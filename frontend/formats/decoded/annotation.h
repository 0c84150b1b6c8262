/* A line of a sigrok decoder's text:
 *
 *   120-184 I2C: Address/data: Data write: A2      from PulseView
 *   120-184 i2c-1: Data write: A2                  from sigrok-cli, which may omit the samples */
#ifndef VP_ANNOTATION_H
#define VP_ANNOTATION_H

#include "emu/base/util.h"

typedef struct vp_annotation {
    bool has_samples;
    uint64_t first_sample;
    char decoder[64];
    const char *text; /* the rest of the line */
} vp_annotation;

bool vp_annotation_parse(const char *line, vp_annotation *annotation);

#endif
