/* The words of one line of a trace or an assertions file. */
#ifndef VP_STATEMENT_H
#define VP_STATEMENT_H

#include "frontend/base/error.h"
#include "vpanel.h"

/* Takes a line apart in place. */
typedef struct vp_statement {
    char *rest;
    bool has_time; /* it opens with @TIME */
    vp_time time_ps;
    const char *keyword; /* NULL if the line holds no more than a time */
} vp_statement;

/* Drops the comment, then takes the time and the keyword. */
bool vp_statement_start(vp_statement *statement, char *line, vp_error *error);

/* The next word; NULL at the end of the line. */
char *vp_statement_word(vp_statement *statement);

/* All that is left, without separators at its ends. */
char *vp_statement_rest(vp_statement *statement);

bool vp_statement_time(const char *text, vp_time *time_ps, vp_error *error);

#endif
