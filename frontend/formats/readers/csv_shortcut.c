#include "frontend/formats/readers/csv_shortcut.h"

#include "emu/base/text.h"
#include "frontend/formats/capture/simd.h"
#include "frontend/formats/parse/digits.h"

#define DIGITS "0123456789"

enum {
    MOST_DIGITS = 15,
    MARGIN = 16 * VP_CSV_PATTERN_WORDS + 24 /* characters that a look at one row may reach */
};

static const uint64_t powers_of_ten[MOST_DIGITS + 1] = {1,
                                                        10,
                                                        100,
                                                        1000,
                                                        10000,
                                                        100000,
                                                        1000000,
                                                        10000000,
                                                        100000000,
                                                        1000000000,
                                                        10000000000,
                                                        100000000000,
                                                        1000000000000,
                                                        10000000000000,
                                                        100000000000000,
                                                        1000000000000000};

/* Returns how many digits there are; 0 for too many. */
static inline size_t read_digits(const char *at, uint64_t *value)
{
    uint64_t first = vp_load_eight(at) ^ VP_EIGHT_ZEROS;
    bool has_eight = !vp_non_digits(first);
    uint64_t rest = has_eight ? vp_load_eight(at + 8) ^ VP_EIGHT_ZEROS : first;
    if (!vp_non_digits(rest))
        return 0;
    size_t count = (size_t)__builtin_ctzll(vp_non_digits(rest)) / 8;
    *value = vp_value_of_eight(rest << 8 << (56 - 8 * count));
    if (!has_eight)
        return count;
    *value += vp_value_of_eight(first) * powers_of_ten[count];
    return 8 + count;
}

/* Past the base, rounded as the plain path does. It is beyond VP_TIME_MAX if it is too large. */
static inline vp_time time_of_digits(const vp_csv_shortcut *shortcut, uint64_t value, size_t count)
{
    size_t decimals = shortcut->is_fraction ? count : 0;
    uint64_t time_ps = 0;
    if (decimals > shortcut->unit_digits) {
        uint64_t divisor = powers_of_ten[decimals - shortcut->unit_digits];
        time_ps = (value + divisor / 2) / divisor;
    } else if (__builtin_mul_overflow(value, powers_of_ten[shortcut->unit_digits - decimals],
                                      &time_ps) ||
               time_ps > VP_TIME_MAX) {
        return VP_TIME_MAX + 1;
    }
    return shortcut->is_negative ? -(vp_time)time_ps : (vp_time)time_ps;
}

static void set_pattern(vp_csv_pattern *pattern, const char *text, size_t length)
{
    *pattern = (vp_csv_pattern){length};
    for (size_t i = 0; i < length; i++) {
        pattern->text[i / 8] |= (uint64_t)(uint8_t)text[i] << i % 8 * 8;
        pattern->mask[i / 8] |= UINT64_C(0xFF) << i % 8 * 8;
    }
}

static inline bool matches(const vp_csv_pattern *pattern, const char *at)
{
    uint64_t misfits = (vp_load_eight(at) ^ pattern->text[0]) & pattern->mask[0];
    for (size_t i = 1; 8 * i < pattern->length; i++)
        misfits |= (vp_load_eight(at + 8 * i) ^ pattern->text[i]) & pattern->mask[i];
    return !misfits;
}

/* Frees the cells of 0 or 1. False unless each channel's is one. */
static bool learn_cells(vp_csv_shortcut *shortcut, const char *tail, char separator,
                        const int *lane_of_column)
{
    size_t column = 1;
    shortcut->cell_count = 0;
    for (const char *at = strchr(tail, separator); at; at = strchr(at + 1, separator), column++) {
        const char *cell = at + 1 + strspn(at + 1, " ");
        size_t place = (size_t)(cell - tail);
        bool is_level = (*cell == '0' || *cell == '1') &&
                        (cell[1] == separator || cell[1] == '\r' || cell[1] == '\n');
        if (is_level)
            shortcut->tail.mask[place / 8] ^= UINT64_C(1) << place % 8 * 8;
        if (lane_of_column[column] == VP_NO_LANE)
            continue;
        if (!is_level)
            return false;
        shortcut->cells[shortcut->cell_count].place = (uint8_t)place;
        shortcut->cells[shortcut->cell_count++].lane = (uint8_t)lane_of_column[column];
    }
    return true;
}

