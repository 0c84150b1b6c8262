/* The TWI as the only master of an I2C bus, with the datasheet's bit rate, flags and status codes.
 * It tells the board's listeners of each edge, and asks them for the slaves' bits.
 *
 * Left out: slave mode, arbitration, clock stretching and the rise time of the lines. */
#ifndef VP_TWI_H
#define VP_TWI_H

#include <avr_twi.h>

#include "emu/bus/framing.h"
#include "frontend/avr/part/board.h"

enum {
    VP_FIRST_OF_A_SCAN = 8 /* or a lower address */
};

typedef enum vp_twi_action {
    VP_TWI_WAITS,
    VP_TWI_STARTS,
    VP_TWI_SHIFTS,
    VP_TWI_STOPS
} vp_twi_action;

/* What has been sent to each address. */
typedef struct vp_i2c_counts {
    bool is_called[VP_I2C_ADDRESSES];
    vp_time first_call_ps[VP_I2C_ADDRESSES];
    size_t bytes[VP_I2C_ADDRESSES];
    size_t total; /* of calls and bytes */
} vp_i2c_counts;

static inline void vp_i2c_count_call(vp_i2c_counts *counts, uint8_t address, vp_time time_ps)
{
    if (!counts->is_called[address])
        counts->first_call_ps[address] = time_ps;
    counts->is_called[address] = true;
    counts->total++;
}

struct vp_twi {
    vp_board *board;
    avr_twi_t *io;
    vp_avr_pin scl, sda; /* not connected if the MCU is not in the table */
    bool has_pins;       /* TWEN is set */
    bool pulls_scl, pulls_sda;

    vp_twi_action action;
    unsigned quarter; /* of an SCL period, since the action began */
    bool owns_bus, sends_address;
    uint8_t address;         /* with the R/W bit */
    uint16_t sent, received; /* nine bits: the last is the acknowledgement */
    uint16_t from_parts;     /* the same, as simavr's own I2C parts answer */

    vp_i2c_counts counts;
    uint8_t last_called;
    uint8_t unanswered; /* the last address that was called in vain, other than by a scan; or 0 */
    uint8_t stand_in;   /* if not 0, this address is acknowledged although no slave is there */
};

/* Sets the board's `twi`, unless the MCU has none. False if memory ran out. */
bool vp_twi_take_over(vp_board *board);
void vp_twi_reset(vp_twi *twi);
void vp_twi_give_back(vp_twi *twi);

#endif
