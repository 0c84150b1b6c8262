#include "controllers/mono/page.h"

#include "emu/base/text.h"
#include "emu/glass/glass.h"
#include "emu/panel/diagnose.h"

enum {
    SPARE_COLUMNS = 4 /* a glass may hide this many at either side */
};

void vp_page_set_column(vp_panel *panel, uint64_t column)
{
    page_state *chip = panel->state;
    unsigned mask = panel->memory.columns > 0x80 ? 0xFF : 0x7F;
    chip->history.unwrapped_column = panel->registers[REG_COLUMN] = (uint16_t)(column & mask);
}

page_history *vp_page_note_address(vp_panel *panel)
{
    page_history *history = &((page_state *)panel->state)->history;
    if (panel->was_assumed_ready && !history->has_set_column && !history->has_set_window)
        *history = (page_history){0};
    return history;
}

static void set_column_low(vp_panel *panel, uint64_t code)
{
    vp_page_note_address(panel)->has_set_column = true;
    vp_page_set_column(panel, (panel->registers[REG_COLUMN] & 0xF0U) | (code & 0x0F));
}

static void set_column_high(vp_panel *panel, uint64_t code)
{
    vp_page_note_address(panel)->has_set_column = true;
    vp_page_set_column(panel, (code & 0x0F) << 4 | (panel->registers[REG_COLUMN] & 0x0FU));
}

void vp_page_modify(vp_panel *panel, uint64_t code)
{
    page_state *chip = panel->state;
    uint16_t *reg = panel->registers;
    bool begins = code == 0xE0;
    if (begins)
        chip->column_before_modify = reg[REG_COLUMN];
    else if (reg[REG_MODIFYING])
        vp_page_set_column(panel, chip->column_before_modify);
    reg[REG_MODIFYING] = begins;
}

void vp_page_unknown(vp_panel *panel, uint64_t code)
{
    vp_report(panel, vp_page_variant(panel)->unknown_rule, "command 0x%02X is not documented",
              (unsigned)code);
}

const page_command vp_page_commands[] = {
    {0x00, 0x0F, "column-low", "low nibble of the column = {3:0}", NO_REG, .run = set_column_low},
    {0x10, 0x1F, "column-high", "high nibble of the column = {3:0}", NO_REG,
     .run = set_column_high},
    {0x40, 0x7F, "start-line", "show line {5:0} first", REG_START_LINE, 5, 0},
    {0xA4, 0xA5, "all-points", "{0|off|on}", REG_ALL_POINTS},
    {0xA6, 0xA7, "inverted", "{0|normal|inverted} picture", REG_INVERTED},
    {0xB0, 0xB7, "page", "page {3:0}", REG_PAGE, 3, 0},
    {0xC0, 0xCF, "commons", "commons {3|normal|reversed}", REG_COMMONS, 3, 3},
    {0xE3, 0xE3, "nop", "no operation", NO_REG},
    {0},
};

static const page_command *find_in(const page_command *row, uint8_t code)
{
    for (; row && row->name; row++) {
        if (code >= row->first && code <= row->last)
            return row;
    }
    return NULL;
}

const page_command *vp_page_find(const page_variant *variant, bool other_set, uint8_t code)
{
    static const page_command unknown = {
        0x00, 0xFF, "unknown", "not documented", NO_REG, .run = vp_page_unknown};
    const page_command *row = other_set ? find_in(variant->other_set, code) : NULL;
    for (size_t i = 0; !row && i < VP_COUNT(variant->tables); i++)
        row = find_in(variant->tables[i], code);
    return row ? row : &unknown;
}

static void execute(vp_panel *panel, uint8_t byte)
{
    page_state *chip = panel->state;
    const page_command *row = chip->awaiting;
    chip->value = row ? chip->value << 8 | byte : byte;
    chip->parameters = row ? chip->parameters + 1 : 0;
    if (!row)
        row = vp_page_find(vp_page_variant(panel), panel->registers[REG_OTHER_SET], byte);
    chip->awaiting = chip->parameters < row->parameters ? row : NULL;
    if (chip->awaiting)
        return;
    if (row->reg != NO_REG)
        panel->registers[row->reg] = (uint16_t)vp_bits((uint32_t)chip->value, row->high, row->low);
    vp_log_command(panel, row->name, row->meaning, chip->value);
    if (row->run)
        row->run(panel, chip->value);
}

