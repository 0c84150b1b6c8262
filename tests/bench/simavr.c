/* Runs ATmega128 firmware in simavr with true SPI timing, with or without a panel. Prints how many
 * bytes the SPI sent, and with a panel how many reached that.
 *
 *   bench_simavr FIRMWARE.elf SECONDS bare|panel|bit-banged */
#include <sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/simavr/board.h"

enum {
    CPU_HZ = 16000000
};

static unsigned long sent;

static void count_byte(vp_board_listener *self, const vp_spi_byte *byte)
{
    (void)self;
    (void)byte;
    sent++;
}

static void ignore(vp_board_listener *self)
{
    (void)self;
}

int main(int argc, char **argv)
{
    static elf_firmware_t firmware;
    if (argc != 4 || elf_read_firmware(argv[1], &firmware) != 0)
        return 2;
    avr_t *avr = avr_make_mcu_by_name("atmega128");
    avr_init(avr);
    firmware.frequency = CPU_HZ;
    avr_load_firmware(avr, &firmware);

    vp_board_listener timing_only = {count_byte, ignore, NULL, ignore};
    vp_panel *panel = vp_panel_new(vp_module_find("ls020"));
    vp_simavr_wiring wiring = {.cs = {'B', 0}, .rs = {'B', 5}, .reset = {'B', 6}};
    if (!strcmp(argv[3], "bit-banged")) {
        wiring.sck = (vp_avr_pin){'D', 4};
        wiring.mosi = (vp_avr_pin){'D', 5};
    }
    if (!strcmp(argv[3], "bare"))
        vp_board_join(avr, &timing_only);
    else
        vp_simavr_read_symbols(vp_simavr_attach(avr, panel, &wiring), argv[1]);

    avr_cycle_count_t end = (avr_cycle_count_t)(strtod(argv[2], NULL) * CPU_HZ);
    while (avr->cycle < end)
        avr_run(avr);
    vp_status status;
    vp_panel_status(panel, &status);
    printf("%lu\n", sent + (unsigned long)status.bytes);
    return 0;
}
