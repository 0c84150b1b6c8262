/* One state machine for all MIPI DCS controllers. What sets a chip apart is a dcs_variant.
 *
 * Wire: RS (D/C) low is a command; RS high its parameters or pixels. CS may rise between any two
 * bytes. Any command ends the one before: the parameters already sent count.
 *
 * Sources: the datasheets of the ST7735S, ST7789VW, ILI9341, GC9A01A and ST7796S, and published
 * drivers. For the ILI9488, only drivers.
 * Assumed: RAMWR and WRMEMC both wrap at the window's end; a command drops a part pixel; lines
 * outside a partial area look unlit; unknown commands do nothing.
 * Left out: gamma, voltages, brightness and the tearing pin are stored and decoded only. */
#ifndef VP_DCS_H
#define VP_DCS_H

#include "emu/chip/state.h"

// clang-format off
enum {
    DCS_NOP = 0x00, DCS_SWRESET = 0x01, DCS_SLPIN = 0x10, DCS_SLPOUT = 0x11,
    DCS_DISPOFF = 0x28, DCS_DISPON = 0x29, DCS_CASET = 0x2A, DCS_RASET = 0x2B,
    DCS_RAMWR = 0x2C, DCS_RAMRD = 0x2E, DCS_PTLAR = 0x30, DCS_VSCRDEF = 0x33, DCS_MADCTL = 0x36,
    DCS_VSCSAD = 0x37, DCS_COLMOD = 0x3A, DCS_WRMEMC = 0x3C, DCS_RDMEMC = 0x3E,
    DCS_FIRST_VENDOR_CODE = 0x60
};

/* MADCTL */
enum { DCS_MY = 0x80, DCS_MX = 0x40, DCS_MV = 0x20, DCS_ML = 0x10, DCS_BGR = 0x08 };

/* COLMOD */
enum { DCS_3_BITS = 1, DCS_12_BITS = 3, DCS_16_BITS = 5, DCS_18_BITS = 6, DCS_24_BITS = 7 };

enum {
    DCS_REG_AWAKE, DCS_REG_DISPLAY, DCS_REG_INVERTED, DCS_REG_IDLE, DCS_REG_PARTIAL,
    DCS_REG_SCROLLING, DCS_REG_TEARING, DCS_REG_COUNT
};

enum { DCS_STEP_RESET, DCS_STEP_SLPOUT, DCS_STEP_DISPON, DCS_STEP_COUNT };

enum {
    DCS_RULE_NEVER_LIT, DCS_RULE_DEPTH, DCS_RULE_COLMOD, DCS_RULE_OFFSET, DCS_RULE_EXCHANGE,
    DCS_RULE_COLOUR_ORDER,
    DCS_RULE_INVERSION, DCS_RULE_MIRRORED, DCS_RULE_BYTE_ORDER, DCS_RULE_EARLY_RS,
    DCS_RULE_COMMAND_WAIT, DCS_RULE_SLEEP_WAIT, DCS_RULE_RESET_PULSE, DCS_RULE_RESET_IGNORED,
    DCS_RULE_WINDOW, DCS_RULE_WINDOW_END, DCS_RULE_SCROLL, DCS_RULE_NO_CS, DCS_RULE_READ_CLOCK,
    DCS_RULE_VENDOR_INIT, DCS_RULE_RS_STUCK, DCS_RULE_REPORTED, DCS_RULE_PARAMETERS,
    DCS_RULE_UNKNOWN, DCS_RULE_COUNT
};
// clang-format on

enum {
    DCS_KEPT_PARAMETERS = 8, /* of longer lists, a checksum is kept */
    DCS_SETTING_COUNT = 7,
    DCS_ORIENTATIONS = 8,
    DCS_ORIENTATION_SHIFT = 5 /* to its bits in MADCTL */
};

typedef struct dcs_command {
    uint8_t code;
    uint8_t count; /* of parameters */
    const char *name;
    const char *meaning;  /* of the parameters as one number, the first in its highest byte */
    uint64_t after_reset; /* likewise */
    uint8_t spare;        /* how many parameters may be left off; older chips take fewer */
    void (*run)(vp_panel *panel);
    bool reads;
} dcs_command;

/* What the vendor registers do to the picture. */
typedef struct dcs_flips {
    uint8_t madctl; /* is XORed into it */
    bool gates, sources, inverted;
    bool low_byte_first;
    bool stops_at_window_end;
} dcs_flips;

