/* The waveforms, with no window. Expected times are worked out from each trace's clock. */
#include <string.h>
#include <unistd.h>

#include "frontend/host/native.h"
#include "frontend/view/waves/scope.h"
#include "tests/unit/rig.h"

enum {
    COLUMNS = 800
};

static vp_source_options source = {&vp_native_host}; /* it is for the next input only */
static vp_scope scope;
static const vp_waveform *const shown = &scope.waveform;

/* Reads to the end, which a small history needs the playhead for. */
static vp_player *open_path(const char *path, size_t max_blocks)
{
    static const vp_view_options view = {.speed = 1};
    vp_player *player = vp_player_open(path, &(vp_history_job){&source, &view, NULL, max_blocks});
    for (; !player->ended; usleep(200))
        vp_player_seek(player, VP_TIME_MAX);
    assert_string_equal(player->history->session->error.text, "");
    vp_player_seek(player, 0);
    vp_setup_free(&source.setup);
    source = (vp_source_options){&vp_native_host};
    memset(&scope, 0, sizeof scope);
    scope.base.columns = COLUMNS;
    return player;
}

static vp_player *open_repeated(const char *head, const char *body, int times, size_t max_blocks)
{
    FILE *file = fopen("test_waves.input", "w");
    assert_non_null(file);
    fputs(head, file);
    while (times--)
        fputs(body, file);
    fclose(file);
    return open_path("test_waves.input", max_blocks);
}

static vp_player *open_text(const char *text)
{
    return open_repeated(text, "", 0, 0);
}

static void look(const vp_player *player, vp_time start_ps, vp_time span_ps, int columns)
{
    vp_waveform_sample(&scope.waveform, player->history,
                       (vp_time_base){start_ps, span_ps, columns});
}

/* A character a column: the level at its end, or # where the pin moves more than once. */
static const char *drawn(unsigned pin)
{
    static char text[COLUMNS + 1];
    memset(text, 0, sizeof text);
    for (int i = 0; i < shown->base.columns; i++) {
        const vp_pin_changes *activity = &shown->columns[i].activity;
        text[i] = "_-#"[activity->toggled & pin ? 2 : !!(activity->levels & pin)];
    }
    return text;
}

static const char *listed(void)
{
    static char text[400];
    FILE *out = fmemopen(text, sizeof text, "w");
    for (size_t i = 0; i < shown->lane_count; i++)
        fprintf(out, "%s%s ", shown->lanes[i].name, shown->lanes[i].is_unknown ? "?" : "");
    fputs("|", out);
    for (const vp_wave_word *word = shown->words; word < shown->words + shown->word_count; word++)
        fprintf(out, " %c%02X",
                word->role == VP_BYTE_PAYLOAD ? "cd"[word->is_data] : "frh"[word->role],
                word -> value);
    fputs(" |", out);
    for (size_t i = 0; i < shown->group_count; i++)
        fprintf(out, " %s", shown->groups[i].first.name);
    fclose(out);
    return text;
}

TEST(a_byte_shows_the_bits_that_its_clock_implies)
{
    vp_player *player = open_text("panel st7735-green\nclock 1MHz\n@10us spi A3\n@30us\n");
    look(player, VP_NS(9250), VP_US(10), 20); /* half a period a column, with edges mid-column */
    assert_string_equal(drawn(VP_PIN_SCK), "__-_-_-_-_-_-_-_-___");
    assert_string_equal(drawn(VP_PIN_MOSI), "_--__--______-------");
    assert_int_equal(shown->columns[5].activity.implied, VP_PIN_SCK | VP_PIN_MOSI);
    assert_int_equal(shown->words[0].start_ps, VP_US(10));
    assert_int_equal(shown->words[0].end_ps, VP_US(18));
    look(player, VP_US(13), VP_NS(10), COLUMNS); /* inside one bit */
    assert_int_equal(shown->word_count, 1);
    assert_int_equal(shown->words[0].value, 0xA3);
    vp_player_close(player);
}

TEST(each_bus_has_its_own_lanes_bytes_and_names)
{
    static const char *const cases[][2] = {
        {"panel st7735-green\nbacklight 1\ncmd 3A\ndata 05\ncmd 29\n",
         "CS RS SCK MOSI RESET light | c3A d05 c29 | COLMOD DISPON"},
        {"panel ssd1306-128x64\nbus i2c\ndata 81 7E\n", "SCL SDA | h78 h40 d81 d7E | pixels"},
    };
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        vp_player *player = open_text(cases[i][0]);
        look(player, 0, player->history->overview.last_ps, COLUMNS);
        assert_string_equal(listed(), cases[i][1]);
        vp_player_close(player);
    }
}

