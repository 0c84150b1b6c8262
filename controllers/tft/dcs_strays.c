/* Tells the ledger of command bytes that come where parameters or pixels are due. */
#include "controllers/tft/dcs.h"

enum {
    MOST_NOPS_AFTER_PIXELS = 2, /* with which a driver may end a write */
    MOST_PIXELS_IN_A_FIFO = 16
};

static bool is_drawing(uint8_t code)
{
    return code >= DCS_CASET && code <= DCS_RAMWR;
}

static bool is_address(uint8_t code)
{
    return code == DCS_CASET || code == DCS_RASET;
}

/* No working driver leaves parameters off these, but to go on with the next step of a write. */
static bool lacks_parameters(const dcs *chip, uint8_t next)
{
    if (is_address(chip->code))
        return chip->is_open && !(is_drawing(next) && chip->received % 2 == 0);
    return chip->is_open && (chip->code == DCS_MADCTL || chip->code == DCS_COLMOD);
}

static void count_in_write(vp_panel *panel, uint8_t code, bool is_odd)
{
    dcs *chip = panel->state;
    dcs_watch *watch = &chip->watch;
    uint64_t area = chip->writing ? (uint64_t)vp_dcs_area(vp_dcs_window(panel)) : 0;
    bool cuts_write = chip->writing && vp_dcs_pixels_in_write(panel) < area;
    if (cuts_write) {
        watch->cut_at = panel->here;
        watch->pixels_due = area - vp_dcs_pixels_in_write(panel);
    }
    watch->commands =
        (cuts_write || watch->commands) && !is_drawing(code) ? watch->commands + 1 : 0;
    watch->odd_commands = watch->commands ? watch->odd_commands + is_odd : 0;
}

/* Many of them are odd; or the end of a write, still in the sender's FIFO, darkens the glass. */
static bool are_pixels(const dcs_watch *watch, uint8_t code)
{
    bool darkens = code == DCS_SWRESET || code == DCS_SLPIN || code == DCS_DISPOFF;
    if (darkens && watch->odd_commands && watch->commands <= 2 * watch->pixels_due &&
        watch->pixels_due <= MOST_PIXELS_IN_A_FIFO)
        return true;
    return watch->odd_commands > MOST_NOPS_AFTER_PIXELS &&
           2 * watch->odd_commands >= watch->commands;
}

void vp_dcs_watch_command(vp_panel *panel, uint8_t code)
{
    dcs *chip = panel->state;
    dcs_watch *watch = &chip->watch;
    const dcs_command *last = chip->command;
    bool is_odd = code == DCS_NOP || !vp_dcs_find(vp_dcs_variant(panel), code);
    bool is_cut_short = lacks_parameters(chip, code);
    count_in_write(panel, code, is_odd);
    panel->ledger.stray.is_running = false;
    if (watch->owed) {
        watch->owed--;
        vp_ledger_stray(panel, panel->ledger.stray, 1);
    } else if (is_cut_short && (chip->received || is_odd || code == DCS_SWRESET)) {
        watch->owed = last->count - chip->received - 1U;
        vp_ledger_stray(
            panel, (vp_stray){chip->began, last->name, (uint8_t)chip->received, last->count}, 1);
    } else if (are_pixels(watch, code)) {
        vp_ledger_stray(panel, (vp_stray){watch->cut_at},
                        panel->ledger.stray.is_certain ? 1 : watch->commands);
    } else if (is_cut_short || (chip->is_open && is_address(chip->code) && !chip->received)) {
        vp_ledger_note_parameters(panel, last->name, chip->received, last->count, chip->began);
    }
}

/* One unknown command amid a write, and the data goes on. */
bool vp_dcs_is_lost_pixel(vp_panel *panel)
{
    dcs *chip = panel->state;
    bool is_lost = !chip->command && chip->watch.commands == 1;
    chip->watch.owed = chip->watch.commands = 0;
    if (is_lost)
        vp_ledger_stray(panel, (vp_stray){chip->watch.cut_at}, 1);
    return is_lost;
}
