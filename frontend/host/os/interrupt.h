/* The signals that end a program: Ctrl-C, SIGTERM and SIGHUP. */
#ifndef VP_INTERRUPT_H
#define VP_INTERRUPT_H

#include <stdbool.h>

/* Lets Ctrl-C end an input, and not the program. A second Ctrl-C ends the program. `terminate_too`
 * adds SIGTERM, which timeout(1) sends. */
void vp_interrupt_catch(bool terminate_too);
void vp_interrupt_release(void);
bool vp_interrupt_has_come(void);

/* Has this file removed if one of the signals ends the program. `path` must last until it is
 * forgotten. */
void vp_interrupt_add_temporary(const char *path);
void vp_interrupt_forget_temporary(const char *path);

#endif
