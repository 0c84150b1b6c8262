/* The module's pins as users name them, and the --pins option. */
#ifndef VP_PINS_H
#define VP_PINS_H

#include "frontend/base/error.h"

/* A role's VP_PIN_ bit is 1 << role. */
typedef enum vp_role {
    VP_ROLE_SCK,
    VP_ROLE_MOSI,
    VP_ROLE_CS,
    VP_ROLE_RS,
    VP_ROLE_RESET,
    VP_ROLE_BACKLIGHT,
    VP_ROLE_COUNT,
    /* The module's output, which is only ever named, and has no VP_PIN_ bit. */
    VP_ROLE_MISO = VP_ROLE_COUNT,
    VP_NAMED_ROLES,
    VP_ROLE_SCL = VP_ROLE_SCK,
    VP_ROLE_SDA = VP_ROLE_MOSI
} vp_role;

const char *vp_role_name(vp_role role);
const char *vp_role_name_on(vp_role role, bool is_i2c);

/* The best comes first. A testbench has `clk` beside `lcd_clk`. */
typedef enum vp_name_grade {
    VP_NAME_QUALIFIED, /* lcd_clk, spi_clk */
    VP_NAME_EXACT,     /* CLK, nCS, D/C */
    VP_NAME_PARTIAL    /* clk_enable, sd_cs; and a name that says nothing */
} vp_name_grade;

/* As "lcd_cs" and "OLED SDA" do. */
bool vp_name_mentions_display(const char *channel_name);
/* How well a channel's name fits a role: 0 is best, and -1 is not at all. */
int vp_role_fit(vp_role role, const char *channel_name);
vp_name_grade vp_grade_of_fit(int fit);

/* Whether it has the word SCL, or SDA, that belongs to this role. */
bool vp_is_i2c_name(vp_role role, const char *channel_name);

enum {
    VP_ALL_PINS = (1 << VP_ROLE_COUNT) - 1,
    VP_PIN_NAME_SIZE = 128
};

typedef struct vp_pin_names {
    char names[VP_NAMED_ROLES][VP_PIN_NAME_SIZE]; /* empty where not given */
    uint32_t inverted;                            /* a bit for each role */
    uint32_t absent;                              /* those given as "none" */
    uint32_t spelt_as_i2c;                        /* those given as "scl" or "sda" */
} vp_pin_names;

/* Adds "sck=A,cs=!B,..." to `pins`, in place of what they said of those roles. "\," is a comma
 * within a name. */
bool vp_pin_names_parse(vp_pin_names *pins, const char *text, vp_error *error);

void vp_pin_names_forget(vp_pin_names *pins, vp_role role);

/* Takes from `more` the roles that `pins` leaves open, unless it has a use for their names. */
void vp_pin_names_fill(vp_pin_names *pins, const vp_pin_names *more);

/* The roles that have a name or are "none", a bit for each. */
uint32_t vp_pins_given(const vp_pin_names *pins);

/* Whether they say scl= or sda=, and name no pin that only SPI has. Many SPI modules are labelled
 * SCL and SDA too, so traffic that is clearly SPI still overrules this. */
bool vp_pins_suggest_i2c(const vp_pin_names *pins);

/* Whether a name survives being printed, pasted and parsed. */
bool vp_pin_name_can_be_typed(const char *name);

typedef struct vp_pins_option {
    char text[800];
} vp_pins_option;

/* The whole option, to be pasted into a shell: --pins 'cs=!Channel 2' */
vp_pins_option vp_pin_names_format(const vp_pin_names *pins);

#endif
