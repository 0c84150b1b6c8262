#include "emu/chip/stream.h"

/* How many pixels lie straight ahead with nothing special about them: inside the memory, and not
 * the first or last of a line or of a frame. */
static int64_t plain_pixels_ahead(const vp_panel *panel, const vp_axis *axis, int size)
{
    uint64_t into_frame = panel->frames.pixels_into_frame;
    const vp_module_info *info = &panel->module->info;
    if (into_frame == 0 || axis->pointer == axis->start || axis->end >= size ||
        !vp_memory_holds(&panel->memory, panel->window.columns.pointer, panel->window.rows.pointer))
        return 0;
    int64_t in_line = axis->down ? axis->pointer - axis->end : axis->end - axis->pointer;
    return vp_max(vp_min(in_line, (int64_t)info->width * info->height - (int64_t)into_frame - 1),
                  0);
}

void vp_stream_open(vp_panel *panel, const vp_word *byte, vp_time until_ps)
{
    const vp_memory *memory = &panel->memory;
    const vp_addressing *window = &panel->window;
    bool rows_first = window->rows_first;
    const vp_axis *axis = rows_first ? &window->rows : &window->columns;
    int64_t ahead = plain_pixels_ahead(panel, axis, rows_first ? memory->rows : memory->columns);
    if (ahead == 0 || !vp_log_is_open(&panel->log, VP_COMMAND_PIXELS) || panel->init.waiting)
        return;
    unsigned size = panel->chip->plain_pixel_size(panel);
    int step = axis->down ? -1 : 1;
    panel->stream = (vp_stream){
        .until_ps = size ? until_ps : 0,
        .index = (ptrdiff_t)vp_memory_index(memory, window->columns.pointer, window->rows.pointer),
        .stride = (ptrdiff_t)step * (rows_first ? memory->columns : 1),
        .column_step = (uint16_t)(rows_first ? 0 : step),
        .row_step = (uint16_t)(rows_first ? step : 0),
        .pixels_ahead = (unsigned)ahead,
        .pixel_size = size,
        .rs = byte->rs,
    };
}

/* Returns the time of the last pixel. */
static inline vp_time store_run(vp_panel *panel, const vp_clock *clock, const uint8_t *bytes,
                                unsigned pixels, unsigned size)
{
    const vp_stream *stream = &panel->stream;
    /* The clock's arithmetic, with its division taken out of the loop. */
    const uint64_t halves_per_pixel = (uint64_t)size * VP_HALVES_PER_BYTE;
    const uint64_t first_latch = halves_per_pixel - 1;
    const uint64_t hz = clock->hz;
    uint64_t fraction = (clock->now_fraction + first_latch * clock->half_fraction) % hz;
    uint64_t step_fraction = halves_per_pixel * clock->half_fraction % hz;
    vp_time step_ps = (vp_time)halves_per_pixel * clock->half_ps +
                      (vp_time)(halves_per_pixel * clock->half_fraction / hz);
    vp_stamp stamp = {vp_clock_after(clock, first_latch), panel->origin, panel->log.entry.number,
                      panel->log.last_name};

    const ptrdiff_t stride = stream->stride;
    ptrdiff_t index = stream->index;
    uint32_t *cells = panel->memory.cells;
    vp_stamp *stamps = panel->memory.stamps;
    for (; pixels > 0; pixels--, bytes += size, index += stride) {
        cells[index] = size == 2 ? (uint32_t)bytes[0] << 8 | bytes[1]
                                 : vp_cell_from_666(bytes[0], bytes[1], bytes[2]);
        stamps[index] = stamp;
        fraction += step_fraction;
        bool carry = fraction >= hz;
        fraction -= carry ? hz : 0;
        stamp.time_ps += step_ps + carry;
    }
    return stamps[index - stride].time_ps;
}

size_t vp_stream_put_run(vp_panel *panel, const vp_clock *clock, const uint8_t *bytes, size_t count)
{
    const vp_stream *stream = &panel->stream;
    unsigned size = stream->pixel_size;
    count = (size_t)vp_min((int64_t)count, (int64_t)stream->pixels_ahead * size);
    unsigned pixels = (unsigned)vp_clock_bytes_by(clock, count, stream->until_ps - 1) / size;
    if (pixels == 0)
        return 0;

    size_t taken = (size_t)pixels * size;
    for (size_t i = 0; i < taken && panel->callbacks.on_command; i++)
        vp_log_digest(&panel->log, bytes[i], 1);
    vp_stream_pass(panel, pixels, store_run(panel, clock, bytes, pixels, size));
    return taken;
}
