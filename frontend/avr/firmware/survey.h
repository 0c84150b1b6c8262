/* Settles how the panel is wired: by --pins, and for the rest by a silent first run of the
 * firmware, which lasts only until the pins are known. */
#ifndef VP_SURVEY_H
#define VP_SURVEY_H

#include "frontend/avr/firmware/mcu.h"
#include "frontend/avr/part/probe.h"

typedef struct vp_firmware_wiring {
    vp_simavr_wiring pins;
    uint32_t found;       /* the roles that nobody named, as VP_PIN_ bits */
    vp_time reset_end_ps; /* a RESET that was found is believed until then */
    bool rs_stays_high;   /* for an RS with no pin */
    bool lacks_rs;
    bool saw_no_traffic; /* so that RS is yet to be found */
    bool has_nine_bits;
    bool is_i2c;             /* SCK is then SCL, and MOSI is SDA */
    bool may_lack_pull_ups;  /* it has sent nothing, and may wait for an I2C line to rise */
    const vp_module *module; /* of the one chip that the traffic is for; else NULL */
    bool is_draft;           /* good enough to answer reads on, for another survey */
} vp_firmware_wiring;

/* Reads --pins. */
bool vp_read_wiring(vp_source *source, avr_t *avr, vp_firmware_wiring *wiring);

bool vp_wiring_needs_survey(const vp_source *source);

/* Runs `scratch`, an MCU that nobody listens to, and completes `wiring`. Tells `source` the result,
 * or fails it with the choices. Firmware that gets no answer from its module may not show all of
 * its pins: then, with `may_draft`, this tells nothing and sets `is_draft`. Likewise, it may set
 * `may_lack_pull_ups`, for another survey that looks only for I2C. */
bool vp_survey_wiring(vp_source *source, vp_mcu *scratch, bool may_draft,
                      vp_firmware_wiring *wiring);

/* Adds the pins and the bus to the description. */
void vp_describe_wiring(const vp_firmware_wiring *wiring, vp_hardware *hardware);

#endif
