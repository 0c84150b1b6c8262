#include "frontend/host/os/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_bool has_come;
static struct sigaction earlier_interrupt, earlier_terminate;

static void on_signal(int number)
{
    if (atomic_exchange(&has_come, true) && number == SIGINT) {
        signal(SIGINT, SIG_DFL);
        raise(SIGINT);
    }
}

void vp_interrupt_catch(bool terminate_too)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    has_come = false;
    sigaction(SIGINT, &action, &earlier_interrupt);
    sigaction(SIGTERM, terminate_too ? &action : NULL, &earlier_terminate);
}

void vp_interrupt_release(void)
{
    sigaction(SIGINT, &earlier_interrupt, NULL);
    sigaction(SIGTERM, &earlier_terminate, NULL);
}

bool vp_interrupt_has_come(void)
{
    return has_come;
}
