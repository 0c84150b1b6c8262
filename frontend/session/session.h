/* One run of one input. The session owns the bytes, the description of the hardware and the panel.
 * It plays the reader's events into the panel, and tells its observers. */
#ifndef VP_SESSION_H
#define VP_SESSION_H

#include "frontend/detect/module/choice.h"
#include "frontend/session/explanation.h"
#include "frontend/session/message.h"
#include "frontend/session/responder.h"

enum {
    VP_MAX_OBSERVERS = 4
};

/* Every function may be NULL. */
typedef struct vp_observer {
    void *self;
    void (*start)(void *self, vp_panel *panel); /* before its first traffic */
    void (*message)(void *self, const vp_message *message);
    void (*command)(void *self, const vp_command *command);

    /* These come in pairs, around all else that an event brings about. With `before`, each event is
     * small enough for journal.h. If `after` says false, the run ends. */
    void (*before)(void *self, const vp_event *event);
    bool (*after)(void *self, const vp_event *event);
    bool needs_traffic; /* else edges may take a shortcut past those two */

    /* The panel is stopped at the time that is `due`, for `wake`. VP_TIME_MAX is never. */
    vp_time (*due)(void *self);
    void (*wake)(void *self);
} vp_observer;

/* As `due`: it is to see every edge and every byte by itself. */
vp_time vp_at_every_step(void *self);

typedef struct vp_session {
    vp_error error;
    vp_input input;
    vp_source source;
    vp_hardware hardware;
    vp_panel *panel; /* NULL until the module is known */
    VP_ARRAY(vp_message) messages;
    vp_driver_check driver; /* as of the last look */

    FILE *log;           /* gets the messages and the firmware's text as they come; may be NULL */
    bool hides_findings; /* from the log */

    /* The rest is the session's own. */
    vp_source_options options;
    vp_responder responder;
    vp_serial *decoder; /* in place of a panel */
    vp_observer observers[VP_MAX_OBSERVERS];
    size_t observer_count;
    size_t told; /* of the messages */
    bool has_ended;
} vp_session;

/* If the input cannot be opened, the session has that error. With no `path` it has no input, and is
 * for a source that is run by hand and whose events go nowhere. */
vp_session *vp_session_open(const char *path, const vp_source_options *options, FILE *log);
void vp_session_close(vp_session *session);

void vp_session_observe(vp_session *session, vp_observer observer);

/* Reads the input to its end. False on an error, which includes traffic for no known module. */
bool vp_session_run(vp_session *session);

/* The same with no module and no panel. The traffic is fed to `decoder`, unless that is NULL. */
bool vp_session_run_bare(vp_session *session, vp_serial *decoder);

/* Tells the panel that the input has ended. Where the user cut it off, what is unfinished is not
 * worth a word. */
void vp_session_finish(vp_session *session);

/* A dark glass is not the firmware's fault if it waits for hardware that is not simulated. The
 * session then fails. */
bool vp_session_can_judge(vp_session *session);

/* Does nothing unless the start has been guessed to be late. */
void vp_session_fail_for_late_start(const vp_session *session, vp_error *error);
/* Says that what looks like a fault may come from a loss in the input. */
void vp_session_fail_for_loss(const vp_session *session, vp_error *error);

/* Whether a message is left out of the log, for the summary to name its rule. */
bool vp_session_folds(const vp_session *session, const vp_message *message);
/* Adds a message of the caller's own. */
void vp_session_say(vp_session *session, const vp_message *message);

/* Brings `driver` up to date before the end. */
void vp_session_check_driver(vp_session *session);

vp_explanation vp_session_explain(const vp_session *session);

#endif
