#include "frontend/avr/firmware/adc.h"

#include <string.h>

enum {
    STEPS = 1024,
    LEFT_ADJUST_BITS = 6
};

/* The pins of ADC0, ADC1 and so on, by the name of simavr's core. */
static const struct {
    const char *pins, *cores;
} channel_pins[] = {
    {"C0C1C2C3C4C5", "atmega8 atmega48 atmega88 atmega168 atmega328 atmega328p"},
    {"C0C1C2C3C4C5E2E3", "atmega328pb"},
    {"A0A1A2A3A4A5A6A7", "atmega16 atmega32 atmega164 atmega324 atmega324a atmega644 atmega1284 "
                         "attiny24 attiny44 attiny84"},
    {"F0F1F2F3F4F5F6F7K0K1K2K3K4K5K6K7",
     "atmega64 atmega128 atmega1280 atmega1281 atmega2560 atmega2561 atmega128rfa1 "
     "atmega128rfr2 atmega169p"},
    {"F0F1F2F3F4F5F6F7D4D6D7B4B5B6", "atmega32u4"},
    {"B5B2B4B3", "attiny13 attiny25 attiny45 attiny85"},
};

bool vp_adc_has_channel(const vp_adc *adc, unsigned channel)
{
    for (size_t i = 0; adc->unit && i < VP_COUNT(adc->unit->muxmode); i++) {
        if (adc->unit->muxmode[i].kind == ADC_MUX_SINGLE && adc->unit->muxmode[i].src == channel)
            return channel < VP_ADC_CHANNELS;
    }
    return false;
}

vp_avr_pin vp_adc_pin(const vp_adc *adc, unsigned channel)
{
    for (size_t i = 0; i < VP_COUNT(channel_pins); i++) {
        const char *pins = channel_pins[i].pins;
        size_t at = 2 * (size_t)channel;
        if (vp_core_is(adc->unit->io.avr, channel_pins[i].cores) && at < strlen(pins))
            return (vp_avr_pin){pins[at], (uint8_t)(pins[at + 1] - '0')};
    }
    return (vp_avr_pin){0};
}

int64_t vp_adc_reference_mv(avr_adc_t *unit)
{
    avr_t *avr = unit->io.avr;
    size_t choice = avr_regbit_get_array(avr, unit->ref, VP_COUNT(unit->ref));
    unsigned reference = choice < VP_COUNT(unit->ref_values) ? unit->ref_values[choice] : 0;
    return vp_max(reference == ADC_VREF_AREF   ? avr->aref
                  : reference == ADC_VREF_VCC  ? avr->vcc
                  : reference == ADC_VREF_AVCC ? avr->avcc
                                               : reference,
                  1);
}

static uint16_t quantise(const vp_adc *adc, int64_t millivolts, bool is_bipolar)
{
    int64_t steps = is_bipolar ? STEPS / 2 : STEPS;
    int64_t code = millivolts * steps / vp_adc_reference_mv(adc->unit);
    return (uint16_t)vp_max(vp_min(code, steps - 1), is_bipolar ? -steps : 0) % STEPS;
}

static uint16_t convert_difference(const vp_adc *adc, avr_adc_mux_t mux)
{
    const avr_adc_t *unit = adc->unit;
    avr_t *avr = unit->io.avr;
    int64_t difference =
        (int64_t)adc->millivolts_at(adc->self, mux.src) - adc->millivolts_at(adc->self, mux.diff);
    int64_t gain = mux.gain ? mux.gain : 1;
    /* Only an ATtiny has these two bits; an ATmega is always bipolar. */
    return quantise(adc, difference * (avr_regbit_get(avr, unit->ipr) ? -gain : gain),
                    !unit->bin.reg || avr_regbit_get(avr, unit->bin));
}

static uint16_t convert(const vp_adc *adc)
{
    avr_adc_t *unit = adc->unit;
    avr_t *avr = unit->io.avr;
    avr_adc_mux_t mux = unit->muxmode[avr_regbit_get_array(avr, unit->mux, VP_COUNT(unit->mux))];
    switch (mux.kind) {
    case ADC_MUX_SINGLE:
        return quantise(adc, adc->millivolts_at(adc->self, mux.src), false);
    case ADC_MUX_DIFF:
        return convert_difference(adc, mux);
    case ADC_MUX_REF:
        return quantise(adc, (int64_t)mux.src, false);
    case ADC_MUX_VCC4:
        return quantise(adc, avr->vcc / 4, false);
    default:
        return 0;
    }
}

static void on_conversion_starts(avr_irq_t *irq, uint32_t value, void *self)
{
    (void)irq;
    (void)value;
    vp_adc *adc = self;
    adc->previous = adc->newest;
    adc->newest = convert(adc);
}

static uint8_t read_result(avr_t *avr, avr_io_addr_t address, void *self)
{
    vp_adc *adc = self;
    bool is_high = address == adc->unit->r_adch;
    adc->replaced[is_high].read(avr, address, adc->replaced[is_high].param);
    if (!adc->is_locked)
        adc->locked = avr_regbit_get(avr, adc->unit->adsc) ? adc->previous : adc->newest;
    adc->is_locked = !is_high;
    unsigned shift = avr_regbit_get(avr, adc->unit->adlar) ? LEFT_ADJUST_BITS : 0;
    return (uint8_t)(adc->locked << shift >> (is_high ? 8 : 0));
}

void vp_adc_attach(vp_adc *adc, avr_t *avr)
{
    adc->unit = (avr_adc_t *)vp_next_io(avr, NULL, "adc");
    if (!adc->unit)
        return;
    avr_irq_register_notify(adc->unit->io.irq + ADC_IRQ_OUT_TRIGGER, on_conversion_starts, adc);
    for (size_t i = 0; i < VP_COUNT(adc->replaced); i++) {
        size_t slot = AVR_DATA_TO_IO(i ? adc->unit->r_adch : adc->unit->r_adcl);
        adc->replaced[i].read = avr->io[slot].r.c;
        adc->replaced[i].param = avr->io[slot].r.param;
        avr->io[slot].r.c = read_result;
        avr->io[slot].r.param = adc;
    }
}

void vp_adc_reset(vp_adc *adc)
{
    adc->newest = adc->previous = 0;
    adc->is_locked = false;
}
