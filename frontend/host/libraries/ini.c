#include "frontend/host/libraries/ini.h"

#include <ini.h>
#include <string.h>

#include "frontend/base/escape.h"
#include "frontend/formats/parse/lines.h"

enum {
    LONGEST_LINE = 4096
};

typedef struct reader {
    vp_lines lines;
    vp_ini_handler *handler;
    void *self;
    const char *untaken; /* the line that inih was given, until it finds a name in it */
} reader;

static bool is_quote(char c)
{
    return c == '"' || c == '\'';
}

/* A comment opens the line or follows a blank, outside quotes. In "cs = #3" there is none. */
static void cut_comment(char *text)
{
    char last = '\0'; /* that was not a blank */
    for (char *at = text; *at; at++) {
        char *closing = is_quote(*at) && last == '=' ? strchr(at + 1, *at) : NULL;
        bool stands_apart = at == text || strchr(" \t", at[-1]) || is_quote(last);
        if (closing) {
            at = closing;
        } else if (stands_apart && (*at == ';' || (*at == '#' && last != '='))) {
            *at = '\0';
            return;
        }
        if (!strchr(" \t", *at))
            last = *at;
    }
}

/* inih takes an indented line as more of the value above, cuts a long line in two, and skips what
 * follows a section's name. So it gets each line trimmed and whole, or not at all. */
static char *next_line(char *buffer, int size, void *self)
{
    reader *ini = self;
    vp_input *file = ini->lines.input;
    if (ini->untaken) {
        vp_input_fail(file, ini->lines.number, "%s should read like 'panel = ls020'",
                      vp_quote(ini->untaken).text);
    }
    if (!vp_lines_next(&ini->lines))
        return NULL;
    cut_comment(ini->lines.text);
    const char *text = vp_trim(ini->lines.text);
    size_t length = strlen(text);
    int longest = size - (int)sizeof "\r\n";
    if (length > (size_t)longest) {
        vp_input_fail(file, ini->lines.number,
                      "the line passes the limit of %d bytes; repeat its name on further lines",
                      longest);
        return NULL;
    }
    bool is_section = text[0] == '[' && strchr(text, ']') == text + length - 1;
    ini->untaken = length && !is_section ? text : NULL;
    return memcpy(buffer, text, length + 1);
}

static bool drop_quotes(char *value, vp_error *cause)
{
    size_t length = strlen(value);
    if (!is_quote(value[0]))
        return true;
    if (strchr(value + 1, value[0]) != value + length - 1)
        return vp_fail(cause, "quotes must stand around the whole value: %s",
                       vp_escape(value).text);
    value[0] = value[length - 1] = ' ';
    return true;
}

static int take_pair(void *self, const char *section, const char *name, const char *value)
{
    reader *ini = self;
    char *own_section = vp_strdup(section);
    char *own_value = vp_strdup(value);
    vp_error cause = {""};
    if (drop_quotes(own_value, &cause)) {
        vp_ini_line line = {ini->lines.number, vp_trim(own_section), name, vp_trim(own_value)};
        ini->handler(ini->self, &line, &cause);
    }
    if (vp_failed(&cause))
        vp_input_fail(ini->lines.input, ini->lines.number, "%s", cause.text);
    ini->untaken = NULL;
    free(own_section);
    free(own_value);
    return true;
}

bool vp_ini_read(const vp_host *host, const char *path, vp_ini_handler *handler, void *self,
                 vp_error *error)
{
#ifdef VP_INIH_HAS_SETTINGS /* as Debian builds it; elsewhere a line has up to 197 bytes */
    ini_max_line = LONGEST_LINE + sizeof "\r\n";
    ini_allow_inline_comments = false;
#endif
    vp_input file;
    vp_side_file_open(&file, host, path, true, error);
    reader ini = {{.input = &file}, handler, self};
    ini_parse_stream(next_line, &ini, take_pair, &ini);
    vp_lines_free(&ini.lines);
    return vp_side_file_close(&file);
}
