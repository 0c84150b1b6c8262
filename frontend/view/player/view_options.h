/* How a run is to be shown or recorded. */
#ifndef VP_VIEW_OPTIONS_H
#define VP_VIEW_OPTIONS_H

#include <stdbool.h>

typedef struct vp_view_options {
    int zoom;          /* 0 for the default */
    int quarter_turns; /* clockwise, from how the module is mounted */
    bool is_rotated;   /* by those, even if they are 0, and so not as the driver draws */
    double speed;      /* 1 is real time; 0 is flat out */
    bool look;         /* as the eye would see it, not the exact colours */
    bool paused;
    bool bare;        /* without the inspector and the timeline */
    bool quit_at_end; /* of the input */
    bool stats;       /* say how well playback kept time */
    const char *record;
    int frames_per_second; /* of the recording */
} vp_view_options;

enum {
    VP_MAX_ZOOM = 16,
    VP_DEFAULT_FRAMES_PER_SECOND = 25,
    VP_MAX_FRAMES_PER_SECOND = 1000
};

#endif
