/* The session's observers, and what it learns of the hardware. */
#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/source/journal.h"
#include "frontend/formats/readers/readers.h"
#include "frontend/formats/writers/writer.h"
#include "frontend/session/session.h"
#include "tests/unit/rig.h"

#define TFT_INIT \
    "cmd 01\nwait 150ms\ncmd 11\nwait 150ms\ncmd 3A\ndata 55\ncmd 36\ndata 48\ncmd 29\n"
#define TFT_FILL "cmd 2A\ndata 0000 00EF\ncmd 2B\ndata 0000 013F\ncmd 2C\ndata F800*2000\n"
#define OLED_INIT "cmd AE D5 80 A8 3F D3 00 40 8D 14 20 00 A1 C8 DA 12 81 CF D9 F1 DB 40 A4 A6 AF\n"

static void overwrite(char *at, const char *with)
{
    while (*with)
        *at++ = *with++;
}

/* An input's path is its content. */
static size_t read_path(vp_input *input, char *out, size_t room)
{
    const char *rest = input->path + input->medium.position;
    size_t size = strnlen(rest, room);
    memcpy(out, rest, size);
    input->medium.position += (int64_t)size;
    return size;
}

static bool open_path(vp_input *input, const vp_port_options *options)
{
    (void)options;
    input->medium.read = read_path;
    return true;
}

static const vp_format *const formats[] = {&vp_trace_format, &vp_vcd_format, NULL};
static const vp_host host = {formats, open_path};

static vp_hardware learn(const char *content, const char *panel, const char *setting)
{
    vp_source_options options = {&host, .stated.module = panel ? vp_module_find(panel) : NULL};
    assert_true(!setting || vp_setup_add_setting(&options.setup, setting, &(vp_error){""}));
    vp_hardware_state(&options.stated, &options.setup);
    vp_session *session = vp_session_open(content, &options, NULL);
    assert_true(vp_session_run(session));
    vp_hardware learnt = session->hardware;
    learnt.module = vp_module_row(learnt.module);
    vp_session_close(session);
    vp_setup_free(&options.setup);
    return learnt;
}

static void assert_known(vp_hardware hardware, vp_basis chip, vp_basis glass, vp_basis bus)
{
    assert_int_equal(hardware.basis[VP_FACT_CHIP], chip);
    assert_int_equal(hardware.basis[VP_FACT_GLASS], glass);
    assert_int_equal(hardware.basis[VP_FACT_BUS], bus);
}

TEST(the_module_is_stated_seen_guessed_or_a_stand_in)
{
    assert_known(learn(TFT_INIT TFT_FILL, "ili9341", NULL), VP_STATED, VP_STATED, VP_BY_DEFAULT);
    assert_known(learn("panel st7735-red\n" TFT_INIT, NULL, NULL), VP_STATED, VP_STATED,
                 VP_BY_DEFAULT);
    assert_known(learn(TFT_INIT TFT_FILL, "st7789", NULL), VP_STATED, VP_GUESSED, VP_BY_DEFAULT);
    assert_known(learn(TFT_INIT TFT_FILL, NULL, NULL), VP_GUESSED, VP_GUESSED, VP_BY_DEFAULT);
    assert_known(
        learn("cmd FDFD FDFD\nwait 50ms\ncmd EF00 EE04 1B04 FEFE FEFE EF90 4A04 7F3F EE04 4306\n",
              NULL, NULL),
        VP_SEEN, VP_SEEN, VP_BY_DEFAULT);
    vp_hardware silent = learn("wait 1ms\n", NULL, NULL);
    assert_true(vp_hardware_is_stand_in(&silent));
}

TEST(a_setting_states_its_fact_alone)
{
    vp_hardware oled = learn("bus i2c\n" OLED_INIT, NULL, "i2c.address=3D");
    assert_known(oled, VP_SEEN, VP_GUESSED, VP_STATED);
    assert_int_equal(oled.bus, VP_BUS_I2C);
    assert_int_equal(oled.i2c_address, 0x3D);
    assert_int_equal(oled.basis[VP_FACT_ADDRESS], VP_STATED);
    assert_int_equal(oled.basis[VP_FACT_START], VP_SEEN);
    assert_int_equal(learn(TFT_INIT, "ili9341", "bus.wires=3").bus, VP_BUS_THREE_WIRE);
}

