#include "frontend/avr/part/stacks.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text.h"

enum {
    MAX_STACKS = 1 << 16,
    MAX_CALLS = 10,
    MAX_FRAMES = 16,
    BUCKETS = 1024,
    MAX_SEARCHED_BYTES = 4096,
    MAX_TAIL_CALLS = 3,
    MAX_DEAD_ENDS = 32,
    MAX_COMPARED_STACKS = 2000
};

#define NO_TARGET UINT32_MAX
#define ANY_TARGET (UINT32_MAX - 1)

typedef struct call {
    uint16_t slot;   /* where on the stack the low 16 bits of its return address lie */
    uint16_t stored; /* those two bytes */
    uint32_t return_address;
} call;

typedef struct stack {
    uint32_t pc;
    uint16_t sp, call_count;
    uint32_t next; /* in its bucket, as an origin */
    call calls[MAX_CALLS];
    vp_frame *frames; /* looked up when first needed */
    size_t frame_count;
} stack;

struct vp_stacks {
    pthread_mutex_t lock; /* guards `count`, `frames` and the symbols */
    vp_symbols *symbols;
    stack *all; /* never moves; untouched pages cost nothing */
    uint32_t count;
    uint32_t buckets[BUCKETS];
};

vp_stacks *vp_stacks_new(void)
{
    vp_stacks *stacks = calloc(1, sizeof *stacks);
    stack *all = calloc(MAX_STACKS, sizeof *all);
    if (!stacks || !all) {
        free(stacks);
        free(all);
        return NULL;
    }
    stacks->all = all;
    pthread_mutex_init(&stacks->lock, NULL);
    return stacks;
}

void vp_stacks_free(vp_stacks *stacks)
{
    if (!stacks)
        return;
    for (uint32_t i = 0; i < stacks->count; i++)
        free(stacks->all[i].frames);
    pthread_mutex_destroy(&stacks->lock);
    vp_symbols_free(stacks->symbols);
    free(stacks->all);
    free(stacks);
}

bool vp_stacks_read_symbols(vp_stacks *stacks, int elf_descriptor)
{
    if (stacks->symbols)
        return false;
    stacks->symbols = vp_symbols_read(elf_descriptor);
    memset(stacks->buckets, 0, sizeof stacks->buckets);
    return stacks->symbols;
}

static uint32_t opcode_at(const avr_t *avr, uint32_t address)
{
    return address < avr->flashend ? (uint32_t)vp_little_endian(avr->flash + address, 2) : 0;
}

/* Where the instruction at `address` leads, if it is a call or, for `jumps`, a jump. */
static uint32_t target_of(const avr_t *avr, uint32_t address, bool jumps)
{
    enum {
        LONG_MASK = 0xFE0E,
        JMP = 0x940C,
        CALL = 0x940E,
        RELATIVE_MASK = 0xF000,
        RJMP = 0xC000,
        RCALL = 0xD000
    };
    uint32_t opcode = opcode_at(avr, address);
    if ((opcode & LONG_MASK) == (jumps ? JMP : CALL))
        return 2 *
               ((vp_bits(opcode, 8, 4) << 1 | (opcode & 1)) << 16 | opcode_at(avr, address + 2));
    /* "rcall .+0" only makes room on the stack. */
    if ((opcode & RELATIVE_MASK) != (jumps ? RJMP : RCALL) || opcode == RCALL)
        return NO_TARGET;
    uint32_t words = (vp_bits(opcode, 11, 0) ^ 0x800) - 0x800;
    return (address + 2 + 2 * words) & avr->flashend;
}

static uint32_t target_of_call_before(const avr_t *avr, uint32_t return_address)
{
    enum {
        INDIRECT_MASK = 0xFFEF,
        ICALL = 0x9509
    };
    uint32_t target = target_of(avr, return_address - 4, false);
    if (target != NO_TARGET && (opcode_at(avr, return_address - 4) >> 12) == 0x9)
        return target;
    if ((opcode_at(avr, return_address - 2) & INDIRECT_MASK) == ICALL)
        return ANY_TARGET;
    return target_of(avr, return_address - 2, false);
}

