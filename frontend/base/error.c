#include "frontend/base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool vp_fail(vp_error *error, const char *format, ...)
{
    if (vp_failed(error))
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return false;
}
