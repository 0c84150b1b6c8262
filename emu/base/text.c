#include "emu/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *vp_after_prefix(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++) {
        if (vp_lower(*text) != vp_lower(*prefix))
            return NULL;
    }
    return text;
}

bool vp_same_name(const char *a, const char *b)
{
    const char *rest = vp_after_prefix(a, b);
    return rest && !*rest;
}

void vp_append(char *buffer, size_t size, const char *format, ...)
{
    size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer + used, size - used, format, arguments);
    va_end(arguments);
}

static void append_field(char *buffer, size_t size, const char *field, uint64_t value)
{
    char *after = NULL;
    unsigned high = (unsigned)strtoul(field, &after, 10);
    unsigned low = *after == ':' ? (unsigned)strtoul(after + 1, &after, 10) : high;
    uint32_t bits = vp_bits((uint32_t)(value >> low), high - low, 0);

    const char *choice = after;
    for (uint32_t i = 0; i < bits && *choice == '|'; i++)
        choice += 1 + strcspn(choice + 1, "|}");
    if (*choice == '|')
        vp_append(buffer, size, "%.*s", (int)strcspn(choice + 1, "|}"), choice + 1);
    else if (*choice == 'x')
        vp_append(buffer, size, "%02" PRIX32, bits);
    else
        vp_append(buffer, size, "%" PRIu32, bits);
}

void vp_append_fields(char *buffer, size_t size, const char *pattern, uint64_t value)
{
    const char *field = NULL;
    while ((field = strchr(pattern, '{'))) {
        vp_append(buffer, size, "%.*s", (int)(field - pattern), pattern);
        append_field(buffer, size, field + 1, value);
        pattern = strchr(field, '}') + 1;
    }
    vp_append(buffer, size, "%s", pattern);
}
