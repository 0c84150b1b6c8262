/* The glass: what each row shows of the memory. */
#ifndef VP_GLASS_H
#define VP_GLASS_H

#include "emu/chip/module.h"

/* Fills one row of `picture`, which has the size of the glass. */
void vp_glass_draw_row(const vp_panel *panel, vp_view view, int y, uint32_t *picture);

/* Where a memory address is on the glass, or would be if the glass were larger. */
vp_point vp_glass_locate(const vp_panel *panel, int column, int row);

bool vp_glass_has_column(const vp_panel *panel, int column);

typedef struct vp_survey {
    unsigned unwritten;                       /* pixels that show power-on noise */
    vp_point first_unwritten, last_unwritten; /* the corners of the box around them */
    bool all_white, all_black;
} vp_survey;

vp_survey vp_glass_survey(const vp_panel *panel);

#endif
