#include "emu/chip/ledger.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/util.h"
#include "emu/chip/state.h"

vp_box vp_glass_box(const vp_panel *panel)
{
    const vp_module *module = panel->module;
    vp_point size = {module->info.width, module->info.height};
    vp_point origin = module->glass.origin;
    vp_point memory = {panel->memory.columns, panel->memory.rows};
    vp_box box = {{0, 0}, {memory.x - 1, memory.y - 1}};
    if (size.x == memory.x && size.y == memory.y)
        return box;
    vp_line top = panel->chip->line(panel, origin.y);
    box.first.x = top.reversed ? memory.x - origin.x - size.x : origin.x;
    box.last.x = box.first.x + size.x - 1;
    int bottom = panel->chip->line(panel, origin.y + size.y - 1).row;
    if (module->info.bits_per_pixel == 1 && !panel->ledger.has_scrolled) {
        box.last.y = size.y - 1;
    } else if (module->info.bits_per_pixel > 1 && abs(bottom - top.row) == size.y - 1) {
        box.first.y = (int)vp_min(top.row, bottom);
        box.last.y = (int)vp_max(top.row, bottom);
    }
    return box;
}

/* Steps from the start of an axis, as its counter takes them. */
static int steps_to(const vp_axis *axis, uint16_t address, uint16_t mask)
{
    return (axis->down ? axis->start - address : address - axis->start) & mask;
}

static vp_write write_for_window(const vp_panel *panel)
{
    const vp_addressing *window = &panel->window;
    const vp_axis *fast = window->rows_first ? &window->rows : &window->columns;
    const vp_axis *slow = window->rows_first ? &window->columns : &window->rows;
    int length = steps_to(fast, fast->end, window->mask) + 1;
    vp_point start = {(int16_t)window->columns.start, (int16_t)window->rows.start};
    vp_point end = {(int16_t)window->columns.end, (int16_t)window->rows.end};
    return (vp_write){
        .window = {{(int)vp_min(start.x, end.x), (int)vp_min(start.y, end.y)},
                   {(int)vp_max(start.x, end.x), (int)vp_max(start.y, end.y)}},
        .length = length,
        .lines = steps_to(slow, slow->end, window->mask) + 1,
        .offset = (uint64_t)steps_to(slow, slow->pointer, window->mask) * (uint64_t)length +
                  (uint64_t)steps_to(fast, fast->pointer, window->mask),
    };
}

void vp_ledger_open(vp_panel *panel, vp_write write)
{
    write.at = (vp_mark){panel->log.entry.start_ps, panel->log.entry.origin};
    write.number = panel->log.entry.number;
    panel->ledger.open = write;
    panel->ledger.stray.is_running = false;
}

void vp_ledger_open_window(vp_panel *panel)
{
    vp_ledger_open(panel, write_for_window(panel));
    panel->ledger.walk = panel->window;
}

/* Of the first `count` addresses of an axis, those from `low` to `high`. */
static int64_t count_within(const vp_axis *axis, int64_t count, int low, int high)
{
    int64_t first = axis->down ? (int16_t)axis->start - count + 1 : (int16_t)axis->start;
    return vp_max(vp_min(first + count - 1, high) - vp_max(first, low) + 1, 0);
}

/* Of the first `pixels` of the open write's window, those on the glass. */
static int64_t count_on_glass(const vp_ledger *ledger, vp_box glass, uint64_t pixels)
{
    const vp_addressing *walk = &ledger->walk;
    int64_t lines = (int64_t)pixels / ledger->open.length;
    int64_t rest = (int64_t)pixels % ledger->open.length;
    if (walk->rows_first)
        glass = (vp_box){{glass.first.y, glass.first.x}, {glass.last.y, glass.last.x}};
    const vp_axis *fast = walk->rows_first ? &walk->rows : &walk->columns;
    const vp_axis *slow = walk->rows_first ? &walk->columns : &walk->rows;
    int64_t whole = count_within(slow, lines, glass.first.y, glass.last.y);
    int64_t has_rest = count_within(slow, lines + 1, glass.first.y, glass.last.y) - whole;
    return whole * count_within(fast, ledger->open.length, glass.first.x, glass.last.x) +
           has_rest * count_within(fast, rest, glass.first.x, glass.last.x);
}

