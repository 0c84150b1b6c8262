/* Notes, once each, the hardware that firmware uses and that is not simulated, or only in part.
 * Where a simple answer lets firmware go on, as for the PLL's lock, it gets that answer. */
#include <avr_adc.h>
#include <avr_timer.h>
#include <avr_twi.h>

#include "emu/panel/inspect.h"
#include "frontend/avr/core/io.h"
#include "frontend/avr/firmware/mcu.h"
#include "frontend/avr/part/twi.h"
#include "frontend/base/alloc.h"

typedef enum feature {
    COMPARATOR,
    I2C_DEVICE,
    TWI_SLAVE,
    SPM,
    TIMER_MODE,
    ADC_TRIGGER,
    USB,
    EXTERNAL_MEMORY,
    ASYNCHRONOUS_TIMER,
    POWER_REDUCTION,
    FEATURE_COUNT
} feature;

static const struct {
    const char *awaited; /* what firmware may then wait for in vain */
    const char *note;
} features[FEATURE_COUNT] = {
    [COMPARATOR] = {"the analog comparator",
                    "the analog comparator; the voltages at its inputs are not modelled"},
    [I2C_DEVICE] = {"another I2C device", NULL},
    [TWI_SLAVE] = {"an I2C master", "the TWI as a slave; no master ever calls it"},
    [SPM] = {"SPM", "SPM; its timing, the fuses and the signature row are not modelled"},
    [TIMER_MODE] = {"a timer in a mode that simavr lacks",
                    "the interrupt of a timer in a mode that simavr lacks; it will not come"},
    [ADC_TRIGGER] = {"the ADC's auto trigger",
                     "the ADC's auto trigger; only its free running mode is modelled"},
    [USB] = {"a USB host", "USB, which is not modelled: the PLL locks, but no host ever connects"},
    [EXTERNAL_MEMORY] = {NULL, "external memory; vpanel assumes RAM at every address, and models "
                               "neither its wait states nor its pins"},
    [ASYNCHRONOUS_TIMER] = {NULL, "an asynchronous timer; its crystal is assumed to be 32768 Hz"},
    [POWER_REDUCTION] = {NULL, "PRR, which stops only the SPI, USART and USI here"},
};

enum {
    ACSR_ACD = 0x80,
    ACSR_ACIE_ACIC = 0x0C,
    SPMCSR_SPMEN = 0x01,
    PLLCSR_PLLE = 0x02,
    PLLCSR_PLOCK = 0x01,
    USBCON_USBE = 0x80,
    SRE = 0x80,
    USB_REGISTERS = 29, /* from USBCON to UEINT */
    READ_MODIFY_WRITE_CYCLES = 8
};

/* Setting any of these bits uses the feature. */
typedef struct trigger {
    vp_mcu *mcu;
    avr_io_addr_t address;
    uint8_t bits;
} trigger;

struct vp_unmodelled {
    trigger triggers[FEATURE_COUNT];
    bool used[FEATURE_COUNT];
};

static void note(vp_mcu *mcu, feature used, bool here)
{
    if (mcu->unmodelled->used[used])
        return;
    mcu->unmodelled->used[used] = true;
    vp_source_remark(mcu->source, VP_NOTE, here ? vp_stacks_capture(mcu->stacks, mcu->avr) : 0,
                     "the firmware uses %s", features[used].note);
}

static void on_register(avr_irq_t *irq, uint32_t value, void *self)
{
    (void)irq;
    const trigger *it = self;
    feature used = (feature)(it - it->mcu->unmodelled->triggers);
    if (!(value & it->bits))
        return;
    note(it->mcu, used, true);
    if (used == EXTERNAL_MEMORY)
        it->mcu->avr->ramend = UINT16_MAX;
}

static void add_trigger(vp_mcu *mcu, feature used, avr_io_addr_t address, unsigned bits)
{
    trigger *it = &mcu->unmodelled->triggers[used];
    *it = (trigger){mcu, address, (uint8_t)bits};
    if (address)
        avr_irq_register_notify(avr_iomem_getirq(mcu->avr, address, NULL, AVR_IOMEM_IRQ_ALL),
                                on_register, it);
}

static avr_cycle_count_t after_comparator_read(avr_t *avr, avr_cycle_count_t when, void *self)
{
    (void)when;
    vp_mcu *mcu = self;
    if (!(avr->data[mcu->family->acsr] & ACSR_ACD))
        note(mcu, COMPARATOR, true);
    return 0;
}

/* Reading ACSR only to switch the comparator off is no use of it. */
static uint8_t read_comparator(avr_t *avr, avr_io_addr_t address, void *self)
{
    const vp_mcu *mcu = self;
    if (!mcu->unmodelled->used[COMPARATOR] &&
        !avr_cycle_timer_status(avr, after_comparator_read, self))
        avr_cycle_timer_register(avr, READ_MODIFY_WRITE_CYCLES, after_comparator_read, self);
    return avr->data[address];
}

static uint8_t read_pll(avr_t *avr, avr_io_addr_t address, void *self)
{
    (void)self;
    uint8_t value = avr->data[address] & (uint8_t)~PLLCSR_PLOCK;
    return value & PLLCSR_PLLE ? value | PLLCSR_PLOCK : value;
}

