/* AVR firmware as an input. A build without simavr still recognises it, and says what is missing.
 */
#include <string.h>

#include "emu/base/text.h"
#include "frontend/avr/firmware/firmware.h"
#include "frontend/host/native.h"

#if !VP_HAVE_SIMAVR
void vp_run_firmware(vp_source *source)
{
    vp_source_fail(source, 0,
                   "this is firmware, but vpanel was built without simavr.\n"
                   "Install libsimavr-dev, libelf-dev and libdw-dev, and build it again.");
}
#endif

static bool recognises_elf(const char *head, size_t size)
{
    return size >= 4 && !memcmp(head, "\177ELF", 4);
}

static bool recognises_hex(const char *head, size_t size)
{
    (void)size;
    head += strspn(head, " \t\r\n");
    return head[0] == ':' && vp_hex_byte(head + 1) >= 0;
}

const vp_format vp_elf_format = {"elf", "AVR firmware, run in simavr", recognises_elf,
                                 vp_run_firmware, .is_firmware = true};
const vp_format vp_hex_format = {"hex", "AVR firmware as Intel HEX; needs --mcu", recognises_hex,
                                 vp_run_firmware, .is_firmware = true};
