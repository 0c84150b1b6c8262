#include "frontend/detect/wiring/wiring.h"

#include "emu/base/text.h"
#include "frontend/detect/wiring/miswiring.h"
#include "frontend/detect/wiring/name_check.h"
#include "frontend/detect/wiring/wiring_errors.h"

/* What names and behaviour say together. */
typedef struct survey {
    const vp_source_options *options;
    const vp_channels *channels;
    vp_changes changes;
    vp_map named; /* what the names alone give */

    vp_inference found;
    uint32_t spare;     /* the lanes that behaviour was free to give a role */
    uint32_t misnamed;  /* named for a role, but they do not behave like it */
    uint32_t i2c_lanes; /* of which `i2c` is the likeliest pair */
    vp_i2c_bus i2c;
} survey;

/* The lanes that may get a role by their behaviour: none if --pins gives both clock and data, and
 * only those with names like D3 if the channels' names give both. */
static uint32_t spare_lanes(const survey *seen, const vp_map *map)
{
    const vp_pin_names *pins = &seen->options->stated.pins;
    if (pins->names[VP_ROLE_SCK][0] && pins->names[VP_ROLE_MOSI][0])
        return 0;
    return (vp_map_has_bus(map) ? seen->channels->unnamed_lanes : seen->channels->lanes) &
           ~vp_map_lanes(map);
}

static bool spi_has_display(const survey *seen)
{
    const vp_map *map = &seen->found.map;
    const vp_module *named = seen->options->stated.module;
    for (int has_nine_bits = 0; has_nine_bits <= 1 && vp_map_has_bus(map); has_nine_bits++) {
        vp_recogniser recogniser = {0};
        vp_read_words(seen->changes, map, has_nine_bits, VP_RECOGNISER_BYTES, &recogniser);
        vp_guess guess = vp_recogniser_guess(&recogniser);
        if (guess.sure && (!named || vp_chips_are_alike(guess.module->chip, named->chip)))
            return true;
    }
    return false;
}

/* Whether the lanes that behave as I2C are the module's bus. */
static bool prefers_i2c(const survey *seen)
{
    const vp_pin_names *pins = &seen->options->stated.pins;
    uint32_t pair = 1U << seen->i2c.scl | 1U << seen->i2c.sda;
    uint32_t given = (pins->names[VP_ROLE_SCL][0] ? vp_map_mask(&seen->named, VP_ROLE_SCL) : 0) |
                     (pins->names[VP_ROLE_SDA][0] ? vp_map_mask(&seen->named, VP_ROLE_SDA) : 0);
    if (given || seen->options->stated.bus == VP_BUS_I2C)
        return !(given & ~pair);
    if (!vp_map_has_bus(&seen->found.map))
        return true;
    return seen->i2c.has_display && vp_hardware_allows_i2c(&seen->options->stated) &&
           !spi_has_display(seen);
}

/* Whether the options or the names say I2C, for a bus that is too stuck or malformed to show it.
 * Many SPI modules are labelled SCL and SDA too, so names alone are not enough. */
static bool is_i2c_by_name(const survey *seen)
{
    const vp_map *map = &seen->found.map;
    if (!vp_map_has_bus(map))
        return false;
    int scl = map->lane[VP_ROLE_SCL];
    int sda = map->lane[VP_ROLE_SDA];
    bool has_names = vp_pins_suggest_i2c(&seen->options->stated.pins) ||
                     (vp_is_i2c_name(VP_ROLE_SCL, seen->channels->in_lane[scl]->name) &&
                      vp_is_i2c_name(VP_ROLE_SDA, seen->channels->in_lane[sda]->name));
    return seen->options->stated.bus == VP_BUS_I2C ||
           (has_names && vp_hardware_allows_i2c(&seen->options->stated) &&
            !vp_map_has(map, VP_ROLE_CS) && !vp_map_has(map, VP_ROLE_RS) &&
            !vp_runs_without_start(seen->changes, scl, sda) && !spi_has_display(seen));
}

