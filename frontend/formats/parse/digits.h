/* Reads text eight characters at a time. */
#ifndef VP_DIGITS_H
#define VP_DIGITS_H

#include <string.h>

#include "emu/base/util.h"

#define VP_EIGHT_ZEROS UINT64_C(0x3030303030303030)

/* The first character is the lowest byte. */
static inline uint64_t vp_load_eight(const char *bytes)
{
    uint64_t word = 0;
    memcpy(&word, bytes, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/* Keeps so many characters of a word. */
static inline uint64_t vp_first_of_eight(size_t count)
{
    return count < 8 ? (UINT64_C(1) << 8 * count) - 1 : UINT64_MAX;
}

/* These two take characters from which VP_EIGHT_ZEROS has been taken, by XOR. */

/* Sets bits in the first byte that is no digit, and in none before it. */
static inline uint64_t vp_non_digits(uint64_t digits)
{
    return (digits | (digits + UINT64_C(0x0606060606060606))) & UINT64_C(0xF0F0F0F0F0F0F0F0);
}

/* Joins neighbouring digits three times over, in steps that vectors of 32 bits can take. */
static inline uint32_t vp_value_of_eight(uint64_t digits)
{
    const uint64_t low_bytes = UINT64_C(0x00FF00FF00FF00FF);
    const uint64_t low_halves = UINT64_C(0x0000FFFF0000FFFF);
    digits = (digits * 10 + (digits >> 8)) & low_bytes;
    digits = (digits * 100 + (digits >> 16)) & low_halves;
    return (uint32_t)digits * 10000 + (uint32_t)(digits >> 32);
}

#endif
