#include "frontend/avr/core/toggles.h"

/* The opcodes' high bytes. The low byte ends in the bit's number. */
enum {
    CBI = 0x98,
    SBI = 0x9A
};

uint8_t vp_strobed_bits(const avr_t *avr, uint8_t value)
{
    const uint8_t *opcode = avr->flash + avr->pc;
    if (opcode[1] == SBI)
        return (uint8_t)(1U << (opcode[0] & 7));
    return opcode[1] == CBI ? 0 : value;
}

static void write_pin_register(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    const vp_hook *hook = param;
    hook->write(avr, address, vp_strobed_bits(avr, value), hook->write_param);
}

void vp_toggles_take_over(vp_hooks *hooks)
{
    avr_t *avr = hooks->avr;
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "port"));) {
        avr_io_addr_t address = ((const avr_ioport_t *)io)->r_pin;
        if (address && avr->io[AVR_DATA_TO_IO(address)].w.c)
            vp_hook_register(hooks, address, NULL, write_pin_register, NULL);
    }
}
