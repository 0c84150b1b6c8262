#include "emu/chip/memory.h"

#include "emu/base/colour.h"
#include "emu/chip/state.h"

void vp_memory_scramble(vp_memory *memory, int bits_per_pixel, uint64_t seed)
{
    size_t count = (size_t)memory->columns * (size_t)memory->rows;
    uint32_t depth = bits_per_pixel == 18 ? VP_CELL_666 : VP_CELL_565;
    uint64_t state = seed;
    for (size_t i = 0; i < count; i++) {
        /* Knuth's MMIX generator, whose top bits are the good ones. */
        state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        if (!memory->stamps[i].command_number)
            memory->cells[i] = depth | (uint32_t)(state >> (64 - bits_per_pixel));
    }
}

bool vp_memory_store(vp_panel *panel, const vp_word *word, vp_point at, uint32_t value)
{
    vp_memory *memory = &panel->memory;
    if (!vp_memory_holds(memory, at.x, at.y)) {
        vp_report(panel, &vp_common_rules[VP_RULE_OUTSIDE],
                  "a pixel went to column %d, row %d; the memory has %d columns and %d rows",
                  (int16_t)at.x, (int16_t)at.y, memory->columns, memory->rows);
        return false;
    }
    size_t index = vp_memory_index(memory, at.x, at.y);
    memory->cells[index] = value;
    memory->stamps[index] =
        (vp_stamp){word->latch_ps, word->origin, panel->log.entry.number, panel->log.last_name};
    return true;
}

bool vp_memory_store_dots(vp_panel *panel, const vp_word *byte, vp_point top, unsigned count)
{
    vp_memory *memory = &panel->memory;
    bool is_inside = vp_memory_holds(memory, top.x, top.y) && top.y + (int)count <= memory->rows;
    for (unsigned dot = 0; dot < count && !is_inside; dot++) {
        if (!vp_memory_store(panel, byte, (vp_point){top.x, top.y + (int)dot},
                             byte->value >> dot & 1))
            return false;
    }
    const vp_stamp stamp = {byte->latch_ps, byte->origin, panel->log.entry.number,
                            panel->log.last_name};
    const size_t stride = (size_t)memory->columns;
    uint32_t *cell = memory->cells + vp_memory_index(memory, top.x, top.y);
    vp_stamp *stamps = memory->stamps + vp_memory_index(memory, top.x, top.y);
    for (uint32_t dots = byte->value; count--; dots >>= 1, cell += stride, stamps += stride) {
        *cell = dots & 1;
        *stamps = stamp;
    }
    return true;
}

static uint64_t pixels_per_frame(const vp_panel *panel)
{
    return (uint64_t)panel->module->info.width * (uint64_t)panel->module->info.height;
}

static uint64_t cells_written_since(const vp_memory *memory, vp_time since_ps)
{
    uint64_t count = 0;
    for (size_t i = 0; i < vp_memory_index(memory, 0, memory->rows); i++)
        count += memory->stamps[i].time_ps >= since_ps;
    return count;
}

void vp_frames_count(vp_panel *panel, const vp_word *word, unsigned pixels)
{
    vp_frames *frames = &panel->frames;
    if (frames->pixels_into_frame == 0)
        frames->start_ps = word->start_ps;
    frames->pixels += pixels;
    frames->pixels_into_frame += pixels;
    if (frames->pixels_into_frame < pixels_per_frame(panel))
        return;

    frames->pixels_into_frame = 0;
    if (cells_written_since(&panel->memory, frames->start_ps) < pixels_per_frame(panel))
        return;
    vp_time duration_ps = word->latch_ps - frames->start_ps;
    frames->fastest_ps = frames->frames ? vp_min(frames->fastest_ps, duration_ps) : duration_ps;
    frames->first_end_ps = frames->frames ? frames->first_end_ps : word->latch_ps;
    frames->last_start_ps = frames->start_ps;
    frames->last_end_ps = word->latch_ps;
    frames->frames++;
}

static vp_point pointer(const vp_panel *panel)
{
    return (vp_point){panel->window.columns.pointer, panel->window.rows.pointer};
}

static bool starts_a_full_sweep(const vp_axis *axis, int size)
{
    return axis->pointer == axis->start && axis->start + axis->end == size - 1 &&
           (axis->start == 0 || axis->end == 0);
}

static void begin_pixel(vp_panel *panel, const vp_word *word)
{
    if (starts_a_full_sweep(&panel->window.columns, panel->memory.columns) &&
        starts_a_full_sweep(&panel->window.rows, panel->memory.rows))
        panel->frames.pixels_into_frame = 0;
    vp_log_pixels(panel, word, 1, pointer(panel));
    if (!panel->ledger.open.number)
        vp_ledger_open_window(panel);
    if (panel->log.pixel_count == vp_write_area(&panel->ledger.open) + 1)
        panel->ledger.open.end.origin = word->origin;
}

uint32_t vp_pixel_peek(const vp_panel *panel)
{
    const vp_memory *memory = &panel->memory;
    vp_point at = pointer(panel);
    if (!vp_memory_holds(memory, at.x, at.y))
        return 0;
    return memory->cells[vp_memory_index(memory, at.x, at.y)];
}

void vp_pixel_put(vp_panel *panel, const vp_word *word, uint32_t value)
{
    begin_pixel(panel, word);
    if (vp_memory_store(panel, word, pointer(panel), value))
        vp_frames_count(panel, word, 1);
    vp_addressing_step(&panel->window);
}

void vp_pixel_skip(vp_panel *panel, const vp_word *word)
{
    begin_pixel(panel, word);
    vp_addressing_step(&panel->window);
}
