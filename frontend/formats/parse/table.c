#include "frontend/formats/parse/table.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"

char vp_row_separator(const char *line)
{
    for (const char *separator = "\t;,|"; *separator; separator++) {
        bool quoted = false;
        for (const char *at = line; *at; at++) {
            quoted ^= *at == '"';
            if (*at == *separator && !quoted && at[1 + strspn(at + 1, " \t")])
                return *separator;
        }
    }
    return ' ';
}

bool vp_row_split(vp_row *row, char *line, char separator)
{
    size_t columns = 0;
    row->count = 0;
    for (bool more = true; more; line++) {
        line += strspn(line, " ");
        char *field = line;
        char *end = line;
        for (bool quoted = false; *line && (quoted || *line != separator); line++) {
            if (*line == '"')
                quoted = !quoted;
            else
                *end++ = *line;
        }
        more = *line;
        *end = '\0';
        field = vp_trim(field);
        if (columns < VP_MAX_COLUMNS)
            row->fields[columns] = field;
        columns++;
        row->count = *field ? columns : row->count;
    }
    row->width = columns;
    return row->count <= VP_MAX_COLUMNS;
}

bool vp_row_is_blank(const char *line)
{
    return !line[strspn(line, " \t,;|\"")];
}

const char *vp_row_comment(const char *line)
{
    line += strspn(line, " \t\"");
    /* Not so a row whose first cell is empty, or a spreadsheet's error such as #N/A. */
    const char *after_cell =
        *line == '#' ? line + 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") : line;
    bool is_row = *after_cell && strchr(",;\t", *after_cell) && vp_is_digit(after_cell[1]) &&
                  after_cell[2] == *after_cell;
    return !is_row && (*line == ';' || *line == '#') ? line + 1 : NULL;
}

static const char *unit_named(const char *text)
{
    static const char *const spellings[][2] = {
        {"pico", "ps"},     {"nano", "ns"},     {"micro", "us"}, {"milli", "ms"},
        {"p", "ps"},        {"n", "ns"},        {"u", "us"},     {"m", "ms"},
        {"\xC2\xB5", "us"}, {"\xCE\xBC", "us"}, {"", "s"},
    };
    static const char *const seconds[] = {"s", "sec", "secs", "second", "seconds"};
    for (size_t i = 0; i < VP_COUNT(spellings) * VP_COUNT(seconds); i++) {
        const char *const *spelling = spellings[i / VP_COUNT(seconds)];
        const char *rest = vp_after_prefix(text, spelling[0]);
        rest = rest ? vp_after_prefix(rest, seconds[i % VP_COUNT(seconds)]) : NULL;
        if (rest && !rest[strspn(rest, " ])")])
            return spelling[1];
    }
    return NULL;
}

const char *vp_time_heading_unit(const char *heading)
{
    const char *bracket = strpbrk(heading, "[(");
    const char *last_word = bracket;
    for (const char *c = heading; *c && !bracket; c++)
        last_word = strchr(" _/", *c) ? c : last_word;
    const char *unit = unit_named(last_word ? last_word + 1 + strspn(last_word + 1, " ") : heading);
    bool says_time = vp_find_name(heading, "time");
    if (unit && (says_time || bracket || strlen(heading) > 3))
        return unit;
    return says_time ? bracket ? VP_UNKNOWN_UNIT : "s" : NULL;
}

#define DIGITS "0123456789"
#define GROUP_MARKS " '_"

/* Where the unit of "0.5 ms" starts; the end, if there is none. */
static const char *unit_in(const char *field)
{
    const char *unit = field + strlen(field);
    while (unit > field && !vp_is_digit(unit[-1]))
        unit--;
    return unit + strspn(unit, ". ");
}

bool vp_looks_like_time(const char *field)
{
    const char *rest = field + strspn(field, DIGITS GROUP_MARKS "+-.,:eETtZz");
    return strpbrk(field, DIGITS) && (!*rest || (rest == unit_in(field) && unit_named(rest)));
}

char vp_cell_level(const char *field)
{
    if (field[0] && !field[1])
        return (char)(strchr("01xXzZ", field[0]) ? vp_lower(field[0]) : '\0');
    const char *digit = field + (*field == '+' || (field[0] == '-' && field[1] == '0'));
    if (*digit != '0' && *digit != '1')
        return '\0';
    const char *rest = digit + 1;
    if (*rest == '.' || *rest == ',')
        rest += 1 + strspn(rest + 1, "0");
    if (vp_lower(*rest) == 'e')
        rest += 1 + strspn(rest + 1, "+-0");
    return (char)(*rest ? '\0' : *digit);
}

