#include "frontend/view/window/show.h"

#include <inttypes.h>
#include <math.h>
#include <time.h>

#include "emu/panel/inspect.h"
#include "frontend/base/path.h"
#include "frontend/host/os/terminal.h"
#include "frontend/view/window/keys.h"
#include "frontend/view/window/screen.h"
#include "frontend/view/window/watch.h"

#define MS_NS INT64_C(1000000)

enum {
    /* Most inputs that cannot be read fail within this time, and then no window is opened. */
    HEAD_START_MS = 150,
    RESTING_WAIT_MS = 200,
    READING_WAIT_MS = 25,
    CLOCK_WAIT_MS = 80,
    LEAST_DRAG_POINTS = 4, /* a click may wobble by less */
    /* A pipe that is quiet this long is shown as its memory stands, since no time passes to scan
     * it. */
    STALL_MS = 100
};

#define REST_AFTER_PS VP_SECONDS(1)

/* Below this speed a scan would hide each pixel for seconds. */
#define SLOWEST_SCANNED_SPEED 0.005

typedef struct viewer {
    vp_history_job job;
    vp_screen screen;
    vp_player *player;
    vp_watch watch;
    vp_scope scope;
    bool dragging, stepped, dirty;
    bool holds_waves, has_dragged_waves; /* with the mouse */
    int held_x;
    vp_scene drawn;
    uint64_t drawn_revision;
    int drawn_turns;
    int64_t last_tick_ns, moved_ns;
    vp_time crystal_ps;
    uint64_t activity; /* changes with anything that the firmware does to the panel */
    vp_time active_ps;

    int64_t started_ns, ended_ns; /* for --stats */
    uint64_t frames;
} viewer;

static void open_input(viewer *view, const char *path)
{
    char *own_path = vp_strdup(path);
    vp_pace pace = view->player ? view->player->pace : (vp_pace){0};
    bool replaces = view->player;
    bool reloads = path == view->watch.path; /* then it stays watched, even while it is missing */
    if (replaces)
        vp_player_close(view->player);
    /* Before the read, so that no change slips between. */
    vp_watch watch = vp_watch_start(own_path);
    view->player = vp_player_open(own_path, &view->job);
    view->watch = watch;
    view->watch.path = watch.path || reloads ? view->player->history->path : NULL;
    if (replaces)
        view->player->pace = (vp_pace){.speed = pace.speed};
    view->scope.finding = 0;
    view->stepped = false;
    view->dirty = true;
    view->crystal_ps = 0;
    free(own_path);
}

static void restart(viewer *view)
{
    if (view->watch.path) {
        open_input(view, view->watch.path);
    } else { /* a pipe cannot be read again */
        vp_player_seek(view->player, 0);
        vp_pace_pause(&view->player->pace, false);
    }
}

static void handle_waves_key(viewer *view, SDL_Keycode key)
{
    vp_scope *scope = &view->scope;
    vp_player *player = view->player;
    vp_scope_follow(scope, player);
    if ((key == 'p' || key == 'n') && vp_scope_frame_finding(scope, player))
        vp_screen_force_waves(&view->screen);
    if (!view->screen.waves.h)
        return;
    if (key == '[' || key == ']')
        vp_scope_zoom(scope, player, key == '[' ? 2 : 0.5, vp_scope_focus(scope, player));
    if (key == '<' || key == '>') {
        vp_pace_pause(&player->pace, true);
        vp_scope_pan(scope, player, scope->base.span_ps / (key == '<' ? -4 : 4));
    }
    if (key == 'a')
        vp_scope_frame_init(scope, player);
    if (key == 'c')
        vp_scope_frame_command(scope, player);
}

