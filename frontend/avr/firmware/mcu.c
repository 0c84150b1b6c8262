#include "frontend/avr/firmware/mcu.h"

#include <avr_eeprom.h>
#include <avr_uart.h>
#include <fcntl.h>
#include <sim_gdb.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/avr/core/io.h"
#include "frontend/base/alloc.h"

enum {
    DEFAULT_CPU_HZ = 16000000,
    /* All that an instruction can address. simavr reports an access beyond the MCU's memory, and
     * then makes it all the same. */
    ADDRESSABLE_DATA = (1 << 16) + 256,
    ADDRESSABLE_FLASH = (1 << 24) + 1024,
    CYCLES_PER_BATCH = 1000,
    SLICES_PER_SECOND = 1000,
    JUMP_TO_ITSELF = 0xCFFF,
    DEBUGGER_POLL_US = 20000
};

/* simavr has one logger for the process, and tells of a crash only through it. Since 1.7, it
 * wraps a wild address around with a mere warning. */
static void on_log(avr_t *avr, const int level, const char *format, va_list arguments)
{
    (void)arguments;
    static const char *const causes[][2] = {
        {"Invalid write", "it wrote outside the RAM"},
        {"Invalid read", "it read outside the RAM"},
        {"Wrapping write", "it wrote outside the RAM"},
        {"Wrapping read", "it read outside the RAM"},
        {"Invalid Opcode", "it met an invalid instruction"},
    };
    vp_mcu *mcu = avr && level <= LOG_WARNING ? avr->custom.data : NULL;
    for (size_t i = 0; mcu && !mcu->crash[0] && i < VP_COUNT(causes); i++) {
        if (strstr(format, causes[i][0])) {
            vp_append(mcu->crash, sizeof mcu->crash, "%s", causes[i][1]);
            mcu->trouble_origin = vp_stacks_capture(mcu->stacks, avr);
            avr->state = cpu_Crashed;
        }
    }
}

void vp_mcu_flush_console(vp_mcu *mcu)
{
    vp_source *source = mcu->source;
    if (mcu->console[0])
        vp_source_say(source, &(vp_event){.kind = VP_EVENT_CONSOLE, .text = mcu->console});
    mcu->console[0] = '\0';
}

static void print_character(vp_mcu *mcu, char c)
{
    if (c != '\n' && c != '\r')
        vp_append(mcu->console, sizeof mcu->console, "%c", c);
    if (c == '\n' || c == '\r' || strlen(mcu->console) + 1 == sizeof mcu->console)
        vp_mcu_flush_console(mcu);
}

static void on_uart(avr_irq_t *irq, uint32_t value, void *mcu)
{
    (void)irq;
    print_character(mcu, (char)value);
}

static void on_console_register(avr_t *avr, avr_io_addr_t address, uint8_t value, void *mcu)
{
    (void)avr;
    (void)address;
    print_character(mcu, (char)value);
}

static void listen_to_text(vp_mcu *mcu, uint16_t console_register)
{
    for (avr_io_t *io = NULL; (io = vp_next_io(mcu->avr, io, "uart"));) {
        ((avr_uart_t *)io)->flags &= ~(uint32_t)(AVR_UART_FLAG_STDIO | AVR_UART_FLAG_POLL_SLEEP);
        avr_irq_register_notify(io->irq + UART_IRQ_OUTPUT, on_uart, mcu);
    }
    if (console_register >= 32 && AVR_DATA_TO_IO(console_register) < MAX_IOs)
        avr_register_io_write(mcu->avr, console_register, on_console_register, mcu);
}

void vp_mcu_call_quietly(vp_mcu *mcu, int (*function)(avr_t *avr))
{
    fflush(stdout);
    int saved = dup(STDOUT_FILENO);
    int nowhere = open("/dev/null", O_WRONLY);
    bool muted = saved >= 0 && nowhere >= 0 && dup2(nowhere, STDOUT_FILENO) >= 0;
    function(mcu->avr);
    fflush(stdout);
    if (muted)
        dup2(saved, STDOUT_FILENO);
    if (saved >= 0)
        close(saved);
    if (nowhere >= 0)
        close(nowhere);
}

static bool make_core(vp_mcu *mcu, const vp_image *image)
{
    vp_source *source = mcu->source;
    const char *wanted = source->options.firmware.mcu ? source->options.firmware.mcu : image->mcu;
    if (!*wanted)
        return vp_source_fail(source, 0,
                              "the file does not name its MCU; say which, as in --mcu atmega128");
    avr_global_logger_set(on_log);
    if (!vp_mcu_make_core(mcu, wanted))
        return false;
    if (image->mcu[0] && !vp_same_name(image->mcu, wanted))
        vp_source_remark(source, VP_WARNING, 0, "the firmware was built for %s, but runs on %s",
                         image->mcu, wanted);

    mcu->ramend = mcu->avr->ramend;
    mcu->avr->custom.data = mcu;
    vp_mcu_call_quietly(mcu, avr_init);
    return true;
}

