#include <string.h>

#include "frontend/base/source/spool.h"
#include "tests/unit/rig.h"

enum {
    TOTAL = 5 << 20
};

static FILE *open_none(void)
{
    return NULL;
}

static FILE *open_small(void)
{
    return fmemopen(NULL, 2 << 20, "w+");
}

/* Writes and reads in turn, in pieces of any size. Returns whether there was always room. */
static bool gives_back_what_it_got(FILE *(*open_temporary)(void), uint64_t seed,
                                   size_t *most_in_memory)
{
    static uint8_t sent[TOTAL];
    static uint8_t back[TOTAL];
    vp_spool spool = {&(vp_host){.open_temporary = open_temporary}};
    bool has_room = true;
    for (size_t i = 0; i < TOTAL; i++)
        sent[i] = (uint8_t)(i * 7 + i / 251 + i / 65521);
    for (size_t size = 0, done = 0; done < TOTAL; done += size) {
        size = (size_t)vp_min(random_below(&seed, random_below(&seed, 9) ? 40000 : 1500000),
                              (int64_t)(TOTAL - done));
        has_room &= vp_spool_write(&spool, sent + done, size);
        *most_in_memory = (size_t)vp_max((int64_t)*most_in_memory, (int64_t)spool.newest.count);

        uint64_t first = random_below(&seed, (unsigned)(done + size + 1));
        size_t count = random_below(&seed, (unsigned)(done + size - first + 1));
        uint64_t offset = first;
        assert_true(vp_spool_read(&spool, &offset, back, count));
        assert_int_equal(offset, first + count);
        assert_true(!memcmp(back, sent + first, count));
    }
    assert_false(vp_spool_read(&spool, &(uint64_t){TOTAL - 1}, back, 2));
    vp_spool_clear(&spool);
    return has_room;
}

TEST(with_a_file_little_stays_in_memory)
{
    size_t most = 0;
    assert_true(gives_back_what_it_got(tmpfile, 1, &most));
    assert_in_range(most, 1, 1 << 20);
}

TEST(with_no_files_all_stays_in_memory)
{
    size_t most = 0;
    assert_true(gives_back_what_it_got(NULL, 2, &most));
    assert_int_equal(most, TOTAL);
}

TEST(a_file_with_no_room_loses_nothing)
{
    size_t most = 0;
    assert_false(gives_back_what_it_got(open_none, 3, &most));
    assert_false(gives_back_what_it_got(open_small, 4, &most));
}

RUN_TESTS(T(with_a_file_little_stays_in_memory), T(with_no_files_all_stays_in_memory),
          T(a_file_with_no_room_loses_nothing))
