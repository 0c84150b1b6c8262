#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/names.h"
#include "frontend/base/suggest.h"
#include "frontend/cli/options.h"
#include "frontend/formats/capture/samples.h"
#include "frontend/formats/parse/schedule.h"

const vp_command_spec vp_command_specs[VP_COMMAND_COUNT] = {
    [VP_SHOW] = {"show",
                 "INPUT",
                 1,
                 1,
                 "Play the input in a window, in real time.",
                 {"vpanel show traces/ls020-demo.trace --look", "vpanel show firmware.elf",
                  "vpanel show traces/ls020-demo.trace --record demo.gif --quit"}},
    [VP_CHECK] = {"check",
                  "INPUT...",
                  1,
                  SIZE_MAX,
                  "Check the input with no window. Print findings, a summary and PASS or FAIL.",
                  {"vpanel check traces/ls020-phone.trace --png glass.png",
                   "vpanel check firmware.elf --until 500ms",
                   "vpanel check traces/*.trace --expect 'traces/{}.png' --junit report.xml"}},
    [VP_DECODE] = {"decode",
                   "INPUT",
                   1,
                   1,
                   "List the commands sent to the controller: time, bytes, name and meaning.",
                   {"vpanel decode traces/ls020-phone.trace",
                    "vpanel decode capture.sr --bytes > mosi.bin"}},
    [VP_DIFF] = {"diff",
                 "A B",
                 2,
                 2,
                 "Show what differs between two runs: commands, waits, registers, picture.",
                 {"vpanel diff traces/ls020-phone.trace traces/ls020-short.trace --init"}},
    [VP_CONVERT] =
        {"convert",
         "IN OUT",
         2,
         2,
         "Convert any input to a text trace (.trace), a VCD file (.vcd) or its init as C (.c).",
         {"vpanel convert capture.sr capture.trace",
          "vpanel convert traces/ls020-short.trace - --to vcd > short.vcd",
          "vpanel convert traces/ls020-phone.trace init.c"}},
    [VP_LIST] = {"list",
                 "panels|rules|formats|settings|registers",
                 1,
                 1,
                 "List the built-in modules, rules, input formats, settings or registers.",
                 {"vpanel list rules", "vpanel list registers --panel lph88"}},
};

static bool refuse(vp_error *error, const char *option, const char *needs, const char *value)
{
    return vp_fail(error, "%s needs %s, not %s", option, needs, vp_quote(value).text);
}

static bool parse_whole(const char *option, const char *value, int most, int *number,
                        vp_error *error)
{
    uint64_t parsed = 0;
    if (!vp_parse_count(value, &parsed) || parsed < 1 || parsed > (uint64_t)most)
        return vp_fail(error, "%s needs a whole number from 1 to %d, not %s", option, most,
                       vp_quote(value).text);
    *number = (int)parsed;
    return true;
}

static bool parse_panel(vp_options *options, const char *value, vp_error *error)
{
    options->source.stated.module = vp_module_named(value, error);
    return options->source.stated.module;
}

static bool parse_pins(vp_options *options, const char *value, vp_error *error)
{
    return vp_pin_names_parse(&options->source.stated.pins, value, error);
}

static bool parse_format(vp_options *options, const char *value, vp_error *error)
{
    vp_suggestion suggestion = {.typed = value};
    for (const vp_format *const *format = vp_native_host.formats; *format; format++) {
        options->source.format = *format;
        if (vp_same_name(value, (*format)->name))
            return true;
        vp_suggest(&suggestion, (*format)->name);
    }
    return vp_fail(error, "unknown format %s (see 'vpanel list formats')%s", vp_quote(value).text,
                   suggestion.hint);
}

static bool parse_rate(vp_options *options, const char *value, vp_error *error)
{
    return vp_parse_rate(value, &options->source.capture.sample_hz) ||
           refuse(error, "--rate", "a rate such as 24MHz", value);
}

