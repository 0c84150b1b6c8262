/* vpanel.ini: the options that describe a project's hardware. The command line wins over it. */
#ifndef VP_CONFIG_H
#define VP_CONFIG_H

#include "frontend/cli/options.h"

/* Reads the file, if there is one, into options that hold the whole command line. */
bool vp_config_read(vp_options *options, vp_error *error);

/* Says on standard error that the file was read, and what was taken from it. */
void vp_config_announce(const vp_config *config);

void vp_config_free(vp_config *config);

#endif
