/* A driver for the Epson L2F50. Commands and parameters are the high byte of a word. */
#include <stddef.h>
#include <util/delay.h>

#include "bus.h"
#include "lcd.h"

enum {
    DATCTL = 0xBC,
    DISCTL = 0xCA,
    SLPOUT = 0x94,
    DISON = 0xAF,
    SD_CSET = 0x15,
    SD_PSET = 0x75,
    RAMWR = 0x5C
};
enum {
    FIRST_COLUMN = 0x108
};

const uint8_t lcd_width = 132, lcd_height = 176;

static void send_command(uint8_t code, const uint8_t *parameters, size_t count)
{
    bus_set_rs(false);
    bus_select(true);
    bus_send_word((uint16_t)code << 8);
    bus_set_rs(true);
    for (size_t i = 0; i < count; i++)
        bus_send_word((uint16_t)parameters[i] << 8);
    bus_select(false);
}

void lcd_init(void)
{
    static const uint8_t upright_rgb565[] = {0x2A};
    static const uint8_t timing[] = {0x4C, 0x01, 0x53, 0x00, 0x02, 0xB4, 0xB0, 0x02, 0x00};
    bus_init(false);
    send_command(DATCTL, upright_rgb565, sizeof upright_rgb565);
    send_command(DISCTL, timing, sizeof timing);
    send_command(SLPOUT, NULL, 0);
    _delay_ms(5);
    send_command(DISON, NULL, 0);
}

void lcd_fill(uint8_t x, uint8_t y, uint8_t width, uint8_t height, uint16_t colour)
{
    uint16_t first = FIRST_COLUMN + x;
    uint16_t last = first + width - 1;
    const uint8_t columns[] = {first & 0xFF, first >> 8, last & 0xFF, last >> 8};
    const uint8_t pages[] = {y, y + height - 1};
    send_command(SD_CSET, columns, sizeof columns);
    send_command(SD_PSET, pages, sizeof pages);
    send_command(RAMWR, NULL, 0);
    bus_select(true);
    for (uint16_t left = (uint16_t)width * height; left; left--)
        bus_send_word(colour);
    bus_select(false);
}
