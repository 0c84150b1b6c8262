/* Sleep modes, and the low levels on INTn pins that end them.
 *
 * simavr treats every SLEEP as Idle, even with SE clear. It polls a low INTn pin in every cycle,
 * even with its interrupt off, and misses one that was low before the interrupt was enabled. */
#include <avr_adc.h>
#include <avr_extint.h>
#include <avr_timer.h>

#include "emu/base/text.h"
#include "frontend/avr/core/io.h"
#include "frontend/avr/firmware/mcu.h"
#include "frontend/base/alloc.h"

/* The values of SM2:0. */
typedef enum sleep_mode {
    IDLE = 0,
    ADC_NOISE_REDUCTION = 1,
    POWER_DOWN = 2,
    POWER_SAVE = 3,
    STANDBY = 6,
    EXTENDED_STANDBY = 7
} sleep_mode;

enum {
    SLEEP_OPCODE = 0x9588,
    SMCR = 0x53
};

struct vp_sleep {
    sleep_mode mode;
    size_t stopped_count;
    avr_cycle_timer_slot_t stopped[MAX_CYCLE_TIMERS]; /* events of peripherals without a clock */
};

static sleep_mode selected_mode(const vp_mcu *mcu)
{
    unsigned mode = 0;
    for (unsigned i = 0; i < VP_COUNT(mcu->family->sleep.sm); i++)
        mode |= (mcu->avr->data[mcu->family->sleep.address] & mcu->family->sleep.sm[i] ? 1U : 0)
                << i;
    return (sleep_mode)mode;
}

static bool is_enabled(const vp_mcu *mcu)
{
    const vp_family *family = mcu->family;
    return !family->sleep.address || (mcu->avr->data[family->sleep.address] & family->sleep.se);
}

static bool timer_runs(const vp_mcu *mcu, const avr_timer_t *timer, sleep_mode mode)
{
    bool saves_power = mode == POWER_SAVE || mode == EXTENDED_STANDBY;
    if (avr_regbit_get(mcu->avr, timer->as2))
        return saves_power || mode == ADC_NOISE_REDUCTION;
    /* Since the ATmega88, timer 2 keeps the CPU's clock in Power-save too. */
    return saves_power && timer->as2.reg && mcu->family->sleep.address == SMCR;
}

static bool is_stopped(const vp_mcu *mcu, const avr_io_t *io, sleep_mode mode)
{
    if (mode == IDLE || !io->kind)
        return false;
    if (vp_same_name(io->kind, "timer"))
        return !timer_runs(mcu, (const avr_timer_t *)io, mode);
    if (vp_same_name(io->kind, "adc"))
        return mode != ADC_NOISE_REDUCTION;
    return vp_same_name(io->kind, "uart") || vp_same_name(io->kind, "twi");
}

static void stop_clocks(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    struct vp_sleep *sleep = mcu->sleep;
    sleep->stopped_count = 0;
    for (const avr_io_t *io = avr->io_port; io; io = io->next) {
        const avr_cycle_timer_slot_t *slot =
            is_stopped(mcu, io, sleep->mode) ? avr->cycle_timers.timer : NULL;
        for (; slot; slot = slot->next) {
            if (slot->param == io)
                sleep->stopped[sleep->stopped_count++] = *slot;
        }
    }
    for (size_t i = 0; i < sleep->stopped_count; i++)
        avr_cycle_timer_cancel(avr, sleep->stopped[i].timer, sleep->stopped[i].param);
}

void vp_mcu_wake(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    const struct vp_sleep *sleep = mcu->sleep;
    mcu->asleep = false;
    if (sleep->mode == IDLE)
        return;
    for (size_t i = 0; i < sleep->stopped_count; i++) {
        const avr_cycle_timer_slot_t *slot = &sleep->stopped[i];
        avr_cycle_timer_register(avr, slot->when - mcu->asleep_since, slot->timer, slot->param);
    }
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "timer"));) {
        avr_timer_t *timer = (avr_timer_t *)io;
        if (timer->tov_base && is_stopped(mcu, io, sleep->mode))
            timer->tov_base += avr->cycle - mcu->asleep_since; /* TCNT is counted from there */
    }
}

/* The datasheets say that Idle starts one too, in a procedure that has the ADC's interrupt on. */
static void start_conversion(avr_t *avr, sleep_mode mode)
{
    const avr_adc_t *adc = (const avr_adc_t *)vp_next_io(avr, NULL, "adc");
    if (!adc || !avr_regbit_get(avr, adc->aden) || avr_regbit_get(avr, adc->adsc))
        return;
    if (mode == ADC_NOISE_REDUCTION || (mode == IDLE && avr_regbit_get(avr, adc->adc.enable))) {
        avr_io_addr_t address = adc->adsc.reg;
        size_t slot = AVR_DATA_TO_IO(address);
        avr->io[slot].w.c(avr, address, (uint8_t)(avr->data[address] | 1U << adc->adsc.bit),
                          avr->io[slot].w.param);
    }
}

