#include "bus.h"

#include <avr/io.h>
#include <util/delay.h>

#ifdef __AVR_ATmega128__
enum {
    CS = _BV(0),
    RS = _BV(5),
    RESET = _BV(6),
    SPI_PINS = _BV(1) | _BV(2)
};
#else
enum {
    CS = _BV(2),
    RS = _BV(1),
    RESET = _BV(0),
    SPI_PINS = _BV(5) | _BV(3)
};
#endif

enum {
    SOFT_SCK = _BV(4),
    SOFT_MOSI = _BV(5)
};

void bus_init(bool slow)
{
    PORTB = CS;
    DDRB = CS | RS | RESET | SPI_PINS;
#ifdef BIT_BANG
    (void)slow;
    DDRD = SOFT_SCK | SOFT_MOSI;
#else
    SPCR = _BV(SPE) | _BV(MSTR);
    SPSR = slow ? 0 : _BV(SPI2X);
#endif
    _delay_ms(1);
    PORTB |= RESET;
    _delay_ms(1);
}

void bus_select(bool selected)
{
    PORTB = selected ? PORTB & ~CS : PORTB | CS;
}

void bus_set_rs(bool high)
{
    PORTB = high ? PORTB | RS : PORTB & ~RS;
}

void bus_send(uint8_t byte)
{
#ifdef BIT_BANG
    for (uint8_t bit = 0x80; bit; bit >>= 1) {
        PORTD = byte & bit ? PORTD | SOFT_MOSI : PORTD & ~SOFT_MOSI;
        PORTD |= SOFT_SCK;
        PORTD &= ~SOFT_SCK;
    }
#else
    SPDR = byte;
    loop_until_bit_is_set(SPSR, SPIF);
#endif
}

void bus_send_word(uint16_t word)
{
    bus_send(word >> 8);
    bus_send(word & 0xFF);
}

/* Fast PWM with no prescaler: 62.5 kHz at 16 MHz. */
void bus_backlight(uint8_t duty)
{
#ifdef __AVR_ATmega128__
    DDRB |= _BV(7);
    OCR2 = duty;
    TCCR2 = _BV(WGM21) | _BV(WGM20) | _BV(COM21) | _BV(CS20);
#else
    DDRD |= _BV(6);
    OCR0A = duty;
    TCCR0A = _BV(WGM01) | _BV(WGM00) | _BV(COM0A1);
    TCCR0B = _BV(CS00);
#endif
}
