/* Reading an input of any format, for a module that may first have to be recognised. */
#ifndef VP_RUN_H
#define VP_RUN_H

#include "frontend/base/source/source.h"

/* Reads an opened source to its end. The sink gets one VP_EVENT_MODULE. The traffic is held back
 * until then, and only its time passes. False on an error, which includes traffic for no known
 * module. */
bool vp_run(vp_source *source, vp_sink sink);

#endif
