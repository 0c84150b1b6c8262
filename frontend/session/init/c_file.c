#include "frontend/session/init/c_file.h"

#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/inspect.h"
#include "frontend/base/path.h"
#include "frontend/session/init/c_player.h"
#include "frontend/session/init/table.h"

enum {
    PARAGRAPH_SIZE = 1400,
    WRAP_COLUMN = 96,
    COMMENT_COLUMN = 48,
    LARGEST_AVR_OBJECT = 32767
};

/* Writes printable ASCII only, and parts the pairs that would end a comment, open one or begin a
 * trigraph. */
static void put_comment_text(const char *text, size_t length, FILE *out)
{
    for (size_t i = 0; i < length; i++) {
        uint8_t c = (uint8_t)text[i];
        char pair[] = {text[i], text[i + 1], '\0'};
        fprintf(out, c < ' ' || c > '~' ? "\\x%02X" : "%c", (unsigned)c);
        if (!strcmp(pair, "*/") || !strcmp(pair, "/*") || !strcmp(pair, "??"))
            fputc(' ', out);
    }
}

/* Lines of the comment at the head of the file. */
static void put_paragraph(const char *label, const char *text, FILE *out)
{
    int indent = *label ? (int)sizeof "warning:" : 0;
    for (; *text; label = "") {
        size_t length = strlen(text);
        size_t room = (size_t)(WRAP_COLUMN - indent);
        const char *blank = NULL;
        for (size_t i = 0; length > room && i < room; i++)
            blank = text[i] == ' ' ? text + i : blank;
        length = blank ? (size_t)(blank - text) : length;
        fprintf(out, " * %-*s", indent, label);
        put_comment_text(text, length, out);
        fputc('\n', out);
        text += length + (blank != NULL);
    }
}

static void describe_bus(const vp_init_recording *recording, char *text, size_t size)
{
    const vp_panel *panel = recording->panel;
    const vp_framing *framing = vp_panel_module(panel)->framing;
    uint32_t hz = vp_panel_clock_hz(recording->panel);
    if (framing->kind == VP_FRAMING_I2C)
        vp_append(text, size, "I2C, at the address 0x%02X.",
                  (unsigned)vp_panel_details(panel).i2c_address);
    else if (framing->kind == VP_FRAMING_NINTH_BIT)
        vp_append(text, size, "3-wire SPI: the first of 9 bits is 0 for a command.");
    else if (framing->kind == VP_FRAMING_START_BYTE)
        vp_append(text, size, "SPI with no RS pin: a start byte opens each transfer.");
    else
        vp_append(text, size, "SPI, with RS %s for a command.",
                  framing->command_rs ? "high" : "low");

    if (hz && !recording->session->source.lacks_time_unit)
        vp_append(text, size, " The clock ran at %s.", vp_format_rate(hz).text);
    else
        vp_append(text, size, " The input does not show the clock's rate.");
    if (framing->kind == VP_FRAMING_I2C)
        return;
    vp_append(text, size, " Use SPI mode %s.",
              !hz                           ? "0 or 3"
              : recording->clock_idles_high ? "3: SCK rested high in the input"
                                            : "0: SCK rested low in the input");
    if (!recording->uses_cs && recording->bytes.count)
        vp_append(text, size, " CS stayed low, so lcd_set_cs() may do nothing.");
}

static bool has_reset(const vp_init_table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        if (table->items[i].action == VP_INIT_RESET)
            return true;
    }
    return false;
}

static size_t size_of(const vp_init_table *table)
{
    static const size_t heads[] = {
        [VP_INIT_COMMAND] = 2, [VP_INIT_DATA] = 2,  [VP_INIT_FILL] = 6,     [VP_INIT_WAIT] = 5,
        [VP_INIT_PAUSE] = 5,   [VP_INIT_RESET] = 2, [VP_INIT_LEFT_OUT] = 0,
    };
    size_t size = 1;
    for (size_t i = 0; i < table->count; i++)
        size += heads[table->items[i].action] + table->items[i].count;
    return size;
}

