#include "frontend/cli/config_merge.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/boards.h"

static void note_place(const vp_merge *merge, char *words)
{
    vp_value_place added = {.place = vp_strdup(merge->place)};
    added.words = words;
    VP_PUSH(merge->options->config.defaults.value_places) = added;
}

/* PB0 or B0. D2 and A0 are not, as boards and analysers have those names too. */
static bool is_port_pin(const char *name)
{
    bool has_p = vp_lower(name[0]) == 'p' && strlen(name) == 3;
    const char *port = name + has_p;
    return strlen(port) == 2 && vp_is_digit(port[1]) &&
           strchr(has_p ? "abcdefghjkl" : "bcefghjkl", vp_lower(port[0]));
}

/* 10, D10 or A0 */
static bool read_board_pin(const char *name, uint64_t *number)
{
    return *name && vp_parse_count(name + !!strchr("ad", vp_lower(name[0])), number);
}

/* One spelling for all names of a pin: "B2" for PB2, and for 10 on an Uno. */
static vp_label port_name(const vp_board_type *board, const char *name)
{
    const size_t spacing = sizeof "B2";
    vp_label port = {""};
    uint64_t number = 0;
    for (size_t i = 0; board && i < board->button_count; i++)
        name = vp_same_name(name, board->buttons[i].name) ? board->buttons[i].pin : name;
    if (board && read_board_pin(name, &number)) {
        number += vp_lower(name[0]) == 'a' ? board->first_analog : 0;
        if (number < strlen(board->pins) / spacing)
            vp_append(port.text, sizeof port.text, "%.2s", board->pins + number * spacing);
    }
    if (!port.text[0])
        vp_append(port.text, sizeof port.text, "%s", name + (is_port_pin(name) && name[2]));
    return port;
}

static bool is_same_pin(const vp_merge *merge, const char *a, const char *b)
{
    const vp_board_type *board = vp_board_type_named(merge->options->source.firmware.board);
    return vp_same_name(port_name(board, a).text, port_name(board, b).text);
}

/* Whether a line outside the sections names an MCU's pins or a capture's channels. */
static vp_section section_of_pins(const vp_pin_names *pins, bool has_board)
{
    vp_section section = VP_FOR_ANY_INPUT; /* if all are "none" */
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        const char *name = pins->names[role];
        uint64_t number = 0;
        if (is_port_pin(name))
            return VP_FOR_FIRMWARE;
        if (*name && section != VP_FOR_CAPTURES)
            section =
                has_board && read_board_pin(name, &number) ? VP_FOR_FIRMWARE : VP_FOR_CAPTURES;
    }
    return section;
}

static bool add_pins(const vp_merge *merge, vp_pin_names *all, vp_pin_names taken, bool *is_used,
                     vp_error *error)
{
    const vp_pin_names *pins = &merge->line->source.stated.pins;
    uint32_t given = vp_pins_given(pins);
    uint32_t overruled = vp_pins_given(&taken);
    vp_pin_names joined = *all;
    vp_pin_names_fill(&joined, pins);
    vp_pin_names_fill(&taken, pins);
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        if ((given & vp_pins_given(all)) >> role & 1)
            return vp_fail(error, "pins: %s is given twice", vp_role_name(role));
        if ((given >> role & 1) && !(vp_pins_given(&joined) >> role & 1))
            return vp_fail(error, "pins: %s is given to two pins",
                           vp_quote(pins->names[role]).text);
        if (!((vp_pins_given(&taken) & ~overruled) >> role & 1)) {
            if (given >> role & 1)
                vp_pin_names_forget(&joined, role);
            continue;
        }
        *is_used = true;
        note_place(merge, vp_asprintf("--pins %s=%s:", vp_role_name(role), pins->names[role]));
        note_place(merge, vp_asprintf("channel %s", vp_quote(pins->names[role]).text));
    }
    *all = joined;
    return true;
}

/* A board with a display of its own names pins too. */
static vp_pin_names typed_wiring(const vp_merge *merge)
{
    const vp_board_type *board = vp_board_type_named(merge->typed->firmware.board);
    vp_pin_names pins = merge->typed->stated.pins;
    vp_pin_names wiring = {0};
    if (board && board->wiring && vp_pin_names_parse(&wiring, board->wiring, &(vp_error){""}))
        vp_pin_names_fill(&pins, &wiring);
    return pins;
}

