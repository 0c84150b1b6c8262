/* Runs firmware in simavr, with or without a panel. Prints how many bytes the SPI sent, or with a
 * panel how many reached that.
 *
 *   bench_simavr FIRMWARE.elf SECONDS bare|panel|bit-banged|i2c [MCU MODULE]
 *
 * The MCU is an atmega128 or an atmega328p, wired as in traces/firmware/bus.h. A bare run has none
 * of vpanel's code in it. simavr takes 100 us for any SPI byte, so its two handlers for that are
 * replaced by the two below, which do the same in the true time. */
#include <avr_spi.h>
#include <sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vpanel-simavr.h"

enum {
    CPU_HZ = 16000000
};

static unsigned long sent;

static avr_cycle_count_t end_byte(avr_t *avr, avr_cycle_count_t when, void *param)
{
    (void)when;
    avr_spi_t *spi = param;
    sent++;
    avr_raise_interrupt(avr, &spi->spi);
    avr_raise_irq(spi->io.irq + SPI_IRQ_OUTPUT, avr->data[spi->r_spdr]);
    return 0;
}

static void start_byte(avr_t *avr, avr_io_addr_t address, uint8_t value, void *param)
{
    static const unsigned dividers[] = {4, 16, 64, 128};
    avr_spi_t *spi = param;
    unsigned divider = dividers[avr->data[spi->r_spcr] & 3] >> (avr->data[spi->r_spsr] & 1);
    avr_regbit_clear(avr, spi->spi.raised);
    avr_core_watch_write(avr, address, value);
    avr_cycle_timer_register(avr, 8 * divider + 1, end_byte, spi);
}

static void give_spi_its_true_time(avr_t *avr)
{
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (!strcmp(io->kind, "spi"))
            avr->io[AVR_DATA_TO_IO(((avr_spi_t *)io)->r_spdr)].w.c = start_byte;
    }
}

static vp_simavr_wiring wiring_of(const char *mcu, const char *mode)
{
    vp_simavr_wiring wiring = {.cs = {'B', 0}, .rs = {'B', 5}, .reset = {'B', 6}};
    if (strcmp(mcu, "atmega128") != 0)
        wiring = (vp_simavr_wiring){.cs = {'B', 2}, .rs = {'B', 1}, .reset = {'B', 0}};
    if (!strcmp(mode, "bit-banged")) {
        wiring.sck = (vp_avr_pin){'D', 4};
        wiring.mosi = (vp_avr_pin){'D', 5};
    }
    return !strcmp(mode, "i2c") ? (vp_simavr_wiring){0} : wiring;
}

int main(int argc, char **argv)
{
    static elf_firmware_t firmware;
    if ((argc != 4 && argc != 6) || elf_read_firmware(argv[1], &firmware) != 0)
        return 2;
    const char *mcu = argc == 6 ? argv[4] : "atmega128";
    const char *module = argc == 6 ? argv[5] : "ls020";
    avr_t *avr = avr_make_mcu_by_name(mcu);
    vp_panel *panel = vp_panel_new(vp_module_find(module));
    if (!avr || !panel)
        return 2;
    if (!strcmp(argv[3], "i2c"))
        vp_panel_set(panel, "bus.wires", "i2c");
    avr_init(avr);
    firmware.frequency = CPU_HZ;
    avr_load_firmware(avr, &firmware);

    vp_simavr_wiring wiring = wiring_of(mcu, argv[3]);
    vp_simavr_part *part = NULL;
    if (!strcmp(argv[3], "bare"))
        give_spi_its_true_time(avr);
    else if (!vp_simavr_read_symbols(part = vp_simavr_attach(avr, panel, &wiring), argv[1]))
        return 2;

    avr_cycle_count_t end = (avr_cycle_count_t)(strtod(argv[2], NULL) * CPU_HZ);
    while (avr->cycle < end)
        avr_run(avr);
    vp_status status;
    vp_simavr_sync(part);
    vp_panel_status(panel, &status);
    printf("%lu\n", sent + (unsigned long)status.bytes);
    return 0;
}
