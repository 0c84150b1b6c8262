/* The ADC's result, as the datasheets give it. simavr still times a conversion, but its own result
 * is a step too low, knows only eight channels, and takes the voltage when the result is read. */
#ifndef VP_ADC_H
#define VP_ADC_H

#include <avr_adc.h>

#include "frontend/avr/part/board.h"

enum {
    VP_ADC_CHANNELS = 16
};

typedef struct vp_adc {
    avr_adc_t *unit; /* NULL if the MCU has none */
    uint32_t (*millivolts_at)(void *self, unsigned channel);
    void *self;

    uint16_t newest, previous; /* of the conversions that have been started */
    uint16_t locked;           /* what a read of ADCL holds for the read of ADCH */
    bool is_locked;
    struct {
        avr_io_read_t read;
        void *param;
    } replaced[2]; /* for ADCL and ADCH */
} vp_adc;

/* Set `millivolts_at` and `self` first. It stays attached for the life of the MCU. */
void vp_adc_attach(vp_adc *adc, avr_t *avr);
void vp_adc_reset(vp_adc *adc);

bool vp_adc_has_channel(const vp_adc *adc, unsigned channel);

/* The reference voltage that the firmware has selected; at least 1. */
int64_t vp_adc_reference_mv(avr_adc_t *unit);

/* Its `port` is 0 if the channel has a pin of its own. */
vp_avr_pin vp_adc_pin(const vp_adc *adc, unsigned channel);

#endif