/* A VCD of a trace, in which RESET and RS have names that say nothing. */
static char *capture_of(const char *trace)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    vp_session *session = vp_session_open(trace, &(vp_source_options){&host}, NULL);
    vp_writer writer = vp_vcd_writer(out, &session->hardware);
    vp_session_observe(session, (vp_observer){writer.sink.self, .after = writer.sink.take});
    assert_true(vp_session_run_bare(session, NULL));
    writer.finish(writer.sink.self);
    vp_session_close(session);
    fclose(out);
    overwrite(strstr(text, " rs "), " D3 ");
    overwrite(strstr(text, " reset "), " D4    ");
    return text;
}

TEST(each_pin_of_a_capture_has_its_own_basis)
{
    char *vcd =
        capture_of("panel ili9341\nreset 0\nwait 1ms\nreset 1\nwait 9ms\n" TFT_INIT TFT_FILL);
    vp_hardware learnt = learn(vcd, NULL, NULL);
    free(vcd);
    static const vp_basis wanted[] = {VP_STATED, VP_STATED, VP_STATED, VP_SEEN, VP_SEEN};
    assert_memory_equal(learnt.basis, wanted, sizeof wanted);
    assert_string_equal(learnt.pins.names[VP_ROLE_RS], "D3");
    assert_string_equal(learnt.pins.names[VP_ROLE_RESET], "D4");
}

typedef struct watcher {
    vp_session *session;
    vp_time period_ps, due_ps;
    uint64_t last_pixel;
    size_t longest_event, open_events;
    char woken[200];
} watcher;

static vp_time next_look(void *self)
{
    return ((const watcher *)self)->due_ps;
}

static void look(void *self)
{
    watcher *watch = self;
    vp_status now;
    vp_panel_status(watch->session->panel, &now);
    vp_append(watch->woken, sizeof watch->woken, "%d ", (int)now.pixels);
    watch->due_ps += watch->period_ps;
}

static void before(void *self, const vp_event *event)
{
    watcher *watch = self;
    assert_int_equal(watch->open_events++, 0);
    watch->longest_event =
        event->count > watch->longest_event ? event->count : watch->longest_event;
}

static bool after(void *self, const vp_event *event)
{
    (void)event;
    watcher *watch = self;
    vp_status now = {0};
    if (watch->session->panel)
        vp_panel_status(watch->session->panel, &now);
    assert_int_equal(watch->open_events--, 1);
    return now.pixels < watch->last_pixel;
}

/* At 16 MHz, each pixel takes a microsecond. */
TEST(observers_are_woken_at_their_own_times_and_one_ends_the_run)
{
    vp_source_options options = {&host, .stated.module = vp_module_find("ls020"),
                                 .setup.assume_ready = true};
    vp_session *session = vp_session_open("clock 16MHz\nspi F800*9000\n", &options, NULL);
    watcher slow = {session, VP_US(1500), VP_US(1500), 4500};
    watcher fast = {session, VP_US(1000), VP_US(1000)};
    vp_session_observe(session, (vp_observer){&slow, .before = before, .after = after,
                                              .due = next_look, .wake = look});
    vp_session_observe(session, (vp_observer){&fast, .due = next_look, .wake = look});
    assert_true(vp_session_run(session));
    assert_string_equal(slow.woken, "1500 3000 ");
    assert_string_equal(fast.woken, "1000 2000 3000 4000 ");
    assert_int_equal(slow.longest_event, VP_MAX_PACKED_BYTES);
    vp_status end;
    vp_panel_status(session->panel, &end);
    assert_int_equal(end.pixels, 4500);
    vp_session_close(session);
}

RUN_TESTS(T(the_module_is_stated_seen_guessed_or_a_stand_in), T(a_setting_states_its_fact_alone),
          T(each_pin_of_a_capture_has_its_own_basis),
          T(observers_are_woken_at_their_own_times_and_one_ends_the_run))
