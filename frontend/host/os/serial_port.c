#include "frontend/host/os/serial_port.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "emu/base/text.h"

#if defined __linux__ && !defined VP_POSIX_ONLY
#define HAS_ANY_RATE
#include <asm/termbits.h> /* and not termios.h, which has no rates such as 250000 */
#include <sys/ioctl.h>
#else
#include <termios.h>
#endif

/* POSIX stops at 38400. */
// clang-format off
static const struct {
    uint32_t baud;
    speed_t code;
} rates[] = {
    {1200, B1200}, {2400, B2400}, {4800, B4800}, {9600, B9600}, {19200, B19200}, {38400, B38400},
#ifdef B230400
    {57600, B57600}, {115200, B115200}, {230400, B230400},
#endif
#ifdef B2000000
    {460800, B460800}, {500000, B500000}, {576000, B576000}, {921600, B921600},
    {1000000, B1000000}, {1500000, B1500000}, {2000000, B2000000},
#endif
};
// clang-format on

bool vp_is_serial_port(int descriptor)
{
    return isatty(descriptor) && tcgetpgrp(descriptor) < 0;
}

static speed_t code_of(uint32_t baud, speed_t otherwise)
{
    for (size_t i = 0; i < VP_COUNT(rates); i++) {
        if (rates[i].baud == baud)
            return rates[i].code;
    }
    return otherwise;
}

#ifdef HAS_ANY_RATE
typedef struct termios2 port_mode;

static bool get_mode(int descriptor, port_mode *mode, uint32_t *baud)
{
    if (ioctl(descriptor, TCGETS2, mode) != 0)
        return false;
    *baud = *baud ? *baud : mode->c_ospeed;
    return true;
}

/* Other programs can read back only a rate that is set by its code. */
static bool set_mode(int descriptor, port_mode *mode, uint32_t baud)
{
    mode->c_cflag |= code_of(baud, BOTHER);
    mode->c_ispeed = mode->c_ospeed = baud;
    return ioctl(descriptor, TCSETS2, mode) == 0;
}
#else
typedef struct termios port_mode;

static bool get_mode(int descriptor, port_mode *mode, uint32_t *baud)
{
    if (tcgetattr(descriptor, mode) != 0)
        return false;
    for (size_t i = 0; i < VP_COUNT(rates) && !*baud; i++)
        *baud = rates[i].code == cfgetospeed(mode) ? rates[i].baud : 0;
    return true;
}

static bool set_mode(int descriptor, port_mode *mode, uint32_t baud)
{
    speed_t code = code_of(baud, B0);
    errno = EINVAL;
    return code != B0 && cfsetispeed(mode, code) == 0 && cfsetospeed(mode, code) == 0 &&
           tcsetattr(descriptor, TCSANOW, mode) == 0;
}
#endif

bool vp_serial_port_set_up(vp_serial_port *port, int descriptor)
{
    port_mode mode;
    if (!get_mode(descriptor, &mode, &port->baud))
        return false;
    mode.c_iflag = IGNBRK;
    mode.c_lflag = 0;
    mode.c_cflag = (mode.c_cflag & HUPCL) | CS8 | CREAD | CLOCAL;
    mode.c_cc[VMIN] = 1;
    mode.c_cc[VTIME] = 0;
    lstat(port->path, &port->node);
    return set_mode(descriptor, &mode, port->baud);
}

/* The name of a pseudo-terminal goes to whoever opens one next. */
bool vp_serial_port_may_come_back(const vp_serial_port *port)
{
    return !vp_after_prefix(port->path, "/dev/pts/") && !vp_after_prefix(port->path, "/dev/fd/") &&
           !vp_after_prefix(port->path, "/dev/stdin") && port->node.st_ino;
}

int vp_serial_port_reopen(vp_serial_port *port)
{
    struct stat node;
    if (lstat(port->path, &node) != 0 ||
        (node.st_ino == port->node.st_ino && node.st_ctim.tv_sec == port->node.st_ctim.tv_sec &&
         node.st_ctim.tv_nsec == port->node.st_ctim.tv_nsec))
        return -1;
    int descriptor = open(port->path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0 ||
        (vp_is_serial_port(descriptor) && vp_serial_port_set_up(port, descriptor)))
        return descriptor;
    close(descriptor);
    return -1;
}
