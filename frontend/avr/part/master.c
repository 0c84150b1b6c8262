#include "frontend/avr/part/master.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "emu/chip/findings.h"

void *vp_master_add(vp_board *board, const vp_master_kind *kind, size_t size)
{
    vp_master **link = &board->masters;
    while (*link)
        link = &(*link)->next;
    *link = calloc(1, size);
    if (*link)
        **link = (vp_master){.kind = kind, .board = board};
    return *link;
}

void vp_master_report_cut_off(vp_master *master)
{
    vp_master_report(master, VP_RULE_STOPPED, "PRR stopped %s while 0x%02X was still leaving",
                     master->kind->name, master->sending);
}

void vp_master_buffer_byte(vp_master *master)
{
    master->byte_waits = true;
    for (vp_board_listener *listener = master->board->listeners; listener;
         listener = listener->next) {
        if (listener->byte_buffered)
            listener->byte_buffered(listener, master);
    }
}

void vp_master_lose_byte(vp_master *master, uint8_t value)
{
    vp_board *board = master->board;
    vp_board_activate(board, master);
    for (vp_board_listener *listener = board->listeners; listener; listener = listener->next) {
        if (listener->collision)
            listener->collision(listener, value);
    }
}

void vp_master_report(vp_master *master, int rule, const char *format, ...)
{
    char message[160];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    for (vp_board_listener *listener = master->board->listeners; listener;
         listener = listener->next) {
        if (listener->fault)
            listener->fault(listener, master, rule, message);
    }
}

void vp_master_report_stopped(vp_master *master, const char *written_register)
{
    vp_master_report(master, VP_RULE_STOPPED, "%s was written while PRR stops %s", written_register,
                     master->kind->name);
}
