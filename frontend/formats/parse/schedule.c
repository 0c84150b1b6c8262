#include "frontend/formats/parse/schedule.h"

#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/formats/parse/lines.h"

enum {
    HIGHEST_MILLIVOLTS = 5500 /* the highest supply of an AVR */
};

static bool parse_drive(const char *text, vp_drive *drive, vp_error *error)
{
    static const char *const levels[] = {
        [VP_DRIVE_NONE] = "z", [VP_DRIVE_LOW] = "0", [VP_DRIVE_HIGH] = "1"};
    for (drive->kind = VP_DRIVE_NONE; drive->kind < VP_DRIVE_VOLTAGE; drive->kind++) {
        if (vp_same_name(text, levels[drive->kind]))
            return true;
    }
    uint64_t millivolts = 0;
    if (!vp_parse_millivolts(text + (*text == '-'), &millivolts))
        return vp_fail(error, "%s is not 0, 1, z or a voltage such as 2.5V", vp_quote(text).text);
    if (*text == '-' || millivolts > HIGHEST_MILLIVOLTS)
        return vp_fail(error, "an AVR's pin takes 0V to 5.5V, not %s", vp_quote(text).text);
    drive->millivolts = (uint32_t)millivolts;
    return true;
}

/* Ends `text` at the separator, and gives what followed it; NULL if there is none. */
static char *cut_at(char *text, char separator)
{
    char *found = strchr(text, separator);
    if (found)
        *found++ = '\0';
    return found;
}

static bool parse_stimulus(char *text, vp_stimulus *stimulus, vp_error *error)
{
    char *time = cut_at(text, '@');
    char *level = cut_at(text, '=');
    const char *pin = vp_trim(text);
    if (!level || !*pin)
        return vp_fail(error, "write PIN=LEVEL or PIN=LEVEL@TIME, as in PD7=0@200ms");
    if (strlen(pin) >= sizeof stimulus->pin)
        return vp_fail(error, "%s is not a pin such as PD7 or ADC0", vp_quote(pin).text);
    vp_append(stimulus->pin, sizeof stimulus->pin, "%s", pin);
    if (!parse_drive(vp_trim(level), &stimulus->drive, error))
        return false;
    return !time || vp_parse_time(vp_trim(time), &stimulus->time_ps) ||
           vp_fail(error, "%s is not a time such as 200ms", vp_quote(vp_trim(time)).text);
}

static bool add_item(vp_schedule *schedule, const char *place, const char *item, vp_error *error)
{
    char *text = vp_strdup(item);
    vp_stimulus stimulus = {0};
    vp_error cause = {""};
    bool valid = parse_stimulus(text, &stimulus, &cause);
    free(text);
    if (!valid)
        return vp_fail(error, "%s %s: %s", vp_escape(place).text, vp_quote(item).text, cause.text);
    stimulus.label = vp_asprintf("%s %s", place, item);
    VP_PUSH(*schedule) = stimulus;
    return true;
}

static bool add_file(vp_schedule *schedule, const vp_host *host, const char *path, vp_error *error)
{
    size_t count_before = schedule->count;
    vp_input file;
    vp_side_file_open(&file, host, path, true, error);
    vp_lines lines = {.input = &file};
    while (vp_lines_next(&lines)) {
        cut_at(lines.text, '#');
        const char *item = vp_trim(lines.text);
        char *place = vp_asprintf("%s:%" PRIu64 ":", path, lines.number);
        if (*item)
            add_item(schedule, place, item, error);
        free(place);
    }
    if (schedule->count == count_before)
        vp_input_fail(&file, 0, "there is no line such as PD7=0@200ms in it");
    vp_lines_free(&lines);
    return vp_side_file_close(&file);
}

bool vp_schedule_add(vp_schedule *schedule, const vp_host *host, const char *argument,
                     vp_error *error)
{
    if (strcmp(argument, "-") != 0 && host->exists(argument))
        return add_file(schedule, host, argument, error);
    if (strchr(argument, '='))
        return add_item(schedule, "--input", argument, error);
    return vp_fail(error, "--input %s: that is no file, and no PIN=LEVEL such as PD7=0@200ms",
                   vp_escape(argument).text);
}

void vp_schedule_free(vp_schedule *schedule)
{
    for (size_t i = 0; i < schedule->count; i++)
        free(schedule->items[i].label);
    free(schedule->items);
}