/* Whether calling `target` ends up in `wanted`, directly or by tail calls. */
// NOLINTNEXTLINE(misc-no-recursion)
static bool leads_to(const vp_stacks *stacks, const avr_t *avr, uint32_t target,
                     const vp_function *wanted, int tail_calls)
{
    const vp_function *called = vp_symbols_function(stacks->symbols, target);
    if (!called || called == wanted || tail_calls == 0)
        return called == wanted;
    for (uint32_t at = called->start; at < called->end && at < avr->flashend; at += 2) {
        uint32_t onward = target_of(avr, at, true);
        bool leaves = onward != NO_TARGET && (onward < called->start || onward >= called->end);
        if (leaves && leads_to(stacks, avr, onward, wanted, tail_calls - 1))
            return true;
    }
    return false;
}

static uint16_t stored_at(const avr_t *avr, uint32_t slot)
{
    uint16_t both = 0;
    memcpy(&both, avr->data + slot, sizeof both);
    return both;
}

/* The function that the bytes at `at` return to, if they can be the return address of `inner`. */
static const vp_function *caller_at(const vp_stacks *stacks, const avr_t *avr, uint32_t at,
                                    const vp_function *inner, uint32_t *address)
{
    *address = 0;
    for (uint32_t i = 0; i < avr->address_size; i++)
        *address = *address << 8 | avr->data[at + i];
    *address *= 2;
    const vp_function *caller = vp_symbols_function(stacks->symbols, *address - 2);
    uint32_t target = caller ? target_of_call_before(avr, *address) : NO_TARGET;
    bool fits = target == ANY_TARGET ||
                (target != NO_TARGET && leads_to(stacks, avr, target, inner, MAX_TAIL_CALLS));
    return fits ? caller : NULL;
}

typedef struct search {
    stack trial;
    stack *best;
    unsigned tries_left;
} search;

/* Saved registers can look like a return address, so a chain that leads to main() is preferred. An
 * interrupt's does not; it gets the first that is found. `inner` is NULL after a wild jump. */
// NOLINTNEXTLINE(misc-no-recursion)
static bool unwind(const vp_stacks *stacks, const avr_t *avr, uint32_t from,
                   const vp_function *inner, search *work)
{
    stack *trial = &work->trial;
    uint16_t depth = trial->call_count;
    if (!stacks->symbols || (inner && !strcmp(inner->name, "main")) || depth == MAX_CALLS) {
        *work->best = *trial;
        return true;
    }
    uint32_t end = (uint32_t)vp_min(avr->ramend + 1, trial->sp + MAX_SEARCHED_BYTES);
    for (uint32_t at = from; at + avr->address_size <= end && work->tries_left; at++) {
        uint32_t address = 0;
        const vp_function *caller = caller_at(stacks, avr, at, inner, &address);
        if (!caller)
            continue;
        uint32_t slot = at + avr->address_size - 2;
        trial->calls[depth] = (call){(uint16_t)slot, stored_at(avr, slot), address};
        trial->call_count = depth + 1;
        if (unwind(stacks, avr, slot + 2, caller, work))
            return true;
        trial->call_count = depth;
    }
    if (work->tries_left == MAX_DEAD_ENDS)
        *work->best = *trial;
    work->tries_left -= work->tries_left > 0;
    return false;
}

static bool is_current(const stack *known, const avr_t *avr, uint16_t sp)
{
    if (known->pc != avr->pc || known->sp != sp)
        return false;
    const call *end = known->calls + known->call_count;
#pragma GCC unroll 1
    for (const call *next = known->calls; next < end; next++) {
        if (stored_at(avr, next->slot) != next->stored)
            return false;
    }
    return true;
}

