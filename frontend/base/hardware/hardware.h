/* The one description of the hardware that traffic is judged against. Each fact says how it is
 * known. */
#ifndef VP_HARDWARE_H
#define VP_HARDWARE_H

#include "emu/base/cause.h"
#include "emu/chip/module.h"
#include "frontend/base/hardware/pins.h"
#include "frontend/base/hardware/setup.h"

/* From the weakest to the strongest. */
typedef enum vp_basis {
    VP_BY_DEFAULT,
    VP_GUESSED, /* it fits best, but something else might */
    VP_SEEN,    /* on the wire */
    VP_STATED   /* by an option, vpanel.ini or the input itself */
} vp_basis;

typedef enum vp_bus {
    VP_BUS_SPI,
    VP_BUS_THREE_WIRE,
    VP_BUS_I2C /* SCK is then SCL, and MOSI is SDA */
} vp_bus;

/* All zero, it has only defaults. */
typedef struct vp_hardware {
    const vp_module *module; /* the chip and the glass; NULL while they are open */
    vp_bus bus;
    uint8_t i2c_address;      /* 0 is VP_I2C_ADDRESS */
    bool starts_ready;        /* as against just powered on */
    bool lacks_spare_channel; /* a capture has none that moves and is not a pin */
    vp_pin_names pins;
    vp_basis basis[VP_FACT_COUNT];
} vp_hardware;

/* Adds what the settings say to a description that has the user's module and pins, and marks all of
 * that as stated. */
void vp_hardware_state(vp_hardware *stated, const vp_setup *setup);

/* What the name of a module says. A chip's name leaves its glass open. */
static inline unsigned vp_facts_named_by(const vp_module *module)
{
    unsigned of_chip = VP_FACT(DISPLAY) | VP_FACT(CHIP);
    if (!module)
        return 0;
    return module->any_glass && module->chip->fit
               ? of_chip
               : of_chip | VP_FACTS_OF_THE_GLASS | VP_FACT(ADDRESS);
}

/* What is known never becomes less sure. */
static inline void vp_hardware_know(vp_hardware *hardware, vp_fact fact, vp_basis basis)
{
    if (basis > hardware->basis[fact])
        hardware->basis[fact] = basis;
}

/* The same for a set of facts. */
void vp_hardware_know_all(vp_hardware *hardware, unsigned facts, vp_basis basis);
/* The set of facts that have this basis. */
unsigned vp_hardware_facts(const vp_hardware *hardware, vp_basis basis);

static inline void vp_hardware_set_bus(vp_hardware *hardware, vp_bus bus, vp_basis basis)
{
    hardware->bus = bus;
    vp_hardware_know(hardware, VP_FACT_BUS, basis);
}

/* `seen` and `guessed` are VP_PIN_ bits. The other pins are stated, if `pins` has them. */
void vp_hardware_set_pins(vp_hardware *hardware, const vp_pin_names *pins, uint32_t seen,
                          uint32_t guessed);

/* Neither its bus nor its chip rules I2C out. */
static inline bool vp_hardware_allows_i2c(const vp_hardware *hardware)
{
    return hardware->bus != VP_BUS_THREE_WIRE &&
           (!hardware->module || hardware->module->chip->has_i2c);
}

/* The input seems to begin after the init, and the user has not said so. */
static inline bool vp_hardware_starts_late(const vp_hardware *hardware)
{
    return hardware->basis[VP_FACT_START] == VP_GUESSED;
}

/* Nothing was sent, and nobody named a module: any other would do as well. */
static inline bool vp_hardware_is_stand_in(const vp_hardware *hardware)
{
    return hardware->module && hardware->basis[VP_FACT_CHIP] == VP_BY_DEFAULT;
}

#endif
