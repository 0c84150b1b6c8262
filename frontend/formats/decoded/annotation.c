#include "frontend/formats/decoded/annotation.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/text.h"

#define DIGITS "0123456789"

/* What follows "120-184 "; NULL if the line does not start so. */
static const char *after_samples(const char *line)
{
    const char *dash = line + strspn(line, DIGITS);
    if (dash == line || *dash != '-' || !vp_is_digit(dash[1]))
        return NULL;
    const char *end = dash + 1 + strspn(dash + 1, DIGITS);
    return *end == ' ' ? end + 1 : NULL;
}

/* As sigrok-cli numbers its decoders: "spi-1". */
static bool is_instance(const char *name)
{
    const char *dash = strchr(name, '-');
    return dash && *name > '9' && !strchr(name, ' ') && dash[1] &&
           !dash[1 + strspn(dash + 1, DIGITS)];
}

bool vp_annotation_parse(const char *line, vp_annotation *annotation)
{
    const char *name = after_samples(line);
    *annotation = (vp_annotation){name != NULL, name ? strtoull(line, NULL, 10) : 0};
    name = name ? name : line;
    size_t length = strcspn(name, ":");
    if (!name[length] || length >= sizeof annotation->decoder)
        return false;
    memcpy(annotation->decoder, name, length);
    annotation->text = name + length + 1;
    return annotation->has_samples || is_instance(annotation->decoder);
}
