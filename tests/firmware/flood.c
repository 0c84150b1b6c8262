/* Fills the screen for ever, as fast as the driver can. MOSI moves at about every other bit of
 * the first colour, as it does in a photograph. */
#include "lcd.h"

int main(void)
{
    lcd_init();
    for (uint16_t colour = 0x9C65;; colour += 0x1863)
        lcd_fill(0, 0, lcd_width, lcd_height, colour);
}
