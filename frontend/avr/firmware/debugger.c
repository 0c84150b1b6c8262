/* simavr's debugger listens on every interface, and whoever connects controls the simulation. So it
 * is opened on a throwaway port, and its socket is swapped for one on loopback before it can
 * accept. */
#include <arpa/inet.h>
#include <errno.h>
#include <sim_avr.h>
#include <sim_gdb.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "frontend/avr/firmware/mcu.h"

enum {
    SEARCHED_DESCRIPTORS = 1024
};

static bool is_listening(int descriptor)
{
    int listening = 0;
    socklen_t size = sizeof listening;
    return getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &listening, &size) == 0 && listening;
}

static int listen_on_loopback(uint16_t port)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int reuse = 1;
    int descriptor = socket(AF_INET, SOCK_STREAM, 0);
    if (descriptor < 0)
        return -1;
    setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse);
    if (bind(descriptor, (const struct sockaddr *)&address, sizeof address) == 0 &&
        listen(descriptor, 1) == 0)
        return descriptor;
    int cause = errno;
    close(descriptor);
    errno = cause;
    return -1;
}

bool vp_mcu_await_debugger(vp_mcu *mcu, uint16_t port)
{
    int loopback = listen_on_loopback(port);
    if (loopback < 0)
        return vp_source_fail(mcu->source, 0, "cannot open port %u for the debugger: %s", port,
                              strerror(errno));
    bool was_listening[SEARCHED_DESCRIPTORS];
    for (int descriptor = 0; descriptor < SEARCHED_DESCRIPTORS; descriptor++)
        was_listening[descriptor] = is_listening(descriptor);

    void (*quiet_sleep)(avr_t *, avr_cycle_count_t) = mcu->avr->sleep;
    mcu->avr->gdb_port = 0;
    vp_mcu_call_quietly(mcu, avr_gdb_init);
    mcu->avr->sleep = quiet_sleep;
    bool swapped = false;
    for (int descriptor = 0; descriptor < SEARCHED_DESCRIPTORS && !swapped; descriptor++)
        swapped = !was_listening[descriptor] && is_listening(descriptor) &&
                  dup2(loopback, descriptor) >= 0;
    close(loopback);
    if (!swapped)
        return vp_source_fail(mcu->source, 0, "simavr's debugger did not start");
    mcu->avr->state = cpu_Stopped;
    return vp_source_remark(mcu->source, VP_NOTE, 0,
                            "halted for avr-gdb: target remote 127.0.0.1:%u", port);
}
