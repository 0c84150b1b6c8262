#include "frontend/view/window/screen.h"

#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/chip/module.h"
#include "emu/panel/inspect.h"
#include "frontend/base/escape.h"
#include "frontend/host/libraries/png_file.h"
#include "frontend/host/os/terminal.h"
#include "frontend/view/window/scaling.h"

/* In points */
enum {
    MARGIN = 24,
    TITLE_HEIGHT = 40,
    CAPTION_HEIGHT = 100,
    LONG_CAPTION_HEIGHT = 134,
    SIDE_WIDTH = 500,
    BAR_HEIGHT = 30,
    TRACK_HEIGHT = 46,
    LANE_NAMES_WIDTH = 76,
    WAVES_HEIGHT = 260,
    NARROWEST_VIEWPORT = 444,
    NARROWEST_FOR_LONG_CAPTIONS = 600,
    USUAL_GLASS_LENGTH = 640,
    LOWEST_WITH_INSPECTOR = 640,
    WIDEST_TIP = 480
};

/* How late the desktop may still report a size that was asked for before the last. */
#define RESIZE_ECHO_NS 500000000

static vp_shape shape_of(const vp_module *module)
{
    return (vp_shape){module->info.width, module->info.height, module->chip->fit != NULL};
}

static bool is_same_shape(vp_shape a, vp_shape b)
{
    return a.width == b.width && a.height == b.height && a.has_long_captions == b.has_long_captions;
}

static SDL_Point glass_size(const vp_screen *screen)
{
    const vp_shape *shape = &screen->shape;
    return screen->quarter_turns % 2 ? (SDL_Point){shape->height, shape->width}
                                     : (SDL_Point){shape->width, shape->height};
}

static int caption_height(const vp_screen *screen)
{
    return screen->shape.has_long_captions ? LONG_CAPTION_HEIGHT : CAPTION_HEIGHT;
}

static int bar_height(const vp_screen *screen)
{
    return screen->inspector ? BAR_HEIGHT + (screen->can_seek ? TRACK_HEIGHT + MARGIN / 2 : 0) : 0;
}

static int key_bar_height(const vp_screen *screen)
{
    return screen->has_keys ? BAR_HEIGHT : 0;
}

/* X11 has no points, so there the desktop's own setting says how large things should be. */
static int desktop_scale(void)
{
    const char *stated = getenv("GDK_SCALE");
    long scale = stated ? strtol(stated, NULL, 10) : 1;
    return scale >= 1 && scale <= 4 && !strcmp(SDL_GetCurrentVideoDriver(), "x11") ? (int)scale : 1;
}

static SDL_Point size_at_zoom(const vp_screen *screen, int zoom)
{
    SDL_Point glass = glass_size(screen);
    int narrowest =
        screen->shape.has_long_captions ? NARROWEST_FOR_LONG_CAPTIONS : NARROWEST_VIEWPORT;
    int width =
        SDL_max(glass.x * zoom + 2 * MARGIN, narrowest) + (screen->inspector ? SIDE_WIDTH : 0);
    int height = SDL_max(glass.y * zoom + MARGIN + caption_height(screen),
                         screen->inspector ? LOWEST_WITH_INSPECTOR : 0);
    return (SDL_Point){width * desktop_scale(),
                       (height + key_bar_height(screen) + bar_height(screen)) * desktop_scale()};
}

static SDL_Rect desktop_room(const vp_screen *screen)
{
    SDL_Rect desktop = {0, 0, INT_MAX, INT_MAX};
    SDL_GetDisplayUsableBounds(screen->window ? SDL_GetWindowDisplayIndex(screen->window) : 0,
                               &desktop);
    desktop.h -= TITLE_HEIGHT * desktop_scale();
    return desktop;
}

/* With no zoom chosen, it is 2 to 4 by the size of the glass, and less if the desktop is small. */
static SDL_Point size_without_waves(const vp_screen *screen)
{
    SDL_Rect desktop = desktop_room(screen);
    int fitting = USUAL_GLASS_LENGTH / SDL_max(screen->shape.width, screen->shape.height);
    int zoom = screen->zoom ? screen->zoom : SDL_min(SDL_max(fitting, 2), 4);
    SDL_Point size = size_at_zoom(screen, zoom);
    while (!screen->zoom && zoom > 1 && (size.x > desktop.w || size.y > desktop.h))
        size = size_at_zoom(screen, --zoom);
    return (SDL_Point){SDL_min(size.x, desktop.w), SDL_min(size.y, desktop.h)};
}