double vp_volts_per_unit(const char *unit)
{
    static const char *const names[] = {"V", "Volt", "Volts"};
    unit += strspn(unit, " [(");
    bool is_milli = *unit == 'm';
    for (size_t i = 0; i < VP_COUNT(names); i++) {
        const char *rest = vp_after_prefix(unit + is_milli, names[i]);
        if (rest && !rest[strspn(rest, " ])")])
            return is_milli ? 1e-3 : 1;
    }
    return 0;
}

bool vp_cell_number(const char *field, double *value)
{
    char text[48];
    size_t length = strspn(field, DIGITS "+-.,eE");
    if (length == 0 || length >= sizeof text)
        return false;
    for (size_t i = 0; i < length; i++)
        text[i] = (char)(field[i] == ',' ? '.' : field[i]);
    text[length] = '\0';
    char *end = NULL;
    double scale = field[length] ? vp_volts_per_unit(field + length) : 1;
    *value = strtod(text, &end) * scale;
    return !*end && scale > 0;
}

/* Blanks and the like may stand between groups of three digits, and so may `group_mark`. */
static bool separates_groups(const char *field, const char *at, char group_mark)
{
    if (at == field || !vp_is_digit(at[-1]) || (*at != group_mark && !strchr(GROUP_MARKS, *at)))
        return false;
    size_t digits = strspn(at + 1, DIGITS);
    bool in_fraction = *at != group_mark && strcspn(field, ".,") < (size_t)(at - field);
    return digits == 3 || (in_fraction && digits > 0 && digits < 3);
}

/* A unit in the field beats `unit`. `group_mark` is a comma, a point or 0. */
static bool parse_number(const char *field, const char *unit, char group_mark, vp_time *time_ps)
{
    bool negative = *field == '-';
    field += negative || *field == '+';
    const char *end = unit_in(field);
    unit = *end ? unit_named(end) : unit;
    char text[80];
    if (!unit || (size_t)(end - field) >= sizeof text - 4)
        return false;
    size_t length = 0;
    for (const char *at = field; at < end; at++) {
        if (vp_is_digit(*at) || !separates_groups(field, at, group_mark))
            text[length++] = (char)(*at == ',' ? '.' : *at);
    }
    memcpy(text + length, unit, strlen(unit) + 1);
    if (!vp_parse_time(text, time_ps))
        return false;
    *time_ps = negative ? -*time_ps : *time_ps;
    return true;
}

/* Whether the one comma of a field could part groups too, as in "41,667" but not in "0,125". */
static bool could_separate_groups(const char *field, const char *comma)
{
    field += *field == '-' || *field == '+';
    return *field != '0' && comma - field <= 3 && strspn(comma + 1, DIGITS) == 3 &&
           vp_lower(comma[4]) != 'e' && !(comma[4] == ' ' && vp_is_digit(comma[5]));
}

/* Learns from a field whether commas and points are decimal marks or part groups. False, with an
 * error, if it contradicts the rows above. */
static bool learn_marks(vp_time_column *column, vp_lines *lines, const char *field)
{
    const char *first = strpbrk(field, ".,");
    const char *unit = *unit_in(field) ? unit_named(unit_in(field)) : column->unit;
    if (!first) {
        column->unit_of_whole = unit;
        return true;
    }
    bool is_group = strpbrk(first + 1, ".,");
    if (!is_group && *first == column->group_mark) {
        is_group = could_separate_groups(field, first);
    } else if (!is_group && *first == ',' && !column->decimal_mark &&
               could_separate_groups(field, first)) {
        /* A tool that writes whole numbers without decimals also drops trailing zeros. */
        is_group = first[3] == '0' && unit && unit == column->unit_of_whole;
        vp_source_remark(column->source, VP_NOTE, lines->number,
                         "the comma in the time %s is taken %s", vp_quote(field).text,
                         is_group ? "to mark thousands" : "as a decimal mark");
    }
    *(is_group ? &column->group_mark : &column->decimal_mark) = *first;
    return column->group_mark != column->decimal_mark ||
           vp_input_fail(lines->input, lines->number,
                         "'%c' marks both thousands and decimals in the times, as %s shows; "
                         "export them with no digit grouping",
                         *first, vp_quote(field).text);
}

