/* The bar along the bottom: where playback stands, and the timeline. */
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/view/window/parts.h"

enum {
    MARGIN = 12
};

/* The timeline's three lanes, in points from its top. */
enum {
    LANE_HEIGHT = 12,
    FINDINGS_LANE = 2,
    INIT_LANE = 17,
    FRAMES_LANE = 32
};

static const struct {
    int lane;
    uint32_t colour;
} span_styles[] = {
    [VP_SPAN_INIT] = {INIT_LANE, 0x3A4E6E},           [VP_SPAN_WAIT] = {INIT_LANE, 0x4C86C4},
    [VP_SPAN_BROKEN_WAIT] = {INIT_LANE, VP_UI_ERROR}, [VP_SPAN_STEP] = {INIT_LANE, VP_UI_TEXT},
    [VP_SPAN_FRAME] = {FRAMES_LANE, 0x3F9462},
};

static int x_of(const vp_screen *screen, const vp_scene *scene, vp_time time_ps)
{
    vp_time first_ps = scene->overview->first_ps;
    double part = (double)(time_ps - first_ps) / (double)vp_max(scene->last_ps - first_ps, 1);
    return screen->track.x + (int)((part < 0 ? 0 : part > 1 ? 1 : part) * (screen->track.w - 1));
}

vp_time vp_time_at_pointer(const vp_screen *screen, vp_time first_ps, vp_time last_ps)
{
    double part = (double)(screen->pointer.x - screen->track.x) / SDL_max(screen->track.w - 1, 1);
    return part >= 1   ? last_ps
           : part <= 0 ? first_ps
                       : first_ps + (vp_time)(part * (double)(last_ps - first_ps));
}

static SDL_Rect lane_box(const vp_screen *screen, int lane, int left, int right)
{
    int scale = screen->canvas.scale;
    return (SDL_Rect){left, screen->track.y + lane * scale, SDL_max(right - left - scale, scale),
                      LANE_HEIGHT * scale};
}

static void describe_span(vp_screen *screen, const vp_span *span)
{
    vp_label length = vp_format_duration(span->end_ps - span->start_ps);
    screen->tip[0] = '\0';
    if (span->kind == VP_SPAN_WAIT || span->kind == VP_SPAN_BROKEN_WAIT)
        vp_append(screen->tip, sizeof screen->tip, "waited %s after %s", length.text, span->label);
    else if (span->kind == VP_SPAN_STEP)
        vp_append(screen->tip, sizeof screen->tip, "%s at %s", span->label,
                  vp_format_instant(span->start_ps).text);
    else
        vp_append(screen->tip, sizeof screen->tip, "%s, %s from %s", span->label, length.text,
                  vp_format_instant(span->start_ps).text);
}

static void draw_spans(vp_screen *screen, const vp_scene *scene, vp_span_kind kind)
{
    const vp_overview *overview = scene->overview;
    int drawn_to = -1;
    for (size_t i = 0; i < overview->spans.count; i++) {
        const vp_span *span = &overview->spans.items[i];
        if (span->kind != kind || span->end_ps < overview->first_ps)
            continue;
        SDL_Rect box = lane_box(screen, span_styles[kind].lane, x_of(screen, scene, span->start_ps),
                                x_of(screen, scene, span->end_ps));
        if (box.x + box.w != drawn_to)
            vp_fill(&screen->canvas, box, span_styles[kind].colour);
        drawn_to = box.x + box.w;
        if (vp_screen_points_at(screen, box))
            describe_span(screen, span);
    }
}

static void draw_lane_names(vp_screen *screen)
{
    static const struct {
        int lane;
        const char *name;
    } lanes[] = {{FINDINGS_LANE, "findings"}, {INIT_LANE, "init"}, {FRAMES_LANE, "frames"}};
    vp_canvas *canvas = &screen->canvas;
    for (size_t i = 0; i < VP_COUNT(lanes); i++) {
        vp_draw_text(canvas, MARGIN * canvas->scale,
                     screen->track.y + (lanes[i].lane - 2) * canvas->scale, screen->track.x,
                     VP_UI_DIM, lanes[i].name);
    }
}

