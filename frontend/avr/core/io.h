/* Finds the peripherals of a simulated MCU, and takes their registers over from simavr. */
#ifndef VP_IO_H
#define VP_IO_H

#include <avr_ioport.h>
#include <sim_avr.h>
#include <sim_io.h>
#include <stdbool.h>
#include <stddef.h>

/* The next of the MCU's modules of this kind, such as "port"; start with NULL. Their order differs
 * between versions of simavr, so choose among them by name or register. */
avr_io_t *vp_next_io(avr_t *avr, avr_io_t *after, const char *kind);

/* NULL if the MCU has no such port. */
avr_ioport_t *vp_port_named(avr_t *avr, char name);

/* After a reset. simavr passes on only changes of PORT and DDR, and remembers their old values. */
void vp_port_forget_writes(avr_ioport_t *port);

/* Drives one pin from outside the MCU, or lets it go. Only that pin's bit of `driven` and `levels`
 * counts. simavr applies a port's `external` levels after each write to PORT or DDR. A pin that is
 * let go with no pull-up keeps its level. */
static inline void vp_port_set_external(avr_ioport_t *port, unsigned bit, unsigned driven,
                                        unsigned levels)
{
    const uint8_t *data = port->io.avr->data;
    unsigned pin = 1U << bit;
    port->external.pull_mask = (uint8_t)((port->external.pull_mask & ~pin) | (driven & pin));
    port->external.pull_value = (uint8_t)((port->external.pull_value & ~pin) | (levels & pin));
    if (~data[port->r_ddr] & (driven | data[port->r_port]) & pin)
        avr_raise_irq(port->io.irq + bit, ((levels | ~driven) & pin) != 0);
}

/* Whether simavr's core is one of `cores`, which are separated by spaces. */
bool vp_core_is(const avr_t *avr, const char *cores);

/* A register that was taken over, and what handled it before. */
typedef struct vp_hook {
    avr_t *avr;
    avr_io_addr_t address;
    avr_io_read_t read;
    avr_io_write_t write;
    void *read_param, *write_param;
    avr_io_read_t own_read, *read_slot; /* the hook itself, and where simavr keeps it */
    bool took_writes;
} vp_hook;

/* Set `avr` to start. */
typedef struct vp_hooks {
    avr_t *avr;
    vp_hook all[64]; /* an ATmega2560 needs the most: 31 */
    size_t count;
} vp_hooks;

/* `read` or `write` may be NULL, which leaves that access alone. They get `self`, or the hook if
 * that is NULL. */
const vp_hook *vp_hook_register(vp_hooks *hooks, avr_io_addr_t address, avr_io_read_t read,
                                avr_io_write_t write, void *self);
void vp_hooks_give_back(vp_hooks *hooks);

/* Firmware polls a register faster with no hook, so lift that while reads have no effect. It stays
 * if something has wrapped it. */
static inline void vp_hook_lift(const vp_hook *hook)
{
    if (*hook->read_slot == hook->own_read)
        *hook->read_slot = NULL;
}

static inline void vp_hook_restore(const vp_hook *hook)
{
    if (!*hook->read_slot)
        *hook->read_slot = hook->own_read;
}

/* Call it before wrapping the readers of registers. */
void vp_hooks_restore(const vp_hooks *hooks);

/* What the access would have done without the hook. */
uint8_t vp_hook_read(const vp_hook *hook);
void vp_hook_write(const vp_hook *hook, uint8_t value);

#endif
