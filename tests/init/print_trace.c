/* The functions that a generated init asks of its user. They print a text trace. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

void lcd_set_cs(uint8_t level);
void lcd_set_rs(uint8_t level);
void lcd_set_reset(uint8_t level);
void lcd_wait_us(uint32_t us);
void lcd_send(uint8_t byte);
void lcd_send9(uint16_t word);
void lcd_i2c_start(uint8_t address);
void lcd_i2c_stop(void);

static bool is_i2c;

void lcd_set_cs(uint8_t level)
{
    printf("wait 100ns\ncs %d\nwait 100ns\n", level);
}

void lcd_set_rs(uint8_t level)
{
    printf("wait 100ns\nrs %d\n", level);
}

void lcd_set_reset(uint8_t level)
{
    printf("reset %d\n", level);
}

void lcd_wait_us(uint32_t us)
{
    printf("wait %luus\n", (unsigned long)us);
}

void lcd_send(uint8_t byte)
{
    printf(is_i2c ? " %02X" : "spi %02X\n", byte);
}

void lcd_send9(uint16_t word)
{
    printf("mosi %d\nwait 125ns\nsck 1\nwait 125ns\nsck 0\n", word >> 8);
    lcd_send((uint8_t)word);
}

void lcd_i2c_start(uint8_t address)
{
    is_i2c = true;
    printf("i2c %02X", address);
}

void lcd_i2c_stop(void)
{
    putchar('\n');
    is_i2c = false;
}
