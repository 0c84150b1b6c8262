#include "frontend/view/player/history.h"

#include <sched.h>
#include <string.h>
#include <time.h>

#include "frontend/detect/module/detector.h"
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

/* The functions up to after_event() run on the reader's thread, with the lock held. */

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

static void start(void *self, vp_panel *panel)
{
    vp_history *history = self;
    history->ahead = vp_alloc(1, sizeof *history->ahead);
    history->ahead->panel = panel;
    vp_panel_set(panel, "glass.scan", "on");
    add_block(history);
}

static void add_console_line(vp_overview *overview, const char *text)
{
    memmove(overview->console[0], overview->console[1],
            sizeof overview->console - sizeof overview->console[0]);
    snprintf(overview->console[VP_COUNT(overview->console) - 1], sizeof overview->console[0], "%s",
             text);
    overview->revision++;
}

static void note_driver(vp_history *history)
{
    memcpy(history->overview.wrong_driver, history->session->driver.text,
           sizeof history->overview.wrong_driver);
}

static void look_for_wrong_driver(vp_history *history)
{
    size_t bytes = vp_detector_traffic(history->session->source.detector)->count;
    if (history->ahead && bytes != history->bytes_at_last_look) {
        vp_session_check_driver(history->session);
        note_driver(history);
        history->bytes_at_last_look = bytes;
    }
}

static void note_firmware_status(vp_history *history)
{
    const vp_firmware_status *now = &history->session->source.firmware;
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
    if (!history->session->source.runs_for_ever)
        return;
    look_for_wrong_driver(history);
    while (overview->last_ps - history->viewer_ps > history->lead_ps && !history->stopping)
        pthread_cond_wait(&history->viewer_moved, &history->lock);
}

static void before_event(void *self, const vp_event *event)
{
    vp_history *history = self;
    while (history->viewers_waiting)
        sched_yield();
    pthread_mutex_lock(&history->lock);
    if (!history->ahead || !vp_journal_wants(event))
        return;
    if (vp_block_room(history->newest) < VP_MAX_PACKED_SIZE)
        add_block(history);
    history->overview.moved_pins |= vp_block_add_event(history->newest, event)->activity.moved;
}

static bool after_event(void *self, const vp_event *event)
{
    vp_history *history = self;
    if (event->kind == VP_EVENT_CONSOLE) {
        add_console_line(&history->overview, event->text);
    } else if (event->kind == VP_EVENT_IDLE) {
        look_for_wrong_driver(history);
    } else if (history->ahead && vp_journal_wants(event)) {
        record_commands(history);
        vp_marker_watch(history->marker, history->ahead->panel, &history->overview);
        vp_upright_watch(&history->overview.upright, history->ahead->panel, false);
        history->overview.last_ps = vp_max(history->overview.last_ps, vp_event_end(event));
    } else if (history->ahead &&
               (event->kind == VP_EVENT_TIME || event->kind == VP_EVENT_ASSERTION)) {
        pass_time(history, event->time_ps);
    }
    note_firmware_status(history);
    bool is_overdue =
        !history->ahead && history->session->source.runs_for_ever && event->time_ps > SEARCH_PS;
    history->overview.revision += is_overdue && !history->overview.found_no_module;
    history->overview.found_no_module |= is_overdue;
    bool going = !history->stopping;
    pthread_mutex_unlock(&history->lock);
    if (is_overdue)
        nanosleep(&(struct timespec){.tv_nsec = SEARCH_REST_NS}, NULL);
    return going;
}

static void *read_all(void *self)
{
    vp_history *history = self;
    bool whole = vp_session_run(history->session);
    if (history->recorder)
        vp_recorder_finish(history->recorder);

    pthread_mutex_lock(&history->lock);
    if (history->ahead && whole && !history->stopping) {
        vp_session_finish(history->session);
        vp_upright_watch(&history->overview.upright, history->ahead->panel, true);
        record_commands(history);
    }
    note_driver(history);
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
    history->lead_ps = job->source->firmware.keys.count ? 0 : VP_USUAL_LEAD_PS;

    vp_source_options options = *job->source;
    options.firmware.keypad = options.firmware.keys.count ? &history->keypad : NULL;
    history->session = vp_session_open(history->path, &options, job->out);
    vp_session_observe(history->session,
                       (vp_observer){history, start, .command = on_command, .before = before_event,
                                     .after = after_event, .needs_traffic = true});
    if (job->view->record)
        history->recorder = vp_recorder_new(history->session, job->view->record, job->view);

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
    vp_session_close(history->session);
    free(history->ahead);
    free(history->overview.spans.items);
    free(history->new_commands.items);
    free(history->marker);
    free(history->path);
    free(history);
}
