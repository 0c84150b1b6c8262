/* Logs a display driver's traffic on the MCU, with real times, as a text trace for vpanel.
 * C99 or C++. No heap, no printf, no library. The manual is vpanel's docs/logging.md.
 *
 *     vp_trace_init(&trace, buffer, sizeof buffer, put_char, read_counter, 1000000, UINT32_MAX);
 *
 *     set_cs(0);
 *     vp_trace_pin(&trace, VP_TRACE_CS, 0);
 *     uint32_t start = read_counter();
 *     spi_write(bytes, count);
 *     vp_trace_bytes(&trace, start, bytes, count);
 *     ...
 *     vp_trace_flush(&trace);
 *
 * Each call comes right after the thing that it logs. It only fills the buffer; text is printed by
 * vp_trace_flush(), or when the buffer is full. No call may interrupt another. */
#ifndef VPANEL_TRACE_H
#define VPANEL_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    VP_TRACE_CS,
    VP_TRACE_RS, /* also called D/C or A0 */
    VP_TRACE_RESET,
    VP_TRACE_BACKLIGHT
};

typedef struct vp_trace_time {
    uint32_t seconds, ticks;
} vp_trace_time;

typedef struct vp_trace {
    /* Set it after vp_trace_init() to lose traffic, and never stall, when the buffer is full. */
    bool drops;

    /* The rest is private. */
    bool has_begun, is_sending, has_paused, has_stalled, has_dropped;
    uint8_t known_pins, levels;
    uint8_t line_number;
    uint16_t crc;
    uint8_t phase, pattern[6]; /* six bytes are a whole number of pixels of any size */
    uint32_t repeats;          /* of the pattern, followed by its first `phase` bytes */
    uint8_t *buffer, *end, *cursor;
    void (*put)(char c);
    uint32_t (*read_counter)(void);
    uint32_t hz, counter_max, counter;
    vp_trace_time now, sent, recorded;
} vp_trace;

/* `read_counter` counts up at `hz`, and goes from `counter_max` to 0. The buffer needs at least 32
 * bytes. Prints nothing. */
static inline void vp_trace_init(vp_trace *trace, void *buffer, size_t size, void (*put)(char c),
                                 uint32_t (*read_counter)(void), uint32_t hz, uint32_t counter_max);

static inline void vp_trace_pin(vp_trace *trace, uint8_t pin, bool high);

/* `start` is the counter as it was read just before the first byte was sent. */
static inline void vp_trace_bytes(vp_trace *trace, uint32_t start, const void *bytes, size_t count);

/* Around the bytes of an I2C write. The address has 7 bits. */
static inline void vp_trace_i2c_start(vp_trace *trace, uint8_t address);
static inline void vp_trace_i2c_stop(vp_trace *trace);

/* Call it at least once in each wrap of the counter in which no bytes or pin changes are logged. */
static inline void vp_trace_tick(vp_trace *trace);

/* Prints what the buffer holds. The wait in which this happens is not judged. */
static inline void vp_trace_flush(vp_trace *trace);

/* That is the whole interface. */

/* A record in the buffer is one of these bytes, and what its comment says. A number takes 7 bits a
 * byte. "Ticks" are those since the record before, or since the start of the second. */
enum {
    VP_TRACE_PIN_,        /* plus twice the pin, plus its level; ticks */
    VP_TRACE_TIME_ = 8,   /* ticks */
    VP_TRACE_STALL_,      /* ticks */
    VP_TRACE_STOP_,       /* ticks */
    VP_TRACE_SECOND_,     /* its number */
    VP_TRACE_BYTES_ = 16, /* plus their count; the bytes; how often */
    VP_TRACE_START_ = 128 /* plus the address; ticks */
};

enum {
    VP_TRACE_RECORD_SIZE_ = 12, /* at most, with the record of a new second before it */
    VP_TRACE_PAUSE_SHIFT_ = 12, /* less than 1/4096 s is no pause */
    VP_TRACE_WORDS_ON_A_LINE_ = 4
};

/* Time */

static inline uint32_t vp_trace_since_(const vp_trace *trace, uint32_t earlier, uint32_t later)
{
    return later >= earlier ? later - earlier : trace->counter_max - earlier + later + 1;
}

static inline void vp_trace_add_(const vp_trace *trace, vp_trace_time *time, uint32_t ticks)
{
    for (; ticks >= trace->hz - time->ticks; time->seconds++) {
        ticks -= trace->hz - time->ticks;
        time->ticks = 0;
    }
    time->ticks += ticks;
}

