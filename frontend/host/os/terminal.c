#include "frontend/host/os/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "emu/base/units.h"
#include "frontend/base/escape.h"

#define PROGRESS_DELAY_NS INT64_C(500000000)
#define PROGRESS_INTERVAL_NS INT64_C(100000000)

static bool is_capable_terminal(FILE *out)
{
    const char *kind = getenv("TERM");
    return isatty(fileno(out)) && !(kind && !strcmp(kind, "dumb"));
}

void vp_print_inked(FILE *out, vp_ink ink, const char *text)
{
    static const char *const codes[] = {[VP_INK_BOLD] = "1",
                                        [VP_INK_RED] = "1;31",
                                        [VP_INK_YELLOW] = "1;33",
                                        [VP_INK_GREEN] = "1;32",
                                        [VP_INK_CYAN] = "36"};
    const char *no_colour = getenv("NO_COLOR");
    bool inked = !(no_colour && *no_colour) && is_capable_terminal(out);
    if (inked)
        fprintf(out, "\033[%sm", codes[ink]);
    vp_print(out, "%s", text);
    if (inked)
        fputs("\033[0m", out);
}

int64_t vp_wall_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static struct {
    bool enabled, shown;
    int64_t next_ns;
} progress;

void vp_progress_start(void)
{
    progress.enabled = is_capable_terminal(stderr);
    progress.next_ns = vp_wall_ns() + PROGRESS_DELAY_NS;
}

void vp_progress_show(double fraction, vp_time emulated_ps)
{
    if (!progress.enabled || vp_wall_ns() < progress.next_ns)
        return;
    progress.next_ns = vp_wall_ns() + PROGRESS_INTERVAL_NS;
    progress.shown = true;
    fputs("\r\033[K", stderr);
    if (fraction >= 0)
        fprintf(stderr, "%3d %%, ", (int)(100 * fraction));
    fprintf(stderr, "%s emulated", vp_format_duration(emulated_ps).text);
}

void vp_progress_clear(void)
{
    if (progress.shown) {
        fputs("\r\033[K", stderr);
        progress.shown = false;
    }
}
