/* I2C that Saleae Logic has already decoded. Three layouts:
 *
 *   Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK
 *       A row for each data byte, and for an address that gets no ACK. A new ID is a new transfer,
 *       but Logic 2 writes 0 for all.
 *   name,type,start_time,duration,ack,address,read,data
 *       Rows of type start, address, data and stop.
 *   Time [s],Analyzer Name,Decoded Protocol Result
 *       "Setup Write to [0x3C] + ACK" for an address, and "0xAE + ACK" for data. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/bus/framing.h"
#include "frontend/formats/decoded/export_table.h"
#include "frontend/formats/decoded/i2c_traffic.h"
#include "frontend/formats/readers/readers.h"

#define NOT_A_BYTE "is not a byte; export in hexadecimal"

enum {
    FIELD_SIZE = 96
};

typedef struct reader {
    vp_export_table table;
    vp_i2c_traffic traffic;
    vp_analyser analyser;

    /* The radix shows only in the values. */
    bool has_numbers, has_codes;
    vp_origin first_character;

    /* Of the first layout */
    vp_i2c_item call;          /* the address of the row above */
    char packet[FIELD_SIZE];   /* its ID */
    char first_id[FIELD_SIZE]; /* of the file */
    vp_origin first_id_line, second_id_line;
} reader;

static bool may_have_i2c(const vp_export_layout *layout)
{
    bool has_calls = vp_export_has(layout, VP_EXPORT_ADDRESS) &&
                     vp_export_has(layout, VP_EXPORT_DIRECTION) &&
                     vp_export_has(layout, VP_EXPORT_ACK);
    bool has_packets =
        vp_export_has(layout, VP_EXPORT_PACKET) && vp_export_has(layout, VP_EXPORT_DATA);
    return vp_export_has(layout, VP_EXPORT_RESULT) ||
           (has_calls && (has_packets || vp_export_has(layout, VP_EXPORT_TYPE)));
}

/* Logic 1 writes a byte that is no character as its code in quotes: '174'. -1 if it is not that. */
static int parse_code(const char *text)
{
    size_t digits = *text == '\'' ? strspn(text + 1, "0123456789") : 0;
    bool is_code = digits >= 1 && digits <= 3 && !strcmp(text + 1 + digits, "'");
    long code = is_code ? strtol(text + 1, NULL, 10) : -1;
    return code <= UINT8_MAX ? (int)code : -1;
}

static int parse_character(const char *text)
{
    static const char *const spelt_out[][2] = {
        {"' '", " "}, {"COMMA", ","}, {"\\t", "\t"}, {"\\r", "\r"}, {"\\n", "\n"}};
    for (size_t i = 0; i < VP_COUNT(spelt_out); i++) {
        if (!strcmp(text, spelt_out[i][0]))
            return *spelt_out[i][1];
    }
    return *text > ' ' && *text <= '~' && !text[1] ? *text : parse_code(text);
}

static bool read_value(reader *export, const char *text, vp_i2c_item *item)
{
    uint8_t bytes[2];
    if (vp_export_number(text, bytes) == 1) {
        item->value = bytes[0];
        item->is_digit = !text[1];
        export->has_numbers |= !item->is_digit;
        return true;
    }
    int character = parse_character(text);
    if (character < 0)
        return vp_export_refuse(&export->table.lines, text, NOT_A_BYTE);
    item->value = (uint8_t)character;
    export->has_codes |= parse_code(text) >= 0;
    export->first_character = export->first_character ? export->first_character : item->line;
    return true;
}

/* A byte that STOP or START cuts off at its ninth bit has neither. */
static bool read_ack(reader *export, const char *text, vp_i2c_item *item)
{
    if (vp_same_name(text, "ACK") || vp_same_name(text, "true"))
        item->ack = VP_ACK;
    else if (vp_same_name(text, "NAK") || vp_same_name(text, "NACK") || vp_same_name(text, "false"))
        item->ack = VP_NAK;
    else if (*text && !vp_same_name(text, "Missing ACK/NAK"))
        return vp_export_refuse(&export->table.lines, text, "is neither ACK nor NAK");
    return true;
}

static bool read_address(reader *export, vp_i2c_item *item)
{
    const char *text = vp_export_field(&export->table, VP_EXPORT_DIRECTION);
    item->kind = VP_ITEM_ADDRESS;
    item->is_read = vp_same_name(text, "Read") || vp_same_name(text, "true");
    if (!item->is_read && !vp_same_name(text, "Write") && !vp_same_name(text, "false"))
        return vp_export_refuse(&export->table.lines, text, "is neither a read nor a write");
    return read_value(export, vp_export_field(&export->table, VP_EXPORT_ADDRESS), item);
}

static bool add_item(reader *export, vp_i2c_item item)
{
    return vp_export_time(&export->table, &item.time_ps) &&
           vp_i2c_traffic_add(&export->traffic, item);
}

