/* Files that people have at hand but that cannot be read, and the way out of each. */
#include <string.h>

#include "emu/base/text.h"
#include "frontend/formats/decoded/annotation.h"
#include "frontend/formats/parse/lines.h"
#include "frontend/formats/readers/readers.h"

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"
#define BETWEEN_BYTES " \t,;{}[]"

enum {
    LONGEST_LINE = 256 /* the rest of a line is not looked at */
};

static bool is_logicdata(const char *head, size_t size)
{
    const size_t opening = 32;
    return head[0] == 0x7F && vp_find_bytes(head, size < opening ? size : opening, "Data save");
}

/* It opens with a header block of 329 bytes, or with a block that holds the whole file in gzip. */
static bool is_fst(const char *head, size_t size)
{
    static const char header[] = {0, 0, 0, 0, 0, 0, 0, 0x01, 0x49};
    const size_t gzip_offset = 17;
    return size > gzip_offset + 2 &&
           (!memcmp(head, header, sizeof header) ||
            (!memcmp(head, "\xFE\0\0", 3) && !memcmp(head + gzip_offset, "\x1F\x8B", 2)));
}

/* Like vp_head_next_line(), but a last line needs no end. */
static bool next_line(const char **head, char line[LONGEST_LINE])
{
    if (vp_head_next_line(head, line, LONGEST_LINE))
        return true;
    snprintf(line, LONGEST_LINE, "%s", *head);
    *head += strlen(*head);
    return *line;
}

static bool most_lines_are(const char *head, bool (*fits)(const char *line))
{
    size_t lines = 0;
    size_t fitting = 0;
    for (char line[LONGEST_LINE]; next_line(&head, line);) {
        const char *text = vp_trim(line);
        lines += *text && *text != '#';
        fitting += fits(text);
    }
    return 2 * fitting > lines;
}

static bool is_annotation(const char *line)
{
    vp_annotation annotation;
    return vp_annotation_parse(line, &annotation);
}

/* "A2 A0 0 C8", "0xA2, 0xA0," or a line of xxd or hexdump. Not a row of single digits. */
static bool is_hex_line(const char *line)
{
    const size_t shortest_offset = 4;
    size_t offset = strspn(line, HEX_DIGITS);
    if (offset >= shortest_offset && line[offset] == ':' && line[offset + 1] == ' ')
        return vp_hex_byte(line + offset + 2) >= 0;
    size_t words = 0;
    size_t long_words = 0;
    for (; *(line += strspn(line, BETWEEN_BYTES)) && *line != '|'; words++) {
        line += vp_after_prefix(line, "0x") ? 2 : 0;
        size_t digits = strspn(line, HEX_DIGITS);
        if (digits == 0)
            return false;
        long_words += digits > 1;
        line += digits;
    }
    return !*line ? 2 * long_words > words : long_words > 1;
}

bool vp_is_hex_dump(const char *head)
{
    return most_lines_are(head, is_hex_line);
}

const char *vp_unreadable_advice(const char *head, size_t size)
{
    if (is_logicdata(head, size)) {
        return "this is a .logicdata session of Saleae Logic 1, whose format is private.\n"
               "Open it in Logic 1, choose Options > Export data, as CSV or VCD, and read that.";
    }
    if (is_fst(head, size)) {
        return "this is an FST waveform, which vpanel does not read.\n"
               "Convert it to VCD with fst2vcd, which comes with GTKWave, and read that.";
    }
    if (strlen(head) < size)
        return NULL;
    if (most_lines_are(head, is_annotation)) {
        return "this is the text of a sigrok decoder other than I2C, which has neither RS nor the "
               "times.\n"
               "Save the capture itself, as a sigrok session (.sr) or as VCD, and read that.";
    }
    if (vp_after_prefix(head, "libsigrok ")) {
        return "this is sigrok's display of samples as text.\n"
               "Save the capture as a sigrok session (.sr) or as VCD, and read that.";
    }
    if (vp_is_hex_dump(head)) {
        return "this is a bare hex dump, which does not tell commands from data.\n"
               "Start each line with 'cmd' or 'data', followed only by its bytes, as in: cmd A2 A0";
    }
    return NULL;
}
