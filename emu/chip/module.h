/* A module is a chip, a bus and a glass. The modules are the rows of controllers/modules.c. */
#ifndef VP_MODULE_H
#define VP_MODULE_H

#include "emu/bus/framing.h"
#include "emu/chip/chip.h"

typedef struct vp_backlight_spec {
    double nominal_duty;
    const vp_rule *stuck_high_rule; /* NULL where a steady high level does no harm */
} vp_backlight_spec;

typedef enum vp_glass_kind {
    VP_GLASS_TN,  /* colour; white when not driven */
    VP_GLASS_IPS, /* colour; black when not driven */
    VP_GLASS_STN, /* dark dots on a light ground */
    VP_GLASS_OLED /* light dots on a dark ground */
} vp_glass_kind;

enum {
    VP_HALF_OF_THE_COMMONS = 32 /* on the chips whose glasses split them */
};

typedef enum vp_row_order {
    VP_ROWS_DOWN, /* the commons run from top to bottom */
    VP_ROWS_UP,
    VP_ROWS_WOVEN,       /* upwards, from the two halves of the commons in turn */
    VP_ROWS_UP_BY_HALVES /* the first half runs up from the middle, the second up to it */
} vp_row_order;

/* How a glass is wired to the chip's outputs, and what it needs. Its size is in vp_module_info. */
typedef struct vp_glass {
    vp_glass_kind kind;
    vp_point origin; /* the lowest segment and common that it is wired to */
    bool mirrored;   /* the segments run from right to left */
    vp_row_order row_order;
    bool bgr; /* the order of its colour filters */
    bool round;
    vp_point memory;        /* where straps make it smaller than the chip's; else 0 */
    bool inverted;          /* it shows a negative unless the chip inverts */
    double drive_volts;     /* for nominal contrast, on chips that set the voltage */
    double palest, darkest; /* the shares of that which users found readable; else 0 */
    unsigned bias;          /* 9 where that voltage goes with a bias of 1/9; 0 if unknown */
    uint32_t refresh_hz;
    const vp_backlight_spec *backlight;
} vp_glass;

/* What an init that was not recorded has left, as the traffic after it shows. Zero is the usual. */
typedef struct vp_ready_state {
    unsigned bits_per_pixel;
    unsigned quarter_turns; /* of the addresses, clockwise */
    bool is_horizontal;     /* the pointer goes on from one page to the next */
} vp_ready_state;

struct vp_module {
    vp_module_info info;
    const vp_chip *chip;
    const vp_framing *framing;
    vp_glass glass;
    vp_ready_state ready;
    bool any_glass; /* it names only the chip: the program picks the glass that fits the traffic */
    bool is_preferred;           /* it gets its family's traffic, unless that speaks against it */
    const vp_rule *timing_rules; /* where its make of the chip has other limits; else NULL */
    const vp_module *row;        /* of the table, if this is a changed copy of one */
};

static inline const vp_module *vp_module_row(const vp_module *module)
{
    return module->row ? module->row : module;
}

/* The row itself, or the usual glass for a row that names only a chip. */
static inline const vp_module *vp_module_glass(const vp_module *row)
{
    return row + row->any_glass;
}

static inline const vp_rule *vp_module_timing(const vp_module *module)
{
    return module->timing_rules ? module->timing_rules : module->chip->timing_rules;
}

static inline vp_point vp_module_memory(const vp_module *module)
{
    vp_point whole = {module->chip->memory_columns, module->chip->memory_rows};
    return module->glass.memory.x ? module->glass.memory : whole;
}

#endif
