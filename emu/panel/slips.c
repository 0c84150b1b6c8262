#include "emu/panel/slips.h"

#include <stdio.h>
#include <stdlib.h>

#include "emu/base/units.h"
#include "emu/base/util.h"
#include "emu/chip/state.h"
#include "emu/panel/diagnose.h"

enum {
    FEWEST_LOST_PIXEL_BYTES = 16, /* fewer may be surplus parameters */
    NARROWEST_TELLING_WINDOW = 4, /* in less, a count fits another size by chance */
    MOST_ODD_WRITES = 3,
    ENTRIES_IN_REACH = 12 /* of the log: a slip can upset the next write */
};

#define LONGEST_PAUSE_IN_A_WRITE_PS VP_MS(100)
#define INCLUSIVE "End addresses are inclusive: send start + size - 1."

/* What some cells of the memory hold. */
typedef struct contents {
    uint64_t unwritten, own; /* the second by the writes from `first` to `last` */
    bool is_plain;           /* those have one value */
} contents;

static contents look_into(const vp_memory *memory, vp_box box, vp_box within, uint64_t first,
                          uint64_t last)
{
    contents seen = {.is_plain = true};
    uint32_t value = 0;
    for (int y = (int)vp_max(box.first.y, within.first.y); y <= vp_min(box.last.y, within.last.y);
         y++) {
        for (int x = (int)vp_max(box.first.x, within.first.x);
             x <= vp_min(box.last.x, within.last.x); x++) {
            size_t cell = vp_memory_index(memory, x, y);
            uint64_t number = memory->stamps[cell].command_number;
            seen.unwritten += !number;
            if (!number || number < first || number > last)
                continue;
            seen.is_plain &= !seen.own++ || memory->cells[cell] == value;
            value = memory->cells[cell];
        }
    }
    return seen;
}

/* The size, one off each way at most, that a write's pixels would fill; 0 if there is none. */
static vp_point size_that_was_meant(const vp_write *write)
{
    int step = write->got > vp_write_area(write) ? 1 : -1;
    const vp_point sizes[] = {{write->length + step, write->lines + step},
                              {write->length + step, write->lines},
                              {write->length, write->lines + step}};
    for (size_t i = 0; i < VP_COUNT(sizes) && !write->offset &&
                       write->length >= NARROWEST_TELLING_WINDOW && write->lines > 1;
         i++) {
        int64_t area = (int64_t)sizes[i].x * sizes[i].y;
        if (area == (int64_t)write->got &&
            llabs(area - (int64_t)vp_write_area(write)) >= NARROWEST_TELLING_WINDOW)
            return sizes[i];
    }
    return (vp_point){0, 0};
}

/* With its control byte, it is as long as the buffer of a common I2C library. */
static bool fills_an_i2c_buffer(const vp_panel *panel, const vp_write *write)
{
    uint64_t bytes = write->got + 1;
    return panel->serial.is_i2c && bytes >= 16 && bytes <= 256 && !(bytes & (bytes - 1));
}

