#include "frontend/session/check/diff.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/formats/parse/lines.h"
#include "frontend/session/check/align.h"

enum {
    CONTEXT = 2,
    MOST_LINES_SHOWN = 200,
    MOST_WAITS_SHOWN = 20
};

typedef struct differ {
    const vp_transcript *runs[2];
    const vp_panel *panels[2];
    const vp_host *host;
    const vp_diff_options *options;
    FILE *out;
    vp_edits edits;
    bool has_heading;
    char parts[200]; /* of the closing line */
} differ;

bool vp_tolerance_parse(vp_tolerance *tolerance, const char *text, vp_error *error)
{
    bool has_percentage = false;
    for (const char *rest = text; *rest;) {
        size_t length = strcspn(rest, ",");
        char part[64] = "";
        vp_append(part, sizeof part, "%.*s", (int)length, rest);
        rest += length + (rest[length] == ',');
        char *end = NULL;
        double percent = strtod(part, &end);
        if (vp_is_digit(part[0]) && !strcmp(vp_trim(end), "%")) {
            tolerance->fraction = percent / 100;
            has_percentage = true;
        } else if (!vp_parse_time(part, &tolerance->time_ps)) {
            return vp_fail(
                error, "--tolerance needs a time, a percentage or both, such as 1ms,10%%, not %s",
                vp_quote(text).text);
        }
    }
    if (!has_percentage)
        tolerance->fraction = 0;
    return true;
}

static void print_heading(differ *diff)
{
    if (!diff->has_heading) {
        vp_print_line(diff->out, "--- %s", diff->runs[0]->session->input.name);
        vp_print_line(diff->out, "+++ %s", diff->runs[1]->session->input.name);
    }
    diff->has_heading = true;
}

static void add_part(differ *diff, size_t count, const char *what)
{
    if (count)
        vp_append(diff->parts, sizeof diff->parts, "%s%zu %s%s", *diff->parts ? ", " : "", count,
                  what, vp_plural(count));
}

/* "file:line at time" for a command; past the last, for that one. */
static void append_place(char *text, size_t size, const vp_transcript *run, size_t index)
{
    bool past_end = index == run->lines.count;
    const vp_transcript_line *line = run->lines.count ? &run->lines.items[index - past_end] : NULL;
    vp_place place;
    vp_source_locate(&run->session->source, line ? line->origin : 0, &place);
    vp_append(text, size, "%s%s", past_end ? "the end of " : "", vp_place_format(&place).text);
    if (!past_end && line)
        vp_append(text, size, " at %s", vp_format_instant(line->start_ps).text);
}

static void describe_places(const differ *diff, const size_t at[2], char *text, size_t size)
{
    append_place(text, size, diff->runs[0], at[0]);
    vp_append(text, size, ", ");
    append_place(text, size, diff->runs[1], at[1]);
}

static void step(size_t at[2], vp_edit edit)
{
    at[0] += edit != VP_ONLY_IN_B;
    at[1] += edit != VP_ONLY_IN_A;
}

/* The end of the hunk whose first change is at `first`, with its trailing context. */
static size_t end_of_hunk(const vp_edits *edits, size_t first)
{
    size_t last_change = first;
    for (size_t i = first; i < edits->count && i - last_change <= 2 * (size_t)CONTEXT; i++)
        last_change = edits->items[i] == VP_IN_BOTH ? last_change : i;
    return (size_t)vp_min((int64_t)(last_change + 1 + CONTEXT), (int64_t)edits->count);
}

/* `at` is where the first change is in both runs; it moves to the hunk's end. */
static void print_hunk(differ *diff, size_t first, size_t end, size_t at[2], size_t *lines_left)
{
    char places[1400] = "";
    describe_places(diff, at, places, sizeof places);
    size_t before = first < CONTEXT ? first : CONTEXT;
    size_t from[2] = {at[0] - before, at[1] - before};
    for (size_t i = first; i < end; i++)
        step(at, diff->edits.items[i]);
    print_heading(diff);
    vp_print_line(diff->out, "@@ -%zu,%zu +%zu,%zu @@ %s", from[0] + 1, at[0] - from[0],
                  from[1] + 1, at[1] - from[1], places);

    for (size_t i = first - before; i < end && *lines_left; i++, --*lines_left) {
        vp_edit edit = diff->edits.items[i];
        size_t side = edit == VP_ONLY_IN_B;
        char line[300] = "";
        const char *command = diff->runs[side]->lines.items[from[side]].text;
        vp_append(line, sizeof line, "%c%s", " -+"[edit], command);
        if (edit == VP_IN_BOTH)
            vp_print(diff->out, "%s", line);
        else
            diff->host->print_inked(diff->out, side ? VP_INK_GREEN : VP_INK_RED, line);
        fputc('\n', diff->out);
        step(from, edit);
    }
}

