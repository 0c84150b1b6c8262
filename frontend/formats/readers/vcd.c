/* A VCD's value changes. All changes under one timestamp take effect together. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/formats/readers/readers.h"
#include "frontend/formats/readers/spdr.h"
#include "frontend/formats/vcd/shortcut.h"

/* What some writers do, although the standard does not allow it. */
typedef enum quirk {
    BLANK_AFTER_VALUE,
    BINARY_PREFIX,
    POINT_IN_TIMESTAMP
} quirk;

typedef struct reader {
    vp_vcd vcd;
    vp_spdr *spdr;
    vp_vcd_shortcut *shortcut;
    bool has_pushed, has_values;
    unsigned noted; /* of the quirks */
} reader;

static bool push(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    uint32_t moved =
        (vcd->now.levels ^ vcd->pushed.levels) | (vcd->now.unknown ^ vcd->pushed.unknown);
    if (dump->has_pushed && !(moved & vcd->capture->watched))
        return true;
    dump->has_pushed = true;
    vcd->pushed = vcd->now;
    if (!dump->spdr)
        return vp_capture_push(vcd->capture, vcd->now);
    vp_spdr_pins(dump->spdr, vp_capture_edge(vcd->capture, vcd->now));
    return true;
}

static bool is_cut_short(reader *dump)
{
    dump->vcd.source->input->cut_short |= dump->vcd.token_is_last;
    return dump->vcd.token_is_last;
}

static bool fail_token(reader *dump, const char *problem)
{
    vp_vcd *vcd = &dump->vcd;
    return !is_cut_short(dump) &&
           vp_source_fail(vcd->source, vcd->line, "%s %s", vp_quote(vcd->token).text, problem);
}

static void note_once(reader *dump, quirk taken)
{
    static const char *const notes[] = {
        [BLANK_AFTER_VALUE] = "a blank between a value and its identifier is ignored",
        [BINARY_PREFIX] = "values such as b0b1 are read without their 0b",
        [POINT_IN_TIMESTAMP] =
            "timestamps with a decimal point are read as ticks and their fractions",
    };
    if (!(dump->noted >> taken & 1))
        vp_source_remark(dump->vcd.source, VP_NOTE, dump->vcd.line, "%s", notes[taken]);
    dump->noted |= 1U << taken;
}

static bool read_timestamp(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    const char *digits = vcd->token + 1;
    size_t length = strspn(digits, "0123456789");
    const char *point = digits + length;
    if (length == 0 || (*point && (*point != '.' || point[1 + strspn(point + 1, "0123456789")])))
        return fail_token(dump, "is not a timestamp");
    uint64_t tick = strtoull(digits, NULL, 10);
    if (tick > vcd->last_tick)
        return vp_input_fail_too_late(vcd->source->input, vcd->line);
    uint64_t divisor = (uint64_t)vcd->tick_divisor;
    double odd_ticks = (double)(tick % divisor) + (*point ? strtod(point, NULL) : 0);
    vp_time time_ps = (vp_time)(tick / divisor) * vcd->tick_ps +
                      (vp_time)(odd_ticks * (double)vcd->tick_ps / (double)divisor + 1e-3);
    if (time_ps > VP_TIME_MAX)
        return vp_input_fail_too_late(vcd->source->input, vcd->line);
    if (tick < vcd->tick || time_ps < vcd->now.time_ps)
        return fail_token(dump, "makes time run backwards");
    if (*point)
        note_once(dump, POINT_IN_TIMESTAMP);
    if ((tick > vcd->tick || time_ps > vcd->now.time_ps) && dump->has_values && !push(dump))
        return false;
    vcd->tick = tick;
    vcd->now.time_ps = time_ps;
    vcd->now.origin = vcd->line;
    return true;
}

static void set_lanes(reader *dump, uint32_t lanes, char value)
{
    vp_change *now = &dump->vcd.now;
    bool high = value == '1' || vp_lower(value) == 'h';
    bool known = high || value == '0' || vp_lower(value) == 'l';
    now->levels = high ? now->levels | lanes : now->levels & ~lanes;
    now->unknown = known ? now->unknown & ~lanes : now->unknown | lanes;
    dump->has_values = true;
}

