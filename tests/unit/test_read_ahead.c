/* The thread that reads ahead. `./dev sanitize` runs this under TSan too, so it needs no rig. */
#include <errno.h>
#include <string.h>

#include "frontend/host/os/read_ahead.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

typedef struct counter {
    unsigned calls, blocks, last;
    ssize_t ending;
} counter;

static size_t size_of(unsigned block)
{
    return 1 + block * 7919 % 3000;
}

static ssize_t fill(void *self, char *block, size_t room)
{
    counter *source = self;
    if (++source->calls % 5 == 0 || room < size_of(source->blocks))
        return -EAGAIN;
    if (source->blocks == source->last)
        return source->ending;
    memset(block, (int)(source->blocks % 100), size_of(source->blocks));
    return (ssize_t)size_of(source->blocks++);
}

static void blocks_come_in_order_and_stay_until_the_next_but_one(void **state)
{
    (void)state;
    for (unsigned round = 0; round < 40; round++) {
        counter source = {.last = 13 * round, .ending = round % 2 ? -EIO : 0};
        vp_read_ahead *ahead = vp_read_ahead_start(fill, &source);
        unsigned wanted = round % 3 ? 13 * round : 5 * round; /* a reader may stop early */
        const char *before = NULL;
        char *block = NULL;
        for (unsigned i = 0; i < wanted; i++, before = block) {
            while (i % 4 == 0 && !vp_read_ahead_wait(ahead, (int)(i % 8)))
                continue;
            assert_int_equal(vp_read_ahead_take(ahead, &block), size_of(i));
            assert_int_equal(block[size_of(i) - 1], i % 100);
            assert_true(!before || before[0] == (char)((i - 1) % 100));
            block[-VP_AHEAD_HEADROOM] = block[VP_AHEAD_BYTES + VP_AHEAD_PADDING - 1] = 0;
        }
        if (wanted == 13 * round)
            assert_int_equal(vp_read_ahead_take(ahead, &block), round % 2 ? -EIO : 0);
        vp_read_ahead_stop(ahead);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_come_in_order_and_stay_until_the_next_but_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
