/* The shortcut for a CSV's rows that differ from the one before only in the last digits of their
 * time, and in cells of 0 or 1. The plain path reads a row, and this takes that as the pattern. */
#ifndef VP_CSV_SHORTCUT_H
#define VP_CSV_SHORTCUT_H

#include "frontend/formats/capture/columns.h"
#include "frontend/formats/parse/table.h"

enum {
    VP_CSV_PATTERN_WORDS = 16
};

/* Text that must match, but for the bits that are clear in the mask. */
typedef struct vp_csv_pattern {
    size_t length;
    uint64_t text[VP_CSV_PATTERN_WORDS], mask[VP_CSV_PATTERN_WORDS];
} vp_csv_pattern;

typedef struct vp_csv_shortcut {
    char row[8 * VP_CSV_PATTERN_WORDS]; /* the last that the plain path got; empty if too long */
    vp_csv_pattern head, tail;          /* before and after the digits */
    bool is_fraction, is_negative;
    unsigned unit_digits; /* a unit has ten to this power of picoseconds */
    vp_time base_ps;      /* the time if the digits were zeros */
    unsigned cell_count;
    struct {
        uint8_t place, lane; /* in the tail */
    } cells[VP_LANES];
    vp_columns columns;
} vp_csv_shortcut;

/* Learns from `row`, which has its time first and has just been read. False if it is no pattern. */
bool vp_csv_shortcut_learn(vp_csv_shortcut *shortcut, const vp_time_column *times, char separator,
                           const int *lane_of_column, bool ends_in_cr);

/* Pushes the rows that fit. `held` is the last change, which is pushed only when another follows,
 * and `before` is the one before it. */
bool vp_csv_shortcut_read(vp_csv_shortcut *shortcut, vp_lines *lines, vp_time_column *times,
                          vp_change *held, vp_change *before, vp_capture *capture);

#endif
