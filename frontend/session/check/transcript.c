#include "frontend/session/check/transcript.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/panel/inspect.h"

enum {
    TEXT_BUCKETS = 1 << 16,
    MAX_COMMANDS = 20000000
};

typedef struct vp_known_text {
    struct vp_known_text *next;
    char text[];
} known_text;

vp_command_text vp_format_command(const vp_command *command)
{
    vp_command_text line = {""};
    vp_append(line.text, sizeof line.text, "%-10s  %-13s  %s", command->code, command->name,
              command->meaning);
    return line;
}

static uint64_t hash_text(const char *text)
{
    uint64_t hash = 0;
    for (; *text; text++)
        hash = (hash + (uint8_t)*text) * UINT64_C(0x9E3779B97F4A7C15);
    return hash;
}

static const char *keep_text(vp_transcript *transcript, const char *text)
{
    known_text **bucket = &transcript->texts[(hash_text(text) >> 40) % TEXT_BUCKETS];
    for (const known_text *known = *bucket; known; known = known->next) {
        if (!strcmp(known->text, text))
            return known->text;
    }
    known_text *added = vp_alloc(1, sizeof *added + strlen(text) + 1);
    memcpy(added->text, text, strlen(text) + 1);
    added->next = *bucket;
    *bucket = added;
    return added->text;
}

static void on_command(void *self, const vp_command *command)
{
    vp_transcript *transcript = self;
    vp_command_text line = vp_format_command(command);
    if (strstr(command->code, "...")) /* or two that differ further on would look the same */
        vp_append(line.text, sizeof line.text, " (checksum %04X)",
                  (unsigned)(command->digest >> 32 & 0xFFFF));
    const char *text = keep_text(transcript, line.text);
    VP_PUSH(transcript->lines) =
        (vp_transcript_line){command->start_ps,
                             command->wait_ps,
                             command->pause_ps,
                             command->origin,
                             text,
                             transcript->broken_wait_ps == command->start_ps,
                             vp_panel_details(transcript->session->panel).decoder->gap_ps >
                                 command->start_ps - command->wait_ps,
                             command->kind == VP_COMMAND_PIXELS};
    VP_PUSH(transcript->keys) = command->digest ^ hash_text(command->name);
    if (transcript->lines.count == MAX_COMMANDS)
        vp_source_fail(&transcript->session->source, 0,
                       "the run passes the limit of %d commands; use --until", MAX_COMMANDS);
}

static void on_message(void *self, const vp_message *message)
{
    vp_transcript *transcript = self;
    if (message->since_ps != VP_NEVER)
        transcript->broken_wait_ps = message->time_ps;
}

static bool is_still_dark(void *self, const vp_event *event)
{
    (void)event;
    const vp_panel *panel = ((const vp_transcript *)self)->session->panel;
    return !panel || !vp_panel_details(panel).is_lit;
}

vp_transcript *vp_transcribe(vp_session *session, bool init_only)
{
    vp_transcript *transcript = vp_alloc(1, sizeof *transcript);
    transcript->session = session;
    transcript->broken_wait_ps = VP_NEVER;
    transcript->texts = vp_alloc(TEXT_BUCKETS, sizeof(known_text *));
    session->hides_findings = true;
    vp_session_observe(session,
                       (vp_observer){transcript, .message = on_message, .command = on_command,
                                     .after = init_only ? is_still_dark : NULL,
                                     .due = init_only ? vp_at_every_step : NULL});
    if (vp_session_run(session))
        vp_session_finish(session);
    return transcript;
}

static bool is_lit(const vp_transcript *run)
{
    return vp_panel_details(run->session->panel).is_lit;
}

void vp_transcript_cut_to(vp_transcript *run, const vp_transcript *other)
{
    if (is_lit(run) || !is_lit(other))
        return;
    size_t writes = 0;
    for (size_t i = 0; i < other->lines.count; i++)
        writes += other->lines.items[i].has_pixels;
    for (size_t i = 0; i < run->lines.count; i++) {
        if (run->lines.items[i].has_pixels && writes-- == 0) {
            run->lines.count = run->keys.count = i;
            run->is_cut = true;
        }
    }
}

void vp_transcript_free(vp_transcript *transcript)
{
    for (size_t i = 0; i < TEXT_BUCKETS; i++) {
        while (transcript->texts[i]) {
            known_text *known = transcript->texts[i];
            transcript->texts[i] = known->next;
            free(known);
        }
    }
    vp_session_close(transcript->session);
    free((void *)transcript->texts);
    free(transcript->lines.items);
    free(transcript->keys.items);
    free(transcript);
}