VP_OUT_OF_LINE static uint32_t find_or_add(vp_stacks *stacks, const avr_t *avr, uint16_t sp,
                                           uint32_t *first)
{
    uint32_t *link = first;
    while (*link && !is_current(&stacks->all[*link - 1], avr, sp))
        link = &stacks->all[*link - 1].next;
    uint32_t origin = *link;
    if (origin) {
        *link = stacks->all[origin - 1].next;
    } else if (stacks->count < MAX_STACKS) {
        search work = {{.pc = avr->pc, .sp = sp}, &stacks->all[stacks->count], MAX_DEAD_ENDS};
        unwind(stacks, avr, sp + 1U, vp_symbols_function(stacks->symbols, avr->pc), &work);
        pthread_mutex_lock(&stacks->lock);
        origin = ++stacks->count;
        pthread_mutex_unlock(&stacks->lock);
    } else {
        return 0;
    }
    stacks->all[origin - 1].next = *first; /* to the front: it is the likeliest to come again */
    *first = origin;
    return origin;
}

vp_origin vp_stacks_capture(vp_stacks *stacks, const avr_t *avr)
{
    /* Byte by byte: simavr has just stored them so, and one wide load would stall. */
    const volatile uint8_t *data = avr->data;
    uint16_t sp = (uint16_t)(data[R_SPH] << 8 | data[R_SPL]);
    uint32_t *first = &stacks->buckets[(avr->pc / 2 + sp * 37U) % BUCKETS];
    if (*first && is_current(&stacks->all[*first - 1], avr, sp))
        return *first;
    return find_or_add(stacks, avr, sp, first);
}

static const stack *with_frames(vp_stacks *stacks, size_t index)
{
    stack *known = &stacks->all[index];
    if (known->frames || !(known->frames = calloc(MAX_FRAMES, sizeof *known->frames)))
        return known;
    for (unsigned i = 0; i <= known->call_count && known->frame_count < MAX_FRAMES; i++) {
        uint32_t address = i ? known->calls[i - 1].return_address - 2 : known->pc;
        known->frame_count +=
            vp_symbols_frames(stacks->symbols, address, known->frames + known->frame_count,
                              MAX_FRAMES - known->frame_count);
    }
    return known;
}

static bool same_frame(const vp_frame *a, const vp_frame *b)
{
    if (!a->file || !b->file)
        return a->address == b->address;
    return a->line == b->line && !strcmp(a->file, b->file);
}

static size_t count_shared_frames(vp_stacks *stacks, const stack *own)
{
    size_t most = 0;
    for (size_t i = 0; i < stacks->count && i < MAX_COMPARED_STACKS; i++) {
        const stack *other = with_frames(stacks, i);
        size_t length = (size_t)vp_min((int64_t)own->frame_count, (int64_t)other->frame_count);
        size_t shared = 0;
        while (shared < length && same_frame(&own->frames[shared], &other->frames[shared]))
            shared++;
        if (shared < length && shared > most)
            most = shared;
    }
    return most;
}

vp_frame vp_stacks_describe(vp_stacks *stacks, vp_origin origin, char *text, size_t size)
{
    vp_frame most_specific = {0};
    text[0] = '\0';
    pthread_mutex_lock(&stacks->lock);
    const stack *own =
        origin && origin <= stacks->count ? with_frames(stacks, (size_t)origin - 1) : NULL;
    for (size_t i = 0; own && i < own->frame_count; i++) {
        const vp_frame *frame = &own->frames[i];
        if (frame->function)
            vp_append(text, size, "%s %s", i ? ", from" : "in", frame->function);
        else
            vp_append(text, size, "%s address 0x%04X", i ? ", from" : "at",
                      (unsigned)frame->address);
        const char *slash = frame->file ? strrchr(frame->file, '/') : NULL;
        if (frame->file)
            vp_append(text, size, " (%s:%u)", slash ? slash + 1 : frame->file, frame->line);
    }
    for (size_t i = own ? count_shared_frames(stacks, own) : 0;
         own && i < own->frame_count && !most_specific.file; i++)
        most_specific = own->frames[i];
    pthread_mutex_unlock(&stacks->lock);
    return most_specific;
}
