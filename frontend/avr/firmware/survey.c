#include "frontend/avr/firmware/survey.h"

#include <string.h>

#include "emu/base/text.h"
#include "frontend/avr/firmware/firmware.h"
#include "frontend/avr/part/twi.h"
#include "frontend/avr/pins/i2c_survey.h"
#include "frontend/avr/pins/pin_names.h"
#include "frontend/avr/pins/port_log.h"

enum {
    FULL_LOG = 1 << 18, /* some 12 000 bytes */
    SHORT_LOG = 1 << 14,
    MOST_FULL_LOGS = 24,
    CONTROL_PINS = VP_PIN_CS | VP_PIN_RS | VP_PIN_RESET
};

#define ANALYSIS_INTERVAL_PS VP_MS(50)

/* Drivers switch the backlight on after they have cleared the screen. */
#define WAIT_FOR_BACKLIGHT_PS VP_MS(400)

/* The best device on SPI that one analysis of the log has found. */
typedef struct spi_display {
    vp_display display;
    int pin_in_lane[VP_LANES];
} spi_display;

typedef struct survey {
    vp_source *source;
    vp_mcu *mcu;
    vp_port_log *log;
    vp_board *board;
    uint32_t given_roles;     /* by --pins, as VP_PIN_ bits */
    int given[VP_ROLE_COUNT]; /* their pins' numbers */
    spi_display best;
    vp_i2c_display i2c;
    bool is_pulled_up; /* all pins are, so this run looks only for I2C */
    bool log_has_lost_its_start;
    unsigned full_logs;
    size_t analysed_size;
} survey;

static vp_avr_pin *pin_of(vp_simavr_wiring *wiring, vp_role role)
{
    vp_avr_pin *pins[VP_NAMED_ROLES] = {&wiring->sck, &wiring->mosi,  &wiring->cs,
                                        &wiring->rs,  &wiring->reset, &wiring->backlight,
                                        &wiring->miso};
    return pins[role];
}

bool vp_read_wiring(vp_source *source, avr_t *avr, vp_firmware_wiring *wiring)
{
    const vp_pin_names *names = &source->options.stated.pins;
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        vp_avr_pin *pin = pin_of(&wiring->pins, role);
        char option[VP_PIN_NAME_SIZE + 20] = "";
        vp_append(option, sizeof option, "--pins %s=%s", vp_role_name(role), names->names[role]);
        if (!names->names[role][0])
            continue;
        if (!vp_avr_pin_named(source, avr, option, names->names[role], pin))
            return false;
        pin->inverted = names->inverted >> role & 1;
        for (vp_role other = 0; other < role; other++) {
            bool is_sda = role == VP_ROLE_MISO && other == VP_ROLE_MOSI;
            if (!is_sda && vp_same_pin(*pin_of(&wiring->pins, other), *pin)) {
                return vp_source_fail(source, 0, "--pins gives P%c%u to both %s and %s", pin->port,
                                      pin->bit, vp_role_name(other), vp_role_name(role));
            }
        }
    }
    if (names->absent >> VP_ROLE_MISO & 1)
        wiring->pins.miso.port = VP_AVR_NO_PORT;
    wiring->lacks_rs = !wiring->pins.rs.port;
    wiring->is_i2c = source->options.stated.bus == VP_BUS_I2C;
    return !wiring->pins.sck.port == !wiring->pins.mosi.port ||
           vp_source_fail(source, 0, "--pins needs both sck and mosi, or neither");
}

bool vp_wiring_needs_survey(const vp_source *source)
{
    const vp_source_options *options = &source->options;
    uint32_t needed = options->stated.bus == VP_BUS_I2C ? VP_PIN_SCL | VP_PIN_RESET : CONTROL_PINS;
    return (needed & ~vp_pins_given(&options->stated.pins)) ||
           (options->stated.bus != VP_BUS_I2C && vp_pins_suggest_i2c(&options->stated.pins));
}

static bool may_be_i2c(const vp_source_options *options)
{
    const vp_hardware *stated = &options->stated;
    return stated->bus == VP_BUS_I2C ||
           (vp_hardware_allows_i2c(stated) && !stated->pins.names[VP_ROLE_CS][0] &&
            !stated->pins.names[VP_ROLE_RS][0]);
}

