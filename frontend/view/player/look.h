/* Turns the glass into what is put on a screen: zoomed, turned, round if it is, and if asked as the
 * eye sees it. The colours and curves of that look are chosen by eye, not measured. */
#ifndef VP_LOOK_H
#define VP_LOOK_H

#include "emu/base/turn.h"
#include "frontend/base/picture.h"

/* Zero it to start. */
typedef struct vp_look {
    float *darkness; /* of each dot of a slow liquid crystal, 0 to 1 */
    vp_time darkness_ps;
    bool settling; /* the crystal is still moving */
    vp_picture glass, shown;
} vp_look;

typedef struct vp_look_request {
    vp_view view;
    bool lifelike;
    int zoom, quarter_turns;
    vp_time now_ps; /* for the liquid crystal; going back lets it jump */
} vp_look_request;

/* The picture is valid until the next call. */
const vp_picture *vp_look_draw(vp_look *look, const vp_panel *panel,
                               const vp_look_request *request);
void vp_look_free(vp_look *look);

/* How many pixels at each end of row `y` lie outside a circle in the middle of a picture. */
int vp_outside_circle(int width, int height, int diameter, int y);

/* How to turn a glass so that the drawing on it is upright. Zero it to start. */
typedef struct vp_upright {
    int quarter_turns; /* clockwise */
    vp_time drawn_ps;  /* when the first pixels were seen; 0 before */
    vp_time next_ps;
} vp_upright;

/* Follows the driver through its first two seconds of drawing. Later turns are part of the show. */
void vp_upright_watch(vp_upright *upright, const vp_panel *panel, bool is_at_end);

#endif