/* The digits are a whole time, or its decimals, which in a date may have a zone after them. */
bool vp_csv_shortcut_learn(vp_csv_shortcut *shortcut, const vp_time_column *times, char separator,
                           const int *lane_of_column, bool ends_in_cr)
{
    static const char *const units[] = {"ps", "ns", "us", "ms", "s"};
    char row[sizeof shortcut->row + 16] = "";
    vp_append(row, sizeof row, "%s%s", shortcut->row, ends_in_cr ? "\r\n" : "\n");
    bool is_date = strspn(row, DIGITS) == 4 && row[4] == '-';
    const char *digits = row + (*row == '-');
    const char *mark = digits + strspn(digits, is_date ? DIGITS "-:T" : DIGITS);
    shortcut->is_fraction = *mark != separator;
    shortcut->is_negative = *row == '-';
    if (shortcut->is_fraction && *mark != (is_date ? '.' : times->decimal_mark))
        return false;
    digits = shortcut->is_fraction ? mark + 1 : digits;

    uint64_t value = 0;
    size_t count = read_digits(digits, &value);
    const char *tail = digits + count;
    if (count == 0 || separator == ' ' || strchr(row, '"') || strlen(row) >= sizeof shortcut->row ||
        tail[is_date ? strspn(tail, DIGITS "+-:Z") : 0] != separator)
        return false;
    size_t unit = 0;
    while (unit < VP_COUNT(units) - 1 && (is_date || strcmp(times->unit, units[unit]) != 0))
        unit++;
    shortcut->unit_digits = 3 * (unsigned)unit;
    shortcut->base_ps = times->last_ps - time_of_digits(shortcut, value, count);
    set_pattern(&shortcut->head, row, (size_t)(digits - row));
    set_pattern(&shortcut->tail, tail, strlen(tail));
    return llabs(shortcut->base_ps) <= VP_TIME_MAX &&
           time_of_digits(shortcut, value, count) <= VP_TIME_MAX &&
           learn_cells(shortcut, tail, separator, lane_of_column);
}

/* Adds to the columns the rows that change a level. */
static void read_rows(vp_csv_shortcut *shortcut, vp_lines *lines, vp_time *last_ps)
{
    vp_input *input = lines->input;
    vp_columns *columns = &shortcut->columns;
    const char *at = input->cursor;
    size_t count = columns->count;
    uint64_t number = lines->number;
    vp_time before_ps = *last_ps;
    while (input->end - at > MARGIN && count < VP_COLUMN_ROWS && matches(&shortcut->head, at)) {
        uint64_t value = 0;
        size_t digits = read_digits(at + shortcut->head.length, &value);
        const char *tail = at + shortcut->head.length + digits;
        vp_time time_ps = time_of_digits(shortcut, value, digits);
        if (digits == 0 || !matches(&shortcut->tail, tail) || time_ps > VP_TIME_MAX)
            break;
        time_ps += shortcut->base_ps;
        if (time_ps <= before_ps || time_ps > VP_TIME_MAX)
            break;
        uint32_t levels = 0;
        for (unsigned i = 0; i < shortcut->cell_count; i++)
            levels |= (uint32_t)(tail[shortcut->cells[i].place] & 1) << shortcut->cells[i].lane;
        columns->times_ps[count] = before_ps = time_ps;
        columns->origins[count] = ++number;
        columns->levels[count] = levels;
        count += levels != columns->levels[count - 1];
        at = tail + shortcut->tail.length;
    }
    input->cursor += at - input->cursor;
    columns->count = count;
    lines->number = number;
    *last_ps = before_ps;
}

VP_FOR_AVX2 static void read_rows_with_avx2(vp_csv_shortcut *shortcut, vp_lines *lines,
                                            vp_time *last_ps)
{
    read_rows(shortcut, lines, last_ps);
}

static vp_change change_at(const vp_columns *columns, size_t row)
{
    return (vp_change){columns->times_ps[row], columns->origins[row], columns->levels[row]};
}

bool vp_csv_shortcut_read(vp_csv_shortcut *shortcut, vp_lines *lines, vp_time_column *times,
                          vp_change *held, vp_change *before, vp_capture *capture)
{
    vp_columns *columns = &shortcut->columns;
    bool going = vp_lines_sync_cursor(lines);
    while (going) {
        columns->times_ps[0] = held->time_ps;
        columns->origins[0] = held->origin;
        columns->levels[0] = held->levels;
        columns->count = 1;
        (vp_has_avx2() ? read_rows_with_avx2 : read_rows)(shortcut, lines, &times->last_ps);
        size_t last = --columns->count;
        *held = change_at(columns, last);
        if (last)
            *before = change_at(columns, last - 1);
        going =
            vp_columns_push(columns, ~columns->levels[0], capture) && last == VP_COLUMN_ROWS - 1;
    }
    return !vp_source_has_stopped(capture->source);
}
