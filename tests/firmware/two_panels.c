/* Two SED1565s on one bus of an ATmega128, selected by PB0 and PB4. */
#include <avr/io.h>

#include "bus.h"
#include "lcd.h"

int main(void)
{
    lcd_init();
    lcd_fill(0, 0, 128, 64, 0xFFFF);
    bus_select(false);
    DDRB |= _BV(4);
    bus_set_rs(false);
    bus_send(0x2F);
    bus_send(0xAF);
    bus_send(0xA5);
    for (;;) {
    }
}
