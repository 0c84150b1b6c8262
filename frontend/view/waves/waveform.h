/* A stretch of the history as a logic analyser shows it: the pins column by column, the bytes and
 * the commands. Its size is fixed, and the work depends on its width and not on the traffic. */
#ifndef VP_WAVEFORM_H
#define VP_WAVEFORM_H

#include "frontend/view/player/history.h"
#include "frontend/view/waves/time_base.h"

enum {
    VP_MAX_COLUMNS = 4096,
    VP_MAX_LANES = 6,
    VP_MAX_WORDS = 512
};

typedef enum vp_coverage {
    VP_COVERED,
    VP_OUTSIDE,   /* before the input's start, or after what there is of it */
    VP_FORGOTTEN, /* the history holds it no longer */
    VP_IN_A_GAP   /* of the recording */
} vp_coverage;

typedef struct vp_column {
    vp_pin_changes activity;
    vp_coverage coverage;
} vp_column;

typedef struct vp_lane {
    const char *name;
    unsigned pin;
    bool is_unknown; /* the input has bytes, but not the bits that carried them */
    bool is_steady;  /* it never moves, so it may not be in the input at all */
} vp_lane;

typedef struct vp_wave_word {
    vp_time start_ps, end_ps;
    uint8_t value;
    vp_byte_role role;
    bool is_data;
    bool is_address, is_acknowledged; /* on I2C */
} vp_wave_word;

/* One command, or several that are too close to tell apart. */
typedef struct vp_command_group {
    vp_command_span first, last;
} vp_command_group;

typedef struct vp_waveform {
    vp_time_base base;
    vp_lane lanes[VP_MAX_LANES];
    size_t lane_count;
    bool is_i2c, shows_acks, lacks_bit_timing;
    vp_time resolution_ps;
    vp_column columns[VP_MAX_COLUMNS];
    vp_wave_word words[VP_MAX_WORDS];
    size_t word_count;
    bool has_too_many_words; /* and so lists none */
    vp_command_group groups[VP_MAX_COLUMNS];
    size_t group_count;
} vp_waveform;

/* The history must be locked, and must know its module. */
void vp_waveform_sample(vp_waveform *waveform, const vp_history *history, vp_time_base base);

/* Its parts, a file each. */
void vp_waveform_sample_levels(vp_waveform *waveform, const vp_history *history);
void vp_waveform_decode_words(vp_waveform *waveform, const vp_history *history);
void vp_waveform_name_commands(vp_waveform *waveform, const vp_history *history);

/* The last block that starts before a time, or else the oldest. */
const vp_block *vp_block_before(const vp_history *history, vp_time time_ps);

#endif
