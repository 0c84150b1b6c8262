#include "frontend/detect/wiring/miswiring.h"

#include <string.h>

#include "emu/base/text.h"

static const char *name_of(const vp_capture_wiring *wired, int lane)
{
    return wired->channels->in_lane[lane]->name;
}

static vp_pins_option option_for(const vp_capture_wiring *wired, const vp_map *map, uint32_t roles)
{
    return vp_channels_suggest(wired->channels, &wired->source->options.stated.pins, map, roles);
}

static vp_activity activity_of(const vp_capture_wiring *wired, int lane)
{
    return vp_measure_activity(wired->changes, wired->map->lane[VP_ROLE_SCK], lane);
}

static uint32_t unused_lanes(const vp_capture_wiring *wired)
{
    return wired->lanes & ~vp_map_lanes(wired->map) & vp_moving_lanes(wired->changes);
}

/* Where no byte reaches the module as it is wired, this is the only sign of one. */
static void look_for_display(const vp_capture_wiring *wired, const vp_map *better)
{
    if (vp_evident_module(wired->changes, better))
        vp_hardware_know(wired->source->hardware, VP_FACT_DISPLAY, VP_SEEN);
}

/* Ends the advice with the option, unless that would be cut off. */
static void report_cause(const vp_capture_wiring *wired, const char *cause, const char *advice,
                         const vp_pins_option *option)
{
    char text[sizeof((vp_diagnosis){0}.advice)] = "";
    bool fits = strlen(advice) + strlen(option->text) + 1 < sizeof text;
    vp_append(text, sizeof text, "%s %s", advice, fits ? option->text : "the warning's option.");
    vp_source_suspect(wired->source, VP_CAUSE_WIRING, VP_NOWHERE, cause, text);
}

static bool differs(const vp_map *map, const vp_map *observed, vp_role role)
{
    return vp_map_has(observed, role) && observed->lane[role] != map->lane[role];
}

static bool is_taken_for(const vp_map *map, vp_role taken, const vp_map *observed, vp_role behaves)
{
    return vp_map_has(map, taken) && map->lane[taken] == observed->lane[behaves];
}

static const char *find_symptom(const vp_map *map, const vp_map *observed)
{
    if (differs(map, observed, VP_ROLE_SCK))
        return "the channel taken as SCK does not behave like a clock";
    if (differs(map, observed, VP_ROLE_MOSI))
        return "the channel taken as MOSI does not behave like data";
    if (is_taken_for(map, VP_ROLE_RESET, observed, VP_ROLE_RS) ||
        is_taken_for(map, VP_ROLE_RESET, observed, VP_ROLE_CS))
        return "the channel taken as RESET is busy during the traffic";
    if (is_taken_for(map, VP_ROLE_CS, observed, VP_ROLE_RS))
        return "the channel taken as CS behaves like RS";
    if (differs(map, observed, VP_ROLE_RS) && vp_map_has(map, VP_ROLE_RS))
        return "RS stands still during the traffic, while another channel behaves like it";
    if (differs(map, observed, VP_ROLE_CS) && !vp_map_has(map, VP_ROLE_CS))
        return "no channel is taken as CS, but one behaves like it";
    return NULL;
}

/* Two pins that each behave like the other need no recognised module to prove it. */
static bool has_exchange(const vp_map *map, const vp_map *observed)
{
    for (vp_role one = 0; one < VP_ROLE_COUNT; one++) {
        for (vp_role other = 0; other < one; other++) {
            if (is_taken_for(map, one, observed, other) && is_taken_for(map, other, observed, one))
                return true;
        }
    }
    return is_taken_for(map, VP_ROLE_SCK, observed, VP_ROLE_MOSI);
}

/* Compares a map that came from names with the one that behaviour alone gives. */
static bool check_names(const vp_capture_wiring *wired)
{
    const vp_map *map = wired->map;
    vp_changes changes = wired->changes;
    vp_map start = vp_map_empty();
    start.lane[VP_ROLE_BACKLIGHT] = map->lane[VP_ROLE_BACKLIGHT];
    uint32_t wanted = VP_ALL_PINS & ~VP_PIN_BACKLIGHT & ~wired->source->options.stated.pins.absent;
    vp_inference found =
        vp_infer_roles(changes, wanted, wired->lanes & ~vp_map_lanes(&start), &start);
    vp_map *observed = &found.map;
    const char *symptom = found.is_plain ? find_symptom(map, observed) : NULL;
    if (!symptom)
        return false;
    vp_map_fill_gaps(observed, map);
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        observed->inverted |= differs(map, observed, role) ? 0 : map->inverted & 1U << role;

    /* With the wrong RS, the commands may still come through and look right. */
    const vp_module *module = vp_evident_module(changes, map);
    bool rs_is_wrong =
        module && vp_framing_has_rs_pin(module->framing) && differs(map, observed, VP_ROLE_RS);
    if ((module && !rs_is_wrong) ||
        !(has_exchange(map, observed) || vp_evident_module(changes, observed)))
        return false;
    look_for_display(wired, observed);
    vp_pins_option option = option_for(wired, observed, VP_PIN_SCK | VP_PIN_MOSI);
    vp_source_remark(wired->source, VP_WARNING, 0, "%s; try %s", symptom, option.text);
    report_cause(wired, symptom,
                 "Check the wires to the module. If only the probes are mixed up, use", &option);
    return true;
}

