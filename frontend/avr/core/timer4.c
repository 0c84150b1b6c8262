#include "frontend/avr/core/timer4.h"

#include "emu/base/util.h"

enum {
    PLLFRQ = 0x52,
    TC4H = 0xBF,
    TCCR4A = 0xC0,
    TCCR4B,
    TCCR4C,
    TCCR4D,
    TCCR4E,
    OCR4A = 0xCF,
    OCR4C = 0xD1,
    OCR4D,
    DT4 = 0xD4
};

enum {
    SHADOWED = 0xF0, /* COM4A and COM4B are in both TCCR4A and TCCR4C */
    PWM4X = 1 << 7,
    WGM41 = 1 << 1, /* PWM6 */
    WGM40 = 1 << 0, /* phase and frequency correct */
    ENHC4 = 1 << 6,
    PLLFRQ_48_MHZ = 4,
    PLL_INPUT_HZ = 8000000
};

enum {
    COM_OFF,
    COM_COMPLEMENTARY, /* without PWM: toggle */
    COM_CLEAR,
    COM_SET
};

static const struct channel {
    char port;
    uint8_t complement_bit; /* the plain output is on the next bit */
    avr_regbit_t com, pwm;
    uint8_t compare;
} channels[] = {
    {'C', 6, AVR_IO_REGBITS(TCCR4A, 6, 3), AVR_IO_REGBIT(TCCR4A, 1), 0},
    {'B', 5, AVR_IO_REGBITS(TCCR4A, 4, 3), AVR_IO_REGBIT(TCCR4A, 0), 1},
    {'D', 6, AVR_IO_REGBITS(TCCR4C, 2, 3), AVR_IO_REGBIT(TCCR4C, 0), 3},
};

static void write_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    vp_timer4 *timer = self;
    vp_hook_write(timer->hooks[address - TCCR4A], value);
    if (address == TCCR4A || address == TCCR4C) {
        uint8_t *other = &avr->data[address == TCCR4A ? TCCR4C : TCCR4A];
        *other = (uint8_t)((*other & ~SHADOWED) | (value & SHADOWED));
    }
    avr_raise_irq(&timer->written, value);
}

static uint8_t read_compare(avr_t *avr, avr_io_addr_t address, void *self)
{
    const vp_timer4 *timer = self;
    avr->data[TC4H] = (uint8_t)(timer->compare[address - OCR4A] >> 8);
    return (uint8_t)timer->compare[address - OCR4A];
}

static void write_compare(avr_t *avr, avr_io_addr_t address, uint8_t value, void *self)
{
    vp_timer4 *timer = self;
    vp_hook_write(timer->hooks[address - TCCR4A], value);
    timer->compare[address - OCR4A] = (uint16_t)(vp_bits(avr->data[TC4H], 2, 0) << 8 | value);
}

void vp_timer4_take_over(vp_timer4 *timer, vp_hooks *hooks)
{
    if (!vp_core_is(hooks->avr, "atmega16u4 atmega32u4"))
        return;
    timer->avr = hooks->avr;
    for (unsigned address = TCCR4A; address <= TCCR4E; address++)
        timer->hooks[address - TCCR4A] =
            vp_hook_register(hooks, (avr_io_addr_t)address, NULL, write_control, timer);
    for (unsigned address = OCR4A; address <= OCR4D; address++)
        timer->hooks[address - TCCR4A] =
            vp_hook_register(hooks, (avr_io_addr_t)address, read_compare, write_compare, timer);
    vp_timer4_reset(timer);
}

void vp_timer4_reset(vp_timer4 *timer)
{
    if (!timer->avr)
        return;
    for (unsigned address = OCR4A; address <= OCR4D; address++)
        timer->compare[address - OCR4A] = address == OCR4C ? 0xFF : 0;
    timer->avr->data[PLLFRQ] = PLLFRQ_48_MHZ;
}

int vp_timer4_output_on(const vp_timer4 *timer, char port, unsigned bit)
{
    for (unsigned output = 0; timer->avr && output < 2 * VP_COUNT(channels); output++) {
        const struct channel *channel = &channels[output / 2];
        if (channel->port == port && channel->complement_bit + output % 2 == bit)
            return (int)output;
    }
    return VP_TIMER4_NO_OUTPUT;
}

bool vp_timer4_has_pin(const vp_timer4 *timer, int output)
{
    avr_t *avr = timer->avr;
    uint8_t com = avr_regbit_get(avr, channels[output / 2].com);
    bool is_pwm = avr_regbit_get(avr, channels[output / 2].pwm);
    if (is_pwm && (avr->data[TCCR4D] & WGM41))
        return com != COM_OFF && (avr->data[TCCR4E] >> output & 1);
    return output % 2 ? com != COM_OFF : is_pwm && com == COM_COMPLEMENTARY;
}

/* From half periods of the timer's clock before its prescaler: the CPU's, or the PLL's. */
static int64_t to_cycles(const vp_timer4 *timer, int64_t halves)
{
    uint8_t setting = timer->avr->data[PLLFRQ];
    int64_t postscaler = vp_bits(setting, 5, 4); /* 1, 2 and 3 divide by 1, 1.5 and 2 */
    if (!postscaler)
        return halves / 2;
    int64_t pll_hz = PLL_INPUT_HZ * (int64_t)(vp_bits(setting, 3, 0) + 2);
    return (halves * (postscaler + 1) * timer->avr->frequency + 2 * pll_hz) / (4 * pll_hz);
}

/* The dead time delays the rising edge of each of two complementary outputs. */
static int64_t dead_halves(const avr_t *avr, bool is_complement)
{
    int64_t ticks = is_complement ? vp_bits(avr->data[DT4], 3, 0) : vp_bits(avr->data[DT4], 7, 4);
    return 2 * ticks << vp_bits(avr->data[TCCR4B], 5, 4);
}

bool vp_timer4_measure(const vp_timer4 *timer, int output, int64_t *period, int64_t *high)
{
    avr_t *avr = timer->avr;
    unsigned clock_select = vp_bits(avr->data[TCCR4B], 3, 0);
    if (!clock_select)
        return false;
    const struct channel *channel = &channels[output / 2];
    uint8_t com = avr_regbit_get(avr, channel->com);
    bool is_complement = output % 2 == 0;

    /* In half ticks, which is what the enhanced mode resolves. */
    int64_t top = 2 * (int64_t)vp_bits(timer->compare[OCR4C - OCR4A], 9, 0);
    uint16_t value = timer->compare[avr->data[TCCR4D] & WGM41 ? 0 : channel->compare];
    int64_t compare = vp_min(avr->data[TCCR4E] & ENHC4 ? value : 2 * vp_bits(value, 9, 0), top);
    bool dual_slope = avr->data[TCCR4D] & WGM40;
    int64_t whole = (dual_slope ? 2 * top : top + 2) << (clock_select - 1);
    int64_t part = (dual_slope ? 2 * compare : compare + 2) << (clock_select - 1);

    if (!avr_regbit_get(avr, channel->pwm)) {
        whole = 2 * (top + 2) << (clock_select - 1);
        part = com == COM_COMPLEMENTARY ? whole / 2 : com == COM_SET ? whole : 0;
    } else {
        if (com == COM_SET || (com == COM_COMPLEMENTARY && is_complement))
            part = whole - part;
        if (com == COM_COMPLEMENTARY && part < whole)
            part = vp_max(part - dead_halves(avr, is_complement), 0);
        if (avr->data[TCCR4B] & PWM4X)
            part = whole - part;
    }
    *period = vp_max(to_cycles(timer, whole), 1);
    *high = to_cycles(timer, part);
    return true;
}