/* `bits` may be shortened: a leading x or z stands for all that are left out, else they are 0. */
static bool set_value(reader *dump, const char *id, const char *bits)
{
    const vp_vcd_signal *signal = vp_vcd_find(&dump->vcd, id);
    size_t length = strlen(bits);
    if (!signal)
        return fail_token(dump, "changes a variable that was not declared");
    for (uint32_t lanes = signal->lanes; lanes; lanes &= lanes - 1) {
        size_t bit = dump->vcd.capture->channels.in_lane[__builtin_ctz(lanes)]->signal -
                     signal->first_channel;
        set_lanes(dump, lanes & -lanes,
                  (char)(bit < length     ? bits[length - 1 - bit]
                         : bits[0] == '1' ? '0'
                                          : bits[0]));
    }
    if (signal->is_spdr && dump->spdr && !bits[strspn(bits, "01")]) {
        push(dump);
        vp_spdr_record(dump->spdr, dump->vcd.now.time_ps, dump->vcd.line,
                       (uint8_t)strtoull(bits, NULL, 2));
    }
    return true;
}

#define BIT_VALUES "01xXzZuUwWlLhH-"

static bool next_identifier(vp_vcd *vcd)
{
    bool found = vp_vcd_next_token(vcd);
    vcd->source->input->cut_short |= !found;
    return found;
}

static bool read_scalar(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    const char bit[] = {vcd->token[0], '\0'};
    if (vcd->token[1] || (vcd->held != ' ' && vcd->held != '\t'))
        return set_value(dump, vcd->token + 1, bit);
    note_once(dump, BLANK_AFTER_VALUE);
    return next_identifier(vcd) && set_value(dump, vcd->token, bit);
}

static bool read_vector(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    const char *value = vcd->token + 1;
    bool has_bits = vp_lower(vcd->token[0]) == 'b';
    if (has_bits && vp_after_prefix(value, "0b")) {
        note_once(dump, BINARY_PREFIX);
        value += 2;
    }
    size_t length = strlen(value);
    if (has_bits && (length == 0 || value[strspn(value, BIT_VALUES)]))
        return fail_token(dump, "is not a binary value");
    char bits[VP_VCD_MAX_BITS + 1] = "";
    vp_append(bits, sizeof bits, "%s",
              value + (length > VP_VCD_MAX_BITS ? length - VP_VCD_MAX_BITS : 0));
    return next_identifier(vcd) && (!has_bits || set_value(dump, vcd->token, bits));
}

/* The plain path: one token, whatever it is. */
static bool read_token(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    char first = vcd->token[0];
    if (first == '#')
        return read_timestamp(dump);
    if (strchr(BIT_VALUES, first))
        return read_scalar(dump);
    if (strchr("bBrRsS", first))
        return read_vector(dump);
    if (vp_after_prefix(vcd->token, "$dump") || vp_same_name(vcd->token, "$end"))
        return true;
    if (first != '$')
        return fail_token(dump, "is neither a timestamp nor a value change");
    bool is_whole = vp_vcd_read_section(vcd, NULL, 0);
    vcd->source->input->cut_short |= !is_whole;
    return is_whole;
}

static void assign_lanes(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    for (size_t i = 0; i < vcd->signals.count; i++) {
        vp_vcd_signal *signal = &vcd->signals.items[i];
        for (int lane = 0; lane < VP_LANES; lane++) {
            const vp_channel *channel = vcd->capture->channels.in_lane[lane];
            if (channel && channel->signal - signal->first_channel < signal->channel_count)
                signal->lanes |= 1U << lane;
        }
    }
    vcd->now.levels = vcd->now.unknown = vcd->capture->channels.lanes;
}

/* Hardware SPI in simavr moves no pin, so there is no behaviour to wire by. */
static void start_spdr(reader *dump)
{
    vp_capture *capture = dump->vcd.capture;
    vp_map *map = &capture->map;
    if (!vp_map_has(map, VP_ROLE_MOSI))
        map->lane[VP_ROLE_SCK] = VP_NO_LANE;
    vp_capture_trust_names(capture);

    char pins[400] = "";
    vp_channels_describe(&capture->channels, map, pins, sizeof pins);
    vp_source_remark(capture->source, VP_NOTE, 0,
                     "channels: %s%sbytes from SPDR, whose clock cannot be judged", pins,
                     *pins ? "; " : "");
    vp_source_emit_quality(capture->source, (vp_input_quality){capture->resolution_ps, true,
                                                               !vp_map_has(map, VP_ROLE_RS)});
    dump->spdr = vp_spdr_new(capture->source);
}

