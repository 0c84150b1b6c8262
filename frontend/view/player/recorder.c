#include "frontend/view/player/recorder.h"

#include <string.h>

#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/host/libraries/gif.h"
#include "frontend/host/libraries/png_file.h"
#include "frontend/view/player/look.h"

enum {
    MAX_FRAMES = 30000,
    SHORTEST_DELAY_CS = 2, /* viewers take a shorter one for a mistake, and slow it down */
    LAST_DELAY_CS = 100
};

struct vp_recorder {
    const char *path;
    vp_view_options view;
    const vp_session *session;
    vp_error *error;
    vp_look look;
    int64_t frames;

    vp_gif *gif;
    vp_picture held; /* a GIF frame waits until it is known how long it stays */
    int64_t held_since;
};

bool vp_recorder_accepts(const char *path, vp_error *error)
{
    return vp_path_has_extension(path, ".gif") || vp_path_has_extension(path, ".png") ||
           vp_fail(error, "--record needs a name that ends in .gif or .png, not %s",
                   vp_quote(path).text);
}

static vp_time next_frame_ps(void *self)
{
    const vp_recorder *recorder = self;
    return VP_SECONDS(recorder->frames) / recorder->view.frames_per_second;
}

/* Above 50 frames a second, a GIF plays in slow motion. */
static int64_t centiseconds_at(const vp_recorder *recorder, int64_t frame)
{
    return vp_max(frame * 100 / recorder->view.frames_per_second, frame * SHORTEST_DELAY_CS);
}

static void release_held(vp_recorder *recorder, int64_t at_least_cs)
{
    int64_t delay_cs = centiseconds_at(recorder, recorder->frames) -
                       centiseconds_at(recorder, recorder->held_since);
    vp_gif_add(recorder->gif, &recorder->held, (unsigned)vp_max(delay_cs, at_least_cs));
}

static void add_to_gif(vp_recorder *recorder, const vp_picture *frame)
{
    size_t size = vp_picture_size(frame) * sizeof *frame->pixels;
    if (!recorder->gif) {
        recorder->gif = vp_gif_open(recorder->path, frame->width, frame->height, recorder->error);
        if (!recorder->gif)
            return;
        recorder->held = vp_picture_new(frame->width, frame->height);
    } else if (memcmp(recorder->held.pixels, frame->pixels, size) != 0) {
        release_held(recorder, 0);
    } else {
        return;
    }
    memcpy(recorder->held.pixels, frame->pixels, size);
    recorder->held_since = recorder->frames;
}

/* "out.png" and "out-%04d.png" both give out-0000.png, out-0001.png, ... */
static void add_as_png(const vp_recorder *recorder, const vp_picture *frame)
{
    const char *path = recorder->path;
    const char *percent = strrchr(vp_path_name(path), '%');
    size_t digits = percent ? strspn(percent + 1, "0123456789") : 0;
    bool has_pattern = percent && digits <= 2 && percent[1 + digits] == 'd';
    const char *cut = has_pattern ? percent : strrchr(path, '.');
    char *numbered = vp_asprintf("%.*s%s%0*d%s", (int)(cut - path), path, has_pattern ? "" : "-",
                                 has_pattern ? (int)strtol(percent + 1, NULL, 10) : 4,
                                 (int)recorder->frames, has_pattern ? percent + 2 + digits : cut);
    vp_png_write(frame, numbered, recorder->error);
    free(numbered);
}

static void add_frame(vp_recorder *recorder, vp_view view)
{
    if (recorder->frames == MAX_FRAMES) {
        vp_fail(recorder->error,
                "the recording passes the limit of %d frames; use --until or a lower --fps",
                MAX_FRAMES);
        return;
    }
    vp_look_request request = {
        view, recorder->view.look, recorder->view.zoom,
        (recorder->view.quarter_turns + vp_panel_details(recorder->session->panel).mounting) % 4,
        next_frame_ps(recorder)};
    const vp_picture *frame = vp_look_draw(&recorder->look, recorder->session->panel, &request);
    if (vp_path_has_extension(recorder->path, ".gif"))
        add_to_gif(recorder, frame);
    else
        add_as_png(recorder, frame);
    recorder->frames++;
}

static void start(void *self, vp_panel *panel)
{
    (void)self;
    vp_panel_set(panel, "glass.scan", "on");
}

static bool has_no_error(void *self, const vp_event *event)
{
    (void)event;
    return !vp_failed(((const vp_recorder *)self)->error);
}

static void add_scanned_frame(void *recorder)
{
    add_frame(recorder, VP_VIEW_SCANNED);
}

vp_recorder *vp_recorder_new(vp_session *session, const char *path, const vp_view_options *view)
{
    vp_recorder *recorder = vp_alloc(1, sizeof *recorder);
    *recorder = (vp_recorder){path, *view, session, &session->error};
    if (recorder->view.zoom == 0)
        recorder->view.zoom = view->look ? 3 : 1;
    vp_session_observe(session, (vp_observer){recorder, start, .after = has_no_error,
                                              .due = next_frame_ps, .wake = add_scanned_frame});
    return recorder;
}

void vp_recorder_finish(vp_recorder *recorder)
{
    do { /* the film goes on until a slow glass has caught up */
        if (recorder->session->panel && !vp_failed(recorder->error))
            add_frame(recorder, VP_VIEW_GLASS);
    } while (recorder->look.settling && !vp_failed(recorder->error));
    if (recorder->gif) {
        release_held(recorder, LAST_DELAY_CS);
        vp_gif_close(recorder->gif);
    }
    vp_picture_free(&recorder->held);
    vp_look_free(&recorder->look);
    free(recorder);
}