/* Whether the row has the ID of the row above. */
static bool follow_packets(reader *export)
{
    char id[FIELD_SIZE];
    snprintf(id, sizeof id, "%s", vp_export_field(&export->table, VP_EXPORT_PACKET));
    if (*id && !export->first_id_line) {
        memcpy(export->first_id, id, sizeof id);
        export->first_id_line = export->table.lines.number;
    } else if (*id && !export->second_id_line && strcmp(id, export->first_id) != 0) {
        export->second_id_line = export->table.lines.number;
    }
    bool is_same = !strcmp(id, export->packet);
    memcpy(export->packet, id, sizeof id);
    return is_same;
}

static bool read_packet_row(reader *export, vp_i2c_item byte)
{
    const vp_export_table *table = &export->table;
    const char *data = vp_export_field(table, VP_EXPORT_DATA);
    if (!read_ack(export, vp_export_field(table, VP_EXPORT_ACK), &byte) ||
        (*data && !read_value(export, data, &byte)))
        return false;
    if (!export->call.line && !*vp_export_field(table, VP_EXPORT_ADDRESS) && *data)
        return add_item(export, byte);

    vp_i2c_item above = export->call;
    vp_i2c_item call = {.line = byte.line, .ack = *data ? VP_ACK : byte.ack};
    if (!read_address(export, &call))
        return false;
    export->call = call;
    bool has_same_id = follow_packets(export);
    if (!*data && byte.ack == VP_ACK && *export->packet)
        return vp_export_refuse(&table->lines, data, NOT_A_BYTE);
    if (!*data)
        return add_item(export, call);

    /* Some drivers send their data although the address got no ACK. */
    bool is_same_call = above.line && above.value == call.value && above.is_read == call.is_read;
    bool goes_on_unanswered = is_same_call && above.ack == VP_NAK && byte.ack == VP_NAK;
    call.is_possible = is_same_call && has_same_id && above.ack != VP_NAK;
    bool id_tells = call.is_possible && *export->packet && export->second_id_line;
    return (goes_on_unanswered || id_tells || add_item(export, call)) && add_item(export, byte);
}

/* The analyser is known by its first address, since others have rows of the type data too. */
static bool read_typed_row(reader *export, vp_i2c_item item)
{
    const vp_export_table *table = &export->table;
    const char *type = vp_export_field(table, VP_EXPORT_TYPE);
    const char *name = vp_export_field(table, VP_EXPORT_ANALYSER);
    const char *ack = vp_export_field(table, VP_EXPORT_ACK);
    if (vp_same_name(type, "address")) {
        return vp_analyser_choose(&export->analyser, &table->lines, "I2C", name) &&
               read_address(export, &item) && read_ack(export, ack, &item) &&
               add_item(export, item);
    }
    if (!vp_analyser_is(&export->analyser, name) && (export->analyser.is_known || !*ack))
        return true;
    if (vp_same_name(type, "data")) {
        return read_value(export, vp_export_field(table, VP_EXPORT_DATA), &item) &&
               read_ack(export, ack, &item) && add_item(export, item);
    }
    if (!vp_same_name(type, "start") && !vp_same_name(type, "stop"))
        return vp_export_refuse(&table->lines, type, "is not start, address, data or stop");
    item.kind = vp_same_name(type, "start") ? VP_ITEM_START : VP_ITEM_STOP;
    return add_item(export, item);
}

/* Splits "0xAE + ACK" in place, and gives the second part; NULL if there is none. */
static const char *cut_off_ack(char *result)
{
    char *plus = strrchr(result, '+');
    if (!plus || plus == result || plus[-1] != ' ' || plus[1] != ' ')
        return NULL;
    plus[-1] = '\0';
    return plus + 2;
}

static bool read_result_row(reader *export, vp_i2c_item item)
{
    const vp_export_table *table = &export->table;
    const char *name = vp_export_field(table, VP_EXPORT_ANALYSER);
    const char *result = vp_export_field(table, VP_EXPORT_RESULT);
    char text[FIELD_SIZE];
    snprintf(text, sizeof text, "%s", result);
    const char *ack = cut_off_ack(text);
    const char *value = text;
    item.is_read = vp_after_prefix(text, "Setup Read to [");
    if (ack && (item.is_read || vp_after_prefix(text, "Setup Write to ["))) {
        item.kind = VP_ITEM_ADDRESS;
        value = strchr(text, '[') + 1;
        text[strlen(text) - 1] = '\0';
        if (!vp_analyser_choose(&export->analyser, &table->lines, "I2C", name))
            return false;
    }
    if (!vp_analyser_is(&export->analyser, name) && (export->analyser.is_known || !ack))
        return true;
    if (!ack)
        return vp_export_refuse(&table->lines, result, "is not a byte with its ACK or NAK");
    return read_value(export, value, &item) && read_ack(export, ack, &item) &&
           add_item(export, item);
}

