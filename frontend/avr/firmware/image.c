#include "frontend/avr/firmware/image.h"

#include <avr/avr_mcu_section.h>
#include <gelf.h>
#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/formats/parse/lines.h"

/* Where the GNU tools put an AVR's separate memories. */
enum {
    RAM_BASE = 0x800000,
    EEPROM_BASE = 0x810000,
    FUSES_BASE = 0x820000
};

vp_image *vp_image_new(void)
{
    vp_image *image = vp_alloc(1, sizeof *image);
    memset(image->flash, 0xFF, sizeof image->flash);
    memset(image->eeprom, 0xFF, sizeof image->eeprom);
    image->flash_start = VP_MAX_FLASH_BYTES;
    return image;
}

/* False if the bytes lie in no AVR's flash or EEPROM. Fuses and the like are skipped. */
static bool store(vp_image *image, uint64_t address, const void *bytes, uint64_t size)
{
    if (size == 0 || address >= FUSES_BASE || (address >= RAM_BASE && address < EEPROM_BASE))
        return true;
    bool is_eeprom = address >= EEPROM_BASE;
    address -= is_eeprom ? EEPROM_BASE : 0;
    if (address + size > (is_eeprom ? VP_MAX_EEPROM_BYTES : VP_MAX_FLASH_BYTES))
        return false;
    memcpy((is_eeprom ? image->eeprom : image->flash) + address, bytes, (size_t)size);
    uint32_t *end = is_eeprom ? &image->eeprom_end : &image->flash_end;
    *end = (uint32_t)vp_max(*end, (int64_t)(address + size));
    if (!is_eeprom)
        image->flash_start = (uint32_t)vp_min(image->flash_start, (int64_t)address);
    return true;
}

static void take_mcu_name(vp_image *image, const uint8_t *name, size_t most)
{
    snprintf(image->mcu, sizeof image->mcu, "%.*s", (int)most, (const char *)name);
}

/* avr-libc's note: six sizes, a table of offsets that holds its own length, then the strings. */
static void read_device_note(vp_image *image, const Elf_Data *note)
{
    const size_t table = 16 + 6 * 4;
    if (!note || note->d_size < table + 8)
        return;
    const uint8_t *bytes = note->d_buf;
    uint64_t name =
        table + vp_little_endian(bytes + table, 4) + vp_little_endian(bytes + table + 4, 4);
    if (name < note->d_size)
        take_mcu_name(image, bytes + name, note->d_size - (size_t)name);
}

/* What simavr's AVR_MCU macros leave: a tag, a length and a value, over and over. */
static void read_simavr_tags(vp_image *image, const Elf_Data *section)
{
    const uint8_t *tag = section ? section->d_buf : NULL;
    for (size_t left = section ? section->d_size : 0; left >= 2 && left - 2 >= tag[1];) {
        size_t length = tag[1];
        if (tag[0] == AVR_MMCU_TAG_NAME)
            take_mcu_name(image, tag + 2, length);
        else if (tag[0] == AVR_MMCU_TAG_FREQUENCY && length >= 4)
            image->cpu_hz = (uint32_t)vp_little_endian(tag + 2, 4);
        else if (tag[0] == AVR_MMCU_TAG_VCC && length >= 4)
            image->vcc = (uint32_t)vp_little_endian(tag + 2, 4);
        else if (tag[0] == AVR_MMCU_TAG_AVCC && length >= 4)
            image->avcc = (uint32_t)vp_little_endian(tag + 2, 4);
        else if (tag[0] == AVR_MMCU_TAG_AREF && length >= 4)
            image->aref = (uint32_t)vp_little_endian(tag + 2, 4);
        else if (tag[0] == AVR_MMCU_TAG_SIMAVR_CONSOLE && length >= 2)
            image->console_register = (uint16_t)vp_little_endian(tag + 2, 2);
        tag += 2 + length;
        left -= 2 + length;
    }
}

