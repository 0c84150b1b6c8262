#include "frontend/session/check/assertions.h"

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/chip/findings.h"
#include "frontend/base/escape.h"
#include "frontend/base/path.h"
#include "frontend/base/suggest.h"
#include "frontend/formats/parse/lines.h"
#include "frontend/formats/parse/statement.h"
#include "frontend/session/check/golden.h"

enum {
    MAX_ASSERTIONS_HELD = 10000,
    MAX_FAILURES_SHOWN = 20,
    MAX_UPDATES = 200
};

static vp_place place_of(const vp_placed_assertion *placed)
{
    vp_place place = {.line = placed->line};
    vp_append(place.file, sizeof place.file, "%s", placed->file);
    return place;
}

/* For an assertion that makes no sense on this module, which is the user's slip and not the
 * firmware's. */
static void refuse(vp_assertions *list, const vp_placed_assertion *placed, const char *problem)
{
    vp_place place = place_of(placed);
    vp_fail(&list->session->error, "%s: %s", vp_escape(vp_place_format(&place).text).text, problem);
}

static void check_pixel(vp_assertions *list, const vp_placed_assertion *placed, vp_message *failure)
{
    vp_point at = placed->assertion.point;
    vp_pixel pixel;
    if (!vp_picture_pixel(list->session->panel, at, &pixel)) {
        refuse(list, placed, "that pixel is outside the glass");
    } else if (pixel.rgb != placed->assertion.value) {
        vp_append(failure->text, sizeof failure->text, "pixel (%d,%d) is %06X, not %06X; ", at.x,
                  at.y, (unsigned)pixel.rgb, (unsigned)placed->assertion.value);
        vp_describe_last_write(&pixel, failure->text, sizeof failure->text);
    }
}

static void check_register(vp_assertions *list, const vp_placed_assertion *placed,
                           vp_message *failure)
{
    const vp_assertion *wanted = &placed->assertion;
    vp_suggestion suggestion = {.typed = wanted->name};
    vp_register reg;
    for (size_t i = 0; vp_panel_register(list->session->panel, i, &reg); i++) {
        vp_suggest(&suggestion, reg.name);
        if (!vp_same_name(wanted->name, reg.name) && !vp_same_name(wanted->name, reg.address))
            continue;
        if (reg.value != wanted->value) {
            vp_append(failure->text, sizeof failure->text, "register %s is %02X (%s), not %02X",
                      reg.name, (unsigned)reg.value, reg.meaning, (unsigned)wanted->value);
        }
        return;
    }
    char problem[800] = "";
    vp_append(problem, sizeof problem,
              "the module has no register %s (see 'vpanel list registers')%s",
              vp_quote(wanted->name).text, suggestion.hint);
    refuse(list, placed, problem);
}

static void check_picture(vp_assertions *list, const vp_placed_assertion *placed)
{
    if (!list->session->input.host->read_picture) {
        refuse(list, placed, "this vpanel has no files, so it cannot read pictures");
        return;
    }
    char *path = vp_path_beside(placed->file, placed->assertion.name);
    if (list->update && list->updates.count < MAX_UPDATES) {
        VP_PUSH(list->updates) =
            (vp_pending_update){path, vp_picture_of(list->session->panel, VP_VIEW_GLASS)};
        return;
    }
    vp_place place = place_of(placed);
    size_t before = list->session->messages.count;
    if (list->update)
        refuse(list, placed, "--update passes its limit of 200 pictures a run");
    else if (list->failures < MAX_FAILURES_SHOWN)
        vp_golden_compare(list->session, path, list->masks, &place);
    list->failures +=
        vp_outcome_verdict(list->outcome) == VP_FAIL && list->session->messages.count > before;
    free(path);
}

static void check_light(const vp_assertions *list, const vp_assertion *wanted, vp_message *failure)
{
    vp_status status;
    vp_diagnosis diagnosis;
    vp_panel_status(list->session->panel, &status);
    bool is_deadline = wanted->kind == VP_EXPECT_LIT_BY;
    if (wanted->kind == VP_EXPECT_DARK && status.lit) {
        vp_append(failure->text, sizeof failure->text, "the glass is lit");
    } else if (is_deadline ? status.first_light_ps == VP_NEVER
                           : wanted->kind == VP_EXPECT_LIT && !status.lit) {
        vp_panel_diagnose(list->session->panel, &diagnosis);
        vp_append(failure->text, sizeof failure->text, "the glass %s: %s",
                  is_deadline ? "never lit" : "is not lit", diagnosis.cause);
    } else if (is_deadline && status.first_light_ps > wanted->deadline_ps) {
        failure->time_ps = status.first_light_ps;
        vp_append(failure->text, sizeof failure->text, "first light came at %s, not by %s",
                  vp_format_instant(status.first_light_ps).text,
                  vp_format_time(wanted->deadline_ps).text);
    }
}