static bool parse_sample_size(vp_options *options, const char *value, vp_error *error)
{
    int bytes = 0;
    bool valid = parse_whole("--sample-size", value, VP_MAX_SAMPLE_BYTES, &bytes, error);
    options->source.capture.sample_bytes = (unsigned)bytes;
    return valid;
}

static bool parse_baud(vp_options *options, const char *value, vp_error *error)
{
    const int fastest = 100000000;
    int baud = 0;
    bool valid = parse_whole("--baud", value, fastest, &baud, error);
    options->source.port.baud = (uint32_t)baud;
    return valid;
}

static bool parse_filter(vp_options *options, const char *value, vp_error *error)
{
    return vp_parse_time(value, &options->source.capture.filter_ps) ||
           refuse(error, "--filter", "a time such as 50ns", value);
}

static bool parse_readback(vp_options *options, const char *value, vp_error *error)
{
    static const char *const words[] = {
        [VP_READBACK_AUTO] = "auto", [VP_READBACK_YES] = "yes", [VP_READBACK_NO] = "no"};
    for (size_t i = 0; i < VP_COUNT(words); i++) {
        options->source.capture.readback = (vp_readback)i;
        if (vp_same_name(value, words[i]))
            return true;
    }
    return refuse(error, "--readback", "auto, yes or no", value);
}

static bool parse_freq(vp_options *options, const char *value, vp_error *error)
{
    uint64_t hz = 0;
    bool valid = vp_parse_rate(value, &hz) && hz >= 1000 && hz <= 100000000;
    options->source.firmware.cpu_hz = (uint32_t)hz;
    return valid || refuse(error, "--freq", "a rate from 1kHz to 100MHz, such as 16MHz", value);
}

static bool parse_gdb(vp_options *options, const char *value, vp_error *error)
{
    int port = 0;
    bool valid = parse_whole("--gdb", value, UINT16_MAX, &port, error);
    options->source.firmware.gdb_port = (uint16_t)port;
    return valid;
}

static bool parse_input(vp_options *options, const char *value, vp_error *error)
{
    return vp_schedule_add(&options->source.firmware.schedule, &vp_native_host, value, error);
}

static bool parse_key(vp_options *options, const char *value, vp_error *error)
{
    return vp_key_bindings_add(&options->source.firmware.keys, value, error);
}

static bool parse_until(vp_options *options, const char *value, vp_error *error)
{
    options->source.has_until = true;
    return vp_parse_time(value, &options->source.until_ps) ||
           refuse(error, "--until", "a time such as 500ms", value);
}

static bool parse_set(vp_options *options, const char *value, vp_error *error)
{
    return vp_setup_add_setting(&options->source.setup, value, error);
}

static bool parse_rule(vp_options *options, const char *value, vp_error *error)
{
    return vp_setup_add_severity(&options->source.setup, value, error);
}

static bool parse_mask(vp_options *options, const char *value, vp_error *error)
{
    return vp_masks_add(&options->check.masks, value, error);
}

static bool parse_tolerance(vp_options *options, const char *value, vp_error *error)
{
    return vp_tolerance_parse(&options->diff.tolerance, value, error);
}

static bool parse_zoom(vp_options *options, const char *value, vp_error *error)
{
    return parse_whole("--zoom", value, VP_MAX_ZOOM, &options->view.zoom, error);
}

static bool parse_fps(vp_options *options, const char *value, vp_error *error)
{
    return parse_whole("--fps", value, VP_MAX_FRAMES_PER_SECOND, &options->view.frames_per_second,
                       error);
}

static bool parse_rotate(vp_options *options, const char *value, vp_error *error)
{
    static const char *const angles[] = {"0", "90", "180", "270", "-360", "-270", "-180", "-90"};
    options->view.is_rotated = true;
    for (size_t i = 0; i < VP_COUNT(angles); i++) {
        options->view.quarter_turns = (int)(i % 4);
        if (!strcmp(value, angles[i]))
            return true;
    }
    return refuse(error, "--rotate", "0, 90, 180 or 270", value);
}

