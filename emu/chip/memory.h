/* The display memory: one cell for each pixel, and a stamp that tells who wrote it. */
#ifndef VP_MEMORY_H
#define VP_MEMORY_H

#include "emu/bus/serial.h"

/* All zero until the cell is written. */
typedef struct vp_stamp {
    vp_time time_ps;
    vp_origin origin;
    uint64_t command_number;
    const char *command_name;
} vp_stamp;

typedef struct vp_memory {
    int columns, rows;
    uint32_t *cells; /* see emu/base/colour.h */
    vp_stamp *stamps;
} vp_memory;

/* A frame is a run of pixels that covers the glass once. The count starts afresh whenever
 * writing starts from the top. */
typedef struct vp_frames {
    uint64_t pixels, frames;
    uint64_t pixels_into_frame;
    vp_time start_ps;                   /* of the frame under way */
    vp_time last_start_ps, last_end_ps; /* of the last whole one */
    vp_time first_end_ps, fastest_ps;
} vp_frames;

static inline bool vp_memory_holds(const vp_memory *memory, int column, int row)
{
    return column >= 0 && column < memory->columns && row >= 0 && row < memory->rows;
}

static inline size_t vp_memory_index(const vp_memory *memory, int column, int row)
{
    return (size_t)row * (size_t)memory->columns + (size_t)column;
}

/* Fills the cells that were never written with the noise of this seed. */
void vp_memory_scramble(vp_memory *memory, int bits_per_pixel, uint64_t seed);

/* Stores a cell, stamped with `word`, which is already logged. False, with a finding, outside. */
bool vp_memory_store(vp_panel *panel, const vp_word *word, vp_point at, uint32_t value);

/* The same for the low bits of a byte, each a cell, from `top` downwards. */
bool vp_memory_store_dots(vp_panel *panel, const vp_word *byte, vp_point top, unsigned count);

/* Counts pixels towards the totals and the frame. */
void vp_frames_count(vp_panel *panel, const vp_word *word, unsigned pixels);

/* The cell under the window's pointer; 0 outside the memory. */
uint32_t vp_pixel_peek(const vp_panel *panel);

/* Each takes `word` as one pixel and steps the window's pointer. */
void vp_pixel_put(vp_panel *panel, const vp_word *word, uint32_t value);
void vp_pixel_skip(vp_panel *panel, const vp_word *word);

#endif
