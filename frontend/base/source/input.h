/* Bytes in: what the host reads, in blocks. gzip is unpacked, UTF-16 becomes UTF-8 and a byte-order
 * mark is dropped, all here and nowhere else. */
#ifndef VP_INPUT_H
#define VP_INPUT_H

#include "frontend/base/source/host.h"

enum {
    VP_INPUT_CAPACITY = 128 * 1024,
    VP_INPUT_PADDING = 64,       /* readable bytes after `end`; the first is 0 */
    VP_INPUT_MARGIN = 64,        /* and before `cursor` */
    VP_INPUT_HEADROOM = 4 * 1024 /* writable bytes before a block that is lent */
};

typedef struct vp_input vp_input;

/* The host's side of an input: a file, a folder, a serial port, or else a pipe. */
typedef struct vp_medium {
    bool is_file, is_folder, is_port;
    bool ends_on_interrupt, was_interrupted;
    uint32_t baud;
    int64_t size, position; /* the size is 0 if it is unknown */

    void *self;
    /* Calls vp_input_may_read() first, and now and then while it waits. 0 is the end. */
    size_t (*read)(vp_input *input, char *out, size_t room);

    /* The rest may be NULL. `lend` is `read` with no copy, unless it declines with false. The block
     * has headroom and padding, and is the input's until the next call but one. */
    bool (*lend)(vp_input *input, char **block, size_t *size);
    FILE *(*reopen)(vp_input *input); /* a file must have it */
    void (*close)(vp_input *input);
} vp_medium;

/* Turns the bytes of the filter below it, or of the medium, into others. */
typedef struct vp_input_filter {
    struct vp_input_filter *below;
    /* Takes what it can of `pending`, and returns the size of what that gave. */
    size_t (*convert)(vp_input *input, struct vp_input_filter *filter, char *out, size_t room);
    void (*release)(void *state); /* may be NULL */
    void *state;
    bool needs_more; /* so that the input must not end here */
    size_t used, filled;
    uint8_t pending[VP_INPUT_CAPACITY];
} vp_input_filter;

struct vp_input {
    char *cursor, *end; /* the bytes not yet consumed */
    bool at_end;        /* nothing follows `end` */
    bool cut_short;     /* ... because a compressed stream broke off, or of Ctrl-C */
    bool is_compressed;
    bool is_stopped; /* nobody wants more of it */

    const vp_host *host;
    const char *path;
    const char *name; /* the path, or "<stdin>" */
    vp_error *error;
    vp_medium medium;

    /* See vp_input_may_read(). May be NULL. */
    bool (*before_read)(void *self, int stalled_ms);
    void *self;

    char *buffer;
    char *block; /* the rest of the last that was lent */
    size_t block_size;
    vp_input_filter *filter; /* the last of those that lead to `buffer` */
};

/* Nothing is read yet. Always to be closed: if it fails, it reads as empty. */
bool vp_input_open(vp_input *input, const vp_host *host, const char *path,
                   const vp_port_options *options, vp_error *error);
void vp_input_close(vp_input *input);

/* The same for a file that an option names, which is started too. Closing says whether it was read
 * whole and with no error. */
void vp_side_file_open(vp_input *input, const vp_host *host, const char *path, bool may_be_text,
                       vp_error *error);
bool vp_side_file_close(vp_input *input);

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

/* A file with the whole content, for formats that must seek. The caller closes it. NULL on an
 * error. */
FILE *vp_input_as_file(vp_input *input);

static inline bool vp_input_has_stopped(const vp_input *input)
{
    return input->is_stopped || vp_failed(input->error);
}

/* Each stops the input and returns false. A line of 0 is none. */
bool vp_input_fail(vp_input *input, uint64_t line, const char *format, ...) VP_PRINTF(3, 4);
bool vp_input_fail_too_late(vp_input *input, uint64_t line); /* beyond VP_TIME_MAX */
bool vp_input_cannot_read(vp_input *input, const char *why);

/* For the host. `stalled_ms` is -1 if bytes are ready, else how long a pipe has had none. False
 * ends the input. */
static inline bool vp_input_may_read(vp_input *input, int stalled_ms)
{
    return !input->before_read || input->before_read(input->self, stalled_ms);
}

#endif
