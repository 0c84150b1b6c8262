/* Lets Ctrl-C end an input, and not the program. A second Ctrl-C ends the program. */
#ifndef VP_INTERRUPT_H
#define VP_INTERRUPT_H

#include <stdbool.h>

/* `terminate_too` adds SIGTERM, which timeout(1) sends. */
void vp_interrupt_catch(bool terminate_too);
void vp_interrupt_release(void);
bool vp_interrupt_has_come(void);

#endif
