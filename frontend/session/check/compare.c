#include "frontend/session/check/compare.h"

#include <inttypes.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"

bool vp_masks_add(vp_masks *masks, const char *text, vp_error *error)
{
    const long largest = 4096;
    int numbers[4];
    const char *at = text;
    for (size_t i = 0; i < VP_COUNT(numbers); i++) {
        char *end = NULL;
        long number = strtol(at, &end, 10);
        bool ends_well = i + 1 < VP_COUNT(numbers) ? *end == ',' : *end == '\0';
        if (end == at || !ends_well || number < (i < 2 ? 0 : 1) || number > largest)
            return vp_fail(error, "--mask needs X,Y,WIDTH,HEIGHT, such as 100,0,32,8, not %s",
                           vp_quote(text).text);
        numbers[i] = (int)number;
        at = end + 1;
    }
    VP_PUSH(*masks) = (vp_region){numbers[0], numbers[1], numbers[2], numbers[3]};
    return true;
}

bool vp_masks_cover(const vp_masks *masks, int x, int y)
{
    for (size_t i = 0; i < masks->count; i++) {
        const vp_region *mask = &masks->items[i];
        if (x >= mask->x && x < mask->x + mask->width && y >= mask->y && y < mask->y + mask->height)
            return true;
    }
    return false;
}

vp_difference vp_compare(const vp_picture *a, const vp_picture *b, const vp_masks *masks)
{
    vp_difference difference = {0};
    for (int y = 0; y < a->height; y++) {
        for (int x = 0; x < a->width; x++) {
            if (*vp_picture_at(a, x, y) == *vp_picture_at(b, x, y) || vp_masks_cover(masks, x, y))
                continue;
            if (difference.pixels++ == 0)
                difference.first = difference.top_left = (vp_point){x, y};
            difference.top_left.x = (int)vp_min(difference.top_left.x, x);
            difference.bottom_right = (vp_point){(int)vp_max(difference.bottom_right.x, x), y};
        }
    }
    return difference;
}

vp_picture vp_difference_picture(const vp_picture *a, const vp_picture *b, const vp_masks *masks)
{
    const uint32_t differs = 0xFF0000;
    const uint32_t pale_base = 0xC0C0C0;
    const uint32_t masked_base = 0x6080C0;
    vp_picture picture = vp_picture_new(a->width, a->height);
    for (int y = 0; y < a->height; y++) {
        for (int x = 0; x < a->width; x++) {
            uint32_t rgb = *vp_picture_at(a, x, y);
            uint32_t quarter = rgb >> 2 & 0x3F3F3F;
            uint32_t *out = vp_picture_at(&picture, x, y);
            if (vp_masks_cover(masks, x, y))
                *out = masked_base + quarter;
            else
                *out = rgb == *vp_picture_at(b, x, y) ? pale_base + quarter : differs;
        }
    }
    return picture;
}

void vp_difference_describe(const vp_difference *difference, char *text, size_t size)
{
    vp_append(text, size, "%u pixel%s in (%d,%d)-(%d,%d)", difference->pixels,
              difference->pixels == 1 ? " differs" : "s differ", difference->top_left.x,
              difference->top_left.y, difference->bottom_right.x, difference->bottom_right.y);
}

void vp_describe_last_write(const vp_pixel *pixel, char *text, size_t size)
{
    if (!pixel->shown) {
        vp_append(text, size, "the glass is blank there");
    } else if (pixel->written_ps == VP_NEVER) {
        vp_append(text, size, "it was never written");
    } else {
        vp_append(text, size, "it was written at %s by command %" PRIu64 ", the pixels after %s",
                  vp_format_instant(pixel->written_ps).text, pixel->command_number,
                  *pixel->command_name ? pixel->command_name : "power-on");
    }
}