static const char *machine_name(unsigned machine)
{
    static const struct {
        unsigned machine;
        const char *name;
    } names[] = {{EM_386, "x86"},       {EM_X86_64, "x86-64"}, {EM_ARM, "ARM"},
                 {EM_AARCH64, "ARM64"}, {EM_RISCV, "RISC-V"},  {EM_XTENSA, "Xtensa"},
                 {EM_MSP430, "MSP430"}};
    for (size_t i = 0; i < VP_COUNT(names); i++) {
        if (names[i].machine == machine)
            return names[i].name;
    }
    return "another architecture";
}

static bool read_segments(vp_image *image, vp_source *source, Elf *elf)
{
    GElf_Ehdr header;
    size_t count = 0;
    if (!gelf_getehdr(elf, &header))
        return vp_source_fail(source, 0, "the ELF header is corrupt or cut short");
    if (header.e_machine != EM_AVR) {
        return vp_source_fail(source, 0,
                              "this ELF is for %s; only AVR firmware can be run.\n"
                              "For other MCUs, print a trace or record a capture.",
                              machine_name(header.e_machine));
    }
    if (header.e_type != ET_EXEC)
        return vp_source_fail(source, 0, "this is an object file; link it first");
    if (elf_getphdrnum(elf, &count) != 0)
        return vp_source_fail(source, 0, "the ELF's program headers are corrupt or cut short");

    size_t file_size = 0;
    const char *file = elf_rawfile(elf, &file_size);
    for (size_t i = 0; i < count; i++) {
        GElf_Phdr segment;
        if (!file || !gelf_getphdr(elf, (int)i, &segment) || segment.p_offset > file_size ||
            segment.p_filesz > file_size - segment.p_offset)
            return vp_source_fail(source, 0, "the ELF's segment %zu is corrupt or cut short", i);
        if (segment.p_type == PT_LOAD &&
            !store(image, segment.p_paddr, file + segment.p_offset, segment.p_filesz))
            return vp_source_fail(source, 0, "the ELF's segment %zu fits no AVR's memory", i);
    }
    return true;
}

typedef struct hex_record {
    uint8_t bytes[5 + 255]; /* a length, an address of two, a type, the data and a checksum */
    size_t size;
} hex_record;

static bool parse_record(hex_record *record, vp_lines *lines, const char *text)
{
    const char *digits = text + 1;
    unsigned sum = 0;
    for (; record->size < sizeof record->bytes && vp_hex_byte(digits) >= 0; digits += 2)
        sum += record->bytes[record->size++] = (uint8_t)vp_hex_byte(digits);
    if (*text != ':' || *digits || record->size != record->bytes[0] + 5U)
        return vp_input_fail(lines->input, lines->number, "%s is not an Intel HEX record",
                             vp_quote(text).text);
    unsigned stated = record->bytes[record->size - 1];
    return sum % 256 == 0 ||
           vp_input_fail(lines->input, lines->number,
                         "bad checksum: the record has %02X, but its bytes give %02X", stated,
                         (stated - sum) % 256);
}

/* An EEPROM's file counts from 0, or from where the GNU tools put the EEPROM. */
static bool store_record(vp_image *image, uint64_t base, const uint8_t *record, bool is_eeprom)
{
    uint64_t address = base + (uint64_t)(record[1] << 8 | record[2]);
    if (is_eeprom && address < VP_MAX_EEPROM_BYTES)
        address += EEPROM_BASE;
    bool fits = !is_eeprom || (address >= EEPROM_BASE && address < FUSES_BASE);
    return fits && store(image, address, record + 4, record[0]);
}

