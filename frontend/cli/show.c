/* The window is a program of its own, so that no other command pays for loading SDL. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/cli/commands.h"
#include "frontend/host/os/own_path.h"

#define WINDOW_PROGRAM "vpanel-window"

/* It lies beside this program in a build, and in libexec once installed. Returns only if
 * it fails. */
static void exec_window(char **argv, vp_error *error)
{
    static const char *const places[] = {WINDOW_PROGRAM, VP_LIBEXEC_FROM_BIN "/" WINDOW_PROGRAM};
    char *self = vp_own_path(argv[0]);
    for (size_t i = 0; i < VP_COUNT(places); i++) {
        char *path = vp_path_beside(self, places[i]);
        execv(path, argv);
        free(path);
    }
    vp_fail(error, "cannot start " WINDOW_PROGRAM ", which belongs with this program: %s",
            strerror(errno));
    free(self);
}

vp_verdict vp_main_show(vp_options *options, vp_error *error)
{
    vp_error no_window = {""};
    if (VP_HAVE_WINDOW)
        exec_window(options->argv, &no_window);
    if (options->view.record)
        return vp_main_check(options, error);
    if (VP_HAVE_WINDOW)
        *error = no_window;
    else
        vp_fail(error, "this vpanel was built without SDL2, so it has no window.\n"
                       "Install libsdl2-dev, libsdl2-ttf-dev and libfontconfig-dev, and build it "
                       "again.\n" VP_NO_WINDOW_ADVICE);
    return VP_TROUBLE;
}
