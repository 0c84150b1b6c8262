/* Bytes that an analyser has already decoded. Three layouts:
 *
 *   Time [s],Packet ID,MOSI,MISO                 a new ID is a new CS frame
 *   name,type,start_time,duration,mosi,miso      rows of type enable, result and disable
 *   Time [s],Analyzer Name,Decoded Protocol Result      Logic 1: all analysers, and no frames
 *
 * None has RS or the clock. */
#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/formats/parse/table.h"
#include "frontend/formats/readers/readers.h"

enum {
    NO_COLUMN = VP_MAX_COLUMNS,
    /* Faster than any real bus, so that a byte is over before the next row. */
    STAND_IN_CLOCK_HZ = 100000000
};

typedef struct layout {
    char separator;
    size_t time, packet, type, analyser, mosi;
    const char *unit;
} layout;

typedef struct reader {
    vp_source *source;
    vp_lines lines;
    layout columns;
    vp_time_column times;
    vp_clock clock;
    char packet[32];
    char analyser[64];
    uint64_t bytes, frames, other_rows;
} reader;

static bool read_headings(char *line, layout *columns)
{
    *columns =
        (layout){vp_row_separator(line), NO_COLUMN, NO_COLUMN, NO_COLUMN, NO_COLUMN, NO_COLUMN};
    vp_row row;
    if (!vp_row_split(&row, line, columns->separator))
        return false;
    for (size_t i = 0; i < row.count; i++) {
        if (!columns->unit && (columns->unit = vp_time_heading_unit(row.fields[i])))
            columns->time = i;
        else if (vp_same_name(row.fields[i], "Packet ID"))
            columns->packet = i;
        else if (vp_same_name(row.fields[i], "type"))
            columns->type = i;
        else if (vp_same_name(row.fields[i], "Analyzer Name"))
            columns->analyser = i;
        else if (vp_same_name(row.fields[i], "MOSI") ||
                 vp_same_name(row.fields[i], "Decoded Protocol Result"))
            columns->mosi = i;
    }
    return columns->unit && columns->mosi != NO_COLUMN &&
           (columns->packet != NO_COLUMN || columns->type != NO_COLUMN ||
            columns->analyser != NO_COLUMN);
}

static const char *field_at(const vp_row *row, size_t column)
{
    return column < row->count ? row->fields[column] : "";
}

/* "0x2C", "44", "0b 0010 1100" or "',' (0x2C)". Four hex digits are a 16-bit word. */
static size_t parse_value(const char *field, uint8_t bytes[2])
{
    char digits[40] = "";
    const char *bracket = strrchr(field, '(');
    for (field = bracket ? bracket + 1 : field; *field && *field != ')'; field++) {
        if (*field != ' ')
            vp_append(digits, sizeof digits, "%c", *field);
    }
    const char *binary = vp_after_prefix(digits, "0b");
    const char *hex = vp_after_prefix(digits, "0x");
    uint64_t value = 0;
    if (binary && *binary && !binary[strspn(binary, "01")])
        value = strtoull(binary, NULL, 2);
    else if (!vp_parse_count(digits, &value))
        return 0;
    size_t size = (hex && strlen(hex) == 4) || (binary && strlen(binary) == 16) ? 2 : 1;
    bytes[0] = (uint8_t)(value >> (8 * (size - 1)));
    bytes[1] = (uint8_t)value;
    return value >> (8 * size) ? 0 : size;
}

static void end_frame(reader *export)
{
    vp_edge pulse[] = {{export->clock.now_ps, export->lines.number, VP_PIN_RESET | VP_PIN_CS},
                       {export->clock.now_ps, export->lines.number, VP_PIN_RESET}};
    export->frames++;
    vp_source_emit_edges(export->source, pulse, VP_COUNT(pulse));
}