static bool parse_speed(vp_options *options, const char *value, vp_error *error)
{
    char *end = NULL;
    double speed = strtod(value, &end);
    bool flat_out = vp_same_name(value, "max");
    options->view.speed = flat_out ? 0 : speed;
    return flat_out || (speed >= 1e-9 && speed <= 1e6 && (!*end || vp_same_name(end, "x"))) ||
           refuse(error, "--speed", "a factor such as 0.01, or max", value);
}

#define SHOW (1U << VP_SHOW)
#define CHECK (1U << VP_CHECK)
#define DECODE (1U << VP_DECODE)
#define DIFF (1U << VP_DIFF)
#define CONVERT (1U << VP_CONVERT)
#define LIST (1U << VP_LIST)
#define READERS (SHOW | CHECK | DECODE | DIFF | CONVERT)
#define EMULATORS (SHOW | CHECK | DECODE | DIFF)
#define FIELD(name) NULL, offsetof(vp_options, name)

const vp_option_spec vp_option_specs[] = {
    {"--png", "FILE", SHOW | CHECK, "save the final picture as a PNG, pixel for pixel",
     FIELD(check.png), .uses = VP_WRITES_FILES},
    {"--expect", "FILE.png", CHECK, "compare the final picture with this golden picture",
     FIELD(check.golden)},
    {"--update", NULL, CHECK, "rewrite the expected pictures, if the run passes",
     FIELD(check.update), .uses = VP_WRITES_FILES},
    {"--mask", "X,Y,W,H", CHECK | DIFF, "ignore this region of the picture; may be repeated",
     parse_mask},
    {"--assert", "FILE", CHECK, "check the assertions ('expect' lines) in this file",
     FIELD(check.assertions)},
    {"--strict", NULL, SHOW | CHECK, "fail on warnings too", FIELD(check.strict),
     .uses = VP_OF_ANY_INPUT},
    {"--verbose", NULL, SHOW | CHECK, "print every note in full", FIELD(verbose)},
    {"--json", "FILE", CHECK, "write a JSON report; - is standard output", FIELD(json),
     .uses = VP_WRITES_FILES},
    {"--junit", "FILE", CHECK, "write a JUnit report; - is standard output", FIELD(junit),
     .uses = VP_WRITES_FILES},
    {"--bytes", NULL, DECODE, "for any device: write the raw MOSI bytes, or list the I2C transfers",
     FIELD(source.bytes_only)},
    {"--init", NULL, DIFF, "compare only until the display first turns on", FIELD(diff.init_only)},
    {"--tolerance", "TIME,N%", DIFF, "allowed difference in a wait (default 100us,5%)",
     parse_tolerance},
    {"--all", NULL, DIFF, "print long lists in full", FIELD(diff.print_all)},
    {"--to", "trace|vcd|c", CONVERT, "output format (default: from the extension of OUT)",
     FIELD(convert_to)},

    {"--look", NULL, SHOW | CHECK, "show and record the pixel grid, backlight and ghosting",
     FIELD(view.look)},
    {"--zoom", "N", SHOW | CHECK, "enlarge the window or the recording N times", parse_zoom},
    {"--rotate", "DEGREES", SHOW | CHECK, "rotate the window or the recording clockwise",
     parse_rotate},
    {"--record", "FILE", SHOW | CHECK, "record FILE.gif, or numbered frames for FILE.png",
     FIELD(view.record), .uses = VP_WRITES_FILES},
    {"--fps", "N", SHOW | CHECK, "recorded frames per emulated second (default 25)", parse_fps},
    {"--speed", "FACTOR", SHOW, "playback speed: 1 is real time, max is the fastest", parse_speed},
    {"--paused", NULL, SHOW, "start paused", FIELD(view.paused)},
    {"--bare", NULL, SHOW, "start with the inspector and the timeline hidden", FIELD(view.bare)},
    {"--quit", NULL, SHOW, "close the window when the input ends", FIELD(view.quit_at_end)},
    {"--stats", NULL, SHOW, "on exit, print how accurate the playback timing was",
     FIELD(view.stats)},

    {"--panel", "NAME", READERS | LIST, "the module (default: named in the input, or detected)",
     parse_panel, .uses = VP_OF_ANY_INPUT},
    {"--assume-ready", NULL, EMULATORS, "assume that the init sequence has already run",
     FIELD(source.setup.assume_ready)},
    {"--set", "KEY=VALUE", READERS, "change a rule's limit or a setting", parse_set,
     .uses = VP_OF_ANY_INPUT},
    {"--rule", "ID=SEVERITY", READERS, "set a rule's severity: off, note, warning or error",
     parse_rule, .uses = VP_OF_ANY_INPUT},
    {"--until", "TIME", READERS, "stop at this emulated time (firmware with no window: 5s)",
     parse_until, .uses = VP_OF_FIRMWARE},
    {"--pins", "PIN=NAME,...", READERS,
     "assign sck, mosi, miso, cs, rs, reset, backlight, scl, sda; !NAME inverts", parse_pins,
     .uses = VP_OF_FIRMWARE | VP_OF_CAPTURES},
    {"--format", "NAME", READERS, "input format (default: detected from the content)",
     parse_format},
    {"--rate", "RATE", READERS, "a capture's sample rate, such as 24MHz", parse_rate,
     .uses = VP_OF_CAPTURES},
    {"--sample-size", "N", READERS, "bytes in a raw sample (default: as few as --pins needs)",
     parse_sample_size, .uses = VP_OF_CAPTURES},
    {"--filter", "TIME", READERS, "remove glitches up to this length from a capture", parse_filter,
     .uses = VP_OF_CAPTURES},
    {"--readback", "auto|yes|no", READERS, "whether a simavr VCD has a read after each SPDR write",
     parse_readback},
    {"--prefix", "TEXT", READERS, "in a log, read only the trace lines that follow this text",
     FIELD(source.prefix)},
    {"--baud", "N", READERS, "a serial port's speed (default: as the port is set)", parse_baud,
     .uses = VP_OF_ANY_INPUT},
    {"--board", "NAME", READERS, "uno, nano, mega, leonardo or arduboy: its MCU, clock and pins",
     FIELD(source.firmware.board), .uses = VP_OF_FIRMWARE},
    {"--mcu", "NAME", READERS, "the MCU type, if the firmware file does not name it",
     FIELD(source.firmware.mcu), .uses = VP_OF_FIRMWARE},
    {"--freq", "RATE", READERS, "CPU clock (default: from the ELF file, or 16MHz)", parse_freq,
     .uses = VP_OF_FIRMWARE},
    {"--input", "PIN=LEVEL@TIME", READERS,
     "drive an MCU's pin to 0, 1, z or 2.5V; or a FILE of such lines", parse_input,
     .uses = VP_OF_FIRMWARE | VP_READS_A_FILE},
    {"--key", "PIN=KEY", READERS, "in the window, this key holds an MCU's pin low, as in PF7=up",
     parse_key, .uses = VP_OF_FIRMWARE},
    {"--eeprom", "FILE", READERS, "load the EEPROM from Intel HEX (.eep) or raw bytes; only read",
     FIELD(source.firmware.eeprom), .uses = VP_OF_FIRMWARE | VP_READS_A_FILE},
    {"--gdb", "PORT", READERS, "halt the firmware and wait for avr-gdb on 127.0.0.1", parse_gdb,
     .uses = VP_OPENS_A_PORT},
    {"--config", "FILE", READERS, "read the hardware's options from this file, not vpanel.ini",
     FIELD(config.path)},
    {"--no-config", NULL, READERS, "do not read vpanel.ini", FIELD(config.is_ignored)},
    {"--help", NULL, READERS | LIST, "print this help", FIELD(help)},
    {NULL},
};
