#include "frontend/view/player/player.h"

#include "emu/panel/inspect.h"
#include "frontend/base/source/feed.h"

vp_player *vp_player_open(const char *path, const vp_history_job *job)
{
    vp_player *player = vp_alloc(1, sizeof *player);
    player->history = vp_history_open(path, job);
    player->pace = (vp_pace){.speed = job->view->speed, .paused = job->view->paused};
    return player;
}

void vp_player_close(vp_player *player)
{
    vp_history_close(player->history);
    vp_savestate_free(player->state);
    free(player);
}

/* With the lock held. */
static void go_to_block(vp_player *player, const vp_block *block)
{
    if (player->state)
        vp_savestate_restore(player->state, block->snapshot);
    else
        player->state = vp_savestate_clone(block->snapshot);
    player->block = block;
    player->offset = player->known_size = 0;
    player->has_event = player->finished = false;
    player->history->viewer_block = block->number;
}

static vp_time sweep_ps(const vp_player *player)
{
    return VP_SECONDS(1) / vp_panel_details(player->state->panel).refresh_hz + 1;
}

static void sync_with_history(vp_player *player)
{
    vp_history *history = player->history;
    vp_history_lock(history);
    if (!player->state && history->oldest)
        go_to_block(player, history->oldest);
    player->first_ps = history->overview.first_ps;
    player->last_ps = history->overview.last_ps;
    player->ended = history->overview.ended;
    history->viewer_ps = player->playhead_ps;
    vp_history_unlock(history);

    /* The glass needs one more sweep to show the last of the memory. */
    if (player->ended && player->state)
        player->last_ps += sweep_ps(player);
}

static bool fetch_event(vp_player *player)
{
    if (player->offset >= player->known_size) {
        vp_history_lock(player->history);
        if (player->offset == player->block->size && player->block->next) {
            player->block = player->block->next;
            player->offset = 0;
            player->history->viewer_block = player->block->number;
        }
        player->known_size = player->block->size;
        vp_history_unlock(player->history);
    }
    player->has_event = player->offset < player->known_size;
    if (player->has_event)
        player->offset +=
            vp_journal_unpack(player->block->bytes + player->offset, &player->event, &player->room);
    return player->has_event;
}

static void play_until(vp_player *player, vp_time time_ps)
{
    vp_panel *panel = player->state->panel;
    while (player->has_event || fetch_event(player)) {
        vp_event head;
        player->has_event = !vp_event_split(&player->event, time_ps, &head);
        vp_feed(panel, &head);
        if (player->has_event)
            break;
    }
    vp_panel_advance(panel,
                     player->has_event ? vp_min(time_ps, vp_event_start(&player->event)) : time_ps);
    player->playhead_ps = time_ps;
    if (vp_player_is_at_end(player) && !player->finished) {
        vp_panel_finish(panel);
        player->finished = true;
    }
}

/* Starts from the last snapshot before the time, if that is nearer than the playhead. */
static vp_time jump_near(vp_player *player, vp_time time_ps)
{
    vp_history *history = player->history;
    vp_history_lock(history);
    time_ps = vp_max(time_ps, history->overview.first_ps);
    const vp_block *nearest = history->oldest;
    for (const vp_block *block = nearest->next; block && block->start_ps <= time_ps;
         block = block->next)
        nearest = block->snapshot ? block : nearest;
    if (time_ps < player->playhead_ps || nearest->number > player->block->number)
        go_to_block(player, nearest);
    vp_history_unlock(history);
    return time_ps;
}

static void move(vp_player *player, vp_time time_ps)
{
    play_until(player, jump_near(player, vp_min(time_ps, player->last_ps)));
}

void vp_player_seek(vp_player *player, vp_time time_ps)
{
    sync_with_history(player);
    player->pace.anchored = false;
    if (player->state)
        move(player, time_ps);
}

bool vp_player_is_at_end(const vp_player *player)
{
    return player->ended && player->playhead_ps >= player->last_ps;
}

/* A key cannot change what the firmware has already done. So firmware that takes keys may run ahead
 * only by one and a half times what the next tick will need. */
static void set_lead(vp_player *player, int64_t wall_ns)
{
    const int64_t shortest_tick_ns = 16000000;
    bool is_timed = player->tick_ns && !player->pace.paused;
    int64_t tick_ns = is_timed ? wall_ns - player->tick_ns : 0;
    double tick_ps = (double)vp_max(tick_ns, shortest_tick_ns) * 1000;
    double needed_ps = 1.5 * tick_ps * player->pace.speed;
    bool is_short = player->is_interactive && player->pace.speed > VP_FLAT_OUT &&
                    needed_ps < (double)VP_USUAL_LEAD_PS;
    player->lead_ps = is_short ? (vp_time)needed_ps : VP_USUAL_LEAD_PS;
    player->tick_ns = wall_ns;

    vp_history_lock(player->history);
    player->history->lead_ps = player->lead_ps;
    player->history->viewer_ps = player->playhead_ps;
    vp_history_unlock(player->history);
}

