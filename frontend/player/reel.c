#include "frontend/player/reel.h"

#include <sched.h>
#include <string.h>
#include <time.h>

#include "frontend/player/marker.h"
#include "frontend/run/feed.h"
#include "frontend/run/run.h"

enum {
    DEFAULT_MAX_BLOCKS = 384, /* 96 MiB */
    MAX_SNAPSHOTS = 32        /* of about 1 MB each */
};

/* How far endless firmware may run ahead of the viewer. */
#define LEAD_PS VP_MS(250)

/* Until the module is known there is nothing to play, so firmware runs flat out for this long. */
#define SEARCH_PS VP_SECONDS(10)
#define SEARCH_REST_NS 1000000

/* The functions up to take() run on the reader's thread, with the lock held. */

static void drop_snapshot(vp_reel *reel, vp_block *block)
{
    reel->snapshot_count -= block->snapshot != NULL;
    vp_moment_free(block->snapshot);
    block->snapshot = NULL;
}

static void thin_snapshots(vp_reel *reel)
{
    reel->snapshot_stride *= 2;
    for (vp_block *block = reel->oldest->next; block; block = block->next) {
        if (block->number % reel->snapshot_stride)
            drop_snapshot(reel, block);
    }
}

/* Forgets the blocks before the second snapshot, unless the viewer is among them. */
static bool forget_oldest(vp_reel *reel)
{
    vp_block *kept = reel->oldest->next;
    while (kept && !kept->snapshot)
        kept = kept->next;
    if (!kept || kept->number > reel->viewer_block)
        return false;
    while (reel->oldest != kept) {
        vp_block *block = reel->oldest;
        reel->oldest = block->next;
        drop_snapshot(reel, block);
        free(block);
        reel->block_count--;
    }
    reel->overview.first_ps = kept->start_ps;
    return true;
}

static void add_block(vp_reel *reel)
{
    while (reel->block_count >= reel->job.max_blocks && !forget_oldest(reel) && !reel->stopping)
        pthread_cond_wait(&reel->viewer_moved, &reel->lock);

    vp_block *block = vp_alloc(1, sizeof *block);
    block->number = reel->newest ? reel->newest->number + 1 : 0;
    block->start_ps = reel->scout->panel->serial.now_ps;
    if (block->number % reel->snapshot_stride == 0) {
        block->snapshot = vp_moment_clone(reel->scout);
        reel->snapshot_count++;
    }
    *(reel->newest ? &reel->newest->next : &reel->oldest) = block;
    reel->newest = block;
    reel->block_count++;
    if (reel->snapshot_count > MAX_SNAPSHOTS)
        thin_snapshots(reel);
}

static void on_finding(void *self, const vp_finding *finding)
{
    vp_reel *reel = self;
    vp_message message = vp_message_of_finding(&reel->source, finding);
    message.known_ps = vp_max(finding->time_ps, reel->scout->panel->here.time_ps);
    VP_PUSH(reel->overview.messages) = message;
    reel->overview.revision++;
    if (reel->job.out)
        vp_message_print(&message, reel->job.out);
}

static void start_scout(vp_reel *reel, const vp_module *module)
{
    reel->scout = vp_moment_new(vp_setup_panel(reel->job.setup, module));
    vp_panel_set(reel->scout->panel, "glass.scan", "on");
    vp_panel_on_finding(reel->scout->panel, on_finding, reel);
    add_block(reel);
}

static void record(vp_reel *reel, vp_event event)
{
    for (bool whole = false; !whole && !reel->stopping;) {
        vp_event part;
        whole = vp_journal_take_part(&event, &part);
        if (reel->newest->size + VP_MAX_PACKED_SIZE > VP_BLOCK_BYTES)
            add_block(reel);
        reel->newest->size += vp_journal_pack(&part, reel->newest->bytes + reel->newest->size);
        vp_feed(reel->scout->panel, &part);
        vp_marker_watch(reel->marker, reel->scout->panel, &reel->overview);
        reel->overview.last_ps = vp_max(reel->overview.last_ps, vp_event_end(&part));
    }
}

static void note_aside(vp_reel *reel, const vp_event *event)
{
    vp_overview *overview = &reel->overview;
    overview->revision++;
    if (event->kind == VP_EVENT_REMARK) {
        VP_PUSH(overview->messages) = vp_message_of_remark(&reel->source, event);
    } else {
        memmove(overview->console[0], overview->console[1],
                sizeof overview->console - sizeof overview->console[0]);
        snprintf(overview->console[VP_COUNT(overview->console) - 1], sizeof overview->console[0],
                 "%s", event->text);
    }
    if (reel->job.out)
        vp_print_aside(&reel->source, event, reel->job.out);
}