static void draw_timeline(vp_screen *screen, const vp_scene *scene)
{
    static const vp_span_kind back_to_front[] = {VP_SPAN_INIT, VP_SPAN_WAIT, VP_SPAN_STEP,
                                                 VP_SPAN_BROKEN_WAIT, VP_SPAN_FRAME};
    const vp_overview *overview = scene->overview;
    const vp_session *session = scene->history->session;
    int scale = screen->canvas.scale;
    vp_fill(&screen->canvas, screen->track, VP_UI_VIEWPORT);
    draw_lane_names(screen);
    if (vp_screen_points_at(screen, screen->track))
        vp_append(
            screen->tip, sizeof screen->tip, "%s",
            vp_format_instant(vp_time_at_pointer(screen, overview->first_ps, scene->last_ps)).text);
    for (size_t i = 0; i < VP_COUNT(back_to_front); i++)
        draw_spans(screen, scene, back_to_front[i]);

    for (size_t i = 0; i < session->messages.count; i++) {
        const vp_message *message = &session->messages.items[i];
        if (message->time_ps < overview->first_ps)
            continue;
        int x = x_of(screen, scene, message->time_ps);
        SDL_Rect box = lane_box(screen, FINDINGS_LANE, x - 3 * scale, x + 5 * scale);
        vp_fill(&screen->canvas, box, vp_severity_colour(message->severity));
        if (vp_screen_points_at(screen, box))
            vp_screen_tip_message(screen, message);
    }
    int x = x_of(screen, scene, scene->now_ps);
    vp_fill(
        &screen->canvas,
        (SDL_Rect){x - scale, screen->track.y - 3 * scale, 2 * scale, screen->track.h + 6 * scale},
        0xFFFFFF);
}

static void describe_playback(const vp_screen *screen, const vp_scene *scene, char *text,
                              size_t size)
{
    if (screen->can_seek)
        vp_append(text, size, " of %s", vp_format_instant(scene->last_ps).text);
    if (scene->speed > 0)
        vp_append(text, size, "   %gx", scene->speed);
    else
        vp_append(text, size, "   flat out");
    if (screen->shows_memory)
        vp_append(text, size, "   showing the memory");
    else if (screen->ignores_scan || (scene->unscanned && !scene->starved && !scene->at_end))
        vp_append(text, size, "   no scan");
}

void vp_draw_bar(vp_screen *screen, const vp_scene *scene)
{
    const char *hint = screen->can_seek && !screen->waves.h ? "v: waveforms  h: help" : "h: help";
    vp_canvas *canvas = &screen->canvas;
    vp_fill(canvas, screen->bar, VP_UI_RAISED);
    int y = screen->bar.y + 7 * canvas->scale;
    int right = screen->track.x + screen->track.w;
    int hint_x = right - (int)strlen(hint) * canvas->advance;
    const char *word = scene->paused    ? "paused "
                       : scene->at_end  ? "ended  "
                       : scene->starved ? "waiting"
                                        : "playing";
    char text[160] = "";
    vp_append(text, sizeof text, "%13s", vp_format_instant(scene->now_ps).text);

    int x = vp_draw_text(canvas, MARGIN * canvas->scale, y, hint_x,
                         scene->paused ? VP_UI_WARNING : VP_UI_GOOD, word);
    x = vp_draw_text(canvas, x, y, hint_x, VP_UI_TEXT, text);
    text[0] = '\0';
    describe_playback(screen, scene, text, sizeof text);
    x = vp_draw_text(canvas, x, y, hint_x, VP_UI_DIM, text);
    vp_draw_text(canvas, x + 3 * canvas->advance, y, hint_x - canvas->advance, VP_UI_GOOD,
                 screen->notice);
    vp_draw_text(canvas, hint_x, y, right, VP_UI_DIM, hint);
    if (screen->can_seek)
        draw_timeline(screen, scene);
}

void vp_draw_key_bar(vp_screen *screen, const vp_scene *scene)
{
    vp_canvas *canvas = &screen->canvas;
    vp_fill(canvas, screen->key_bar, VP_UI_OVERLAY);
    if (!scene->keypad)
        return;
    bool active = !screen->debugger_has_keys;
    const char *hint = active ? "tab: keys to debugger" : "tab: keys to firmware";
    int y = screen->key_bar.y + 7 * canvas->scale;
    int right = screen->key_bar.w - MARGIN * canvas->scale;
    int hint_x = right - (int)strlen(hint) * canvas->advance;
    vp_draw_text(canvas, hint_x, y, right, active ? VP_UI_DIM : VP_UI_WARNING, hint);

    int x = MARGIN * canvas->scale;
    if (screen->inspector)
        x = vp_draw_text(canvas, x, y, hint_x, VP_UI_DIM,
                         active ? "the firmware has  " : "the debugger has  ");
    const vp_key_bindings *keys = &scene->source->options.firmware.keys;
    for (size_t i = 0; i < keys->count && x + canvas->advance < hint_x; i++) {
        uint32_t colour = vp_keypad_is_down(scene->keypad, i) ? VP_UI_GOOD : VP_UI_ACCENT;
        x = vp_draw_text(canvas, x, y, hint_x - canvas->advance, active ? colour : VP_UI_DIM,
                         keys->items[i].key) +
            canvas->advance;
    }
}