static void describe_count(const vp_panel *panel, const vp_slip *slip, vp_diagnosis *words)
{
    const vp_write *write = &slip->write;
    const char *which = slip->count > 1 ? "each" : "a";
    const char *units = write->has_pages ? "bytes" : "pixels";
    uint64_t area = vp_write_area(write);
    vp_point meant = size_that_was_meant(write);
    if (slip->kind == VP_SLIP_SHORT && slip->count > 1 && fills_an_i2c_buffer(panel, write)) {
        vp_explain(words, "Send the rest in further transfers, each with the control byte 40.",
                   "every transfer stops after %" PRIu64
                   " bytes, the size of a common I2C buffer, so %" PRIu64 " of %" PRIu64
                   " bytes arrive",
                   write->got + 1, write->got, area);
    } else if (meant.x) {
        vp_explain(words, INCLUSIVE, "%s window of %dx%d got %dx%d %s%s: ends are inclusive", which,
                   write->length, write->lines, meant.x, meant.y, units,
                   meant.x != write->length ? ", so the picture is skewed" : "");
    } else if (write->is_one_page && !write->runs_on && write->got >= 2 * area) {
        vp_explain(words,
                   "Set the page and the column before each page. An SSD1306 also has a horizontal "
                   "mode: 20 00.",
                   "a page of %" PRIu64 " bytes got %" PRIu64
                   ", since the pointer stays on its page in page mode",
                   area, write->got);
    } else {
        vp_explain(
            words,
            write->got < area
                ? "Send as many pixels as the window has. Check the length: it is in bytes, and "
                  "may not fit its type."
                : "Check the window's ends against the size of what is drawn, and send a command "
                  "before anything that is not pixels.",
            "%s %s of %" PRIu64 " %s got %" PRIu64 "%s", which,
            write->is_one_page ? "page" : "window", area, units, write->got,
            write->offset ? ", and they did not begin at its start" : "");
    }
}

static void describe(const vp_panel *panel, const vp_slip *slip, vp_cause *found)
{
    const vp_write *write = &slip->write;
    vp_diagnosis *words = &found->words;
    found->at = write->at;
    found->rule = &vp_common_rules[VP_RULE_WINDOW];
    if (slip->kind == VP_SLIP_DROPPED) {
        const char *opener =
            panel->module->framing->kind == VP_FRAMING_START_BYTE ? "index R22" : "RAMWR";
        char advice[100] = "";
        vp_append(advice, sizeof advice, "Send %s before pixels. Any other command ends them.",
                  opener);
        found->rule = &vp_common_rules[VP_RULE_DROPPED];
        vp_explain(words, advice,
                   "%" PRIu64
                   " bytes were dropped, since no %s came before them; the last command was %s",
                   write->got, opener, slip->command);
    } else if (slip->kind == VP_SLIP_PARAMETERS) {
        vp_explain(words, "Send all of them, as data.", "%s got %" PRIu64 " of its %d parameters",
                   slip->command, write->got, write->length);
    } else if (slip->kind == VP_SLIP_REPEAT) {
        vp_explain(words, "Set the address before each write, or go on without a new command.",
                   "%s went to the same place as the one before",
                   slip->count > 1 ? "each write" : "a write");
    } else if (slip->kind == VP_SLIP_OFF_GLASS) {
        found->rule = &vp_common_rules[VP_RULE_OFF_GLASS];
        vp_explain(words, "Check its addresses against the size of the glass.",
                   "%" PRIu64 " of a write's %" PRIu64 " %s went off the glass", write->off_glass,
                   write->got, write->has_pages ? "bytes" : "pixels");
    } else {
        describe_count(panel, slip, words);
        if (slip->kind == VP_SLIP_LONG && write->end.origin && !size_that_was_meant(write).x)
            found->at = write->end;
    }
    words->blank = false;
}

/* An input may end in the middle of anything, even of a pixel. */
static bool may_be_cut_off(const vp_panel *panel, const vp_slip *slip)
{
    bool is_last =
        slip->last_number + (panel->log.entry.kind == VP_COMMAND_IGNORED) == panel->log.entries;
    return slip->kind == VP_SLIP_SHORT && slip->count == 1 && is_last &&
           !panel->sender_has_stopped &&
           panel->serial.now_ps - slip->write.end.time_ps < LONGEST_PAUSE_IN_A_WRITE_PS &&
           !size_that_was_meant(&slip->write).x;
}

