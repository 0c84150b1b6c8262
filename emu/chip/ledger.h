/* What has become of every data byte, and the writes that did not suit their windows.
 *
 * A write is all pixels between two commands. It is booked when it ends, by arithmetic on its
 * window, so pixels cost nothing here. */
#ifndef VP_LEDGER_H
#define VP_LEDGER_H

#include "emu/base/addressing.h"
#include "emu/base/cause.h"
#include "emu/base/text.h"

typedef enum vp_fate {
    VP_SHOWN,
    VP_WRAPPED, /* over earlier pixels of the same write */
    VP_OFF_GLASS,
    VP_DROPPED,
    VP_AS_COMMAND,
    VP_FATES
} vp_fate;

/* Cells of the memory. Both corners belong to it. */
typedef struct vp_box {
    vp_point first, last;
} vp_box;

/* Its units are pixels, or on a chip with pages, bytes. */
typedef struct vp_write {
    vp_mark at, end; /* the second has the origin of the first pixel that is too many */
    uint64_t number; /* of its entry in the log */
    vp_box window;
    int length, lines; /* of the window, in the order of writing */
    uint64_t offset;   /* of the pointer in it, at the start */
    uint64_t got, wrapped, off_glass;
    bool has_pages;
    bool is_one_page; /* the chip has no window, so a page of the glass stands for it */
    bool runs_on;     /* from that page to the next */
} vp_write;

/* Any of these may be meant. The picture tells whether it has done harm. */
typedef enum vp_slip_kind {
    VP_SLIP_SHORT,
    VP_SLIP_LONG,
    VP_SLIP_OFF_GLASS,
    VP_SLIP_REPEAT,    /* to the same place as the write before */
    VP_SLIP_DROPPED,   /* `got` bytes after `command` */
    VP_SLIP_PARAMETERS /* `command` got `got` of `length` */
} vp_slip_kind;

/* Like slips in a row are one. */
typedef struct vp_slip {
    vp_slip_kind kind;
    vp_write write; /* the first */
    const char *command;
    vp_box windows; /* around those of all */
    uint64_t count, last_number;
} vp_slip;

/* Parameters or pixels that have run as commands. */
typedef struct vp_stray {
    vp_mark at;
    const char *command; /* whose parameters they were; NULL for pixels */
    uint8_t got, wanted; /* of those parameters */
    bool is_certain;
    bool is_running;    /* the command in hand is one of them */
    const char *undoer; /* the name of one that has darkened the glass; else NULL */
} vp_stray;

enum {
    VP_MAX_SLIPS = 24,
    VP_FEWEST_DROPPED_BYTES = 4 /* for a slip: working drivers send a parameter or two too many */
};

typedef struct vp_ledger {
    uint64_t bytes[VP_FATES];
    uint64_t writes;
    vp_write open, last; /* the first has a number while it is under way */
    vp_mark after_last;  /* of what ended it */
    vp_addressing walk;  /* the window as that one began */
    vp_slip slips[VP_MAX_SLIPS];
    size_t slip_count;
    vp_stray stray;
    bool has_scrolled; /* so that memory off the glass may come onto it */
} vp_ledger;

/* For the first pixel of a write, once it is logged. The first takes the panel's window. */
void vp_ledger_open_window(vp_panel *panel);
void vp_ledger_open(vp_panel *panel, vp_write write);
/* For the log, as it ends an entry of pixels. Appends what went astray to `meaning`, unless NULL.
 */
void vp_ledger_close(vp_panel *panel, char *meaning, size_t size);
/* For a command that should be followed by pixels, and is not. */
void vp_ledger_note_empty_window(vp_panel *panel, vp_mark at);
/* For data that no command takes, once it is logged as ignored. `command` came before it. */
void vp_ledger_drop(vp_panel *panel, unsigned bytes, const char *command);
/* For pixels that a register takes as its values, one after the other. */
void vp_ledger_misplace(vp_panel *panel, unsigned bytes, bool is_first);
void vp_ledger_note_parameters(vp_panel *panel, const char *command, unsigned got, unsigned wanted,
                               vp_mark at);
/* For command bytes that were surely meant as data. Findings that follow from it are not reported.
 */
void vp_ledger_stray(vp_panel *panel, vp_stray stray, unsigned bytes);

/* The bytes by their fate, with those of the write under way. */
void vp_ledger_tally(const vp_panel *panel, uint64_t bytes[VP_FATES]);
/* The memory that the glass shows, or all of it while a scroll splits that. */
vp_box vp_glass_box(const vp_panel *panel);

static inline unsigned vp_pixels_in_unit(const vp_write *write)
{
    return write->has_pages ? 8 : 1;
}

static inline uint64_t vp_write_area(const vp_write *write)
{
    return (uint64_t)write->length * (uint64_t)write->lines;
}

#endif
