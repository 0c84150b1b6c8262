/* Runs AVR firmware in simavr, as a source of events. */
#ifndef VP_FIRMWARE_H
#define VP_FIRMWARE_H

#include "frontend/base/source/source.h"

/* How long firmware runs where nobody says, and nobody is watching. */
#define VP_DEFAULT_FIRMWARE_TIME_PS VP_SECONDS(5)

/* The input is an ELF or an Intel HEX file. */
void vp_run_firmware(vp_source *source);

#endif
