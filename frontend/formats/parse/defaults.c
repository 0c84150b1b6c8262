#include "frontend/formats/parse/defaults.h"

#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"

void vp_defaults_apply(vp_source_options *options, bool is_firmware)
{
    const vp_defaults *defaults = options->defaults;
    if (!defaults)
        return;
    vp_pin_names_fill(&options->stated.pins,
                      is_firmware ? &defaults->mcu_pins : &defaults->channel_pins);
    if (is_firmware && !options->has_until && !options->endless && !options->firmware.gdb_port) {
        options->has_until = defaults->has_until;
        options->until_ps = defaults->until_ps;
    }
}

void vp_defaults_add_place(const vp_defaults *defaults, vp_error *error)
{
    const char *first_line_end = error->text + strcspn(error->text, "\n");
    for (size_t i = 0; defaults && i < defaults->value_places.count; i++) {
        const vp_value_place *value = &defaults->value_places.items[i];
        const char *found = strstr(error->text, value->words);
        if (found && found < first_line_end) {
            vp_append(error->text, sizeof error->text, "\nThat value is from %s.",
                      vp_escape(value->place).text);
            return;
        }
    }
}

void vp_defaults_free(vp_defaults *defaults)
{
    for (size_t i = 0; i < defaults->value_places.count; i++) {
        free(defaults->value_places.items[i].words);
        free(defaults->value_places.items[i].place);
    }
    free(defaults->value_places.items);
}
