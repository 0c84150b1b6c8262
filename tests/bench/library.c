/* Sends frames of random pixels through the library as runs of bytes, at 13 MHz, and checks the
 * picture. Prints the emulated seconds.
 *
 *   bench_library [MODULE 16|18 [FRAMES]]
 *
 * MODULE is ls020 or a colour TFT whose glass is its whole memory. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vpanel.h"

enum {
    CLOCK_HZ = 13000000,
    MAX_PIXELS = 320 * 480,
    USUAL_BYTES = 2000 * 2 * 132 * 176, /* nearly a minute */
    COLMOD = 0x3A,
    RAMWR = 0x2C
};

static uint32_t widened(uint32_t value, unsigned bits)
{
    return value << (8 - bits) | value >> (2 * bits - 8);
}

static uint32_t colour_of(const uint8_t *pixel, size_t size)
{
    if (size == 3)
        return widened(pixel[0] >> 2, 6) << 16 | widened(pixel[1] >> 2, 6) << 8 |
               widened(pixel[2] >> 2, 6);
    uint32_t word = (uint32_t)pixel[0] << 8 | pixel[1];
    return widened(word >> 11, 5) << 16 | widened(word >> 5 & 63, 6) << 8 | widened(word & 31, 5);
}

static vp_time send(vp_panel *panel, vp_time now, vp_transfer_kind kind, uint8_t byte)
{
    return vp_panel_transfer(panel, now, CLOCK_HZ, kind, &byte, 1);
}

/* Leaves a TFT selected, and waiting for pixels of `size` bytes. */
static vp_time begin_tft_write(vp_panel *panel, size_t size)
{
    vp_time now = send(panel, 0, VP_TRANSFER_COMMAND, COLMOD);
    now = send(panel, now, VP_TRANSFER_DATA, size == 3 ? 0x66 : 0x55);
    now = send(panel, now, VP_TRANSFER_COMMAND, RAMWR);
    vp_panel_pin(panel, now + VP_US(1), VP_PIN_RS, true);
    vp_panel_pin(panel, now + VP_US(1), VP_PIN_CS, false);
    return now + VP_US(2);
}

int main(int argc, char **argv)
{
    static uint8_t frame[3 * MAX_PIXELS];
    static uint32_t picture[MAX_PIXELS];
    const char *name = argc > 2 ? argv[1] : "ls020";
    const vp_module *module = vp_module_find(name);
    if (!module || argc == 2)
        return 2;
    const vp_module_info *info = vp_module_describe(module);
    size_t size = argc > 2 && !strcmp(argv[2], "18") ? 3 : 2;
    size_t pixels = (size_t)info->width * (size_t)info->height;
    size_t frames = argc > 3 ? strtoul(argv[3], NULL, 10) : USUAL_BYTES / (size * pixels);
    uint32_t state = 1;
    for (size_t i = 0; i < sizeof frame; i++) {
        state = state * 1664525 + 1013904223;
        frame[i] = (uint8_t)(state >> 24);
    }

    vp_panel *panel = vp_panel_new(module);
    vp_panel_assume_ready(panel);
    vp_time now = strcmp(name, "ls020") != 0 ? begin_tft_write(panel, size) : 0;
    for (size_t i = 0; i < frames; i++)
        now = vp_panel_bytes(panel, now, CLOCK_HZ, frame, size * pixels);

    vp_status status;
    vp_panel_status(panel, &status);
    vp_panel_picture(panel, VP_VIEW_GLASS, picture);
    vp_panel_free(panel);
    for (size_t i = 0; i < pixels; i++) {
        if (picture[i] != colour_of(frame + size * i, size))
            return 1;
    }
    printf("%f\n", (double)now / 1e12);
    return status.frames != frames;
}
