/* The LS020's driver on an ATmega128, with a bus that logs itself over UART 0 through
 * vpanel-trace.h. The pins are those of bus.h. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <util/delay.h>

#include "bus.h"
#include "lcd.h"
#include "vpanel-trace.h"

enum {
    CRYSTAL_HZ = 32768,
    BAUD_DIVISOR = 3 /* 250000 baud at 16 MHz */
};

static vp_trace trace;
static volatile uint8_t overflows;

ISR(TIMER0_OVF_vect)
{
    overflows++;
}

/* Timer 0 counts a watch crystal, so the times are right even if the CPU's clock is not. */
static uint32_t read_counter(void)
{
    uint8_t high = 0;
    uint8_t low = 0;
    do {
        high = overflows;
        low = TCNT0;
    } while (low == 0 || high != overflows); /* at 0, the interrupt may be still to come */
    return (uint16_t)high << 8 | low;
}

static void put_char(char c)
{
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = c;
}

static void set_pin(uint8_t bit, uint8_t pin, bool high)
{
    PORTB = high ? PORTB | _BV(bit) : PORTB & ~_BV(bit);
    vp_trace_pin(&trace, pin, high);
}

void bus_select(bool selected)
{
    set_pin(PB0, VP_TRACE_CS, !selected);
}

void bus_set_rs(bool high)
{
    set_pin(PB5, VP_TRACE_RS, high);
}

void bus_init(bool slow)
{
    bus_select(false);
    set_pin(PB6, VP_TRACE_RESET, false);
    DDRB = _BV(PB0) | _BV(PB1) | _BV(PB2) | _BV(PB5) | _BV(PB6);
    SPCR = _BV(SPE) | _BV(MSTR);
    SPSR = slow ? 0 : _BV(SPI2X);
    _delay_ms(1);
    set_pin(PB6, VP_TRACE_RESET, true);
    _delay_ms(1);
}

void bus_send_word(uint16_t word)
{
    const uint8_t bytes[] = {word >> 8, word & 0xFF};
    uint32_t start = read_counter();
    for (size_t i = 0; i < sizeof bytes; i++) {
        SPDR = bytes[i];
        loop_until_bit_is_set(SPSR, SPIF);
    }
    vp_trace_bytes(&trace, start, bytes, sizeof bytes);
}

int main(void)
{
    static uint8_t buffer[256];
    UBRR0L = BAUD_DIVISOR;
    UCSR0B = _BV(TXEN0);
    ASSR = _BV(AS0);
    TCCR0 = _BV(CS00);
    TIMSK = _BV(TOIE0);
    sei();
    vp_trace_init(&trace, buffer, sizeof buffer, put_char, read_counter, CRYSTAL_HZ, 0xFFFF);

    lcd_init();
    vp_trace_flush(&trace);
    lcd_fill(0, 0, lcd_width, lcd_height, 0x001F);
    lcd_fill(8, 8, 60, 40, 0xFFE0);
    vp_trace_flush(&trace);
    for (;;) {
    }
}
