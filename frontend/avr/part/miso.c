#include "frontend/avr/part/miso.h"

#include <assert.h>

typedef struct released_wiring {
    vp_avr_pin pins[6];
    uint64_t reserved[4];
} released_wiring;

static_assert(sizeof(vp_simavr_wiring) == sizeof(released_wiring) &&
                  offsetof(vp_simavr_wiring, miso) == offsetof(released_wiring, reserved),
              "miso must lie where older callers have put zeros");

vp_avr_pin vp_miso_pin(const vp_miso *miso, const vp_master *master)
{
    if (miso->wired.port == VP_AVR_NO_PORT)
        return (vp_avr_pin){0};
    return miso->wired.port || !master ? miso->wired : master->miso;
}

void vp_miso_shift(vp_miso *miso, vp_master *master, const vp_spi_byte *byte, uint8_t bits)
{
    /* In mode 2 the master samples as the clock falls, and so still finds the bit before. */
    uint8_t sampled = byte->cpol && !byte->cpha ? (uint8_t)(miso->level << 7 | bits >> 1) : bits;
    miso->level = bits & 1;
    if (miso->wired.port == VP_AVR_NO_PORT ||
        (master->miso.port && !vp_same_pin(vp_miso_pin(miso, master), master->miso)))
        return;
    sampled = miso->wired.inverted ? (uint8_t)~sampled : sampled;
    master->received = master->lsb_first ? vp_reverse_bits(sampled) : sampled;
}

void vp_miso_release(vp_miso *miso)
{
    if (miso->port)
        vp_port_set_external(miso->port, miso->bit, miso->kept_mask, miso->kept_value);
    miso->port = NULL;
    miso->level = false;
}

void vp_miso_drive(vp_miso *miso, avr_t *avr, vp_avr_pin pin, bool high)
{
    if (!miso->port || miso->port->name != pin.port || miso->bit != pin.bit) {
        vp_miso_release(miso);
        miso->port = vp_port_named(avr, pin.port);
        if (!miso->port)
            return;
        miso->bit = pin.bit;
        miso->kept_mask = miso->port->external.pull_mask;
        miso->kept_value = miso->port->external.pull_value;
    }
    miso->level = high;
    vp_port_set_external(miso->port, miso->bit, UINT8_MAX, high != pin.inverted ? UINT8_MAX : 0);
}