static void write_head(const vp_init_recording *recording, const vp_init_table *table, FILE *out)
{
    const vp_module_info *info = &vp_panel_module(recording->panel)->info;
    char text[PARAGRAPH_SIZE] = "";
    fprintf(out, "/* The init of the %s, %s.\n *\n", info->name,
            recording->is_lit ? "up to first light" : "as far as the input goes");
    if (!vp_init_succeeded(recording)) {
        fprintf(out, " * THIS INIT IS BROKEN: %s. Do not use it as it is.\n *\n",
                recording->is_lit ? "it has errors" : "the glass never lit");
    }
    put_paragraph("module", info->description, out);
    vp_append(text, sizeof text, "%s, converted by vpanel %s",
              vp_path_name(recording->session->input.name), vp_version());
    put_paragraph("input", text, out);
    text[0] = '\0';
    describe_bus(recording, text, sizeof text);
    put_paragraph("bus", text, out);
    if (!has_reset(table)) {
        put_paragraph("reset",
                      "The input has no RESET pulse, so the table has none. Call lcd_init() "
                      "only after the module has its supply and has been reset.",
                      out);
    }
    size_t size = size_of(table);
    fprintf(out, " * table    %zu byte%s\n", size, vp_plural(size));
    for (size_t i = 0; i < recording->session->messages.count; i++) {
        const vp_message *message = &recording->session->messages.items[i];
        char *problem = vp_asprintf("%s [%s]", message->text, message->id);
        if (message->severity >= VP_WARNING)
            put_paragraph(message->severity == VP_ERROR ? "error:" : "warning:", problem, out);
        free(problem);
    }
    fputs(" *\n", out);
    put_paragraph("",
                  "The waits are as measured. The backlight is left to you, and so is all that the "
                  "driver sent after first light: 'vpanel decode' lists that.",
                  out);
    fputs(" */\n", out);
}

/* Returns its width. */
static int put_row(const vp_init_row *row, FILE *out)
{
    int width = 0;
    if (row->action == VP_INIT_COMMAND || row->action == VP_INIT_DATA)
        width =
            fprintf(out, "LCD_%s(%zu),", row->action == VP_INIT_DATA ? "DATA" : "CMD", row->count);
    else if (row->action == VP_INIT_FILL)
        width = fprintf(out, "LCD_FILL(%" PRIu32 ", %zu),", row->number, row->count);
    else if (row->action == VP_INIT_WAIT || row->action == VP_INIT_PAUSE)
        width = fprintf(out, "LCD_%s_US(%" PRIu32 "),",
                        row->action == VP_INIT_WAIT ? "WAIT" : "PAUSE", row->number);
    else if (row->action == VP_INIT_RESET)
        width = fprintf(out, "LCD_RESET(%" PRIu32 "),", row->number);
    for (size_t i = 0; i < row->count; i++)
        width += fprintf(out, " 0x%02X,", (unsigned)row->bytes[i].value);
    return width;
}

/* A command shares its line with a few parameters. */
static bool shares_line(const vp_init_row *row, const vp_init_row *next)
{
    return row->action == VP_INIT_COMMAND && next->action == VP_INIT_DATA && !next->comment &&
           row->count + next->count <= 5;
}

static void write_table(const vp_init_table *table, FILE *out)
{
    fputs("\nstatic const uint8_t lcd_init_table[] IN_FLASH = {\n", out);
    for (size_t i = 0; i < table->count; i++) {
        const vp_init_row *row = &table->items[i];
        char comment[300] = "";
        vp_append(comment, sizeof comment, "%s%s",
                  row->action == VP_INIT_LEFT_OUT ? "not sent, " : "",
                  row->comment ? row->comment : "");
        if (row->limits.kind == VP_LIMIT_TIME)
            vp_append(comment, sizeof comment, "must be %s", vp_format_limits(&row->limits).text);

        fputs("    ", out);
        int width = put_row(row, out);
        if (i + 1 < table->count && shares_line(row, row + 1)) {
            fputc(' ', out);
            width += 1 + put_row(&table->items[++i], out);
        }
        if (*comment) {
            fprintf(out, "%*s/* ", width ? (int)vp_max(COMMENT_COLUMN - width, 1) : 0, "");
            put_comment_text(comment, strlen(comment), out);
            fputs(" */", out);
        }
        fputc('\n', out);
    }
    fputs("    LCD_END\n};\n\n", out);
}

void vp_init_write_c(vp_init_recording *recording, FILE *out)
{
    const vp_panel *panel = recording->panel;
    vp_init_table table = vp_init_table_of(recording);
    if (recording->session->source.lacks_time_unit)
        vp_init_report(recording, VP_ERROR,
                       "the input has no unit of time, so the waits are unknown; give --rate");
    if (vp_init_succeeded(recording))
        vp_init_table_verify(&table, recording);
    if (size_of(&table) > LARGEST_AVR_OBJECT)
        vp_init_report(recording, VP_WARNING,
                       "the table has more than 32767 bytes, which is too much for an AVR");
    write_head(recording, &table, out);
    vp_write_c_declarations(vp_panel_module(panel)->framing, out);
    write_table(&table, out);
    vp_write_c_player(vp_panel_module(panel)->framing, vp_panel_details(panel).i2c_address, out);
    free(table.items);
}