/* The write under way, as it stands. A chip with pages counts for itself. */
static vp_write open_write(const vp_panel *panel)
{
    const vp_ledger *ledger = &panel->ledger;
    vp_write write = ledger->open;
    write.end = (vp_mark){panel->log.entry.end_ps, write.end.origin};
    if (write.has_pages)
        return write;
    uint64_t area = vp_write_area(&write);
    uint64_t start = write.offset % area;
    write.got = panel->log.pixel_count;
    uint64_t fresh = write.got < area ? write.got : area;
    uint64_t to_end = fresh < area - start ? fresh : area - start;
    vp_box glass = vp_glass_box(panel);
    write.wrapped = write.got - fresh;
    write.off_glass = fresh - (uint64_t)(count_on_glass(ledger, glass, start + to_end) -
                                         count_on_glass(ledger, glass, start) +
                                         count_on_glass(ledger, glass, fresh - to_end));
    return write;
}

static void book(const vp_write *write, uint64_t size, uint64_t bytes[VP_FATES])
{
    uint64_t wrapped = write->got ? size * write->wrapped / write->got : 0;
    uint64_t off_glass = write->got ? size * write->off_glass / write->got : 0;
    bytes[VP_WRAPPED] += wrapped;
    bytes[VP_OFF_GLASS] += off_glass;
    bytes[VP_SHOWN] += size - wrapped - off_glass;
}

void vp_ledger_tally(const vp_panel *panel, uint64_t bytes[VP_FATES])
{
    memcpy(bytes, panel->ledger.bytes, sizeof panel->ledger.bytes);
    if (panel->ledger.open.number) {
        vp_write write = open_write(panel);
        book(&write, panel->log.entry.byte_count, bytes);
    }
}

static vp_box around(vp_box a, vp_box b)
{
    return (vp_box){{(int)vp_min(a.first.x, b.first.x), (int)vp_min(a.first.y, b.first.y)},
                    {(int)vp_max(a.last.x, b.last.x), (int)vp_max(a.last.y, b.last.y)}};
}

static vp_slip *last_slip(vp_ledger *ledger)
{
    return ledger->slip_count ? &ledger->slips[ledger->slip_count - 1] : NULL;
}

/* Working drivers make many of these. */
static bool is_commonplace(vp_slip_kind kind)
{
    return kind == VP_SLIP_SHORT || kind == VP_SLIP_REPEAT;
}

static void add_slip(vp_ledger *ledger, vp_slip_kind kind, const vp_write *write,
                     const char *command)
{
    vp_slip *last = last_slip(ledger);
    if (last && last->kind == kind && last->command == command && last->write.got == write->got &&
        vp_write_area(&last->write) == vp_write_area(write)) {
        last->count++;
        last->last_number = write->number;
        last->windows = around(last->windows, write->window);
    } else if (ledger->slip_count < (is_commonplace(kind) ? VP_MAX_SLIPS / 2 : VP_MAX_SLIPS)) {
        ledger->slips[ledger->slip_count++] =
            (vp_slip){kind, *write, command, write->window, 1, write->number};
    }
}

static bool has_same_window(const vp_write *write, const vp_write *last)
{
    return last->got && !memcmp(&write->window, &last->window, sizeof write->window);
}

/* One command has split a write, without moving the pointer, and the write lacks just that much. */
static bool has_lost_one_to_a_command(const vp_write *write, const vp_write *last)
{
    return has_same_window(write, last) && write->number == last->number + 2 && last->offset == 0 &&
           write->offset == last->got && last->got + 1 + write->got == vp_write_area(write);
}

/* A driver may send a window's pixels in parts, with commands between them. */
static void go_on_with_short_write(vp_ledger *ledger, const vp_write *write)
{
    vp_slip *slip = last_slip(ledger);
    if (!slip || slip->kind != VP_SLIP_SHORT || slip->count > 1 ||
        slip->last_number != ledger->last.number || !has_same_window(write, &slip->write) ||
        write->offset != slip->write.got)
        return;
    slip->write.got += write->got;
    slip->write.end = write->end;
    slip->last_number = write->number;
    ledger->slip_count -= slip->write.got >= vp_write_area(write);
}

