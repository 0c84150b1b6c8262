/* A whole run's commands, kept for comparing. */
#ifndef VP_TRANSCRIPT_H
#define VP_TRANSCRIPT_H

#include "frontend/session/session.h"

typedef struct vp_transcript_line {
    vp_time start_ps, wait_ps, pause_ps;
    vp_origin origin;
    const char *text; /* its bytes, name and meaning */
    bool wait_breaks_a_rule;
    bool has_gap; /* or a stall, so that its times say nothing */
    bool has_pixels;
} vp_transcript_line;

typedef struct vp_transcript {
    vp_session *session;
    VP_ARRAY(vp_transcript_line) lines;
    VP_ARRAY(uint64_t) keys; /* equal for commands that do the same */

    bool is_cut; /* the session has run on past the last line */

    vp_time broken_wait_ps;       /* when the last wait that broke a rule ended */
    struct vp_known_text **texts; /* a hash table, since most commands come again and again */
} vp_transcript;

/* Runs a session that has just been opened, and takes it over. With `init_only`, it ends at first
 * light. */
vp_transcript *vp_transcribe(vp_session *session, bool init_only);
/* Of two inits, one may never light. It is then cut where it draws more than the other. */
void vp_transcript_cut_to(vp_transcript *run, const vp_transcript *other);
void vp_transcript_free(vp_transcript *transcript);

/* A command as `decode` and `diff` show it, without its time. */
typedef struct vp_command_text {
    char text[288];
} vp_command_text;

vp_command_text vp_format_command(const vp_command *command);

#endif
