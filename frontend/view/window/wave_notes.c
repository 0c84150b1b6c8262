/* What is written on the waveforms: commands, bytes, and a measured interval beside its limit. */
#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/view/window/parts.h"

enum {
    COMMAND = 0x35608F,
    DATA = 0x2E6B49,
    FRAMING = 0x4A5060, /* addresses and control bytes, and bytes that are too dense to list */
    NOT_TAKEN = 0x7A4A32,
    TEXT_SIZE = 120
};

/* How much shines through, for a colour's top byte. */
#define SHADE 0xE0000000U
#define TINT 0xB0000000U

static int width_of(const vp_wave_pane *pane, const char *text)
{
    return (int)strlen(text) * pane->canvas->advance;
}

static SDL_Rect box_of(const vp_wave_pane *pane, SDL_Rect row, vp_time start_ps, vp_time end_ps)
{
    int scale = pane->canvas->scale;
    int x = vp_wave_x(pane, start_ps);
    return (SDL_Rect){x, row.y + 2 * scale, SDL_max(vp_wave_x(pane, end_ps) - x, scale),
                      row.h - 3 * scale};
}

/* In the middle of a box, if it fits there. */
static bool write_inside(const vp_wave_pane *pane, SDL_Rect box, uint32_t colour, const char *text)
{
    int spare = box.w - width_of(pane, text);
    if (spare >= 2 * pane->canvas->scale)
        vp_draw_text(pane->canvas, box.x + spare / 2, box.y + pane->canvas->scale, box.x + box.w,
                     colour, text);
    return spare >= 2 * pane->canvas->scale;
}

/* Between two x, next to the first or to the second, if it fits there. */
static bool write_between(const vp_wave_pane *pane, SDL_Rect box, int near_x, int far_x,
                          uint32_t colour, const char *text)
{
    int width = width_of(pane, text) + pane->canvas->advance;
    return abs(far_x - near_x) >= width &&
           write_inside(pane,
                        (SDL_Rect){far_x > near_x ? near_x : near_x - width, box.y, width, box.h},
                        colour, text);
}

/* A box with the longer of two texts that fits, inside it or else in the room before `next_x`. */
static void draw_label(const vp_wave_pane *pane, SDL_Rect box, uint32_t fill, int next_x,
                       const char *const texts[2])
{
    int scale = pane->canvas->scale;
    box.w -= box.w > 4 * scale ? scale : 0;
    vp_fill(pane->canvas, box, fill);
    for (size_t i = 0; i < 2; i++) {
        if (write_inside(pane, box, VP_UI_TEXT, texts[i]) ||
            write_between(pane, box, box.x + box.w, SDL_max(next_x, box.x + box.w), VP_UI_TEXT,
                          texts[i]))
            return;
    }
    if (box.w > 4 * pane->canvas->advance)
        vp_draw_text(pane->canvas, box.x + 2 * scale, box.y + scale, box.x + box.w, VP_UI_TEXT,
                     texts[1]);
}

static void describe_group(const vp_wave_pane *pane, const vp_command_group *group,
                           const char *name)
{
    vp_screen *screen = pane->screen;
    screen->tip[0] = '\0';
    vp_append(screen->tip, sizeof screen->tip, "%s\n%s from %s", name,
              vp_format_duration(group->last.end_ps - group->first.start_ps).text,
              vp_format_instant(group->first.start_ps).text);
}

static uint32_t fill_of(const vp_command_group *group)
{
    if (group->first.number != group->last.number)
        return COMMAND;
    return !strcmp(group->first.name, "pixels")    ? DATA
           : !strcmp(group->first.name, "ignored") ? NOT_TAKEN
                                                   : COMMAND;
}

void vp_draw_wave_commands(const vp_wave_pane *pane)
{
    const vp_waveform *waveform = pane->waveform;
    for (size_t i = 0; i < waveform->group_count; i++) {
        const vp_command_group *group = &waveform->groups[i];
        uint64_t count = group->last.number - group->first.number + 1;
        char name[TEXT_SIZE] = "";
        char brief[TEXT_SIZE] = "";
        vp_append(name, sizeof name, "%s", group->first.name);
        vp_append(brief, sizeof brief, "%s", group->first.name);
        if (count > 1) {
            if (count > 2)
                vp_append(name, sizeof name, ", %" PRIu64 " more", count - 2);
            vp_append(name, sizeof name, ", %s", group->last.name);
            vp_append(brief, sizeof brief, " +%" PRIu64, count - 1);
        }
        SDL_Rect box = box_of(pane, pane->commands, group->first.start_ps, group->last.end_ps);
        int next_x =
            vp_wave_x(pane, i + 1 < waveform->group_count ? group[1].first.start_ps
                                                          : vp_time_base_end(&waveform->base));
        uint32_t fill = box.w < 4 * pane->canvas->scale ? VP_UI_ACCENT : fill_of(group);
        draw_label(pane, box, fill, next_x, (const char *[]){name, brief});
        if (vp_screen_points_at(pane->screen, vp_inset(box, -2 * pane->canvas->scale)))
            describe_group(pane, group, name);
    }
}