/* The wheel zooms, a drag moves the view, and a click moves the playhead. */
static void handle_waves_mouse(viewer *view, const SDL_Event *event)
{
    const vp_screen *screen = &view->screen;
    vp_scope *scope = &view->scope;
    int scale = screen->canvas.scale;
    vp_time pointed_ps =
        vp_time_of_column(&scope->base, (screen->pointer.x - screen->plot.x) / scale);
    bool points_at_them = vp_screen_points_at(screen, screen->plot);
    if (event->type == SDL_MOUSEWHEEL && points_at_them && event->wheel.y) {
        vp_scope_zoom(scope, view->player, pow(1.5, -event->wheel.y), pointed_ps);
    } else if (event->type == SDL_MOUSEBUTTONDOWN) {
        view->holds_waves = points_at_them;
        view->has_dragged_waves = false;
        view->held_x = screen->pointer.x;
    } else if (event->type == SDL_MOUSEMOTION && view->holds_waves) {
        int columns = (view->held_x - screen->pointer.x) / scale;
        view->has_dragged_waves |= abs(columns) >= LEAST_DRAG_POINTS;
        if (!view->has_dragged_waves)
            return;
        vp_pace_pause(&view->player->pace, true);
        vp_scope_pan(scope, view->player,
                     vp_time_of_column(&scope->base, columns) - scope->base.start_ps);
        view->held_x -= columns * scale;
    } else if (event->type == SDL_MOUSEBUTTONUP && view->holds_waves) {
        view->holds_waves = false;
        if (!view->has_dragged_waves) {
            vp_scope_seek(scope, view->player, pointed_ps);
            view->stepped = view->dirty = true;
        }
    }
}

static void handle_key(viewer *view, SDL_Keycode key)
{
    static const struct {
        SDL_Keycode back, forward;
        void (*step)(vp_player *player, int direction);
    } steps[] = {{SDLK_LEFT, SDLK_RIGHT, vp_player_step_command},
                 {',', '.', vp_player_step_frame},
                 {'p', 'n', vp_player_step_finding}};
    vp_pace_handle_key(&view->player->pace, key);
    for (size_t i = 0; i < VP_COUNT(steps); i++) {
        if (key == steps[i].back || key == steps[i].forward) {
            steps[i].step(view->player, key == steps[i].forward ? 1 : -1);
            view->stepped = true;
        }
    }
    if (key == SDLK_HOME || key == SDLK_END)
        vp_player_seek(view->player, key == SDLK_HOME ? 0 : VP_TIME_MAX);
    if (key == 'r')
        restart(view);
    handle_waves_key(view, key);
}

/* A seek on a large glass takes longer than the mouse does to move again. */
static bool is_last_motion(const SDL_Event *event)
{
    SDL_Event next;
    return event->type == SDL_MOUSEMOTION &&
           (SDL_PeepEvents(&next, 1, SDL_PEEKEVENT, SDL_KEYDOWN, SDL_MOUSEWHEEL) != 1 ||
            next.type != SDL_MOUSEMOTION);
}

static void handle(viewer *view, const SDL_Event *event)
{
    vp_player *player = view->player;
    if (vp_keys_handle(&view->screen, player, event)) {
        view->dirty = true;
        return;
    }
    view->dirty |= vp_screen_handle(&view->screen, event);
    if (event->type == SDL_MOUSEBUTTONDOWN || event->type == SDL_MOUSEBUTTONUP)
        view->dragging = event->type == SDL_MOUSEBUTTONDOWN &&
                         vp_screen_points_at(&view->screen, view->screen.track);
    if (view->dragging && (event->type == SDL_MOUSEBUTTONDOWN || is_last_motion(event))) {
        vp_pace_pause(&player->pace, true);
        vp_player_seek(player,
                       vp_time_at_pointer(&view->screen, player->first_ps, player->last_ps));
        view->stepped = false;
    }
    handle_waves_mouse(view, event);
    if (vp_key_of(event))
        handle_key(view, vp_key_of(event));
    if (event->type == SDL_DROPFILE) {
        open_input(view, event->drop.file);
        SDL_free(event->drop.file);
    }
}