/* Returns the ticks since the last look. */
static inline uint32_t vp_trace_look_at_counter_(vp_trace *trace)
{
    uint32_t counter = trace->read_counter();
    uint32_t ticks = vp_trace_since_(trace, trace->counter, counter);
    trace->counter = counter;
    vp_trace_add_(trace, &trace->now, ticks);
    return ticks;
}

/* Printing */

static inline void vp_trace_put_(vp_trace *trace, char c)
{
    unsigned crc = trace->crc ^ (unsigned)(c | 0x20) << 8;
    for (uint8_t bit = 0; bit < 8; bit++)
        crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
    trace->crc = (uint16_t)crc;
    trace->put(c);
    vp_trace_look_at_counter_(trace); /* a slow UART can outlast a wrap */
}

static inline void vp_trace_put_text_(vp_trace *trace, const char *text)
{
    while (*text)
        vp_trace_put_(trace, *text++);
}

static inline void vp_trace_put_hex_(vp_trace *trace, uint8_t byte)
{
    for (uint8_t i = 0; i < 2; i++, byte = (uint8_t)(byte << 4))
        vp_trace_put_(trace, (char)((byte >> 4) + (byte < 0xA0 ? '0' : 'A' - 10)));
}

static inline void vp_trace_put_number_(vp_trace *trace, uint32_t number)
{
    char digits[10];
    uint8_t count = 0;
    do {
        digits[count++] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    while (count)
        vp_trace_put_(trace, digits[--count]);
}

/* Each decimal adds the ticks up ten times, which overflows at no rate. */
static inline void vp_trace_put_time_(vp_trace *trace, vp_trace_time time)
{
    vp_trace_put_(trace, '@');
    vp_trace_put_number_(trace, time.seconds);
    vp_trace_put_(trace, '.');
    for (uint8_t decimal = 0; decimal < 6; decimal++) {
        uint32_t ticks = time.ticks;
        time.seconds = time.ticks = 0;
        for (uint8_t i = 0; i < 10; i++)
            vp_trace_add_(trace, &time, ticks);
        vp_trace_put_(trace, (char)('0' + time.seconds));
    }
    vp_trace_put_(trace, 's');
}

static inline void vp_trace_open_line_(vp_trace *trace, const char *text)
{
    vp_trace_put_text_(trace, "vp: ");
    trace->crc = 0xFFFF;
    vp_trace_put_text_(trace, text);
}

static inline void vp_trace_close_line_(vp_trace *trace)
{
    vp_trace_put_text_(trace, " #");
    vp_trace_put_hex_(trace, trace->line_number++);
    uint16_t crc = trace->crc;
    vp_trace_put_hex_(trace, (uint8_t)(crc >> 8));
    vp_trace_put_hex_(trace, (uint8_t)crc);
    vp_trace_put_text_(trace, "\r\n");
}

static inline uint32_t vp_trace_take_number_(const uint8_t **at)
{
    uint32_t number = 0;
    uint8_t shift = 0;
    do {
        number |= (uint32_t)(**at & 0x7F) << shift;
        shift = (uint8_t)(shift + 7);
    } while (*(*at)++ & 0x80);
    return number;
}

static inline bool vp_trace_is_bytes_(uint8_t kind)
{
    return kind >= VP_TRACE_BYTES_ && kind < VP_TRACE_START_;
}

/* Takes as many records as fit the line. */
static inline void vp_trace_put_bytes_(vp_trace *trace, const uint8_t **at)
{
    vp_trace_open_line_(trace, "send");
    for (uint8_t words = 0;
         words < VP_TRACE_WORDS_ON_A_LINE_ && *at < trace->cursor && vp_trace_is_bytes_(**at);
         words++) {
        vp_trace_put_(trace, ' ');
        for (uint8_t kind = *(*at)++; kind > VP_TRACE_BYTES_; kind--)
            vp_trace_put_hex_(trace, *(*at)++);
        uint32_t repeats = vp_trace_take_number_(at);
        if (repeats > 1) {
            vp_trace_put_(trace, '*');
            vp_trace_put_number_(trace, repeats);
        }
    }
    vp_trace_close_line_(trace);
}

static inline void vp_trace_put_event_(vp_trace *trace, uint8_t kind, vp_trace_time time)
{
    static const char *const pins[] = {" cs ", " rs ", " reset ", " backlight "};
    vp_trace_open_line_(trace, "");
    vp_trace_put_time_(trace, time);
    if (kind < VP_TRACE_TIME_) {
        vp_trace_put_text_(trace, pins[kind >> 1]);
        vp_trace_put_(trace, (char)('0' + (kind & 1)));
    } else if (kind >= VP_TRACE_START_) {
        vp_trace_put_text_(trace, " start ");
        vp_trace_put_hex_(trace, kind & 0x7F);
    } else if (kind != VP_TRACE_TIME_) {
        vp_trace_put_text_(trace, kind == VP_TRACE_STALL_ ? " stall" : " stop");
    }
    vp_trace_close_line_(trace);
}

static inline void vp_trace_put_buffer_(vp_trace *trace)
{
    vp_trace_time time = {0, 0};
    if (!trace->has_begun) { /* a port that has just been opened may miss the first line */
        vp_trace_put_text_(trace, "\r\n# for vpanel\r\n");
        vp_trace_open_line_(trace, "log ");
        vp_trace_put_number_(trace, trace->hz);
        vp_trace_put_text_(trace, "Hz");
        vp_trace_close_line_(trace);
    }
    for (const uint8_t *at = trace->buffer; at < trace->cursor;) {
        if (vp_trace_is_bytes_(*at)) {
            vp_trace_put_bytes_(trace, &at);
        } else if (*at++ == VP_TRACE_SECOND_) {
            time.seconds = vp_trace_take_number_(&at);
            time.ticks = 0;
        } else {
            uint8_t kind = at[-1];
            time.ticks += vp_trace_take_number_(&at);
            vp_trace_put_event_(trace, kind, time);
        }
    }
    trace->cursor = trace->buffer;
    trace->recorded.seconds = trace->recorded.ticks = 0;
    trace->has_begun = trace->has_stalled = true;
}

/* Recording */

static inline bool vp_trace_make_room_(vp_trace *trace)
{
    if (trace->end - trace->cursor < VP_TRACE_RECORD_SIZE_ && !trace->drops)
        vp_trace_put_buffer_(trace);
    trace->has_dropped |= trace->end - trace->cursor < VP_TRACE_RECORD_SIZE_;
    return !trace->has_dropped;
}

static inline void vp_trace_record_number_(vp_trace *trace, uint32_t number)
{
    for (; number >= 0x80; number >>= 7)
        *trace->cursor++ = (uint8_t)(number | 0x80);
    *trace->cursor++ = (uint8_t)number;
}

static inline void vp_trace_record_event_(vp_trace *trace, uint8_t kind, vp_trace_time time)
{
    if (!vp_trace_make_room_(trace))
        return;
    if (time.seconds != trace->recorded.seconds) {
        *trace->cursor++ = VP_TRACE_SECOND_;
        vp_trace_record_number_(trace, time.seconds);
        trace->recorded.ticks = 0;
    }
    *trace->cursor++ = kind;
    vp_trace_record_number_(trace, time.ticks - trace->recorded.ticks);
    trace->recorded = time;
}

static inline void vp_trace_record_pattern_(vp_trace *trace, uint8_t size, uint32_t repeats)
{
    if (!size || !repeats || !vp_trace_make_room_(trace))
        return;
    *trace->cursor++ = (uint8_t)(VP_TRACE_BYTES_ + size);
    for (uint8_t i = 0; i < size; i++)
        *trace->cursor++ = trace->pattern[i];
    vp_trace_record_number_(trace, repeats);
}

static inline void vp_trace_fold_(vp_trace *trace, uint8_t byte)
{
    if (byte != trace->pattern[trace->phase] || trace->repeats >> 24) {
        vp_trace_record_pattern_(trace, sizeof trace->pattern, trace->repeats);
        trace->repeats = 0;
        trace->pattern[trace->phase] = byte;
    }
    if (++trace->phase == sizeof trace->pattern) {
        trace->phase = 0;
        trace->repeats++;
    }
}

static inline void vp_trace_end_bytes_(vp_trace *trace)
{
    if (!trace->is_sending)
        return;
    vp_trace_record_pattern_(trace, sizeof trace->pattern, trace->repeats);
    vp_trace_record_pattern_(trace, trace->phase, 1);
    vp_trace_record_event_(trace, VP_TRACE_TIME_, trace->sent);
    trace->repeats = trace->phase = 0;
    trace->is_sending = false;
}

/* The event has already happened, so a stall during this call belongs to the wait after it. */
static inline void vp_trace_log_event_(vp_trace *trace, uint8_t kind, vp_trace_time time)
{
    bool had_stalled = trace->has_stalled;
    trace->has_stalled = false;
    vp_trace_end_bytes_(trace);
    if (had_stalled)
        vp_trace_record_event_(trace, VP_TRACE_STALL_, time);
    vp_trace_record_event_(trace, kind, time);
}

static inline void vp_trace_log_now_(vp_trace *trace, uint8_t kind)
{
    vp_trace_look_at_counter_(trace);
    vp_trace_log_event_(trace, kind, trace->now);
}

/* The interface */

static inline void vp_trace_init(vp_trace *trace, void *buffer, size_t size, void (*put)(char c),
                                 uint32_t (*read_counter)(void), uint32_t hz, uint32_t counter_max)
{
    for (size_t i = 0; i < sizeof *trace; i++)
        ((uint8_t *)trace)[i] = 0;
    trace->cursor = trace->buffer = (uint8_t *)buffer;
    trace->end = trace->buffer + size;
    trace->put = put;
    trace->read_counter = read_counter;
    trace->hz = hz ? hz : 1;
    trace->counter_max = counter_max;
    trace->counter = read_counter();
}

static inline void vp_trace_pin(vp_trace *trace, uint8_t pin, bool high)
{
    uint8_t mask = (uint8_t)(1 << (pin & 3));
    uint8_t levels = (uint8_t)(high ? trace->levels | mask : trace->levels & ~mask);
    if (levels == trace->levels && (trace->known_pins & mask))
        return;
    trace->known_pins |= mask;
    trace->levels = levels;
    vp_trace_log_now_(trace, (uint8_t)(VP_TRACE_PIN_ + 2 * (pin & 3) + high));
}

static inline void vp_trace_bytes(vp_trace *trace, uint32_t start, const void *bytes, size_t count)
{
    if (count == 0)
        return;
    uint32_t no_pause = trace->hz >> VP_TRACE_PAUSE_SHIFT_;
    vp_trace_time began = trace->now;
    uint32_t passed = vp_trace_look_at_counter_(trace);
    uint32_t took = vp_trace_since_(trace, start, trace->counter);
    uint32_t pause = took < passed ? passed - took : 0;
    vp_trace_time ended = trace->now;
    if (!trace->is_sending || trace->has_paused || trace->has_stalled || pause > no_pause) {
        vp_trace_add_(trace, &began, pause);
        vp_trace_log_event_(trace, VP_TRACE_TIME_, began);
    }
    trace->is_sending = true;
    trace->has_paused = false;
    trace->sent = ended;
    for (size_t i = 0; i < count; i++)
        vp_trace_fold_(trace, ((const uint8_t *)bytes)[i]);
    if (count > 2 * sizeof trace->pattern && /* folding a large block takes time too */
        vp_trace_since_(trace, trace->counter, trace->read_counter()) > 2 * no_pause + 1)
        trace->has_stalled = true;
}

static inline void vp_trace_i2c_start(vp_trace *trace, uint8_t address)
{
    vp_trace_log_now_(trace, VP_TRACE_START_ | address);
}

static inline void vp_trace_i2c_stop(vp_trace *trace)
{
    vp_trace_log_now_(trace, VP_TRACE_STOP_);
}

static inline void vp_trace_tick(vp_trace *trace)
{
    vp_trace_look_at_counter_(trace);
    trace->has_paused = true;
}

static inline void vp_trace_flush(vp_trace *trace)
{
    vp_trace_tick(trace);
    if (trace->cursor == trace->buffer && !trace->is_sending && !trace->has_dropped)
        return;
    bool drops = trace->drops;
    trace->drops = trace->has_dropped; /* else what ends the bytes is not lost either */
    vp_trace_log_now_(trace, VP_TRACE_TIME_);
    vp_trace_put_buffer_(trace);
    if (trace->has_dropped) {
        trace->drops = trace->has_dropped = false;
        vp_trace_open_line_(trace, "lost");
        vp_trace_close_line_(trace);
        for (uint8_t pin = VP_TRACE_BACKLIGHT + 1; pin--;) {
            if (trace->known_pins >> pin & 1)
                vp_trace_log_now_(trace, (uint8_t)(2 * pin + (trace->levels >> pin & 1)));
        }
    }
    trace->drops = drops;
}

#endif