/* Cuts the value out of "MOSI: 0x74;  MISO: 0x00". NULL for a row of another analyser. */
static const char *mosi_of_result(reader *export, const vp_row *row)
{
    const layout *columns = &export->columns;
    if (!vp_after_prefix(field_at(row, columns->mosi), "MOSI:")) {
        export->other_rows++;
        return NULL;
    }
    const char *name = field_at(row, columns->analyser);
    if (export->bytes && strncmp(name, export->analyser, sizeof export->analyser - 1) != 0) {
        vp_source_fail(export->source, export->lines.number,
                       "there are two SPI analyzers, %s and %s; export only the display's",
                       vp_quote(export->analyser).text, vp_quote(name).text);
        return NULL;
    }
    snprintf(export->analyser, sizeof export->analyser, "%s", name);

    char *value = row->fields[columns->mosi] + strlen("MOSI:");
    char *end = vp_find_name(value, "MISO");
    while (end && end > value && strchr("; \t", end[-1]))
        *--end = '\0';
    return vp_trim(value);
}

static bool read_row(reader *export, const vp_row *row)
{
    const layout *columns = &export->columns;
    const char *packet = field_at(row, columns->packet);
    const char *type = field_at(row, columns->type);
    if (strncmp(packet, export->packet, sizeof export->packet - 1) != 0 ||
        vp_same_name(type, "disable")) {
        if (export->bytes)
            end_frame(export);
        snprintf(export->packet, sizeof export->packet, "%s", packet);
    }
    if (columns->type != NO_COLUMN && !vp_same_name(type, "result"))
        return true;

    const char *value =
        columns->analyser == NO_COLUMN ? field_at(row, columns->mosi) : mosi_of_result(export, row);
    if (!value)
        return !vp_source_has_stopped(export->source);

    uint8_t bytes[2];
    size_t size = parse_value(value, bytes);
    vp_time time_ps = 0;
    if (size == 0) {
        return vp_source_fail(export->source, export->lines.number,
                              "%s is not a byte; export in hexadecimal", vp_quote(value).text);
    }
    if (!vp_time_column_next(&export->times, &export->lines, field_at(row, columns->time),
                             &time_ps))
        return false;
    vp_clock_start(&export->clock, vp_max(time_ps, export->clock.now_ps), STAND_IN_CLOCK_HZ);
    vp_source_emit_bytes(export->source, &export->clock, bytes, size, export->lines.number);
    vp_clock_pass(&export->clock, size);
    export->bytes += size;
    return true;
}

static void read_export(vp_source *source)
{
    const uint64_t longest_lone_frame = 3;
    reader export = {.source = source, .lines.input = source->input, .times.source = source};
    bool going = false;
    while (!going && vp_lines_next(&export.lines))
        going = read_headings(export.lines.text, &export.columns);
    if (!going)
        vp_source_fail(source, 0, "found no headings such as Time [s],Packet ID,MOSI,MISO");
    export.times.unit = export.columns.unit;
    vp_source_emit_quality(source, (vp_input_quality){.lacks_bit_timing = true, .lacks_rs = true});

    while (going && vp_lines_next(&export.lines)) {
        vp_row row;
        if (!vp_row_split(&row, export.lines.text, export.columns.separator))
            vp_source_fail(source, export.lines.number, "the row passes the limit of %d columns",
                           VP_MAX_COLUMNS);
        going = !vp_source_has_stopped(source) && (row.count == 0 || read_row(&export, &row));
    }
    if (export.other_rows && export.bytes == 0)
        vp_source_fail(
            source, 0,
            "no row has a MOSI byte of an SPI analyzer. Export the raw channels instead.");
    else if (export.other_rows)
        vp_source_remark(source, VP_NOTE, 0, "skipped %" PRIu64 " row%s with no MOSI byte",
                         export.other_rows, vp_plural(export.other_rows));
    if (export.frames == 0 && export.bytes > longest_lone_frame && !source->options.bytes_only) {
        vp_source_fail(source, 0,
                       "this decoded export has no RS and does not mark the CS frames.\n"
                       "Export the raw channels instead.");
    }
    vp_lines_free(&export.lines);
}

static bool recognises_export(const char *head, size_t size)
{
    (void)size;
    char line[512];
    layout columns;
    while (vp_head_next_line(&head, line, sizeof line)) {
        if (!vp_is_digit(*line) && read_headings(line, &columns))
            return true;
    }
    return false;
}

const vp_format vp_spi_export_format = {
    "spi-csv", "Saleae's decoded SPI export; it has no RS, so only for lph88", recognises_export,
    read_export, .advice_without_rs = "A decoded SPI export has none: export the raw channels."};
