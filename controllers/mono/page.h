/* What the page-addressed monochrome chips share.
 *
 * Wire: single bytes. RS (A0, D/C) low is a command, and so are its parameters. RS high is eight
 * dots of one column, bit 0 on top. CS may be tied low. */
#ifndef VP_PAGE_H
#define VP_PAGE_H

#include "emu/chip/state.h"

enum {
    PAGE_DOTS = 8,
    PAGE_COMMONS = 64
};

/* A chip's table names those that it has. Its own follow. */
enum {
    REG_START_LINE,
    REG_COLUMN,
    REG_PAGE,
    REG_COMMONS,
    REG_RATIO,
    REG_CONTRAST,
    REG_INDICATOR,
    REG_INDICATOR_MODE,
    REG_MODIFYING,
    REG_DISPLAY,
    REG_INVERTED,
    REG_ADC,
    REG_SUPPLY,
    REG_BIAS,
    REG_ALL_POINTS,
    REG_OTHER_SET, /* of commands */
    REG_MODE,
    REG_FIRST_COLUMN,
    REG_LAST_COLUMN,
    REG_FIRST_PAGE,
    REG_LAST_PAGE,
    REG_FIRST_OWN,
    NO_REG = VP_MAX_REGISTERS
};

/* Where the pointer goes after a byte. The first three are the SSD1306's codes. */
typedef enum page_mode {
    MODE_HORIZONTAL,
    MODE_VERTICAL,
    MODE_PAGE,
    MODE_STOP_AT_END = 4
} page_mode;

/* A table of these ends with an empty row. `value` is the code followed by its parameters. */
typedef struct page_command {
    uint8_t first, last; /* the range of codes */
    const char *name;
    const char *meaning; /* of the value */
    unsigned reg;        /* takes bits `high` to `low` of the value */
    uint8_t high, low;
    void (*run)(vp_panel *panel, uint64_t value);
    uint8_t parameters;
} page_command;

typedef struct page_variant {
    const page_command *tables[4]; /* the first row that covers a code counts */
    const page_command *other_set; /* comes before them while REG_OTHER_SET is set */
    page_mode mode;                /* after reset */
    bool remaps_on_writing;        /* so that dots already stored stay where they are */
    const vp_rule *unknown_rule, *parameter_rule;
    const void *own; /* for the code of the chip's family */
} page_variant;

/* How the driver has drawn since the last reset. */
typedef struct page_history {
    uint64_t bytes;
    unsigned first_column, last_column; /* the last as if the memory had no edge */
    unsigned unwrapped_column;
    uint16_t pages; /* a bit for each */
    uint16_t first_page;
    bool was_remapped;                   /* at the last byte */
    bool has_set_column, has_set_window; /* by 00 to 1F; by 21 or 22 */
    vp_mark first_at;                    /* the first byte at first_column */
} page_history;

/* A chip's own state begins with this. */
typedef struct page_state {
    const page_command *awaiting; /* a command whose parameters are due */
    uint64_t value;
    unsigned parameters; /* so far */
    uint16_t column_before_modify;
    struct {
        unsigned bytes, odd; /* the second are unknown, or repeat a column */
        uint8_t last;
        vp_mark at;
    } since_pixels; /* the commands */
    page_history history;
} page_state;

static inline const page_history *vp_page_history(const vp_panel *panel)
{
    return &((const page_state *)panel->state)->history;
}

static inline const page_variant *vp_page_variant(const vp_panel *panel)
{
    return panel->chip->variant;
}

/* The commands of the SED1565 that the OLEDs have too. */
extern const page_command vp_page_commands[];

/* Never NULL: a code that no row covers gets one that runs vp_page_unknown(). */
const page_command *vp_page_find(const page_variant *variant, bool other_set, uint8_t code);

/* For rows of commands. */
void vp_page_unknown(vp_panel *panel, uint64_t code);
void vp_page_modify(vp_panel *panel, uint64_t code);
void vp_page_set_column(vp_panel *panel, uint64_t column);

/* For vp_chip. */
void vp_page_reset(vp_panel *panel);
void vp_page_receive(vp_panel *panel, const vp_word *byte);

/* For a command that sets an address. If the input began inside a frame, what came before the first
 * says nothing about where the driver draws. */
page_history *vp_page_note_address(vp_panel *panel);
/* Runs commands as if they had been sent. */
void vp_page_execute(vp_panel *panel, const uint8_t *bytes, size_t count);

/* What the registers make of a line of memory. */
vp_line vp_page_line(const vp_panel *panel, int row);

/* The column at which a driver must start a page on that glass, with the panel's remap. */
unsigned vp_page_first_column(const vp_panel *panel, const vp_module *module);

/* False unless whole pages are drawn, but beside the glass. */
bool vp_page_explain_offset(const vp_panel *panel, vp_diagnosis *diagnosis);

/* page_fit.c: the glass that the driver is for */

/* The columns and the pages from page 0 on that the driver has covered, as it would a glass. Both
 * are 0 if it has only drawn here and there, and the pages are if it has not finished the last. */
vp_point vp_page_covered(const vp_panel *panel);
/* Whether the driver's pages start where this glass does, and are as long. */
bool vp_page_suits_columns(const vp_panel *panel, const vp_module *module);
/* Points for vp_chip.fit(), for that. */
int vp_page_fit_columns(const vp_panel *panel, const vp_module *module);
void vp_page_adapt_columns(const vp_panel *panel, vp_module *module);
/* Whether the picture on this glass is flipped from left to right, and from top to bottom. */
bool vp_page_flips_x(const vp_panel *panel, const vp_glass *glass);
bool vp_page_flips_y(const vp_panel *panel, const vp_glass *glass);
int vp_page_driver_turns(const vp_panel *panel);

#endif