/* In a window of this height. Unless they are asked for, the waveforms get only what is spare. */
static bool shows_waves(const vp_screen *screen, int height)
{
    if (!screen->can_seek || screen->waves_choice != VP_WAVES_IF_ROOM)
        return screen->can_seek && screen->waves_choice == VP_WAVES_ON;
    return screen->inspector &&
           height - size_without_waves(screen).y >= WAVES_HEIGHT * desktop_scale();
}

static SDL_Point wanted_size(const vp_screen *screen)
{
    SDL_Point size = size_without_waves(screen);
    int tallest = desktop_room(screen).h;
    if (shows_waves(screen, tallest))
        size.y = SDL_min(size.y + WAVES_HEIGHT * desktop_scale(), tallest);
    return size;
}

static void fit_window(vp_screen *screen)
{
    SDL_Point size = wanted_size(screen);
    SDL_SetWindowSize(screen->window, size.x, size.y);
    screen->fitted_ns = vp_wall_ns();

    /* It grows downwards, perhaps off the desktop. */
    SDL_Rect desktop = desktop_room(screen);
    SDL_Point at = {0, 0};
    SDL_GetWindowPosition(screen->window, &at.x, &at.y);
    int lowest_y = desktop.y + (desktop.h - size.y) + TITLE_HEIGHT * desktop_scale();
    if (at.y > lowest_y)
        SDL_SetWindowPosition(screen->window, at.x, lowest_y);
}

/* Output pixels for each unit in which SDL gives the window's size. It is rounded, so that lines
 * and the glass stay sharp. */
static int density(const vp_screen *screen)
{
    int units = 1;
    int pixels = 1;
    SDL_GetWindowSize(screen->window, &units, NULL);
    SDL_GetRendererOutputSize(screen->canvas.renderer, &pixels, NULL);
    return SDL_max((pixels + units / 2) / SDL_max(units, 1), 1);
}

static SDL_Point pointer_in_pixels(const vp_screen *screen, const SDL_MouseMotionEvent *motion)
{
    SDL_Point units = {1, 1};
    SDL_Point pixels = {1, 1};
    SDL_GetWindowSize(screen->window, &units.x, &units.y);
    SDL_GetRendererOutputSize(screen->canvas.renderer, &pixels.x, &pixels.y);
    return (SDL_Point){vp_unit_to_pixel(motion->x, units.x, pixels.x),
                       vp_unit_to_pixel(motion->y, units.y, pixels.y)};
}

/* Along the bottom. Returns the height that is left above. */
static int lay_out_waves(vp_screen *screen, SDL_Point all)
{
    int scale = screen->canvas.scale;
    int units = 0;
    SDL_GetWindowSize(screen->window, NULL, &units);
    int height = shows_waves(screen, units) ? SDL_min(WAVES_HEIGHT * scale, all.y * 2 / 3) : 0;
    int left = (MARGIN / 2 + LANE_NAMES_WIDTH) * scale;
    screen->waves = (SDL_Rect){0, all.y - height, all.x, height};
    screen->plot = (SDL_Rect){left, screen->waves.y, all.x - left - MARGIN / 2 * scale, height};
    return screen->waves.y;
}

