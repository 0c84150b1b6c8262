#include "frontend/host/libraries/gif.h"

#include <gif_lib.h>
#include <string.h>

#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/host/os/output.h"

enum {
    PALETTE_SIZE = 256,
    SLOTS = 1024
};

struct vp_gif {
    GifFileType *file;
    vp_output output;
    vp_error *error;
};

typedef struct palette {
    int count;
    uint32_t keys[SLOTS]; /* a masked colour plus one */
    uint8_t index_of_slot[SLOTS];
    struct {
        uint64_t red, green, blue, pixels;
    } sums[PALETTE_SIZE];
} palette;

static int write_bytes(GifFileType *file, const GifByteType *bytes, int count)
{
    return (int)fwrite(bytes, 1, (size_t)count, file->UserData);
}

static bool check(vp_gif *gif, int result)
{
    return result != GIF_ERROR ||
           (vp_flush(gif->output.file, gif->output.name, gif->error) &&
            vp_fail(gif->error, "cannot write %s: %s", vp_escape(gif->output.name).text,
                    GifErrorString(gif->file->Error)));
}

vp_gif *vp_gif_open(const char *path, int width, int height, vp_error *error)
{
    static const char application[] = "NETSCAPE2.0";
    static const uint8_t loop_for_ever[] = {1, 0, 0};
    vp_gif *gif = vp_alloc(1, sizeof *gif);
    gif->error = error;
    if (!vp_output_open(&gif->output, path, error)) {
        free(gif);
        return NULL;
    }
    gif->file = vp_must_have(EGifOpen(gif->output.file, write_bytes, NULL));
    EGifSetGifVersion(gif->file, true);
    check(gif, EGifPutScreenDesc(gif->file, width, height, 8, 0, NULL) &&
                   EGifPutExtensionLeader(gif->file, APPLICATION_EXT_FUNC_CODE) &&
                   EGifPutExtensionBlock(gif->file, sizeof application - 1, application) &&
                   EGifPutExtensionBlock(gif->file, sizeof loop_for_ever, loop_for_ever) &&
                   EGifPutExtensionTrailer(gif->file));
    return gif;
}

/* Gives each pixel an index, treating colours as one if they agree under the mask. False if too
 * many. */
static bool index_pixels(const vp_picture *frame, uint32_t mask, palette *colours, uint8_t *indexes)
{
    memset(colours, 0, sizeof *colours);
    for (size_t i = 0; i < vp_picture_size(frame); i++) {
        uint32_t rgb = frame->pixels[i];
        uint32_t key = (rgb & mask) + 1;
        uint32_t slot = key * 2654435761U >> 22;
        while (colours->keys[slot] && colours->keys[slot] != key)
            slot = (slot + 1) % SLOTS;
        if (!colours->keys[slot]) {
            if (colours->count == PALETTE_SIZE)
                return false;
            colours->keys[slot] = key;
            colours->index_of_slot[slot] = (uint8_t)colours->count++;
        }
        uint8_t index = indexes[i] = colours->index_of_slot[slot];
        colours->sums[index].red += rgb >> 16;
        colours->sums[index].green += rgb >> 8 & 0xFF;
        colours->sums[index].blue += rgb & 0xFF;
        colours->sums[index].pixels++;
    }
    return true;
}

bool vp_gif_add(vp_gif *gif, const vp_picture *frame, unsigned centiseconds)
{
    /* The last leaves eight bits, which always fit. */
    static const uint32_t masks[] = {0xFFFFFF, 0xF8FCF8, 0xF8F8F8, 0xF8F8F0, 0xF0F8F0,
                                     0xF0F0F0, 0xF0F0E0, 0xE0F0E0, 0xE0E0E0, 0xE0E0C0};
    palette colours;
    uint8_t *indexes = vp_alloc(vp_picture_size(frame), 1);
    for (const uint32_t *mask = masks; !index_pixels(frame, *mask, &colours, indexes);)
        mask++;
    ColorMapObject *map = vp_must_have(GifMakeMapObject(PALETTE_SIZE, NULL));
    for (int i = 0; i < colours.count; i++) {
        uint64_t pixels = colours.sums[i].pixels;
        map->Colors[i] = (GifColorType){(GifByteType)(colours.sums[i].red / pixels),
                                        (GifByteType)(colours.sums[i].green / pixels),
                                        (GifByteType)(colours.sums[i].blue / pixels)};
    }

    GraphicsControlBlock control = {DISPOSE_DO_NOT, false, (int)vp_min(centiseconds, UINT16_MAX),
                                    NO_TRANSPARENT_COLOR};
    GifByteType extension[4];
    EGifGCBToExtension(&control, extension);
    bool written = check(
        gif, EGifPutExtension(gif->file, GRAPHICS_EXT_FUNC_CODE, sizeof extension, extension) &&
                 EGifPutImageDesc(gif->file, 0, 0, frame->width, frame->height, false, map) &&
                 EGifPutLine(gif->file, indexes, (int)vp_picture_size(frame)));
    GifFreeMapObject(map);
    free(indexes);
    return written;
}

void vp_gif_close(vp_gif *gif)
{
    EGifCloseFile(gif->file, NULL);
    vp_output_close(&gif->output, gif->error);
    free(gif);
}
