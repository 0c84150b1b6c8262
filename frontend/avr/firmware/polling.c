#include "frontend/avr/firmware/polling.h"

#include <sim_core.h>
#include <string.h>

#include "emu/base/util.h"
#include "frontend/avr/core/io.h"
#include "frontend/avr/firmware/adc.h"
#include "frontend/base/alloc.h"

enum {
    FIRST_IO = 32,
    MAX_SITES = 24,
    EXPERIMENTS_PER_SITE = 16, /* one call in a loop may serve many pins */
    MAX_EXPERIMENTS = 96,
    EXPERIMENT_STEPS = 200,
    LOOP_STEPS = 1000,
    HANDLER_STEPS = 20000,
    ADC_STEPS = 1024,
    ADC_TRIALS = 16,
    DATA_BYTES = (1 << 16) + 256
};

typedef struct watched {
    vp_polling *polling;
    avr_io_read_t read; /* what was there before */
    void *read_param;
    const avr_ioport_t *port; /* if it is a PINx */
    avr_cycle_count_t first_cycle;
    uint8_t value;
    bool was_read, has_changed;
} watched;

typedef struct site {
    vp_poll poll;
    avr_io_addr_t address;
    unsigned reads;
    uint8_t changed;
    avr_cycle_count_t first_cycle, last_cycle, longest_gap;
} site;

struct vp_polling {
    avr_t *avr;
    vp_stacks *stacks;
    avr_adc_t *adc;
    avr_cycle_count_t start_cycle;
    watched registers[MAX_IOs];
    site sites[MAX_SITES];
    size_t site_count;
    unsigned experiments;

    avr_t copy; /* the CPU alone */
    uint8_t copied_data[DATA_BYTES], kept_data[DATA_BYTES];
    vp_loop loop;
};

vp_polling *vp_polling_new(avr_t *avr, vp_stacks *stacks)
{
    vp_polling *polling = vp_alloc(1, sizeof *polling);
    polling->avr = avr;
    polling->stacks = stacks;
    polling->adc = (avr_adc_t *)vp_next_io(avr, NULL, "adc");
    return polling;
}

void vp_polling_free(vp_polling *polling)
{
    free(polling);
}

static unsigned opcode_of(const avr_t *avr)
{
    return (unsigned)vp_little_endian(avr->flash + avr->pc, 2);
}

static avr_io_addr_t last_io(const avr_t *avr)
{
    return (avr_io_addr_t)vp_min(vp_max(avr->ioend, R_SREG), FIRST_IO + MAX_IOs - 2);
}

static avr_t *copy_cpu(vp_polling *polling)
{
    const avr_t *avr = polling->avr;
    avr_t *copy = &polling->copy;
    copy->flash = avr->flash;
    copy->flashend = avr->flashend;
    copy->codeend = avr->codeend;
    copy->ioend = avr->ioend;
    copy->ramend = avr->ramend;
    copy->rampz = avr->rampz;
    copy->eind = avr->eind;
    copy->address_size = avr->address_size;
    copy->data = memcpy(polling->copied_data, avr->data, (size_t)vp_max(avr->ramend + 1, 512));
    memcpy(copy->sreg, avr->sreg, sizeof copy->sreg);
    copy->pc = avr->pc;
    copy->state = cpu_Running;
    return copy;
}

static bool step(avr_t *copy)
{
    if (copy->state != cpu_Running || copy->pc >= copy->flashend)
        return false;
    copy->pc = avr_run_one(copy);
    return true;
}

/* A hash of the way that the copy takes from here. */
static uint64_t follow(avr_t *copy)
{
    uint64_t path = 0;
    for (unsigned i = 0; i < EXPERIMENT_STEPS && step(copy); i++)
        path = (path ^ copy->pc) * 0x100000001B3U;
    return path;
}

static uint64_t follow_with_changed(vp_polling *polling, avr_io_addr_t address, unsigned pins)
{
    avr_t *copy = copy_cpu(polling);
    copy->data[address] ^= (uint8_t)pins;
    return follow(copy);
}

/* For code that wants several pins to change. */
static void try_pins_together(vp_polling *polling, site *at, uint64_t path)
{
    unsigned pins = (uint8_t)~polling->avr->data[at->poll.port->r_ddr];
    if (follow_with_changed(polling, at->address, pins) == path)
        return;
    for (unsigned pin = 1; pin <= UINT8_MAX; pin <<= 1) {
        if (follow_with_changed(polling, at->address, pins & ~pin) != path)
            pins &= ~pin;
    }
    at->poll.deciding = (uint8_t)pins;
    at->poll.only_together = true;
}

