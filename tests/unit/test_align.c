#include "frontend/session/check/align.h"
#include "tests/unit/rig.h"

/* Checks that the edits lead through both sequences, and returns how many items they match. */
static size_t matched_by_alignment(const uint64_t *a, size_t a_count, const uint64_t *b,
                                   size_t b_count)
{
    vp_edits edits = vp_align(a, a_count, b, b_count);
    size_t x = 0;
    size_t y = 0;
    size_t matched = 0;
    for (size_t i = 0; i < edits.count; i++) {
        if (edits.items[i] == VP_IN_BOTH)
            matched += x < a_count && y < b_count && a[x] == b[y];
        x += edits.items[i] != VP_ONLY_IN_B;
        y += edits.items[i] != VP_ONLY_IN_A;
    }
    assert_true(x == a_count && y == b_count && edits.count + matched == a_count + b_count);
    free(edits.items);
    return matched;
}

TEST(it_matches_as_much_as_the_textbook_table)
{
    enum {
        LONGEST = 30
    };
    for (uint64_t seed = 0, round = 0; round < 300; round++) {
        uint64_t a[LONGEST];
        uint64_t b[LONGEST];
        size_t a_count = random_below(&seed, LONGEST);
        size_t b_count = random_below(&seed, LONGEST);
        for (size_t i = 0; i < LONGEST; i++) {
            a[i] = random_below(&seed, 4);
            b[i] = random_below(&seed, 4);
        }
        int64_t common[LONGEST + 1][LONGEST + 1] = {{0}};
        for (size_t x = 0; x < a_count; x++) {
            for (size_t y = 0; y < b_count; y++)
                common[x + 1][y + 1] =
                    a[x] == b[y] ? common[x][y] + 1 : vp_max(common[x][y + 1], common[x + 1][y]);
        }
        assert_int_equal(matched_by_alignment(a, a_count, b, b_count), common[a_count][b_count]);
    }
}

TEST(long_runs_with_thousands_of_differences_stay_aligned)
{
    enum {
        COUNT = 50000
    };
    static uint64_t a[COUNT];
    static uint64_t b[COUNT];
    size_t kept = 0;
    for (size_t i = 0; i < COUNT; i++) {
        a[i] = i;
        if (i % 10)
            b[kept++] = i;
    }
    assert_int_equal(matched_by_alignment(a, COUNT, b, kept), kept);
    assert_int_equal(matched_by_alignment(a, 3000, a + 3000, 4000), 0);
}

RUN_TESTS(T(it_matches_as_much_as_the_textbook_table),
          T(long_runs_with_thousands_of_differences_stay_aligned))
