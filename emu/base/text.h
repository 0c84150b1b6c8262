/* Text handling that ignores the locale. */
#ifndef VP_TEXT_H
#define VP_TEXT_H

#include <stdio.h> /* first: without it, Debian's newlib leaves PRIu64 out */

#include <inttypes.h>

#include "emu/base/util.h"

static inline char vp_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool vp_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* -1 if it is none. */
static inline int vp_hex_digit(char c)
{
    if (vp_is_digit(c))
        return c - '0';
    c = vp_lower(c);
    return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

/* The byte that two hex digits give; -1 if they are not two. */
static inline int vp_hex_byte(const char *text)
{
    int high = vp_hex_digit(text[0]);
    int low = high < 0 ? -1 : vp_hex_digit(text[1]);
    return low < 0 ? -1 : high * 16 + low;
}

/* Equal but for the case of ASCII letters. */
bool vp_same_name(const char *a, const char *b);

/* What follows `prefix` in `text`, in any letter case; NULL if it does not start so. */
const char *vp_after_prefix(const char *text, const char *prefix);

/* Formats onto the end of a string, cutting off what does not fit. */
void vp_append(char *buffer, size_t size, const char *format, ...) VP_PRINTF(3, 4);

/* Appends `pattern` with each {field} replaced from the bits of `value`:
 *   {7:0}            those bits in decimal
 *   {7:0x}           in hex
 *   {4|off|on}       the word that the bit selects
 *   {1:0|a|b|c|d}    the word that the bits select */
void vp_append_fields(char *buffer, size_t size, const char *pattern, uint64_t value);

#endif