/* Traffic that most chips take, and that some real modules did not. */
typedef enum dcs_quirk {
    DCS_END_PAST_MEMORY,
    DCS_SPI_MODE_2,
    DCS_RGB_INTERFACE,
    DCS_WINDOW_NOT_FILLED,
    DCS_NOP_WITHOUT_CS,
    DCS_QUIRK_COUNT
} dcs_quirk;

typedef struct dcs_report {
    const char *symptom; /* NULL where there is no report for this chip */
    const char *source;
} dcs_report;

typedef struct dcs_variant {
    const dcs_command *commands; /* the vendor's, which come before the shared ones */
    size_t command_count;
    uint8_t lacks;                   /* a shared command that it does not have, or 0 */
    uint8_t depths;                  /* a bit for each COLMOD that works on SPI */
    uint32_t id, id4;                /* as RDDID and RDID4 give them */
    unsigned memory_dummies;         /* clocks before RAMRD's pixels */
    bool reads_16_bits;              /* RAMRD gives 2 bytes a pixel at that depth, and not 3 */
    bool rests_after_sleep_commands; /* 120 ms after SWRESET, SLPOUT and SLPIN, whatever follows */
    bool rests_after_slpin;          /* 120 ms before SLPOUT */
    bool rests_after_swreset[2];     /* likewise; by whether it was awake */
    bool needs_mode_3_without_cs;
    bool needs_unlisted_commands;
    bool has_read_index;
    dcs_report reports[DCS_QUIRK_COUNT];
    void (*reset)(vp_panel *panel); /* optional; for reset values that depend on the straps */
    dcs_flips (*flips)(const vp_panel *panel);     /* optional */
    uint32_t (*refresh_hz)(const vp_panel *panel); /* optional */
} dcs_variant;

/* Empty while its width is 0. */
typedef struct dcs_rect {
    int x, y, width, height;
} dcs_rect;

static inline int64_t vp_dcs_area(dcs_rect rect)
{
    return (int64_t)rect.width * rect.height;
}

