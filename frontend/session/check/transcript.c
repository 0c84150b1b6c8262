#include "frontend/session/check/transcript.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/panel/inspect.h"
#include "frontend/base/source/feed.h"
#include "frontend/session/message.h"
#include "frontend/session/run.h"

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
    VP_PUSH(transcript->lines) = (vp_line_of_run){
        command->start_ps,
        command->wait_ps,
        command->pause_ps,
        command->origin,
        text,
        transcript->broken_wait_ps == command->start_ps,
        vp_panel_details(transcript->panel).decoder->gap_ps > command->start_ps - command->wait_ps};
    VP_PUSH(transcript->keys) = command->digest ^ hash_text(command->name);
    if (transcript->lines.count == MAX_COMMANDS)
        vp_source_fail(&transcript->source, 0,
                       "the run passes the limit of %d commands; use --until", MAX_COMMANDS);
}

static void on_finding(void *self, const vp_finding *finding)
{
    vp_transcript *transcript = self;
    if (finding->since_ps != VP_NEVER)
        transcript->broken_wait_ps = finding->time_ps;
}

/* Feeds one edge or byte at a time. False once the glass is lit. */
static bool feed_until_lit(vp_panel *panel, vp_event event)
{
    for (bool whole = false; !whole && !vp_panel_details(panel).is_lit;) {
        vp_event head;
        whole = vp_event_split(&event, vp_event_first_effect(&event), &head);
        vp_feed(panel, &head);
    }
    return !vp_panel_details(panel).is_lit;
}

static bool take(void *self, const vp_event *event)
{
    vp_transcript *transcript = self;
    vp_print_aside(&transcript->source, event, stderr);
    if (event->kind == VP_EVENT_MODULE) {
        transcript->panel = vp_setup_panel(transcript->setup, event->module);
        vp_panel_on_command(transcript->panel, on_command, transcript);
        vp_panel_on_finding(transcript->panel, on_finding, transcript);
    }
    if (transcript->panel && transcript->init_only)
        return feed_until_lit(transcript->panel, *event);
    if (transcript->panel)
        vp_feed(transcript->panel, event);
    return true;
}

vp_transcript *vp_transcribe(const char *path, const vp_source_options *options,
                             const vp_setup *setup, bool init_only)
{
    vp_transcript *transcript = vp_alloc(1, sizeof *transcript);
    transcript->setup = setup;
    transcript->broken_wait_ps = VP_NEVER;
    transcript->init_only = init_only;
    transcript->texts = vp_alloc(TEXT_BUCKETS, sizeof(known_text *));
    if (vp_source_open(&transcript->source, path, options) &&
        vp_run(&transcript->source, (vp_sink){take, transcript}))
        vp_panel_finish(transcript->panel);
    vp_host_clear_progress(options->host);
    return transcript;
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
    vp_source_close(&transcript->source);
    vp_panel_free(transcript->panel);
    free((void *)transcript->texts);
    free(transcript->lines.items);
    free(transcript->keys.items);
    free(transcript);
}
