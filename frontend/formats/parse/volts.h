/* Turns columns of numbers, which may be an oscilloscope's volts, into logic levels. A threshold
 * needs the whole column, as a channel may be idle for most of it. So the rows wait in a temporary
 * file. */
#ifndef VP_VOLTS_H
#define VP_VOLTS_H

#include "frontend/formats/parse/table.h"

typedef struct vp_volts vp_volts;

typedef enum vp_column_kind {
    VP_COLUMN_OTHER, /* text, a count, or an analog signal beside logic channels */
    VP_COLUMN_LOGIC,
    VP_COLUMN_VOLTS
} vp_column_kind;

vp_volts *vp_volts_new(vp_source *source, size_t columns);
void vp_volts_free(vp_volts *volts);

/* Only the columns named here are looked at. `volts_per_unit` is 0 if the headings do not say. */
void vp_volts_watch(vp_volts *volts, size_t column, double volts_per_unit);

bool vp_volts_add(vp_volts *volts, const vp_row *row, vp_time time_ps, uint64_t line);

/* After the last row: finds the thresholds. False, with an error, if no column is of use. */
bool vp_volts_find_thresholds(vp_volts *volts);

vp_column_kind vp_volts_kind(const vp_volts *volts, size_t column);

/* For a column of volts, appends "at 1.65 V" or "stays low". */
void vp_volts_describe(const vp_volts *volts, size_t column, char *text, size_t size);

/* Gives the rows again, with the levels of vp_cell_level(). False after the last. */
bool vp_volts_next(vp_volts *volts, char levels[VP_MAX_COLUMNS], vp_time *time_ps, uint64_t *line);

#endif