void vp_page_execute(vp_panel *panel, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        execute(panel, bytes[i]);
}

void vp_page_reset(vp_panel *panel)
{
    uint16_t *reg = panel->registers;
    reg[REG_OTHER_SET] = reg[REG_FIRST_COLUMN] = reg[REG_FIRST_PAGE] = 0;
    reg[REG_MODE] = (uint16_t)vp_page_variant(panel)->mode;
    reg[REG_LAST_COLUMN] = (uint16_t)(panel->memory.columns - 1);
    reg[REG_LAST_PAGE] = (uint16_t)(panel->memory.rows / PAGE_DOTS - 1);
}

/* True if it has wrapped. */
static bool step(uint16_t *pointer, uint16_t first, uint16_t last, int count)
{
    bool wraps = *pointer == last || *pointer >= count - 1;
    *pointer = wraps ? first : (uint16_t)(*pointer + 1);
    return wraps;
}

static bool step_column(vp_panel *panel)
{
    uint16_t *reg = panel->registers;
    return step(&reg[REG_COLUMN], reg[REG_FIRST_COLUMN], reg[REG_LAST_COLUMN],
                panel->memory.columns);
}

static bool step_page(vp_panel *panel)
{
    uint16_t *reg = panel->registers;
    return step(&reg[REG_PAGE], reg[REG_FIRST_PAGE], reg[REG_LAST_PAGE],
                panel->memory.rows / PAGE_DOTS);
}

static void step_pointer(vp_panel *panel)
{
    uint16_t *reg = panel->registers;
    page_history *history = &((page_state *)panel->state)->history;
    if (reg[REG_MODE] == MODE_VERTICAL && !step_page(panel))
        return;
    history->unwrapped_column += history->unwrapped_column < UINT8_MAX;
    if (reg[REG_MODE] == MODE_STOP_AT_END)
        reg[REG_COLUMN] = (uint16_t)(reg[REG_COLUMN] + (reg[REG_COLUMN] < reg[REG_LAST_COLUMN]));
    else if (step_column(panel) && reg[REG_MODE] == MODE_HORIZONTAL)
        step_page(panel);
    if (reg[REG_FIRST_COLUMN] || reg[REG_LAST_COLUMN] < panel->memory.columns - 1)
        history->unwrapped_column = reg[REG_COLUMN]; /* the driver has asked for this wrap */
}

static void note_drawing(vp_panel *panel)
{
    page_history *history = &((page_state *)panel->state)->history;
    unsigned column = history->unwrapped_column;
    if (history->bytes == 0)
        history->first_page = panel->registers[REG_PAGE];
    history->was_remapped = panel->registers[REG_ADC];
    if (history->bytes++ == 0 || column < history->first_column) {
        history->first_column = column;
        history->first_at = panel->here;
    }
    history->last_column = (unsigned)vp_max(history->last_column, column);
    history->pages |= (uint16_t)(1U << panel->registers[REG_PAGE]);
}

static int stored_column(const vp_panel *panel, int column)
{
    bool remaps = vp_page_variant(panel)->remaps_on_writing && panel->registers[REG_ADC];
    return remaps && column < panel->memory.columns ? panel->memory.columns - 1 - column : column;
}