static void fall_asleep(vp_mcu *mcu)
{
    mcu->asleep = true;
    mcu->asleep_since = mcu->avr->cycle;
    mcu->sleep->mode = selected_mode(mcu);
    start_conversion(mcu->avr, mcu->sleep->mode);
    if (mcu->sleep->mode != IDLE)
        stop_clocks(mcu);
}

/* simavr then adds `cycles` + 1 to its count. What must not pass is taken off beforehand. */
static void on_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    vp_mcu *mcu = avr->custom.data;
    avr_cycle_count_t allowed = 0;
    if (mcu->asleep && !mcu->restart[0] && avr->cycle < mcu->until)
        allowed = (avr_cycle_count_t)vp_min((int64_t)cycles, (int64_t)(mcu->until - avr->cycle));
    else if (!mcu->asleep && is_enabled(mcu))
        fall_asleep(mcu);
    else if (!mcu->asleep)
        avr->state = cpu_Running;
    avr->cycle -= cycles - allowed;
}

void vp_mcu_halt(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    if (mcu->asleep || avr->pc < 2 || vp_little_endian(avr->flash + avr->pc - 2, 2) != SLEEP_OPCODE)
        return;
    if (is_enabled(mcu))
        fall_asleep(mcu);
    else
        avr->state = cpu_Running;
}

const char *vp_mcu_sleep_mode(const vp_mcu *mcu)
{
    static const char *const names[8] = {
        [IDLE] = "Idle",
        [ADC_NOISE_REDUCTION] = "ADC Noise Reduction",
        [POWER_DOWN] = "Power-down",
        [POWER_SAVE] = "Power-save",
        [STANDBY] = "Standby",
        [EXTENDED_STANDBY] = "Extended Standby",
    };
    return names[mcu->sleep->mode] ? names[mcu->sleep->mode] : "a reserved";
}

bool vp_mcu_has_clock(const vp_mcu *mcu, const avr_io_t *io)
{
    return !mcu->asleep || !is_stopped(mcu, io, mcu->sleep->mode);
}

static bool wants_low_level(avr_t *avr, avr_extint_t *extint, unsigned n)
{
    return extint->eint[n].isc[1].reg && avr_regbit_get(avr, extint->eint[n].vector.enable) &&
           avr_regbit_get_array(avr, extint->eint[n].isc, 2) == 0;
}

/* A pin that nothing has driven yet does not count as low: the board may well pull it up. */
static avr_cycle_count_t serve_low_levels(avr_t *avr, avr_cycle_count_t when, void *self)
{
    (void)when;
    avr_extint_t *extint = self;
    bool any = false;
    for (unsigned n = 0; n < EXTINT_COUNT; n++) {
        const avr_irq_t *pin = &extint->io.irq[n];
        if ((uint8_t)pin->value || (pin->flags & IRQ_FLAG_INIT) || !wants_low_level(avr, extint, n))
            continue;
        any = true;
        if (avr->sreg[S_I] && !extint->eint[n].vector.pending)
            avr_raise_interrupt(avr, &extint->eint[n].vector);
    }
    return any ? avr->cycle + 1 : 0;
}

static void on_level_setting(avr_irq_t *irq, uint32_t value, void *extint)
{
    (void)irq;
    (void)value;
    avr_cycle_timer_register(((avr_io_t *)extint)->avr, 1, serve_low_levels, extint);
}

static void on_interrupt_pin(avr_irq_t *irq, uint32_t value, void *extint)
{
    if (!(uint8_t)value && wants_low_level(((avr_io_t *)extint)->avr, extint, irq->irq))
        on_level_setting(irq, value, extint);
}

void vp_mcu_reset_sleep(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    if (!mcu->sleep)
        mcu->sleep = vp_alloc(1, sizeof *mcu->sleep);
    mcu->asleep = false;
    avr->sleep = on_sleep;

    avr_extint_t *extint = (avr_extint_t *)vp_next_io(avr, NULL, "extint");
    for (unsigned n = 0; extint && n < EXTINT_COUNT; n++) {
        if (!extint->eint[n].isc[1].reg)
            continue;
        extint->eint[n].strict_lvl_trig = 0;
        avr_irq_register_notify(&extint->io.irq[n], on_interrupt_pin, extint);
        avr_io_addr_t settings[] = {extint->eint[n].vector.enable.reg, extint->eint[n].isc[0].reg};
        for (size_t i = 0; i < VP_COUNT(settings); i++)
            avr_irq_register_notify(avr_iomem_getirq(avr, settings[i], NULL, AVR_IOMEM_IRQ_ALL),
                                    on_level_setting, extint);
    }
}
