/* SPI bytes that Saleae Logic has already decoded. Three layouts:
 *
 *   Time [s],Packet ID,MOSI,MISO                 a new ID is a new CS frame
 *   name,type,start_time,duration,mosi,miso      rows of type enable, result and disable
 *   Time [s],Analyzer Name,Decoded Protocol Result      Logic 1: all analysers, and no frames
 *
 * None has RS or the clock. */
#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/formats/decoded/export_table.h"
#include "frontend/formats/readers/readers.h"

typedef struct reader {
    vp_export_table table;
    vp_clock clock;
    char packet[32];
    vp_analyser analyser;
    uint64_t bytes, frames, other_rows;
} reader;

static bool may_have_spi(const vp_export_layout *layout)
{
    return vp_export_has(layout, VP_EXPORT_RESULT) ||
           (vp_export_has(layout, VP_EXPORT_MOSI) &&
            (vp_export_has(layout, VP_EXPORT_PACKET) || vp_export_has(layout, VP_EXPORT_TYPE)));
}

static void end_frame(reader *export)
{
    vp_origin line = export->table.lines.number;
    vp_edge pulse[] = {{export->clock.now_ps, line, VP_PIN_RESET | VP_PIN_CS},
                       {export->clock.now_ps, line, VP_PIN_RESET}};
    export->frames++;
    vp_source_emit_edges(export->table.source, pulse, VP_COUNT(pulse));
}

/* Cuts the value out of "MOSI: 0x74;  MISO: 0x00". NULL for a row of another analyser. */
static const char *mosi_of_result(reader *export)
{
    const vp_export_table *table = &export->table;
    if (!vp_after_prefix(vp_export_field(table, VP_EXPORT_RESULT), "MOSI:")) {
        export->other_rows++;
        return NULL;
    }
    if (!vp_analyser_choose(&export->analyser, &table->lines, "SPI",
                            vp_export_field(table, VP_EXPORT_ANALYSER)))
        return NULL;

    char *value = table->row.fields[table->layout.places[VP_EXPORT_RESULT]] + strlen("MOSI:");
    char *end = vp_find_name(value, "MISO");
    while (end && end > value && strchr("; \t", end[-1]))
        *--end = '\0';
    return vp_trim(value);
}

static bool read_row(reader *export)
{
    vp_export_table *table = &export->table;
    const char *packet = vp_export_field(table, VP_EXPORT_PACKET);
    const char *type = vp_export_field(table, VP_EXPORT_TYPE);
    if (strncmp(packet, export->packet, sizeof export->packet - 1) != 0 ||
        vp_same_name(type, "disable")) {
        if (export->bytes)
            end_frame(export);
        snprintf(export->packet, sizeof export->packet, "%s", packet);
    }
    if (vp_export_has(&table->layout, VP_EXPORT_TYPE) && !vp_same_name(type, "result"))
        return true;

    const char *value = vp_export_has(&table->layout, VP_EXPORT_RESULT)
                            ? mosi_of_result(export)
                            : vp_export_field(table, VP_EXPORT_MOSI);
    if (!value)
        return !vp_source_has_stopped(table->source);

    uint8_t bytes[2];
    size_t size = vp_export_number(value, bytes);
    vp_time time_ps = 0;
    if (size == 0) {
        return vp_source_fail(table->source, table->lines.number,
                              "%s is not a byte; export in hexadecimal", vp_quote(value).text);
    }
    if (!vp_export_time(table, &time_ps))
        return false;
    vp_clock_start(&export->clock, vp_max(time_ps, export->clock.now_ps), VP_STAND_IN_CLOCK_HZ);
    vp_source_emit_bytes(table->source, &export->clock, bytes, size, table->lines.number);
    vp_clock_pass(&export->clock, size);
    export->bytes += size;
    return true;
}

static void read_export(vp_source *source)
{
    const uint64_t longest_lone_frame = 3;
    reader export = {0};
    bool going =
        vp_export_open(&export.table, source, may_have_spi, "Time [s],Packet ID,MOSI,MISO");
    vp_source_emit_quality(source, (vp_input_quality){.lacks_bit_timing = true, .lacks_rs = true});
    while (going && vp_export_next_row(&export.table))
        going = read_row(&export);

    if (export.other_rows && export.bytes == 0)
        vp_source_fail(source, 0,
                       "this is Logic 1's export of all analyzers, but no row has a MOSI byte of "
                       "SPI or an address of I2C.\nExport the raw channels instead.");
    else if (export.other_rows)
        vp_source_remark(source, VP_NOTE, 0, "skipped %" PRIu64 " row%s with no MOSI byte",
                         export.other_rows, vp_plural(export.other_rows));
    if (export.frames == 0 && export.bytes > longest_lone_frame && !source->options.bytes_only) {
        vp_source_fail(source, 0,
                       "this decoded export has no RS and does not mark the CS frames.\n"
                       "Export the raw channels instead.");
    }
    vp_lines_free(&export.table.lines);
}

static bool recognises_export(const char *head, size_t size)
{
    (void)size;
    vp_export_layout layout;
    return vp_export_find_headings(&head, may_have_spi, &layout);
}

const vp_format vp_spi_export_format = {
    "spi-csv", "Saleae's decoded SPI export; it has no RS, so only for lph88", recognises_export,
    read_export, .advice_without_rs = "A decoded SPI export has none: export the raw channels."};
