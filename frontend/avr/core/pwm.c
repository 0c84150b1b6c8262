#include "frontend/avr/core/pwm.h"

#include "emu/base/util.h"
#include "frontend/avr/core/io.h"

typedef enum counting {
    PLAIN, /* no PWM: the output is toggled, cleared or set */
    FAST,
    PHASE_CORRECT
} counting;

enum {
    TOP_IS_OCRA = -1,
    TOP_IS_ICR = -2
};

typedef struct mode {
    counting counting;
    int top;
} mode;

/* By the WGM bits. */
static const mode modes_of_8_bits[16] = {
    {PLAIN, 0xFF}, {PHASE_CORRECT, 0xFF},        {PLAIN, TOP_IS_OCRA}, {FAST, 0xFF},
    {PLAIN, 0xFF}, {PHASE_CORRECT, TOP_IS_OCRA}, {PLAIN, 0xFF},        {FAST, TOP_IS_OCRA},
};
static const mode modes_of_16_bits[16] = {
    {PLAIN, 0xFFFF},
    {PHASE_CORRECT, 0xFF},
    {PHASE_CORRECT, 0x1FF},
    {PHASE_CORRECT, 0x3FF},
    {PLAIN, TOP_IS_OCRA},
    {FAST, 0xFF},
    {FAST, 0x1FF},
    {FAST, 0x3FF},
    {PHASE_CORRECT, TOP_IS_ICR},
    {PHASE_CORRECT, TOP_IS_OCRA},
    {PHASE_CORRECT, TOP_IS_ICR},
    {PHASE_CORRECT, TOP_IS_OCRA},
    {PLAIN, TOP_IS_ICR},
    {PLAIN, 0xFFFF},
    {FAST, TOP_IS_ICR},
    {FAST, TOP_IS_OCRA},
};

static int64_t read_pair(const avr_t *avr, avr_io_addr_t low, avr_io_addr_t high)
{
    return avr->data[low] | (high ? avr->data[high] << 8 : 0);
}

/* Gives the cycles of the next period, and how many of them are high. False if the timer stands. */
static bool measure(vp_pwm *pwm, int64_t *period, int64_t *high)
{
    if (!pwm->channel)
        return vp_timer4_measure(pwm->timer4, pwm->timer4_output, period, high);
    avr_timer_t *timer = &pwm->timer;
    avr_t *avr = pwm->avr;
    uint8_t clock = avr_regbit_get_array(avr, timer->cs, VP_COUNT(timer->cs));
    if (clock == 0 || timer->cs_div[clock] == AVR_TIMER_EXTCLK_CHOOSE)
        return false;

    mode now = (timer->r_tcnth
                    ? modes_of_16_bits
                    : modes_of_8_bits)[avr_regbit_get_array(avr, timer->wgm, VP_COUNT(timer->wgm))];
    int64_t top = now.top;
    if (now.top == TOP_IS_OCRA)
        top = read_pair(avr, timer->comp[0].r_ocr, timer->comp[0].r_ocrh);
    else if (now.top == TOP_IS_ICR)
        top = read_pair(avr, timer->r_icr, timer->r_icrh);
    int64_t compare = vp_min(read_pair(avr, pwm->channel->r_ocr, pwm->channel->r_ocrh), top);
    int64_t ticks = vp_max(now.counting == PHASE_CORRECT ? 2 * top : top + 1, 1);
    int64_t before_match = now.counting == PHASE_CORRECT ? 2 * compare
                           : now.counting == FAST        ? compare + 1
                                                         : 0;

    uint8_t output = avr_regbit_get(avr, pwm->channel->com);
    *period = (output == avr_timer_com_toggle ? 2 * ticks : ticks) << timer->cs_div[clock];
    *high = output == avr_timer_com_toggle  ? ticks
            : output == avr_timer_com_clear ? before_match
                                            : ticks - before_match;
    *high <<= timer->cs_div[clock];
    return true;
}

static void drive(vp_pwm *pwm, bool high, avr_cycle_count_t cycle)
{
    bool moves = high != pwm->high;
    pwm->high = high;
    if (moves)
        pwm->changed(pwm->self, cycle);
}

/* A new duty or mode takes effect with the next period, as on the chip. */
static avr_cycle_count_t next_edge(avr_t *avr, avr_cycle_count_t when, void *self)
{
    (void)avr;
    vp_pwm *pwm = self;
    avr_cycle_count_t low_cycles = pwm->low_cycles;
    pwm->low_cycles = 0;
    if (low_cycles) {
        drive(pwm, false, when);
        return when + low_cycles;
    }

    int64_t period = 0;
    int64_t high = 0;
    pwm->running = pwm->has_pin && measure(pwm, &period, &high);
    if (!pwm->running)
        return 0;
    drive(pwm, high > 0, when);
    pwm->low_cycles = (avr_cycle_count_t)(high ? period - high : 0);
    return when + (avr_cycle_count_t)(high ? high : period);
}

