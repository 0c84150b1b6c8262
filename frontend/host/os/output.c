#include "frontend/host/os/output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/host/os/interrupt.h"

static bool cannot_write(const char *name, vp_error *error)
{
    return vp_fail(error, "cannot write %s: %s", vp_escape(name).text,
                   errno ? strerror(errno) : "a write failed");
}

/* errno cannot tell, since the write that failed may be long past. */
static bool has_lost_its_reader(int descriptor)
{
    struct pollfd end = {.fd = descriptor};
    return poll(&end, 1, 0) > 0 && (end.revents & (POLLERR | POLLHUP));
}

bool vp_flush(FILE *file, const char *name, vp_error *error)
{
    if (fflush(file) == 0 && !ferror(file))
        return true;
    if (file == stdout && has_lost_its_reader(STDOUT_FILENO))
        return false;
    return cannot_write(name, error);
}

static void forget_temporary(vp_output *output)
{
    vp_interrupt_forget_temporary(output->temporary);
    free(output->temporary);
}

static FILE *open_temporary(vp_output *output, const struct stat *existing)
{
    char *resolved = existing ? realpath(output->name, NULL) : NULL;
    output->target = resolved ? resolved : vp_strdup(output->name);
    int descriptor = -1;
    for (unsigned attempt = 0; descriptor < 0 && (attempt == 0 || errno == EEXIST); attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".vpanel-%ld-%u.tmp", (long)getpid(), attempt);
        forget_temporary(output);
        output->temporary = vp_path_beside(output->target, name);
        vp_interrupt_add_temporary(output->temporary);
        descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    if (descriptor < 0)
        return NULL;
    if (existing)
        fchmod(descriptor, existing->st_mode & 0777);
    return vp_must_have(fdopen(descriptor, "wb"));
}

static void release(vp_output *output)
{
    free(output->name);
    free(output->target);
    forget_temporary(output);
    *output = (vp_output){0};
}

bool vp_is_standard_output(const char *path)
{
    return path && (!strcmp(path, "-") || !strcmp(path, "/dev/stdout"));
}

bool vp_output_is_input(const char *path, const char *input_path)
{
    struct stat in, out;
    return (strcmp(input_path, "-") ? stat(input_path, &in) : fstat(STDIN_FILENO, &in)) == 0 &&
           (vp_is_standard_output(path) ? fstat(STDOUT_FILENO, &out) : stat(path, &out)) == 0 &&
           S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

bool vp_output_open(vp_output *output, const char *path, vp_error *error)
{
    bool standard = vp_is_standard_output(path);
    *output = (vp_output){.name = vp_strdup(standard ? "standard output" : path)};
    struct stat existing;
    bool exists = stat(path, &existing) == 0;
    if (standard)
        output->file = stdout;
    else if (exists && !S_ISREG(existing.st_mode))
        output->file = fopen(path, "wb");
    else
        output->file = open_temporary(output, exists ? &existing : NULL);
    if (output->file)
        return true;
    cannot_write(path, error);
    release(output);
    return false;
}

bool vp_output_close(vp_output *output, vp_error *error)
{
    if (!output->file)
        return !vp_failed(error);
    bool whole = vp_flush(output->file, output->name, error) && !vp_failed(error);
    if (whole && output->temporary && fsync(fileno(output->file)) != 0)
        whole = cannot_write(output->name, error);
    if (output->file != stdout && fclose(output->file) != 0)
        whole = cannot_write(output->name, error);
    if (whole && output->temporary && rename(output->temporary, output->target) != 0)
        whole = cannot_write(output->name, error);
    if (!whole && output->temporary)
        unlink(output->temporary);
    release(output);
    return whole;
}
