/* Playback, with no window and a made-up wall clock. */
#include <string.h>
#include <unistd.h>

#include "emu/chip/state.h"
#include "emu/panel/inspect.h"
#include "frontend/host/native.h"
#include "frontend/view/player/look.h"
#include "frontend/view/player/player.h"
#include "tests/unit/rig.h"

#define SECOND_NS INT64_C(1000000000)

static const vp_source_options source_options = {&vp_native_host, .live = true};
static const vp_view_options view = {.speed = 1};

static void wait_for_reader(vp_player *player)
{
    for (vp_player_seek(player, 0); !player->ended; vp_player_seek(player, 0))
        usleep(1000);
}

static vp_player *open_path(const char *path, size_t max_blocks)
{
    return vp_player_open(path, &(vp_history_job){&source_options, &view, NULL, max_blocks});
}

static vp_player *open_sample(const char *path)
{
    vp_player *player = open_path(path, 0);
    wait_for_reader(player);
    return player;
}

/* Some 60 blocks' worth of frames, windows and bit-banged bytes, so that snapshots get thinned. */
static const char *write_long_trace(void)
{
    static const char path[] = "test_player.trace";
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs("panel ls020\nclock 13MHz\ncmd FDFD FDFD\nwait 50ms\ncmd EF90 4306\nwait 7ms\n"
          "cmd EF00 EE0C E181 E202 E276 E183 8001 EF90\n",
          file);
    for (unsigned frame = 0; frame < 300; frame++) {
        fprintf(file, "cmd 05%02X 06%02X\ndata %04X*23000\nwait 3ms\ncs 0\n", frame % 2 * 4,
                frame % 100, frame * 211);
        for (unsigned bit = 0; bit < 160; bit++)
            fprintf(file, "mosi %u\nwait 1us\nsck 1\nwait 1us\nsck 0\n", (frame + bit / 3) % 2);
    }
    fclose(file);
    return path;
}

static uint64_t fingerprint(const vp_player *player)
{
    static uint32_t pixels[320 * 480];
    const vp_module_info *info = vp_module_describe(vp_panel_module(player->state->panel));
    const vp_panel *panel = player->state->panel;
    vp_status state;
    vp_panel_status(panel, &state);
    uint64_t hash = (uint64_t)state.now_ps + 3 * state.pixels + 5 * state.warnings +
                    7 * player->state->command_count;
    vp_panel_picture(panel, VP_VIEW_SCANNED, pixels);
    for (int i = 0; i < info->width * info->height; i++) {
        vp_pixel pixel;
        vp_panel_pixel(panel, i % info->width, i / info->width, &pixel);
        hash = hash * 1000003 + pixels[i] + pixel.value + (uint64_t)pixel.written_ps + pixel.origin;
    }
    vp_register each;
    for (size_t i = 0; vp_panel_register(panel, i, &each); i++)
        hash = hash * 1000003 + each.value;
    return hash;
}

TEST(seeking_back_gives_exactly_the_state_of_playing_up_to_there)
{
    enum {
        STOPS = 40
    };
    vp_player *player = open_sample(write_long_trace());
    assert_true(player->history->block_count > 40 && player->history->snapshot_count <= 32);
    vp_time times_ps[STOPS];
    uint64_t prints[STOPS];
    uint64_t seed = 1;
    int64_t wall_ns = 0;
    for (size_t stop = 0; stop < STOPS; stop++) {
        for (int tick = 0; tick < 30; tick++) /* each too short to jump to a snapshot */
            vp_player_tick(player, wall_ns += random_below(&seed, 15000000));
        times_ps[stop] = player->playhead_ps;
        prints[stop] = fingerprint(player);
    }
    for (size_t i = 0; i < 2 * (size_t)STOPS; i++) {
        size_t stop = i < STOPS ? STOPS - 1 - i : random_below(&seed, STOPS);
        vp_player_seek(player, times_ps[stop]);
        assert_int_equal(fingerprint(player), prints[stop]);
    }
    assert_int_not_equal(prints[3], prints[4]);
    vp_player_close(player);
}

TEST(with_little_memory_the_reader_waits_and_the_past_is_forgotten)
{
    vp_player *whole = open_sample(write_long_trace());
    vp_player *bounded = open_path(write_long_trace(), 4);
    vp_player_seek(whole, VP_TIME_MAX);
    while (!vp_player_is_at_end(bounded)) {
        vp_player_seek(bounded, VP_TIME_MAX);
        vp_history_lock(bounded->history);
        assert_true(bounded->history->block_count <= 4);
        vp_history_unlock(bounded->history);
    }
    assert_int_equal(fingerprint(bounded), fingerprint(whole));
    vp_player_seek(bounded, 0);
    vp_player_seek(whole, bounded->playhead_ps);
    assert_true(bounded->playhead_ps > VP_SECONDS(8));
    assert_int_equal(fingerprint(bounded), fingerprint(whole));
    vp_player_close(bounded);
    vp_player_close(whole);
}

