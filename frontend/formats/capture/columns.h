/* A batch of changes with an array for each field, for readers that find many at once. */
#ifndef VP_COLUMNS_H
#define VP_COLUMNS_H

#include "frontend/formats/capture/capture.h"

enum {
    VP_COLUMN_ROWS = 1024
};

/* The times rise strictly. A row need not change anything. */
typedef struct vp_columns {
    size_t count;
    uint32_t unknown; /* as in the change before these */
    vp_time times_ps[VP_COLUMN_ROWS];
    vp_origin origins[VP_COLUMN_ROWS];
    uint32_t levels[VP_COLUMN_ROWS];
} vp_columns;

/* Equal to vp_capture_push() for each row that changes a watched lane. `levels` are those of the
 * change before. */
bool vp_columns_push(const vp_columns *columns, uint32_t levels, vp_capture *capture);

/* The same for changes that have been held back, and that all go out at once. */
void vp_columns_push_changes(vp_changes changes, vp_capture *capture);

#endif
