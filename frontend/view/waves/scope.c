#include "frontend/view/waves/scope.h"

#define USUAL_SPAN_PS VP_MS(250)

/* Of the width, for what is framed. */
#define INIT_SHARE 0.88
#define COMMAND_SHARE 0.6

/* A little more than the whole run. */
static vp_time longest_span_ps(const vp_player *player)
{
    return vp_max(player->last_ps + player->last_ps / 50, VP_US(1));
}

void vp_scope_follow(vp_scope *scope, const vp_player *player)
{
    vp_time span_ps =
        scope->is_zoomed ? scope->base.span_ps : vp_min(longest_span_ps(player), USUAL_SPAN_PS);
    if (player->playhead_ps == scope->followed_ps && span_ps == scope->base.span_ps)
        return;
    scope->base.span_ps = span_ps;
    scope->followed_ps = player->playhead_ps;
    vp_time_base_follow(&scope->base, player->playhead_ps, player->first_ps, player->last_ps);
}

void vp_scope_pan(vp_scope *scope, const vp_player *player, vp_time by_ps)
{
    vp_time half_ps = scope->base.span_ps / 2;
    vp_time middle_ps = scope->base.start_ps + half_ps + by_ps;
    scope->base.start_ps = vp_min(vp_max(middle_ps, 0), player->last_ps) - half_ps;
}

void vp_scope_zoom(vp_scope *scope, const vp_player *player, double factor, vp_time fixed_ps)
{
    vp_time longest_ps = longest_span_ps(player);
    scope->is_zoomed = true;
    vp_time_base_zoom(&scope->base, factor, vp_min(vp_max(fixed_ps, 0), player->last_ps),
                      longest_ps);
    if (factor > 1) /* towards the whole run, and not the emptiness around it */
        vp_time_base_follow(&scope->base, scope->base.start_ps + scope->base.span_ps / 2, 0,
                            player->last_ps);
}

vp_interval vp_interval_of(const vp_message *finding)
{
    bool is_timed = finding->interval.limits.kind != VP_LIMIT_NONE;
    return is_timed ? finding->interval : (vp_interval){finding->time_ps, finding->time_ps};
}

/* Of a finding that the scope shows. The time is VP_NEVER if there is none. */
static vp_interval interval_shown(const vp_scope *scope, vp_player *player)
{
    vp_interval interval = {VP_NEVER, VP_NEVER};
    vp_history_lock(player->history);
    if (scope->finding)
        interval = vp_interval_of(&player->history->session->messages.items[scope->finding - 1]);
    vp_history_unlock(player->history);
    return interval;
}

vp_time vp_scope_focus(const vp_scope *scope, vp_player *player)
{
    const vp_time_base *base = &scope->base;
    const vp_time choices_ps[] = {interval_shown(scope, player).end_ps, player->playhead_ps};
    for (size_t i = 0; i < VP_COUNT(choices_ps); i++) {
        if (choices_ps[i] >= vp_max(base->start_ps, 0) && choices_ps[i] <= vp_time_base_end(base))
            return choices_ps[i];
    }
    return base->start_ps + base->span_ps / 2;
}

static void pause_and_keep_view(vp_scope *scope, vp_player *player)
{
    vp_pace_pause(&player->pace, true);
    scope->is_zoomed = true;
    scope->followed_ps = player->playhead_ps;
}

void vp_scope_seek(vp_scope *scope, vp_player *player, vp_time time_ps)
{
    vp_player_seek(player, vp_max(time_ps, 0));
    pause_and_keep_view(scope, player);
}

bool vp_scope_frame_finding(vp_scope *scope, vp_player *player)
{
    scope->finding = player->finding;
    if (!scope->finding)
        return false;
    vp_scope_follow(scope, player);
    pause_and_keep_view(scope, player);
    vp_interval interval = interval_shown(scope, player);
    bool is_timed = interval.limits.kind != VP_LIMIT_NONE;
    if (is_timed)
        vp_time_base_frame_interval(&scope->base, &interval);
    else
        vp_time_base_follow(&scope->base, interval.end_ps, player->first_ps, player->last_ps);
    return is_timed;
}

void vp_scope_frame_init(vp_scope *scope, vp_player *player)
{
    const vp_overview *overview = &player->history->overview;
    vp_span init = {VP_SPAN_FRAME, player->first_ps, player->last_ps};
    vp_history_lock(player->history);
    for (size_t i = 0; i < overview->spans.count; i++) {
        const vp_span *span = &overview->spans.items[i];
        bool is_held =
            span->kind == VP_SPAN_INIT && span->end_ps > vp_max(span->start_ps, player->first_ps);
        if (is_held && (init.kind != VP_SPAN_INIT || span->start_ps <= player->playhead_ps))
            init = *span;
    }
    vp_history_unlock(player->history);
    pause_and_keep_view(scope, player);
    vp_time_base_frame(&scope->base, init.start_ps, init.end_ps, INIT_SHARE);
}

void vp_scope_frame_command(vp_scope *scope, vp_player *player)
{
    const vp_recent_command *command =
        player->state ? vp_savestate_command(player->state, 0) : NULL;
    if (!command)
        return;
    pause_and_keep_view(scope, player);
    vp_time margin_ps = command->end_ps == command->start_ps ? VP_US(10) : 0; /* RESET's edge */
    vp_time_base_frame(&scope->base, command->start_ps - margin_ps, command->end_ps + margin_ps,
                       COMMAND_SHARE);
}