static void look_for_wrong_driver(vp_reel *reel)
{
    size_t heard = reel->source.recogniser.count;
    if (reel->scout && heard != reel->heard_at_last_look) {
        reel->overview.wrong_driver[0] = '\0';
        vp_run_suspects_driver(&reel->source, vp_panel_module(reel->scout->panel),
                               reel->overview.wrong_driver, sizeof reel->overview.wrong_driver);
        reel->heard_at_last_look = heard;
    }
}

static void pass_time(vp_reel *reel, vp_time time_ps)
{
    vp_overview *overview = &reel->overview;
    overview->last_ps = vp_max(overview->last_ps, time_ps);
    vp_panel_advance(reel->scout->panel, time_ps);
    if (reel->source.runs_for_ever)
        look_for_wrong_driver(reel);
    while (reel->source.runs_for_ever && overview->last_ps - reel->viewer_ps > LEAD_PS &&
           !reel->stopping)
        pthread_cond_wait(&reel->viewer_moved, &reel->lock);
}

static bool take(void *self, const vp_event *event)
{
    vp_reel *reel = self;
    bool filming = !reel->recorder || vp_recorder_take(reel->recorder, event);
    while (reel->viewers_waiting)
        sched_yield();
    pthread_mutex_lock(&reel->lock);
    if (event->kind == VP_EVENT_MODULE)
        start_scout(reel, event->module);
    else if (event->kind == VP_EVENT_REMARK || event->kind == VP_EVENT_CONSOLE)
        note_aside(reel, event);
    else if (event->kind == VP_EVENT_IDLE)
        look_for_wrong_driver(reel);
    else if (reel->scout && vp_journal_wants(event))
        record(reel, *event);
    else if (reel->scout)
        pass_time(reel, event->time_ps);
    bool in_vain = !reel->scout && reel->source.runs_for_ever && event->time_ps > SEARCH_PS;
    reel->overview.revision += in_vain && !reel->overview.waited_in_vain;
    reel->overview.waited_in_vain |= in_vain;
    bool going = !reel->stopping && filming;
    pthread_mutex_unlock(&reel->lock);
    if (in_vain)
        nanosleep(&(struct timespec){.tv_nsec = SEARCH_REST_NS}, NULL);
    return going;
}

static void *read_all(void *self)
{
    vp_reel *reel = self;
    vp_source *source = &reel->source;
    bool whole = vp_source_open(source, reel->path, reel->job.source) &&
                 vp_run(source, (vp_sink){take, reel});
    if (reel->recorder) {
        vp_recorder_finish(reel->recorder, !whole);
        if (vp_failed(&reel->recorder_error))
            vp_fail(&source->error, "%s", reel->recorder_error.text);
    }

    pthread_mutex_lock(&reel->lock);
    if (reel->scout && whole && !reel->stopping)
        vp_feed_end(reel->scout->panel, source->reached_until);
    look_for_wrong_driver(reel);
    reel->overview.ended = true;
    pthread_mutex_unlock(&reel->lock);
    return NULL;
}

vp_reel *vp_reel_open(const char *path, const vp_reel_job *job)
{
    vp_reel *reel = vp_alloc(1, sizeof *reel);
    reel->job = *job;
    reel->job.max_blocks = job->max_blocks ? job->max_blocks : DEFAULT_MAX_BLOCKS;
    reel->path = vp_strdup(path);
    reel->marker = vp_alloc(1, sizeof *reel->marker);
    reel->snapshot_stride = 1;
    if (job->view->record)
        reel->recorder =
            vp_recorder_new(job->view->record, job->view, job->setup, &reel->recorder_error);
    pthread_mutex_init(&reel->lock, NULL);
    pthread_cond_init(&reel->viewer_moved, NULL);
    if (pthread_create(&reel->thread, NULL, read_all, reel) != 0)
        vp_must_have(NULL);
    return reel;
}

void vp_reel_lock(vp_reel *reel)
{
    reel->viewers_waiting++;
    pthread_mutex_lock(&reel->lock);
    reel->viewers_waiting--;
}

void vp_reel_unlock(vp_reel *reel)
{
    pthread_cond_signal(&reel->viewer_moved);
    pthread_mutex_unlock(&reel->lock);
}

void vp_reel_stop(vp_reel *reel)
{
    vp_reel_lock(reel);
    bool was_running = !reel->stopping;
    reel->stopping = true;
    vp_reel_unlock(reel);
    if (was_running)
        pthread_join(reel->thread, NULL);
}

void vp_reel_close(vp_reel *reel)
{
    vp_reel_stop(reel);
    while (reel->oldest) {
        vp_block *block = reel->oldest;
        reel->oldest = block->next;
        vp_moment_free(block->snapshot);
        free(block);
    }
    pthread_cond_destroy(&reel->viewer_moved);
    pthread_mutex_destroy(&reel->lock);
    vp_source_close(&reel->source);
    vp_moment_free(reel->scout);
    free(reel->overview.spans.items);
    free(reel->overview.messages.items);
    free(reel->marker);
    free(reel->path);
    free(reel);
}
