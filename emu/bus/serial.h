/* The serial decoder: pin edges or clocked bytes in; bytes and timing faults out.
 *
 * A bit is latched on the rising clock edge while CS is low, most significant first. RS counts at
 * the eighth edge. The decoder knows nothing of what the bytes mean.
 *
 * On I2C, SCL and SDA are the pins SCK and MOSI, and START and STOP take the place of CS. */
#ifndef VP_SERIAL_H
#define VP_SERIAL_H

#include "emu/bus/clock.h"

/* The time of something that has not happened: far enough back to satisfy any limit. */
#define VP_LONG_AGO (-VP_TIME_MAX)

/* From the first rising edge of a byte to its eighth. */
enum {
    VP_PERIODS_PER_SPAN = 7
};

typedef enum vp_timing {
    VP_TIMING_CLOCK, /* the span of a byte */
    VP_TIMING_CLOCK_HIGH,
    VP_TIMING_CLOCK_LOW,
    VP_TIMING_DATA_SETUP,
    VP_TIMING_DATA_HOLD,
    VP_TIMING_RS_SETUP,
    VP_TIMING_RS_HOLD,
    VP_TIMING_CS_SETUP,
    VP_TIMING_CS_HOLD,
    VP_TIMING_CS_PULSE,
    VP_TIMING_RESET_PULSE,
    VP_TIMING_RESET_WAIT, /* from its end to the first clock */
    VP_TIMING_OVERCLOCK,  /* a second limit for the clock, beyond the datasheet's */
    VP_TIMING_COUNT,

    VP_TIMING_START_SETUP = VP_TIMING_RS_SETUP,
    VP_TIMING_START_HOLD = VP_TIMING_CS_SETUP,
    VP_TIMING_STOP_SETUP = VP_TIMING_CS_HOLD,
    VP_TIMING_BUS_FREE = VP_TIMING_CS_PULSE
} vp_timing;

/* A byte off the wire, or up to three of them joined. */
typedef struct vp_word {
    vp_time quiet_since_ps; /* the last clock edge of the byte before, or VP_LONG_AGO */
    vp_time start_ps;       /* its own first clock edge */
    vp_time latch_ps;       /* its last rising edge */
    vp_origin origin;
    uint32_t value;
    uint8_t size;     /* in bytes */
    bool is_data;     /* as the framing has it; the decoder leaves this false */
    bool rs;          /* the pin; on I2C, SDA at the ninth clock, so high is "not acknowledged" */
    bool opens_frame; /* the first since CS fell, or since START */
} vp_word;

/* `span_ps` is from the first rising edge of the byte to its eighth. */
typedef void vp_byte_fn(void *self, vp_word *byte, vp_time span_ps);

/* Only `byte` is required. */
typedef struct vp_serial_listener {
    vp_byte_fn *byte;
    /* Offered back-to-back bytes that break no limit; returns how many it took in one go. */
    size_t (*run)(void *self, const vp_clock *clock, const uint8_t *bytes, size_t count);
    void (*too_short)(void *self, const vp_edge *at, vp_timing timing, vp_time measured_ps);
    void (*bits_dropped)(void *self, const vp_edge *at, unsigned bits);
    void (*stop)(void *self, const vp_edge *at); /* on I2C, after a START */
    /* RESET or the backlight changed. */
    void (*side_pins)(void *self, const vp_edge *at, uint32_t changed);
} vp_serial_listener;

/* Up to this many clocks beyond whole bytes are more likely stray than the start of a byte. */
enum {
    VP_MOST_STRAY_CLOCKS = 3
};

/* What became of the clock pulses that gave no byte. */
typedef struct vp_losses {
    uint64_t unselected_clocks; /* rising edges while CS was high, or with no START */
    uint64_t dropped_bits;      /* by CS or RESET */
    uint64_t whole_frames, broken_frames, nine_bit_frames; /* the last are broken too */
    vp_time first_ps;                                      /* when the first broken frame ended */
    unsigned first_bits;                                   /* what it had left over */
    bool first_was_with_clock;                             /* CS rose together with the clock */
    bool rs_is_used;                                       /* it has moved since the first byte */
    unsigned bits_at_rs_change;                            /* into a byte, when RS last moved */
} vp_losses;