/* Puts the I2C wiring in the place of what was inferred for SPI. */
static void wire_as_i2c(survey *seen, int scl, int sda)
{
    vp_map map = vp_map_empty();
    map.is_i2c = true;
    map.inverted = seen->named.inverted & (VP_PIN_SCL | VP_PIN_SDA | VP_PIN_RESET);
    map.lane[VP_ROLE_SCL] = scl;
    map.lane[VP_ROLE_SDA] = sda;
    uint32_t others = seen->channels->lanes & ~vp_map_lanes(&map);
    const vp_pin_names *pins = &seen->options->stated.pins;
    const vp_map *spi = &seen->found.map;
    /* Beside an SPI bus, a reset line may as well be that device's. */
    uint32_t spi_lanes = vp_map_mask(&seen->named, VP_ROLE_CS) |
                         vp_map_mask(&seen->named, VP_ROLE_RS) |
                         (vp_map_has_bus(spi) ? vp_map_mask(spi, VP_ROLE_SCK) : 0);
    bool is_alone = !(spi_lanes & others & vp_moving_lanes(seen->changes));
    uint32_t resets = is_alone || pins->names[VP_ROLE_RESET][0]
                          ? vp_map_mask(&seen->named, VP_ROLE_RESET) & others
                          : 0;
    if (!resets && is_alone && !(pins->absent & VP_PIN_RESET)) {
        resets = vp_lanes_like(seen->changes, scl, VP_ROLE_RESET,
                               others & seen->channels->unnamed_lanes & seen->spare);
    }
    if (__builtin_popcount(resets) == 1)
        map.lane[VP_ROLE_RESET] = __builtin_ctz(resets);
    seen->found = (vp_inference){map, .is_plain = true};
}

static bool has_i2c_reversed(const vp_map *map, const survey *seen)
{
    return seen->i2c_lanes && map->lane[VP_ROLE_SCL] == seen->i2c.sda &&
           map->lane[VP_ROLE_SDA] == seen->i2c.scl;
}

static void consider_i2c(survey *seen)
{
    const vp_map *spi = &seen->found.map;
    if (seen->i2c_lanes && prefers_i2c(seen)) {
        if (has_i2c_reversed(&seen->named, seen)) /* the names stay: the module may be wired so */
            wire_as_i2c(seen, seen->i2c.sda, seen->i2c.scl);
        else
            wire_as_i2c(seen, seen->i2c.scl, seen->i2c.sda);
    } else if (is_i2c_by_name(seen)) {
        wire_as_i2c(seen, spi->lane[VP_ROLE_SCL], spi->lane[VP_ROLE_SDA]);
    }
}

/* RS and some busier lane can spell a transfer or two by chance. The lines of a real I2C bus are
 * out of step with any other clock. */
static bool is_i2c_by_chance(const survey *seen)
{
    uint32_t spare = spare_lanes(seen, &seen->named);
    if (!(seen->i2c_lanes & spare) || seen->i2c.has_display)
        return false;
    vp_inference spi = vp_infer_roles(seen->changes, VP_ALL_PINS, spare, &seen->named);
    return spi.is_plain && !(vp_map_mask(&spi.map, VP_ROLE_SCK) & seen->i2c_lanes) &&
           (vp_map_mask(&spi.map, VP_ROLE_RS) & seen->i2c_lanes & spare);
}

