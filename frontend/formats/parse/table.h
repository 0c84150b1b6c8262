/* Rows, fields and times of a CSV file, in the dialects that analysers and spreadsheets write. */
#ifndef VP_TABLE_H
#define VP_TABLE_H

#include "frontend/base/source/source.h"
#include "frontend/formats/parse/lines.h"

enum {
    VP_MAX_COLUMNS = 256
};

typedef struct vp_row {
    char *fields[VP_MAX_COLUMNS];
    size_t count; /* without the empty ones at the end; 0 for a blank row */
    size_t width; /* with them */
} vp_row;

/* A tab, a semicolon, a comma, a bar or a space: the first of these that the line has. */
char vp_row_separator(const char *line);

/* Splits in place, and strips quotes and blanks. False if there are too many columns. */
bool vp_row_split(vp_row *row, char *line, char separator);

bool vp_row_is_blank(const char *line);

/* The text after a line's opening ';' or '#'; NULL if it is no comment. */
const char *vp_row_comment(const char *line);

/* '0', '1', 'x' or 'z' for a logic level, which may be written as "1.0"; else 0. */
char vp_cell_level(const char *field);

/* A number, with a decimal point or comma. With V or mV after it, it is given in volts. */
bool vp_cell_number(const char *field, double *value);

/* 1 for "Volt" or "(V)", and 0.001 for "mV"; 0 if it is no such unit. */
double vp_volts_per_unit(const char *unit);

/* Reads a column of times, which may have grouped digits and units of their own. Zero it, and set
 * the unit. */
typedef struct vp_time_column {
    vp_source *source; /* for remarks */
    const char *unit;
    bool started;
    vp_time zero_ps; /* a first time below zero, or a date, is moved to zero */
    int64_t zero_minute_s;
    vp_time last_ps;
    char decimal_mark, group_mark; /* a comma or a point, once a row has shown it */
    const char *unit_of_whole;     /* of the last time that had neither */
} vp_time_column;

#define VP_UNKNOWN_UNIT ""

/* The unit that a heading such as "Time [ms]" gives; NULL if it is not a heading of times. */
const char *vp_time_heading_unit(const char *heading);

bool vp_looks_like_time(const char *field);

/* False, with an error at the current line, if it is no time or runs backwards. */
bool vp_time_column_next(vp_time_column *column, vp_lines *lines, const char *field,
                         vp_time *time_ps);

#endif
