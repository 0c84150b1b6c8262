/* Anything said about a run, placed in its input and printed like a compiler's message. */
#ifndef VP_MESSAGE_H
#define VP_MESSAGE_H

#include "emu/chip/findings.h"
#include "frontend/base/source/source.h"

typedef struct vp_message {
    vp_severity severity;
    const char *id; /* a rule's, or "input", "assertion" or "picture" */
    char text[1024];
    char advice[1536]; /* may be empty */
    vp_time time_ps;   /* or VP_NEVER */
    vp_time known_ps;  /* from when a panel knows of it, which may be a byte later */
    vp_place place;
    vp_time since_ps; /* where a measured wait began, or VP_NEVER */
    vp_place since;
    vp_interval interval; /* of a timing finding */
} vp_message;

/* Only the panel knows of a finding. */
static inline bool vp_message_is_finding(const vp_message *message)
{
    return message->known_ps != VP_NEVER;
}

/* A message with no text yet. */
vp_message vp_message_at(const vp_source *source, vp_origin origin, vp_severity severity,
                         const char *id);

vp_message vp_message_of_finding(const vp_source *source, const vp_finding *finding);
vp_message vp_message_of_remark(const vp_source *source, const vp_event *remark);

void vp_message_print(const vp_host *host, const vp_message *message, FILE *out);

#endif
