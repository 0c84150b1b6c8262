/* The wires to the module, on an ATmega128 or an ATmega328P. Define BIT_BANG to do without the
 * hardware SPI.
 *
 *               CS   RS   RESET  backlight   hardware SCK, MOSI   bit-banged SCK, MOSI
 *   ATmega128   PB0  PB5  PB6    PB7         PB1, PB2             PD4, PD5
 *   ATmega328P  PB2  PB1  PB0    PD6         PB5, PB3             PD4, PD5
 */
#ifndef BUS_H
#define BUS_H

#include <stdbool.h>
#include <stdint.h>

/* Sets the pins up and pulses RESET. A slow bus clocks at a quarter of F_CPU, not half. */
void bus_init(bool slow);

void bus_select(bool selected);
void bus_set_rs(bool high);
void bus_send(uint8_t byte);
void bus_send_word(uint16_t word);

/* 120 of 255 is the nominal brightness of an S65 module. */
void bus_backlight(uint8_t duty);

#endif
