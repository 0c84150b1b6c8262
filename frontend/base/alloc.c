#include "frontend/base/alloc.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void *vp_must_have(void *allocation)
{
    if (!allocation) {
        fputs("vpanel: out of memory\n", stderr);
        _Exit(2);
    }
    return allocation;
}

void *vp_alloc(size_t count, size_t size)
{
    return vp_must_have(calloc(count ? count : 1, size));
}

char *vp_strdup(const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(vp_must_have(malloc(size)), text, size);
}

char *vp_asprintf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vp_max(vsnprintf(NULL, 0, format, arguments), 0) + 1;
    va_end(arguments);

    char *text = vp_alloc(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void *vp_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (needed <= *capacity)
        return items;
    *capacity = needed > 2 * *capacity ? needed : 2 * *capacity;
    return vp_must_have(realloc(items, *capacity * item_size));
}
