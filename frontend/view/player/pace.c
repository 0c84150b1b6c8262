#include "frontend/view/player/pace.h"

#include "emu/base/util.h"

/* A run may fall this far behind for a moment, and the time is still made up. */
#define MOST_LAG_PS VP_MS(200)

vp_time vp_pace_due(vp_pace *pace, int64_t wall_ns, vp_time now_ps, vp_time last_ps)
{
    if (!pace->anchored) {
        pace->anchor_ns = wall_ns;
        pace->anchor_ps = now_ps;
    }
    double played_ps = (double)(wall_ns - pace->anchor_ns) * 1000 * pace->speed;
    bool flat_out = pace->speed <= VP_FLAT_OUT || played_ps >= (double)VP_TIME_MAX;
    vp_time due_ps = flat_out ? VP_TIME_MAX : pace->anchor_ps + (vp_time)played_ps;
    pace->anchored = (double)(due_ps - last_ps) <= (double)MOST_LAG_PS * pace->speed;
    return due_ps;
}

void vp_pace_pause(vp_pace *pace, bool paused)
{
    pace->paused = paused;
    pace->anchored = false;
}

static double next_speed(double speed, int direction)
{
    /* At the slowest, a pixel at 13 MHz takes more than a second. */
    static const double speeds[] = {1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.25, 0.5, 1, 2, 4, 10};
    if (speed <= VP_FLAT_OUT)
        return direction > 0 ? VP_FLAT_OUT : speeds[VP_COUNT(speeds) - 1];
    double slower = speeds[0];
    for (size_t i = 0; i < VP_COUNT(speeds); i++) {
        if (direction > 0 && speeds[i] > speed)
            return speeds[i];
        slower = speeds[i] < speed ? speeds[i] : slower;
    }
    return direction > 0 ? VP_FLAT_OUT : slower;
}

void vp_pace_shift(vp_pace *pace, int direction)
{
    pace->speed = next_speed(pace->speed, direction);
    pace->anchored = false;
}