static void try_pins(vp_polling *polling, site *at)
{
    const avr_t *avr = polling->avr;
    const avr_ioport_t *port = at->poll.port;
    size_t ram = last_io(avr) + 1U;
    size_t ram_size = avr->ramend >= ram ? avr->ramend + 1U - ram : 0;
    uint64_t path = follow(copy_cpu(polling));
    memcpy(polling->kept_data, polling->copied_data + ram, ram_size);
    for (unsigned pin = 1; pin <= UINT8_MAX; pin <<= 1) {
        if ((avr->data[port->r_ddr] | at->poll.deciding) & pin)
            continue;
        if (follow_with_changed(polling, at->address, pin) != path)
            at->poll.deciding |= (uint8_t)pin;
        else if (memcmp(polling->kept_data, polling->copied_data + ram, ram_size) != 0)
            at->poll.stored |= (uint8_t)(pin & avr->data[port->r_port]);
    }
    if (!at->poll.deciding)
        try_pins_together(polling, at, path);
}

static uint64_t follow_with_result(vp_polling *polling, unsigned result)
{
    avr_t *copy = copy_cpu(polling);
    result <<= avr_regbit_get(copy, polling->adc->adlar) ? 6 : 0;
    copy->data[polling->adc->r_adcl] = (uint8_t)result;
    copy->data[polling->adc->r_adch] = (uint8_t)(result >> 8);
    return follow(copy);
}

/* From the middle outwards. The results beside a trial must do as well, to allow for rounding. */
static void try_voltages(vp_polling *polling, site *at)
{
    const int margin = 12;
    uint64_t path = follow(copy_cpu(polling));
    uint32_t full_mv = (uint32_t)vp_adc_reference_mv(polling->adc);
    at->poll.other_mv = full_mv / 2;
    for (int i = 0; i <= ADC_TRIALS; i++) {
        int trial = ADC_TRIALS / 2 + (i % 2 ? (i + 1) / 2 : -i / 2);
        int result = trial * ADC_STEPS / ADC_TRIALS;
        if (follow_with_result(polling, (unsigned)vp_max(result - margin, 0)) != path &&
            follow_with_result(polling, (unsigned)vp_min(result + margin, ADC_STEPS - 1)) != path) {
            at->poll.other_mv = full_mv * (unsigned)trial / ADC_TRIALS;
            at->poll.deciding = 1;
            return;
        }
    }
}

static site *find_site(vp_polling *polling, avr_io_addr_t address, const vp_poll *poll)
{
    for (site *at = polling->sites; at < polling->sites + polling->site_count; at++) {
        if (at->poll.origin == poll->origin && at->address == address &&
            at->poll.channel == poll->channel)
            return at;
    }
    if (polling->site_count == MAX_SITES)
        return NULL;
    site *at = &polling->sites[polling->site_count++];
    avr_cycle_count_t now = polling->avr->cycle;
    *at = (site){.poll = *poll, .address = address, .first_cycle = now, .last_cycle = now};
    return at;
}

static void on_input_read(vp_polling *polling, avr_io_addr_t address, const avr_ioport_t *port)
{
    avr_t *avr = polling->avr;
    vp_poll poll = {vp_stacks_capture(polling->stacks, avr), port, avr->data[address]};
    if (!port) {
        avr_adc_t *adc = polling->adc;
        avr_adc_mux_t mux = adc->muxmode[avr_regbit_get_array(avr, adc->mux, VP_COUNT(adc->mux))];
        if (mux.kind != ADC_MUX_SINGLE)
            return;
        poll.channel = mux.src;
    }
    site *at = find_site(polling, address, &poll);
    if (!at)
        return;
    at->changed |= at->poll.levels ^ poll.levels;
    at->longest_gap =
        (uint64_t)vp_max((int64_t)at->longest_gap, (int64_t)(avr->cycle - at->last_cycle));
    at->last_cycle = avr->cycle;
    if (++at->reads > (port ? EXPERIMENTS_PER_SITE : 1) ||
        (at->reads > 1 && polling->experiments++ > MAX_EXPERIMENTS))
        return;
    if (port)
        try_pins(polling, at);
    else
        try_voltages(polling, at);
}

static bool is_input(const vp_polling *polling, avr_io_addr_t address)
{
    const avr_adc_t *adc = polling->adc;
    return polling->registers[AVR_DATA_TO_IO(address)].port ||
           (adc && (address == adc->r_adcl || address == adc->r_adch));
}

static uint8_t on_read(avr_t *avr, avr_io_addr_t address, void *self)
{
    enum {
        SBI_CBI_MASK = 0xFD00,
        CBI = 0x9800
    };
    watched *it = self;
    uint8_t value = it->read ? it->read(avr, address, it->read_param) : avr->data[address];
    avr->data[address] = value;
    if (!it->was_read) {
        it->was_read = true;
        it->first_cycle = avr->cycle;
        it->value = value;
    }
    it->has_changed |= value != it->value;
    if (!is_input(it->polling, address) && it->has_changed) {
        /* That is all there is to know, and SPSR is read too often to go on. */
        avr->io[AVR_DATA_TO_IO(address)].r.c = it->read;
        avr->io[AVR_DATA_TO_IO(address)].r.param = it->read_param;
    } else if (is_input(it->polling, address) && (opcode_of(avr) & SBI_CBI_MASK) != CBI) {
        on_input_read(it->polling, address, it->port);
    }
    return value;
}

