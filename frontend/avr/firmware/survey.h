/* Settles how the panel is wired: by --pins, and for the rest by a silent first run of the
 * firmware, which lasts only until the pins are known. */
#ifndef VP_SURVEY_H
#define VP_SURVEY_H

#include "frontend/avr/firmware/mcu.h"
#include "frontend/avr/part/probe.h"

typedef struct vp_firmware_wiring {
    vp_simavr_wiring pins;
    uint32_t found;       /* the roles that nobody named, as VP_PIN_ bits */
    vp_time reset_end_ps; /* a RESET that was found, not named, is followed until then */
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

/* Runs `scratch`, an MCU whose output is discarded, and completes `wiring`. Reports the result to
 * `source`, or fails it with the choices. In two cases it reports nothing and asks for a second
 * survey. It sets `is_draft`, if `may_draft`, because firmware that gets no answer from its module
 * may not show all of its pins. It sets `may_lack_pull_ups` for a survey that looks only for I2C.
 */
bool vp_survey_wiring(vp_source *source, vp_mcu *scratch, bool may_draft,
                      vp_firmware_wiring *wiring);

/* Adds the pins and the bus to the description. */
void vp_describe_wiring(const vp_firmware_wiring *wiring, vp_hardware *hardware);

#endif
