#include "frontend/host/native.h"

#include <sys/stat.h>
#include <unistd.h>

#include "frontend/formats/readers/readers.h"
#include "frontend/host/libraries/png_file.h"
#include "frontend/host/libraries/unpack.h"
#include "frontend/host/os/file.h"
#include "frontend/host/os/read_ahead.h"
#include "frontend/host/os/terminal.h"

static const vp_format *const formats[] = {
    &vp_elf_format,
    &vp_dsview_format,
    &vp_sigrok_format,
    &vp_saleae_format,
    &vp_hex_format,
    &vp_trace_format,
    &vp_vcd_format,
    &vp_i2c_export_format,
    &vp_i2c_annotations_format,
    &vp_spi_export_format,
    &vp_csv_format,
    &vp_raw_format,
    NULL,
};

static ssize_t fill_block(void *self, char *block, size_t room)
{
    const vp_pump *pump = self;
    return (ssize_t)pump->fill(pump->self, block, room);
}

static void pump_on_two_threads(const vp_pump *pump)
{
    vp_read_ahead *ahead = vp_read_ahead_start(fill_block, (void *)pump);
    char *block = NULL;
    ssize_t size = vp_read_ahead_take(ahead, &block);
    while (size > 0 && pump->drain(pump->self, block, (size_t)size))
        size = vp_read_ahead_take(ahead, &block);
    vp_read_ahead_stop(ahead);
}

static FILE *open_file(const char *path)
{
    return fopen(path, "rb");
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

/* access() lets root write anywhere. */
static bool can_write_in(const char *folder)
{
    struct stat status;
    return stat(folder, &status) == 0 && (status.st_mode & 0222) && access(folder, W_OK) == 0;
}

const vp_host vp_native_host = {
    .formats = formats,
    .open = vp_file_open,
    .print_inked = vp_print_inked,
    .show_progress = vp_progress_show,
    .clear_progress = vp_progress_clear,
    .start_gunzip = vp_start_gunzip,
    .open_temporary = tmpfile,
    .unzip = &vp_native_unzip,
    .pump = pump_on_two_threads,
    .open_file = open_file,
    .exists = exists,
    .can_write_in = can_write_in,
    .read_picture = vp_png_read,
    .write_picture = vp_png_write,
};
