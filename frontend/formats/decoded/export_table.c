#include "frontend/formats/decoded/export_table.h"

#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"

static const struct {
    const char *text;
    vp_export_column column;
} headings[] = {
    {"Packet ID", VP_EXPORT_PACKET},
    {"Analyzer Name", VP_EXPORT_ANALYSER},
    {"name", VP_EXPORT_ANALYSER},
    {"type", VP_EXPORT_TYPE},
    {"Decoded Protocol Result", VP_EXPORT_RESULT},
    {"MOSI", VP_EXPORT_MOSI},
    {"Address", VP_EXPORT_ADDRESS},
    {"Data", VP_EXPORT_DATA},
    {"Read/Write", VP_EXPORT_DIRECTION},
    {"read", VP_EXPORT_DIRECTION},
    {"ACK/NAK", VP_EXPORT_ACK},
    {"ack", VP_EXPORT_ACK},
};

static bool read_headings(char *line, vp_export_layout *layout)
{
    if (vp_is_digit(*line))
        return false;
    *layout = (vp_export_layout){vp_row_separator(line)};
    for (vp_export_column column = 0; column < VP_EXPORT_COLUMNS; column++)
        layout->places[column] = VP_MAX_COLUMNS;
    vp_row row;
    if (!vp_row_split(&row, line, layout->separator))
        return false;
    for (size_t place = 0; place < row.count; place++) {
        if (!layout->unit && (layout->unit = vp_time_heading_unit(row.fields[place])))
            layout->places[VP_EXPORT_TIME] = place;
        for (size_t i = 0; i < VP_COUNT(headings); i++) {
            if (vp_same_name(row.fields[place], headings[i].text))
                layout->places[headings[i].column] = place;
        }
    }
    return layout->unit;
}

bool vp_export_find_headings(const char **head, vp_export_fits *fits, vp_export_layout *layout)
{
    for (char line[512]; vp_head_next_line(head, line, sizeof line);) {
        if (read_headings(line, layout) && fits(layout))
            return true;
    }
    return false;
}

bool vp_export_open(vp_export_table *table, vp_source *source, vp_export_fits *fits,
                    const char *example)
{
    *table = (vp_export_table){source, .lines.input = source->input, .times.source = source};
    while (vp_lines_next(&table->lines)) {
        if (read_headings(table->lines.text, &table->layout) && fits(&table->layout)) {
            table->times.unit = table->layout.unit;
            return true;
        }
    }
    return vp_source_fail(source, 0, "found no headings such as %s", example);
}

/* In ASCII, the byte 0x22 is a quote that nothing closes. It is hidden while the row is split. */
static bool split_row(vp_export_table *table)
{
    const char stand_in = '\n'; /* which no line has */
    char *quote = strchr(table->lines.text, '"');
    bool is_lone = quote && !strchr(quote + 1, '"');
    if (is_lone)
        *quote = stand_in;
    if (!vp_row_split(&table->row, table->lines.text, table->layout.separator))
        return false;
    for (size_t i = 0; i < table->row.count && is_lone; i++) {
        char *hidden = strchr(table->row.fields[i], stand_in);
        if (hidden)
            *hidden = '"';
    }
    return true;
}

bool vp_export_next_row(vp_export_table *table)
{
    while (vp_lines_next(&table->lines)) {
        if (!split_row(table))
            return vp_source_fail(table->source, table->lines.number,
                                  "the row passes the limit of %d columns", VP_MAX_COLUMNS);
        if (table->row.count)
            return true;
    }
    return false;
}

const char *vp_export_field(const vp_export_table *table, vp_export_column column)
{
    size_t place = table->layout.places[column];
    return place < table->row.count ? table->row.fields[place] : "";
}

bool vp_export_time(vp_export_table *table, vp_time *time_ps)
{
    return vp_time_column_next(&table->times, &table->lines, vp_export_field(table, VP_EXPORT_TIME),
                               time_ps);
}

size_t vp_export_number(const char *field, uint8_t bytes[2])
{
    char text[80] = "";
    const char *bracket = strrchr(field, '(');
    for (field = bracket ? bracket + 1 : field; *field && *field != ')'; field++) {
        if (*field != ' ')
            vp_append(text, sizeof text, "%c", *field);
    }
    const char *binary = vp_after_prefix(text, "0b");
    const char *hex = vp_after_prefix(text, "0x");
    const char *digits = binary ? binary : hex ? hex : text;
    const char *allowed = binary ? "01" : hex ? "0123456789abcdefABCDEF" : "0123456789";
    size_t length = strlen(digits);
    if (length == 0 || strspn(digits, allowed) < length)
        return 0;
    uint64_t value = strtoull(digits, NULL, binary ? 2 : hex ? 16 : 10);
    size_t size = (hex && length == 4) || (binary && length == 16) ? 2 : 1;
    bytes[0] = (uint8_t)(value >> (8 * (size - 1)));
    bytes[1] = (uint8_t)value;
    return value >> (8 * size) ? 0 : size;
}

bool vp_export_refuse(const vp_lines *lines, const char *text, const char *reason)
{
    if (!lines->unfinished)
        return vp_input_fail(lines->input, lines->number, "%s %s", vp_quote(text).text, reason);
    lines->input->cut_short = true;
    return false;
}

bool vp_analyser_is(const vp_analyser *analyser, const char *name)
{
    return analyser->is_known && !strncmp(name, analyser->name, sizeof analyser->name - 1);
}

bool vp_analyser_choose(vp_analyser *analyser, const vp_lines *lines, const char *bus,
                        const char *name)
{
    if (!analyser->is_known)
        snprintf(analyser->name, sizeof analyser->name, "%s", name);
    analyser->is_known = true;
    return vp_analyser_is(analyser, name) ||
           vp_input_fail(lines->input, lines->number,
                         "there are two %s analyzers, %s and %s; export only the display's", bus,
                         vp_quote(analyser->name).text, vp_quote(name).text);
}