TEST(playback_keeps_time_without_drift_and_honours_pause_and_speed)
{
    vp_player *player = open_sample(TRACES "/ls020-demo.trace");
    for (int64_t frame = 0; frame <= 60; frame++)
        vp_player_tick(player, frame * SECOND_NS / 60);
    assert_int_equal(player->playhead_ps, VP_SECONDS(1));
    vp_pace_pause(&player->pace, true);
    vp_player_tick(player, 5 * SECOND_NS);
    vp_pace_pause(&player->pace, false);
    vp_pace_shift(&player->pace, -1);
    vp_player_tick(player, 6 * SECOND_NS);
    vp_player_tick(player, 7 * SECOND_NS);
    assert_int_equal(player->playhead_ps, VP_MS(1500));
    for (int i = 0; i < 6; i++)
        vp_pace_shift(&player->pace, 1);
    vp_player_tick(player, 7 * SECOND_NS);
    assert_true(vp_player_is_at_end(player));
    vp_player_close(player);
}

static const char *latest_code(const vp_player *player)
{
    return vp_savestate_command(player->state, 0)->code;
}

TEST(steps_go_by_command_frame_and_finding)
{
    vp_player *player = open_sample(TRACES "/broken/settle-short.trace");
    for (int i = 0; i < 4; i++) /* RESET is low from the start: high, FDFD, FDFD, EF00 */
        vp_player_step_command(player, 1);
    assert_string_equal(latest_code(player), "EF00");
    assert_true(player->pace.paused);
    vp_player_step_command(player, -1);
    assert_string_equal(latest_code(player), "FDFD");

    vp_status state;
    vp_player_step_finding(player, 1);
    vp_panel_status(player->state->panel, &state);
    assert_string_equal(state.state, "failed");
    assert_string_equal(latest_code(player), "4306");
    vp_player_step_frame(player, 1);
    vp_panel_status(player->state->panel, &state);
    assert_int_equal(state.pixels, 132 * 176);

    vp_time frame_end_ps = player->playhead_ps;
    vp_player_step_command(player, -1);
    assert_string_equal(latest_code(player), "0700");
    vp_player_step_command(player, 1);
    assert_int_equal(player->playhead_ps, frame_end_ps);
    vp_player_step_finding(player, 1);
    assert_string_equal(latest_code(player), "4306");
    vp_player_close(player);
}

TEST(a_stalled_pipe_holds_playback_but_not_the_caller)
{
    static const char first[] = "panel sed1565\ncmd 2F AF\nwait 10ms\n";
    int ends[2];
    char path[32];
    assert_int_equal(pipe(ends), 0);
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    assert_int_equal(write(ends[1], first, strlen(first)), strlen(first));
    vp_player *player = open_path(path, 0);
    for (int64_t wall_ns = 0; player->playhead_ps < VP_MS(10) || !player->starved; usleep(1000))
        vp_player_tick(player, wall_ns += SECOND_NS / 100);
    assert_true(player->playhead_ps < VP_MS(11) && !player->ended);
    assert_string_equal(latest_code(player), "AF");
    vp_player_close(player);
    close(ends[0]);
    close(ends[1]);
}

static int grey_of_first_dot(vp_look *look, vp_time now_ps)
{
    return (
        int)(vp_look_draw(look, rig.panel, &(vp_look_request){VP_VIEW_GLASS, true, 1, 0, now_ps})
                 ->pixels[127] &
             0xFF);
}

TEST(the_look_has_ghosting_contrast_and_backlight)
{
    vp_look look = {0};
    rig_ready("sed1565");
    drive("d:00");
    int clear = grey_of_first_dot(&look, 0);
    drive("c:00 d:FF");
    int early = grey_of_first_dot(&look, VP_MS(100));
    assert_true(look.settling);
    int dark = grey_of_first_dot(&look, VP_SECONDS(5));
    assert_true(dark < early - 50 && early < clear - 10 && !look.settling);
    drive("c:8108");
    assert_true(grey_of_first_dot(&look, VP_SECONDS(10)) > dark + 50);

    rig_ready("ls020");
    drive("d:FFFF*132");
    int nominal = grey_of_first_dot(&look, 0);
    drive("backlight=1 1us backlight=0 15us backlight=1");
    assert_in_range(grey_of_first_dot(&look, 0), 40, nominal - 80);
    const vp_picture *turned =
        vp_look_draw(&look, rig.panel, &(vp_look_request){VP_VIEW_GLASS, false, 2, 1});
    assert_true(turned->width == 352 && *vp_picture_at(turned, 351, 263) == WHITE);
    vp_look_free(&look);
}