/* With no $timescale, a tick is a sample. If the rate is not known either, the unit is invented,
 * and nothing may be judged by it. */
static void choose_tick(vp_vcd *vcd, uint64_t sample_hz)
{
    if (sample_hz) {
        bool is_whole = VP_SECONDS(1) % (vp_time)sample_hz == 0;
        vcd->tick_ps = is_whole ? VP_SECONDS(1) / (vp_time)sample_hz : VP_SECONDS(1);
        vcd->tick_divisor = is_whole ? 1 : (int64_t)sample_hz;
        vp_source_remark(vcd->source, VP_NOTE, 0,
                         "there is no $timescale, so a tick is taken as one sample at %s",
                         vp_format_rate(sample_hz).text);
        return;
    }
    vcd->tick_ps = VP_NS(1);
    vcd->tick_divisor = 1;
    vcd->source->lacks_time_unit = true;
    vp_source_remark(vcd->source, VP_NOTE, 0,
                     "there is no $timescale, so waits and bit timing are not checked, and times "
                     "are shown as if a tick were 1 ns. To check them, give the ticks in a second: "
                     "for 1 ns, --rate 1GHz");
}

static bool start(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    const vp_source_options *options = &vcd->source->options;
    uint64_t sample_hz = options->capture.sample_hz ? options->capture.sample_hz : vcd->sample_hz;
    if (vcd->tick_ps == 0)
        choose_tick(vcd, sample_hz);
    vp_time tick_ps = vp_max(vcd->tick_ps / vcd->tick_divisor, 1);
    vp_time sample_ps = sample_hz ? VP_SECONDS(1) / (vp_time)sample_hz : 0;
    vcd->capture->resolution_ps = sample_ps + (sample_ps && sample_ps % tick_ps == 0 ? 0 : tick_ps);
    vcd->capture->may_be_sampled = sample_hz == 0 && !vcd->source->lacks_time_unit;
    uint64_t whole_ticks = (uint64_t)(VP_TIME_MAX / vp_max(vcd->tick_ps, 1));
    vcd->last_tick =
        whole_ticks < UINT64_MAX / 1000 ? whole_ticks * (uint64_t)vcd->tick_divisor : whole_ticks;

    if ((vcd->capture->channels.all.count || !vcd->has_spdr) && !vp_capture_start(vcd->capture))
        return false;
    assign_lanes(dump);
    if (vcd->has_spdr)
        start_spdr(dump);
    return true;
}

static void read_changes(reader *dump)
{
    vp_vcd *vcd = &dump->vcd;
    while (vp_vcd_next_token(vcd) && read_token(dump)) {
        vp_vcd_release_token(vcd);
        if (dump->has_pushed && vcd->now.unknown == vcd->pushed.unknown && !dump->spdr &&
            vcd->tick_divisor == 1)
            vp_vcd_shortcut_read(dump->shortcut, vcd);
    }
    if (!vp_source_has_stopped(vcd->source))
        push(dump);
}

static void read_vcd(vp_source *source)
{
    reader *dump = vp_alloc(1, sizeof *dump);
    vp_capture *capture = vp_capture_new(source);
    capture->map = vp_map_empty();
    dump->shortcut = vp_vcd_shortcut_new();
    dump->vcd = (vp_vcd){.source = source, .capture = capture, .line = 1};
    if (vp_vcd_read_header(&dump->vcd) && start(dump))
        read_changes(dump);
    if (dump->spdr)
        vp_spdr_finish(dump->spdr);
    vp_capture_finish(capture, dump->vcd.now.time_ps);
    free(dump->vcd.signals.items);
    free(dump->vcd.slots);
    free(dump->shortcut);
    free(dump);
}

static bool recognises_vcd(const char *head, size_t size)
{
    (void)size;
    static const char *const keywords[] = {"$timescale", "$scope",   "$var",
                                           "$date",      "$version", "$comment"};
    for (const char *at = strchr(head, '$'); at; at = strchr(at + 1, '$')) {
        for (size_t i = 0; i < VP_COUNT(keywords); i++) {
            const char *after = vp_after_prefix(at, keywords[i]);
            if (after && *after && (uint8_t)*after <= ' ')
                return true;
        }
    }
    return false;
}

const vp_format vp_vcd_format = {
    "vcd", "value change dump: sigrok, Icarus, Verilator, Wokwi, simavr", recognises_vcd, read_vcd};
