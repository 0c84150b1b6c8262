/* The waveforms' pane: its rows, the pins' lanes and the time axis. */
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/formats/readers/readers.h"
#include "frontend/view/window/parts.h"

/* In points */
enum {
    MARGIN = 12,
    TITLE_HEIGHT = 28,
    ROW_HEIGHT = 21,
    AXIS_HEIGHT = 24,
    TALLEST_SWING = 36,
    TICK_SPACING = 84
};

enum {
    GRID = 0x232730,
    NO_DATA = 0x1B1E24,
    IMPLIED = 0x6CC7D9, /* as against VP_UI_GOOD, for edges that are in the input */
    STEADY = 0x4E5563
};

/* How much shines through, for a colour's top byte. */
#define UNDER_HIGH 0xE2000000U
#define BAND 0x90000000U
#define PLAYHEAD 0x50FFFFFFU

typedef enum stroke {
    BLANK,
    LOW,
    HIGH,
    EDGE,
    DENSE
} stroke;

int vp_wave_x(const vp_wave_pane *pane, vp_time time_ps)
{
    return pane->lanes.x +
           SDL_max(vp_column_of(&pane->waveform->base, time_ps), 0) * pane->canvas->scale;
}

/* From its high level to its low one. */
SDL_Rect vp_wave_lane(const vp_wave_pane *pane, size_t lane)
{
    int scale = pane->canvas->scale;
    int pitch = pane->lanes.h / (int)pane->waveform->lane_count;
    int swing = SDL_min(pitch - 7 * scale, TALLEST_SWING * scale);
    return (SDL_Rect){pane->lanes.x, pane->lanes.y + (int)lane * pitch + (pitch - swing) / 2,
                      pane->lanes.w, swing};
}

static void draw_row_name(const vp_wave_pane *pane, SDL_Rect row, uint32_t colour, const char *name)
{
    vp_canvas *canvas = pane->canvas;
    if (row.h > 0)
        vp_draw_text(canvas, MARGIN * canvas->scale,
                     row.y + (row.h - canvas->line_height) / 2 + canvas->scale, row.x, colour,
                     name);
}

static bool moves_in(const vp_waveform *waveform, int column, unsigned pin)
{
    return column >= 0 && column < waveform->base.columns &&
           (waveform->columns[column].activity.moved & pin);
}

/* Edges with hardly any room between them are a band. */
static stroke stroke_of(const vp_waveform *waveform, int column, unsigned pin)
{
    const vp_pin_changes *activity = &waveform->columns[column].activity;
    bool floats = pin == VP_PIN_BACKLIGHT && !(activity->levels & VP_BACKLIGHT_DRIVEN);
    if (waveform->columns[column].coverage != VP_COVERED || floats)
        return BLANK;
    bool before = moves_in(waveform, column - 1, pin) || moves_in(waveform, column - 2, pin);
    bool after = moves_in(waveform, column + 1, pin) || moves_in(waveform, column + 2, pin);
    if (!(activity->moved & pin))
        return before && after ? DENSE : activity->levels & pin ? HIGH : LOW;
    return before || after ? DENSE : EDGE;
}

static void draw_stroke(const vp_canvas *canvas, SDL_Rect box, stroke kind, uint32_t colour)
{
    int line = canvas->scale;
    if (kind == HIGH || kind == DENSE) {
        vp_fill(canvas, box, (kind == HIGH ? UNDER_HIGH : BAND) | colour);
        vp_fill(canvas, (SDL_Rect){box.x, box.y, box.w, line}, colour);
    }
    if (kind == LOW || kind == DENSE)
        vp_fill(canvas, (SDL_Rect){box.x, box.y + box.h - line, box.w, line}, colour);
    if (kind == EDGE)
        vp_fill(canvas, box, colour);
}

/* The pins whose edges in view come from bytes, and are not in the input. */
static unsigned implied_pins(const vp_waveform *waveform)
{
    unsigned pins = 0;
    for (int i = 0; i < waveform->base.columns; i++)
        pins |= waveform->columns[i].activity.implied;
    return pins;
}

static void draw_lane(const vp_wave_pane *pane, size_t index, unsigned implied)
{
    const vp_waveform *waveform = pane->waveform;
    const vp_lane *lane = &waveform->lanes[index];
    vp_canvas *canvas = pane->canvas;
    SDL_Rect box = vp_wave_lane(pane, index);
    draw_row_name(pane, box, lane->is_steady || lane->is_unknown ? VP_UI_DIM : VP_UI_TEXT,
                  lane->name);
    if (lane->is_unknown) {
        vp_draw_text(canvas, box.x + canvas->advance, box.y + (box.h - canvas->line_height) / 2,
                     box.x + box.w, VP_UI_DIM, "not in the input");
        return;
    }
    uint32_t colour = lane->is_steady ? STEADY : implied & lane->pin ? IMPLIED : VP_UI_GOOD;
    for (int first = 0, end = 0; first < waveform->base.columns; first = end) {
        stroke kind = stroke_of(waveform, first, lane->pin);
        while (end < waveform->base.columns && stroke_of(waveform, end, lane->pin) == kind)
            end++;
        draw_stroke(
            canvas,
            (SDL_Rect){box.x + first * canvas->scale, box.y, (end - first) * canvas->scale, box.h},
            kind, colour);
    }
    if (lane->is_steady && vp_screen_points_at(pane->screen, box))
        vp_append(pane->screen->tip, sizeof pane->screen->tip,
                  "%s has never moved. It may not be in the input.", lane->name);
}