/* Whether the picture shows that the slip has done harm. */
static bool has_harmed(const vp_panel *panel, const vp_slip *slip, unsigned unwritten)
{
    const vp_write *write = &slip->write;
    if (slip->kind == VP_SLIP_DROPPED)
        return write->got >= FEWEST_LOST_PIXEL_BYTES;
    vp_point meant = size_that_was_meant(write);
    if (slip->kind == VP_SLIP_SHORT ? !meant.x && !unwritten
                                    : slip->kind != VP_SLIP_LONG || !meant.x)
        return false;
    contents seen = look_into(&panel->memory, slip->windows, vp_glass_box(panel), write->number,
                              slip->last_number);
    bool is_marred =
        2 * seen.own >= (uint64_t)vp_min((int64_t)write->got, (int64_t)vp_write_area(write)) &&
        !seen.is_plain;
    if (slip->kind == VP_SLIP_LONG)
        return is_marred;
    if (write->is_one_page) /* a line of text is short too, and then the fault is not to clear */
        return seen.unwritten && 4 * seen.unwritten >= unwritten;
    return seen.unwritten || (is_marred && meant.x && meant.x != write->length);
}

/* Whether it can account for unwritten memory elsewhere: the hole is no larger than what it sent.
 */
static bool may_have_missed(const vp_panel *panel, const vp_slip *slip, unsigned unwritten)
{
    const vp_write *write = &slip->write;
    uint64_t pixels = (uint64_t)vp_max((int64_t)write->got, (int64_t)vp_write_area(write)) *
                      vp_pixels_in_unit(write);
    if (slip->kind == VP_SLIP_SHORT)
        return false;
    if (slip->kind == VP_SLIP_PARAMETERS || slip->kind == VP_SLIP_DROPPED)
        return panel->ledger.writes > 0;
    return unwritten <= slip->count * pixels &&
           (slip->kind != VP_SLIP_OFF_GLASS ||
            vp_rule_is_judged(panel, &vp_common_rules[VP_RULE_OFF_GLASS]));
}

/* A driver may clear hidden memory, or draw there and scroll it in. */
static bool draws_off_glass(const vp_panel *panel, vp_cause *found)
{
    const vp_ledger *ledger = &panel->ledger;
    const vp_memory *memory = &panel->memory;
    uint64_t off = ledger->bytes[VP_OFF_GLASS];
    uint64_t all = off + ledger->bytes[VP_SHOWN];
    if (ledger->has_scrolled || 5 * off < all || !off ||
        !vp_rule_is_judged(panel, &vp_common_rules[VP_RULE_OFF_GLASS]))
        return false;
    vp_box glass = vp_glass_box(panel);
    vp_box whole = {{0, 0}, {memory->columns - 1, memory->rows - 1}};
    vp_box below = {{0, glass.last.y + 1}, whole.last};
    vp_box above = {{0, 0}, {whole.last.x, glass.first.y - 1}};
    vp_box right = {{glass.last.x + 1, 0}, whole.last};
    vp_box left = {{0, 0}, {glass.first.x - 1, whole.last.y}};
    bool has_rows = !look_into(memory, below, whole, 0, UINT64_MAX).is_plain ||
                    !look_into(memory, above, whole, 0, UINT64_MAX).is_plain;
    if (!has_rows && look_into(memory, right, whole, 0, UINT64_MAX).is_plain &&
        look_into(memory, left, whole, 0, UINT64_MAX).is_plain)
        return false;
    char advice[100] = "";
    vp_append(advice, sizeof advice, "Set the driver up for %dx%d.", panel->module->info.width,
              panel->module->info.height);
    char share[40] = "half of each frame goes";
    if (2 * off != all)
        snprintf(share, sizeof share, "%u %% of the pixels go", (unsigned)(100 * off / all));
    vp_explain(&found->words, advice, "%s to %s that this glass lacks", share,
               !has_rows                ? "columns"
               : ledger->last.has_pages ? "pages"
                                        : "rows");
    found->words.blank = false;
    found->rule = &vp_common_rules[VP_RULE_OFF_GLASS];
    for (size_t i = ledger->slip_count; i-- > 0;)
        found->at = ledger->slips[i].write.off_glass ? ledger->slips[i].write.at : found->at;
    return true;
}