static inline bool vp_dcs_same(dcs_rect a, dcs_rect b)
{
    return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

/* Where pixels were sent, in the addresses of CASET and RASET, in one orientation. */
typedef struct dcs_extent {
    dcs_rect largest; /* of the windows */
    dcs_rect others;  /* the box around the rest */
    vp_mark largest_at;
    uint8_t madctl;
    uint64_t writes, pixels;
} dcs_extent;

/* What the traffic shows about its driver. SWRESET keeps it. */
typedef struct dcs_history {
    dcs_extent extents[DCS_ORIENTATIONS]; /* by MY, MX and MV as they act on the glass */
    unsigned last_orientation;
    bool has_chosen_18_bits;
    bool has_drawn_lit, drew_inverted; /* the second at the last such write */
    bool has_set_madctl, has_set_inversion;
    uint64_t votes[DCS_18_BITS + 1]; /* for each depth, by the writes that it would make whole */
    unsigned quirks_met;             /* a bit for each */
    unsigned unlisted_commands;
    struct {
        uint64_t window_pixels, bytes; /* of the last write that had the wrong depth; else 0 */
    } misfit;
} dcs_history;

/* For data that is sent as commands. */
typedef struct dcs_watch {
    unsigned owed;         /* parameters that are coming as commands */
    unsigned commands;     /* in a row, where pixels were due */
    unsigned odd_commands; /* of those, NOPs and unknown ones */
    uint64_t pixels_due;
    vp_mark cut_at;
} dcs_watch;

typedef struct dcs {
    uint8_t parameters[256][DCS_KEPT_PARAMETERS];
    uint16_t checksums[256];
    dcs_flips flips;

    /* The command under way */
    const dcs_command *command; /* NULL if it is unknown, or there was none */
    uint8_t code;
    bool has_command, is_open; /* the second while more parameters may come */
    unsigned received;
    vp_mark began;

    bool writing, has_pointer;
    dcs_watch watch;
    bool is_window_unfilled; /* by the last write */
    uint64_t bytes_before_write;
    uint64_t pixels_before_write; /* since RAMWR, where WRMEMC goes on */
    int nibble;                   /* at 12 bits, the red that came with the pixel before; else -1 */

    uint64_t read_start; /* the clock of the CS frame at which the answer starts */
    uint64_t first_pixel_read, pixels_read; /* since RAMRD */

    vp_mark swreset, slpout, slpin; /* VP_LONG_AGO until they happen */
    bool was_awake;                 /* at that SWRESET */
    dcs_history history;
} dcs;

static inline const dcs_variant *vp_dcs_variant(const vp_panel *panel)
{
    return panel->chip->variant;
}

/* Parameter `index` of a command, or the 16 bits from there on. */
static inline unsigned vp_dcs_byte(const vp_panel *panel, uint8_t code, unsigned index)
{
    const dcs *chip = panel->state;
    return chip->parameters[code][index];
}

static inline int vp_dcs_word(const vp_panel *panel, uint8_t code, unsigned index)
{
    return (int)(vp_dcs_byte(panel, code, index) << 8 | vp_dcs_byte(panel, code, index + 1));
}

/* With the vendor's flips. */
static inline unsigned vp_dcs_madctl(const vp_panel *panel)
{
    const dcs *chip = panel->state;
    return vp_dcs_byte(panel, DCS_MADCTL, 0) ^ chip->flips.madctl;
}

static inline uint32_t vp_dcs_frame_hz(uint32_t oscillator_hz, uint32_t clocks_per_frame)
{
    return (oscillator_hz + clocks_per_frame / 2) / clocks_per_frame;
}

/* GS and SS, which most chips have in the second byte of B6. */
static inline dcs_flips vp_dcs_gate_and_source_flips(const vp_panel *panel)
{
    return (dcs_flips){.gates = vp_dcs_byte(panel, 0xB6, 1) & 0x40,
                       .sources = vp_dcs_byte(panel, 0xB6, 1) & 0x20};
}

/* dcs.c: commands */
const dcs_command *vp_dcs_find(const dcs_variant *variant, uint8_t code);
void vp_dcs_receive(vp_panel *panel, const vp_word *byte);
void vp_dcs_end_command(vp_panel *panel);
void vp_dcs_reset(vp_panel *panel);
void vp_dcs_make_ready(vp_panel *panel);
bool vp_dcs_more_registers(const vp_panel *panel, size_t index, vp_register *reg);

/* dcs_rules.c: tables, and the checks of waits and pins */
extern const vp_rule vp_dcs_rules[DCS_RULE_COUNT];
extern const vp_register_spec vp_dcs_registers[DCS_REG_COUNT];
extern const vp_step_spec vp_dcs_steps[DCS_STEP_COUNT];
extern const vp_setting vp_dcs_settings[DCS_SETTING_COUNT];
void vp_dcs_check_pins(vp_panel *panel, const vp_word *byte);
void vp_dcs_check_waits(vp_panel *panel, const vp_word *command);

/* dcs_quirks.c */

/* Warns if this chip has a report for that traffic. The picture is kept, since modules differ. */
void vp_dcs_meet_quirk(vp_panel *panel, dcs_quirk quirk);

/* dcs_pixels.c: from bytes to the memory, and from there to the glass */
unsigned vp_dcs_depth(const vp_panel *panel);
unsigned vp_dcs_bits_per_pixel(unsigned depth); /* on the wire; 0 if there is no such depth */
dcs_rect vp_dcs_window(const vp_panel *panel);
vp_point vp_dcs_address(const vp_panel *panel, vp_point logical);
void vp_dcs_begin_write(vp_panel *panel);
void vp_dcs_write(vp_panel *panel, const vp_word *byte);
void vp_dcs_end_write(vp_panel *panel);
uint64_t vp_dcs_pixels_in_write(const vp_panel *panel);
unsigned vp_dcs_plain_pixel_size(const vp_panel *panel);
vp_line vp_dcs_line(const vp_panel *panel, int common);
vp_power vp_dcs_power(const vp_panel *panel);

/* dcs_read.c */
void vp_dcs_begin_read(vp_panel *panel);
/* False if the byte is no part of the read, which has then ended. */
bool vp_dcs_read_on(vp_panel *panel, const vp_word *byte);
bool vp_dcs_output_bit(const vp_panel *panel, uint64_t clock);

/* dcs_extent.c: where the driver draws, against where a glass is */
/* Adds the write under way to `history`. */
void vp_dcs_note_extent(const vp_panel *panel, dcs_history *history);
/* The history with that write. */
dcs_history vp_dcs_history(const vp_panel *panel);
dcs_rect vp_dcs_glass_window(const vp_module *module, unsigned orientation);
dcs_rect vp_dcs_union(dcs_rect a, dcs_rect b);
int64_t vp_dcs_overlap(dcs_rect a, dcs_rect b);
bool vp_dcs_mirrors(const vp_module *module, unsigned orientation);
bool vp_dcs_is_mirrored(const dcs_history *history, const vp_module *module);
/* Whether the colour order changes any pixel that was written. */
bool vp_dcs_has_red_or_blue(const vp_panel *panel);
/* A rectangle of the memory in the addresses of an orientation, and back. */
dcs_rect vp_dcs_oriented(dcs_rect rect, vp_point memory, unsigned orientation);
dcs_rect vp_dcs_unoriented(dcs_rect rect, vp_point memory, unsigned orientation);
dcs_rect vp_dcs_intersection(dcs_rect a, dcs_rect b);
/* The window as the driver meant it, also if it is for a chip with more memory. */
dcs_rect vp_dcs_window_as_sent(const vp_panel *panel);

/* dcs_fit.c: the glass that the driver is for */

/* The MADCTL for a picture that is turned as the module's ready state says, and not mirrored. */
unsigned vp_dcs_ready_madctl(const vp_module *module);
int vp_dcs_fit(const vp_panel *panel, const vp_module *module);
int vp_dcs_driver_turns(const vp_panel *panel);
bool vp_dcs_adapt(const vp_panel *panel, unsigned facts, vp_module *module);

/* dcs_faults.c: why the picture is missing or wrong */
const vp_rule *vp_dcs_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis);
void vp_dcs_check_depth(vp_panel *panel, uint64_t bytes);
const char *vp_dcs_next_step(const vp_panel *panel);
void vp_dcs_finish(vp_panel *panel);

