/* What an ELF file says about a code address: its function, and from DWARF or stabs its line.
 * (Debian's avr-gcc writes stabs for a plain -g.) */
#ifndef VP_SYMBOLS_H
#define VP_SYMBOLS_H

#include <libelf.h>
#include <stddef.h>
#include <stdint.h>

typedef struct vp_symbols vp_symbols;

/* Strings live as long as the symbols. */
typedef struct vp_function {
    uint32_t start, end;
    const char *name;
} vp_function;

typedef struct vp_frame {
    const char *function; /* NULL if unknown */
    const char *file;     /* likewise */
    unsigned line;
    uint32_t address;
} vp_frame;

/* Reads all that it needs, so the file may then be closed or rebuilt. NULL if it is no ELF. */
vp_symbols *vp_symbols_read(int descriptor);
void vp_symbols_free(vp_symbols *symbols);

/* `symbols` may be NULL in both. */
const vp_function *vp_symbols_function(const vp_symbols *symbols, uint32_t address);

/* Gives at least one frame, and more where functions were inlined, innermost first. */
size_t vp_symbols_frames(const vp_symbols *symbols, uint32_t address, vp_frame *frames,
                         size_t room);

/* The content of a section; NULL if there is none. */
const Elf_Data *vp_elf_section(Elf *elf, const char *name);

#endif
