#include "frontend/avr/part/symbols.h"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/util.h"

struct vp_symbols {
    Elf *elf;
    Dwarf *dwarf;
    vp_function *functions; /* by address */
    size_t function_count;
};

static Elf_Scn *find_section(Elf *elf, const char *name, GElf_Shdr *header)
{
    size_t names = 0;
    if (elf_getshdrstrndx(elf, &names) != 0)
        return NULL;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        const char *found =
            gelf_getshdr(section, header) ? elf_strptr(elf, names, header->sh_name) : NULL;
        if (found && !strcmp(found, name))
            return section;
    }
    return NULL;
}

const Elf_Data *vp_elf_section(Elf *elf, const char *name)
{
    GElf_Shdr header;
    const Elf_Data *data = elf_rawdata(find_section(elf, name, &header), NULL);
    return data && data->d_buf ? data : NULL;
}

static int compare_starts(const void *a, const void *b)
{
    const vp_function *first = a;
    const vp_function *second = b;
    if (first->start == second->start)
        return strcmp(first->name, second->name);
    return first->start < second->start ? -1 : 1;
}

static void read_functions(vp_symbols *symbols)
{
    GElf_Shdr header = {0};
    Elf_Data *table = elf_getdata(find_section(symbols->elf, ".symtab", &header), NULL);
    size_t count = table ? table->d_size / sizeof(Elf32_Sym) : 0;
    symbols->functions = calloc(count + 1, sizeof *symbols->functions);
    if (!symbols->functions)
        return;
    GElf_Sym symbol;
    for (size_t i = 0; i < count && gelf_getsym(table, (int)i, &symbol); i++) {
        const char *name = elf_strptr(symbols->elf, header.sh_link, symbol.st_name);
        if (name && GELF_ST_TYPE(symbol.st_info) == STT_FUNC && symbol.st_size) {
            symbols->functions[symbols->function_count++] = (vp_function){
                (uint32_t)symbol.st_value, (uint32_t)(symbol.st_value + symbol.st_size), name};
        }
    }
    qsort(symbols->functions, symbols->function_count, sizeof *symbols->functions, compare_starts);
}

vp_symbols *vp_symbols_read(int descriptor)
{
    elf_version(EV_CURRENT);
    vp_symbols *symbols = calloc(1, sizeof *symbols);
    if (!symbols)
        return NULL;
    symbols->elf = elf_begin(descriptor, ELF_C_READ, NULL);
    if (elf_kind(symbols->elf) != ELF_K_ELF || elf_cntl(symbols->elf, ELF_C_FDREAD) != 0) {
        vp_symbols_free(symbols);
        return NULL;
    }
    read_functions(symbols);
    symbols->dwarf = dwarf_begin_elf(symbols->elf, DWARF_C_READ, NULL);
    return symbols;
}

void vp_symbols_free(vp_symbols *symbols)
{
    if (!symbols)
        return;
    dwarf_end(symbols->dwarf);
    elf_end(symbols->elf);
    free(symbols->functions);
    free(symbols);
}

