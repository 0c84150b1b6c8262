#include "frontend/host/libraries/png_file.h"

#include <errno.h>
#include <png.h>
#include <string.h>

#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/host/os/output.h"

enum {
    MAX_SIDE = 4096,
    RGBA_BYTES = 4
};

typedef struct reading {
    const char *path;
    vp_error *error;
} reading;

static void on_png_error(png_structp png, png_const_charp message)
{
    const reading *from = png_get_error_ptr(png);
    vp_fail(from->error, "cannot read %s as a PNG: %s", vp_escape(from->path).text, message);
    png_longjmp(png, 1);
}

static void ignore_png_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

/* The low-level API, since the simple one would apply the file's gamma and change the colours. */
static bool read_rgba(png_structp png, png_infop info, FILE *file, vp_picture *picture)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_init_io(png, file);
    png_set_user_limits(png, MAX_SIDE, MAX_SIDE);
    png_read_info(png, info);
    png_set_expand(png);
    png_set_strip_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);

    *picture =
        vp_picture_new((int)png_get_image_width(png, info), (int)png_get_image_height(png, info));
    for (; passes > 0; passes--) {
        for (int y = 0; y < picture->height; y++)
            png_read_row(png, (png_bytep)vp_picture_at(picture, 0, y), NULL);
    }
    return true;
}

static void lay_on_white(vp_picture *picture)
{
    for (size_t i = 0; i < vp_picture_size(picture); i++) {
        uint8_t rgba[RGBA_BYTES];
        memcpy(rgba, &picture->pixels[i], sizeof rgba);
        uint32_t rgb = 0;
        for (size_t primary = 0; primary < 3; primary++)
            rgb = rgb << 8 | (255U - (255U - rgba[primary]) * rgba[3] / 255U);
        picture->pixels[i] = rgb;
    }
}

bool vp_png_read(vp_picture *picture, const char *path, vp_error *error)
{
    *picture = (vp_picture){0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return vp_fail(error, "cannot read %s: %s", vp_escape(path).text, strerror(errno));
    reading from = {path, error};
    png_structp png = vp_must_have(
        png_create_read_struct(PNG_LIBPNG_VER_STRING, &from, on_png_error, ignore_png_warning));
    png_infop info = vp_must_have(png_create_info_struct(png));
    bool whole = read_rgba(png, info, file, picture);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
    if (whole)
        lay_on_white(picture);
    else
        vp_picture_free(picture);
    return whole;
}

bool vp_png_write(const vp_picture *picture, const char *path, vp_error *error)
{
    vp_output output;
    if (!vp_output_open(&output, path, error))
        return false;
    uint8_t *bytes = vp_alloc(vp_picture_size(picture), 3);
    for (size_t i = 0; i < 3 * vp_picture_size(picture); i++)
        bytes[i] = (uint8_t)(picture->pixels[i / 3] >> (16 - 8 * (i % 3)));

    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = (png_uint_32)picture->width,
        .height = (png_uint_32)picture->height,
        .format = PNG_FORMAT_RGB,
    };
    if (!png_image_write_to_stdio(&image, output.file, 0, bytes, 0, NULL) && !ferror(output.file))
        vp_fail(error, "cannot write %s: %s", vp_escape(path).text, image.message);
    free(bytes);
    return vp_output_close(&output, error);
}
