/* An input's bytes from a file, a pipe or a serial port. */
#ifndef VP_FILE_H
#define VP_FILE_H

#include "frontend/base/source/input.h"

/* As `open` of vp_host. */
bool vp_file_open(vp_input *input, const vp_port_options *options);

#endif
