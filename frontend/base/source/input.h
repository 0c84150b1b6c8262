/* The bytes of a file, a pipe or a serial port, in blocks. gzip is unpacked, UTF-16 becomes UTF-8
 * and a byte-order mark is dropped, all here and nowhere else. */
#ifndef VP_INPUT_H
#define VP_INPUT_H

#include <sys/types.h>

#include "frontend/base/error.h"
#include "frontend/host/os/serial_port.h"

enum {
    VP_INPUT_CAPACITY = 128 * 1024,
    VP_INPUT_PADDING = 64 /* readable bytes after `end`; the first is 0 */
        ,
    VP_INPUT_MARGIN = 64 /* and before `cursor` */
};

/* Called before each read. `stalled_ms` is -1 if bytes are ready, else how long a pipe has had
 * none. Returning false ends the input. */
typedef bool vp_input_hook(void *self, int stalled_ms);

typedef struct vp_input {
    char *cursor, *end; /* the bytes not yet consumed */
    bool at_end;        /* nothing follows `end` */
    bool cut_short;     /* ... because a compressed stream broke off, or of Ctrl-C */
    bool is_folder, is_file, is_port, is_compressed;
    bool ends_on_interrupt, was_interrupted;
    bool waits_for_port; /* for ever, if it goes away */
    vp_serial_port port;
    off_t interrupted_at;
    int descriptor;
    off_t size, position; /* of the file itself; the size is 0 for a pipe */

    vp_input_hook *hook;
    void *hook_self;
    const char *name;
    vp_error *error;
    char *buffer;
    struct vp_read_ahead *ahead; /* of a long input with no filter */
    char *block;                 /* the rest of the last that came from there */
    size_t block_size;
    struct vp_input_filter *filter; /* the last of those that lead to `buffer` */
} vp_input;

/* `path` may be "-". Nothing is read yet. */
bool vp_input_open(vp_input *input, const char *path, const char *name, vp_error *error);
void vp_input_close(vp_input *input);

/* If the input is a serial port, sets that up. Standard input is one only if it has a `baud`. */
bool vp_input_use_port(vp_input *input, const char *path, uint32_t baud);

/* Lets Ctrl-C end a pipe or a port. */
void vp_input_end_on_interrupt(vp_input *input);

/* Looks at the first bytes and sets up unpacking and, if asked, the decoding of text. */
void vp_input_start(vp_input *input, bool may_be_text);

/* Whether no more than blanks and line ends are left. It consumes nothing. */
bool vp_input_is_blank(vp_input *input);

/* Reads what is there, waiting only if nothing is. Moves the bytes not yet consumed, so pointers
 * into them go stale. False at the end, on an error, and when the buffer is full. */
bool vp_input_more(vp_input *input);

static inline size_t vp_input_available(const vp_input *input)
{
    return (size_t)(input->end - input->cursor);
}

/* Reads until `count` bytes are available; false if the input ends first. */
bool vp_input_need(vp_input *input, size_t count);

/* A descriptor of a file with the whole content, for formats that must seek. The caller closes it.
 * -1 on an error. */
int vp_input_as_file(vp_input *input);

#endif