static void diff_commands(differ *diff)
{
    size_t lines_left = diff->options->print_all ? SIZE_MAX : MOST_LINES_SHOWN;
    size_t at[2] = {0, 0};
    for (size_t i = 0; i < diff->edits.count && lines_left;) {
        if (diff->edits.items[i] == VP_IN_BOTH) {
            step(at, diff->edits.items[i++]);
            continue;
        }
        size_t end = end_of_hunk(&diff->edits, i);
        print_hunk(diff, i, end, at, &lines_left);
        i = end;
    }
    if (lines_left == 0)
        vp_print_line(diff->out, "... --all shows the rest");

    size_t changes = 0;
    for (size_t i = 0; i < diff->edits.count; i++)
        changes += diff->edits.items[i] != VP_IN_BOTH;
    add_part(diff, changes, "command");
}

/* A gap of a clock period or so is framing, not a wait. */
static vp_time slowest_period_ps(const differ *diff)
{
    vp_time period_ps = 0;
    for (size_t side = 0; side < 2; side++) {
        vp_status status;
        vp_panel_status(diff->panels[side], &status);
        period_ps = vp_max(period_ps, status.clock_hz ? VP_SECONDS(1) / status.clock_hz : 0);
    }
    return period_ps;
}

static bool has_moved(const vp_tolerance *tolerance, vp_time a_ps, vp_time b_ps)
{
    vp_time change_ps = llabs(a_ps - b_ps);
    return change_ps > tolerance->time_ps &&
           (double)change_ps > tolerance->fraction * (double)vp_min(a_ps, b_ps);
}

static void print_wait(differ *diff, const size_t at[2], const char *where, vp_time a_ps,
                       vp_time b_ps)
{
    char places[1400] = "";
    describe_places(diff, at, places, sizeof places);
    const char *command = diff->runs[0]->lines.items[at[0]].text;
    command += strspn(command, " ");
    const char *end = strstr(command, "  ");
    print_heading(diff);
    vp_print_line(diff->out, "wait %s %.*s: %s -> %s (%s)", where,
                  end ? (int)(end - command) : INT16_MAX, command, vp_format_duration(a_ps).text,
                  vp_format_duration(b_ps).text, places);
}

static void diff_waits(differ *diff)
{
    vp_tolerance tolerance = diff->options->tolerance;
    tolerance.time_ps = vp_max(tolerance.time_ps, slowest_period_ps(diff));
    size_t most_shown = diff->options->print_all ? SIZE_MAX : MOST_WAITS_SHOWN;
    size_t moved = 0;
    size_t unknown = 0;
    size_t at[2] = {0, 0};
    for (size_t i = 0; i < diff->edits.count; step(at, diff->edits.items[i++])) {
        if (diff->edits.items[i] != VP_IN_BOTH)
            continue;
        const vp_transcript_line *a = &diff->runs[0]->lines.items[at[0]];
        const vp_transcript_line *b = &diff->runs[1]->lines.items[at[1]];
        unknown += a->has_gap || b->has_gap;
        if (a->has_gap || b->has_gap)
            continue;
        bool crosses_limit = a->wait_breaks_a_rule != b->wait_breaks_a_rule;
        if ((crosses_limit || has_moved(&tolerance, a->wait_ps, b->wait_ps)) &&
            moved++ < most_shown)
            print_wait(diff, at, "before", a->wait_ps, b->wait_ps);
        if (has_moved(&tolerance, a->pause_ps, b->pause_ps) && moved++ < most_shown)
            print_wait(diff, at, "within", a->pause_ps, b->pause_ps);
    }
    if (moved > most_shown)
        vp_print_line(diff->out, "... --all shows the other waits");
    if (unknown)
        vp_print_line(diff->out, "not compared: %zu wait%s beside a gap or a stall", unknown,
                      vp_plural(unknown));
    add_part(diff, moved, "wait");
}

