/* The shortcut for a stream of pixels. Once a chip has taken a pixel, those that lie straight ahead
 * have nothing special about them, so their bytes go to the memory without the framing or the chip.
 *
 * Whatever may change the meaning of the next byte closes the stream. */
#ifndef VP_STREAM_H
#define VP_STREAM_H

#include "emu/base/colour.h"
#include "emu/chip/state.h"

/* After the chip has had `byte`: opens the stream up to `until_ps`, if that ended a plain pixel. */
void vp_stream_open(vp_panel *panel, const vp_word *byte, vp_time until_ps);

/* Takes whole pixels from back-to-back bytes that follow a pixel. Returns the number of bytes. */
size_t vp_stream_put_run(vp_panel *panel, const vp_clock *clock, const uint8_t *bytes,
                         size_t count);

/* Counts pixels that have been stored, and moves past them. */
static inline void vp_stream_pass(vp_panel *panel, unsigned pixels, vp_time latch_ps)
{
    vp_stream *stream = &panel->stream;
    vp_addressing *window = &panel->window;
    stream->index += (ptrdiff_t)pixels * stream->stride;
    window->columns.pointer = (uint16_t)(window->columns.pointer + pixels * stream->column_step);
    window->rows.pointer = (uint16_t)(window->rows.pointer + pixels * stream->row_step);
    panel->frames.pixels += pixels;
    panel->frames.pixels_into_frame += pixels;
    panel->log.pixel_count += pixels;
    panel->log.entry.byte_count += (uint64_t)pixels * stream->pixel_size;
    panel->log.entry.end_ps = panel->log.last_latch_ps = latch_ps;
    stream->pixels_ahead -= pixels;
    if (stream->pixels_ahead == 0)
        vp_stream_close(stream);
}

/* Takes a data byte, while the stream is open. */
static inline void vp_stream_put(vp_panel *panel, const vp_word *byte)
{
    const vp_stream *stream = &panel->stream;
    vp_word *part = &panel->part;
    if (part->size + 1U < stream->pixel_size) {
        vp_word_append(part, byte);
        return;
    }
    vp_log *log = &panel->log;
    uint32_t value = part->value << 8 | byte->value;
    part->size = 0;
    if (panel->callbacks.on_command)
        vp_log_digest(log, value, stream->pixel_size);
    log->entry.pause_ps = vp_max(log->entry.pause_ps, part->start_ps - part->quiet_since_ps);
    panel->memory.stamps[stream->index] =
        (vp_stamp){byte->latch_ps, part->origin, log->entry.number, log->last_name};
    panel->memory.cells[stream->index] =
        stream->pixel_size == 2 ? value
                                : vp_cell_from_666(value >> 16, value >> 8 & 0xFF, value & 0xFF);
    vp_stream_pass(panel, 1, byte->latch_ps);
}

#endif
