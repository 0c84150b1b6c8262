/* Reports on a suite of outcomes, for programs to read. Their form is in docs/reports.md. */
#ifndef VP_REPORTS_H
#define VP_REPORTS_H

#include "frontend/session/check/outcome.h"

typedef struct vp_totals {
    size_t by_verdict[VP_TROUBLE + 1];
} vp_totals;

typedef struct vp_report_kind {
    void *(*start)(void);
    void (*add)(void *report, const vp_outcome *outcome);
    /* Frees the report, after writing it if there is an `out`. */
    void (*finish)(void *report, const vp_totals *totals, FILE *out);
} vp_report_kind;

extern const vp_report_kind vp_json_report;
extern const vp_report_kind vp_junit_report;

#endif
