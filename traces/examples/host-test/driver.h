/* A small LS020 driver that reaches its hardware only through four functions. */
#ifndef DRIVER_H
#define DRIVER_H

#include <stdbool.h>
#include <stdint.h>

void hal_set_cs(bool high);
void hal_set_rs(bool high);
void hal_spi_send(uint8_t byte);
void hal_delay_ms(unsigned ms);

void display_init(void);
void display_clear(uint16_t colour);

#endif
