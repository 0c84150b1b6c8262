#include "frontend/base/source/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "emu/base/text.h"
#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/host/os/interrupt.h"
#include "frontend/host/os/read_ahead.h"

enum {
    POLL_MS = 100,
    LONG_INPUT_BYTES = 4 << 20, /* for which a second thread pays */
    PORT_RETURN_MS = 3000,
    PIPE_BYTES = 8 * VP_INPUT_CAPACITY,
    SNIFFED_BYTES = 4,
    GZIP_WINDOW_BITS = MAX_WBITS + 16,
    SMALLEST_READ = 4 /* the longest UTF-8 character */
};

#define MAX_SPOOLED_BYTES (INT64_C(4) << 30)

/* Turns the bytes of the filter below it, or of the descriptor, into others. */
typedef struct vp_input_filter {
    struct vp_input_filter *below;
    size_t (*convert)(vp_input *input, struct vp_input_filter *filter, char *out, size_t room);
    uint8_t pending[VP_INPUT_CAPACITY];
    size_t used, filled;
    z_stream gzip;
    bool inside_gzip_member;
    bool big_endian;
} filter;

static bool cannot_read(vp_input *input, const char *why)
{
    return vp_fail(input->error, "cannot read %s: %s", vp_escape(input->name).text, why);
}

/* What was on its way at the time is still read. */
static bool ends_by_interrupt(vp_input *input, bool has_bytes)
{
    if (!input->ends_on_interrupt || !vp_interrupt_has_come())
        return false;
    if (!input->was_interrupted)
        input->interrupted_at = input->position;
    input->was_interrupted = true;
    return !has_bytes || input->position - input->interrupted_at > (off_t)3 * PIPE_BYTES;
}

static bool is_readable(int descriptor, int within_ms)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, within_ms) > 0;
}

static bool gets_bytes(const vp_input *input, int within_ms)
{
    return input->ahead ? vp_read_ahead_wait(input->ahead, within_ms)
                        : is_readable(input->descriptor, within_ms);
}

static bool wait_for_bytes(vp_input *input)
{
    if (input->is_file || gets_bytes(input, 0))
        return !ends_by_interrupt(input, true) && input->hook(input->hook_self, -1);
    for (int stalled_ms = 0; input->hook(input->hook_self, stalled_ms);) {
        bool has_bytes = gets_bytes(input, POLL_MS);
        if (ends_by_interrupt(input, has_bytes))
            return false;
        if (has_bytes)
            return true;
        stalled_ms = (int)vp_min(stalled_ms + POLL_MS, INT32_MAX / 2);
    }
    return false;
}

/* The port is closed first, or the board would come back under another name. */
static bool wait_for_port(vp_input *input)
{
    close(input->descriptor);
    input->descriptor = -1;
    for (int waited_ms = 0; input->descriptor < 0;
         waited_ms += input->waits_for_port ? 0 : POLL_MS) {
        if (!vp_serial_port_may_come_back(&input->port) || waited_ms >= PORT_RETURN_MS ||
            ends_by_interrupt(input, false) || !input->hook(input->hook_self, POLL_MS))
            return false;
        poll(NULL, 0, POLL_MS);
        input->descriptor = vp_serial_port_reopen(&input->port);
    }
    return true;
}

