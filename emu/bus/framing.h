/* Framing: how a bus tells commands from data. It lies between the serial decoder and the chip,
 * so no chip knows how its bytes arrived. */
#ifndef VP_FRAMING_H
#define VP_FRAMING_H

#include "emu/bus/serial.h"

typedef struct vp_framing {
    enum {
        VP_FRAMING_RS_PIN,
        VP_FRAMING_NINTH_BIT,  /* 3-wire SPI: each word opens with RS */
        VP_FRAMING_START_BYTE, /* each CS frame opens with 01110, ID, RS, R/W */
        VP_FRAMING_I2C         /* an address, then control bytes that say what follows */
    } kind;
    bool command_rs;    /* the level of the RS pin that marks a command */
    uint8_t start_byte; /* the one that opens a command */
    const vp_rule *foreign_frame_rule, *read_rule;
} vp_framing;

extern const vp_framing vp_three_wire, vp_i2c;

enum {
    VP_I2C_HZ = 400000,
    VP_I2C_ADDRESS = 0x3C, /* of a display; with its SA0 pin high, one more */
    VP_I2C_ADDRESSES = 128,
    VP_I2C_READ = 1 << 0,
    VP_CONTROL_DATA = 1 << 6,
    VP_CONTROL_ONE_BYTE = 1 << 7 /* Co: another control byte follows the next byte */
};

enum {
    VP_START_BYTE_READ = 1 << 0,
    VP_START_BYTE_RS = 1 << 1,
    VP_START_BYTE_ID = 1 << 2
};

static inline bool vp_framing_has_rs_pin(const vp_framing *framing)
{
    return framing->kind == VP_FRAMING_RS_PIN;
}

/* What a sender puts on the RS pin, or into the start byte. */
static inline bool vp_framing_rs(const vp_framing *framing, vp_transfer_kind kind)
{
    return framing->command_rs == (kind == VP_TRANSFER_COMMAND);
}

static inline uint8_t vp_framing_start_byte(const vp_framing *framing, vp_transfer_kind kind)
{
    return framing->start_byte | (kind == VP_TRANSFER_DATA ? VP_START_BYTE_RS : 0);
}

typedef enum vp_byte_role {
    VP_BYTE_FOREIGN, /* of a frame for some other device */
    VP_BYTE_READ,    /* of a frame that reads */
    VP_BYTE_HEADER,  /* says what follows */
    VP_BYTE_PAYLOAD  /* a command or data for the chip */
} vp_byte_role;

/* The receiving side. Zero it to start. */
typedef struct vp_deframer {
    vp_byte_role next; /* of the frame's next byte */
    bool is_data;
    bool for_one_byte;                /* as the last control byte says */
    bool after_header;                /* no payload has followed it yet */
    vp_time quiet_since_ps, start_ps; /* of the header */
} vp_deframer;

vp_byte_role vp_deframe_start_byte(const vp_framing *framing, vp_deframer *deframer, vp_word *byte);

/* 3C and 3D, and what slips in shifting make of them. */
static inline bool vp_i2c_may_mean_a_display(unsigned address)
{
    return (address & ~1U) == VP_I2C_ADDRESS || (address & ~2U) == VP_I2C_ADDRESS << 1 ||
           address == VP_I2C_ADDRESS >> 1;
}

/* vp_deframe() for the I2C slave at `address`. */
vp_byte_role vp_deframe_i2c(vp_deframer *deframer, uint8_t address, vp_word *byte);

/* Takes the next byte off the wire. A payload byte gets its `is_data`, and the first of a frame
 * takes over the header's start. */
static inline vp_byte_role vp_deframe(const vp_framing *framing, vp_deframer *deframer,
                                      vp_word *byte)
{
    if (framing->kind == VP_FRAMING_START_BYTE)
        return vp_deframe_start_byte(framing, deframer, byte);
    byte->is_data = byte->rs != framing->command_rs;
    return VP_BYTE_PAYLOAD;
}

/* vp_deframe() on any bus. */
static inline vp_byte_role vp_deframe_any(const vp_framing *framing, uint8_t i2c_address,
                                          vp_deframer *deframer, vp_word *byte)
{
    return framing->kind == VP_FRAMING_I2C ? vp_deframe_i2c(deframer, i2c_address, byte)
                                           : vp_deframe(framing, deframer, byte);
}

/* With SA0 at either level. */
static inline bool vp_is_oled_address(unsigned address)
{
    return (address & ~1U) == VP_I2C_ADDRESS;
}

#endif