static uint8_t *enlarged(uint8_t *memory, size_t size, size_t new_size)
{
    uint8_t *larger = vp_alloc(new_size, 1);
    memcpy(larger, memory, size);
    free(memory);
    return larger;
}

bool vp_mcu_start(vp_mcu *mcu, vp_source *source, const vp_image *image, vp_stacks *stacks)
{
    *mcu = (vp_mcu){.source = source, .stacks = stacks};
    if (image->flash_end == 0)
        return vp_source_fail(source, 0, "there is no code in it");
    if (!make_core(mcu, image))
        return false;
    avr_t *avr = mcu->avr;
    if (image->flash_end > avr->flashend + 1) {
        return vp_source_fail(source, 0, "the firmware's %u bytes do not fit the %u of an %s",
                              (unsigned)image->flash_end, (unsigned)avr->flashend + 1, avr->mmcu);
    }

    avr->data = enlarged(avr->data, avr->ramend + 1U, ADDRESSABLE_DATA);
    avr->flash = enlarged(avr->flash, avr->flashend + 1U, ADDRESSABLE_FLASH);
    memcpy(avr->flash, image->flash, image->flash_end);
    avr->codeend = image->flash_end;
    avr->pc = avr->reset_pc = image->flash_start & ~1U;
    avr_eeprom_desc_t eeprom = {(uint8_t *)image->eeprom, 0,
                                (uint32_t)vp_min(image->eeprom_end, avr->e2end + 1)};
    if (eeprom.size)
        avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &eeprom);

    avr->frequency =
        source->options.firmware.cpu_hz ? source->options.firmware.cpu_hz : image->cpu_hz;
    if (avr->frequency == 0) {
        avr->frequency = DEFAULT_CPU_HZ;
        vp_source_remark(source, VP_NOTE, 0,
                         "the file does not state its clock, so it runs at %s; --freq changes that",
                         vp_format_rate(DEFAULT_CPU_HZ).text);
    }
    vp_mcu_reset_sleep(mcu);
    vp_mcu_take_over_watchdog(mcu);
    vp_mcu_watch_unmodelled(mcu);
    vp_mcu_start_status(mcu);
    /* With a limit, simavr looks at its timers only when one is due. */
    if (!source->options.firmware.gdb_port)
        avr->run_cycle_limit = CYCLES_PER_BATCH;
    listen_to_text(mcu, image->console_register);
    vp_mcu_watch_for_restarts(mcu);
    return true;
}

void vp_mcu_stop(vp_mcu *mcu)
{
    if (mcu->watch)
        vp_mcu_end_status(mcu);
    if (mcu->avr)
        avr_terminate(mcu->avr);
    free(mcu->avr);
    mcu->avr = NULL;
    free(mcu->sleep);
    free(mcu->watchdog);
    free(mcu->unmodelled);
}

/* The CPU has stopped for good, and simavr with it, but the watchdog goes on. */
static void await_watchdog(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    while (avr->cycle < mcu->until && !mcu->restart[0]) {
        avr_cycle_count_t next = avr->cycle + avr_cycle_timer_process(avr);
        if (!mcu->restart[0])
            avr->cycle = next < mcu->until ? next : mcu->until;
    }
}

void vp_mcu_run(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    avr_cycle_count_t start = avr->cycle;
    const avr_cycle_count_t until = mcu->until = start + avr->frequency / SLICES_PER_SECOND + 1;
    while (avr->cycle < until && avr->state != cpu_Stopped && avr->state < cpu_Done &&
           !mcu->restart[0]) {
        if (mcu->asleep && avr->state != cpu_Sleeping)
            vp_mcu_wake(mcu);
        avr->run(avr);
        if (avr->state == cpu_Done)
            vp_mcu_halt(mcu);
    }
    if (avr->state == cpu_Done && vp_mcu_watchdog_will_reset(mcu))
        await_watchdog(mcu);
    vp_mcu_update_status(mcu, avr->cycle > start ? avr->cycle - start : 0);
    vp_mcu_reset_if_due(mcu);
    vp_mcu_note_unmodelled_modes(mcu);
    if (avr->state == cpu_Stopped && avr->gdb)
        avr_gdb_processor(avr, DEBUGGER_POLL_US);
    if (avr->state == cpu_Crashed && !mcu->crash[0]) {
        vp_append(mcu->crash, sizeof mcu->crash, "it ran past the end of its code");
        mcu->trouble_origin = vp_stacks_capture(mcu->stacks, avr);
    }
}

bool vp_mcu_is_done(const vp_mcu *mcu)
{
    const avr_t *avr = mcu->avr;
    if (avr->state >= cpu_Done)
        return avr->state == cpu_Crashed || !vp_mcu_watchdog_will_reset(mcu);
    bool idles =
        avr->state == cpu_Sleeping ||
        (avr->pc < avr->flashend && vp_little_endian(avr->flash + avr->pc, 2) == JUMP_TO_ITSELF);
    return idles && !avr->gdb && !avr->cycle_timers.timer && avr->interrupt_state == 0;
}
