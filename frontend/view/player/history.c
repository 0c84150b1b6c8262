#include "frontend/view/player/history.h"

#include <sched.h>
#include <string.h>
#include <time.h>

#include "frontend/base/source/feed.h"
#include "frontend/detect/module/choice.h"
#include "frontend/session/run.h"
#include "frontend/view/player/marker.h"

enum {
    DEFAULT_MAX_BLOCKS = 384,      /* 96 MiB */
    MAX_SNAPSHOT_BYTES = 48 << 20, /* a panel takes 0.4 to 6 MB */
    MAX_SNAPSHOTS = 32,
    FEWEST_SNAPSHOTS = 4 /* blocks are forgotten from one snapshot to the next */
};

/* Until the module is known there is nothing to play, so firmware runs flat out for this long. */
#define SEARCH_PS VP_SECONDS(10)
#define SEARCH_REST_NS 1000000

/* The functions up to take() run on the reader's thread, with the lock held. */

static void drop_snapshot(vp_history *history, vp_block *block)
{
    history->snapshot_count -= block->snapshot != NULL;
    vp_savestate_free(block->snapshot);
    block->snapshot = NULL;
}

static size_t most_snapshots(const vp_history *history)
{
    int64_t fitting = MAX_SNAPSHOT_BYTES / (int64_t)vp_panel_size(history->ahead->panel);
    return (size_t)vp_min(vp_max(fitting, FEWEST_SNAPSHOTS), MAX_SNAPSHOTS);
}

static void thin_snapshots(vp_history *history)
{
    history->snapshot_stride *= 2;
    for (vp_block *block = history->oldest->next; block; block = block->next) {
        if (block->number % history->snapshot_stride)
            drop_snapshot(history, block);
    }
}

/* Forgets the blocks before the second snapshot, unless the viewer is among them. */
static bool forget_oldest(vp_history *history)
{
    vp_block *kept = history->oldest->next;
    while (kept && !kept->snapshot)
        kept = kept->next;
    if (!kept || kept->number > history->viewer_block)
        return false;
    while (history->oldest != kept && history->oldest != history->newest) {
        vp_block *block = history->oldest;
        history->oldest = block->next;
        drop_snapshot(history, block);
        free(block);
        history->block_count--;
    }
    history->overview.first_ps = kept->start_ps;
    return true;
}

static void add_block(vp_history *history)
{
    while (history->block_count >= history->job.max_blocks && !forget_oldest(history) &&
           !history->stopping)
        pthread_cond_wait(&history->viewer_moved, &history->lock);

    vp_block *block = vp_alloc(1, sizeof *block);
    block->number = history->newest ? history->newest->number + 1 : 0;
    vp_details details = vp_panel_details(history->ahead->panel);
    block->start_ps = details.decoder->now_ps;
    block->serial = *details.decoder;
    block->deframer = *details.deframer;
    if (block->number % history->snapshot_stride == 0) {
        block->snapshot = vp_savestate_clone(history->ahead);
        history->snapshot_count++;
    }
    *(history->newest ? &history->newest->next : &history->oldest) = block;
    history->newest = block;
    history->block_count++;
    if (history->snapshot_count > most_snapshots(history))
        thin_snapshots(history);
}

static void on_finding(void *self, const vp_finding *finding)
{
    vp_history *history = self;
    vp_message message = vp_message_of_finding(&history->source, finding);
    message.known_ps = vp_max(finding->time_ps, vp_panel_details(history->ahead->panel).here_ps);
    VP_PUSH(history->overview.messages) = message;
    history->overview.revision++;
    if (history->job.out)
        vp_message_print(history->source.input.host, &message, history->job.out);
}

static void on_command(void *self, const vp_command *command)
{
    vp_history *history = self;
    vp_savestate_add_command(history->ahead, command);
    VP_PUSH(history->new_commands) =
        (vp_command_span){command->start_ps, command->end_ps, command->name, command->number};
}

/* A new block may need a snapshot, so this must wait until the panel is between two events. */
static void record_commands(vp_history *history)
{
    for (size_t i = 0; i < history->new_commands.count; i++) {
        if (vp_block_room(history->newest) < sizeof(vp_command_span))
            add_block(history);
        vp_block_add_command(history->newest, &history->new_commands.items[i]);
    }
    history->new_commands.count = 0;
}

static void start_read_ahead(vp_history *history, const vp_module *module)
{
    history->ahead = vp_savestate_new(vp_setup_panel(history->job.setup, module));
    vp_panel_set(history->ahead->panel, "glass.scan", "on");
    vp_panel_on_finding(history->ahead->panel, on_finding, history);
    vp_panel_on_command(history->ahead->panel, on_command, history);
    add_block(history);
}

static void record(vp_history *history, vp_event event)
{
    for (bool whole = false; !whole && !history->stopping;) {
        vp_event part;
        whole = vp_journal_take_part(&event, &part);
        if (vp_block_room(history->newest) < VP_MAX_PACKED_SIZE)
            add_block(history);
        history->overview.moved_pins |= vp_block_add_event(history->newest, &part)->activity.moved;
        vp_feed(history->ahead->panel, &part);
        record_commands(history);
        vp_marker_watch(history->marker, history->ahead->panel, &history->overview);
        history->overview.last_ps = vp_max(history->overview.last_ps, vp_event_end(&part));
    }
}

static void note_aside(vp_history *history, const vp_event *event)
{
    vp_overview *overview = &history->overview;
    overview->revision++;
    if (event->kind == VP_EVENT_REMARK) {
        VP_PUSH(overview->messages) = vp_message_of_remark(&history->source, event);
    } else {
        memmove(overview->console[0], overview->console[1],
                sizeof overview->console - sizeof overview->console[0]);
        snprintf(overview->console[VP_COUNT(overview->console) - 1], sizeof overview->console[0],
                 "%s", event->text);
    }
    if (history->job.out)
        vp_print_aside(&history->source, event, history->job.out);
}

