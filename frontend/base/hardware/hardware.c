#include "frontend/base/hardware/hardware.h"

#include <string.h>

#include "emu/base/text.h"

_Static_assert((int)VP_FACT_BACKLIGHT == VP_ROLE_BACKLIGHT, "a pin's fact is its role");

void vp_hardware_know_all(vp_hardware *hardware, unsigned facts, vp_basis basis)
{
    for (vp_fact fact = 0; fact < VP_FACT_COUNT; fact++)
        vp_hardware_know(hardware, fact, facts >> fact & 1 ? basis : VP_BY_DEFAULT);
}

unsigned vp_hardware_facts(const vp_hardware *hardware, vp_basis basis)
{
    unsigned facts = 0;
    for (vp_fact fact = 0; fact < VP_FACT_COUNT; fact++)
        facts |= (unsigned)(hardware->basis[fact] == basis) << fact;
    return facts;
}

static unsigned facts_set_by(const vp_setup *setup)
{
    static const struct {
        const char *key;
        vp_fact fact;
    } settings[] = {
        {"glass.memory", VP_FACT_GLASS},
        {"glass.size", VP_FACT_GLASS},
        {"glass.origin", VP_FACT_GLASS},
        {"glass.rows", VP_FACT_GLASS},
        {"glass.order", VP_FACT_COLOUR_ORDER},
        {"glass.inverted", VP_FACT_INVERSION},
        {"glass.mirrored", VP_FACT_MIRRORING},
        {"glass.drive", VP_FACT_DRIVE},
        {"bus.wires", VP_FACT_BUS},
        {"i2c.address", VP_FACT_ADDRESS},
    };
    unsigned facts = setup->assume_ready ? VP_FACT(START) : 0;
    for (size_t i = 0; i < VP_COUNT(settings); i++)
        facts |= *vp_setup_value(setup, settings[i].key) ? 1U << settings[i].fact : 0;
    return facts;
}

void vp_hardware_state(vp_hardware *stated, const vp_setup *setup)
{
    const char *wires = vp_setup_value(setup, "bus.wires");
    stated->bus = vp_same_name(wires, "i2c") ? VP_BUS_I2C
                  : vp_same_name(wires, "3") ? VP_BUS_THREE_WIRE
                                             : VP_BUS_SPI;
    stated->i2c_address = (uint8_t)strtoul(vp_setup_value(setup, "i2c.address"), NULL, 16);
    stated->starts_ready = setup->assume_ready;
    memset(stated->basis, 0, sizeof stated->basis);
    vp_hardware_know_all(stated, facts_set_by(setup) | vp_facts_named_by(stated->module),
                         VP_STATED);
    vp_hardware_set_pins(stated, &stated->pins, 0, 0);
}

void vp_hardware_set_pins(vp_hardware *hardware, const vp_pin_names *pins, uint32_t seen,
                          uint32_t guessed)
{
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        hardware->basis[role] = guessed >> role & 1               ? VP_GUESSED
                                : seen >> role & 1                ? VP_SEEN
                                : vp_pins_given(pins) >> role & 1 ? VP_STATED
                                                                  : VP_BY_DEFAULT;
    }
    hardware->pins = *pins;
}