void vp_player_go_live(vp_player *player)
{
    sync_with_history(player);
    player->go_live_is_pending = !player->state;
    if (player->pace.paused)
        vp_pace_pause(&player->pace, false);
    if (player->last_ps - player->playhead_ps > 2 * player->lead_ps)
        vp_player_seek(player, player->last_ps);
}

void vp_player_tick(vp_player *player, int64_t wall_ns)
{
    sync_with_history(player);
    if (player->go_live_is_pending && player->state)
        vp_player_go_live(player);
    player->starved = !player->ended && player->playhead_ps >= player->last_ps;
    if (player->state && !player->pace.paused)
        move(player, vp_pace_due(&player->pace, wall_ns, player->playhead_ps, player->last_ps));
    set_lead(player, wall_ns);
}

/* The end of the earliest recent command after a time, or of the latest before it;
 * else VP_NEVER. */
static vp_time nearest_command_end(const vp_savestate *state, vp_time time_ps, int direction)
{
    vp_time nearest_ps = VP_NEVER;
    const vp_recent_command *command = NULL;
    for (size_t age = 0; (command = vp_savestate_command(state, age)); age++) {
        if (direction < 0 && command->end_ps < time_ps)
            return command->end_ps;
        if (direction > 0 && command->end_ps > time_ps)
            nearest_ps = command->end_ps;
    }
    return nearest_ps;
}

void vp_player_step_command(vp_player *player, int direction)
{
    vp_pace_pause(&player->pace, true);
    sync_with_history(player);
    if (!player->state)
        return;
    /* Pixels are known to have ended only when the next command comes, so this may overshoot. */
    vp_time from_ps = player->playhead_ps;
    vp_time end_ps = nearest_command_end(player->state, from_ps, direction);
    while (direction > 0 && end_ps == VP_NEVER && player->playhead_ps < player->last_ps) {
        uint64_t seen = player->state->command_count;
        bool has_more = player->has_event || fetch_event(player);
        play_until(player, has_more
                               ? vp_max(vp_event_first_effect(&player->event), player->playhead_ps)
                               : player->last_ps);
        if (player->state->command_count != seen)
            end_ps = nearest_command_end(player->state, from_ps, direction);
    }
    vp_player_seek(player, end_ps != VP_NEVER ? end_ps : direction > 0 ? VP_TIME_MAX : 0);
}

static void keep_nearer(const vp_player *player, vp_time from_ps, int direction, vp_time time_ps,
                        vp_time *nearest_ps)
{
    bool lies_that_way = time_ps >= player->first_ps && direction * (time_ps - from_ps) > 0;
    if (lies_that_way && (*nearest_ps == VP_NEVER || direction * (time_ps - *nearest_ps) < 0))
        *nearest_ps = time_ps;
}

/* Where no whole frame lies that way, a frame is one sweep of the glass. */
void vp_player_step_frame(vp_player *player, int direction)
{
    vp_pace_pause(&player->pace, true);
    if (!player->state)
        return;
    vp_time nearest_ps = VP_NEVER;
    const vp_overview *overview = &player->history->overview;
    vp_history_lock(player->history);
    for (size_t i = 0; i < overview->spans.count; i++) {
        if (overview->spans.items[i].kind == VP_SPAN_FRAME)
            keep_nearer(player, player->playhead_ps, direction, overview->spans.items[i].end_ps,
                        &nearest_ps);
    }
    vp_history_unlock(player->history);
    vp_player_seek(player, nearest_ps != VP_NEVER
                               ? nearest_ps
                               : player->playhead_ps + direction * sweep_ps(player));
}

/* Findings are in the order of their times, and of their numbers where those are equal. */
typedef struct stop {
    vp_time time_ps;
    size_t number; /* 0 for a time with no finding */
} stop;

static bool lies_beyond(stop a, stop b, int direction)
{
    if (a.time_ps != b.time_ps)
        return direction * (a.time_ps - b.time_ps) > 0;
    return b.number && a.number != b.number && (a.number > b.number) == (direction > 0);
}

static stop nearest_finding(const vp_player *player, stop from, int direction)
{
    const vp_session *session = player->history->session;
    stop nearest = {VP_NEVER, 0};
    for (size_t i = 0; i < session->messages.count; i++) {
        stop each = {session->messages.items[i].known_ps, i + 1};
        if (each.time_ps >= player->first_ps && lies_beyond(each, from, direction) &&
            (!nearest.number || lies_beyond(nearest, each, direction)))
            nearest = each;
    }
    return nearest;
}

void vp_player_step_finding(vp_player *player, int direction)
{
    const vp_session *session = player->history->session;
    vp_history_lock(player->history);
    bool is_at_one = player->finding &&
                     session->messages.items[player->finding - 1].known_ps == player->playhead_ps;
    stop next = nearest_finding(
        player, (stop){player->playhead_ps, is_at_one ? player->finding : 0}, direction);
    if (!next.number) /* past the last comes the first */
        next =
            nearest_finding(player, (stop){direction > 0 ? VP_NEVER : VP_TIME_MAX, 0}, direction);
    vp_history_unlock(player->history);
    player->finding = next.number;
    if (next.number) {
        vp_pace_pause(&player->pace, true);
        vp_player_seek(player, next.time_ps);
    }
}
