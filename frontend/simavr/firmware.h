/* AVR firmware as an input. A build without simavr still knows it by sight, and says what is
 * missing. */
#ifndef VP_FIRMWARE_H
#define VP_FIRMWARE_H

#include "frontend/formats/source.h"

/* How long firmware runs where nobody says, and nobody is watching. */
#define VP_DEFAULT_FIRMWARE_TIME_PS VP_SECONDS(5)

extern const vp_format vp_elf_format;
extern const vp_format vp_hex_format;

/* For either format. */
void vp_run_firmware(vp_source *source);

#endif
