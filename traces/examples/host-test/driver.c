#include "driver.h"

static void send(bool is_command, uint16_t word)
{
    hal_set_rs(is_command);
    hal_set_cs(false);
    hal_spi_send((uint8_t)(word >> 8));
    hal_spi_send((uint8_t)word);
    hal_set_cs(true);
}

void display_init(void)
{
    /* Words, and waits in milliseconds. */
    static const int32_t script[] = {
        0xFDFD, 0xFDFD, -50,    0xEF00, 0xEE04, 0x1B04, 0xFEFE, 0xFEFE, 0xEF90, 0x4A04, 0x7F3F,
        0xEE04, 0x4306, -7,     0xEF90, 0xEF00, 0xEE0C, 0xEF90, 0x0080, 0xEFB0, 0x4902, 0xEF00,
        0x7F01, 0xE181, 0xE202, 0xE276, 0xE183, -50,    0x8001, 0xEF90, 0x0000,
    };
    for (unsigned i = 0; i < sizeof script / sizeof *script; i++) {
        if (script[i] < 0)
            hal_delay_ms((unsigned)-script[i]);
        else
            send(true, (uint16_t)script[i]);
    }
}

void display_clear(uint16_t colour)
{
    send(true, 0x0600);
    send(true, 0x0700);
    for (unsigned i = 0; i < 132 * 176; i++)
        send(false, colour);
}
