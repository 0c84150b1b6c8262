/* The text of sigrok's I2C decoder, from PulseView or sigrok-cli. It counts samples, if anything,
 * and does not give their rate. PulseView does not keep the lines in order. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/formats/decoded/annotation.h"
#include "frontend/formats/decoded/export_table.h"
#include "frontend/formats/decoded/i2c_traffic.h"
#include "frontend/formats/readers/readers.h"

typedef struct reader {
    vp_i2c_traffic traffic; /* until all is read, its times are sample numbers */
    vp_lines lines;
    vp_analyser decoder;
    bool lacks_samples;
} reader;

/* A text that ends in a colon has a byte after it. Bits, R/W and warnings tell nothing more. */
static const struct {
    const char *text;
    vp_i2c_item item;
} meanings[] = {
    {"Start", {.kind = VP_ITEM_START}},
    {"Start repeat", {.kind = VP_ITEM_START}},
    {"Stop", {.kind = VP_ITEM_STOP}},
    {"ACK", {.kind = VP_ITEM_ACK_BIT, .ack = VP_ACK}},
    {"NACK", {.kind = VP_ITEM_ACK_BIT, .ack = VP_NAK}},
    {"Address write:", {.kind = VP_ITEM_ADDRESS}},
    {"Address read:", {.kind = VP_ITEM_ADDRESS, .is_read = true}},
    {"Data write:", {.kind = VP_ITEM_DATA}},
    {"Data read:", {.kind = VP_ITEM_DATA}},
};

/* PulseView's name has a superscript two, in whatever encoding the system has. */
static bool is_i2c_decoder(const char *name)
{
    if (vp_after_prefix(name, "i2c-"))
        return true;
    if (vp_lower(*name) != 'i')
        return false;
    const char *end = name + 1;
    while (*end == '2' || *end == '?' || (uint8_t)*end >= 0x80)
        end++;
    return end > name + 1 && vp_same_name(end, "C");
}

static bool take_byte(reader *export, vp_i2c_item item, const char *text)
{
    text += strspn(text, " ");
    int value = vp_hex_byte(text);
    if (value < 0 || text[2])
        return vp_export_refuse(&export->lines, text, "is not a byte in two hex digits");
    item.value = (uint8_t)value;
    return vp_i2c_traffic_add(&export->traffic, item);
}

/* PulseView puts the name of the annotation's row before its text. */
static bool take_annotation(reader *export, const vp_annotation *annotation)
{
    for (const char *text = annotation->text; text; text = strchr(text, ':')) {
        text += strspn(text, ": ");
        for (size_t i = 0; i < VP_COUNT(meanings); i++) {
            const char *rest = vp_after_prefix(text, meanings[i].text);
            if (!rest || (*rest && rest[-1] != ':'))
                continue;
            vp_i2c_item item = meanings[i].item;
            item.line = export->lines.number;
            item.time_ps = annotation->first_sample < INT64_MAX ? (vp_time)annotation->first_sample
                                                                : INT64_MAX;
            export->lacks_samples |= !annotation->has_samples;
            return rest[-1] == ':' ? take_byte(export, item, rest)
                                   : vp_i2c_traffic_add(&export->traffic, item);
        }
    }
    return true;
}

static bool read_line(reader *export)
{
    const char *line = vp_trim(export->lines.text);
    vp_annotation annotation;
    if (!vp_annotation_parse(line, &annotation)) {
        return !export->decoder.is_known || !*line || vp_row_comment(line) ||
               vp_export_refuse(&export->lines, line, "is not an annotation of a sigrok decoder");
    }
    return !is_i2c_decoder(annotation.decoder) ||
           (vp_analyser_choose(&export->decoder, &export->lines, "I2C", annotation.decoder) &&
            take_annotation(export, &annotation));
}

static int by_sample(const void *left, const void *right)
{
    const vp_i2c_item *a = left;
    const vp_i2c_item *b = right;
    if (a->time_ps != b->time_ps)
        return a->time_ps < b->time_ps ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static void turn_samples_into_times(reader *export)
{
    vp_source *source = export->traffic.source;
    const vp_source_options *options = &source->options;
    uint64_t hz =
        options->capture.sample_hz ? options->capture.sample_hz : options->capture.usual_sample_hz;
    source->lacks_time_unit = export->lacks_samples || !hz;
    if (source->lacks_time_unit) {
        vp_source_remark(
            source, VP_NOTE, 0,
            "there %s, so waits are not checked, and times are shown as if the bytes "
            "came back to back at 400 kHz. To check them, %sgive the sample rate, as "
            "in --rate 4MHz",
            export->lacks_samples ? "are no sample numbers" : "is no sample rate",
            export->lacks_samples ? "run sigrok-cli with --protocol-decoder-samplenum and " : "");
    }
    for (size_t i = 0; i < export->traffic.all.count; i++) {
        vp_i2c_item *item = &export->traffic.all.items[i];
        long double exact_ps = source->lacks_time_unit
                                   ? 0
                                   : (long double)item->time_ps * VP_SECONDS(1) / (long double)hz;
        if (exact_ps > VP_TIME_MAX) {
            vp_input_fail_too_late(source->input, item->line);
            return;
        }
        item->time_ps = (vp_time)exact_ps;
    }
}

static void read_annotations(vp_source *source)
{
    reader export = {{source}, {source->input}};
    while (vp_lines_next(&export.lines) && read_line(&export))
        continue;
    if (export.traffic.all.count) {
        if (!export.lacks_samples)
            qsort(export.traffic.all.items, export.traffic.all.count, sizeof(vp_i2c_item),
                  by_sample);
        turn_samples_into_times(&export);
    }
    vp_i2c_traffic_finish(&export.traffic);
    vp_lines_free(&export.lines);
}

static bool recognises_annotations(const char *head, size_t size)
{
    (void)size;
    for (char line[128]; vp_head_next_line(&head, line, sizeof line);) {
        vp_annotation annotation;
        if (vp_annotation_parse(vp_trim(line), &annotation) && is_i2c_decoder(annotation.decoder))
            return true;
    }
    return false;
}

const vp_format vp_i2c_annotations_format = {
    "i2c-text", "the text of sigrok's I2C decoder, from PulseView or sigrok-cli",
    recognises_annotations, read_annotations};