static void draw_coverage(const vp_wave_pane *pane)
{
    static const char *const reasons[] = {[VP_OUTSIDE] = "no input",
                                          [VP_FORGOTTEN] = "no longer in the history",
                                          [VP_IN_A_GAP] = "a gap in the recording"};
    const vp_waveform *waveform = pane->waveform;
    vp_canvas *canvas = pane->canvas;
    for (int first = 0, end = 0; first < waveform->base.columns; first = end) {
        vp_coverage coverage = waveform->columns[first].coverage;
        while (end < waveform->base.columns && waveform->columns[end].coverage == coverage)
            end++;
        if (coverage == VP_COVERED)
            continue;
        SDL_Rect box = {pane->lanes.x + first * canvas->scale, pane->lanes.y,
                        (end - first) * canvas->scale, pane->lanes.h};
        int spare = box.w - (int)strlen(reasons[coverage]) * canvas->advance;
        vp_fill(canvas, box, NO_DATA);
        if (spare > 0)
            vp_draw_text(canvas, box.x + spare / 2, box.y + (box.h - canvas->line_height) / 2,
                         box.x + box.w, coverage == VP_OUTSIDE ? VP_UI_DIM : VP_UI_WARNING,
                         reasons[coverage]);
    }
}

static void draw_axis(const vp_wave_pane *pane)
{
    const vp_time_base *base = &pane->waveform->base;
    vp_canvas *canvas = pane->canvas;
    vp_time_axis axis = vp_time_base_axis(base, TICK_SPACING);
    int y = pane->axis.y + 5 * canvas->scale;
    int right = pane->screen->waves.w;
    int free_x = 0;
    if (axis.origin_ps)
        free_x = vp_draw_text(canvas, MARGIN * canvas->scale, y, right, VP_UI_TEXT,
                              vp_format_instant(axis.origin_ps).text);
    for (vp_time tick_ps = axis.first_ps; tick_ps < vp_time_base_end(base);
         tick_ps += axis.step_ps) {
        int x = vp_wave_x(pane, tick_ps);
        vp_fill(canvas, (SDL_Rect){x, pane->lanes.y, canvas->scale, pane->axis.y - pane->lanes.y},
                GRID);
        vp_fill(canvas, (SDL_Rect){x, pane->axis.y, canvas->scale, 4 * canvas->scale}, VP_UI_DIM);
        char text[sizeof(vp_label) + 1] = "";
        vp_time offset_ps = tick_ps - axis.origin_ps;
        vp_append(text, sizeof text, "%s%s", axis.origin_ps ? "+" : "",
                  offset_ps ? vp_format_time(offset_ps).text : "0");
        int half = (int)strlen(text) * canvas->advance / 2;
        if (x - half > free_x + canvas->advance && x + half < right)
            free_x = vp_draw_text(canvas, x - half, y, right, VP_UI_DIM, text);
    }
}

/* How far the edges can be trusted. */
static void describe_edges(const vp_waveform *waveform, const vp_source *source, unsigned implied,
                           char *text, size_t size)
{
    if (waveform->resolution_ps >= VP_COARSEST_RESOLUTION_PS)
        vp_append(text, size, "the input has no time unit: only the order is real");
    else if (waveform->lacks_bit_timing)
        vp_append(text, size, "no bit timing in the input: only the bytes have times");
    else if (source->format == &vp_trace_format)
        vp_append(text, size, "a trace: ideal edges");
    else if (implied)
        vp_append(text, size, "bits implied by the clock rate");
    else if (source->runs_for_ever)
        vp_append(text, size, "edges of the emulated MCU");
    else if (waveform->resolution_ps)
        vp_append(text, size, "edges within %s", vp_format_duration(waveform->resolution_ps).text);
}

static void draw_title(const vp_wave_pane *pane, const vp_scene *scene, unsigned implied)
{
    vp_canvas *canvas = pane->canvas;
    const vp_message *finding = pane->finding;
    int y = pane->title.y + 6 * canvas->scale;
    int right = pane->title.x + pane->title.w;
    char note[80] = "";
    describe_edges(pane->waveform, scene->source, implied, note, sizeof note);
    int note_x = SDL_max(right - (int)strlen(note) * canvas->advance, pane->title.x);
    vp_draw_text(canvas, note_x, y, right,
                 pane->waveform->lacks_bit_timing ? VP_UI_WARNING : VP_UI_DIM, note);
    vp_draw_text(canvas, MARGIN * canvas->scale, y, pane->title.x, VP_UI_ACCENT, "Waveforms");

    char text[sizeof finding->text] = "";
    if (finding)
        vp_append(text, sizeof text, "%s", finding->text);
    else
        vp_append(text, sizeof text, "%s wide   wheel or [ ]: zoom",
                  vp_format_duration(pane->waveform->base.span_ps).text);
    vp_draw_text(canvas, pane->title.x + canvas->advance, y, note_x - canvas->advance,
                 finding ? vp_severity_colour(finding->severity) : VP_UI_DIM, text);
    if (finding && vp_screen_points_at(pane->screen, pane->title))
        vp_screen_tip_message(pane->screen, finding);
}

