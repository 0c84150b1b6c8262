/* The frame that both programs, vpanel and its window, put around a command. */
#ifndef VP_PROGRAM_H
#define VP_PROGRAM_H

#include "frontend/cli/options.h"

/* An error that is set makes the status 2, whatever is returned. */
typedef vp_verdict vp_command_main(vp_options *options, vp_error *error);

/* Parses the command line, runs `command` unless help was asked for, and gives the exit status. */
int vp_program_main(int argc, char **argv, vp_command_main *command);

void vp_print_error(const vp_error *error);

#define VP_NO_WINDOW_ADVICE \
    "For a picture, use 'vpanel check INPUT --png FILE'; for a film, --record FILE.gif."

#endif
