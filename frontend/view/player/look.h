/* Turns the glass into what is put on a screen: zoomed, turned, round if it is, and if asked as the
 * eye sees it. The colours and curves of that look are chosen by eye, not measured. */
#ifndef VP_LOOK_H
#define VP_LOOK_H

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

/* Where a point of a width x height glass lands when that is turned clockwise. */
vp_point vp_turn(vp_point point, int width, int height, int quarter_turns);

#endif
