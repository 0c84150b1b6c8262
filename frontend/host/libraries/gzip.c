#include <zlib.h>

#include "frontend/base/escape.h"
#include "frontend/host/libraries/unpack.h"

enum {
    GZIP_WINDOW_BITS = MAX_WBITS + 16
};

static size_t gunzip(vp_input *input, vp_input_filter *self, char *out, size_t room)
{
    z_stream *gzip = self->state;
    gzip->next_out = (Bytef *)out;
    gzip->avail_out = (uInt)room;
    do {
        while (!self->needs_more && self->used < self->filled && !self->pending[self->used])
            self->used++; /* padding after a member */
        self->needs_more |= self->used < self->filled;
        gzip->next_in = self->pending + self->used;
        gzip->avail_in = (uInt)(self->filled - self->used);
        int result = inflate(gzip, Z_NO_FLUSH);
        self->used = self->filled - gzip->avail_in;
        if (result == Z_STREAM_END) {
            self->needs_more = false;
            inflateReset(gzip);
        } else if (result != Z_OK && result != Z_BUF_ERROR) {
            return vp_fail(input->error, "%s: the gzip data is corrupt near byte %lld: %s",
                           vp_escape(input->name).text,
                           (long long)(input->medium.position - gzip->avail_in),
                           gzip->msg ? gzip->msg : "unknown cause");
        }
    } while (gzip->avail_out == room && gzip->avail_in > 0);
    return room - gzip->avail_out;
}

static void release(void *gzip)
{
    inflateEnd(gzip);
    free(gzip);
}

void vp_start_gunzip(vp_input_filter *filter)
{
    z_stream *gzip = vp_alloc(1, sizeof *gzip);
    if (inflateInit2(gzip, GZIP_WINDOW_BITS) != Z_OK)
        vp_must_have(NULL);
    filter->convert = gunzip;
    filter->release = release;
    filter->state = gzip;
}
