/* What the first part of a capture shows about its lanes, whatever they are called. */
#ifndef VP_PIN_DETECT_H
#define VP_PIN_DETECT_H

#include "controllers/recognise.h"
#include "frontend/detect/wiring/activity.h"

typedef struct vp_inference {
    vp_map map;                         /* the likeliest */
    uint32_t candidates[VP_ROLE_COUNT]; /* the lanes that could have each role that was open */
    bool is_plain;                      /* there are clock and data, and one way to wire them */
} vp_inference;

/* Fills the roles in `wanted` (VP_PIN_ bits) that have no lane from the lanes in `spare`. */
vp_inference vp_infer_roles(vp_changes changes, uint32_t wanted, uint32_t spare,
                            const vp_map *given);

/* Those of `lanes` that behave like `role`. */
uint32_t vp_lanes_like(vp_changes changes, int clock, vp_role role, uint32_t lanes);

/* The bits of a counter, and PWMs from one timer, are in step with each other but carry nothing. */
uint32_t vp_square_waves(vp_changes changes, uint32_t lanes);

/* Feeds the recogniser the first words under this map. In a word of nine bits, the first is RS. */
void vp_read_words(vp_changes changes, const vp_map *map, bool has_nine_bits, size_t most,
                   vp_recogniser *recogniser);

/* Which module the bytes under this map are for. */
vp_guess vp_guess_module(vp_changes changes, const vp_map *map);

/* The same, if they are plainly for one; else NULL. */
const vp_module *vp_evident_module(vp_changes changes, const vp_map *map);

#endif
