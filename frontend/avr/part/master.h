/* A serial master of the MCU, with the datasheet's timing and flags. Each kind has a file, takes
 * its registers over from simavr, and tells the board's listeners what it sends. */
#ifndef VP_MASTER_H
#define VP_MASTER_H

#include "frontend/avr/part/board.h"

typedef struct vp_master_kind {
    const char *name, *data_register; /* "the SPI", "SPDR" */
    const char *done_flag;            /* which firmware waits for before it raises CS */
    bool drives_mosi;                 /* whatever its DDR bit says */

    /* Adds each master of this kind that the MCU has. False if memory ran out. */
    bool (*take_over)(vp_board *board);
    void (*reset)(vp_master *master); /* simavr has cleared the registers and dropped all timers */
    void (*give_back)(vp_master *master); /* not after avr_terminate() */
    void (*release)(vp_master *master);   /* optional: frees what it holds */
} vp_master_kind;

extern const vp_master_kind vp_spi_kind, vp_usart_kind, vp_usi_kind;

/* The first member of each kind's own struct. */
struct vp_master {
    const vp_master_kind *kind;
    vp_board *board;
    vp_master *next;
    vp_avr_pin sck, mosi, miso, ss; /* not connected if the MCU is not in the kind's table */
    avr_regbit_t stopped;           /* its bit in PRR */

    bool has_pins;      /* it has taken SCK and MOSI over from the port */
    bool takes_mosi;    /* just now, so nothing can be timed from the level that it finds there */
    bool delays_sda;    /* the USI in two-wire mode */
    bool busy;          /* a byte is leaving */
    bool byte_waits;    /* and another is in the transmit buffer */
    bool flag_is_stale; /* the done flag is still set from an earlier byte */
    bool lsb_first;
    uint8_t sending;
    uint8_t received; /* what is on MISO for the byte that is leaving; a listener may set it */
};

/* Appends a zeroed master of `size` bytes to the board, which frees it. NULL if memory ran out. */
void *vp_master_add(vp_board *board, const vp_master_kind *kind, size_t size);

typedef struct vp_spi_format {
    uint32_t cycles_per_bit;
    bool lsb_first, cpol, cpha;
} vp_spi_format;

/* Firmware has written a byte to the transmit buffer, or one that is lost. */
void vp_master_buffer_byte(vp_master *master);
void vp_master_lose_byte(vp_master *master, uint8_t value);

/* `rule` is one of the common rules. */
void vp_master_report(vp_master *master, int rule, const char *format, ...) VP_PRINTF(3, 4);

/* While PRR stops a master, its registers cannot be written. */
static inline bool vp_master_is_stopped(const vp_master *master)
{
    unsigned address = master->stopped.reg;
    return address && (master->board->io.avr->data[address] >> master->stopped.bit & 1);
}

void vp_master_report_stopped(vp_master *master, const char *written_register);
void vp_master_report_cut_off(vp_master *master);

static inline void vp_master_start_byte(vp_master *master, uint8_t value, avr_cycle_count_t cycle,
                                        vp_spi_format format)
{
    vp_board *board = master->board;
    if (board->active != master)
        vp_board_activate(board, master);
    master->busy = true;
    master->sending = value;
    master->lsb_first = format.lsb_first;
    vp_spi_byte byte = {
        .value = format.lsb_first ? vp_reverse_bits(value) : value,
        .start_ps = vp_cpu_clock_time_of(&board->clock, board->io.avr, cycle),
        .cpol = format.cpol,
        .cpha = format.cpha,
    };
    /* Rounded up, so that it ends in time. */
    byte.hz = (board->clock.hz - 1) / format.cycles_per_bit + 1;
    for (vp_board_listener *listener = board->listeners; listener; listener = listener->next) {
        if (listener->byte_starts)
            listener->byte_starts(listener, &byte);
    }
}

/* Gives the byte that was received meanwhile. */
static inline uint8_t vp_master_end_byte(vp_master *master)
{
    vp_board *board = master->board;
    if (board->active != master)
        vp_board_activate(board, master);
    master->busy = false;
    for (vp_board_listener *listener = board->listeners; listener; listener = listener->next) {
        if (listener->byte_ends)
            listener->byte_ends(listener);
    }
    if (vp_master_is_stopped(master))
        vp_master_report_cut_off(master);
    uint8_t received = master->received;
    master->received = 0;
    return received;
}

#endif