static uint32_t lifelike_black_of(const char *name)
{
    vp_look look = {0};
    vp_panel *panel = vp_panel_new(vp_module_find(name));
    vp_panel_assume_ready(panel);
    vp_time now_ps = vp_panel_transfer(panel, 0, 0, VP_TRANSFER_COMMAND, (uint8_t[]){0x2C}, 1);
    vp_panel_transfer(panel, now_ps, 0, VP_TRANSFER_DATA, (uint8_t[]){0, 0}, 2);
    uint32_t rgb =
        vp_look_draw(&look, panel, &(vp_look_request){VP_VIEW_GLASS, true, 1})->pixels[0];
    vp_panel_free(panel);
    vp_look_free(&look);
    return rgb;
}

TEST(black_is_deeper_on_ips_than_on_tn)
{
    uint32_t ips = lifelike_black_of("st7789-320");
    assert_in_range(lifelike_black_of("st7789-320tn"), 2 * ips, 0x202020);
    assert_true(ips > 0);
}

TEST(a_circle_holds_the_pixels_whose_middles_are_in_it)
{
    static const struct {
        int width, height, diameter;
    } cases[] = {{240, 240, 240}, {135, 240, 135}, {240, 135, 135}, {33, 33, 20}, {1, 1, 1}};
    for (size_t i = 0; i < VP_COUNT(cases); i++) {
        int width = cases[i].width;
        for (int y = 0; y < cases[i].height; y++) {
            int cut = vp_outside_circle(width, cases[i].height, cases[i].diameter, y);
            for (int x = 0; x < width; x++) {
                int across = 2 * x + 1 - width;
                int down = 2 * y + 1 - cases[i].height;
                assert_int_equal(x >= cut && x < width - cut,
                                 across * across + down * down <=
                                     cases[i].diameter * cases[i].diameter);
            }
        }
    }
}

TEST(large_snapshots_are_fewer_and_seeking_stays_exact)
{
    FILE *file = fopen("test_player.trace", "w");
    assert_non_null(file);
    fputs("panel st7796\nclock 15MHz\ncmd 11\nwait 120ms\ncmd 3A\ndata 55\ncmd 29\n", file);
    for (unsigned frame = 0; frame < 24; frame++)
        fprintf(file, "cmd 2C\ndata %04X*153600\n", frame * 2111);
    fclose(file);
    vp_player *player = open_sample("test_player.trace");
    const vp_history *history = player->history;
    assert_true(history->block_count > 24 && history->snapshot_count >= 3);
    assert_true(history->snapshot_count * vp_panel_size(player->state->panel) <= 48 << 20);

    for (int64_t tick = 0; tick <= 30; tick++)
        vp_player_tick(player, tick * SECOND_NS / 10);
    uint64_t played = fingerprint(player);
    vp_player_seek(player, 0);
    assert_int_not_equal(fingerprint(player), played);
    vp_player_seek(player, VP_SECONDS(3));
    assert_int_equal(fingerprint(player), played);
    vp_player_close(player);
}

TEST(an_oled_glows_with_its_contrast_on_a_black_ground)
{
    vp_look look = {0};
    vp_panel *panel = vp_panel_new(vp_module_find("ssd1306-128x64"));
    vp_panel_assume_ready(panel);
    vp_panel_transfer(panel, 0, 0, VP_TRANSFER_DATA, (const uint8_t[]){1, 0}, 2);
    uint32_t blue_before = 0;
    for (unsigned contrast = 0; contrast <= UINT8_MAX; contrast += 85) {
        vp_panel_transfer(panel, 0, 0, VP_TRANSFER_COMMAND, (uint8_t[]){0x81, (uint8_t)contrast},
                          2);
        const uint32_t *shown =
            vp_look_draw(&look, panel, &(vp_look_request){VP_VIEW_GLASS, true, 3})->pixels;
        assert_true((shown[0] & 0xFF) > blue_before + 20);
        blue_before = shown[0] & 0xFF;
        assert_true((shown[2] & 0xFF) < blue_before / 4); /* the gap */
        assert_int_equal(shown[3], 0);
    }
    vp_panel_free(panel);
    vp_look_free(&look);
}

RUN_TESTS(T(black_is_deeper_on_ips_than_on_tn),
          T(a_circle_holds_the_pixels_whose_middles_are_in_it),
          T(large_snapshots_are_fewer_and_seeking_stays_exact),
          T(seeking_back_gives_exactly_the_state_of_playing_up_to_there),
          T(with_little_memory_the_reader_waits_and_the_past_is_forgotten),
          T(playback_keeps_time_without_drift_and_honours_pause_and_speed),
          T(steps_go_by_command_frame_and_finding),
          T(a_stalled_pipe_holds_playback_but_not_the_caller),
          T(the_look_has_ghosting_contrast_and_backlight),
          T(an_oled_glows_with_its_contrast_on_a_black_ground))