static vp_scene advance(viewer *view, int64_t wall_ns)
{
    vp_player *player = view->player;
    vp_time before_ps = player->playhead_ps;
    const vp_keypad *keypad = player->history->keypad.connected ? &player->history->keypad : NULL;
    player->is_interactive =
        view->job.source->firmware.keys.count && !view->screen.debugger_has_keys;
    vp_player_tick(player, wall_ns);
    vp_scope_follow(&view->scope, player);
    if (player->playhead_ps != before_ps)
        view->moved_ns = wall_ns;
    view->stepped &= player->pace.paused;
    bool stalled = player->starved && wall_ns - view->moved_ns > STALL_MS * MS_NS;
    bool at_end = vp_player_is_at_end(player);

    /* After a jump, the liquid crystal is shown as if it had long since settled. */
    if (before_ps != view->drawn.now_ps)
        view->crystal_ps += VP_SECONDS(10);
    bool runs_on = (at_end || stalled) && !player->pace.paused && view->screen.look.settling;
    view->crystal_ps +=
        runs_on ? (wall_ns - view->last_tick_ns) * 1000 : player->playhead_ps - before_ps;
    view->last_tick_ns = wall_ns;

    const vp_session *session = player->history->session;
    bool crawls = player->pace.speed > VP_FLAT_OUT && player->pace.speed < SLOWEST_SCANNED_SPEED;
    /* An input may end before an OLED's light has come. */
    bool ends_early =
        at_end && player->state && vp_panel_module(player->state->panel)->chip->light_delay_ps;
    return (vp_scene){
        .panel = player->state ? player->state->panel : NULL,
        .state = player->state,
        .overview = &player->history->overview,
        .source = &session->source,
        .locate = vp_source_locate,
        .trouble = player->ended && vp_failed(&session->error) ? session->error.text : NULL,
        .keypad = keypad,
        .history = player->history,
        .scope = &view->scope,
        .draw_waves = vp_draw_waves,
        .now_ps = player->playhead_ps,
        .last_ps = player->last_ps,
        .crystal_ps = view->crystal_ps,
        .speed = player->pace.speed,
        .paused = player->pace.paused,
        .at_end = at_end,
        .starved = stalled,
        .unscanned = stalled || crawls || view->stepped || ends_early,
    };
}

static bool looks_different(const vp_scene *a, const vp_scene *b)
{
    return a->now_ps != b->now_ps || a->last_ps != b->last_ps || a->crystal_ps != b->crystal_ps ||
           a->panel != b->panel || a->trouble != b->trouble || a->paused != b->paused ||
           a->at_end != b->at_end || a->starved != b->starved || a->keypad != b->keypad;
}

/* The firmware runs ahead of the playhead, so its status applies only near the history's end. */
static vp_explanation explain(const vp_scene *scene)
{
    const vp_overview *overview = scene->overview;
    bool is_near = !overview->ended && scene->last_ps - scene->now_ps < VP_SECONDS(1);
    bool is_current = !scene->panel || scene->at_end || is_near;
    return vp_explain_run(scene->panel, overview->wrong_driver,
                          is_current ? &overview->firmware : NULL, scene->source);
}

static void draw_if_needed(viewer *view, vp_scene *scene)
{
    vp_history *history = view->player->history;
    vp_history_lock(history);
    uint64_t revision = history->overview.revision + history->session->messages.count;
    bool needed = view->dirty || history->overview.upright.quarter_turns != view->drawn_turns ||
                  looks_different(scene, &view->drawn) || revision != view->drawn_revision;
    if (needed) {
        scene->why = explain(scene);
        scene->upright_turns = history->overview.upright.quarter_turns;
        vp_screen_draw(&view->screen, scene);
    }
    view->drawn_revision = revision;
    view->drawn_turns = history->overview.upright.quarter_turns;
    vp_history_unlock(history);
    if (needed)
        vp_screen_present(&view->screen, scene, vp_path_name(history->path));
    view->frames += needed && !view->ended_ns;
    view->drawn = *scene;
    view->dirty = false;
}

/* Firmware that has finished drawing runs on, and then only the clock needs redrawing,
 * unless a key can wake it at any moment or the chip scrolls by itself. */
