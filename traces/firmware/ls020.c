/* A driver for the Sharp LS020. */
#include <stddef.h>
#include <util/delay.h>

#include "bus.h"
#include "lcd.h"

const uint8_t lcd_width = 132, lcd_height = 176;

static void send_commands(const uint16_t *words, size_t size)
{
    bus_set_rs(true);
    bus_select(true);
    for (size_t i = 0; i < size / sizeof *words; i++)
        bus_send_word(words[i]);
    bus_select(false);
}

void lcd_init(void)
{
    static const uint16_t reset[] = {0xFDFD, 0xFDFD};
    static const uint16_t start_supply[] = {0xEF00, 0xEE04, 0x1B04, 0xFEFE, 0xFEFE,
                                            0xEF90, 0x4A04, 0x7F3F, 0xEE04, 0x4306};
    static const uint16_t raise_supply[] = {0xEF90, 0x0983, 0x0800, 0x0BAF, 0x0A00, 0x0500, 0x0600,
                                            0x0700, 0xEF00, 0xEE0C, 0xEF90, 0x0080, 0xEFB0, 0x4902,
                                            0xEF00, 0x7F01, 0xE181, 0xE202, 0xE276, 0xE183};
    static const uint16_t switch_on[] = {0x8001, 0xEF90, 0x0000};
    bus_init(false);
    send_commands(reset, sizeof reset);
    _delay_ms(50);
    send_commands(start_supply, sizeof start_supply);
    _delay_ms(7); /* no less, and no more */
    send_commands(raise_supply, sizeof raise_supply);
    _delay_ms(50);
    send_commands(switch_on, sizeof switch_on);
}

void lcd_fill(uint8_t x, uint8_t y, uint8_t width, uint8_t height, uint16_t colour)
{
    const uint16_t window[] = {0xEF90,     0x0500,
                               0x0800 | x, 0x0900 | (x + width - 1),
                               0x0A00 | y, 0x0B00 | (y + height - 1)};
    send_commands(window, sizeof window);
    bus_set_rs(false);
    bus_select(true);
    for (uint16_t left = (uint16_t)width * height; left; left--)
        bus_send_word(colour);
    bus_select(false);
}