static survey take_survey(const vp_source *source, const vp_channels *channels, vp_changes changes,
                          const vp_map *named)
{
    const vp_pin_names *pins = &source->options.stated.pins;
    survey seen = {&source->options, channels, changes, *named};
    uint32_t control = vp_map_mask(named, VP_ROLE_CS) | vp_map_mask(named, VP_ROLE_RS) |
                       vp_map_mask(named, VP_ROLE_RESET);
    seen.i2c_lanes = vp_find_i2c(changes, channels->lanes & ~control, &seen.i2c);
    if (is_i2c_by_chance(&seen))
        seen.i2c_lanes = 0;
    uint32_t named_pair = vp_map_mask(named, VP_ROLE_SCL) | vp_map_mask(named, VP_ROLE_SDA);
    if (pins->names[VP_ROLE_SCL][0] && pins->names[VP_ROLE_SDA][0])
        vp_find_i2c(changes, named_pair & seen.i2c_lanes, &seen.i2c); /* of several buses */

    vp_map map = *named;
    vp_check_names(channels, changes, vp_pins_given(pins), seen.i2c_lanes, &map);
    seen.misnamed = vp_map_lanes(named) & ~vp_map_lanes(&map);
    seen.spare = spare_lanes(&seen, &map) & ~seen.i2c_lanes & ~seen.misnamed;
    seen.found = vp_infer_roles(changes, VP_ALL_PINS & ~pins->absent, seen.spare, &map);
    consider_i2c(&seen);
    return seen;
}

/* On a shared bus, the module's turn may come later. */
static bool is_for_another_device(vp_changes changes, const vp_map *map)
{
    if (!vp_map_has(map, VP_ROLE_CS) || (map->inverted & VP_PIN_CS))
        return false;
    vp_activity cs = vp_measure_activity(changes, map->lane[VP_ROLE_SCK], map->lane[VP_ROLE_CS]);
    return vp_is_always(&cs, true) && !vp_is_inverted_cs(&cs);
}

/* Whether the pin has this level at every clock, once the traffic has begun. */
static bool stays_at(vp_changes changes, const vp_map *map, vp_role role, bool high)
{
    vp_activity seen = vp_measure_activity(changes, map->lane[VP_ROLE_SCK], map->lane[role]);
    return vp_is_always(&seen, high != (map->inverted >> role & 1));
}

/* Whether no other lane moves, and the bus is busy with the module's own traffic. */
static bool behaves_as_wired(const vp_channels *channels, vp_changes changes, const vp_map *named)
{
    if (!vp_map_has_bus(named) ||
        (vp_moving_lanes(changes) & channels->lanes & ~vp_map_lanes(named)) ||
        (vp_map_has(named, VP_ROLE_RESET) && !stays_at(changes, named, VP_ROLE_RESET, true)))
        return false;
    int clock = named->lane[VP_ROLE_SCK];
    bool has_cs = vp_map_has(named, VP_ROLE_CS);
    if (has_cs != vp_map_has(named, VP_ROLE_RS) && channels->lanes != vp_map_lanes(named))
        return false;
    if (!has_cs && !vp_map_has(named, VP_ROLE_RS)) {
        vp_i2c_bus i2c = {0};
        uint32_t pair = 1U << clock | vp_map_mask(named, VP_ROLE_SDA);
        return vp_find_i2c(changes, pair, &i2c) && i2c.has_display && i2c.scl == clock;
    }
    vp_activity data = vp_measure_activity(changes, clock, named->lane[VP_ROLE_MOSI]);
    bool is_busy = (data.clocks_by_level[0] + data.clocks_by_level[1]) * 4 > changes.count;
    return is_busy && vp_is_data(&data) && !vp_is_out_of_step(&data) &&
           (!has_cs || stays_at(changes, named, VP_ROLE_CS, false));
}

vp_clarity vp_wiring_clarity(const vp_source *source, const vp_channels *channels,
                             vp_changes changes, const vp_map *named, vp_map *map)
{
    survey seen = take_survey(source, channels, changes, named);
    *map = seen.found.map;
    if (map->is_i2c && !(seen.i2c_lanes & vp_map_lanes(map)))
        return VP_NO_TRAFFIC;
    if (map->is_i2c)
        return seen.i2c.has_display ? VP_CLEAR : VP_ONLY_I2C;
    if (!vp_map_has_bus(map) ||
        vp_count_edges(changes, map->lane[VP_ROLE_SCK]) < VP_FEWEST_CLOCK_EDGES ||
        is_for_another_device(changes, map))
        return VP_NO_TRAFFIC;
    if (!seen.found.is_plain)
        return VP_AMBIGUOUS;
    if (vp_map_has(map, VP_ROLE_RS) || !seen.spare ||
        (source->options.stated.pins.absent & VP_PIN_RS))
        return VP_CLEAR;
    vp_guess guess = vp_guess_module(changes, map);
    return guess.sure && !vp_framing_has_rs_pin(guess.module->framing) ? VP_CLEAR : VP_RS_UNSEEN;
}

