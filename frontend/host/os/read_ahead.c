#include "frontend/host/os/read_ahead.h"

#include <errno.h>
#include <pthread.h>
#include <time.h>

#include "frontend/base/alloc.h"

enum {
    BLOCKS = 10,
    HELD = 2, /* by the reader */
    BURST = 4 /* waking a thread is slow, so it is woken only to fill so many */
};

struct vp_read_ahead {
    vp_fill_fn *fill;
    void *self;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t has_block, has_room;
    size_t filled, taken; /* blocks, in all */
    bool has_thread, stopping;
    ssize_t sizes[BLOCKS];
    _Alignas(64) char blocks[BLOCKS][VP_AHEAD_HEADROOM + VP_AHEAD_BYTES + VP_AHEAD_PADDING];
};

static size_t free_blocks(const vp_read_ahead *ahead)
{
    return BLOCKS - HELD - (ahead->filled - ahead->taken);
}

static void *fill_blocks(void *self)
{
    vp_read_ahead *ahead = self;
    pthread_mutex_lock(&ahead->lock);
    for (ssize_t size = 1; (size > 0 || size == -EAGAIN) && !ahead->stopping;) {
        if (free_blocks(ahead) == 0) {
            pthread_cond_wait(&ahead->has_room, &ahead->lock);
            continue;
        }
        size_t slot = ahead->filled % BLOCKS;
        pthread_mutex_unlock(&ahead->lock);
        size = ahead->fill(ahead->self, ahead->blocks[slot] + VP_AHEAD_HEADROOM, VP_AHEAD_BYTES);
        pthread_mutex_lock(&ahead->lock);
        ahead->sizes[slot] = size;
        ahead->filled += size != -EAGAIN;
        pthread_cond_signal(&ahead->has_block);
    }
    pthread_mutex_unlock(&ahead->lock);
    return NULL;
}

vp_read_ahead *vp_read_ahead_start(vp_fill_fn *fill, void *self)
{
    const size_t stack_bytes = (size_t)256 << 10;
    vp_read_ahead *ahead = vp_must_have(aligned_alloc(_Alignof(vp_read_ahead), sizeof *ahead));
    ahead->fill = fill;
    ahead->self = self;
    ahead->filled = ahead->taken = 0;
    ahead->stopping = false;
    pthread_mutex_init(&ahead->lock, NULL);
    pthread_cond_init(&ahead->has_block, NULL);
    pthread_cond_init(&ahead->has_room, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    ahead->has_thread = pthread_create(&ahead->thread, &attributes, fill_blocks, ahead) == 0;
    pthread_attr_destroy(&attributes);
    return ahead;
}

bool vp_read_ahead_wait(vp_read_ahead *ahead, int milliseconds)
{
    const long second_ns = 1000000000;
    struct timespec until = {0};
    clock_gettime(CLOCK_REALTIME, &until);
    int64_t ns = until.tv_nsec + INT64_C(1000000) * milliseconds;
    until = (struct timespec){until.tv_sec + (time_t)(ns / second_ns), (long)(ns % second_ns)};
    pthread_mutex_lock(&ahead->lock);
    bool may_wait = ahead->has_thread && milliseconds > 0;
    while (may_wait && ahead->filled == ahead->taken)
        may_wait = pthread_cond_timedwait(&ahead->has_block, &ahead->lock, &until) == 0;
    bool has_block = !ahead->has_thread || ahead->filled != ahead->taken;
    pthread_mutex_unlock(&ahead->lock);
    return has_block;
}

ssize_t vp_read_ahead_take(vp_read_ahead *ahead, char **block)
{
    if (!ahead->has_thread) {
        *block = ahead->blocks[ahead->taken++ % BLOCKS] + VP_AHEAD_HEADROOM;
        ssize_t size = -EAGAIN;
        while (size == -EAGAIN)
            size = ahead->fill(ahead->self, *block, VP_AHEAD_BYTES);
        return size;
    }
    pthread_mutex_lock(&ahead->lock);
    while (ahead->filled == ahead->taken)
        pthread_cond_wait(&ahead->has_block, &ahead->lock);
    size_t slot = ahead->taken % BLOCKS;
    ssize_t size = ahead->sizes[slot];
    ahead->taken += size > 0;
    bool has_room = free_blocks(ahead) >= BURST;
    pthread_mutex_unlock(&ahead->lock);
    if (has_room)
        pthread_cond_signal(&ahead->has_room);
    *block = ahead->blocks[slot] + VP_AHEAD_HEADROOM;
    return size;
}

void vp_read_ahead_stop(vp_read_ahead *ahead)
{
    if (!ahead)
        return;
    pthread_mutex_lock(&ahead->lock);
    ahead->stopping = true;
    pthread_cond_signal(&ahead->has_room);
    pthread_mutex_unlock(&ahead->lock);
    if (ahead->has_thread)
        pthread_join(ahead->thread, NULL);
    free(ahead);
}