/* A display on SPI comes first, but other devices there, such as an SD card, do not. */
static bool is_on_i2c(const survey *state)
{
    const vp_source_options *options = &state->source->options;
    const vp_device *device = &state->best.display.device;
    vp_i2c_evidence evidence = state->i2c.evidence;
    if (options->stated.bus == VP_BUS_I2C || !may_be_i2c(options))
        return options->stated.bus == VP_BUS_I2C;
    bool is_same_bus =
        evidence && device->evidence > VP_LIKE_NOTHING && device->evidence < VP_LIKE_A_MODULE &&
        state->best.pin_in_lane[device->map.lane[VP_ROLE_SCK]] == vp_pin_number(state->i2c.scl);
    if (evidence >= VP_I2C_IS_WRITTEN)
        return device->evidence < VP_LIKE_AN_INIT || is_same_bus;
    if (evidence == VP_I2C_IS_CALLED)
        return device->evidence <= VP_LIKE_A_DEVICE || is_same_bus;
    if (device->evidence == VP_LIKE_NOTHING)
        return vp_pins_suggest_i2c(&options->stated.pins) || (evidence && options->stated.module);
    /* Any two lines that are named look like some SPI device. */
    return vp_pins_suggest_i2c(&options->stated.pins) && device->evidence == VP_LIKE_A_DEVICE &&
           !vp_map_has(&device->map, VP_ROLE_CS) && !options->bytes_only;
}

/* Whether more traffic is unlikely to change anything. */
static bool is_settled(const survey *state)
{
    const vp_device *device = &state->best.display.device;
    if (is_on_i2c(state))
        return state->i2c.evidence == VP_I2C_IS_DRAWN_ON ||
               (state->is_pulled_up && state->i2c.evidence);
    if (state->log_has_lost_its_start && device->evidence == VP_LIKE_A_MODULE)
        return true;
    return !state->best.display.rival_count &&
           (device->evidence == VP_LIKE_A_DISPLAY ||
            (device->evidence == VP_LIKE_A_MODULE && device->guess.sure));
}

/* Once the log has lost its start, a new result is taken only if it is plainly better. */
static bool replaces_best(const survey *state, const vp_display *found)
{
    const vp_display *best = &state->best.display;
    if (!state->log_has_lost_its_start || found->device.evidence > best->device.evidence)
        return true;
    return found->device.evidence == best->device.evidence && best->rival_count &&
           !found->rival_count;
}

/* The TWI's traffic is counted, and not logged. */
static size_t traffic_size(const survey *state)
{
    const vp_twi *twi = state->board->twi;
    bool includes_twi = twi && state->i2c.evidence < VP_I2C_IS_DRAWN_ON;
    return vp_port_log_size(state->log) + (includes_twi ? twi->counts.total : 0);
}

static void analyse_log(survey *state)
{
    const vp_source_options *options = &state->source->options;
    vp_port_capture capture;
    vp_port_log_capture(state->log, state->given, &capture);
    capture.search.given.inverted = options->stated.pins.inverted & VP_ALL_PINS;
    capture.search.wanted = VP_ALL_PINS & ~state->given_roles;
    capture.search.module = options->stated.module;
    vp_display found = vp_find_display(&capture.search);
    if (may_be_i2c(options) && state->i2c.evidence < VP_I2C_IS_DRAWN_ON &&
        !(found.device.evidence == VP_LIKE_A_MODULE && options->stated.bus != VP_BUS_I2C)) {
        vp_i2c_display i2c = vp_find_i2c_display(state->board, &capture);
        if (i2c.evidence > state->i2c.evidence)
            state->i2c = i2c;
    }
    if (!state->is_pulled_up && replaces_best(state, &found)) {
        state->best.display = found;
        memcpy(state->best.pin_in_lane, capture.pin_in_lane, sizeof capture.pin_in_lane);
    }

    if (vp_port_log_size(state->log) >= FULL_LOG) {
        uint32_t needed = found.bus_lanes | vp_map_lanes(&capture.search.given);
        state->full_logs++;
        if (is_settled(state))
            vp_port_log_close(state->log);
        else if (!vp_port_log_make_room(state->log, &capture, needed))
            state->log_has_lost_its_start = true;
    }
    state->analysed_size = traffic_size(state);
}