/* The first is the cause, since it may bring about the others. */
bool vp_blame_a_write(const vp_panel *panel, unsigned unwritten, vp_cause *found)
{
    const vp_ledger *ledger = &panel->ledger;
    for (const vp_slip *slip = ledger->slips; slip < ledger->slips + ledger->slip_count; slip++) {
        bool follows_another = slip > ledger->slips &&
                               slip[-1].last_number + ENTRIES_IN_REACH > slip->write.number &&
                               slip[-1].count == 1;
        bool is_certain = !(follows_another && slip->count == 1 && !unwritten) &&
                          has_harmed(panel, slip, unwritten);
        if (!is_certain && !(unwritten && may_have_missed(panel, slip, unwritten)))
            continue;
        const vp_slip *next = slip + 1;
        if (slip->kind == VP_SLIP_SHORT && next < ledger->slips + ledger->slip_count &&
            next->kind == VP_SLIP_DROPPED && next->write.number <= slip->last_number + 2)
            slip = next; /* a command has split the write */
        describe(panel, slip, found);
        if (may_be_cut_off(panel, slip)) {
            found->rule = NULL;
            vp_append(found->words.cause, sizeof found->words.cause, " before the input ended");
            snprintf(found->words.advice, sizeof found->words.advice,
                     "Record or run for longer. If the driver stops here, check the length that it "
                     "sends.");
        }
        if (unwritten) {
            vp_append(found->words.cause, sizeof found->words.cause,
                      is_certain
                          ? "; %u pixel%s still show%s unwritten memory"
                          : ", which is probably why %u pixel%s still show%s unwritten memory",
                      unwritten, vp_plural(unwritten), unwritten == 1 ? "s" : "");
        }
        return true;
    }
    return draws_off_glass(panel, found);
}

bool vp_find_odd_write(const vp_panel *panel, vp_cause *found)
{
    const vp_ledger *ledger = &panel->ledger;
    const vp_slip *odd = NULL;
    uint64_t count = 0;
    for (const vp_slip *slip = ledger->slips; slip < ledger->slips + ledger->slip_count; slip++) {
        bool is_frames = slip->write.got >= (uint64_t)panel->module->info.width *
                                                (uint64_t)panel->module->info.height /
                                                vp_pixels_in_unit(&slip->write) &&
                         slip->write.got % vp_write_area(&slip->write) == 0;
        if (is_frames || may_be_cut_off(panel, slip))
            continue;
        odd = odd ? odd : slip;
        count += slip->count;
    }
    if (!odd || count > MOST_ODD_WRITES || 2 * count >= ledger->writes)
        return false;
    describe(panel, odd, found);
    return true;
}

bool vp_blame_stray_data(const vp_panel *panel, vp_cause *found)
{
    const vp_stray *stray = &panel->ledger.stray;
    vp_diagnosis *words = &found->words;
    if (!stray->is_certain)
        return false;
    if (stray->command) {
        vp_explain(words, "Send parameters with RS high.",
                   "%s got %u of its %u parameters: the rest went with RS low, and ran as commands",
                   stray->command, (unsigned)stray->got, (unsigned)stray->wanted);
    } else if (panel->serial.is_i2c) {
        vp_explain(
            words,
            "Start every transfer of pixels with the control byte 40, also where a frame is split.",
            "pixels ran as commands, since a transfer of them lacks the control byte 40");
    } else {
        vp_explain(words, "Keep RS at the level for data until the last pixel has left.",
                   "pixels went with RS at the level for commands, and ran as such");
    }
    words->blank = panel->power != VP_POWER_ON;
    if (stray->undoer && words->blank) {
        vp_append(words->cause, sizeof words->cause,
                  "; one of them, run as %s at %s, undid the init", stray->undoer,
                  vp_format_instant(panel->darkened.time_ps).text);
    }
    found->at = stray->at;
    found->rule = &vp_common_rules[VP_RULE_AS_COMMANDS];
    return true;
}
