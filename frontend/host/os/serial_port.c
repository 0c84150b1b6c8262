#include "frontend/host/os/serial_port.h"

#include <asm/termbits.h> /* and not termios.h, which has no rates such as 250000 */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "emu/base/text.h"

bool vp_is_serial_port(int descriptor)
{
    return isatty(descriptor) && tcgetpgrp(descriptor) < 0;
}

/* Other programs can read back only a rate that is set by its code. */
static tcflag_t code_of(uint32_t baud)
{
    static const uint32_t codes[][2] = {
        {1200, B1200},     {2400, B2400},       {4800, B4800},       {9600, B9600},
        {19200, B19200},   {38400, B38400},     {57600, B57600},     {115200, B115200},
        {230400, B230400}, {460800, B460800},   {500000, B500000},   {576000, B576000},
        {921600, B921600}, {1000000, B1000000}, {1500000, B1500000}, {2000000, B2000000},
    };
    for (size_t i = 0; i < VP_COUNT(codes); i++) {
        if (codes[i][0] == baud)
            return codes[i][1];
    }
    return BOTHER;
}

bool vp_serial_port_set_up(vp_serial_port *port, int descriptor)
{
    struct termios2 mode;
    if (ioctl(descriptor, TCGETS2, &mode) != 0)
        return false;
    port->baud = port->baud ? port->baud : mode.c_ospeed;
    mode.c_iflag = IGNBRK;
    mode.c_lflag = 0;
    mode.c_cflag = (mode.c_cflag & HUPCL) | CS8 | CREAD | CLOCAL | code_of(port->baud);
    mode.c_ispeed = mode.c_ospeed = port->baud;
    mode.c_cc[VMIN] = 1;
    mode.c_cc[VTIME] = 0;
    lstat(port->path, &port->node);
    return ioctl(descriptor, TCSETS2, &mode) == 0;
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