static bool merge_pins(const vp_merge *merge, bool *is_used, vp_error *error)
{
    vp_defaults *defaults = &merge->options->config.defaults;
    vp_section section = merge->section;
    if (section == VP_FOR_ANY_INPUT)
        section = section_of_pins(&merge->line->source.stated.pins,
                                  merge->options->source.firmware.board);
    return (section == VP_FOR_CAPTURES ||
            add_pins(merge, &defaults->mcu_pins, typed_wiring(merge), is_used, error)) &&
           (section == VP_FOR_FIRMWARE ||
            add_pins(merge, &defaults->channel_pins, merge->typed->stated.pins, is_used, error));
}

/* The command line wins both for its pins and for its keys. */
static bool merge_key(const vp_merge *merge, const vp_key_binding *binding, bool *is_used,
                      vp_error *error)
{
    const vp_key_bindings *typed = &merge->typed->firmware.keys;
    for (size_t i = 0; i < typed->count; i++) {
        if (is_same_pin(merge, typed->items[i].pin, binding->pin) ||
            !strcmp(typed->items[i].key, binding->key))
            return true;
    }
    char text[sizeof *binding] = "";
    vp_append(text, sizeof text, "%s=%s", binding->pin, binding->key);
    note_place(merge, vp_asprintf("--key %s:", text));
    *is_used = true;
    return vp_key_bindings_add(&merge->options->source.firmware.keys, text, error);
}

static bool merge_stimulus(const vp_merge *merge, vp_stimulus stimulus)
{
    vp_schedule *schedule = &merge->options->source.firmware.schedule;
    for (size_t i = 0; i < merge->typed->firmware.schedule.count; i++) {
        if (is_same_pin(merge, schedule->items[i].pin, stimulus.pin))
            return false;
    }
    const char *item = vp_after_prefix(stimulus.label, "--input ");
    stimulus.label = item ? vp_asprintf("%s: %s", merge->place, item) : vp_strdup(stimulus.label);
    VP_PUSH(*schedule) = stimulus;
    return true;
}

static bool merge_setup_item(const vp_merge *merge, vp_setup_item *item)
{
    vp_setup *setup = &merge->options->source.setup;
    for (size_t i = 0; i < setup->items.count; i++) {
        const vp_setup_item *other = &setup->items.items[i];
        if (!other->is_from_file && !other->value == !item->value &&
            vp_same_name(other->key, item->key))
            return false;
    }
    note_place(merge, vp_asprintf("--set %s=", item->key));
    item->is_from_file = true;
    VP_PUSH(setup->items) = *item;
    item->key = NULL; /* it has a new owner */
    return true;
}

/* The rate and the time limit apply only to an input that does not give its own. */
static bool merge_fallbacks(const vp_merge *merge)
{
    const vp_source_options *line = &merge->line->source;
    vp_defaults *defaults = &merge->options->config.defaults;
    if (line->capture.sample_hz)
        merge->options->source.capture.usual_sample_hz = line->capture.sample_hz;
    if (line->has_until) {
        defaults->has_until = true;
        defaults->until_ps = line->until_ps;
    }
    return (line->capture.sample_hz && !merge->typed->capture.sample_hz) ||
           (line->has_until && !merge->typed->has_until);
}

bool vp_line_needs_merging(const vp_options *line)
{
    const vp_source_options *source = &line->source;
    return vp_pins_given(&source->stated.pins) || source->firmware.keys.count ||
           source->firmware.schedule.count || source->setup.items.count ||
           source->capture.sample_hz || source->has_until;
}

bool vp_merge_line(const vp_merge *merge, bool *is_used, vp_error *error)
{
    const vp_source_options *source = &merge->line->source;
    *is_used = merge_fallbacks(merge);
    for (size_t i = 0; i < source->firmware.schedule.count; i++)
        *is_used |= merge_stimulus(merge, source->firmware.schedule.items[i]);
    for (size_t i = 0; i < source->setup.items.count; i++)
        *is_used |= merge_setup_item(merge, &source->setup.items.items[i]);
    for (size_t i = 0; i < source->firmware.keys.count; i++) {
        if (!merge_key(merge, &source->firmware.keys.items[i], is_used, error))
            return false;
    }
    return merge_pins(merge, is_used, error);
}
