/* Where in the input something happened, in words. */
#ifndef VP_PLACE_H
#define VP_PLACE_H

#include <stdint.h>

typedef struct vp_place {
    char file[512];   /* the input, or a source file of the firmware */
    uint64_t line;    /* 0 if there is none */
    char detail[640]; /* "sample 1204", or "in lcd_send (lcd.c:9), called from ..."; may be empty */
} vp_place;

/* "file:line", or the file alone. */
typedef struct vp_place_label {
    char text[544];
} vp_place_label;

vp_place_label vp_place_format(const vp_place *place);

#endif