static bool take_digits(const char **text, size_t count, const char *followers, int64_t *value)
{
    *value = 0;
    for (; count && vp_is_digit(**text); count--)
        *value = *value * 10 + *(*text)++ - '0';
    if (count || (*followers && !(**text && strchr(followers, **text))))
        return false;
    *text += *followers != '\0';
    return true;
}

/* From 1 March of year 0, so that a leap day ends its year. */
static int64_t day_number(int64_t year, int64_t month, int64_t day)
{
    year -= month <= 2;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 +
           day;
}

/* "2026-01-30T14:06:09.197352115+00:00". The seconds are kept apart: a double would lose the
 * nanoseconds, and picoseconds since any epoch overflow. */
static bool parse_date(const char *field, int64_t *minute_s, vp_time *into_minute_ps)
{
    int64_t year = 0, month = 0, day = 0, hour = 0, minute = 0, zone_hours = 0, zone_minutes = 0;
    if (!take_digits(&field, 4, "-", &year) || !take_digits(&field, 2, "-", &month) ||
        !take_digits(&field, 2, "Tt ", &day) || !take_digits(&field, 2, ":", &hour) ||
        !take_digits(&field, 2, ":", &minute))
        return false;
    char seconds[40] = "";
    size_t length = strspn(field, "0123456789.,");
    vp_append(seconds, sizeof seconds, "%.*s", (int)length, field);
    const char *zone = field + length;
    int64_t sign = *zone == '-' ? -1 : 1;
    if (*zone == '+' || *zone == '-') {
        zone++;
        take_digits(&zone, 2, "", &zone_hours);
        zone += *zone == ':';
        take_digits(&zone, 2, "", &zone_minutes);
    }
    *minute_s = ((day_number(year, month, day) * 24 + hour - sign * zone_hours) * 60 + minute -
                 sign * zone_minutes) *
                60;
    return !zone[strspn(zone, "Zz")] && parse_number(seconds, "s", 0, into_minute_ps) &&
           *into_minute_ps < VP_SECONDS(61);
}

/* Seconds since 1970, kept apart in the same way. */
static bool parse_epoch(const char *field, const char *unit, int64_t *whole_s, vp_time *rest_ps)
{
    const size_t digits = 10;
    return !strcmp(unit, "s") && strspn(field, DIGITS) == digits && !*unit_in(field) &&
           take_digits(&field, digits, "", whole_s) &&
           parse_number(*field ? field : "0", unit, 0, rest_ps) && *rest_ps <= VP_SECONDS(1);
}

bool vp_time_column_next(vp_time_column *column, vp_lines *lines, const char *field,
                         vp_time *time_ps)
{
    const int64_t span_s = VP_TIME_MAX / VP_SECONDS(1);
    int64_t minute_s = 0;
    vp_time stated_ps = 0;
    if (!*column->unit && !*unit_in(field))
        return vp_input_fail(lines->input, lines->number,
                             "the heading of the times has a unit other than s, ms, us, ns or ps");
    bool is_date = parse_date(field, &minute_s, &stated_ps) ||
                   parse_epoch(field, column->unit, &minute_s, &stated_ps);
    minute_s = is_date ? minute_s : column->zero_minute_s;
    if (!is_date && !learn_marks(column, lines, field))
        return false;
    if (!is_date && !parse_number(field, column->unit, column->group_mark, &stated_ps)) {
        return vp_input_fail(lines->input, lines->number,
                             "%s is not a time within the limit of %lld s", vp_quote(field).text,
                             (long long)span_s);
    }
    if (!column->started) {
        column->zero_minute_s = minute_s;
        column->zero_ps = is_date || stated_ps < 0 ? stated_ps : 0;
        column->started = true;
    }

    int64_t whole_s = minute_s - column->zero_minute_s;
    if (whole_s > span_s)
        return vp_input_fail_too_late(lines->input, lines->number);
    *time_ps =
        VP_SECONDS(vp_max(whole_s, -100)) + vp_min(stated_ps - column->zero_ps, VP_TIME_MAX + 1);
    if (*time_ps < column->last_ps) {
        return vp_input_fail(lines->input, lines->number,
                             "time runs backwards: %s is before the row above",
                             vp_quote(field).text);
    }
    column->last_ps = *time_ps;
    return *time_ps <= VP_TIME_MAX || vp_input_fail_too_late(lines->input, lines->number);
}
