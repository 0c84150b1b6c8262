/* The host of the programs: POSIX, and the libraries for gzip, ZIP and PNG. */
#ifndef VP_NATIVE_H
#define VP_NATIVE_H

#include "frontend/base/source/source.h"

extern const vp_host vp_native_host;

/* AVR firmware, which needs simavr. */
extern const vp_format vp_elf_format;
extern const vp_format vp_hex_format;

#endif