/* Traffic that --until cuts short is followed further, because that may show more pins. */
static vp_time time_limit(const survey *state)
{
    const vp_source_options *options = &state->source->options;
    if (!options->has_until)
        return VP_DEFAULT_FIRMWARE_TIME_PS;
    return state->best.display.device.evidence == VP_LIKE_NOTHING
               ? options->until_ps
               : vp_max(options->until_ps, VP_DEFAULT_FIRMWARE_TIME_PS);
}

static void run_until_settled(survey *state)
{
    bool wants_backlight = !(state->given_roles & VP_PIN_BACKLIGHT);
    vp_time next_analysis_ps = vp_min(ANALYSIS_INTERVAL_PS, time_limit(state));
    vp_time end_ps = VP_TIME_MAX;
    for (vp_time now_ps = 0; now_ps < vp_min(end_ps, time_limit(state));) {
        vp_mcu_run(state->mcu);
        state->mcu->restart[0] = '\0';
        if (vp_mcu_is_done(state->mcu) || state->full_logs == MOST_FULL_LOGS ||
            !vp_source_tick(state->source, -1))
            break;
        now_ps = vp_board_now(state->board);
        size_t size = traffic_size(state);
        bool is_due = now_ps >= next_analysis_ps && end_ps == VP_TIME_MAX &&
                      (size < SHORT_LOG || size / 2 >= state->analysed_size);
        if (size == state->analysed_size || !(is_due || vp_port_log_size(state->log) >= FULL_LOG))
            continue;
        analyse_log(state);
        next_analysis_ps = now_ps + ANALYSIS_INTERVAL_PS;
        if (!is_settled(state))
            end_ps = VP_TIME_MAX;
        else if (end_ps == VP_TIME_MAX)
            end_ps = now_ps + (wants_backlight ? WAIT_FOR_BACKLIGHT_PS : ANALYSIS_INTERVAL_PS);
    }
    if (traffic_size(state) != state->analysed_size)
        analyse_log(state);
}

static void fill_in(const survey *state, const vp_map *map, vp_firmware_wiring *wiring)
{
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (!(state->given_roles >> role & 1) && vp_map_has(map, role)) {
            *pin_of(&wiring->pins, role) =
                vp_numbered_pin(state->best.pin_in_lane[map->lane[role]]);
            wiring->found |= 1U << role;
        }
    }
}

static vp_pin_names names_of(vp_simavr_wiring pins, bool is_i2c)
{
    vp_pin_names names = {.spelt_as_i2c = is_i2c ? VP_PIN_SCL | VP_PIN_SDA : 0};
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        const vp_avr_pin *pin = pin_of(&pins, role);
        if (pin->port == VP_AVR_NO_PORT)
            names.absent |= 1U << role;
        else if (pin->port)
            vp_append(names.names[role], sizeof names.names[role], "P%c%u", pin->port, pin->bit);
        names.inverted |= (uint32_t)pin->inverted << role;
    }
    return names;
}

/* With CS, RS and RESET all given, so that it needs no survey. */
static vp_pins_option as_option(vp_simavr_wiring pins, bool is_i2c)
{
    vp_pin_names names = names_of(pins, is_i2c);
    names.absent |= (is_i2c ? VP_PIN_RESET : CONTROL_PINS) & ~vp_pins_given(&names);
    return vp_pin_names_format(&names);
}

/* A pin that was found to move like a backlight may as well be an LED. */
void vp_describe_wiring(const vp_firmware_wiring *wiring, vp_hardware *hardware)
{
    vp_pin_names names = names_of(wiring->pins, wiring->is_i2c);
    uint32_t of_hardware_bus = wiring->pins.sck.port ? 0 : VP_PIN_SCK | VP_PIN_MOSI;
    names.absent |= hardware->pins.absent;
    vp_hardware_set_pins(hardware, &names, wiring->found | of_hardware_bus,
                         wiring->found & VP_PIN_BACKLIGHT);
    if (wiring->is_i2c)
        vp_hardware_set_bus(hardware, VP_BUS_I2C, VP_SEEN);
}

