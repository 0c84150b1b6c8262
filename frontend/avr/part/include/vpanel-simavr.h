/* libvpanel-simavr: a panel as a part on a simavr board.
 *
 * Attaching one also gives the MCU's SPI, USARTs in SPI mode and USI the datasheet's timing and
 * flags, and makes CLKPR divide `avr->frequency`. A panel on I2C does the same for the TWI.
 * simavr is under the GPL, version 3, which a program that links this must honour. */
#ifndef VPANEL_SIMAVR_H
#define VPANEL_SIMAVR_H

#include "vpanel.h"

#ifdef __cplusplus
extern "C" {
#endif

struct avr_t;
typedef struct vp_simavr_part vp_simavr_part;

/* {'B', 7} is PB7. A port of 0 is "not connected". */
typedef struct vp_avr_pin {
    char port;
    uint8_t bit;
    bool inverted;
} vp_avr_pin;

/* The port of a `miso` that is not connected. */
#define VP_AVR_NO_PORT '-'

/* Leave `sck`, `mosi` and `miso` out for the pins of the SPI, USART or USI that sends. A panel that
 * is read answers on `miso`, or on `mosi` while firmware has made that pin an input.
 *
 * A panel whose "bus.wires" is "i2c" has SCL on `sck` and SDA on `mosi`, both pulled up, and may
 * have `reset`. Leave the two out for the pins of the TWI, or else of the USI. */
typedef struct vp_simavr_wiring {
    vp_avr_pin cs, rs, reset, backlight, sck, mosi;
    union {
        vp_avr_pin miso;
        uint64_t reserved_for_miso;
    };
    uint64_t reserved[3];
} vp_simavr_wiring;

/* Call it after avr_init(), with `avr->frequency` set. Several panels may share one MCU and its
 * bus. NULL if the MCU lacks a pin, or memory ran out. The other functions take that NULL, and do
 * nothing. The panel stays the caller's. */
VP_API vp_simavr_part *vp_simavr_attach(struct avr_t *avr, vp_panel *panel,
                                        const vp_simavr_wiring *wiring);

/* Before or after avr_terminate(). */
VP_API void vp_simavr_detach(vp_simavr_part *part);

/* Brings the panel's time up to the MCU's. Call it before looking at the panel. */
VP_API void vp_simavr_sync(vp_simavr_part *part);

/* Lets origins from now on name functions, their callers and, with -g, lines. */
VP_API bool vp_simavr_read_symbols(vp_simavr_part *part, const char *elf_path);

/* Puts the origin of a finding or a pixel into words: "in lcd_send (lcd.c:9), from
 * main (a.c:4)". */
VP_API void vp_simavr_describe(vp_simavr_part *part, vp_origin origin, char *text, size_t size);

#ifdef __cplusplus
}
#endif

#endif
