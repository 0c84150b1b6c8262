/* A controller chip, as one constant descriptor. See docs/adding-a-controller.md. */
#ifndef VP_CHIP_H
#define VP_CHIP_H

#include "emu/base/evidence.h"
#include "emu/bus/serial.h"

enum {
    VP_MAX_OWN_RULES = 28,
    VP_MAX_REGISTERS = 48,
    VP_MAX_STEPS = 12,
    VP_MAX_OWN_SETTINGS = 10
};

typedef enum vp_power {
    VP_POWER_OFF,
    VP_POWER_STARTING,
    VP_POWER_FAILED,
    VP_POWER_ASLEEP,
    VP_POWER_STANDBY,
    VP_POWER_BLANKED, /* lit, but driven to one solid colour */
    VP_POWER_ON
} vp_power;

/* What the chip drives along one common (gate line). */
typedef struct vp_line {
    int row;       /* of the memory */
    bool reversed; /* segment 0 shows the last column */
    bool inverted;
    bool bgr;
    bool eight_colours;
    enum {
        VP_SHOW_MEMORY,
        VP_SHOW_UNDRIVEN, /* white on TN glass */
        VP_SHOW_ALL_ON    /* the opposite of that */
    } shows;
} vp_line;

typedef struct vp_register_spec {
    uint16_t address;    /* on chips that address their registers */
    const char *name;    /* NULL in a gap of the table */
    const char *meaning; /* a pattern for vp_append_fields() */
    void (*written)(vp_panel *panel, uint16_t value);
    uint16_t after_reset;
} vp_register_spec;

typedef struct vp_step_spec {
    const char *name;
    const vp_rule *wait_rule; /* judges the silence after the step */
    const char *wait_after;   /* for its message: "waited ... after <this>; <need> (limits)" */
    const char *wait_need;
    const char *(*wait_advice)(vp_time wait_ps); /* optional; NULL from it is the rule's own */
    bool timed; /* measure that silence although no rule judges it */
} vp_step_spec;

/* A panel's settings: those of every module, then the chip's own. */
enum {
    VP_SETTING_REFRESH,
    VP_SETTING_SCAN,
    VP_SETTING_SEED,
    VP_SETTING_BACKLIGHT_ENABLE,
    VP_SETTING_ROTATION,
    VP_FIRST_OWN_SETTING,
    VP_MAX_SETTINGS = VP_FIRST_OWN_SETTING + VP_MAX_OWN_SETTINGS
};

typedef struct vp_setting {
    const char *key;
    const char *summary;
    enum {
        VP_SETTING_COUNT,
        VP_SETTING_RATE,
        VP_SETTING_VOLTS, /* in millivolts */
        VP_SETTING_CHOICE,
        VP_SETTING_PAIR /* two numbers; `choices` has an example */
    } kind;
    const char *choices[4];                         /* the first is the default */
    bool (*apply)(vp_panel *panel, uint64_t value); /* optional; false refuses the value */
} vp_setting;

typedef struct vp_chip {
    const char *name;
    const void *family;  /* shared by chips that only details tell apart; may be NULL */
    const void *variant; /* those details, for the family's code */
    const char *doubt;   /* what else its traffic may be for, as a clause; may be NULL */
    int memory_columns, memory_rows;
    uint16_t address_mask; /* the width of the address counters; 0 on a chip with no window */

    bool has_three_wire; /* it can be strapped for 9-bit SPI */
    bool has_i2c;
    bool has_byte_commands;    /* so `panel->part` is of a pixel, and never half a word */
    bool needs_sda_hold;       /* on I2C */
    bool takes_mode_quirks;    /* see vp_serial */
    bool timing_follows_clock; /* beyond its clock limit, the other bit timing is not checked */
    vp_time ignored_reset_ps;  /* a shorter RESET pulse does nothing */
    vp_time light_delay_ps;    /* from being switched on to giving light */

    const vp_rule *timing_rules; /* by vp_timing; one with no id does not apply */
    const vp_rule *rules;
    size_t rule_count;
    const vp_register_spec *registers;
    size_t register_count;
    enum {
        VP_NAMED_ONLY,
        VP_NAMED_BY_INDEX, /* "R07" */
        VP_NAMED_BY_BANK   /* "90.05" */
    } register_naming;
    const vp_step_spec *steps;
    size_t step_count;
    const vp_setting *settings;
    size_t setting_count;

    /* The controller's own state: plain data, zeroed at every reset. */
    size_t state_size;

    /* The state machine: takes each command or data byte. */
    void (*byte)(vp_panel *panel, const vp_word *byte);
    /* Optional: 2 if data bytes now are plain RGB565 pixels for the window, high byte first, 3 if
     * they are RGB666, and else 0. */
    unsigned (*plain_pixel_size)(const vp_panel *panel);
    /* Optional: sets up what is not zero after a reset. */
    void (*reset)(vp_panel *panel);
    /* Optional: the bit that the chip puts out for this clock of the CS frame, while it is read. */
    bool (*output_bit)(const vp_panel *panel, uint64_t clock);
    /* Optional: the next byte of an I2C read of the status or of data. */
    uint8_t (*read_byte)(vp_panel *panel, bool is_data);
    /* Optional: does what the chip does by itself up to `time_ps`, once `chip_due_ps` has come. */
    void (*run_until)(vp_panel *panel, vp_time time_ps);
    /* Optional: registers beyond the table; false past the last. */
    bool (*more_registers)(const vp_panel *panel, size_t index, vp_register *reg);
    /* Optional: ends the command under way, once a RESET pulse counts. */
    void (*end_command)(vp_panel *panel);
    /* Optional: reports what is still open when the input ends. */
    void (*finish)(vp_panel *panel);
    /* Runs the documented init, with no waits. */
    void (*make_ready)(vp_panel *panel);
    vp_power (*power)(const vp_panel *panel);
    vp_line (*line)(const vp_panel *panel, int common);
    /* Optional: 1 is nominal. */
    double (*contrast)(const vp_panel *panel);
    /* Fills in the cause, if the controller itself is why there is no picture. Returns the rule
     * that is broken if the glass has never been lit. */
    const vp_rule *(*diagnose)(const vp_panel *panel, vp_diagnosis *diagnosis);
    /* Optional: the next step of an init that is in order so far, such as "0xAF"; else NULL. */
    const char *(*next_step)(const vp_panel *panel);
    /* Weighs the commands, their parameters and their order against this chip's drivers. */
    void (*weigh)(const struct vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence);
    /* Optional: how well what a panel of this family was sent suits a module of the family. */
    int (*fit)(const vp_panel *panel, const vp_module *module);
    /* Optional: changes these facts of such a module to what the driver takes them for. False if
     * the module is then still not what the driver is for. */
    bool (*adapt)(const vp_panel *panel, unsigned facts, vp_module *module);
    /* Optional: by how many quarters the driver turns its picture clockwise on the glass. */
    int (*driver_turns)(const vp_panel *panel);
} vp_chip;

static inline bool vp_chips_are_alike(const vp_chip *a, const vp_chip *b)
{
    return a == b || (a->family && a->family == b->family);
}

/* Points of fit() */
enum {
    VP_FIT_DETAIL = 10, /* such as the colour order */
    VP_FIT_EXACT = 100  /* what was drawn is just the glass */
};

#endif
