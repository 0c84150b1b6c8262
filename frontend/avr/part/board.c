#include "frontend/avr/part/board.h"

#include <stdlib.h>

#include "frontend/avr/core/toggles.h"
#include "frontend/avr/part/master.h"
#include "frontend/avr/part/twi.h"

#define KIND "vpanel"

static const vp_master_kind *const master_kinds[] = {&vp_spi_kind, &vp_usi_kind, &vp_usart_kind};

bool vp_board_spi_is_master(const vp_board *board)
{
    return board->active && board->active->has_pins;
}

void vp_board_activate(vp_board *board, vp_master *master)
{
    board->active = master;
    board->sck = master->sck;
    board->mosi = master->mosi;
    board->ss = master->ss;
}

static void on_mcu_reset(avr_io_t *io)
{
    vp_board *board = (vp_board *)io;
    vp_cpu_clock_reset(&board->clock, io->avr);
    vp_timer4_reset(&board->timer4);
    if (board->twi)
        vp_twi_reset(board->twi);
    for (vp_master *master = board->masters; master; master = master->next) {
        master->has_pins = master->busy = master->byte_waits = master->flag_is_stale = false;
        master->kind->reset(master);
    }
    for (vp_board_listener *listener = board->listeners; listener; listener = listener->next)
        listener->mcu_reset(listener);
}

static void free_board(vp_board *board)
{
    avr_t *avr = board->io.avr;
    for (vp_master *master = board->masters; master && avr; master = master->next)
        master->kind->give_back(master);
    if (avr && board->twi)
        vp_twi_give_back(board->twi);
    if (avr) {
        vp_hooks_give_back(&board->hooks);
        avr_io_t **io = &avr->io_port;
        while (*io != &board->io)
            io = &(*io)->next;
        *io = board->io.next;
    }
    while (board->masters) {
        vp_master *master = board->masters;
        board->masters = master->next;
        if (master->kind->release)
            master->kind->release(master);
        free(master);
    }
    avr_free_irq(&board->timer4.written, 1);
    free(board->twi);
    free(board);
}

static vp_board *new_board(avr_t *avr)
{
    vp_board *board = calloc(1, sizeof *board);
    if (!board)
        return NULL;
    board->io = (avr_io_t){.kind = KIND, .reset = on_mcu_reset};
    avr_register_io(avr, &board->io);
    board->hooks.avr = avr;
    for (size_t i = 0; i < VP_COUNT(master_kinds); i++) {
        if (!master_kinds[i]->take_over(board)) {
            free_board(board);
            return NULL;
        }
    }
    if (board->masters)
        vp_board_activate(board, board->masters);
    vp_cpu_clock_take_over(&board->clock, &board->hooks);
    vp_timer4_take_over(&board->timer4, &board->hooks);
    vp_toggles_take_over(&board->hooks); /* after the USI, which then gets corrected toggles */
    return board;
}

vp_board *vp_board_of(avr_t *avr)
{
    return (vp_board *)vp_next_io(avr, NULL, KIND);
}

vp_board *vp_board_join(avr_t *avr, vp_board_listener *listener)
{
    vp_board *board = vp_board_of(avr);
    if (!board && !(board = new_board(avr)))
        return NULL;
    listener->next = board->listeners;
    board->listeners = listener;
    return board;
}

void vp_board_leave(vp_board *board, vp_board_listener *listener)
{
    vp_board_listener **link = &board->listeners;
    while (*link != listener)
        link = &(*link)->next;
    *link = listener->next;
    if (!board->listeners)
        free_board(board);
}