static void check_now(vp_assertions *list, const vp_placed_assertion *placed)
{
    const vp_assertion *wanted = &placed->assertion;
    vp_message failure = vp_message_at(&list->session->source, 0, VP_ERROR, "assertion");
    failure.time_ps = placed->time_ps;
    failure.place = place_of(placed);
    if (wanted->kind == VP_EXPECT_PIXEL)
        check_pixel(list, placed, &failure);
    else if (wanted->kind == VP_EXPECT_REGISTER)
        check_register(list, placed, &failure);
    else if (wanted->kind == VP_EXPECT_PICTURE)
        check_picture(list, placed);
    else if (wanted->kind != VP_EXPECT_FINDING)
        check_light(list, wanted, &failure);
    else if (vp_count_unless_off(list->session->panel, wanted->rule->id) == 0)
        vp_append(failure.text, sizeof failure.text, "the rule %s did not fire", wanted->rule->id);
    if (failure.text[0] && list->failures++ < MAX_FAILURES_SHOWN)
        vp_session_say(list->session, &failure);
}

static bool is_about_whole_run(const vp_assertion *assertion)
{
    return assertion->kind == VP_EXPECT_LIT_BY || assertion->kind == VP_EXPECT_FINDING;
}

static void hold(vp_assertions *list, vp_placed_assertion placed)
{
    if (list->timed.count + list->final.count == MAX_ASSERTIONS_HELD) {
        refuse(list, &placed, "the assertions pass the limit of 10000");
        return;
    }
    if (placed.assertion.kind == VP_EXPECT_FINDING)
        VP_PUSH(list->outcome->expected_rules) = placed.assertion.rule->id;
    if (is_about_whole_run(&placed.assertion))
        placed.time_ps = VP_NEVER;
    vp_assertion_array *array = placed.time_ps == VP_NEVER ? &list->final : &list->timed;
    VP_PUSH(*array) = placed;
}

static bool read_assertion(vp_assertions *list, char *line, vp_placed_assertion *placed,
                           vp_error *error)
{
    vp_statement statement;
    if (!vp_statement_start(&statement, line, error))
        return false;
    if (statement.has_time && statement.time_ps < placed->time_ps)
        return vp_fail(error, "time runs backwards");
    if (statement.has_time)
        placed->time_ps = statement.time_ps;
    if (!statement.keyword)
        return true;
    if (!vp_same_name(statement.keyword, "expect"))
        return vp_fail(error, "%s does not belong here; write [@TIME] expect ...",
                       vp_quote(statement.keyword).text);
    if (!vp_assertion_parse(&placed->assertion, vp_statement_rest(&statement), error))
        return false;

    vp_placed_assertion read = *placed;
    read.time_ps = statement.has_time ? statement.time_ps : VP_NEVER;
    hold(list, read);
    return true;
}

bool vp_assertions_read_file(vp_assertions *list, const char *path)
{
    vp_input file;
    vp_side_file_open(&file, list->session->input.host, path, true, &list->session->error);
    vp_lines lines = {.input = &file};
    vp_placed_assertion placed = {.file = file.name};
    while (vp_lines_next(&lines)) {
        vp_error error = {""};
        placed.line = lines.number;
        if (!read_assertion(list, lines.text, &placed, &error))
            vp_input_fail(&file, lines.number, "%s", error.text);
    }
    if (list->timed.count + list->final.count == 0)
        vp_input_fail(&file, 0, "there is no assertion in it");
    vp_lines_free(&lines);
    return vp_side_file_close(&file);
}

static vp_time next_due(void *self)
{
    const vp_assertions *list = self;
    return list->next_timed < list->timed.count ? list->timed.items[list->next_timed].time_ps
                                                : VP_TIME_MAX;
}

static void check_next(void *self)
{
    vp_assertions *list = self;
    check_now(list, &list->timed.items[list->next_timed++]);
}

static bool take_from_trace(void *self, const vp_event *event)
{
    vp_assertions *list = self;
    if (event->kind != VP_EVENT_ASSERTION)
        return true;
    vp_placed_assertion placed = {
        .file = list->session->input.name, .line = event->origin, .time_ps = event->time_ps};
    vp_assertion_parse(&placed.assertion, event->text, &list->session->error);
    if (is_about_whole_run(&placed.assertion))
        hold(list, placed);
    else
        check_now(list, &placed);
    return true;
}

vp_observer vp_assertions_observer(vp_assertions *list)
{
    return (vp_observer){list, .after = take_from_trace, .due = next_due, .wake = check_next};
}

/* The panel's last state also holds after the input's end, but not after --until has cut it off. */
void vp_assertions_catch_up(vp_assertions *list)
{
    const vp_source *source = &list->session->source;
    for (; list->next_timed < list->timed.count; list->next_timed++) {
        const vp_placed_assertion *placed = &list->timed.items[list->next_timed];
        if (source->reached_until && placed->time_ps > source->options.until_ps)
            refuse(list, placed, "the run stops before this time; give a later --until");
        else
            check_now(list, placed);
    }
}

void vp_assertions_finish(vp_assertions *list)
{
    for (size_t i = 0; i < list->final.count; i++)
        check_now(list, &list->final.items[i]);
}

void vp_assertions_update_pictures(vp_assertions *list)
{
    for (size_t i = list->updates.count; i-- > 0;) {
        const vp_pending_update *update = &list->updates.items[i];
        vp_golden_update(list->outcome, update->path, &update->picture, list->masks);
    }
}

void vp_assertions_free(vp_assertions *list)
{
    for (size_t i = 0; i < list->updates.count; i++) {
        vp_picture_free(&list->updates.items[i].picture);
        free(list->updates.items[i].path);
    }
    free(list->updates.items);
    free(list->timed.items);
    free(list->final.items);
}
