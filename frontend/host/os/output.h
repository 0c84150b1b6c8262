/* A file that appears whole or not at all: it is written beside its place, then renamed. */
#ifndef VP_OUTPUT_H
#define VP_OUTPUT_H

#include <stdio.h>

#include "frontend/base/error.h"

typedef struct vp_output {
    FILE *file;
    char *name;      /* as the user gave it */
    char *target;    /* with links resolved; NULL for "-", a pipe or a device */
    char *temporary; /* likewise */
} vp_output;

/* Whether both name one regular file, by whatever links. Either may be "-". */
bool vp_output_is_input(const char *path, const char *input_path);

bool vp_output_open(vp_output *output, const char *path, vp_error *error);

/* Ends the output. It takes its place only if no error has been set and every write worked. */
bool vp_output_close(vp_output *output, vp_error *error);

/* Flushes a stream, and turns any failed write to it into an error. If the reader of standard
 * output has left, as `head` does, it is false with no error: nobody needs to be told. */
bool vp_flush(FILE *file, const char *name, vp_error *error);

/* False for NULL. */
bool vp_is_standard_output(const char *path);

#endif
