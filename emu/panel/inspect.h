/* What the frontend may see of a panel, beyond vpanel.h. None of this changes it. */
#ifndef VP_INSPECT_H
#define VP_INSPECT_H

#include "emu/chip/memory.h"
#include "emu/chip/module.h"

/* Cheaper than vp_panel_status(). Its pointers are into the panel. */
typedef struct vp_details {
    const vp_serial *decoder;
    const vp_deframer *deframer;
    const vp_frames *frames;
    const vp_command *open_pixels; /* not logged before the next command comes; else NULL */
    const uint32_t *i2c_calls;     /* by address, those that no other slave answered */
    uint8_t i2c_address;
    uint32_t refresh_hz;
    unsigned guesses, facts_of_first_error; /* see emu/chip/findings.h */
    uint64_t commands;
    vp_time here_ps;  /* of the byte or the edge in hand */
    vp_time light_ps; /* from when the glass gives light, while it is lit */
    int mounting;     /* glass.rotation, in quarter turns */
    bool is_mounting_stated;
    bool is_lit;
    bool is_timing_a_wait;  /* of the init */
    bool changes_by_itself; /* as in a scroll */
    bool reset_fell_unseen; /* before the input began */
    bool lacks_bit_timing, shows_acks, lost_traffic, failed_before_loss;
} vp_details;

vp_details vp_panel_details(const vp_panel *panel);

/* By how many quarters the driver turns its picture clockwise on the glass; 0 if the chip cannot
 * tell. */
int vp_panel_driver_turns(const vp_panel *panel);
/* The fastest in use; 0 if the input does not show it. */
uint32_t vp_panel_clock_hz(const vp_panel *panel);

/* A cell of the memory, with its depth: see emu/base/colour.h. */
uint32_t vp_panel_cell(const vp_panel *panel, int column, int row);

/* Of its one allocation, in bytes. */
size_t vp_panel_size(const vp_panel *panel);

#endif
