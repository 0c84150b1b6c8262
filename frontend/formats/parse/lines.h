/* Reads an input line by line. A line ends in LF, CRLF or CR. A terminal's colour codes are
 * dropped. */
#ifndef VP_LINES_H
#define VP_LINES_H

#include "frontend/base/source/input.h"
#include "frontend/base/source/spool.h"

enum {
    VP_MAX_LINE_BYTES = 4 << 20
};

typedef struct vp_lines {
    vp_input *input;
    char *text;        /* the current line, without its end; the reader may change it */
    uint64_t number;   /* from 1 */
    bool dropped_last; /* the input broke off in a line, which was not given */
    bool unfinished;   /* the input ends in it, with no line end */

    size_t capacity;
    bool after_cr;
    vp_spool kept;     /* lines to be given again, each after its size */
    uint64_t replayed; /* the offset of the next */
    size_t kept_text_bytes;
    uint64_t number_at_mark;
    bool keeping;
} vp_lines;

/* Start with {.input = ...}. False at the end, on an error, and once the input has stopped. */
bool vp_lines_next(vp_lines *lines);
void vp_lines_free(vp_lines *lines);

/* Whether the next line starts at the input's cursor, so that a reader may take whole lines from
 * there. It adds them to `number`. */
bool vp_lines_sync_cursor(vp_lines *lines);

/* Looking ahead, once: after the rewind, the line current at the mark is given again. */
void vp_lines_mark(vp_lines *lines);
void vp_lines_rewind(vp_lines *lines);

/* For recognising formats: copies the next whole line of `*head`, cut to fit. False if none. */
bool vp_head_next_line(const char **head, char *line, size_t size);

/* Likewise: where `text` first stands among bytes that may hold zeros; NULL if nowhere. */
const char *vp_find_bytes(const char *bytes, size_t size, const char *text);

/* strstr() in any letter case. */
char *vp_find_name(const char *text, const char *name);

/* Strips blanks from both ends, in place. */
char *vp_trim(char *text);

#endif