void vp_ledger_close(vp_panel *panel, char *meaning, size_t size)
{
    vp_ledger *ledger = &panel->ledger;
    vp_write write = open_write(panel);
    uint64_t area = vp_write_area(&write);
    bool is_short = write.offset == 0 && write.got < area;
    book(&write, panel->log.entry.byte_count, ledger->bytes);
    go_on_with_short_write(ledger, &write);
    bool is_long = write.offset + write.got > area &&
                   !(write.runs_on && (write.offset + write.got) % area == 0);
    if (write.wrapped || is_long)
        add_slip(ledger, VP_SLIP_LONG, &write, NULL);
    else if (is_short)
        add_slip(ledger, VP_SLIP_SHORT, &write, NULL);
    else if (write.off_glass)
        add_slip(ledger, VP_SLIP_OFF_GLASS, &write, NULL);
    else if (has_same_window(&write, &ledger->last) && write.offset == ledger->last.offset)
        add_slip(ledger, VP_SLIP_REPEAT, &write, NULL);
    if (has_lost_one_to_a_command(&write, &ledger->last)) {
        vp_ledger_stray(panel, (vp_stray){ledger->after_last}, write.has_pages ? 1 : 2);
        ledger->stray.is_running = false;
    }
    ledger->after_last = panel->here;
    ledger->writes++;
    ledger->last = write;
    ledger->open.number = 0;

    unsigned pixels = vp_pixels_in_unit(&write);
    if (meaning && write.wrapped)
        vp_append(meaning, size, "; %" PRIu64 " wrapped over earlier ones", pixels * write.wrapped);
    if (meaning && write.off_glass)
        vp_append(meaning, size, "; %" PRIu64 " off the glass", pixels * write.off_glass);
    if (meaning && is_short && !write.is_one_page &&
        area < (uint64_t)panel->memory.columns * (uint64_t)panel->memory.rows / pixels)
        vp_append(meaning, size, "; the window has %" PRIu64, pixels * area);
}

void vp_ledger_note_empty_window(vp_panel *panel, vp_mark at)
{
    vp_write write = write_for_window(panel);
    const vp_module_info *info = &panel->module->info;
    write.at = write.end = at;
    /* Many inits end with RAMWR. */
    if (panel->frames.pixels ||
        vp_write_area(&write) < (uint64_t)info->width * (uint64_t)info->height)
        add_slip(&panel->ledger, VP_SLIP_SHORT, &write, NULL);
}

void vp_ledger_drop(vp_panel *panel, unsigned bytes, const char *command)
{
    vp_ledger *ledger = &panel->ledger;
    const vp_command *entry = &panel->log.entry;
    vp_slip *last = last_slip(ledger);
    if (last && last->kind == VP_SLIP_DROPPED && last->last_number == entry->number)
        last->write.got += bytes;
    else if (entry->byte_count == VP_FEWEST_DROPPED_BYTES && panel->log.commands)
        add_slip(ledger, VP_SLIP_DROPPED,
                 &(vp_write){{entry->start_ps, entry->origin},
                             .number = entry->number,
                             .got = entry->byte_count},
                 command);
}

void vp_ledger_misplace(vp_panel *panel, unsigned bytes, bool is_first)
{
    vp_ledger *ledger = &panel->ledger;
    ledger->bytes[VP_DROPPED] += bytes;
    if (is_first)
        add_slip(ledger, VP_SLIP_DROPPED, &(vp_write){panel->here, .number = panel->log.entries},
                 panel->log.last_name);
    vp_slip *last = last_slip(ledger);
    if (last && last->kind == VP_SLIP_DROPPED)
        last->write.got += bytes;
}

void vp_ledger_note_parameters(vp_panel *panel, const char *command, unsigned got, unsigned wanted,
                               vp_mark at)
{
    add_slip(&panel->ledger, VP_SLIP_PARAMETERS,
             &(vp_write){at, at, panel->log.entries, .length = (int)wanted, .lines = 1, .got = got},
             command);
}

void vp_ledger_stray(vp_panel *panel, vp_stray stray, unsigned bytes)
{
    vp_ledger *ledger = &panel->ledger;
    ledger->bytes[VP_AS_COMMAND] += bytes;
    if (!ledger->stray.is_certain)
        ledger->stray = stray;
    ledger->stray.is_certain = ledger->stray.is_running = true;
    panel->findings.are_consequences = true;
}