static size_t read_descriptor(vp_input *input, char *out, size_t room)
{
    while (input->descriptor >= 0 && wait_for_bytes(input)) {
        ssize_t count = read(input->descriptor, out, room);
        if (count > 0) {
            input->position += count;
            return (size_t)count;
        }
        if (count < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (input->is_port && wait_for_port(input)) {
            *out = '\n'; /* ends the line that the reset cut */
            return 1;
        }
        if (count < 0 && !input->is_port)
            cannot_read(input, strerror(errno));
        break;
    }
    input->cut_short |= input->was_interrupted;
    return 0;
}

/* Returns 0 only at the end. */
// NOLINTNEXTLINE(misc-no-recursion): once for each filter
static size_t pull(vp_input *input, filter *from, char *out, size_t room)
{
    if (!from)
        return read_descriptor(input, out, room);
    for (;;) {
        size_t count = from->convert(input, from, out, room);
        if (count || vp_failed(input->error))
            return count;
        from->filled -= from->used;
        memmove(from->pending, from->pending + from->used, from->filled);
        from->used = 0;
        count = pull(input, from->below, (char *)from->pending + from->filled,
                     sizeof from->pending - from->filled);
        if (count == 0) {
            input->cut_short |= from->inside_gzip_member;
            return 0;
        }
        from->filled += count;
    }
}

static size_t gunzip(vp_input *input, filter *self, char *out, size_t room)
{
    z_stream *gzip = &self->gzip;
    gzip->next_out = (Bytef *)out;
    gzip->avail_out = (uInt)room;
    do {
        while (!self->inside_gzip_member && self->used < self->filled && !self->pending[self->used])
            self->used++; /* padding after a member */
        self->inside_gzip_member |= self->used < self->filled;
        gzip->next_in = self->pending + self->used;
        gzip->avail_in = (uInt)(self->filled - self->used);
        int result = inflate(gzip, Z_NO_FLUSH);
        self->used = self->filled - gzip->avail_in;
        if (result == Z_STREAM_END) {
            self->inside_gzip_member = false;
            inflateReset(gzip);
        } else if (result != Z_OK && result != Z_BUF_ERROR) {
            return vp_fail(input->error, "%s: the gzip data is corrupt near byte %lld: %s",
                           vp_escape(input->name).text,
                           (long long)(input->position - gzip->avail_in),
                           gzip->msg ? gzip->msg : "unknown cause");
        }
    } while (gzip->avail_out == room && gzip->avail_in > 0);
    return room - gzip->avail_out;
}

static uint32_t utf16_unit(const filter *self, size_t at)
{
    const uint8_t *bytes = self->pending + at;
    return (uint32_t)bytes[!self->big_endian] << 8 | bytes[self->big_endian];
}

static size_t encode_utf8(uint32_t c, char *out)
{
    static const uint8_t lead[] = {0, 0x00, 0xC0, 0xE0, 0xF0};
    size_t length = 1U + (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, c >>= 6)
        out[i] = (char)(0x80 | (c & 0x3F));
    out[0] = (char)(lead[length] | c);
    return length;
}

static size_t from_utf16(vp_input *input, filter *self, char *out, size_t room)
{
    (void)input;
    size_t count = 0;
    while (self->used + 2 <= self->filled && count + SMALLEST_READ <= room) {
        uint32_t c = utf16_unit(self, self->used);
        bool is_pair = (c & 0xFC00) == 0xD800;
        if (is_pair && self->used + 4 > self->filled)
            break;
        if (is_pair && (utf16_unit(self, self->used + 2) & 0xFC00) == 0xDC00) {
            self->used += 2;
            c = 0x10000 + ((c & 0x3FF) << 10 | (utf16_unit(self, self->used) & 0x3FF));
        }
        self->used += 2;
        count += encode_utf8(c, out + count);
    }
    return count;
}

/* Sends the bytes read so far, and all that follow, through a new filter. */
static filter *add_filter(vp_input *input)
{
    filter *added = vp_alloc(1, sizeof *added);
    added->below = input->filter;
    added->filled = vp_input_available(input);
    memcpy(added->pending, input->cursor, added->filled);
    input->filter = added;
    input->cursor = input->end = input->buffer;
    input->at_end = false;
    return added;
}

static bool starts_with(vp_input *input, const char *magic)
{
    size_t length = strlen(magic);
    return vp_input_need(input, length) && !memcmp(input->cursor, magic, length);
}

static bool is_text_byte(char c)
{
    return (c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t';
}

static void start_text(vp_input *input)
{
    vp_input_need(input, SNIFFED_BYTES); /* if there are fewer, a 0 follows them */
    const char *at = input->cursor;
    bool little = starts_with(input, "\xFF\xFE") ||
                  (is_text_byte(at[0]) && !at[1] && is_text_byte(at[2]) && !at[3]);
    bool big = starts_with(input, "\xFE\xFF") ||
               (!at[0] && is_text_byte(at[1]) && !at[2] && is_text_byte(at[3]));
    if (little || big) {
        filter *utf16 = add_filter(input);
        utf16->convert = from_utf16;
        utf16->big_endian = big;
    }
    while (starts_with(input, "\xEF\xBB\xBF"))
        input->cursor += 3;
}

void vp_input_start(vp_input *input, bool may_be_text)
{
    if (input->is_port) /* whose first bytes are noise */
        return;
    if (starts_with(input, "\x1F\x8B\x08")) {
        filter *gzip = add_filter(input);
        gzip->convert = gunzip;
        if (inflateInit2(&gzip->gzip, GZIP_WINDOW_BITS) != Z_OK)
            vp_must_have(NULL);
        input->is_compressed = true;
    }
    if (may_be_text)
        start_text(input);
}

bool vp_input_is_blank(vp_input *input)
{
    while (strspn(input->cursor, " \t\r\n\f\v\x1A") == vp_input_available(input)) {
        if (!vp_input_more(input))
            return input->at_end;
    }
    return false;
}

bool vp_input_open(vp_input *input, const char *path, const char *name, vp_error *error)
{
    *input = (vp_input){.name = name, .error = error};
    char *room = vp_alloc(VP_INPUT_MARGIN + VP_INPUT_CAPACITY + VP_INPUT_PADDING, 1);
    input->cursor = input->end = input->buffer = room + VP_INPUT_MARGIN;
    /* Without O_NONBLOCK, opening a FIFO would wait for its writer with no way to give up. */
    input->descriptor = strcmp(path, "-") ? open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)
                                          : dup(STDIN_FILENO);
    struct stat status;
    if (input->descriptor < 0 && errno == EACCES && vp_after_prefix(path, "/dev/tty"))
        return cannot_read(input, "permission denied. For serial ports, join the group dialout");
    if (input->descriptor < 0 || fstat(input->descriptor, &status) != 0)
        return cannot_read(input, strerror(errno));
    input->is_file = S_ISREG(status.st_mode);
    input->is_folder = input->at_end = S_ISDIR(status.st_mode);
    input->size = input->is_file ? status.st_size : 0;
#ifdef F_SETPIPE_SZ
    if (S_ISFIFO(status.st_mode)) /* fewer and larger reads; it is fine if this is refused */
        fcntl(input->descriptor, F_SETPIPE_SZ, PIPE_BYTES);
#endif
    return true;
}

bool vp_input_use_port(vp_input *input, const char *path, uint32_t baud)
{
    input->is_port = (baud || strcmp(path, "-") != 0) && vp_is_serial_port(input->descriptor);
    input->port = (vp_serial_port){path, baud};
    return !input->is_port || vp_serial_port_set_up(&input->port, input->descriptor) ||
           vp_fail(input->error, "cannot set up the serial port %s: %s",
                   vp_escape(input->name).text, strerror(errno));
}

void vp_input_end_on_interrupt(vp_input *input)
{
    input->ends_on_interrupt = !input->is_file && !input->is_folder;
    if (input->ends_on_interrupt)
        vp_interrupt_catch(input->is_port);
}

void vp_input_close(vp_input *input)
{
    if (input->ends_on_interrupt)
        vp_interrupt_release();
    input->ends_on_interrupt = false;
    vp_read_ahead_stop(input->ahead);
    input->ahead = NULL;
    while (input->filter) {
        filter *closing = input->filter;
        input->filter = closing->below;
        if (closing->convert == gunzip)
            inflateEnd(&closing->gzip);
        free(closing);
    }
    if (input->buffer && input->descriptor >= 0)
        close(input->descriptor);
    free(input->buffer ? input->buffer - VP_INPUT_MARGIN : NULL);
    input->buffer = NULL;
}

static ssize_t fill_block(void *descriptor, char *block, size_t room)
{
    if (!is_readable(*(const int *)descriptor, POLL_MS))
        return -EAGAIN;
    ssize_t count = read(*(const int *)descriptor, block, room);
    return count >= 0 ? count : errno == EINTR ? -EAGAIN : -errno;
}

/* Mostly, the few bytes that are kept are put before the next block, which then stays where it is.
 * Returns the number of new bytes. */
static size_t take_block(vp_input *input, size_t kept)
{
    if (input->block_size == 0 && wait_for_bytes(input)) {
        ssize_t count = vp_read_ahead_take(input->ahead, &input->block);
        if (count < 0)
            cannot_read(input, strerror((int)-count));
        input->block_size = (size_t)vp_max(count, 0);
        input->position += (off_t)input->block_size;
        if (count > 0 && kept + VP_INPUT_MARGIN <= VP_AHEAD_HEADROOM) {
            input->cursor = memcpy(input->block - kept, input->cursor, kept);
            input->block_size = 0;
            return (size_t)count;
        }
    }
    size_t count = (size_t)vp_min((int64_t)input->block_size, (int64_t)(VP_INPUT_CAPACITY - kept));
    input->cursor = memmove(input->buffer, input->cursor, kept);
    input->cut_short |= input->was_interrupted && count == 0;
    if (count) {
        memcpy(input->buffer + kept, input->block, count);
        input->block += count;
        input->block_size -= count;
    }
    return count;
}

bool vp_input_more(vp_input *input)
{
    size_t kept = vp_input_available(input);
    if (input->at_end || kept + SMALLEST_READ > VP_INPUT_CAPACITY)
        return false;
    bool is_long = vp_max(input->size, input->position) > LONG_INPUT_BYTES;
    if (is_long && input->position && !input->ahead && !input->filter && !input->is_port)
        input->ahead = vp_read_ahead_start(fill_block, &input->descriptor);
    size_t count = 0;
    if (input->ahead) {
        count = take_block(input, kept);
    } else {
        input->cursor = memmove(input->buffer, input->cursor, kept);
        count = pull(input, input->filter, input->buffer + kept, VP_INPUT_CAPACITY - kept);
    }
    input->end = input->cursor + kept + count;
    *input->end = '\0';
    input->at_end = count == 0;
    return count > 0;
}

bool vp_input_need(vp_input *input, size_t count)
{
    while (vp_input_available(input) < count) {
        if (!vp_input_more(input))
            return false;
    }
    return true;
}

int vp_input_as_file(vp_input *input)
{
    if (input->is_file && !input->filter)
        return dup(input->descriptor);

    FILE *spool = tmpfile();
    int64_t total = 0;
    while (spool && total <= MAX_SPOOLED_BYTES && !ferror(spool) && vp_input_need(input, 1)) {
        total += (int64_t)fwrite(input->cursor, 1, vp_input_available(input), spool);
        input->cursor = input->end;
    }
    if (!spool || fflush(spool) != 0 || ferror(spool))
        cannot_read(input, "there is no room for a temporary copy");
    else if (total > MAX_SPOOLED_BYTES)
        cannot_read(input, "more than 4 GiB of this format must come as a plain file");
    int descriptor = spool && !vp_failed(input->error) ? dup(fileno(spool)) : -1;
    if (spool)
        fclose(spool);
    return descriptor;
}