static bool read_records(vp_image *image, vp_input *input, bool is_eeprom)
{
    enum {
        DATA,
        END,
        SEGMENT,
        START_SEGMENT,
        HIGH_ADDRESS,
        START_ADDRESS
    };
    vp_lines lines = {.input = input};
    uint64_t base = 0;
    bool ended = false;
    while (!ended && vp_lines_next(&lines)) {
        const char *text = vp_trim(lines.text);
        hex_record record = {0};
        if (!*text || !parse_record(&record, &lines, text))
            continue;
        const uint8_t *bytes = record.bytes;
        ended = bytes[3] == END;
        if (bytes[3] == SEGMENT || bytes[3] == HIGH_ADDRESS)
            base = (uint64_t)(bytes[4] << 8 | bytes[5]) << (bytes[3] == SEGMENT ? 4 : 16);
        else if (bytes[3] > START_ADDRESS)
            vp_input_fail(input, lines.number, "record type %02X is unknown", bytes[3]);
        else if (bytes[3] == DATA && !store_record(image, base, bytes, is_eeprom))
            vp_input_fail(input, lines.number, "the address fits no AVR's %s",
                          is_eeprom ? "EEPROM" : "memory");
    }
    vp_lines_free(&lines);
    return ended ||
           vp_input_fail(input, lines.number, "the file is cut short: it has no end record");
}

/* Raw bytes can be anything, so only a record's start, or text that is meant as HEX, counts. */
static bool is_intel_hex(vp_input *file)
{
    char text[256] = "";
    size_t length = 0;
    bool is_text = true;
    for (const char *at = file->cursor; at < file->end && length + 1 < sizeof text; at++) {
        bool is_printable = (*at >= ' ' && *at <= '~') || *at == '\r' || *at == '\n';
        if (is_printable) /* which leaves out a byte-order mark, and UTF-16's zeros */
            text[length++] = *at;
        is_text &= is_printable;
    }
    const char *first = text + strspn(text, " \r\n");
    bool has_record = *first == ':' && strspn(first + 1, "0123456789ABCDEFabcdef") >= 10;
    bool has_extension =
        vp_path_has_extension(file->path, ".eep") || vp_path_has_extension(file->path, ".hex");
    return has_record || (is_text && (has_extension || strstr(text, "\n:")));
}

static bool read_eeprom(vp_image *image, vp_source *source)
{
    if (!source->options.firmware.eeprom)
        return true;
    vp_input file;
    vp_input *input = &file;
    vp_side_file_open(input, source->input->host, source->options.firmware.eeprom, false,
                      source->input->error);
    bool overflows = vp_input_need(input, VP_MAX_EEPROM_BYTES + 1);
    uint32_t end_before = image->eeprom_end;
    image->eeprom_end = 0;
    if (vp_input_available(input) == 0) {
        vp_input_fail(input, 0, "the file is empty");
    } else if (vp_after_prefix(input->cursor, "\177ELF")) {
        vp_input_fail(input, 0, "--eeprom takes Intel HEX or raw bytes, not an ELF file");
    } else if (is_intel_hex(input)) {
        vp_input_start(input, true);
        read_records(image, input, true);
    } else if (overflows) {
        vp_input_fail(input, 0, "it is larger than any AVR's EEPROM");
    } else {
        store(image, EEPROM_BASE, input->cursor, vp_input_available(input));
    }
    image->eeprom_file_end = image->eeprom_end;
    image->eeprom_end = (uint32_t)vp_max(image->eeprom_end, end_before);
    return vp_side_file_close(input);
}

bool vp_image_read_elf(vp_image *image, vp_source *source, vp_stacks *stacks)
{
    FILE *file = vp_input_as_file(source->input);
    if (!file)
        return vp_source_fail(source, 0, "cannot open it as an ELF");
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(fileno(file), ELF_C_READ, NULL);
    bool whole = read_segments(image, source, elf);
    if (whole) {
        read_device_note(image, vp_elf_section(elf, ".note.gnu.avr.deviceinfo"));
        read_simavr_tags(image, vp_elf_section(elf, ".mmcu"));
        vp_stacks_read_symbols(stacks, fileno(file));
    }
    elf_end(elf);
    fclose(file);
    return whole && read_eeprom(image, source);
}

bool vp_image_read_hex(vp_image *image, vp_source *source)
{
    return read_records(image, source->input, false) && read_eeprom(image, source);
}
