/* What all panels on one MCU share: its time in picoseconds, and serial masters that keep to it. */
#ifndef VP_BOARD_H
#define VP_BOARD_H

#include <sim_avr.h>

#include "emu/base/util.h"
#include "frontend/avr/core/cpu_clock.h"
#include "frontend/avr/core/timer4.h"
#include "vpanel-simavr.h"

typedef struct vp_master vp_master;
typedef struct vp_twi vp_twi;

static inline bool vp_same_pin(vp_avr_pin a, vp_avr_pin b)
{
    return a.port == b.port && a.bit == b.bit;
}

typedef struct vp_spi_byte {
    uint8_t value; /* in the order of the wire */
    vp_time start_ps;
    uint32_t hz;
    bool cpol, cpha;
} vp_spi_byte;

/* The first three are about the board's `active` master. All but `mcu_reset` are optional. */
typedef struct vp_board_listener {
    void (*byte_starts)(struct vp_board_listener *self, const vp_spi_byte *byte);
    void (*byte_ends)(struct vp_board_listener *self);
    void (*collision)(struct vp_board_listener *self, uint8_t value);
    void (*mcu_reset)(struct vp_board_listener *self);

    /* `rule` is one of the common rules. */
    void (*byte_buffered)(struct vp_board_listener *self, const vp_master *master);
    void (*fault)(struct vp_board_listener *self, const vp_master *master, int rule,
                  const char *message);
    void (*twi_moves)(struct vp_board_listener *self, vp_time time_ps);
    bool (*pulls_twi_sda)(struct vp_board_listener *self);
    struct vp_board_listener *next;
} vp_board_listener;

typedef struct vp_board {
    avr_io_t io; /* first, as simavr's callbacks expect; its `avr` is NULL after avr_terminate() */
    vp_board_listener *listeners;
    vp_cpu_clock clock;

    vp_master *masters;       /* the usual one first: the SPI, or else the USI */
    vp_master *active;        /* the last to start, end or lose a byte; the usual one until then */
    vp_avr_pin sck, mosi, ss; /* of that one; not connected if there is none */

    vp_twi *twi; /* NULL while it is simavr's */
    vp_timer4 timer4;
    vp_hooks hooks;
} vp_board;

/* The first listener makes the board and the last frees it. NULL if memory ran out. */
vp_board *vp_board_join(avr_t *avr, vp_board_listener *listener);
void vp_board_leave(vp_board *board, vp_board_listener *listener);

/* NULL while it has no listener. */
vp_board *vp_board_of(avr_t *avr);

void vp_board_activate(vp_board *board, vp_master *master);

/* For the present cycle or one shortly before. */
static inline vp_time vp_board_time_of(vp_board *board, avr_cycle_count_t cycle)
{
    return vp_cpu_clock_time_of(&board->clock, board->io.avr, cycle);
}

/* When the instruction being run takes effect: at the end of its first cycle. */
static inline vp_time vp_board_now(vp_board *board)
{
    return vp_board_time_of(board, board->io.avr->cycle + 1);
}

/* Whether the active master has taken its pins over from the port. */
bool vp_board_spi_is_master(const vp_board *board);

#endif
