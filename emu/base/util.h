/* The few helpers that C leaves out. */
#ifndef VP_UTIL_H
#define VP_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define VP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

#ifdef __GNUC__
#define VP_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define VP_OUT_OF_LINE __attribute__((noinline)) /* so that it does not weigh on a shortcut */
#else
#define VP_OUT_OF_LINE
#define VP_PRINTF(string, first)
#endif

static inline int64_t vp_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t vp_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Bits `high` down to `low`, numbered as in a datasheet. */
static inline uint32_t vp_bits(uint32_t value, unsigned high, unsigned low)
{
    return (value >> low) & (UINT32_MAX >> (31 - (high - low)));
}

static inline uint8_t vp_reverse_bits(uint8_t value)
{
    unsigned result = 0;
    for (unsigned bit = 0; bit < 8; bit++)
        result = result << 1 | vp_bits(value, bit, bit);
    return (uint8_t)result;
}

static inline uint64_t vp_little_endian(const void *bytes, size_t size)
{
    uint64_t value = 0;
    while (size-- > 0)
        value = value << 8 | ((const uint8_t *)bytes)[size];
    return value;
}

static inline const char *vp_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