static bool firmware_is_idle(viewer *view, const vp_scene *scene)
{
    if (!scene->panel || !scene->source->runs_for_ever || view->player->is_interactive)
        return false;
    vp_status status;
    vp_panel_status(scene->panel, &status);
    uint64_t activity =
        status.pixels + scene->state->command_count + (uint64_t)(status.backlight_duty * 100);
    bool scrolls = vp_panel_details(scene->panel).changes_by_itself;
    if (scrolls || activity != view->activity || scene->now_ps < view->active_ps)
        view->active_ps = scene->now_ps;
    view->activity = activity;
    return scene->now_ps - view->active_ps > REST_AFTER_PS && scene->speed != VP_FLAT_OUT;
}

static void wait_for_next_frame(viewer *view, int64_t *due_ns)
{
    const vp_scene *scene = &view->drawn;
    bool moves =
        !scene->paused && (view->screen.look.settling || !(scene->at_end || scene->starved));
    *due_ns = vp_max(*due_ns + vp_screen_frame_ns(&view->screen), vp_wall_ns());
    int64_t wait_ns = *due_ns - vp_wall_ns();
    if (wait_ns > 0)
        nanosleep(&(struct timespec){.tv_nsec = (long)wait_ns}, NULL);
    if (!moves)
        vp_await_event(view->player->ended || scene->paused ? RESTING_WAIT_MS : READING_WAIT_MS);
    else if (firmware_is_idle(view, scene))
        vp_await_event(CLOCK_WAIT_MS);
}

static void play(viewer *view)
{
    int64_t due_ns = view->started_ns = view->last_tick_ns = vp_wall_ns();
    while (!view->screen.closed) {
        int64_t wall_ns = vp_wall_ns();
        if (vp_watch_has_changed(&view->watch, wall_ns))
            restart(view);
        vp_scene scene = advance(view, wall_ns);
        draw_if_needed(view, &scene);
        if (scene.at_end && !view->ended_ns)
            view->ended_ns = vp_wall_ns();
        if (view->job.view->quit_at_end && (scene.at_end || scene.trouble))
            return;
        wait_for_next_frame(view, &due_ns);
        for (SDL_Event event; SDL_PollEvent(&event);)
            handle(view, &event);
    }
}

static void print_stats(const viewer *view)
{
    double wall_s =
        (double)((view->ended_ns ? view->ended_ns : vp_wall_ns()) - view->started_ns) / 1e9;
    printf("played %.4f s in %.4f s; %" PRIu64
           " frames drawn, %.1f a second; the display has %.1f\n",
           (double)view->player->playhead_ps / 1e12, wall_s, view->frames,
           (double)view->frames / wall_s, 1e9 / (double)vp_screen_frame_ns(&view->screen));
}

static bool fails_at_once(vp_player *player)
{
    for (int waited_ms = 0; waited_ms < HEAD_START_MS && !player->ended; waited_ms++) {
        SDL_Delay(1);
        vp_player_seek(player, 0);
    }
    return player->ended && vp_failed(&player->history->session->error);
}

/* The glass is drawn by the CPU anyway. Where OpenGL is emulated, it would halve the frame rate and
 * take some 140 MB. Only X11 can do without it, and SDL's environment variables still win. */
static void avoid_opengl(void)
{
    if (strcmp(SDL_GetCurrentVideoDriver(), "x11") != 0)
        return;
    SDL_SetHint(SDL_HINT_RENDER_DRIVER, "software");
    SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
}

vp_player *vp_show(const char *path, const vp_history_job *job, vp_error *window_error)
{
    viewer *view = vp_alloc(1, sizeof *view);
    view->job = *job;
    if (vp_screen_connect(window_error)) {
        avoid_opengl();
        open_input(view, path);
        const vp_player *player = view->player;
        if (!fails_at_once(view->player) &&
            vp_screen_open(&view->screen, job->view,
                           player->state ? vp_panel_module(player->state->panel) : NULL, true,
                           window_error)) {
            play(view);
            if (job->view->stats)
                print_stats(view);
        }
        vp_history_stop(view->player->history);
    }
    vp_screen_close(&view->screen);
    vp_player *player = view->player;
    free(view);
    return player;
}
