/* A serial port that is only listened to. */
#ifndef VP_SERIAL_PORT_H
#define VP_SERIAL_PORT_H

#include <sys/stat.h>

#include "emu/base/util.h"

typedef struct vp_serial_port {
    const char *path;
    uint32_t baud;    /* 0 keeps the port's own, and is then set to that */
    struct stat node; /* of the path when it was opened */
} vp_serial_port;

/* Any terminal but the user's own. */
bool vp_is_serial_port(int descriptor);

/* Sets 8N1, and no echo, flow control or line editing. If that fails, errno says why. */
bool vp_serial_port_set_up(vp_serial_port *port, int descriptor);

/* A board with its own USB leaves when it resets, and comes back under the same name. */
bool vp_serial_port_may_come_back(const vp_serial_port *port);
int vp_serial_port_reopen(vp_serial_port *port); /* -1 if it is not back yet */

#endif