static bool fail_ambiguous(const survey *state, const vp_firmware_wiring *named)
{
    const vp_display *display = &state->best.display;
    char offers[800] = "";
    for (size_t i = 0; i <= display->rival_count; i++) {
        vp_map map = i ? display->rivals[i - 1] : display->device.map;
        vp_firmware_wiring wiring = *named;
        if (!(vp_map_lanes(&map) & vp_map_mask(&display->device.map, VP_ROLE_RESET)))
            map.lane[VP_ROLE_RESET] = display->device.map.lane[VP_ROLE_RESET];
        fill_in(state, &map, &wiring);
        vp_append(offers, sizeof offers, "\n%s %s", i ? " or" : "Try",
                  as_option(wiring.pins, false).text);
    }
    return vp_source_fail(state->source, 0,
                          "cannot tell how the panel is wired: the pins fit more than one way%s",
                          offers);
}

static void report_pins(vp_source *source, vp_simavr_wiring pins, bool is_i2c)
{
    char numbers[120] = "";
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        vp_pin_label label = vp_board_label(source, *pin_of(&pins, role));
        if (label.text[0])
            vp_append(numbers, sizeof numbers, "%s%s=%s",
                      *numbers ? "," : " (on the board: ", vp_role_name_on(role, is_i2c),
                      label.text);
    }
    vp_source_remark(source, VP_NOTE, 0, "pins, judged by their behaviour: %s%s%s%s",
                     as_option(pins, is_i2c).text, numbers, *numbers ? ")" : "",
                     pins.cs.port || is_i2c ? "" : "; with no CS, the module is always selected");
}

static void report_doubts(const survey *state, const vp_firmware_wiring *wiring)
{
    const spi_display *seen = &state->best;
    const vp_display *display = &seen->display;
    if (display->doubtful_resets && !wiring->pins.reset.port) {
        vp_avr_pin pin =
            vp_numbered_pin(seen->pin_in_lane[__builtin_ctz(display->doubtful_resets)]);
        vp_source_remark(state->source, VP_NOTE, 0,
                         "P%c%u starts like RESET, but is low during later traffic. If it is "
                         "RESET, say --pins reset=P%c%u",
                         pin.port, pin.bit, pin.port, pin.bit);
    }
    if (display->device.evidence == VP_LIKE_AN_INIT) {
        char pins[200] = "";
        for (uint32_t lanes = display->still_rs; lanes; lanes &= lanes - 1) {
            vp_avr_pin pin = vp_numbered_pin(seen->pin_in_lane[__builtin_ctz(lanes)]);
            vp_append(pins, sizeof pins, "%srs=P%c%u", *pins ? " or " : ". Try --pins ", pin.port,
                      pin.bit);
        }
        vp_source_remark(state->source, VP_NOTE, 0,
                         "no pin moves like RS, so it is taken as %s: all bytes are commands%s",
                         wiring->rs_stays_high ? "high" : "low", pins);
    }
}

static void find_backlight(const survey *state, vp_firmware_wiring *wiring)
{
    int taken[VP_ROLE_COUNT];
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        taken[role] = vp_pin_number(*pin_of(&wiring->pins, role));
    int pin = vp_port_log_backlight(state->log, taken);
    if (pin != VP_NO_PIN && !(state->given_roles & VP_PIN_BACKLIGHT)) {
        wiring->pins.backlight = vp_numbered_pin(pin);
        wiring->found |= VP_PIN_BACKLIGHT;
    }
}

static bool conclude_on_i2c(const survey *state, vp_firmware_wiring *wiring)
{
    const vp_i2c_display *seen = &state->i2c;
    vp_simavr_wiring *pins = &wiring->pins;
    wiring->is_i2c = true;
    if (!seen->evidence)
        return true;
    if (pins->sck.port && vp_same_pin(pins->sck, seen->sda)) {
        return vp_source_fail(state->source, 0,
                              "--pins has scl and sda swapped: the TWI has SCL on P%c%u",
                              seen->scl.port, seen->scl.bit);
    }
    if (!pins->sck.port) {
        pins->sck = seen->scl;
        pins->mosi = seen->sda;
        wiring->found |= VP_PIN_SCL | VP_PIN_SDA;
    }
    if (seen->reset.port) {
        pins->reset = seen->reset;
        wiring->reset_end_ps = seen->reset_end_ps;
        wiring->found |= VP_PIN_RESET;
    }
    if (wiring->found)
        report_pins(state->source, *pins, true);
    return true;
}

