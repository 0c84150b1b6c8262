#include "frontend/base/source/input.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "frontend/base/escape.h"

enum {
    SNIFFED_BYTES = 4,
    SMALLEST_READ = 4 /* the longest UTF-8 character */
};

#define MAX_COPIED_BYTES (INT64_C(4) << 30)

typedef vp_input_filter filter;

/* Returns 0 only at the end. */
// NOLINTNEXTLINE(misc-no-recursion): once for each filter
static size_t pull(vp_input *input, filter *from, char *out, size_t room)
{
    if (!from)
        return input->medium.read(input, out, room);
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
            input->cut_short |= from->needs_more;
            return 0;
        }
        from->filled += count;
    }
}

static uint32_t utf16_unit(const filter *self, size_t at, bool is_big)
{
    const uint8_t *bytes = self->pending + at;
    return (uint32_t)bytes[!is_big] << 8 | bytes[is_big];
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

static size_t from_utf16(filter *self, char *out, size_t room, bool is_big)
{
    size_t count = 0;
    while (self->used + 2 <= self->filled && count + SMALLEST_READ <= room) {
        uint32_t c = utf16_unit(self, self->used, is_big);
        bool is_pair = (c & 0xFC00) == 0xD800;
        if (is_pair && self->used + 4 > self->filled)
            break;
        if (is_pair && (utf16_unit(self, self->used + 2, is_big) & 0xFC00) == 0xDC00) {
            self->used += 2;
            c = 0x10000 + ((c & 0x3FF) << 10 | (utf16_unit(self, self->used, is_big) & 0x3FF));
        }
        self->used += 2;
        count += encode_utf8(c, out + count);
    }
    return count;
}

static size_t from_utf16le(vp_input *input, filter *self, char *out, size_t room)
{
    (void)input;
    return from_utf16(self, out, room, false);
}

static size_t from_utf16be(vp_input *input, filter *self, char *out, size_t room)
{
    (void)input;
    return from_utf16(self, out, room, true);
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
    if (little || big)
        add_filter(input)->convert = big ? from_utf16be : from_utf16le;
    while (starts_with(input, "\xEF\xBB\xBF"))
        input->cursor += 3;
}

void vp_input_start(vp_input *input, bool may_be_text)
{
    if (input->medium.is_port) /* whose first bytes are noise */
        return;
    if (input->host->start_gunzip && starts_with(input, "\x1F\x8B\x08")) {
        input->host->start_gunzip(add_filter(input));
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

bool vp_input_open(vp_input *input, const vp_host *host, const char *path,
                   const vp_port_options *options, vp_error *error)
{
    *input = (vp_input){
        .host = host, .path = path, .name = strcmp(path, "-") ? path : "<stdin>", .error = error};
    char *room = vp_alloc(VP_INPUT_MARGIN + VP_INPUT_CAPACITY + VP_INPUT_PADDING, 1);
    input->cursor = input->end = input->buffer = room + VP_INPUT_MARGIN;
    bool is_open = host->open(input, options);
    input->at_end = !is_open || input->medium.is_folder;
    return is_open;
}

void vp_input_close(vp_input *input)
{
    if (input->medium.close)
        input->medium.close(input);
    while (input->filter) {
        filter *closing = input->filter;
        input->filter = closing->below;
        if (closing->release)
            closing->release(closing->state);
        free(closing);
    }
    free(input->buffer ? input->buffer - VP_INPUT_MARGIN : NULL);
}

void vp_side_file_open(vp_input *input, const vp_host *host, const char *path, bool may_be_text,
                       vp_error *error)
{
    if (vp_input_open(input, host, path, &(vp_port_options){.interrupt_ends_port = true}, error))
        vp_input_start(input, may_be_text);
    if (input->medium.is_folder)
        vp_input_fail(input, 0, "it is a folder");
}

bool vp_side_file_close(vp_input *input)
{
    if (input->cut_short)
        vp_input_fail(input, 0, "the file is cut short");
    vp_input_close(input);
    return !vp_failed(input->error);
}

/* Mostly, the few bytes that are kept are put before the next block, which then stays where it is.
 * Returns the number of new bytes. */
static size_t take_from_block(vp_input *input, size_t kept, bool is_new)
{
    size_t count = input->block_size;
    if (is_new && count && kept + VP_INPUT_MARGIN <= VP_INPUT_HEADROOM) {
        input->cursor = memcpy(input->block - kept, input->cursor, kept);
        input->block_size = 0;
        return count;
    }
    count = count < VP_INPUT_CAPACITY - kept ? count : VP_INPUT_CAPACITY - kept;
    input->cursor = memmove(input->buffer, input->cursor, kept);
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
    bool is_lent = !input->block_size && !input->filter && input->medium.lend &&
                   input->medium.lend(input, &input->block, &input->block_size);
    size_t count = 0;
    if (is_lent || input->block_size) {
        count = take_from_block(input, kept, is_lent);
    } else {
        input->cursor = memmove(input->buffer, input->cursor, kept);
        count = pull(input, input->filter, input->buffer + kept, VP_INPUT_CAPACITY - kept);
    }
    input->end = input->cursor + kept + count;
    *input->end = '\0';
    input->at_end = count == 0;
    input->cut_short |= input->at_end && input->medium.was_interrupted;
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

FILE *vp_input_as_file(vp_input *input)
{
    if (input->medium.is_file && !input->filter)
        return input->medium.reopen(input);

    FILE *copy = input->host->open_temporary ? input->host->open_temporary() : NULL;
    int64_t total = 0;
    while (copy && total <= MAX_COPIED_BYTES && !ferror(copy) && vp_input_need(input, 1)) {
        total += (int64_t)fwrite(input->cursor, 1, vp_input_available(input), copy);
        input->cursor = input->end;
    }
    if (!copy || fflush(copy) != 0 || ferror(copy))
        vp_input_cannot_read(input, "there is no room for a temporary copy");
    else if (total > MAX_COPIED_BYTES)
        vp_input_cannot_read(input, "more than 4 GiB of this format must come as a plain file");
    if (!copy || !vp_failed(input->error))
        return copy;
    fclose(copy);
    return NULL;
}

bool vp_input_fail(vp_input *input, uint64_t line, const char *format, ...)
{
    /* What a reader stumbles on once it has been cut off is not the file's fault. */
    if (input->is_stopped)
        return false;
    char text[1536];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    input->is_stopped = true;
    if (line)
        return vp_fail(input->error, "%s:%" PRIu64 ": %s", vp_escape(input->name).text, line, text);
    return vp_fail(input->error, "%s: %s", vp_escape(input->name).text, text);
}

bool vp_input_fail_too_late(vp_input *input, uint64_t line)
{
    return vp_input_fail(input, line, "the time passes the limit of %" PRId64 " seconds",
                         VP_TIME_MAX / VP_SECONDS(1));
}

bool vp_input_cannot_read(vp_input *input, const char *why)
{
    input->is_stopped = true;
    return vp_fail(input->error, "cannot read %s: %s", vp_escape(input->name).text, why);
}