static void on_control_write(avr_irq_t *irq, uint32_t value, void *self)
{
    (void)irq;
    (void)value;
    vp_pwm *pwm = self;
    avr_t *avr = pwm->avr;
    bool had_pin = pwm->has_pin;
    pwm->has_pin = pwm->channel ? avr_regbit_get(avr, pwm->channel->com) != avr_timer_com_normal
                                : vp_timer4_has_pin(pwm->timer4, pwm->timer4_output);
    if (pwm->has_pin != had_pin)
        pwm->changed(pwm->self, avr->cycle + 1);
    if (pwm->has_pin && !pwm->running) {
        pwm->running = true;
        avr_cycle_timer_register(avr, 1, next_edge, pwm);
    }
}

/* The register with the output's mode, or the one that starts the timer. */
static avr_irq_t *control_irq(const vp_pwm *pwm, bool of_clock)
{
    return avr_iomem_getirq(pwm->avr, of_clock ? pwm->timer.cs[0].reg : pwm->channel->com.reg, NULL,
                            AVR_IOMEM_IRQ_ALL);
}

/* simavr describes the ATmega16 and ATmega32 by the ATmega8, which has no OC0. For all three it has
 * a prescaler of 16 for one of 32. */
static void correct_description(avr_timer_t *timer)
{
    enum {
        PORTB = 0x38,
        TCCR0 = 0x53,
        OCR0 = 0x5C
    };
    if (timer->name == '2' && timer->cs_div[3] == 4)
        timer->cs_div[3] = 5;
    if (timer->name != '0' || !vp_core_is(timer->io.avr, "atmega16 atmega32"))
        return;
    timer->wgm[0] = (avr_regbit_t)AVR_IO_REGBIT(TCCR0, 6);
    timer->wgm[1] = (avr_regbit_t)AVR_IO_REGBIT(TCCR0, 3);
    timer->comp[0].r_ocr = OCR0;
    timer->comp[0].com = (avr_regbit_t)AVR_IO_REGBITS(TCCR0, 4, 3);
    timer->comp[0].com_pin = (avr_regbit_t)AVR_IO_REGBIT(PORTB, 3);
}

/* The channel of the timer with this name that drives the pin, in a copy of that timer. */
static const avr_timer_comp_t *find_channel(avr_timer_t *timer, char name, const avr_ioport_t *port,
                                            unsigned bit)
{
    for (avr_io_t *io = NULL; (io = vp_next_io(port->io.avr, io, "timer"));) {
        if (((avr_timer_t *)io)->name != name)
            continue;
        *timer = *(avr_timer_t *)io;
        correct_description(timer);
        for (const avr_timer_comp_t *channel = timer->comp;
             channel < timer->comp + AVR_TIMER_COMP_COUNT; channel++) {
            if (channel->com_pin.reg == port->r_port && channel->com_pin.bit == bit)
                return channel;
        }
    }
    return NULL;
}

void vp_pwm_attach(vp_pwm *pwm, avr_t *avr, const avr_ioport_t *port, unsigned bit, unsigned nth)
{
    bool has_timer4 = pwm->timer4 && pwm->timer4->avr;
    if (has_timer4) {
        pwm->timer4_output = vp_timer4_output_on(pwm->timer4, port->name, bit);
        if (pwm->timer4_output != VP_TIMER4_NO_OUTPUT && nth-- == 0) {
            pwm->avr = avr;
            avr_irq_register_notify(&pwm->timer4->written, on_control_write, pwm);
            return;
        }
    }
    for (char name = has_timer4 ? '3' : '5'; name >= '0'; name--) {
        const avr_timer_comp_t *channel = find_channel(&pwm->timer, name, port, bit);
        if (channel && nth-- == 0) {
            pwm->avr = avr;
            pwm->channel = channel;
            avr_irq_register_notify(control_irq(pwm, false), on_control_write, pwm);
            avr_irq_register_notify(control_irq(pwm, true), on_control_write, pwm);
            return;
        }
    }
}

void vp_pwm_detach(vp_pwm *pwm)
{
    if (!pwm->avr)
        return;
    avr_cycle_timer_cancel(pwm->avr, next_edge, pwm);
    if (pwm->channel) {
        avr_irq_unregister_notify(control_irq(pwm, false), on_control_write, pwm);
        avr_irq_unregister_notify(control_irq(pwm, true), on_control_write, pwm);
    } else {
        avr_irq_unregister_notify(&pwm->timer4->written, on_control_write, pwm);
    }
}

void vp_pwm_reset(vp_pwm *pwm)
{
    pwm->has_pin = pwm->high = pwm->running = false;
    pwm->low_cycles = 0;
    if (pwm->channel) /* simavr passes on only changes */
        control_irq(pwm, false)->value = control_irq(pwm, true)->value = 0;
}