TEST(a_ninth_bit_takes_the_place_of_rs)
{
    source.stated.bus = VP_BUS_THREE_WIRE;
    assert_true(vp_setup_add_setting(&source.setup, "bus.wires=3", &(vp_error){""}));
    vp_player *player = open_text("panel st7735-green\nclock 1MHz\ncmd 3A\ndata 05\ncmd 29\n");
    look(player, 0, VP_US(30), COLUMNS);
    assert_string_equal(listed(), "CS SCK MOSI RESET | c3A d05 c29 | COLMOD DISPON");
    assert_int_equal((shown->words[1].end_ps - shown->words[1].start_ps) / VP_NS(100), 90);
    vp_player_close(player);
}

TEST(an_export_of_bytes_has_no_bits_to_show)
{
    source.stated.module = vp_module_find("lph88");
    vp_player *player =
        open_text("Time [s],Packet ID,MOSI,MISO\n0.001,0,0x74,0\n0.002,0,0x00,0\n0.003,0,0x07,0\n"
                  "0.004,1,0x76,0\n0.005,1,0x00,0\n0.006,1,0x00,0\n");
    look(player, -VP_MS(1), VP_MS(10), COLUMNS);
    assert_non_null(strstr(listed(), "CS SCK? MOSI? RESET | h74 c00 c07 h76 d00 d00 |"));
    vp_player_close(player);
}

/* Rounds of 10 ms: 16 commands, 4000 bytes of 00 from 2 ms to 6 ms, and a pulse on RS at 8 ms. */
static vp_player *open_rounds(int rounds, size_t max_blocks)
{
    source.setup.assume_ready = true;
    return open_repeated("panel st7735-green\nclock 8MHz\nmosi 0\n",
                         "rs 0\nspi 00*15 2C\nrs 1\nwait 1984us\nspi 00*4000\nwait 2ms\nrs 0\nwait "
                         "1ns\nrs 1\nwait 1999999ns\n",
                         rounds, max_blocks);
}

TEST(dense_traffic_is_a_band_and_the_shortest_pulse_still_shows)
{
    vp_player *player = open_rounds(200, 0);
    assert_true(player->history->block_count > 3);
    for (vp_time round = 1; round < 199; round++) {
        look(player, round * VP_MS(10) - VP_US(500), VP_MS(10), 10);
        assert_string_equal(drawn(VP_PIN_SCK), "#_#####___");
        assert_string_equal(drawn(VP_PIN_MOSI), "#_________");
        assert_string_equal(drawn(VP_PIN_RS), "#-------#-");
        assert_true(shown->has_too_many_words);
        look(player, round * VP_MS(10) + VP_NS(5997500), VP_US(10), COLUMNS);
        assert_string_equal(listed(), "CS RS SCK MOSI RESET | d00 d00 d00 | pixels");
    }
    look(player, 0, VP_SECONDS(2), 4);
    assert_string_equal(drawn(VP_PIN_SCK), "####");
    assert_string_equal(drawn(VP_PIN_RESET), "----");
    assert_int_equal(shown->groups[shown->group_count - 1].last.number, 200 * 17);
    vp_player_close(player);
}

TEST(what_is_forgotten_or_yet_to_come_is_marked)
{
    vp_player *player = open_rounds(400, 4);
    look(player, -VP_MS(500), VP_SECONDS(5), COLUMNS);
    assert_int_equal(shown->columns[40].coverage, VP_OUTSIDE);
    assert_int_equal(shown->columns[100].coverage, VP_FORGOTTEN);
    assert_int_equal(shown->columns[715].coverage, VP_COVERED);
    assert_int_equal(shown->columns[725].coverage, VP_OUTSIDE);
    assert_true(shown->groups[0].first.end_ps > VP_SECONDS(1));
    vp_player_close(player);
}

static vp_interval go_to(vp_player *player, const char *rule_id)
{
    const vp_session *session = player->history->session;
    for (size_t i = 0; i < session->messages.count; i++) {
        vp_player_step_finding(player, 1);
        const vp_message *message = &session->messages.items[player->finding - 1];
        if (strstr(message->id, rule_id)) {
            assert_true(vp_scope_frame_finding(&scope, player));
            vp_scope_follow(&scope, player);
            assert_true(scope.base.start_ps < message->interval.start_ps);
            assert_true(vp_time_base_end(&scope.base) > message->interval.end_ps);
            return message->interval;
        }
    }
    fail_msg("no step led to %s", rule_id);
    return (vp_interval){0};
}

TEST(the_settle_wait_is_framed_with_both_ends_of_its_window)
{
    vp_player *player = open_path(TRACES "/broken/settle-short.trace", 0);
    vp_interval wait = go_to(player, "ls020.settle");
    vp_bounds bounds = vp_interval_bounds(&wait);
    assert_in_range(wait.end_ps - wait.start_ps, VP_US(4100), VP_US(4101));
    assert_int_equal(bounds.shortest_ps - wait.start_ps, VP_US(5500));
    assert_int_equal(bounds.longest_ps - wait.start_ps, VP_US(9500));
    assert_in_range(vp_time_base_end(&scope.base), bounds.longest_ps, bounds.longest_ps + VP_MS(5));
    vp_scope_frame_init(&scope, player);
    assert_in_range(scope.base.span_ps, VP_MS(104), VP_MS(130));
    vp_player_close(player);
}

