/* A made-up board logs random traffic through vpanel-trace.h, and the trace reader reads it back.
 */
#include <string.h>
#include <unistd.h>

#include "frontend/host/native.h"
#include "frontend/logger/vpanel-trace.h"
#include "frontend/session/session.h"
#include "tests/unit/rig.h"

enum {
    STEPS = 60,
    LARGEST_BLOCK = 300,
    ROUNDS = 300
};

/* What happened on the bus, or what the trace says of it. */
typedef struct account {
    uint8_t bytes[STEPS * LARGEST_BLOCK];
    vp_time start_ps[STEPS * LARGEST_BLOCK], end_ps[STEPS * LARGEST_BLOCK];
    bool follows_gap[STEPS * LARGEST_BLOCK];
    size_t count;
    vp_edge edges[STEPS];
    size_t edge_count;
    uint32_t levels;
    bool has_gap, has_loss;
} account;

static struct {
    vp_time now_ps;
    uint64_t ticks_before, wrap;
    uint32_t hz;
    FILE *uart;
    account truth, told;
} board;

static uint32_t read_counter(void)
{
    uint64_t ticks = (uint64_t)(board.now_ps / VP_US(1)) * board.hz / 1000000;
    return (uint32_t)((board.ticks_before + ticks) % board.wrap);
}

static void put_char(char c)
{
    board.now_ps += VP_US(87);
    board.truth.has_gap = true;
    fputc(c, board.uart);
}

static void add_byte(account *to, uint8_t byte, vp_time start_ps, vp_time end_ps)
{
    assert_true(to->count < VP_COUNT(to->bytes));
    to->start_ps[to->count] = start_ps;
    to->end_ps[to->count] = end_ps;
    to->follows_gap[to->count] = to->has_gap;
    to->bytes[to->count++] = byte;
    to->has_gap = false;
}

static void add_edge(account *to, vp_time time_ps, uint32_t levels)
{
    if (levels != to->levels && to->edge_count < STEPS)
        to->edges[to->edge_count++] = (vp_edge){time_ps, .levels = levels};
    to->levels = levels;
}

static bool take(void *self, const vp_event *event)
{
    account *told = self;
    vp_clock clock = event->clock;
    for (size_t i = 0; i < event->count && event->kind == VP_EVENT_BYTES; i++) {
        vp_time start_ps = clock.now_ps;
        vp_clock_pass(&clock, 1);
        add_byte(told, event->bytes[i], start_ps, clock.now_ps);
    }
    for (size_t i = 0; i < event->count && event->kind == VP_EVENT_EDGES; i++)
        add_edge(told, event->edges[i].time_ps, event->edges[i].levels & ~(uint32_t)VP_PIN_MOSI);
    if (event->kind == VP_EVENT_QUALITY) {
        told->has_gap |= event->quality.gap_ps != 0;
        told->has_loss |= event->quality.lost_traffic;
    }
    return true;
}

static void send_block(vp_trace *trace, uint64_t *seed)
{
    uint8_t block[LARGEST_BLOCK] = {0};
    size_t size = 1 + random_below(seed, random_below(seed, 3) ? 3 : LARGEST_BLOCK);
    size_t period = 1 + random_below(seed, 8);
    uint32_t start = read_counter();
    for (size_t i = 0; i < size; i++) {
        bool repeats = i >= period && random_below(seed, 50);
        block[i] = repeats ? block[i - period] : (uint8_t)(random_below(seed, 4) * 0x53);
        add_byte(&board.truth, block[i], board.now_ps, board.now_ps + VP_US(2));
        board.now_ps += VP_US(2);
    }
    vp_trace_bytes(trace, start, block, size);
}

static void act(vp_trace *trace, uint64_t *seed)
{
    static const uint32_t pins[] = {
        [VP_TRACE_CS] = VP_PIN_CS, [VP_TRACE_RS] = VP_PIN_RS, [VP_TRACE_RESET] = VP_PIN_RESET};
    uint8_t pin = (uint8_t)random_below(seed, VP_COUNT(pins));
    uint32_t choice = random_below(seed, 20);
    board.now_ps += VP_US(5);
    if (choice < 10) {
        send_block(trace, seed);
    } else if (choice < 16) {
        add_edge(&board.truth, board.now_ps, board.truth.levels ^ pins[pin]);
        vp_trace_pin(trace, pin, board.truth.levels & pins[pin]);
    } else if (choice < 19) {
        vp_trace_tick(trace);
        for (uint32_t left = 1 + random_below(seed, choice == 18 ? 3000 : 9); left; left--) {
            board.now_ps += VP_MS(3);
            vp_trace_tick(trace);
        }
    } else {
        vp_trace_flush(trace);
    }
}

