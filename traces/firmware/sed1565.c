/* A driver for the Hantronix HDG12864F-1 with its SED1565. */
#include "bus.h"
#include "lcd.h"

/* With the segments reversed, x = 0 is this column. */
enum {
    FIRST_COLUMN = 4
};

const uint8_t lcd_width = 128, lcd_height = 64;

static void send_command(uint8_t code)
{
    bus_set_rs(false);
    bus_send(code);
}

void lcd_init(void)
{
    bus_init(true); /* half of 16 MHz would be too fast */
    bus_select(true);
    send_command(0xE2); /* reset */
    send_command(0x24); /* resistor ratio */
    send_command(0x2F); /* supply on */
    send_command(0x81); /* contrast ... */
    send_command(0x24);
    send_command(0xA1); /* segments reversed */
    send_command(0xAF); /* display on */
}

void lcd_fill(uint8_t x, uint8_t y, uint8_t width, uint8_t height, uint16_t colour)
{
    uint8_t column = FIRST_COLUMN + x;
    for (int page = y / 8; page < (y + height) / 8; page++) {
        send_command(0xB0 | page);
        send_command(0x10 | column >> 4);
        send_command(column & 0x0F);
        bus_set_rs(true);
        for (uint8_t i = 0; i < width; i++)
            bus_send(colour == 0xFFFF ? 0x00 : 0xFF);
    }
}