bool vp_wiring_is_beyond_doubt(const vp_source *source, const vp_channels *channels,
                               vp_changes changes, const vp_map *named, vp_map *map)
{
    return vp_wiring_clarity(source, channels, changes, named, map) == VP_CLEAR &&
           behaves_as_wired(channels, changes, map) &&
           (vp_map_lanes(map) == vp_map_lanes(named) || map->is_i2c ||
            vp_evident_module(changes, map));
}

/* An RS that never moves looks like any idle channel. The traffic shows which level it
 * must have. */
static bool assume_still_rs(const vp_capture_wiring *wired, uint32_t spare, vp_map *map)
{
    vp_changes changes = wired->changes;
    for (int high = 0; high <= 1; high++) {
        map->rs_stays_high = high;
        const vp_module *module = vp_evident_module(changes, map);
        if (!module || !vp_framing_has_rs_pin(module->framing))
            continue;
        uint32_t levels = changes.items[changes.count - 1].levels;
        vp_offer_rs(wired,
                    high ? "no channel behaves like RS at the start, so it is taken as high"
                         : "no channel behaves like RS at the start, so it is taken as low",
                    spare & ~vp_map_lanes(map) & (high ? levels : ~levels));
        return true;
    }
    map->rs_stays_high = false;
    return false;
}

/* Where a name or --pins kept a channel from being taken as RS, says that it behaves so. */
static bool offer_unused_rs(const vp_capture_wiring *wired)
{
    const vp_source_options *options = &wired->source->options;
    const vp_map *map = wired->map;
    if (options->bytes_only || (options->stated.pins.absent & VP_PIN_RS))
        return false;
    uint32_t lanes = vp_lanes_like(wired->changes, map->lane[VP_ROLE_SCK], VP_ROLE_RS,
                                   wired->lanes & ~vp_map_lanes(map));
    const vp_module *module = options->stated.module || !lanes
                                  ? options->stated.module
                                  : vp_evident_module(wired->changes, map);
    if (!lanes || (module && !vp_framing_has_rs_pin(module->framing)))
        return false;
    vp_offer_rs(wired, "no channel is taken as RS, but an unused one behaves like it", lanes);
    return true;
}

static void describe_spi(const vp_capture_wiring *wired, const survey *seen)
{
    const vp_map *named = &seen->named;
    const vp_map *map = wired->map;
    char pins[900] = "";
    vp_channels_describe(wired->channels, map, pins, sizeof pins);
    vp_source_remark(
        wired->source, VP_NOTE, 0, "channels%s: %s%s",
        vp_map_lanes(map) == vp_map_lanes(named) ? "" : ", judged by their behaviour", pins,
        vp_map_has(map, VP_ROLE_CS) ? "" : "; with no CS, the module is always selected");
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (vp_map_mask(named, role) & seen->misnamed & ~seen->i2c_lanes) {
            vp_source_remark(wired->source, VP_NOTE, 0,
                             "%s has a name for %s, but does not behave like it",
                             wired->channels->in_lane[named->lane[role]]->name, vp_role_name(role));
        }
    }
    if (seen->i2c_lanes) {
        bool is_used = seen->i2c_lanes & vp_map_lanes(map);
        vp_source_remark(wired->source, is_used ? VP_WARNING : VP_NOTE, 0,
                         is_used ? "some of the pins are on %s" : "%s is left aside",
                         vp_describe_i2c(wired->channels, &seen->i2c).text);
    }
}

