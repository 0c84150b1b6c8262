#include "frontend/detect/wiring/wiring_errors.h"

#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"

enum {
    NARROWEST_PARALLEL_BUS = 4,
    MESSAGE_SIZE = 1500 /* what vp_source_fail() has room for */
};

vp_i2c_words vp_describe_i2c(const vp_channels *channels, const vp_i2c_bus *bus)
{
    vp_i2c_words words = {""};
    vp_append(words.text, sizeof words.text, "an I2C bus (SCL on %s, SDA on %s, address 0x%02X)",
              vp_quote(channels->in_lane[bus->scl]->name).text,
              vp_quote(channels->in_lane[bus->sda]->name).text, bus->address);
    return words;
}

/* With its shortest pulse as a bit, nearly every start bit has a stop bit nine bits later. */
static bool is_like_uart(vp_changes changes, int lane)
{
    vp_time half_bit_ps = vp_max(vp_shortest_pulse(changes, lane) / 2, 1);
    const vp_change *start = NULL;
    size_t frames = 0;
    size_t stops = 0;
    for (size_t i = 1; i < changes.count; i++) {
        const vp_change *change = &changes.items[i];
        if (start && (change->time_ps - start->time_ps) / half_bit_ps >= 19) {
            frames++;
            stops += vp_lane_level(change - 1, lane);
            start = NULL;
        }
        if (!start && vp_lane_moves(change, lane) && !vp_lane_level(change, lane))
            start = change;
    }
    return frames >= 4 && stops * 10 >= frames * 9 && vp_count_edges(changes, lane) > frames * 3;
}

static const char *guess_signal(vp_changes changes, int lane)
{
    if (vp_is_periodic(changes, lane))
        return vp_runs_freely(changes, lane) ? ", steady, like a PWM" : ", in bursts, like a clock";
    return is_like_uart(changes, lane) ? ", like a UART" : "";
}

/* Lists as many channels as leave room for the advice. */
static bool fail_with_list(vp_source *source, const vp_channels *channels, vp_changes changes,
                           const char *reason, const char *advice, bool guesses_signals)
{
    char list[MESSAGE_SIZE] = "";
    for (uint32_t rest = channels->lanes; rest; rest &= rest - 1) {
        int lane = __builtin_ctz(rest);
        char line[sizeof(vp_escaped) + 64] = "";
        vp_append(line, sizeof line, "  %-12s %zu edges%s\n",
                  vp_escape(channels->in_lane[lane]->name).text, vp_count_edges(changes, lane),
                  guesses_signals ? guess_signal(changes, lane) : "");
        bool fits = strlen(reason) + strlen(list) + strlen(line) + strlen(advice) < MESSAGE_SIZE;
        vp_append(list, sizeof list, "%s", fits ? line : "  ...\n");
        if (!fits)
            break;
    }
    return vp_source_fail(source, 0, "%s:\n%s%s", reason, list, advice);
}

static bool are_twins(vp_changes changes, int one, int other)
{
    for (size_t i = 0; i < changes.count; i++) {
        if (vp_lane_level(&changes.items[i], one) != vp_lane_level(&changes.items[i], other))
            return false;
    }
    return true;
}

static void offer(char advice[MESSAGE_SIZE], const vp_source *source, const vp_channels *channels,
                  const vp_map *map)
{
    vp_pins_option option =
        vp_channels_suggest(channels, &source->options.stated.pins, map, VP_PIN_SCK | VP_PIN_MOSI);
    if (strlen(advice) + strlen(option.text) < MESSAGE_SIZE - 100)
        vp_append(advice, MESSAGE_SIZE, "%s %s", *advice ? "\n or" : "Try", option.text);
}

static bool fail_ambiguous(vp_source *source, const vp_channels *channels, vp_changes changes,
                           const vp_inference *found)
{
    static const vp_role contested[] = {VP_ROLE_MOSI, VP_ROLE_RS};
    char advice[MESSAGE_SIZE] = "";
    offer(advice, source, channels, &found->map);
    for (size_t i = 0; i < VP_COUNT(contested); i++) {
        vp_role role = contested[i];
        vp_map other = found->map;
        for (uint32_t rest = found->candidates[role] & ~vp_map_lanes(&found->map); rest;
             rest &= rest - 1) {
            other.lane[role] = __builtin_ctz(rest);
            if (!are_twins(changes, other.lane[role], found->map.lane[role]))
                offer(advice, source, channels, &other);
        }
    }
    return fail_with_list(source, channels, changes, "cannot tell which channel is which pin",
                          advice, false);
}

bool vp_fail_wiring(vp_source *source, const vp_channels *channels, vp_changes changes,
                    const vp_inference *found)
{
    int data_lines = __builtin_popcount(found->candidates[VP_ROLE_MOSI]);
    if (vp_map_has_bus(&found->map) && data_lines < NARROWEST_PARALLEL_BUS)
        return fail_ambiguous(source, channels, changes, found);

    char reason[160] = "found no serial bus in it; ";
    if (!(vp_moving_lanes(changes) & channels->lanes))
        vp_append(reason, sizeof reason, "no channel moves");
    else if (data_lines)
        vp_append(reason, sizeof reason, "%d channels follow one clock, as on a parallel bus",
                  data_lines);
    else
        vp_append(reason, sizeof reason, "no channel carries data in step with a clock");
    return fail_with_list(source, channels, changes, reason,
                          "Check the probes, the trigger and the sample rate. If the clock and the "
                          "data are among these, name them with --pins.",
                          !data_lines);
}
