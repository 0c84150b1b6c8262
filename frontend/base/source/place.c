#include "frontend/base/source/place.h"

#include <inttypes.h>

#include "emu/base/text.h"

vp_place_label vp_place_format(const vp_place *place)
{
    vp_place_label label = {""};
    vp_append(label.text, sizeof label.text, "%s", place->file);
    if (place->line)
        vp_append(label.text, sizeof label.text, ":%" PRIu64, place->line);
    return label;
}