static void open_write(vp_panel *panel)
{
    const uint16_t *reg = panel->registers;
    bool runs_on =
        reg[REG_MODE] == MODE_HORIZONTAL && vp_page_variant(panel)->mode == MODE_HORIZONTAL;
    bool has_window = reg[REG_MODE] <= MODE_VERTICAL && !runs_on;
    int first =
        has_window ? reg[REG_FIRST_COLUMN] : (int)vp_page_first_column(panel, panel->module);
    int last = has_window ? reg[REG_LAST_COLUMN] : first + panel->module->info.width - 1;
    int top = reg[has_window ? REG_FIRST_PAGE : REG_PAGE];
    int bottom = reg[has_window ? REG_LAST_PAGE : REG_PAGE];
    if (has_window && !panel->ledger.has_scrolled) /* drivers end the window at page FF */
        bottom = (int)vp_max(vp_min(bottom, (panel->module->info.height - 1) / PAGE_DOTS), top);
    vp_point size = {(int)vp_max(last - first + 1, 1), (int)vp_max(bottom - top + 1, 1)};
    vp_point from = {(int)vp_max(reg[REG_COLUMN] - first, 0), (int)vp_max(reg[REG_PAGE] - top, 0)};
    bool is_vertical = reg[REG_MODE] == MODE_VERTICAL;
    int left = stored_column(panel, first);
    int right = stored_column(panel, last);
    vp_ledger_open(panel, (vp_write){
                              .window = {{(int)vp_min(left, right), top * PAGE_DOTS},
                                         {(int)vp_max(left, right), (bottom + 1) * PAGE_DOTS - 1}},
                              .length = is_vertical ? size.y : size.x,
                              .lines = is_vertical ? size.x : size.y,
                              .offset = (uint64_t)(is_vertical ? from.x * size.y + from.y
                                                               : from.y * size.x + from.x),
                              .has_pages = true,
                              .is_one_page = !has_window,
                              .runs_on = runs_on,
                          });
}

static void book_column(vp_panel *panel, vp_point top, bool is_on_glass)
{
    const vp_memory *memory = &panel->memory;
    vp_write *write = &panel->ledger.open;
    if (!write->number)
        open_write(panel);
    page_state *chip = panel->state;
    chip->since_pixels.bytes = chip->since_pixels.odd = 0;
    bool is_inside = vp_memory_holds(memory, top.x, top.y);
    if (++write->got == vp_write_area(write) + 1)
        write->end.origin = panel->here.origin;
    if (is_inside &&
        memory->stamps[vp_memory_index(memory, top.x, top.y)].command_number == write->number)
        write->wrapped++;
    else if (!is_inside || !is_on_glass ||
             (top.y >= panel->module->info.height && !panel->ledger.has_scrolled))
        write->off_glass++;
}

/* Nearly every byte is a command, so pixels show only by the unknown ones among them, or by setting
 * one column over and over. */
static void watch_for_strays(vp_panel *panel, uint8_t code)
{
    const vp_write *last = &panel->ledger.last;
    bool is_amid_write = !last->is_one_page && last->offset + last->got < vp_write_area(last);
    const unsigned fewest_odd_commands = is_amid_write ? 3 : 8;
    page_state *chip = panel->state;
    bool is_unknown =
        vp_page_find(vp_page_variant(panel), panel->registers[REG_OTHER_SET], code)->run ==
        vp_page_unknown;
    bool repeats = chip->since_pixels.bytes && code == chip->since_pixels.last &&
                   (code < 0x20 || code == UINT8_MAX);
    chip->since_pixels.at = chip->since_pixels.bytes++ ? chip->since_pixels.at : panel->here;
    chip->since_pixels.odd += !chip->awaiting && (is_unknown || repeats);
    chip->since_pixels.last = code;
    if (chip->since_pixels.odd < fewest_odd_commands)
        return;
    vp_stray *stray = &panel->ledger.stray;
    bool is_new = !stray->is_running;
    bool has_darkened = is_new && panel->power != VP_POWER_ON &&
                        panel->darkened.time_ps >= chip->since_pixels.at.time_ps;
    vp_ledger_stray(panel, (vp_stray){chip->since_pixels.at},
                    is_new ? chip->since_pixels.bytes : 1);
    stray->undoer = has_darkened ? panel->darkened_by : stray->undoer;
}

