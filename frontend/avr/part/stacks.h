/* The firmware's call stacks, each with a number that serves as an origin.
 *
 * AVR code has no frame chain, so the stack is searched for return addresses: words that follow a
 * call to the function found so far. That is slow, and done once for each different stack. */
#ifndef VP_STACKS_H
#define VP_STACKS_H

#include <sim_avr.h>

#include "frontend/avr/part/symbols.h"
#include "vpanel.h"

typedef struct vp_stacks vp_stacks;

vp_stacks *vp_stacks_new(void);
void vp_stacks_free(vp_stacks *stacks);

/* Without symbols, a stack is just the address of the instruction. They can be read once. */
bool vp_stacks_read_symbols(vp_stacks *stacks, int elf_descriptor);

/* The stack of the instruction being run; 0 if there have been too many different ones. */
vp_origin vp_stacks_capture(vp_stacks *stacks, const avr_t *avr);

/* Writes the whole stack in words, and returns the frame that says most: the innermost with a line
 * that has not been reached in other ways too, as a shared spi_send() has. Safe from another
 * thread. */
vp_frame vp_stacks_describe(vp_stacks *stacks, vp_origin origin, char *text, size_t size);

#endif
