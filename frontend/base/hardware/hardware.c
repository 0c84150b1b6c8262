#include "frontend/base/hardware/hardware.h"

#include "emu/base/text.h"

_Static_assert((int)VP_FACT_BACKLIGHT == VP_ROLE_BACKLIGHT, "a pin's fact is its role");

static void state_if(vp_hardware *stated, vp_fact fact, bool is_given)
{
    stated->basis[fact] = is_given ? VP_STATED : VP_BY_DEFAULT;
}

void vp_hardware_state(vp_hardware *stated, const vp_setup *setup)
{
    const char *wires = vp_setup_value(setup, "bus.wires");
    stated->bus = vp_same_name(wires, "i2c") ? VP_BUS_I2C
                  : vp_same_name(wires, "3") ? VP_BUS_THREE_WIRE
                                             : VP_BUS_SPI;
    stated->i2c_address = (uint8_t)strtoul(vp_setup_value(setup, "i2c.address"), NULL, 16);
    stated->starts_ready = setup->assume_ready;
    state_if(stated, VP_FACT_CHIP, stated->module);
    state_if(stated, VP_FACT_GLASS, stated->module && !stated->module->any_glass);
    state_if(stated, VP_FACT_BUS, *wires);
    state_if(stated, VP_FACT_ADDRESS, stated->i2c_address);
    state_if(stated, VP_FACT_START, stated->starts_ready);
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