TEST(findings_on_one_edge_are_each_reached_and_a_setup_counts_back)
{
    vp_player *player =
        open_text("panel ls020\ncs 1\n@1us cs 0\nwait 1ns\nmosi 1\nwait 2ns\nsck 1\n@2us\n");
    vp_interval setup = go_to(player, "data-setup");
    assert_int_equal(setup.start_ps, VP_NS(1001));
    assert_int_equal(setup.end_ps, VP_NS(1003));
    assert_int_equal(setup.start_pin, VP_PIN_MOSI);
    assert_int_equal(vp_interval_bounds(&setup).shortest_ps, VP_NS(1003) - setup.limits.min);
    assert_int_equal(go_to(player, "cs-setup").start_ps, VP_NS(1000));
    vp_player_close(player);
}

TEST(a_tfts_reset_pulse_clock_and_wait_carry_their_intervals)
{
    vp_player *player = open_text("panel st7735-green\n@1ms reset 0\nwait 9.5us\nreset 1\n@200ms\n"
                                  "clock 20MHz\nspi 11\nwait 1ms\nspi 10\n");
    vp_interval pulse = go_to(player, "reset-pulse");
    assert_int_equal(pulse.start_ps, VP_MS(1));
    assert_int_equal(pulse.end_ps, VP_MS(1) + VP_NS(9500));
    vp_interval clock = go_to(player, ".clock");
    assert_int_equal(clock.end_ps - clock.start_ps, clock.periods * VP_NS(50));
    assert_true(vp_interval_bounds(&clock).shortest_ps > clock.end_ps);
    vp_interval wait = go_to(player, "sleep");
    assert_in_range(wait.end_ps - wait.start_ps, VP_MS(1), VP_US(1001));
    assert_int_equal(wait.limits.min, VP_MS(120));
    vp_player_close(player);
}

TEST(zooming_keeps_its_point_and_stops_at_a_bit_and_at_the_whole_run)
{
    vp_player *player = open_text("panel ls020\n@1s cmd FDFD\n@2s\n");
    vp_player_seek(player, VP_SECONDS(1));
    vp_scope_follow(&scope, player);
    assert_int_equal(scope.base.start_ps, VP_MS(875));
    for (int i = 0; i < 40; i++) {
        vp_scope_zoom(&scope, player, 0.5, VP_MS(900));
        assert_in_range(vp_column_of(&scope.base, VP_MS(900)), COLUMNS / 10 - 1, COLUMNS / 10);
    }
    assert_int_equal(scope.base.span_ps, VP_NS(10));
    for (int i = 0; i < 40; i++)
        vp_scope_zoom(&scope, player, 2, VP_MS(900));
    assert_true(scope.base.start_ps <= 0);
    assert_in_range(vp_time_base_end(&scope.base), VP_SECONDS(2), VP_MS(2100));
    vp_player_close(player);
}

TEST(the_axis_has_round_ticks_and_short_labels)
{
    vp_time_axis axis = vp_time_base_axis(&(vp_time_base){VP_NS(56116130), VP_NS(400), 800}, 80);
    assert_int_equal(axis.step_ps, VP_NS(50));
    assert_int_equal(axis.first_ps, VP_NS(56116150));
    assert_int_equal(axis.origin_ps, VP_US(56116));
    axis = vp_time_base_axis(&(vp_time_base){-VP_MS(3), VP_MS(150), 800}, 80);
    assert_int_equal(axis.step_ps, VP_MS(20));
    assert_int_equal(axis.first_ps + axis.origin_ps, 0);
}

RUN_TESTS(T(a_byte_shows_the_bits_that_its_clock_implies),
          T(each_bus_has_its_own_lanes_bytes_and_names), T(a_ninth_bit_takes_the_place_of_rs),
          T(an_export_of_bytes_has_no_bits_to_show),
          T(dense_traffic_is_a_band_and_the_shortest_pulse_still_shows),
          T(what_is_forgotten_or_yet_to_come_is_marked),
          T(the_settle_wait_is_framed_with_both_ends_of_its_window),
          T(findings_on_one_edge_are_each_reached_and_a_setup_counts_back),
          T(a_tfts_reset_pulse_clock_and_wait_carry_their_intervals),
          T(zooming_keeps_its_point_and_stops_at_a_bit_and_at_the_whole_run),
          T(the_axis_has_round_ticks_and_short_labels))