static void write_column(vp_panel *panel, const vp_word *byte)
{
    const uint16_t *reg = panel->registers;
    vp_point top = {reg[REG_COLUMN], reg[REG_PAGE] * PAGE_DOTS};
    unsigned dots = top.y == panel->memory.rows - 1 ? 1 : PAGE_DOTS; /* the icon line */
    if (top.y == 0 && !vp_log_is_open(&panel->log, VP_COMMAND_PIXELS) &&
        (top.x <= SPARE_COLUMNS || top.x == (int)vp_page_first_column(panel, panel->module)))
        panel->frames.pixels_into_frame = 0;
    vp_log_pixels(panel, byte, dots, top);
    note_drawing(panel);

    int column = stored_column(panel, top.x);
    bool is_on_glass = vp_glass_has_column(panel, column);
    book_column(panel, (vp_point){column, top.y}, is_on_glass);
    bool stored = vp_memory_store_dots(panel, byte, (vp_point){column, top.y}, dots);
    if (stored && is_on_glass && top.y < PAGE_COMMONS)
        vp_frames_count(panel, byte, dots);
    step_pointer(panel);
}

/* Where a chip has no window, the rest of the page is one to a viewer. */
static void show_window(vp_panel *panel)
{
    const uint16_t *reg = panel->registers;
    bool has_window = reg[REG_MODE] <= MODE_VERTICAL;
    panel->window.columns = (vp_axis){
        (uint16_t)stored_column(panel, reg[REG_FIRST_COLUMN]),
        (uint16_t)stored_column(panel, reg[REG_LAST_COLUMN]),
        .pointer = (uint16_t)stored_column(panel, reg[REG_COLUMN]),
    };
    panel->window.rows = (vp_axis){
        (uint16_t)(reg[has_window ? REG_FIRST_PAGE : REG_PAGE] * PAGE_DOTS),
        (uint16_t)(reg[has_window ? REG_LAST_PAGE : REG_PAGE] * PAGE_DOTS + PAGE_DOTS - 1),
        .pointer = (uint16_t)(reg[REG_PAGE] * PAGE_DOTS),
    };
}

void vp_page_receive(vp_panel *panel, const vp_word *byte)
{
    const page_state *chip = panel->state;
    if (byte->is_data) {
        if (chip->awaiting) {
            vp_report(panel, vp_page_variant(panel)->parameter_rule,
                      "0x%02X came %s while 0x%02X awaits its value", (unsigned)byte->value,
                      panel->serial.is_i2c ? "as data" : "with RS high",
                      (unsigned)(chip->value >> 8 * chip->parameters));
            if (!panel->ledger.open.number)
                vp_ledger_note_parameters(panel, chip->awaiting->name, chip->parameters,
                                          chip->awaiting->parameters, panel->here);
        }
        write_column(panel, byte);
    } else {
        vp_log_word(panel, byte);
        watch_for_strays(panel, (uint8_t)byte->value);
        execute(panel, (uint8_t)byte->value);
    }
    show_window(panel);
    panel->ledger.has_scrolled |= panel->registers[REG_START_LINE] != 0;
}

vp_line vp_page_line(const vp_panel *panel, int row)
{
    const uint16_t *reg = panel->registers;
    return (vp_line){
        .row = (row + reg[REG_START_LINE]) % PAGE_COMMONS,
        .reversed = reg[REG_ADC] && !vp_page_variant(panel)->remaps_on_writing,
        .inverted = reg[REG_INVERTED],
        .shows = reg[REG_ALL_POINTS] ? VP_SHOW_ALL_ON : VP_SHOW_MEMORY,
    };
}

unsigned vp_page_first_column(const vp_panel *panel, const vp_module *module)
{
    int before = module->glass.origin.x;
    int after = module->chip->memory_columns - module->info.width - before;
    return (unsigned)(panel->registers[REG_ADC] ? after : before);
}

bool vp_page_explain_offset(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    const page_history *history = vp_page_history(panel);
    unsigned wanted = vp_page_first_column(panel, panel->module);
    unsigned first = history->first_column;
    if (!history->bytes || first == wanted ||
        history->last_column + 1 - first != (unsigned)panel->module->info.width)
        return false;
    unsigned shift = first > wanted ? first - wanted : wanted - first;
    char advice[60] = "";
    vp_append(advice, sizeof advice, "Start each page at column %u.", wanted);
    vp_explain(diagnosis, advice,
               "the pages start at column %u but this glass at %u, so the picture is shifted by %u "
               "column%s",
               first, wanted, shift, vp_plural(shift));
    diagnosis->blank = false;
    return true;
}
