/* The state of a panel, for the core and the controllers. */
#ifndef VP_STATE_H
#define VP_STATE_H

#include "emu/base/addressing.h"
#include "emu/bus/rate_meter.h"
#include "emu/chip/findings.h"
#include "emu/chip/ledger.h"
#include "emu/chip/log.h"
#include "emu/chip/memory.h"
#include "emu/chip/pair.h"
#include "emu/chip/steps.h"

typedef struct vp_scan {
    uint32_t *pixels;   /* each row as last scanned */
    uint64_t next_line; /* lines since time 0, when row 0 was scanned */
    vp_time next_ps;    /* when that one is due; past VP_TIME_MAX while the scan is off */
} vp_scan;

typedef struct vp_backlight {
    bool high;
    vp_mark rise;               /* the last rising edge, or VP_LONG_AGO */
    vp_time fall_ps;            /* the last falling edge */
    vp_time period_ps, high_ps; /* of the last whole cycle; 0 before there is one */
    vp_time stuck_ps;           /* when a high pin counts as stuck; else past VP_TIME_MAX */
} vp_backlight;

/* For chips whose bit timing follows the clock: faults wait until their byte shows its rate. */
typedef struct vp_overclock {
    unsigned limits_passed; /* 1 after the datasheet's, and 2 after that of working drivers */
    uint32_t held;          /* a bit for each vp_timing */
    vp_time measured_ps[VP_TIMING_COUNT];
    vp_mark at[VP_TIMING_COUNT];
} vp_overclock;

typedef struct vp_reset_pin {
    vp_time due_ps;   /* when the pulse under way is long enough to count; else past VP_TIME_MAX */
    vp_mark rise;     /* of the last pulse that counted, or VP_LONG_AGO */
    vp_time width_ps; /* of the last pulse, until the chip has looked at it; else VP_NEVER */
    bool fell_unseen; /* before the input began */
    bool has_chatter; /* during this pulse, clocks have come that made no whole bytes */
} vp_reset_pin;

typedef struct vp_i2c_slave {
    uint8_t address;
    bool address_is_fixed; /* by a setting, or by what it has been sent */
    bool sees_acks;        /* the input is of the lines themselves, and not of the master alone */
    bool acknowledged;     /* the last byte */
    bool was_answered;     /* at its own address, in such an input */
    bool has_seen_a_one;   /* so SDA is not stuck low */
    bool is_sending;
    uint8_t sent;                     /* the byte under way */
    uint32_t calls[VP_I2C_ADDRESSES]; /* that no other slave answered */
    vp_mark last_stray_call;
} vp_i2c_slave;

/* See emu/chip/stream.h. */
typedef struct vp_stream {
    vp_time until_ps;        /* it takes bytes that are latched before this; 0 while it is closed */
    ptrdiff_t index, stride; /* of the next cell, and from there to the one after */
    uint16_t column_step, row_step;
    unsigned pixels_ahead, pixel_size;
    bool rs; /* the pin's level */

    /* A byte at this rate that starts before this time is fit for vp_serial_repeat(). */
    uint32_t repeat_hz;
    vp_time repeat_until_ps;
} vp_stream;

static inline void vp_stream_close(vp_stream *stream)
{
    stream->until_ps = stream->repeat_until_ps = 0;
}

typedef struct vp_callbacks {
    vp_finding_fn *on_finding;
    void *finding_user;
    vp_command_fn *on_command;
    void *command_user;
    vp_byte_fn *on_byte;
    void *byte_user;
} vp_callbacks;

/* One allocation holds this struct and the arrays behind it, so a snapshot is one memcpy. */
struct vp_panel {
    const vp_module *module;
    const vp_chip *chip; /* the module's */
    vp_module custom;    /* `module` points here once a setting has changed the glass or the bus */
    vp_callbacks callbacks;
    uint64_t settings[VP_MAX_SETTINGS];
    uint32_t settings_given; /* a bit for each that the user has set */
    vp_time resolution_ps;
    bool lacks_bit_timing; /* the input has bytes, but not the clock that carried them */

    /* The wire */
    vp_serial serial;
    vp_deframer deframer;
    vp_i2c_slave i2c;
    vp_origin origin; /* as last set by the caller */
    vp_mark here;     /* the byte or edge in hand */
    vp_rate_meter rate;
    vp_overclock overclock;
    vp_reset_pin reset_pin;
    uint64_t bytes_by_rs[2]; /* that reached the controller */
    uint64_t bytes_in_reset;
    uint64_t cs_frames;

    /* The controller */
    void *state;
    uint16_t registers[VP_MAX_REGISTERS];
    vp_word part; /* the bytes so far of a word or a pixel; empty while its size is 0 */
    vp_addressing window;
    vp_steps init;
    bool was_assumed_ready; /* since the last reset */
    vp_power power;
    vp_time first_light_ps;
    vp_time light_ps;    /* from when the glass gives light, while it is lit */
    vp_time chip_due_ps; /* for the chip's run_until(); else past VP_TIME_MAX */
    const char *darkened_by;
    vp_mark darkened;             /* by the command that last made it so */
    bool has_shown_pixels;        /* before the last change of power */
    vp_mark undone;               /* by the last reset that came amid an init; else its time is 0 */
    uint64_t pixels_when_dark;    /* the count when the glass last went dark */
    vp_time reset_after_light_ps; /* the last reset, if the glass was lit before it and not since */
    uint64_t commands_at_reset, pixels_at_reset;

    /* The picture */
    vp_memory memory;
    vp_stream stream;
    vp_frames frames;
    vp_ledger ledger;
    vp_scan scan;
    vp_backlight backlight;

    vp_log log;
    vp_findings findings;
    vp_cause outside_causes[VP_OUTSIDE_CAUSES]; /* by kind, as the frontend has reported them */
    bool lost_traffic, failed_before_loss;
    bool sender_has_stopped; /* for good, so a longer input would bring no more */
    bool finished;
};

/* Puts the controller into its state after reset. The memory stays. */
void vp_panel_reset(vp_panel *panel);

/* Asks the controller for its power state again, after anything that may have changed it. */
void vp_panel_update_power(vp_panel *panel);

static inline bool vp_panel_is_lit(const vp_panel *panel)
{
    return panel->power == VP_POWER_ON || panel->power == VP_POWER_BLANKED;
}

static inline bool vp_panel_in_reset(const vp_panel *panel)
{
    return !(panel->serial.levels & VP_PIN_RESET);
}

static inline uint64_t vp_panel_byte_count(const vp_panel *panel)
{
    return panel->bytes_by_rs[0] + panel->bytes_by_rs[1];
}

#endif