/* The glass gets the largest whole zoom that fits, up to the one chosen. */
static void lay_out(vp_screen *screen)
{
    int scale = density(screen) * desktop_scale();
    SDL_Point all = {0, 0};
    SDL_GetRendererOutputSize(screen->canvas.renderer, &all.x, &all.y);
    vp_canvas_set_scale(&screen->canvas, scale);
    all.y = lay_out_waves(screen, all);

    int margin = MARGIN * scale;
    int bar_top = all.y - bar_height(screen) * scale;
    int above_bar = bar_top - key_bar_height(screen) * scale;
    int side_width = screen->inspector ? SDL_min(SIDE_WIDTH * scale, all.x * 3 / 5) : 0;
    screen->viewport = (SDL_Rect){0, 0, all.x - side_width, above_bar};
    screen->side = (SDL_Rect){all.x - side_width, 0, side_width, above_bar};
    screen->key_bar = (SDL_Rect){0, above_bar, all.x, bar_top - above_bar};
    screen->bar = (SDL_Rect){0, bar_top, all.x, all.y - bar_top};
    screen->track = (SDL_Rect){margin / 2 + LANE_NAMES_WIDTH * scale, bar_top + BAR_HEIGHT * scale,
                               all.x - margin - LANE_NAMES_WIDTH * scale,
                               screen->inspector && screen->can_seek ? TRACK_HEIGHT * scale : 0};

    SDL_Point glass = glass_size(screen);
    SDL_Point room = {screen->viewport.w - 2 * margin,
                      above_bar - margin - caption_height(screen) * scale};
    int fits = SDL_max(SDL_min(room.x / glass.x, room.y / glass.y), 1);
    screen->cell = SDL_min(fits, (screen->zoom ? screen->zoom : VP_MAX_ZOOM) * scale);
    glass = (SDL_Point){glass.x * screen->cell, glass.y * screen->cell};
    screen->glass = (SDL_Rect){(screen->viewport.w - glass.x) / 2,
                               margin + SDL_max((room.y - glass.y) / 2, 0), glass.x, glass.y};
    int below = screen->glass.y + glass.y + 14 * scale;
    screen->caption = (SDL_Rect){margin, below, room.x, above_bar - below};
}

/* SDL falls back on drivers that show nothing. Those count only if the user asked for them. */
static bool has_real_display(void)
{
    const char *driver = SDL_GetCurrentVideoDriver();
    const char *asked_for = getenv("SDL_VIDEODRIVER");
    return (asked_for && *asked_for) ||
           (strcmp(driver, "offscreen") != 0 && strcmp(driver, "dummy") != 0 &&
            strcmp(driver, "evdev") != 0);
}

/* SDL tries each of its drivers. Outside a desktop session, Wayland's library then prints an error
 * about XDG_RUNTIME_DIR, which would only mislead. */
static bool start_video(void)
{
    int nowhere = getenv("XDG_RUNTIME_DIR") ? -1 : open("/dev/null", O_WRONLY | O_CLOEXEC);
    int standard_error = nowhere < 0 ? -1 : dup(STDERR_FILENO);
    if (standard_error >= 0)
        dup2(nowhere, STDERR_FILENO);
    bool started = SDL_InitSubSystem(SDL_INIT_VIDEO) == 0;
    if (standard_error >= 0) {
        dup2(standard_error, STDERR_FILENO);
        close(standard_error);
    }
    if (nowhere >= 0)
        close(nowhere);
    return started;
}

bool vp_screen_connect(vp_error *error)
{
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    TTF_Init();
    if (!start_video() || !has_real_display())
        return vp_fail(error, "there is no display to open a window on.");
    return true;
}

