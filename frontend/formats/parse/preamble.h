/* What comes before the rows of a capture in CSV: comments, titles, an oscilloscope's settings, and
 * one or two rows of headings. */
#ifndef VP_PREAMBLE_H
#define VP_PREAMBLE_H

#include "frontend/formats/parse/table.h"

#define VP_NO_LEVELS_ADVICE                                                                    \
    "this is a table of something else: it has no row of logic levels, such as 0.001,0,1,1.\n" \
    "If it lists what an analyser has decoded, export the raw channels instead, as CSV or VCD."

enum {
    VP_MAX_HEADING_BYTES = 16 * 1024
};

/* Zero it to start. */
typedef struct vp_preamble {
    char separator;
    vp_row headings;                         /* none if its count is 0 */
    double volts_per_unit[VP_MAX_COLUMNS];   /* 0 where the headings do not speak of volts */
    char listed_names[VP_MAX_HEADING_BYTES]; /* from sigrok's "Channels" comment */
    uint64_t hz;
    bool by_sigrok;

    char last_line[VP_MAX_HEADING_BYTES], line_above[VP_MAX_HEADING_BYTES];
    uint64_t last_number; /* of that line */
    char time_heading[64];
} vp_preamble;

/* Reads up to the first row of data, which is then the current line. */
bool vp_preamble_read(vp_preamble *preamble, vp_lines *lines);

/* Whether these first bytes have headings or a row of such a file. */
bool vp_looks_like_table(const char *head);

#endif