static bool conclude(const survey *state, vp_firmware_wiring *wiring)
{
    vp_source *source = state->source;
    const vp_display *display = &state->best.display;
    const vp_device *device = &display->device;
    if (is_on_i2c(state))
        return conclude_on_i2c(state, wiring);
    if (device->evidence == VP_LIKE_NOTHING) {
        if (display->i2c_lanes)
            vp_source_remark(
                source, VP_NOTE, 0,
                "the only bus in use is I2C, to address 0x%02X; an OLED is at 0x3C or 0x3D",
                display->i2c.address);
        wiring->saw_no_traffic = !(state->given_roles & VP_PIN_RS);
        wiring->lacks_rs &= !wiring->saw_no_traffic;
        return true;
    }
    /* Bytes need no more than a bus. If no display stands out, they are all that is on it. */
    bool is_vague = display->rival_count || device->evidence < VP_LIKE_AN_INIT;
    if (source->options.bytes_only && is_vague &&
        (wiring->pins.sck.port || vp_port_log_has_hardware_bus(state->log)))
        return true;
    if (display->rival_count)
        return fail_ambiguous(state, wiring);

    fill_in(state, &device->map, wiring);
    find_backlight(state, wiring);
    wiring->reset_end_ps = display->reset_end_ps;
    wiring->rs_stays_high = device->map.rs_stays_high;
    wiring->lacks_rs = !wiring->pins.rs.port && device->evidence != VP_LIKE_AN_INIT;
    wiring->has_nine_bits = device->has_nine_bits;
    wiring->module = device->only_chip;
    report_pins(source, wiring->pins, false);
    report_doubts(state, wiring);
    if (state->i2c.evidence == VP_I2C_IS_DRAWN_ON)
        vp_source_remark(
            source, VP_NOTE, 0,
            "there may be a display on I2C too; for that one, say --set bus.wires=i2c");
    return true;
}

/* Lets a driver on I2C get past its address: the TWI gets an answer, and named lines a pull-up. */
static void offer_i2c_bus(const vp_source_options *options, avr_t *avr,
                          const vp_firmware_wiring *wiring)
{
    vp_twi *twi = vp_board_of(avr)->twi;
    if (twi && may_be_i2c(options))
        twi->stand_in = options->stated.i2c_address ? options->stated.i2c_address : VP_I2C_ADDRESS;
    if (wiring->pins.sck.port &&
        (options->stated.bus == VP_BUS_I2C || vp_pins_suggest_i2c(&options->stated.pins))) {
        vp_miso_drive(&(vp_miso){0}, avr, wiring->pins.sck, true);
        vp_miso_drive(&(vp_miso){0}, avr, wiring->pins.mosi, true);
    }
}

bool vp_survey_wiring(vp_source *source, vp_mcu *scratch, bool may_draft,
                      vp_firmware_wiring *wiring)
{
    survey state = {source, scratch, vp_port_log_new(scratch->avr, scratch->stacks)};
    state.board = vp_board_of(scratch->avr);
    state.given_roles = vp_pins_given(&source->options.stated.pins);
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        state.given[role] = vp_pin_number(*pin_of(&wiring->pins, role));
    offer_i2c_bus(&source->options, scratch->avr, wiring);
    state.is_pulled_up = wiring->may_lack_pull_ups;
    run_until_settled(&state);
    const vp_device *device = &state.best.display.device;
    wiring->may_lack_pull_ups = !state.is_pulled_up && may_be_i2c(&source->options) &&
                                !state.i2c.evidence && device->evidence == VP_LIKE_NOTHING &&
                                !state.best.display.i2c_lanes && vp_has_read_a_port(scratch->avr);
    wiring->is_draft =
        may_draft && device->evidence > VP_LIKE_NOTHING && device->evidence < VP_LIKE_A_DISPLAY;
    if (wiring->is_draft)
        fill_in(&state, &device->map, wiring);
    bool is_wired = !vp_source_has_stopped(source) &&
                    (wiring->is_draft || wiring->may_lack_pull_ups || conclude(&state, wiring));
    vp_port_log_free(state.log);
    return is_wired;
}