const vp_function *vp_symbols_function(const vp_symbols *symbols, uint32_t address)
{
    size_t low = 0;
    size_t high = symbols ? symbols->function_count : 0;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (symbols->functions[middle].start <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low && address < symbols->functions[low - 1].end ? &symbols->functions[low - 1] : NULL;
}

/* As the compiler was given it, so that a message does not depend on where the checkout lies. */
static const char *relative_to_build(Dwarf_Die *unit, const char *path)
{
    Dwarf_Attribute attribute;
    const char *folder = dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    size_t length = folder ? strlen(folder) : 0;
    return path && length && !strncmp(path, folder, length) && path[length] == '/'
               ? path + length + 1
               : path;
}

static void find_call_site(Dwarf_Die *unit, Dwarf_Die *inlined, vp_frame *frame)
{
    Dwarf_Attribute attribute;
    Dwarf_Word file = 0;
    Dwarf_Word line = 0;
    Dwarf_Files *files = NULL;
    dwarf_formudata(dwarf_attr(inlined, DW_AT_call_file, &attribute), &file);
    dwarf_formudata(dwarf_attr(inlined, DW_AT_call_line, &attribute), &line);
    bool has_files = dwarf_getsrcfiles(unit, &files, NULL) == 0;
    frame->file =
        has_files ? relative_to_build(unit, dwarf_filesrc(files, file, NULL, NULL)) : NULL;
    frame->line = (unsigned)line;
}

/* frames[0] has its line already. Returns how many there are with the inlined callers. */
static size_t add_inlined_frames(Dwarf_Die *unit, vp_frame *frames, size_t room)
{
    Dwarf_Die *innermost = NULL;
    Dwarf_Die *scopes = NULL;
    int scope_count = dwarf_getscopes(unit, frames[0].address, &innermost) > 0
                          ? dwarf_getscopes_die(innermost, &scopes)
                          : 0;
    size_t count = 1;
    for (int i = 0; i < scope_count; i++) {
        int tag = dwarf_tag(&scopes[i]);
        if (tag != DW_TAG_subprogram && tag != DW_TAG_inlined_subroutine)
            continue;
        vp_frame caller = frames[count - 1];
        if (dwarf_diename(&scopes[i]))
            frames[count - 1].function = dwarf_diename(&scopes[i]);
        if (tag == DW_TAG_subprogram || count == room)
            break;
        find_call_site(unit, &scopes[i], &caller);
        frames[count++] = caller;
    }
    free(innermost);
    free(scopes);
    return count;
}

/* --gc-sections leaves zeros in the tables of address ranges, which ends them early. So failing
 * those, each unit is asked for a line inside the function. */
static Dwarf_Line *find_line(Dwarf *dwarf, const vp_function *function, uint32_t address,
                             Dwarf_Die *unit)
{
    if (dwarf_addrdie(dwarf, address, unit))
        return dwarf_getsrc_die(unit, address);
    Dwarf_Off next = 0;
    size_t header = 0;
    for (Dwarf_Off at = 0; function && !dwarf_nextcu(dwarf, at, &next, &header, NULL, NULL, NULL);
         at = next) {
        Dwarf_Line *line =
            dwarf_offdie(dwarf, at + header, unit) ? dwarf_getsrc_die(unit, address) : NULL;
        Dwarf_Addr start = 0;
        if (line && dwarf_lineaddr(line, &start) == 0 && start >= function->start)
            return line;
    }
    return NULL;
}

static size_t frames_from_dwarf(Dwarf *dwarf, const vp_function *function, vp_frame *frames,
                                size_t room)
{
    Dwarf_Die unit;
    Dwarf_Line *line = find_line(dwarf, function, frames[0].address, &unit);
    int number = 0;
    if (!line || dwarf_lineno(line, &number) != 0)
        return 0;
    frames[0].file = relative_to_build(&unit, dwarf_linesrc(line, NULL, NULL));
    frames[0].line = (unsigned)number;
    return add_inlined_frames(&unit, frames, room);
}

/* A stab is 12 bytes: the offset of its name, a type, a spare byte, a line and an address. */
static void line_from_stabs(Elf *elf, const vp_function *function, vp_frame *frame)
{
    enum {
        STAB_SIZE = 12,
        FUNCTION = 0x24,
        LINE = 0x44,
        SOURCE_FILE = 0x64,
        INCLUDED_FILE = 0x84
    };
    const Elf_Data *stabs = vp_elf_section(elf, ".stab");
    const Elf_Data *names = vp_elf_section(elf, ".stabstr");
    if (!stabs || !names || !names->d_size || ((const char *)names->d_buf)[names->d_size - 1])
        return;

    const char *file = NULL;
    bool inside = false;
    for (size_t at = 0; at + STAB_SIZE <= stabs->d_size; at += STAB_SIZE) {
        const uint8_t *stab = (const uint8_t *)stabs->d_buf + at;
        uint64_t name = vp_little_endian(stab, 4);
        uint64_t value = vp_little_endian(stab + 8, 4);
        if ((stab[4] == SOURCE_FILE || stab[4] == INCLUDED_FILE) && name < names->d_size) {
            file = (const char *)names->d_buf + name;
        } else if (stab[4] == FUNCTION) {
            inside = name && value == function->start;
        } else if (stab[4] == LINE && inside && function->start + value <= frame->address) {
            frame->file = file;
            frame->line = (unsigned)vp_little_endian(stab + 6, 2);
        }
    }
}

size_t vp_symbols_frames(const vp_symbols *symbols, uint32_t address, vp_frame *frames, size_t room)
{
    const vp_function *function = vp_symbols_function(symbols, address);
    frames[0] = (vp_frame){.function = function ? function->name : NULL, .address = address};
    if (!symbols)
        return 1;
    size_t count = symbols->dwarf ? frames_from_dwarf(symbols->dwarf, function, frames, room) : 0;
    if (count == 0 && function)
        line_from_stabs(symbols->elf, function, frames);
    return count ? count : 1;
}
