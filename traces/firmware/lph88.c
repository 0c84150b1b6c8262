/* A driver for the LPH88. It has no RS: a start byte says what each CS frame holds. */
#include <util/delay.h>

#include "bus.h"
#include "lcd.h"

enum {
    START_INDEX = 0x74,
    START_DATA = 0x76
};

const uint8_t lcd_width = 132, lcd_height = 176;

static void send_frame(uint8_t start, uint16_t word, uint16_t count)
{
    bus_select(true);
    bus_send(start);
    while (count--)
        bus_send_word(word);
    bus_select(false);
}

static void write_register(uint8_t index, uint16_t value)
{
    send_frame(START_INDEX, index, 1);
    send_frame(START_DATA, value, 1);
}

void lcd_init(void)
{
    bus_init(false);
    write_register(0x07, 0x0000);
    _delay_ms(10);
    write_register(0x02, 0x0400);
    write_register(0x0C, 0x0001);
    write_register(0x04, 0x0000);
    write_register(0x0D, 0x0616);
    write_register(0x0E, 0x1010);
    write_register(0x03, 0x000C);
    _delay_ms(40);
    write_register(0x0E, 0x2D1F);
    _delay_ms(40);
    write_register(0x0D, 0x0616);
    _delay_ms(100);
    write_register(0x01, 0x0215); /* GS puts row 0 at the connector */
    write_register(0x05, 0x0030);
    write_register(0x07, 0x0005);
    write_register(0x07, 0x0025);
    write_register(0x07, 0x0027);
    write_register(0x07, 0x0037);
}

void lcd_fill(uint8_t x, uint8_t y, uint8_t width, uint8_t height, uint16_t colour)
{
    write_register(0x16, (uint16_t)(x + width - 1) << 8 | x);
    write_register(0x17, (uint16_t)(y + height - 1) << 8 | y);
    write_register(0x21, (uint16_t)y << 8 | x);
    send_frame(START_INDEX, 0x22, 1);
    send_frame(START_DATA, colour, (uint16_t)width * height);
}
