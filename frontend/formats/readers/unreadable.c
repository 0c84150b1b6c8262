/* Files that people have at hand but that cannot be read, and the way out of each. */
#include <string.h>

#include "emu/base/text.h"
#include "frontend/formats/decoded/annotation.h"
#include "frontend/formats/parse/preamble.h"
#include "frontend/formats/readers/readers.h"

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"
#define BETWEEN_BYTES " \t,;{}[]"

#define EXPORT_RAW "\nExport the raw channels of the display's bus instead, as CSV or VCD."

enum {
    LONGEST_LINE = 256, /* the rest of a line is not looked at */
    FEWEST_ROWS_OF_A_TABLE = 3
};

/* Each is known by how some of its headings start. The first that fits counts. */
static const struct {
    const char *headings[3];
    const char *advice;
} decoded_tables[] = {
    {{"Time", "Parity Error", "Framing Error"},
     "this is a table of decoded UART bytes, which no display takes." EXPORT_RAW},
    {{"Time", "Identifier", "CRC"},
     "this is a table of decoded CAN frames, which no display takes." EXPORT_RAW},
    {{"Time", "Detail"},
     "this is a table of decoded 1-Wire bytes, which no display takes." EXPORT_RAW},
    {{"type", "start_time", "duration"},
     "this is a data table of Saleae Logic 2, but not of its I2C or SPI analyzer.\n"
     "Export the I2C analyzer's table, or the channels with File > Export Raw Data."},
    {{"Id", "Time[ns]"},
     "this is DSView's list of decoded results.\n"
     "Save the capture itself as a .dsl file, and read that."},
    {{"Index", "m:s.ms.us"},
     "this is a list of transactions from Total Phase Data Center.\n"
     "Capture the bus with a logic analyser instead, or write each I2C transfer as a line of a "
     "trace, as in: i2c 3C 00 AF"},
    {{"Time", "Packet ID"},
     "this is a protocol analyzer's export, as from Kingst VIS or Saleae Logic, in a layout that "
     "vpanel does not read." EXPORT_RAW},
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

static bool has_headings(const vp_row *row, const char *const headings[3])
{
    for (size_t i = 0; i < 3 && headings[i]; i++) {
        size_t column = 0;
        while (column < row->count && !vp_after_prefix(row->fields[column], headings[i]))
            column++;
        if (column == row->count)
            return false;
    }
    return true;
}

const char *vp_decoded_table_advice(const char *head)
{
    vp_row row;
    for (char line[LONGEST_LINE]; next_line(&head, line);) {
        if (vp_is_digit(*line) || !vp_row_split(&row, line, vp_row_separator(line)))
            continue;
        for (size_t i = 0; i < VP_COUNT(decoded_tables); i++) {
            if (has_headings(&row, decoded_tables[i].headings))
                return decoded_tables[i].advice;
        }
    }
    return NULL;
}

/* Whether most lines have as many cells as the one before. */
static bool is_table(const char *head)
{
    size_t lines = 0;
    size_t rows = 1;
    size_t width_above = 0;
    for (char line[LONGEST_LINE]; next_line(&head, line);) {
        if (vp_row_is_blank(line) || vp_row_comment(line))
            continue;
        char separator = vp_row_separator(vp_trim(line));
        vp_row row;
        vp_row_split(&row, line, separator);
        size_t width = separator == ' ' ? 0 : row.width;
        rows += width && width == width_above;
        width_above = width;
        lines++;
    }
    return rows >= FEWEST_ROWS_OF_A_TABLE && 2 * rows > lines;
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
    const char *advice = vp_decoded_table_advice(head);
    return advice || !is_table(head) ? advice : VP_NO_LEVELS_ADVICE;
}
