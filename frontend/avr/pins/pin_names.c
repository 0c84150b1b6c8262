#include "frontend/avr/pins/pin_names.h"

#include <ctype.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/avr/part/probe.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/boards.h"

enum {
    PIN_TEXT_SIZE = sizeof "B7"
};

static const vp_board_type *board_of(const vp_source *source)
{
    return vp_board_type_named(source->options.firmware.board);
}

static unsigned count_pins(const vp_board_type *chosen)
{
    return (unsigned)(strlen(chosen->pins) / PIN_TEXT_SIZE);
}

static vp_avr_pin pin_at(const vp_board_type *chosen, size_t number)
{
    const char *text = chosen->pins + number * PIN_TEXT_SIZE;
    return (vp_avr_pin){.port = text[0], .bit = (uint8_t)(text[1] - '0')};
}

static bool apply_wiring(vp_source *source, const char *wiring)
{
    vp_pin_names *pins = &source->options.stated.pins;
    vp_pin_names own = {0};
    if (!vp_pin_names_parse(&own, wiring, source->input->error))
        return false;
    uint32_t open = ~vp_pins_given(pins);
    pins->absent |= own.absent & open;
    pins->inverted |= own.inverted & open;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (open >> role & 1)
            memcpy(pins->names[role], own.names[role], sizeof own.names[role]);
    }
    return true;
}

bool vp_apply_board(vp_source *source)
{
    vp_source_options *options = &source->options;
    const vp_board_type *chosen = board_of(source);
    vp_error cause = {""};
    if (!chosen)
        return vp_board_exists(options->firmware.board, &cause) ||
               vp_source_fail(source, 0, "%s", cause.text);
    options->firmware.mcu = options->firmware.mcu ? options->firmware.mcu : chosen->mcu;
    options->firmware.cpu_hz = options->firmware.cpu_hz ? options->firmware.cpu_hz : chosen->cpu_hz;
    if (chosen->panel && !options->stated.module) {
        options->stated.module = vp_module_find(chosen->panel);
        vp_source_emit(source,
                       &(vp_event){.kind = VP_EVENT_MODULE, .module = options->stated.module});
    }
    return !chosen->wiring || apply_wiring(source, chosen->wiring);
}

static bool read_name(vp_source *source, const char *option, const char *name, vp_avr_pin *pin)
{
    const vp_board_type *chosen = board_of(source);
    for (size_t i = 0; chosen && i < chosen->button_count; i++) {
        if (vp_same_name(name, chosen->buttons[i].name))
            name = chosen->buttons[i].pin;
    }
    bool is_analog = vp_lower(name[0]) == 'a';
    const char *digits = name + (is_analog || vp_lower(name[0]) == 'd');
    uint64_t number = 0;
    bool is_number = !digits[strspn(digits, "0123456789")] && vp_parse_count(digits, &number);
    if (chosen && is_number) {
        if (number >= (is_analog ? chosen->analog_count : count_pins(chosen))) {
            return vp_source_fail(source, 0, "%s: the %s's port pins are 0 to %u and A0 to A%u",
                                  option, chosen->name, count_pins(chosen) - 1,
                                  chosen->analog_count - 1);
        }
        *pin = pin_at(chosen, number + (is_analog ? chosen->first_analog : 0));
        return true;
    }
    const char *port = name + (vp_lower(name[0]) == 'p' && strlen(name) == 3);
    if (strlen(port) != 2 || !isalpha((uint8_t)port[0]) || !vp_is_digit(port[1])) {
        return vp_source_fail(source, 0, "%s: name a pin such as PB0%s", option,
                              chosen      ? ", 10 or A0"
                              : is_number ? ", or add --board for Arduino's numbers"
                                          : "");
    }
    *pin = (vp_avr_pin){.port = (char)toupper((uint8_t)port[0]), .bit = (uint8_t)(port[1] - '0')};
    return true;
}

bool vp_avr_pin_named(vp_source *source, avr_t *avr, const char *option, const char *name,
                      vp_avr_pin *pin)
{
    vp_escaped typed = vp_escape(option);
    if (!read_name(source, typed.text, name, pin))
        return false;
    bool may_mean_board = !board_of(source) && strchr("ad", vp_lower(name[0]));
    return vp_find_port(avr, *pin) ||
           vp_source_fail(source, 0, "%s: an %s has no such pin%s", typed.text, avr->mmcu,
                          may_mean_board ? "; add --board for Arduino's numbers" : "");
}

vp_pin_label vp_board_label(const vp_source *source, vp_avr_pin pin)
{
    const vp_board_type *chosen = board_of(source);
    vp_pin_label label = {""};
    for (unsigned number = 0; chosen && number < count_pins(chosen) && !label.text[0]; number++) {
        unsigned analog = number - chosen->first_analog;
        bool is_analog = number >= chosen->first_analog && analog < chosen->analog_count;
        if (vp_same_pin(pin_at(chosen, number), pin))
            vp_append(label.text, sizeof label.text, "%c%u", is_analog ? 'A' : 'D',
                      is_analog ? analog : number);
    }
    return label;
}