static void run_board(uint64_t *seed, size_t buffer_size, bool drops)
{
    static const uint64_t counters[][2] = {{1000000, 1ULL << 32}, {480000000, 1ULL << 32},
                                           {250000, 1 << 16},     {32768, 1 << 8},
                                           {72000000, 720000},    {1000, 1ULL << 32}};
    const uint64_t *counter = counters[random_below(seed, VP_COUNT(counters))];
    memset(&board, 0, sizeof board);
    board.hz = (uint32_t)counter[0];
    board.wrap = counter[1];
    board.ticks_before = board.wrap - 1 - random_below(seed, 200);
    board.truth.levels = board.told.levels = VP_PIN_RESET;
    char path[] = "/tmp/vpanel-logger-XXXXXX";
    board.uart = fdopen(mkstemp(path), "w");

    vp_trace trace;
    uint8_t *buffer = malloc(buffer_size);
    vp_trace_init(&trace, buffer, buffer_size, put_char, read_counter, board.hz,
                  (uint32_t)(board.wrap - 1));
    trace.drops = drops;
    for (int step = 0; step < STEPS; step++)
        act(&trace, seed);
    vp_trace_flush(&trace);
    free(buffer);
    fclose(board.uart);

    vp_session *session = vp_session_open(path, &(vp_source_options){&vp_native_host}, NULL);
    unlink(path);
    vp_session_observe(session, (vp_observer){&board.told, .after = take});
    vp_session_run_bare(session, NULL);
    assert_string_equal(session->error.text, "");
    vp_session_close(session);
}

static void assert_same_time(vp_time told_ps, vp_time true_ps)
{
    assert_in_range(llabs(told_ps - true_ps), 0, VP_SECONDS(1) / board.hz + VP_US(4));
}

TEST(bytes_pins_and_waits_come_back_with_any_counter_and_buffer)
{
    const account *truth = &board.truth;
    const account *told = &board.told;
    uint64_t seed = 1;
    size_t waits = 0;
    for (int round = 0; round < ROUNDS; round++) {
        run_board(&seed, 32 + random_below(&seed, round % 2 ? 64 : 4000), false);
        assert_false(told->has_loss);
        assert_int_equal(told->count, truth->count);
        assert_memory_equal(told->bytes, truth->bytes, truth->count);
        assert_int_equal(told->edge_count, truth->edge_count);
        for (size_t i = 0; i < truth->edge_count; i++) {
            assert_int_equal(told->edges[i].levels, truth->edges[i].levels);
            assert_same_time(told->edges[i].time_ps, truth->edges[i].time_ps);
        }
        for (size_t i = 1; i < truth->count; i++) {
            assert_int_equal(told->follows_gap[i], truth->follows_gap[i]);
            if (truth->start_ps[i] - truth->end_ps[i - 1] > VP_MS(2)) {
                assert_same_time(told->start_ps[i], truth->start_ps[i]);
                assert_same_time(told->end_ps[i - 1], truth->end_ps[i - 1]);
                waits++;
            }
        }
    }
    assert_true(waits > ROUNDS);
}

TEST(a_logger_that_drops_says_so)
{
    uint64_t seed = 2;
    int losses = 0;
    for (int round = 0; round < ROUNDS; round++) {
        run_board(&seed, 1 + random_below(&seed, 2000), true);
        losses += board.told.has_loss;
        if (!board.told.has_loss) {
            assert_int_equal(board.told.count, board.truth.count);
            assert_int_equal(board.told.edge_count, board.truth.edge_count);
            assert_memory_equal(board.told.bytes, board.truth.bytes, board.truth.count);
        }
    }
    assert_in_range(losses, ROUNDS / 10, ROUNDS - ROUNDS / 10);
}

RUN_TESTS(T(bytes_pins_and_waits_come_back_with_any_counter_and_buffer),
          T(a_logger_that_drops_says_so))