static bool read_row(reader *export)
{
    const vp_export_layout *layout = &export->table.layout;
    vp_i2c_item item = {.line = export->table.lines.number, .kind = VP_ITEM_DATA};
    if (vp_export_has(layout, VP_EXPORT_RESULT))
        return read_result_row(export, item);
    return vp_export_has(layout, VP_EXPORT_TYPE) ? read_typed_row(export, item)
                                                 : read_packet_row(export, item);
}

/* ASCII with no codes in it may have put one stand-in for all bytes that are no characters. */
static bool settle_radix(reader *export)
{
    if (!export->first_character)
        return true;
    if (export->has_numbers || !export->has_codes) {
        return vp_source_fail(export->table.source, export->first_character,
                              "this row has a character for a byte, %s; export in hexadecimal",
                              export->has_numbers ? "but others have numbers"
                                                  : "and not every byte has one");
    }
    for (size_t i = 0; i < export->traffic.all.count; i++) {
        vp_i2c_item *item = &export->traffic.all.items[i];
        item->value = (uint8_t)(item->value + (item->is_digit ? '0' : 0));
    }
    return true;
}

/* From one data byte to the next, with nothing certain between them. */
static vp_time shortest_byte_time(const vp_i2c_traffic *traffic)
{
    const vp_i2c_item *items = traffic->all.items;
    vp_time shortest_ps = VP_TIME_MAX;
    for (size_t i = 1; i < traffic->all.count; i++) {
        bool follows_data = items[i - 1].kind == VP_ITEM_DATA;
        if (follows_data && (items[i].kind == VP_ITEM_DATA || items[i].is_possible))
            shortest_ps = vp_min(shortest_ps, items[i].time_ps - items[i - 1].time_ps);
    }
    return shortest_ps;
}

/* An address takes as long as a byte, so it leaves a pause between the rows. That is believed if a
 * control byte follows, as it does at the start of every good transfer to a display. */
static bool settle_transfers(reader *export)
{
    vp_source *source = export->table.source;
    vp_i2c_item *items = export->traffic.all.items;
    const vp_time byte_ps = shortest_byte_time(&export->traffic);
    size_t kept = 0;
    uint64_t pauses = 0;
    for (size_t i = 0; i < export->traffic.all.count; i++) {
        const vp_i2c_item *item = &items[i];
        if (item->is_possible) {
            bool id_tells =
                item->line > export->first_id_line && item->line < export->second_id_line;
            if (id_tells || item->time_ps - items[kept - 1].time_ps < byte_ps + byte_ps / 2)
                continue;
            bool lacks_control_byte = vp_is_display_address(item->value) && !item->is_read &&
                                      (items[i + 1].value & (VP_CONTROL_DATA - 1));
            if (byte_ps == 0 || lacks_control_byte)
                return vp_source_fail(source, item->line,
                                      "neither the packet IDs nor the times tell whether a "
                                      "transfer starts at this row.\n"
                                      "Export Logic 2's data table, or the raw channels.");
            pauses++;
        }
        items[kept++] = *item;
    }
    export->traffic.all.count = kept;
    return !pauses || vp_source_remark(source, VP_NOTE, 0,
                                       "the packet IDs do not mark the transfers, so one is taken "
                                       "to start after each of %" PRIu64
                                       " pause%s; Logic 2's data table is exact",
                                       pauses, vp_plural(pauses));
}

static void read_export(vp_source *source)
{
    reader export = {.traffic = {source}};
    bool going = vp_export_open(&export.table, source, may_have_i2c,
                                "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK");
    export.traffic.has_7_bit_addresses = vp_export_has(&export.table.layout, VP_EXPORT_TYPE);
    while (going && vp_export_next_row(&export.table))
        going = read_row(&export);
    if (!vp_source_has_stopped(source) && settle_radix(&export))
        settle_transfers(&export);
    vp_i2c_traffic_finish(&export.traffic);
    vp_lines_free(&export.table.lines);
}

static bool calls_a_display(const char *line)
{
    static const char *const addresses[] = {"0x3C", "0x3D", "0x78", "0x7A"};
    for (size_t i = 0; i < VP_COUNT(addresses); i++) {
        if (vp_find_name(line, addresses[i]))
            return true;
    }
    return false;
}

/* A table of several analysers that has SPI too is for this reader only if I2C calls a display. */
static bool recognises_export(const char *head, size_t size)
{
    (void)size;
    vp_export_layout layout;
    if (!vp_export_find_headings(&head, may_have_i2c, &layout))
        return false;
    bool has_results = vp_export_has(&layout, VP_EXPORT_RESULT);
    bool has_spi = vp_export_has(&layout, VP_EXPORT_MOSI) || vp_find_name(head, "MOSI:");
    for (char line[256]; vp_head_next_line(&head, line, sizeof line);) {
        bool is_call = vp_find_name(line, has_results ? " to [" : "address");
        if (is_call && (!has_spi || calls_a_display(line)))
            return true;
    }
    return !has_results && !has_spi;
}

const vp_format vp_i2c_export_format = {"i2c-csv", "Saleae's decoded I2C export or data table",
                                        recognises_export, read_export};