typedef struct vp_serial {
    const vp_serial_listener *listener;
    void *self;
    vp_time min_ps[VP_TIMING_COUNT]; /* 0 is no limit */
    unsigned word_bits;              /* 8, or 9 where each word opens with RS */
    bool takes_mode_quirks;          /* of colour TFTs: a lone first rise, and SPI mode 2 */
    bool is_i2c, started;            /* the second from START to STOP */
    vp_time resolution_ps;
    bool reading; /* the chip is answering, until CS rises */
    bool idles_high, first_rise_may_be_lone, second_rise_moved_mosi;
    unsigned mode_2_bits;  /* for which MOSI moved just as a clock that idles high rose */
    vp_time first_fall_ps; /* after that rise */

    vp_time now_ps;
    uint32_t levels;
    /* When each last moved. The clock counts only while CS is low. */
    vp_time rise_ps, fall_ps, mosi_ps, rs_ps, cs_ps, reset_ps;
    vp_time gap_ps;         /* the end of the last gap in the recording */
    vp_time latch_ps;       /* of the last whole byte */
    vp_time first_rise_ps;  /* of the byte under way */
    vp_time fall_before_ps; /* the falling edge before that one */
    uint64_t bytes_in_frame;
    vp_losses losses;
    unsigned shifted, bits;
    bool opens_frame;
    vp_clock clock; /* of vp_serial_bytes() */
} vp_serial;

void vp_serial_init(vp_serial *serial, const vp_serial_listener *listener, void *self);

void vp_serial_take_mode_quirks(vp_serial *serial);

/* Makes it an I2C decoder, with both lines at rest. */
void vp_serial_use_i2c(vp_serial *serial);

/* The plain path, which defines the decoder's behaviour. The other two are equal to it. */
void vp_serial_edge(vp_serial *serial, vp_edge edge);
void vp_serial_edges(vp_serial *serial, const vp_edge *edges, size_t count);

/* Returns the time at which the bytes end. */
vp_time vp_serial_bytes(vp_serial *serial, vp_time start_ps, uint32_t hz, const uint8_t *bytes,
                        size_t count, vp_origin origin);

/* Whether a byte that starts now, at the last rate, is whole, selected and within every limit. */
bool vp_serial_next_byte_is_clean(const vp_serial *serial);

static inline uint64_t vp_serial_clocks_in_frame(const vp_serial *serial)
{
    return serial->word_bits * serial->bytes_in_frame + serial->bits;
}

/* For the decoder's own files, and for shortcuts. */

static inline void vp_serial_check(vp_serial *serial, const vp_edge *at, vp_timing timing,
                                   vp_time since_ps)
{
    vp_time measured_ps = at->time_ps - since_ps;
    if (measured_ps < serial->min_ps[timing] && !(at->levels & VP_LEVELS_FOUND))
        serial->listener->too_short(serial->self, at, timing, measured_ps);
}

/* The time of seven periods, whatever the word's length. */
static inline vp_time vp_serial_span_of_word(const vp_serial *serial)
{
    vp_time span_ps = serial->rise_ps - serial->first_rise_ps;
    return serial->word_bits == 8 ? span_ps : span_ps - span_ps / 8;
}

void vp_serial_i2c_edge(vp_serial *serial, const vp_edge *at, uint32_t changed);

/* Hands on the byte whose last bit was latched at `rise_ps`. */
static inline void vp_serial_deliver(vp_serial *serial, uint8_t value, bool rs, vp_origin origin)
{
    /* The falling edge between two bytes ends the first where the clock idles low, and opens the
     * second where it idles high. Either way it belongs to the nearer one. */
    vp_time fall_ps = vp_max(serial->fall_before_ps, serial->latch_ps);
    vp_time after_fall_ps = serial->first_rise_ps - fall_ps;
    vp_time before_fall_ps = fall_ps - serial->latch_ps;
    vp_time opens_second =
        -(vp_time)(before_fall_ps > after_fall_ps + 1); /* a mask, as jitter decides it */
    vp_word byte = {
        .quiet_since_ps = fall_ps - (before_fall_ps & opens_second),
        .start_ps = serial->first_rise_ps - (after_fall_ps & opens_second),
        .latch_ps = serial->rise_ps,
        .origin = origin,
        .value = value,
        .size = 1,
        .rs = rs,
        .opens_frame = serial->opens_frame,
    };
    serial->latch_ps = serial->rise_ps;
    serial->bytes_in_frame++;
    serial->opens_frame = false;
    serial->listener->byte(serial->self, &byte, vp_serial_span_of_word(serial));
}

/* For the rising edge that has shifted a word's last bit in: checks the word and hands it on. */
static inline void vp_serial_end_word(vp_serial *serial, const vp_edge *at)
{
    uint8_t value = (uint8_t)(serial->shifted >> serial->is_i2c);
    bool rs = serial->word_bits == 8 ? serial->levels & VP_PIN_RS
                                     : serial->shifted >> (serial->is_i2c ? 0 : 8) & 1;
    serial->bits = 0;
    vp_serial_check(serial, at, VP_TIMING_CLOCK, at->time_ps - vp_serial_span_of_word(serial));
    if (!serial->is_i2c)
        vp_serial_check(serial, at, VP_TIMING_RS_SETUP, serial->rs_ps);
    vp_serial_deliver(serial, value, rs, at->origin);
}

#endif
