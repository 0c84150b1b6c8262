/* Settings that describe a glass that is not in the table, and the bus that a chip is strapped for.
 */
#ifndef VP_GLASS_SETTINGS_H
#define VP_GLASS_SETTINGS_H

#include "emu/chip/chip.h"

typedef bool vp_setting_fn(vp_panel *panel, uint64_t value);
vp_setting_fn vp_set_memory, vp_set_size, vp_set_origin, vp_set_mirrored, vp_set_order,
    vp_set_inverted, vp_set_rows, vp_set_drive, vp_set_wires, vp_set_address;

/* Rows for a chip's table of settings. */
// clang-format off
#define VP_SIZE_SETTING \
    {"glass.size", "the glass's width and height", VP_SETTING_PAIR, {"170x320"}, vp_set_size}
#define VP_ORIGIN_SETTING \
    {"glass.origin", "the first column and row of memory that the glass shows", VP_SETTING_PAIR, \
     {"35,0"}, vp_set_origin}
#define VP_MIRRORED_SETTING \
    {"glass.mirrored", "whether column 0 is at the right", VP_SETTING_CHOICE, {"no", "yes"}, \
     vp_set_mirrored}
#define VP_ROWS_SETTING \
    {"glass.rows", "which way the commons run over the glass", VP_SETTING_CHOICE, \
     {"down", "up", "woven"}, vp_set_rows}
#define VP_DRIVE_SETTING \
    {"glass.drive", "the drive voltage that an LCD needs", VP_SETTING_VOLTS, {NULL}, vp_set_drive}
#define VP_WIRES_SETTING \
    {"bus.wires", "4 with an RS pin, 3 with 9-bit words, or i2c on an OLED", VP_SETTING_CHOICE, \
     {"4", "3", "i2c"}, vp_set_wires}
// clang-format on

#endif
