#include "frontend/avr/core/io.h"

#include <assert.h>
#include <string.h>

#include "emu/base/util.h"

avr_io_t *vp_next_io(avr_t *avr, avr_io_t *after, const char *kind)
{
    avr_io_t *io = after ? after->next : avr->io_port;
    while (io && !(io->kind && !strcmp(io->kind, kind)))
        io = io->next;
    return io;
}

avr_ioport_t *vp_port_named(avr_t *avr, char name)
{
    avr_io_t *io = vp_next_io(avr, NULL, "port");
    while (io && ((avr_ioport_t *)io)->name != name)
        io = vp_next_io(avr, io, "port");
    return (avr_ioport_t *)io;
}

void vp_port_forget_writes(avr_ioport_t *port)
{
    port->io.irq[IOPORT_IRQ_REG_PORT].value = port->io.irq[IOPORT_IRQ_DIRECTION_ALL].value = 0;
}

bool vp_core_is(const avr_t *avr, const char *cores)
{
    while (*cores) {
        size_t length = strcspn(cores, " ");
        if (length == strlen(avr->mmcu) && !strncmp(cores, avr->mmcu, length))
            return true;
        cores += length + (cores[length] == ' ');
    }
    return false;
}

const vp_hook *vp_hook_register(vp_hooks *hooks, avr_io_addr_t address, avr_io_read_t read,
                                avr_io_write_t write, void *self)
{
    assert(hooks->count < VP_COUNT(hooks->all));
    avr_t *avr = hooks->avr;
    size_t slot = AVR_DATA_TO_IO(address);
    vp_hook *hook = &hooks->all[hooks->count++];
    *hook = (vp_hook){
        .avr = avr,
        .address = address,
        .read = avr->io[slot].r.c,
        .write = avr->io[slot].w.c,
        .read_param = avr->io[slot].r.param,
        .write_param = avr->io[slot].w.param,
        .own_read = read,
        .read_slot = &avr->io[slot].r.c,
        .took_writes = write != NULL,
    };
    if (read) {
        avr->io[slot].r.c = read;
        avr->io[slot].r.param = self ? self : hook;
    }
    if (write) {
        avr->io[slot].w.c = write;
        avr->io[slot].w.param = self ? self : hook;
    }
    return hook;
}

void vp_hooks_give_back(vp_hooks *hooks)
{
    avr_t *avr = hooks->avr;
    while (hooks->count) { /* the last first, since a register may have several */
        const vp_hook *hook = &hooks->all[--hooks->count];
        size_t slot = AVR_DATA_TO_IO(hook->address);
        if (hook->own_read) {
            avr->io[slot].r.c = hook->read;
            avr->io[slot].r.param = hook->read_param;
        }
        if (hook->took_writes) {
            avr->io[slot].w.c = hook->write;
            avr->io[slot].w.param = hook->write_param;
        }
    }
}

void vp_hooks_restore(const vp_hooks *hooks)
{
    for (size_t i = 0; i < hooks->count; i++)
        vp_hook_restore(&hooks->all[i]);
}

uint8_t vp_hook_read(const vp_hook *hook)
{
    return hook->read ? hook->read(hook->avr, hook->address, hook->read_param)
                      : hook->avr->data[hook->address];
}

void vp_hook_write(const vp_hook *hook, uint8_t value)
{
    if (hook->write)
        hook->write(hook->avr, hook->address, value, hook->write_param);
    else
        avr_core_watch_write(hook->avr, hook->address, value);
}
