#include "frontend/cli/commands.h"
#include "frontend/cli/config.h"
#include "frontend/host/os/huge_pages.h"

static vp_verdict run_command(vp_options *options, vp_error *error)
{
    static vp_command_main *const commands[VP_COMMAND_COUNT] = {
        [VP_SHOW] = vp_main_show, [VP_CHECK] = vp_main_check,     [VP_DECODE] = vp_main_decode,
        [VP_DIFF] = vp_main_diff, [VP_CONVERT] = vp_main_convert, [VP_LIST] = vp_main_list,
    };
    /* Here, so that the window's program does not repeat it. */
    vp_config_announce(&options->config);
    return commands[options->command](options, error);
}

int main(int argc, char **argv)
{
    vp_use_huge_pages();
    return vp_program_main(argc, argv, run_command);
}
