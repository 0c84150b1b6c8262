/* What a module was sent up to first light: its bytes, and the commands that they made. */
#ifndef VP_INIT_RECORDING_H
#define VP_INIT_RECORDING_H

#include "frontend/session/session.h"

/* The longest that a module asks for after its last command is 120 ms. */
#define VP_LONGEST_LAST_WAIT_PS VP_MS(200)

typedef struct vp_init_byte {
    vp_time start_ps, latch_ps; /* the first includes a start byte, or an I2C address */
    vp_time silence_ps;         /* since the module's last byte */
    uint8_t value;
    bool is_data;
} vp_init_byte;

typedef struct vp_init_command {
    vp_command_kind kind;
    vp_time end_ps;
    bool reset_level;
    bool fell_unseen; /* RESET was low before the input began */
    char *text;       /* its name and meaning */
} vp_init_command;

typedef struct vp_init_recording {
    vp_session *session; /* its warnings and errors go into the file */
    vp_panel *panel;     /* the session's; from first light on, a snapshot */
    VP_ARRAY(vp_init_byte) bytes;
    VP_ARRAY(vp_init_command) commands;
    vp_time end_ps; /* of the silence after the last command */
    bool is_lit, clock_idles_high, uses_cs;

    vp_deframer deframer;
    bool has_ended;
} vp_init_recording;

/* Runs a session that has just been opened, and takes it over. */
vp_init_recording *vp_init_record(vp_session *session);
void vp_init_recording_free(vp_init_recording *recording);

/* Prints a problem, and keeps it for the head of the file. */
void vp_init_report(vp_init_recording *recording, vp_severity severity, const char *text);

/* Whether the glass lit, with no error. */
bool vp_init_succeeded(const vp_init_recording *recording);

#endif
