/* I2C that an analyser has already decoded. A reader collects all of it, since only the whole shows
 * how the addresses are written, and it is then played as the edges of an ideal bus. */
#ifndef VP_I2C_TRAFFIC_H
#define VP_I2C_TRAFFIC_H

#include "frontend/base/alloc.h"
#include "frontend/base/source/source.h"

typedef enum vp_i2c_item_kind {
    VP_ITEM_START, /* an address needs none before it */
    VP_ITEM_ADDRESS,
    VP_ITEM_DATA,
    VP_ITEM_ACK_BIT, /* on a row of its own, for the byte before it */
    VP_ITEM_STOP
} vp_i2c_item_kind;

typedef enum vp_i2c_ack {
    VP_ACK_UNKNOWN,
    VP_ACK,
    VP_NAK
} vp_i2c_ack;

typedef struct vp_i2c_item {
    vp_time time_ps;
    vp_origin line;
    vp_i2c_item_kind kind;
    vp_i2c_ack ack;
    uint8_t value; /* an address is as the export writes it, in 7 bits or in 8 */
    bool is_read;  /* of an address */

    /* Doubts that the reader settles before it plays */
    bool is_digit;    /* the value is written as one digit, which may be an ASCII character */
    bool is_possible; /* nothing but a pause can tell whether the address was sent here */
} vp_i2c_item;

/* Start with {source}. */
typedef struct vp_i2c_traffic {
    vp_source *source;
    VP_ARRAY(vp_i2c_item) all;
    bool has_7_bit_addresses; /* for certain */
} vp_i2c_traffic;

/* False, with an error, at the limit. */
bool vp_i2c_traffic_add(vp_i2c_traffic *traffic, vp_i2c_item item);

/* Whether this is a display's address, in 7 bits or in 8. */
bool vp_is_display_address(uint8_t value);

/* Emits the traffic, unless the source has stopped, and frees it. */
void vp_i2c_traffic_finish(vp_i2c_traffic *traffic);

#endif