static void look_for_wrong_driver(vp_history *history)
{
    size_t bytes = history->source.recogniser.count;
    if (history->ahead && bytes != history->bytes_at_last_look) {
        history->overview.wrong_driver[0] = '\0';
        vp_suspects_driver(&history->source.recogniser,
                           vp_recogniser_guess(&history->source.recogniser), history->ahead->panel,
                           history->overview.wrong_driver, sizeof history->overview.wrong_driver);
        history->bytes_at_last_look = bytes;
    }
}

static void note_firmware_status(vp_history *history)
{
    const vp_firmware_status *now = &history->source.firmware;
    vp_firmware_status *shown = &history->overview.firmware;
    if (now->origin != shown->origin || strcmp(now->doing, shown->doing) != 0) {
        *shown = *now;
        history->overview.revision++;
    }
}

static void pass_time(vp_history *history, vp_time time_ps)
{
    vp_overview *overview = &history->overview;
    overview->last_ps = vp_max(overview->last_ps, time_ps);
    vp_panel_advance(history->ahead->panel, time_ps);
    if (history->source.runs_for_ever)
        look_for_wrong_driver(history);
    while (history->source.runs_for_ever &&
           overview->last_ps - history->viewer_ps > history->lead_ps && !history->stopping)
        pthread_cond_wait(&history->viewer_moved, &history->lock);
}

static bool take(void *self, const vp_event *event)
{
    vp_history *history = self;
    bool filming = !history->recorder || vp_recorder_take(history->recorder, event);
    while (history->viewers_waiting)
        sched_yield();
    pthread_mutex_lock(&history->lock);
    if (event->kind == VP_EVENT_MODULE)
        start_read_ahead(history, event->module);
    else if (event->kind == VP_EVENT_REMARK || event->kind == VP_EVENT_CONSOLE)
        note_aside(history, event);
    else if (event->kind == VP_EVENT_IDLE)
        look_for_wrong_driver(history);
    else if (history->ahead && vp_journal_wants(event))
        record(history, *event);
    else if (history->ahead)
        pass_time(history, event->time_ps);
    note_firmware_status(history);
    bool in_vain = !history->ahead && history->source.runs_for_ever && event->time_ps > SEARCH_PS;
    history->overview.revision += in_vain && !history->overview.waited_in_vain;
    history->overview.waited_in_vain |= in_vain;
    bool going = !history->stopping && filming;
    pthread_mutex_unlock(&history->lock);
    if (in_vain)
        nanosleep(&(struct timespec){.tv_nsec = SEARCH_REST_NS}, NULL);
    return going;
}

static void *read_all(void *self)
{
    vp_history *history = self;
    vp_source *source = &history->source;
    vp_source_options options = *history->job.source;
    options.keypad = options.keys.count ? &history->keypad : NULL;
    bool whole =
        vp_source_open(source, history->path, &options) && vp_run(source, (vp_sink){take, history});
    if (history->recorder) {
        vp_recorder_finish(history->recorder, !whole);
        if (vp_failed(&history->recorder_error))
            vp_fail(&source->error, "%s", history->recorder_error.text);
    }

    pthread_mutex_lock(&history->lock);
    if (history->ahead && whole && !history->stopping) {
        vp_feed_end(history->ahead->panel, source);
        record_commands(history);
    }
    history->bytes_at_last_look = 0; /* all that was drawn counts now */
    look_for_wrong_driver(history);
    note_firmware_status(history);
    history->overview.ended = true;
    pthread_mutex_unlock(&history->lock);
    return NULL;
}

vp_history *vp_history_open(const char *path, const vp_history_job *job)
{
    vp_history *history = vp_alloc(1, sizeof *history);
    history->job = *job;
    history->job.max_blocks = job->max_blocks ? job->max_blocks : DEFAULT_MAX_BLOCKS;
    history->path = vp_strdup(path);
    history->marker = vp_alloc(1, sizeof *history->marker);
    history->snapshot_stride = 1;
    history->lead_ps = job->source->keys.count ? 0 : VP_USUAL_LEAD_PS;
    if (job->view->record)
        history->recorder =
            vp_recorder_new(job->view->record, job->view, job->setup, &history->recorder_error);
    pthread_mutex_init(&history->lock, NULL);
    pthread_cond_init(&history->viewer_moved, NULL);
    if (pthread_create(&history->thread, NULL, read_all, history) != 0)
        vp_must_have(NULL);
    return history;
}

void vp_history_lock(vp_history *history)
{
    history->viewers_waiting++;
    pthread_mutex_lock(&history->lock);
    history->viewers_waiting--;
}

void vp_history_unlock(vp_history *history)
{
    pthread_cond_signal(&history->viewer_moved);
    pthread_mutex_unlock(&history->lock);
}

void vp_history_stop(vp_history *history)
{
    vp_history_lock(history);
    bool was_running = !history->stopping;
    history->stopping = true;
    vp_history_unlock(history);
    if (was_running)
        pthread_join(history->thread, NULL);
}

void vp_history_close(vp_history *history)
{
    vp_history_stop(history);
    while (history->oldest) {
        vp_block *block = history->oldest;
        history->oldest = block->next;
        vp_savestate_free(block->snapshot);
        free(block);
    }
    pthread_cond_destroy(&history->viewer_moved);
    pthread_mutex_destroy(&history->lock);
    vp_source_close(&history->source);
    vp_savestate_free(history->ahead);
    free(history->overview.spans.items);
    free(history->overview.messages.items);
    free(history->new_commands.items);
    free(history->marker);
    free(history->path);
    free(history);
}