static void add_reader(vp_mcu *mcu, avr_io_addr_t address, avr_io_read_t read)
{
    if (address && !mcu->avr->io[AVR_DATA_TO_IO(address)].r.c)
        avr_register_io_read(mcu->avr, address, read, mcu);
}

void vp_mcu_watch_unmodelled(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    const vp_family *family = mcu->family;
    mcu->unmodelled = vp_alloc(1, sizeof *mcu->unmodelled);
    add_trigger(mcu, COMPARATOR, family->acsr, ACSR_ACIE_ACIC);
    add_trigger(mcu, SPM, family->spmcsr, SPMCSR_SPMEN);
    add_trigger(mcu, USB, family->usbcon, USBCON_USBE);
    add_trigger(mcu, EXTERNAL_MEMORY, family->sre, SRE);
    add_trigger(mcu, POWER_REDUCTION, family->prr, UINT8_MAX);
    add_reader(mcu, family->acsr, read_comparator);
    add_reader(mcu, family->pllcsr, read_pll);
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "timer"));) {
        avr_regbit_t as2 = ((const avr_timer_t *)io)->as2;
        if (as2.reg)
            add_trigger(mcu, ASYNCHRONOUS_TIMER, as2.reg, 1U << as2.bit);
    }
    const avr_twi_t *twi = (const avr_twi_t *)vp_next_io(avr, NULL, "twi");
    add_trigger(mcu, TWI_SLAVE, twi ? twi->r_twar : 0, UINT8_MAX);

    /* They become plain memory: simavr's USB aborts the program on endpoints 5 and 6. */
    for (size_t i = 0; family->usbcon && i < USB_REGISTERS; i++) {
        avr->io[AVR_DATA_TO_IO(family->usbcon) + i].r.c = NULL;
        avr->io[AVR_DATA_TO_IO(family->usbcon) + i].w.c = NULL;
    }
}

bool vp_timer_wants_interrupts(avr_t *avr, avr_timer_t *timer)
{
    bool interrupts = avr_regbit_get(avr, timer->overflow.enable);
    for (size_t i = 0; i < AVR_TIMER_COMP_COUNT; i++)
        interrupts |= avr_regbit_get(avr, timer->comp[i].interrupt.enable);
    return interrupts && avr_regbit_get_array(avr, timer->cs, VP_COUNT(timer->cs));
}

static bool lacks_mode(avr_t *avr, avr_timer_t *timer)
{
    return vp_timer_wants_interrupts(avr, timer) &&
           timer->wgm_op[avr_regbit_get_array(avr, timer->wgm, VP_COUNT(timer->wgm))].kind ==
               avr_timer_wgm_none;
}

void vp_mcu_note_unmodelled_modes(vp_mcu *mcu)
{
    avr_t *avr = mcu->avr;
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "timer"));) {
        if (lacks_mode(avr, (avr_timer_t *)io))
            note(mcu, TIMER_MODE, false);
    }
    avr_adc_t *adc = (avr_adc_t *)vp_next_io(avr, NULL, "adc");
    if (adc && avr_regbit_get(avr, adc->adate) &&
        avr_regbit_get_array(avr, adc->adts, VP_COUNT(adc->adts)))
        note(mcu, ADC_TRIGGER, false);
}

static void note_unanswered(vp_mcu *mcu, unsigned address)
{
    if (mcu->unmodelled->used[I2C_DEVICE])
        return;
    mcu->unmodelled->used[I2C_DEVICE] = true;
    vp_source_remark(
        mcu->source, VP_NOTE, 0,
        "the firmware calls I2C address 0x%02X, and gets no answer: vpanel models only "
        "the display%s",
        address, vp_i2c_may_mean_a_display(address) ? "" : ", and an OLED is at 0x3C or 0x3D");
}

/* The panel itself reports a display that is called at the wrong address. A scan of the bus does
 * not count as a call. */
void vp_mcu_note_other_devices(vp_mcu *mcu, const vp_panel *on_i2c)
{
    const vp_twi *twi = vp_board_of(mcu->avr)->twi;
    if (twi && twi->unanswered && !(on_i2c && vp_i2c_may_mean_a_display(twi->unanswered)))
        note_unanswered(mcu, twi->unanswered);
    const uint32_t *calls = on_i2c ? vp_panel_details(on_i2c).i2c_calls : NULL;
    for (unsigned address = VP_FIRST_OF_A_SCAN + 1; calls && address < VP_I2C_ADDRESSES;
         address++) {
        if (calls[address] && !calls[address - 1] && !vp_i2c_may_mean_a_display(address))
            note_unanswered(mcu, address);
    }
}

const char *vp_mcu_unmodelled_wait(const vp_mcu *mcu, avr_io_addr_t polled)
{
    for (feature used = 0; used < FEATURE_COUNT; used++) {
        avr_io_addr_t first = mcu->unmodelled->triggers[used].address;
        bool owns = polled >= first && polled < first + (used == USB ? USB_REGISTERS : 1);
        if (mcu->unmodelled->used[used] && features[used].awaited && (!polled || owns))
            return features[used].awaited;
    }
    return NULL;
}