static void describe_word(const vp_waveform *waveform, const vp_wave_word *word, char *text,
                          size_t size)
{
    if (word->is_address)
        vp_append(text, size, "%s %02X", word->value & VP_I2C_READ ? "read" : "write",
                  word->value >> 1);
    else if (word->role == VP_BYTE_HEADER)
        vp_append(text, size, "%02X %s", word->value, waveform->is_i2c ? "control" : "start byte");
    else if (word->role == VP_BYTE_PAYLOAD)
        vp_append(text, size, "%02X %s", word->value, word->is_data ? "data" : "command");
    else
        vp_append(text, size, "%02X %s", word->value,
                  word->role == VP_BYTE_READ ? "read" : "not for it");
}

/* Stands in for bytes that are too many to list, wherever the clock runs. */
static void draw_word_band(const vp_wave_pane *pane)
{
    const vp_waveform *waveform = pane->waveform;
    int scale = pane->canvas->scale;
    SDL_Rect row = box_of(pane, pane->words, 0, 0);
    for (int first = 0, end = 0; first < waveform->base.columns; first = ++end) {
        while (end < waveform->base.columns && (waveform->columns[end].activity.moved & VP_PIN_SCK))
            end++;
        SDL_Rect box = {pane->words.x + first * scale, row.y, (end - first) * scale, row.h};
        vp_fill(pane->canvas, box, FRAMING);
        write_inside(pane, box, VP_UI_TEXT, "zoom in for bytes");
    }
}

void vp_draw_wave_words(const vp_wave_pane *pane)
{
    const vp_waveform *waveform = pane->waveform;
    if (waveform->has_too_many_words)
        draw_word_band(pane);
    int last_x = -1; /* where the box before ended */
    for (size_t i = 0; i < waveform->word_count; i++) {
        const vp_wave_word *word = &waveform->words[i];
        SDL_Rect box = box_of(pane, pane->words, word->start_ps,
                              waveform->lacks_bit_timing ? word->start_ps : word->end_ps);
        uint32_t fill = word->role == VP_BYTE_PAYLOAD  ? (word->is_data ? DATA : COMMAND)
                        : word->role == VP_BYTE_HEADER ? FRAMING
                                                       : NOT_TAKEN;
        char text[TEXT_SIZE] = "";
        char hex[3] = "";
        describe_word(waveform, word, text, sizeof text);
        bool is_nack = waveform->shows_acks && !word->is_acknowledged;
        vp_append(text, sizeof text, "%s", is_nack ? " NACK" : "");
        vp_append(hex, sizeof hex, "%02X", word->value);
        /* A label beside the last of many close bytes would seem to apply to all of them. */
        int next_x =
            vp_wave_x(pane, i + 1 < waveform->word_count ? word[1].start_ps
                                                         : vp_time_base_end(&waveform->base));
        bool is_alone = last_x < 0 || box.x - last_x > 2 * pane->canvas->advance;
        bool is_plain = word->role == VP_BYTE_PAYLOAD && !is_nack;
        draw_label(pane, box, fill, is_alone ? next_x : 0,
                   (const char *[]){is_plain ? hex : text, hex});
        last_x = box.x + box.w;
        if (vp_screen_points_at(pane->screen, box))
            snprintf(pane->screen->tip, sizeof pane->screen->tip, "%s\nat %s", text,
                     vp_format_instant(word->start_ps).text);
    }
}

/* A silence counts only if all of it is in view and on record. */
static bool is_covered(const vp_waveform *waveform, const vp_span *span)
{
    int last = vp_column_of(&waveform->base, span->end_ps);
    int column = vp_column_of(&waveform->base, span->start_ps);
    while (column >= 0 && column < waveform->base.columns && column <= last &&
           waveform->columns[column].coverage == VP_COVERED)
        column++;
    return column > last && last >= 0;
}

/* The init's waits, in the room that they leave between the bytes. */
void vp_draw_wave_waits(const vp_wave_pane *pane, const vp_overview *overview)
{
    for (size_t i = 0; i < overview->spans.count; i++) {
        const vp_span *span = &overview->spans.items[i];
        bool is_broken = span->kind == VP_SPAN_BROKEN_WAIT;
        if ((span->kind != VP_SPAN_WAIT && !is_broken) || !is_covered(pane->waveform, span))
            continue;
        char text[TEXT_SIZE] = "";
        vp_label length = vp_format_duration(span->end_ps - span->start_ps);
        vp_append(text, sizeof text, "waited %s", length.text);
        SDL_Rect box = box_of(pane, pane->words, span->start_ps, span->end_ps);
        uint32_t colour = is_broken ? VP_UI_ERROR : VP_UI_DIM;
        if (!write_inside(pane, box, colour, text))
            write_inside(pane, box, colour, length.text);
    }
}

