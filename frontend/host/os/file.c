#include "frontend/host/os/file.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/host/os/interrupt.h"
#include "frontend/host/os/read_ahead.h"
#include "frontend/host/os/serial_port.h"

enum {
    POLL_MS = 100,
    LONG_INPUT_BYTES = 4 << 20, /* for which a second thread pays */
    PORT_RETURN_MS = 3000,
    PIPE_BYTES = 8 * VP_INPUT_CAPACITY
};

_Static_assert((int)VP_AHEAD_HEADROOM >= VP_INPUT_HEADROOM &&
                   (int)VP_AHEAD_PADDING >= VP_INPUT_PADDING,
               "blocks that are read ahead are lent as they are");

typedef struct file {
    int descriptor;
    vp_serial_port port;
    bool waits_for_port;
    int64_t interrupted_at;
    vp_read_ahead *ahead; /* of a long input */
} file;

/* What was on its way at the time is still read. */
static bool ends_by_interrupt(vp_medium *medium, bool has_bytes)
{
    file *self = medium->self;
    if (!medium->ends_on_interrupt || !vp_interrupt_has_come())
        return false;
    if (!medium->was_interrupted)
        self->interrupted_at = medium->position;
    medium->was_interrupted = true;
    return !has_bytes || medium->position - self->interrupted_at > (int64_t)3 * PIPE_BYTES;
}

static bool is_readable(int descriptor, int within_ms)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, within_ms) > 0;
}

static bool gets_bytes(const file *self, int within_ms)
{
    return self->ahead ? vp_read_ahead_wait(self->ahead, within_ms)
                       : is_readable(self->descriptor, within_ms);
}

static bool wait_for_bytes(vp_input *input)
{
    vp_medium *medium = &input->medium;
    if (medium->is_file || gets_bytes(medium->self, 0))
        return !ends_by_interrupt(medium, true) && vp_input_may_read(input, -1);
    for (int stalled_ms = 0; vp_input_may_read(input, stalled_ms);) {
        bool has_bytes = gets_bytes(medium->self, POLL_MS);
        if (ends_by_interrupt(medium, has_bytes))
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
    file *self = input->medium.self;
    close(self->descriptor);
    self->descriptor = -1;
    for (int waited_ms = 0; self->descriptor < 0; waited_ms += self->waits_for_port ? 0 : POLL_MS) {
        if (!vp_serial_port_may_come_back(&self->port) || waited_ms >= PORT_RETURN_MS ||
            ends_by_interrupt(&input->medium, false) || !vp_input_may_read(input, POLL_MS))
            return false;
        poll(NULL, 0, POLL_MS);
        self->descriptor = vp_serial_port_reopen(&self->port);
    }
    return true;
}

static size_t read_bytes(vp_input *input, char *out, size_t room)
{
    vp_medium *medium = &input->medium;
    const file *self = medium->self;
    while (self->descriptor >= 0 && wait_for_bytes(input)) {
        ssize_t count = read(self->descriptor, out, room);
        if (count > 0) {
            medium->position += count;
            return (size_t)count;
        }
        if (count < 0 && (errno == EINTR || errno == EAGAIN))
            continue;
        if (medium->is_port && wait_for_port(input)) {
            *out = '\n'; /* ends the line that the reset cut */
            return 1;
        }
        if (count < 0 && !medium->is_port)
            vp_input_cannot_read(input, strerror(errno));
        break;
    }
    return 0;
}

static ssize_t fill_block(void *descriptor, char *block, size_t room)
{
    if (!is_readable(*(const int *)descriptor, POLL_MS))
        return -EAGAIN;
    ssize_t count = read(*(const int *)descriptor, block, room);
    return count >= 0 ? count : errno == EINTR ? -EAGAIN : -errno;
}

static bool lend_block(vp_input *input, char **block, size_t *size)
{
    vp_medium *medium = &input->medium;
    file *self = medium->self;
    if (vp_max(medium->size, medium->position) <= LONG_INPUT_BYTES || !medium->position ||
        medium->is_port)
        return false;
    if (!self->ahead)
        self->ahead = vp_read_ahead_start(fill_block, &self->descriptor);
    ssize_t count = wait_for_bytes(input) ? vp_read_ahead_take(self->ahead, block) : 0;
    if (count < 0)
        vp_input_cannot_read(input, strerror((int)-count));
    *size = (size_t)vp_max(count, 0);
    medium->position += (int64_t)*size;
    return true;
}

static FILE *reopen(vp_input *input)
{
    int descriptor = dup(((const file *)input->medium.self)->descriptor);
    return descriptor < 0 ? NULL : vp_must_have(fdopen(descriptor, "rb"));
}

static void close_file(vp_input *input)
{
    file *self = input->medium.self;
    if (input->medium.ends_on_interrupt)
        vp_interrupt_release();
    vp_read_ahead_stop(self->ahead);
    if (self->descriptor >= 0)
        close(self->descriptor);
    free(self);
}

static bool use_port(vp_input *input, const vp_port_options *options)
{
    vp_medium *medium = &input->medium;
    file *self = medium->self;
    medium->is_port =
        (options->baud || strcmp(input->path, "-") != 0) && vp_is_serial_port(self->descriptor);
    self->port = (vp_serial_port){input->path, options->baud};
    self->waits_for_port = options->waits_for_port;
    if (medium->is_port && !vp_serial_port_set_up(&self->port, self->descriptor))
        return vp_fail(input->error, "cannot set up the serial port %s: %s",
                       vp_escape(input->name).text, strerror(errno));
    medium->baud = self->port.baud;
    return true;
}

bool vp_file_open(vp_input *input, const vp_port_options *options)
{
    file *self = vp_alloc(1, sizeof *self);
    vp_medium *medium = &input->medium;
    *medium = (vp_medium){.self = self, read_bytes, lend_block, reopen, close_file};
    /* Without O_NONBLOCK, opening a FIFO would wait for its writer with no way to give up. */
    self->descriptor = strcmp(input->path, "-")
                           ? open(input->path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)
                           : dup(STDIN_FILENO);
    struct stat status;
    if (self->descriptor < 0 && errno == EACCES && vp_after_prefix(input->path, "/dev/tty"))
        return vp_input_cannot_read(input,
                                    "permission denied. For serial ports, join the group dialout");
    if (self->descriptor < 0 || fstat(self->descriptor, &status) != 0)
        return vp_input_cannot_read(input, strerror(errno));
    medium->is_file = S_ISREG(status.st_mode);
    medium->is_folder = S_ISDIR(status.st_mode);
    medium->size = medium->is_file ? status.st_size : 0;
#ifdef F_SETPIPE_SZ
    if (S_ISFIFO(status.st_mode)) /* fewer and larger reads; it is fine if this is refused */
        fcntl(self->descriptor, F_SETPIPE_SZ, PIPE_BYTES);
#endif
    if (!use_port(input, options))
        return false;
    medium->ends_on_interrupt =
        medium->is_port ? options->interrupt_ends_port
                        : options->interrupt_ends_pipe && !medium->is_file && !medium->is_folder;
    if (medium->ends_on_interrupt)
        vp_interrupt_catch(medium->is_port);
    return true;
}