void vp_polling_watch(vp_polling *polling)
{
    avr_t *avr = polling->avr;
    const vp_board *board = vp_board_of(avr);
    if (board)
        vp_hooks_restore(&board->hooks);
    polling->start_cycle = avr->cycle;
    polling->site_count = polling->experiments = 0;
    for (avr_io_addr_t address = FIRST_IO; address <= last_io(avr); address++) {
        size_t slot = AVR_DATA_TO_IO(address);
        watched *it = &polling->registers[slot];
        it->was_read = it->has_changed = false;
        if (avr->io[slot].r.c == on_read || (address >= R_SPL && address <= R_SREG))
            continue;
        *it = (watched){polling, avr->io[slot].r.c, avr->io[slot].r.param};
        avr->io[slot].r.c = on_read;
        avr->io[slot].r.param = it;
    }
    for (avr_io_t *io = NULL; (io = vp_next_io(avr, io, "port"));) {
        const avr_ioport_t *port = (const avr_ioport_t *)io;
        if (port->r_pin)
            polling->registers[AVR_DATA_TO_IO(port->r_pin)].port = port;
    }
}

/* Whether it began early enough in the watch to be more than a passing wait. */
static bool has_lasted(const vp_polling *polling, avr_cycle_count_t first_cycle)
{
    avr_cycle_count_t now = polling->avr->cycle;
    return now - first_cycle >= (now - polling->start_cycle) / 8;
}

const vp_poll *vp_polling_next(const vp_polling *polling, size_t *next)
{
    const avr_t *avr = polling->avr;
    while (*next < polling->site_count) {
        const site *at = &polling->sites[(*next)++];
        uint8_t read = at->poll.port ? at->poll.deciding | at->poll.stored : UINT8_MAX;
        bool goes_on = at->reads > 1 && avr->cycle - at->last_cycle <= 2 * at->longest_gap;
        if (read && !(read & at->changed) && goes_on && has_lasted(polling, at->first_cycle))
            return &at->poll;
    }
    return NULL;
}

static uint8_t on_read_in_loop(avr_t *copy, avr_io_addr_t address, void *self)
{
    vp_polling *polling = self;
    const watched *it = &polling->registers[AVR_DATA_TO_IO(address)];
    if (!it->was_read || it->has_changed || it->port || !has_lasted(polling, it->first_cycle))
        polling->loop.reads_changing = true;
    else
        polling->loop.polled = address;
    return copy->data[address];
}

static bool is_load(unsigned opcode)
{
    bool is_ld_or_lds = (opcode & 0xFE00) == 0x9000 && (opcode & 0xF) != 0xF; /* and no POP */
    return is_ld_or_lds || (opcode & 0xD200) == 0x8000;                       /* or LDD */
}

static void leave_handlers(avr_t *copy, unsigned depth)
{
    enum {
        RETI = 0x9518
    };
    for (unsigned i = 0; depth && i < HANDLER_STEPS; i++) {
        depth -= opcode_of(copy) == RETI;
        step(copy);
    }
}

static void hook_copy(vp_polling *polling, avr_io_read_t read)
{
    for (avr_io_addr_t address = FIRST_IO; address <= last_io(polling->avr); address++) {
        polling->copy.io[AVR_DATA_TO_IO(address)].r.c =
            address < R_SPL || address > R_SREG ? read : NULL;
        polling->copy.io[AVR_DATA_TO_IO(address)].r.param = polling;
    }
}

/* One step, in which a SLEEP is taken to end. */
static bool step_awake(avr_t *copy)
{
    if (copy->state == cpu_Sleeping)
        copy->state = cpu_Running;
    return step(copy);
}

vp_loop vp_polling_find_loop(vp_polling *polling)
{
    avr_t *copy = copy_cpu(polling);
    vp_loop *loop = &polling->loop;
    leave_handlers(copy, polling->avr->interrupts.running_ptr);
    *loop = (vp_loop){.origin = vp_stacks_capture(polling->stacks, copy)};

    for (unsigned i = 0; i < LOOP_STEPS; i++) /* the first turns may still change registers */
        step_awake(copy);
    avr_flashaddr_t start = copy->pc;
    memcpy(polling->kept_data, copy->data, copy->ramend + 1U);
    hook_copy(polling, on_read_in_loop);
    for (unsigned i = 0; i < LOOP_STEPS && !loop->spins; i++) {
        loop->reads_ram |= is_load(opcode_of(copy));
        loop->spins = step_awake(copy) && copy->pc == start &&
                      !memcmp(polling->kept_data, copy->data, copy->ramend + 1U);
    }
    hook_copy(polling, NULL);
    return *loop;
}