/* Text for a box: inside it, or else on the side that has room. */
static void write_near(const vp_wave_pane *pane, SDL_Rect box, uint32_t colour, const char *text)
{
    if (!write_inside(pane, box, VP_UI_TEXT, text) &&
        !write_between(pane, box, box.x + box.w, pane->lanes.x + pane->lanes.w, colour, text))
        write_between(pane, box, box.x, pane->lanes.x, colour, text);
}

/* A dashed line from the lanes down to a row. On the lane of `pin`, the edge is drawn bold. */
static void draw_cursor(const vp_wave_pane *pane, vp_time time_ps, SDL_Rect row, unsigned pin,
                        uint32_t colour)
{
    const vp_waveform *waveform = pane->waveform;
    if (time_ps < waveform->base.start_ps || time_ps >= vp_time_base_end(&waveform->base))
        return;
    int scale = pane->canvas->scale;
    int x = vp_wave_x(pane, time_ps);
    for (int y = pane->lanes.y; y < row.y; y += 6 * scale)
        vp_fill(pane->canvas, (SDL_Rect){x, y, scale, 3 * scale}, colour);
    vp_fill(pane->canvas, (SDL_Rect){x, row.y, scale, row.h - scale}, colour);
    int column = vp_column_of(&waveform->base, time_ps) % waveform->base.columns;
    for (size_t i = 0; i < waveform->lane_count; i++) {
        SDL_Rect lane = vp_wave_lane(pane, i);
        if (waveform->lanes[i].pin == pin && (waveform->columns[column].activity.moved & pin))
            vp_fill(pane->canvas, (SDL_Rect){x - scale, lane.y, 3 * scale, lane.h}, colour);
    }
}

/* The stretch in which the interval's free end would have been legal. */
static void draw_limit(const vp_wave_pane *pane, const vp_interval *interval)
{
    const vp_time_base *base = &pane->waveform->base;
    vp_bounds bounds = vp_interval_bounds(interval);
    vp_time fixed_ps = interval->is_setup ? interval->end_ps : interval->start_ps;
    vp_time beyond_ps = interval->is_setup ? base->start_ps : vp_time_base_end(base);
    vp_time near_ps = bounds.shortest_ps == VP_NO_BOUND ? fixed_ps : bounds.shortest_ps;
    vp_time far_ps = bounds.longest_ps == VP_NO_BOUND ? beyond_ps : bounds.longest_ps;
    bool is_in_view = interval->is_setup ? far_ps < near_ps : near_ps < far_ps;
    SDL_Rect box = box_of(pane, pane->limit, is_in_view ? vp_min(near_ps, far_ps) : far_ps,
                          is_in_view ? vp_max(near_ps, far_ps) : far_ps);
    SDL_Rect lead = box_of(pane, pane->limit, vp_min(fixed_ps, near_ps), vp_max(fixed_ps, near_ps));
    vp_fill(pane->canvas, (SDL_Rect){lead.x, lead.y + lead.h / 2, lead.w, pane->canvas->scale},
            TINT | VP_UI_GOOD);
    vp_fill(pane->canvas, box, TINT | VP_UI_GOOD);
    draw_cursor(pane, bounds.shortest_ps, pane->limit, 0, VP_UI_GOOD);
    draw_cursor(pane, bounds.longest_ps, pane->limit, 0, VP_UI_GOOD);
    write_near(pane, box, VP_UI_GOOD, vp_format_limits(&interval->limits).text);
}

void vp_draw_wave_interval(const vp_wave_pane *pane)
{
    const vp_interval *interval = &pane->finding->interval;
    uint32_t colour = vp_severity_colour(pane->finding->severity);
    vp_time length_ps = interval->end_ps - interval->start_ps;
    SDL_Rect box = box_of(pane, pane->measured, interval->start_ps, interval->end_ps);
    draw_limit(pane, interval);
    vp_fill(pane->canvas, (SDL_Rect){box.x, pane->lanes.y, box.w, box.y - pane->lanes.y},
            SHADE | colour);
    vp_fill(pane->canvas, box, TINT | colour);
    draw_cursor(pane, interval->start_ps, pane->measured, interval->start_pin, colour);
    draw_cursor(pane, interval->end_ps, pane->measured, interval->end_pin, colour);

    char text[TEXT_SIZE] = "";
    if (interval->periods && length_ps)
        vp_append(
            text, sizeof text, "%s: %u periods in %s",
            vp_format_rate((uint64_t)((VP_SECONDS(interval->periods) + length_ps / 2) / length_ps))
                .text,
            interval->periods, vp_format_duration(length_ps).text);
    else
        vp_append(text, sizeof text, "%s", vp_format_beside(length_ps, &interval->limits).text);
    write_near(pane, box, colour, text);
}
