/* Fills the screen for ever, as fast as the driver can. */
#include "lcd.h"

int main(void)
{
    lcd_init();
    for (uint16_t colour = 0;; colour += 0x1863)
        lcd_fill(0, 0, lcd_width, lcd_height, colour);
}