static void diff_state(differ *diff)
{
    vp_status a;
    vp_status b;
    vp_panel_status(diff->panels[0], &a);
    vp_panel_status(diff->panels[1], &b);
    if (strcmp(a.state, b.state) != 0) {
        print_heading(diff);
        vp_print_line(diff->out, "state: %s -> %s", a.state, b.state);
        add_part(diff, 1, "state");
    }
}

static void diff_registers(differ *diff)
{
    size_t count = 0;
    vp_register a;
    vp_register b;
    for (size_t i = 0;
         vp_panel_register(diff->panels[0], i, &a) && vp_panel_register(diff->panels[1], i, &b);
         i++) {
        if (a.value == b.value)
            continue;
        count++;
        print_heading(diff);
        vp_print_line(diff->out, "register %s%s%s: %02X (%s) -> %02X (%s)", a.address,
                      *a.address ? " " : "", a.name, (unsigned)a.value, a.meaning,
                      (unsigned)b.value, b.meaning);
    }
    add_part(diff, count, "register");
}

static void diff_pictures(differ *diff, const vp_masks *masks)
{
    vp_picture a = vp_picture_of(diff->panels[0], VP_VIEW_GLASS);
    vp_picture b = vp_picture_of(diff->panels[1], VP_VIEW_GLASS);
    vp_difference difference = vp_compare(&a, &b, masks);
    if (difference.pixels) {
        char text[400] = "";
        vp_pixel pixel;
        vp_point first = difference.first;
        vp_picture_pixel(diff->panels[1], first, &pixel);
        vp_difference_describe(&difference, text, sizeof text);
        vp_append(text, sizeof text, "; the first, (%d,%d): %06X -> %06X; ", first.x, first.y,
                  (unsigned)*vp_picture_at(&a, first.x, first.y), (unsigned)pixel.rgb);
        vp_describe_last_write(&pixel, text, sizeof text);
        print_heading(diff);
        vp_print_line(diff->out, "picture: %s", text);
    }
    add_part(diff, difference.pixels, "pixel");
    vp_picture_free(&a);
    vp_picture_free(&b);
}

static const char *module_name(const vp_session *session)
{
    return vp_hardware_is_stand_in(&session->hardware)
               ? "no traffic"
               : vp_module_describe(vp_panel_module(session->panel))->name;
}

bool vp_diff(const vp_transcript *a, const vp_transcript *b, const vp_diff_options *options,
             const vp_masks *masks, FILE *out)
{
    differ diff = {
        {a, b}, {a->session->panel, b->session->panel}, a->session->input.host, options, out};
    const vp_module *modules[] = {vp_panel_module(diff.panels[0]), vp_panel_module(diff.panels[1])};
    bool same_glass = vp_module_row(modules[0]) == vp_module_row(modules[1]) &&
                      modules[0]->info.width == modules[1]->info.width &&
                      modules[0]->info.height == modules[1]->info.height;
    if (!same_glass) {
        print_heading(&diff);
        vp_print_line(out, "module: %s -> %s", module_name(a->session), module_name(b->session));
        add_part(&diff, 1, "module");
    }
    if (modules[0]->chip == modules[1]->chip) {
        diff.edits = vp_align(a->keys.items, a->keys.count, b->keys.items, b->keys.count);
        diff_commands(&diff);
        diff_waits(&diff);
        diff_state(&diff);
        if (!a->is_cut && !b->is_cut)
            diff_registers(&diff);
        if (!options->init_only && same_glass)
            diff_pictures(&diff, masks);
        free(diff.edits.items);
    }

    diff.host->print_inked(out, diff.has_heading ? VP_INK_RED : VP_INK_GREEN,
                           diff.has_heading ? "DIFFERENT" : "SAME");
    if (diff.has_heading)
        vp_print_line(out, ": %s", diff.parts);
    else
        vp_print_line(out, ": %zu commands, their waits, the registers%s", a->lines.count,
                      options->init_only ? "" : " and the picture");
    return diff.has_heading;
}