static void describe_i2c(vp_source *source, const survey *seen)
{
    vp_map map = seen->found.map;
    char pins[900] = "";
    vp_channels_describe(seen->channels, &map, pins, sizeof pins);
    bool is_by_behaviour = vp_map_lanes(&map) & ~vp_map_lanes(&seen->named);
    vp_source_remark(source, VP_NOTE, 0, "channels%s: %s; the bus is I2C",
                     is_by_behaviour ? ", judged by their behaviour" : "", pins);
    if (!has_i2c_reversed(&map, seen))
        return;
    map.lane[VP_ROLE_SCL] = seen->i2c.scl;
    map.lane[VP_ROLE_SDA] = seen->i2c.sda;
    vp_pins_option option = vp_channels_suggest(seen->channels, &source->options.stated.pins, &map,
                                                VP_PIN_SCL | VP_PIN_SDA);
    vp_source_remark(source, VP_WARNING, 0,
                     "SCL and SDA seem to be swapped; if only the probes are, use %s", option.text);
    vp_source_suspect(source, VP_CAUSE_WIRING, VP_NOWHERE, "SCL and SDA are swapped",
                      "Swap the two wires.");
}

/* A channel's name counts as a statement. Any PWM looks like a backlight. */
static void describe_hardware(vp_source *source, const survey *seen, const vp_map *map)
{
    vp_pin_names pins = {.inverted = map->inverted, .absent = source->options.stated.pins.absent};
    uint32_t found = 0;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (!vp_map_has(map, role))
            continue;
        vp_append(pins.names[role], sizeof pins.names[role], "%s",
                  seen->channels->in_lane[map->lane[role]]->name);
        if (vp_name_mentions_display(pins.names[role]))
            vp_hardware_know(source->hardware, VP_FACT_DISPLAY, VP_STATED);
        found |= map->lane[role] == seen->named.lane[role] ? 0 : 1U << role;
    }
    vp_hardware_set_pins(source->hardware, &pins, found, found & VP_PIN_BACKLIGHT);
    source->hardware->lacks_spare_channel =
        !(vp_moving_lanes(seen->changes) & seen->channels->lanes & ~vp_map_lanes(map));
    if (map->is_i2c)
        vp_hardware_set_bus(source->hardware, VP_BUS_I2C, VP_SEEN);
    if (map->is_i2c && seen->i2c.has_display && has_i2c_reversed(map, seen))
        vp_hardware_know(source->hardware, VP_FACT_DISPLAY, VP_SEEN);
}

bool vp_wiring_complete(vp_source *source, const vp_channels *channels, vp_changes changes,
                        const vp_map *earlier, vp_map *map, bool *lacks_rs)
{
    survey seen = take_survey(source, channels, changes, map);
    if (!seen.found.is_plain)
        return vp_fail_wiring(source, channels, changes, &seen.found);
    *map = seen.found.map;
    if (map->is_i2c) {
        describe_i2c(source, &seen);
        describe_hardware(source, &seen, map);
        return !vp_source_has_stopped(source);
    }
    if (earlier)
        vp_map_fill_gaps(map, earlier);

    uint32_t lanes = channels->lanes & ~seen.i2c_lanes & ~seen.misnamed;
    const vp_capture_wiring wired = {source, channels, changes,
                                     map,    lanes,    vp_map_lanes(&seen.named) != 0};
    describe_spi(&wired, &seen);
    describe_hardware(source, &seen, map);
    if (!behaves_as_wired(channels, changes, &seen.named))
        vp_report_miswiring(&wired);
    *lacks_rs = !vp_map_has(map, VP_ROLE_RS) && (offer_unused_rs(&wired) || !seen.spare ||
                                                 !assume_still_rs(&wired, seen.spare, map));
    return !vp_source_has_stopped(source);
}
