/* A simavr board with an ATmega128 and an LS020.
 *
 *   board FIRMWARE.elf            runs in a window until that is closed
 *   board FIRMWARE.elf SECONDS    runs so long with no window; the exit status is the verdict
 */
#include <sim_avr.h>
#include <sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <vpanel-simavr.h>
#include <vpanel-window.h>

enum {
    CPU_HZ = 16000000,
    CYCLES_PER_UPDATE = CPU_HZ / 1000
};

static void print_finding(void *part, const vp_finding *finding)
{
    char where[512];
    vp_simavr_describe(part, finding->origin, where, sizeof where);
    printf("%s [%s]\n  %s\n", finding->message, finding->rule->id, where);
}

static bool run_a_while(avr_t *avr)
{
    for (avr_cycle_count_t end = avr->cycle + CYCLES_PER_UPDATE; avr->cycle < end;) {
        if (avr_run(avr) >= cpu_Done)
            return false;
    }
    return true;
}

int main(int argc, char **argv)
{
    static elf_firmware_t firmware;
    if (argc < 2 || elf_read_firmware(argv[1], &firmware) != 0) {
        fputs("usage: board FIRMWARE.elf [SECONDS]\n", stderr);
        return 2;
    }
    avr_t *avr = avr_make_mcu_by_name("atmega128");
    avr_init(avr);
    firmware.frequency = CPU_HZ;
    avr_load_firmware(avr, &firmware);

    vp_panel *panel = vp_panel_new(vp_module_find("ls020"));
    vp_simavr_wiring wiring = {.cs = {'B', 0}, .rs = {'B', 5}, .reset = {'B', 6}};
    vp_simavr_part *part = vp_simavr_attach(avr, panel, &wiring);
    vp_simavr_read_symbols(part, argv[1]);
    vp_panel_on_finding(panel, print_finding, part);

    if (argc > 2) {
        while ((double)avr->cycle < strtod(argv[2], NULL) * CPU_HZ && run_a_while(avr))
            continue;
    } else {
        vp_window *window = vp_window_open(panel, argv[1], 0);
        while (window && run_a_while(avr) && vp_window_update(window))
            vp_simavr_sync(part);
        vp_window_close(window);
    }

    vp_status status;
    vp_simavr_sync(part);
    vp_panel_finish(panel);
    vp_panel_status(panel, &status);
    printf("the panel is %s\n", status.state);
    vp_simavr_detach(part);
    vp_panel_free(panel);
    avr_terminate(avr);
    return status.errors ? 1 : 0;
}
