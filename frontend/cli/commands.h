#ifndef VP_COMMANDS_H
#define VP_COMMANDS_H

#include "frontend/cli/program.h"

vp_command_main vp_main_show, vp_main_check, vp_main_decode, vp_main_diff, vp_main_convert,
    vp_main_list;

#endif
