#include "frontend/host/os/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

#include "emu/base/util.h"

enum {
    MOST_TEMPORARIES = 8 /* at a time; no command writes more than a film and a picture */
};

static atomic_bool has_come;
static struct sigaction earlier_interrupt, earlier_terminate;
static _Atomic(const char *) temporaries[MOST_TEMPORARIES];

static void die_by(int number)
{
    for (size_t i = 0; i < MOST_TEMPORARIES; i++) {
        const char *path = temporaries[i];
        if (path)
            unlink(path);
    }
    signal(number, SIG_DFL);
    raise(number);
}

/* Handles the signals only while there is a file to remove. One that is ignored, as under nohup, or
 * that has another handler, stays as it is. */
static void update_handlers(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction wanted = {.sa_handler = SIG_DFL};
    for (size_t i = 0; i < MOST_TEMPORARIES; i++) {
        if (temporaries[i])
            wanted.sa_handler = die_by;
    }
    for (size_t i = 0; i < VP_COUNT(fatal); i++) {
        struct sigaction present;
        if (sigaction(fatal[i], NULL, &present) == 0 &&
            (present.sa_handler == SIG_DFL || present.sa_handler == die_by))
            sigaction(fatal[i], &wanted, NULL);
    }
}

static void on_signal(int number)
{
    if (atomic_exchange(&has_come, true) && number == SIGINT)
        die_by(SIGINT);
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
    update_handlers();
}

bool vp_interrupt_has_come(void)
{
    return has_come;
}

static void replace_temporary(const char *old_path, const char *new_path)
{
    for (size_t i = 0; i < MOST_TEMPORARIES; i++) {
        const char *expected = old_path;
        if (atomic_compare_exchange_strong(&temporaries[i], &expected, new_path))
            break;
    }
    update_handlers();
}

void vp_interrupt_add_temporary(const char *path)
{
    replace_temporary(NULL, path);
}

void vp_interrupt_forget_temporary(const char *path)
{
    replace_temporary(path, NULL);
}
