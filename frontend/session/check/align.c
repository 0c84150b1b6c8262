#include "frontend/session/check/align.h"

#include <string.h>

enum {
    MAX_EDITS = 1024
};

#define UNREACHED INT64_C(-1)

/* The part of both sequences that is still to be aligned. A diagonal is k = x - y. */
typedef struct search {
    const uint64_t *a, *b;
    int64_t a_count, b_count;
    int64_t *reach; /* the furthest x on each diagonal after each number of edits */
} search;

static int64_t *reach(const search *work, int64_t edits, int64_t k)
{
    return &work->reach[edits * (edits + 1) / 2 + (k + edits) / 2];
}

/* The x at which diagonal k is entered by one more edit, and which edit that is. */
static int64_t enter(const search *work, int64_t edits, int64_t k, vp_edit *edit)
{
    int64_t by_a = k > -edits ? *reach(work, edits - 1, k - 1) : UNREACHED;
    int64_t by_b = k < edits ? *reach(work, edits - 1, k + 1) : UNREACHED;
    by_a = by_a != UNREACHED && by_a < work->a_count ? by_a + 1 : UNREACHED;
    by_b = by_b != UNREACHED && by_b - k <= work->b_count ? by_b : UNREACHED;
    *edit = by_a > by_b ? VP_ONLY_IN_A : VP_ONLY_IN_B;
    return vp_max(by_a, by_b);
}

/* Searches until the end or the limit. Returns the edits used, and the diagonal that
 * got furthest. */
static int64_t explore(const search *work, int64_t *best_k)
{
    for (int64_t edits = 0;; edits++) {
        int64_t furthest = UNREACHED;
        for (int64_t k = -edits; k <= edits; k += 2) {
            vp_edit edit = VP_IN_BOTH;
            int64_t x = edits ? enter(work, edits, k, &edit) : 0;
            while (x != UNREACHED && x < work->a_count && x - k < work->b_count &&
                   work->a[x] == work->b[x - k])
                x++;
            *reach(work, edits, k) = x;
            bool is_better = 2 * x - k > furthest || (2 * x - k == furthest && k <= 0);
            if (x != UNREACHED && is_better) {
                furthest = 2 * x - k;
                *best_k = k;
            }
        }
        if (furthest == work->a_count + work->b_count || edits == MAX_EDITS)
            return edits;
    }
}

/* Appends the path to this point, which it walks backwards. */
static void trace_back(const search *work, int64_t edits, int64_t k, vp_edits *result)
{
    int64_t x = *reach(work, edits, k);
    size_t steps = (size_t)(2 * x - k + edits) / 2;
    result->items = vp_grow(result->items, &result->capacity, result->count + steps, 1);
    memset(result->items + result->count, VP_IN_BOTH, steps);
    result->count += steps;
    for (uint8_t *next = result->items + result->count; edits > 0; edits--) {
        vp_edit edit = VP_IN_BOTH;
        next -= *reach(work, edits, k) - enter(work, edits, k, &edit);
        *--next = (uint8_t)edit;
        k += edit == VP_ONLY_IN_A ? -1 : 1;
    }
}

vp_edits vp_align(const uint64_t *a, size_t a_count, const uint64_t *b, size_t b_count)
{
    vp_edits result = {0};
    search work = {a, b, (int64_t)a_count, (int64_t)b_count,
                   vp_alloc((MAX_EDITS + 1) * (MAX_EDITS + 2) / 2, sizeof(int64_t))};
    while (work.a_count > 0 && work.b_count > 0) {
        int64_t k = 0;
        int64_t edits = explore(&work, &k);
        int64_t x = *reach(&work, edits, k);
        trace_back(&work, edits, k, &result);
        work = (search){work.a + x, work.b + (x - k), work.a_count - x, work.b_count - (x - k),
                        work.reach};
    }
    for (int64_t i = 0; i < work.a_count + work.b_count; i++)
        VP_PUSH(result) = work.a_count ? VP_ONLY_IN_A : VP_ONLY_IN_B;
    free(work.reach);
    return result;
}
