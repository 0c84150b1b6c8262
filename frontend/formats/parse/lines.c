#include "frontend/formats/parse/lines.h"

#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"

enum {
    ESCAPE = 0x1B
};

/* What word processors and web pages put where people typed a space, a quote or a minus. */
static char plain_equivalent(uint32_t c)
{
    if (c == 0xA0 || c == 0x202F || c == 0xFEFF || (c >= 0x2000 && c <= 0x200B))
        return ' ';
    if (c >= 0x201C && c <= 0x201E)
        return '"';
    return c == 0x2212 ? '-' : '\0';
}

/* The length of a terminal's code for a colour, such as ESC [1;31m, or else 0. Codes that move the
 * cursor count only before the text, since inside it they would change what the line says. */
static size_t terminal_code_length(const char *text, bool opens_line)
{
    if (text[0] != ESCAPE || (text[1] != '[' && text[1] != '('))
        return 0;
    size_t last = 2 + strspn(text + 2, "0123456789:;?");
    const char *endings = text[1] == '(' ? "B" : opens_line ? "mKHJhl" : "mK";
    return text[last] && strchr(endings, text[last]) ? last + 1 : 0;
}

static void make_plain(char *text)
{
    const uint8_t latin1_space = 0xA0;
    const uint8_t latin1_micro = 0xB5;
    const char *start = text;
    char *out = text;
    while (*text) {
        if ((uint8_t)*text < 0x80 && *text != ESCAPE) {
            *out++ = *text++;
            continue;
        }
        size_t code_length = terminal_code_length(text, out == start);
        text += code_length;
        if (code_length)
            continue;
        uint32_t c = 0;
        size_t length = vp_utf8_decode(text, &c);
        char plain = plain_equivalent(length ? c : 0);
        if (length == 0 && ((uint8_t)*text == latin1_space || (uint8_t)*text == latin1_micro))
            plain = (uint8_t)*text == latin1_space ? ' ' : 'u';
        length += length == 0;
        if (plain)
            *out++ = plain;
        else
            out = (char *)memmove(out, text, length) + length;
        text += length;
    }
    *out = '\0';
}

static void keep_line(vp_lines *lines)
{
    size_t size = strlen(lines->text) + 1;
    vp_spool_write(&lines->kept, &size, sizeof size);
    vp_spool_write(&lines->kept, lines->text, size);
    lines->kept_text_bytes += size;
}

/* Moves input into the line, up to a line end, which it reports and consumes. */
static bool take_bytes(vp_lines *lines, size_t *length, bool *has_odd_bytes)
{
    const char end_of_dos_file = 0x1A;
    const char stand_in_for_nul = 0x7F; /* so that it is seen, and nothing after it is lost */
    vp_input *input = lines->input;
    if (lines->after_cr && *input->cursor == '\n')
        input->cursor++;
    lines->after_cr = false;
    lines->text =
        vp_grow(lines->text, &lines->capacity, *length + vp_input_available(input) + 1, 1);

    while (input->cursor < input->end) {
        char c = *input->cursor++;
        if (c == '\n' || c == '\r') {
            lines->after_cr = c == '\r';
            return true;
        }
        *has_odd_bytes |= (uint8_t)c >= 0x80 || c == ESCAPE;
        if (c != end_of_dos_file)
            lines->text[(*length)++] = (char)(c ? c : stand_in_for_nul);
    }
    return false;
}

static bool read_line(vp_lines *lines)
{
    vp_input *input = lines->input;
    size_t length = 0;
    bool has_odd_bytes = false;
    bool ended = false;
    while (!ended && vp_input_need(input, 1)) {
        ended = take_bytes(lines, &length, &has_odd_bytes);
        if (length > VP_MAX_LINE_BYTES)
            return vp_input_fail(input, lines->number + 1, "the line passes the limit of 4 MiB");
    }
    if (!ended && (length == 0 || input->cut_short || input->medium.is_port || input->is_stopped)) {
        lines->dropped_last |= length > 0;
        return false;
    }
    lines->unfinished = !ended;
    lines->text[length] = '\0';
    if (has_odd_bytes)
        make_plain(lines->text);
    return true;
}

bool vp_lines_next(vp_lines *lines)
{
    if (vp_input_has_stopped(lines->input))
        return false;
    if (!lines->keeping && lines->replayed < vp_spool_size(&lines->kept)) {
        size_t size = 0;
        if (!vp_spool_read(&lines->kept, &lines->replayed, &size, sizeof size) ||
            !vp_spool_read(&lines->kept, &lines->replayed, lines->text, size))
            return vp_input_cannot_read(lines->input, "its temporary copy is lost");
    } else if (!read_line(lines)) {
        return false;
    } else if (lines->keeping) {
        keep_line(lines);
    }
    lines->number++;
    return true;
}

bool vp_lines_sync_cursor(vp_lines *lines)
{
    vp_input *input = lines->input;
    if (lines->after_cr && *input->cursor == '\n') {
        input->cursor++;
        lines->after_cr = false;
    }
    return !lines->after_cr && !lines->keeping && lines->replayed == vp_spool_size(&lines->kept);
}

void vp_lines_mark(vp_lines *lines)
{
    lines->kept.host = lines->input->host;
    lines->keeping = true;
    lines->number_at_mark = lines->number;
    keep_line(lines);
}

void vp_lines_rewind(vp_lines *lines)
{
    lines->keeping = false;
    lines->number = lines->number_at_mark - 1;
}

void vp_lines_free(vp_lines *lines)
{
    free(lines->text);
    vp_spool_clear(&lines->kept);
}

bool vp_head_next_line(const char **head, char *line, size_t size)
{
    size_t length = strcspn(*head, "\r\n");
    if (!(*head)[length])
        return false;
    snprintf(line, size, "%.*s", (int)length, *head);
    make_plain(line);
    *head += length + 1;
    return true;
}

char *vp_trim(char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        text[--length] = '\0';
    return text;
}

const char *vp_find_bytes(const char *bytes, size_t size, const char *text)
{
    size_t length = strlen(text);
    for (size_t at = 0; at + length <= size; at++) {
        if (bytes[at] == text[0] && !memcmp(bytes + at, text, length))
            return bytes + at;
    }
    return NULL;
}

char *vp_find_name(const char *text, const char *name)
{
    for (; *text; text++) {
        if (vp_lower(*text) == vp_lower(*name) && vp_after_prefix(text, name))
            return (char *)text;
    }
    return NULL;
}
