/* The scene of tests/e2e/scene.py, with simavr told to trace the bus into scene.vcd. */
#include <avr/avr_mcu_section.h>
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

#include "lcd.h"

AVR_MCU_VCD_FILE("scene.vcd", 1000);

const struct avr_mmcu_vcd_trace_t traced[] _MMCU_ = {
    {AVR_MCU_VCD_SYMBOL("SPDR"), .what = (void *)&SPDR},
    {AVR_MCU_VCD_SYMBOL("PORTB"), .what = (void *)&PORTB},
};

int main(void)
{
    lcd_init();
    lcd_fill(3, 5, 4, 9, 0xF800);
    lcd_fill(7, 5, 12, 2, 0x07E0);
    lcd_fill(100, 170, 6, 6, 0x001F);
    cli();
    sleep_mode(); /* which ends the simulation */
}