static bool is_in_view(const vp_time_base *base, vp_time start_ps, vp_time end_ps)
{
    return end_ps >= SDL_max(base->start_ps, 0) && start_ps < vp_time_base_end(base);
}

/* The playhead, and a mark for each finding, as on the timeline. */
static void draw_marks(const vp_wave_pane *pane, const vp_scene *scene)
{
    const vp_session *session = scene->history->session;
    const vp_time_base *base = &pane->waveform->base;
    int scale = pane->canvas->scale;
    if (is_in_view(base, scene->now_ps, scene->now_ps))
        vp_fill(pane->canvas,
                (SDL_Rect){vp_wave_x(pane, scene->now_ps), pane->lanes.y, scale, pane->lanes.h},
                pane->measured.h ? UNDER_HIGH | PLAYHEAD : PLAYHEAD);
    for (size_t i = 0; i < session->messages.count; i++) {
        const vp_message *message = &session->messages.items[i];
        if (!is_in_view(base, message->time_ps, message->time_ps))
            continue;
        SDL_Rect box = {vp_wave_x(pane, message->time_ps) - 3 * scale, pane->axis.y - 3 * scale,
                        7 * scale, 7 * scale};
        vp_fill(pane->canvas, box, vp_severity_colour(message->severity));
        if (vp_screen_points_at(pane->screen, vp_inset(box, -2 * scale)))
            vp_screen_tip_message(pane->screen, message);
    }
}

static const vp_message *finding_in_view(const vp_scene *scene)
{
    const vp_scope *scope = scene->scope;
    if (!scope->finding)
        return NULL;
    const vp_message *message = &scene->history->session->messages.items[scope->finding - 1];
    vp_interval interval = vp_interval_of(message);
    return is_in_view(&scope->base, interval.start_ps, interval.end_ps) ? message : NULL;
}

static SDL_Rect take_row(SDL_Rect *rest, int height)
{
    SDL_Rect row = {rest->x, rest->y, rest->w, height};
    vp_use_up(rest, height);
    return row;
}

static void lay_out_rows(vp_wave_pane *pane)
{
    int scale = pane->canvas->scale;
    bool is_timed = pane->finding && pane->finding->interval.limits.kind != VP_LIMIT_NONE;
    int interval_height = is_timed ? ROW_HEIGHT * scale : 0;
    SDL_Rect rest = pane->screen->plot;
    rest.w = pane->waveform->base.columns * scale;
    pane->title = take_row(&rest, TITLE_HEIGHT * scale);
    pane->commands = take_row(&rest, ROW_HEIGHT * scale);
    pane->words = take_row(&rest, ROW_HEIGHT * scale);
    pane->lanes = take_row(&rest, rest.h - 2 * interval_height - AXIS_HEIGHT * scale);
    pane->measured = take_row(&rest, interval_height);
    pane->limit = take_row(&rest, interval_height);
    pane->axis = rest;
}

void vp_draw_waves(vp_screen *screen, const vp_scene *scene)
{
    vp_scope *scope = scene->scope;
    vp_fill(&screen->canvas, screen->waves, VP_UI_PANE);
    if (!scene->panel)
        return;
    scope->base.columns =
        SDL_min(SDL_max(screen->plot.w / screen->canvas.scale, 1), VP_MAX_COLUMNS);
    vp_waveform_sample(&scope->waveform, scene->history, scope->base);
    vp_wave_pane pane = {screen, &screen->canvas, &scope->waveform, finding_in_view(scene)};
    lay_out_rows(&pane);

    unsigned implied = implied_pins(pane.waveform);
    vp_fill(pane.canvas,
            (SDL_Rect){pane.lanes.x, pane.commands.y, pane.lanes.w, pane.axis.y - pane.commands.y},
            VP_UI_VIEWPORT);
    draw_title(&pane, scene, implied);
    draw_axis(&pane);
    draw_coverage(&pane);
    for (size_t i = 0; i < pane.waveform->lane_count; i++)
        draw_lane(&pane, i, implied);
    draw_row_name(&pane, pane.commands, VP_UI_DIM, "commands");
    draw_row_name(&pane, pane.words, VP_UI_DIM, "bytes");
    draw_row_name(&pane, pane.measured, VP_UI_DIM, "measured");
    draw_row_name(&pane, pane.limit, VP_UI_DIM, "allowed");
    vp_draw_wave_commands(&pane);
    vp_draw_wave_words(&pane);
    if (pane.measured.h)
        vp_draw_wave_interval(&pane);
    else
        vp_draw_wave_waits(&pane, scene->overview);
    draw_marks(&pane, scene);
}