bool vp_screen_open(vp_screen *screen, const vp_view_options *view, const vp_module *module,
                    bool can_seek, vp_error *error)
{
    *screen = (vp_screen){.shape = shape_of(module ? module : vp_module_at(0)),
                          .can_seek = can_seek,
                          .zoom = view->zoom,
                          .quarter_turns = view->quarter_turns,
                          .ignores_driver = view->is_rotated,
                          .lifelike = view->look,
                          .inspector = !view->bare};
    SDL_Point size = wanted_size(screen);
    screen->window =
        SDL_CreateWindow("vpanel", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, size.x, size.y,
                         SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    screen->canvas.renderer = screen->window ? SDL_CreateRenderer(screen->window, -1, 0) : NULL;
    if (!screen->canvas.renderer)
        return vp_fail(error, "cannot open a window: %s.", SDL_GetError());
    SDL_SetWindowMinimumSize(screen->window, 240, 240);
    lay_out(screen);
    return true;
}

void vp_screen_close(vp_screen *screen)
{
    vp_canvas_free(&screen->canvas);
    vp_look_free(&screen->look);
    if (screen->canvas.renderer)
        SDL_DestroyRenderer(screen->canvas.renderer);
    if (screen->window)
        SDL_DestroyWindow(screen->window);
    TTF_Quit();
    SDL_QuitSubSystem(SDL_INIT_VIDEO);
}

static void save_screenshot(vp_screen *screen)
{
    char path[32] = "";
    for (int number = 1; number == 1 || access(path, F_OK) == 0; number++)
        snprintf(path, sizeof path, "vpanel-%d.png", number);
    vp_error error = {""};
    if (screen->look.shown.pixels && vp_png_write(&screen->look.shown, path, &error))
        vp_append(screen->notice, sizeof screen->notice, "saved %s", path);
    vp_append(screen->notice, sizeof screen->notice, "%s", error.text);
}

/* SDL_WaitEventTimeout() wakes itself over a second X connection. That can be served after the
 * window has closed, and Xlib then ends the process. */
void vp_await_event(int most_ms)
{
    const int step_ms = 20;
    for (; most_ms > 0; most_ms -= step_ms) {
        SDL_PumpEvents();
        if (SDL_HasEvents(SDL_QUIT, SDL_DROPCOMPLETE))
            return;
        SDL_Delay((Uint32)SDL_min(most_ms, step_ms));
    }
}

/* Letters and signs come as text, so that they follow the keyboard's layout and the shift key. */
SDL_Keycode vp_key_of(const SDL_Event *event)
{
    if (event->type == SDL_TEXTINPUT)
        return (uint8_t)event->text.text[0];
    SDL_Keycode key = event->type == SDL_KEYDOWN ? event->key.keysym.sym : 0;
    return key == SDLK_ESCAPE || (key & SDLK_SCANCODE_MASK) ? key : 0;
}

void vp_pace_handle_key(vp_pace *pace, SDL_Keycode key)
{
    if (key == ' ')
        vp_pace_pause(pace, !pace->paused);
    if (key == SDLK_UP || key == SDLK_DOWN)
        vp_pace_shift(pace, key == SDLK_UP ? 1 : -1);
}

void vp_screen_force_waves(vp_screen *screen)
{
    if (screen->waves_choice == VP_WAVES_IF_ROOM && !screen->waves.h && screen->inspector) {
        screen->waves_choice = VP_WAVES_ON;
        fit_window(screen);
    }
}

static void toggle_waves(vp_screen *screen)
{
    screen->waves_choice = screen->waves.h ? VP_WAVES_OFF : VP_WAVES_ON;
    fit_window(screen);
    lay_out(screen);
}

static void handle_key(vp_screen *screen, SDL_Keycode key)
{
    const struct {
        SDL_Keycode key;
        bool *option;
    } toggles[] = {
        {'l', &screen->lifelike},
        {'i', &screen->inspector},
        {'m', &screen->shows_memory},
        {'w', &screen->shows_window},
        {'u', &screen->shows_unwritten},
        {'t', &screen->ignores_scan},
        {'h', &screen->help},
        {'?', &screen->help},
        {SDLK_F1, &screen->help},
    };
    for (size_t i = 0; i < VP_COUNT(toggles); i++)
        *toggles[i].option ^= key == toggles[i].key;

    int zoom_step = (key == '+' || key == '=') - (key == '-');
    screen->notice[0] = '\0';
    screen->closed |= key == 'q' || (key == SDLK_ESCAPE && !screen->help);
    screen->help &= key != SDLK_ESCAPE;
    screen->quarter_turns = (screen->quarter_turns + (key == 'o')) % 4;
    if (zoom_step || key == 'o' || key == 'i') {
        int zoom = screen->zoom ? screen->zoom : screen->cell / screen->canvas.scale;
        screen->zoom = SDL_min(SDL_max(zoom + zoom_step, 1), VP_MAX_ZOOM);
        fit_window(screen);
    }
    if (key == 'v' && screen->can_seek)
        toggle_waves(screen);
    if (key == 's')
        save_screenshot(screen);
}

static void handle_window_event(vp_screen *screen, const SDL_WindowEvent *event)
{
    SDL_Point wanted = wanted_size(screen);
    screen->closed |= event->event == SDL_WINDOWEVENT_CLOSE;
    if (event->event == SDL_WINDOWEVENT_LEAVE)
        screen->has_pointer = false;
    bool is_echo = vp_wall_ns() - screen->fitted_ns < RESIZE_ECHO_NS;
    if (event->event == SDL_WINDOWEVENT_RESIZED && !is_echo &&
        (event->data1 != wanted.x || event->data2 != wanted.y))
        screen->zoom = 0; /* sized by hand: the glass fills what there is */
}

bool vp_screen_handle(vp_screen *screen, const SDL_Event *event)
{
    if (vp_key_of(event)) {
        handle_key(screen, vp_key_of(event));
    } else if (event->type == SDL_MOUSEMOTION) {
        screen->has_pointer = true;
        screen->pointer = pointer_in_pixels(screen, &event->motion);
    } else if (event->type == SDL_MOUSEWHEEL) {
        screen->register_scroll -= vp_screen_points_at(screen, screen->side) ? event->wheel.y : 0;
    } else if (event->type == SDL_WINDOWEVENT) {
        handle_window_event(screen, &event->window);
    } else {
        screen->closed |= event->type == SDL_QUIT;
        return false;
    }
    return true;
}

static void draw_tip(vp_screen *screen)
{
    vp_canvas *canvas = &screen->canvas;
    int pad = 8 * canvas->scale;
    SDL_Point all = vp_screen_size(screen);
    SDL_Point size = vp_measure_paragraph(
        canvas, SDL_min(WIDEST_TIP * canvas->scale, all.x - 2 * pad), screen->tip);
    SDL_Rect box = {screen->pointer.x + 2 * pad, screen->pointer.y + 2 * pad, size.x + 2 * pad,
                    size.y + 2 * pad};
    box.x = SDL_max(SDL_min(box.x, all.x - box.w), 0);
    if (box.y + box.h > all.y)
        box.y = screen->pointer.y - 2 * pad - box.h;
    vp_fill(canvas, box, VP_UI_RAISED);
    vp_outline(canvas, box, VP_UI_DIM);
    box = vp_inset(box, pad);
    vp_draw_paragraph(canvas, &box, VP_UI_TEXT, screen->tip);
}

/* True if the glass has turned on its side, or back. */
static bool turn_upright(vp_screen *screen, const vp_scene *scene)
{
    if (!scene->panel)
        return false;
    vp_details details = vp_panel_details(scene->panel);
    int turns = screen->ignores_driver || details.is_mounting_stated ? details.mounting
                                                                     : scene->upright_turns;
    int step = (4 + turns - screen->upright_turns) % 4;
    screen->quarter_turns = (screen->quarter_turns + step) % 4;
    screen->upright_turns = turns;
    return step % 2;
}

void vp_screen_draw(vp_screen *screen, const vp_scene *scene)
{
    vp_shape shape = scene->panel ? shape_of(vp_panel_module(scene->panel)) : screen->shape;
    if (turn_upright(screen, scene) || !is_same_shape(shape, screen->shape) ||
        (scene->keypad && !screen->has_keys)) {
        screen->shape = shape;
        screen->has_keys |= scene->keypad != NULL;
        fit_window(screen);
    }
    lay_out(screen);
    screen->tip[0] = '\0';
    vp_draw_viewport(screen, scene);
    if (screen->inspector) {
        vp_draw_inspector(screen, scene);
        vp_draw_bar(screen, scene);
    }
    if (screen->waves.h)
        scene->draw_waves(screen, scene);
    if (screen->has_keys)
        vp_draw_key_bar(screen, scene);
    if (screen->help)
        vp_draw_help(screen, scene);
    else if (screen->tip[0] && screen->canvas.font)
        draw_tip(screen);
}

void vp_screen_present(vp_screen *screen, const vp_scene *scene, const char *name)
{
    SDL_RenderPresent(screen->canvas.renderer);
    char title[sizeof screen->title] = "";
    vp_append(title, sizeof title, "%s - vpanel", vp_escape(name).text);
    if (scene->paused || scene->at_end)
        vp_append(title, sizeof title, " (%s at %s)", scene->paused ? "paused" : "ended",
                  vp_format_instant(scene->now_ps).text);
    if (strcmp(title, screen->title) != 0) {
        memcpy(screen->title, title, sizeof title);
        SDL_SetWindowTitle(screen->window, title);
    }
}

int64_t vp_screen_frame_ns(const vp_screen *screen)
{
    SDL_DisplayMode mode;
    bool known = SDL_GetCurrentDisplayMode(SDL_GetWindowDisplayIndex(screen->window), &mode) == 0 &&
                 mode.refresh_rate > 0;
    return 1000000000 / (known ? mode.refresh_rate : 60);
}