/* dcs_detect.c */
void vp_dcs_weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence);

/* All of a descriptor but its name, memory, variant and timing. */
#define VP_DCS_CHIP                                                                                \
    .family = vp_dcs_rules, .address_mask = 0xFFFF, .has_three_wire = true,                        \
    .has_byte_commands = true, .takes_mode_quirks = true, .timing_follows_clock = true,            \
    .ignored_reset_ps = VP_US(5), .rules = vp_dcs_rules, .rule_count = DCS_RULE_COUNT,             \
    .registers = vp_dcs_registers, .register_count = DCS_REG_COUNT, .steps = vp_dcs_steps,         \
    .step_count = DCS_STEP_COUNT, .settings = vp_dcs_settings, .setting_count = DCS_SETTING_COUNT, \
    .state_size = sizeof(dcs), .byte = vp_dcs_receive,                                             \
    .plain_pixel_size = vp_dcs_plain_pixel_size, .reset = vp_dcs_reset,                            \
    .output_bit = vp_dcs_output_bit, .more_registers = vp_dcs_more_registers,                      \
    .end_command = vp_dcs_end_command, .finish = vp_dcs_finish, .make_ready = vp_dcs_make_ready,   \
    .power = vp_dcs_power, .line = vp_dcs_line, .diagnose = vp_dcs_diagnose,                       \
    .next_step = vp_dcs_next_step, .weigh = vp_dcs_weigh, .fit = vp_dcs_fit,                       \
    .adapt = vp_dcs_adapt, .driver_turns = vp_dcs_driver_turns

/* A chip's clock and bit timing, from its datasheet: hertz, then nanoseconds. */
#define VP_DCS_TIMING(chip, hz, level, data, cs_setup, cs_hold)                                   \
    [VP_TIMING_CLOCK] =                                                                           \
        {chip ".clock",                                                                           \
         VP_NOTE,                                                                                 \
         "The clock is within the datasheet's limit.",                                            \
         "[D] For 4-wire SPI. Many working drivers run faster.",                                  \
         "Many working drivers do that. Setup and hold times are not checked from here on.",      \
         {VP_LIMIT_RATE, 0, hz}},                                                                 \
    VP_BIT_RULES(VP_DATASHEET_LIMIT, chip, VP_DCS_FOUR_WIRE, level, data, data, 10, 10, cs_setup, \
                 cs_hold)
#define VP_DCS_FOUR_WIRE "[D] For 4-wire SPI."
#define VP_DCS_OVERCLOCK(chip, hz, evidence)                                     \
    [VP_TIMING_OVERCLOCK] = {                                                    \
        chip ".overclock",                                                       \
        VP_WARNING,                                                              \
        "The clock is one that is known to work.",                               \
        evidence,                                                                \
        "Expect stray pixels or a blank glass on some modules. Slow the clock.", \
        {VP_LIMIT_RATE, 0, hz}}

/* dcs_strays.c: before a command byte runs, and before a parameter is taken. */
void vp_dcs_watch_command(vp_panel *panel, uint8_t code);
bool vp_dcs_is_lost_pixel(vp_panel *panel);

#endif