static void check_cs(const vp_capture_wiring *wired)
{
    vp_map better = *wired->map;
    int lane = better.lane[VP_ROLE_CS];
    bool was_inverted = better.inverted & VP_PIN_CS;
    vp_activity seen = activity_of(wired, lane);
    if (!vp_is_always(&seen, !was_inverted) ||
        seen.clocks_by_level[!was_inverted] < VP_FEWEST_CLOCK_EDGES / 2)
        return;
    if (was_inverted || vp_is_inverted_cs(&seen)) {
        better.inverted ^= VP_PIN_CS;
        look_for_display(wired, &better);
        vp_pins_option option = option_for(wired, &better, VP_PIN_CS);
        vp_source_remark(wired->source, VP_WARNING, 0,
                         "the clock runs only while %s is %s, so CS is inverted; try %s",
                         name_of(wired, lane), was_inverted ? "low" : "high", option.text);
        report_cause(wired, "CS is inverted: the clock ran only while CS was high",
                     was_inverted ? "The channel needs no inverting: use"
                                  : "Drive CS low around each transfer: it is active low. If the "
                                    "board inverts it after the probe, use",
                     &option);
        return;
    }
    uint32_t others =
        vp_lanes_like(wired->changes, better.lane[VP_ROLE_SCK], VP_ROLE_CS, unused_lanes(wired));
    better.lane[VP_ROLE_CS] = others ? __builtin_ctz(others) : VP_NO_LANE;
    look_for_display(wired, &better);
    vp_source_remark(wired->source, VP_WARNING, 0,
                     "the clock runs only while %s is high; if it is not the module's CS, say %s",
                     name_of(wired, lane), option_for(wired, &better, VP_PIN_CS).text);
}

/* With no CS the module takes every byte, which would hide the fault. */
static void look_for_inverted_cs(const vp_capture_wiring *wired)
{
    vp_map better = *wired->map;
    better.inverted |= VP_PIN_CS;
    for (uint32_t rest = unused_lanes(wired); rest; rest &= rest - 1) {
        int lane = better.lane[VP_ROLE_CS] = __builtin_ctz(rest);
        vp_activity seen = activity_of(wired, lane);
        if (!vp_is_inverted_cs(&seen) || seen.inner_edges < 2 || vp_is_out_of_step(&seen))
            continue;
        vp_source_remark(wired->source, VP_WARNING, 0,
                         "the clock runs only while %s is high; if that is CS, it is inverted: "
                         "try %s",
                         name_of(wired, lane), option_for(wired, &better, VP_PIN_CS).text);
        return;
    }
}

static void check_reset(const vp_capture_wiring *wired)
{
    vp_map better = *wired->map;
    int lane = better.lane[VP_ROLE_RESET];
    bool in_reset = better.inverted & VP_PIN_RESET;
    vp_activity seen = activity_of(wired, lane);
    if (seen.clocks_by_level[in_reset] <= 20 * seen.clocks_by_level[!in_reset] ||
        seen.clocks_by_level[in_reset] < VP_FEWEST_CLOCK_EDGES / 2)
        return;
    better.lane[VP_ROLE_RESET] = VP_NO_LANE;
    vp_pins_option option = option_for(wired, &better, VP_PIN_RESET);
    vp_source_remark(
        wired->source, VP_WARNING, 0,
        "%s holds the module in reset during the traffic; if it is not the module's RESET, say %s",
        name_of(wired, lane), option.text);
    report_cause(wired, "RESET was low during the traffic, so the module ignored it",
                 "Drive RESET high before the init, and keep it high. If that channel is not the "
                 "module's RESET, use",
                 &option);
}

void vp_report_miswiring(const vp_capture_wiring *wired)
{
    if (wired->has_names && check_names(wired))
        return;
    if (vp_map_has(wired->map, VP_ROLE_CS))
        check_cs(wired);
    else if (!(wired->source->options.stated.pins.absent & VP_PIN_CS))
        look_for_inverted_cs(wired);
    if (vp_map_has(wired->map, VP_ROLE_RESET))
        check_reset(wired);
}

void vp_offer_rs(const vp_capture_wiring *wired, const char *remark, uint32_t lanes)
{
    char offers[900] = "";
    vp_map better = *wired->map;
    for (int offered = 0; lanes && offered < 3; lanes &= lanes - 1, offered++) {
        better.lane[VP_ROLE_RS] = __builtin_ctz(lanes);
        vp_pins_option option = option_for(wired, &better, VP_PIN_RS);
        if (strlen(offers) + strlen(option.text) + sizeof "; try " < sizeof offers)
            vp_append(offers, sizeof offers, "%s %s", offered ? " or" : "; try", option.text);
    }
    vp_source_remark(wired->source, VP_NOTE, 0, "%s%s", remark, offers);
}
