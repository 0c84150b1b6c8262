/* The capture's shortcut for mapping lanes to pins, against the plain path. */
#include "frontend/formats/capture/capture.h"
#include "tests/unit/rig.h"

enum {
    CHANGES = 6000
};

static VP_ARRAY(vp_edge) emitted;

static bool collect(void *self, const vp_event *event)
{
    (void)self;
    for (size_t i = 0; event->kind == VP_EVENT_EDGES && i < event->count; i++)
        VP_PUSH(emitted) = event->edges[i];
    return true;
}

static vp_capture *wired_capture(vp_source *source, const vp_map *map)
{
    vp_capture *capture = vp_capture_new(source);
    capture->map = *map;
    vp_capture_trust_names(capture);
    return capture;
}

static void try_seed(uint64_t seed)
{
    static vp_error error;
    static vp_input input = {.error = &error};
    static vp_source source = {&input, .sink = {collect}};
    vp_map map = vp_map_empty();
    unsigned stride = seed % 2 ? 1 : 5;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        map.lane[role] =
            role < VP_ROLE_CS || random_below(&seed, 4) ? (int)(stride * role) : VP_NO_LANE;
    map.inverted = random_below(&seed, 4);
    vp_capture *batched = wired_capture(&source, &map);
    vp_capture *plain = wired_capture(&source, &map);

    static vp_edge wanted[CHANGES];
    vp_change change = {0};
    for (size_t i = 0; i < CHANGES; i++) {
        uint32_t lane = 1U << stride * random_below(&seed, VP_ROLE_COUNT);
        change.time_ps += random_below(&seed, 1000);
        if (random_below(&seed, 1500) == 0)
            change.unknown ^= lane;
        change.levels ^= lane & ~change.unknown;
        wanted[i] = vp_capture_edge(plain, change);
        vp_capture_push(batched, change);
    }
    emitted.count = 0;
    vp_capture_flush(batched);
    assert_int_equal(emitted.count, CHANGES);
    for (size_t i = 0; i < CHANGES; i++)
        assert_true(emitted.items[i].levels == wanted[i].levels &&
                    emitted.items[i].time_ps == wanted[i].time_ps);
    vp_capture_finish(batched, 0);
    vp_capture_finish(plain, 0);
}

TEST(batches_map_as_single_changes_do)
{
    for (uint64_t seed = 0; seed < 100; seed++)
        try_seed(seed);
    free(emitted.items);
}

RUN_TESTS(T(batches_map_as_single_changes_do))
