/* The text trace; see docs/trace-format.md. */
#include "frontend/formats/readers/trace.h"

#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/names.h"
#include "frontend/base/suggest.h"
#include "frontend/detect/module/detector.h"
#include "frontend/formats/parse/assertion.h"
#include "frontend/formats/readers/readers.h"

enum {
    MAX_LOOKAHEAD_BYTES = 2 << 20
};

typedef vp_trace_reader reader;

static void send_edge(void *self, const vp_edge *edge)
{
    const reader *trace = self;
    vp_source_emit_edges(trace->source, edge, 1);
}

static void send_bytes(void *self, const vp_clock *clock, const uint8_t *bytes, size_t count)
{
    const reader *trace = self;
    vp_source_emit_bytes(trace->source, clock, bytes, count, trace->sender.pins.origin);
}

/* Parses the whole statement first, so that a bad line sends nothing. */
bool vp_trace_parse_tokens(reader *trace)
{
    vp_tokens_clear(&trace->tokens);
    if (!vp_tokens_parse(&trace->tokens, &trace->statement, &trace->error))
        return false;
    if ((double)trace->tokens.total * (vp_source_is_i2c(trace->source) ? 9 : 8) / trace->sender.hz *
            1e12 >=
        (double)(VP_TIME_MAX - trace->sender.pins.time_ps))
        return vp_input_fail_too_late(trace->source->input, trace->lines.number);
    return trace->tokens.list.count || vp_same_name(trace->statement.keyword, "i2c") ||
           vp_fail(&trace->error, "%s needs hex bytes", vp_quote(trace->statement.keyword).text);
}

static void send_tokens(reader *trace)
{
    vp_tokens_send(&trace->tokens, &trace->sender, &trace->source->input->is_stopped);
}

static void recognise_tokens(const reader *trace, vp_transfer_kind kind)
{
    /* Long runs are pixels, which say nothing and would crowd out the commands after them. */
    const uint64_t most_of_a_token = 64;
    const uint8_t *bytes = trace->tokens.bytes.items;
    bool first = true;
    for (size_t i = 0; i < trace->tokens.list.count; bytes += trace->tokens.list.items[i++].size) {
        vp_token next = trace->tokens.list.items[i];
        for (uint64_t at = 0; at < (uint64_t)next.size * next.repeats && at < most_of_a_token;
             at++) {
            vp_detector_add_unframed(trace->source->detector, kind, bytes[at % next.size], first);
            first = false;
        }
    }
}

static bool use_module(reader *trace, const vp_module *module, bool is_guess)
{
    trace->module = module;
    return vp_source_emit(
        trace->source,
        &(vp_event){.kind = VP_EVENT_MODULE, .is_guess = is_guess, .module = module});
}

static bool run_panel(reader *trace)
{
    const vp_module *module = vp_module_named(vp_statement_rest(&trace->statement), &trace->error);
    if (!module)
        return false;
    const vp_module *earlier =
        trace->source->options.stated.module ? trace->named_module : trace->module;
    if (earlier && module != earlier) {
        return vp_fail(&trace->error, "the panel is already %s; a trace has one",
                       vp_module_describe(earlier)->name);
    }
    if (trace->named_module && trace->is_port)
        vp_trace_log_restart(trace);
    trace->named_module = module;
    vp_hardware_know(trace->source->hardware, VP_FACT_START, VP_STATED);
    bool is_news =
        !trace->module || (trace->module->any_glass && trace->module->chip == module->chip);
    return !is_news || use_module(trace, module, false);
}

static bool run_clock(reader *trace)
{
    const char *text = vp_statement_rest(&trace->statement);
    uint64_t hz = 0;
    if (!vp_parse_rate(text, &hz) || hz > UINT32_MAX)
        return vp_fail(&trace->error, "%s is not a rate from 1Hz to 4GHz, such as 13MHz",
                       vp_quote(text).text);
    trace->sender.hz = (uint32_t)hz;
    trace->has_clock = true;
    return true;
}

static bool move_to(reader *trace, vp_time time_ps)
{
    if (time_ps > VP_TIME_MAX)
        return vp_input_fail_too_late(trace->source->input, trace->lines.number);
    trace->earliest_ps = time_ps;
    trace->sender.pins.time_ps = vp_max(trace->sender.pins.time_ps, time_ps);
    return vp_source_emit_time(trace->source, time_ps);
}

static bool run_wait(reader *trace)
{
    vp_time wait_ps = 0;
    return vp_statement_time(vp_statement_rest(&trace->statement), &wait_ps, &trace->error) &&
           move_to(trace, trace->sender.pins.time_ps + wait_ps);
}

static bool run_resolution(reader *trace)
{
    return vp_statement_time(vp_statement_rest(&trace->statement), &trace->quality.resolution_ps,
                             &trace->error) &&
           vp_source_emit_quality(trace->source, trace->quality);
}

static bool run_pin(reader *trace)
{
    const char *level = vp_statement_rest(&trace->statement);
    if (strcmp(level, "0") != 0 && strcmp(level, "1") != 0) {
        return vp_fail(&trace->error, "%s needs the level 0 or 1, not %s",
                       vp_quote(trace->statement.keyword).text, vp_quote(level).text);
    }
    trace->log.drives_cs |= trace->argument == VP_PIN_CS;
    vp_sender_pin(&trace->sender, trace->argument, *level == '1');
    return true;
}

static bool run_spi(reader *trace)
{
    if (!vp_trace_parse_tokens(trace))
        return false;
    send_tokens(trace);
    return true;
}

static const vp_framing *prepare_spi_transfer(reader *trace, vp_transfer_kind kind)
{
    trace->is_spi = true;
    if (trace->lines.number > trace->looked_ahead_to) /* else they were added while looking ahead */
        recognise_tokens(trace, kind);
    trace->module = trace->module ? trace->module : trace->source->hardware->module;
    bool three_wire = trace->source->options.stated.bus == VP_BUS_THREE_WIRE &&
                      trace->module->chip->has_three_wire;
    return three_wire ? &vp_three_wire : trace->module->framing;
}

static bool run_transfer(reader *trace)
{
    vp_transfer_kind kind = trace->argument;
    if (!vp_trace_parse_tokens(trace))
        return false;
    vp_sender_open(&trace->sender,
                   vp_source_is_i2c(trace->source) ? &vp_i2c : prepare_spi_transfer(trace, kind),
                   kind);
    send_tokens(trace);
    vp_sender_close(&trace->sender);
    return true;
}

static bool run_expect(reader *trace)
{
    vp_assertion assertion;
    vp_event event = {.kind = VP_EVENT_ASSERTION,
                      .time_ps = trace->sender.pins.time_ps,
                      .origin = trace->lines.number,
                      .text = vp_statement_rest(&trace->statement)};
    return vp_assertion_parse(&assertion, event.text, &trace->error) &&
           vp_source_emit(trace->source, &event);
}

typedef struct keyword {
    const char *word;
    bool (*run)(reader *trace);
    unsigned argument;
    vp_trace_bus needs;
    bool is_of_log;
} keyword;

static const keyword keywords[] = {
    {"wait", run_wait},
    {"spi", run_spi, 0, VP_TRACE_SPI},
    {"cs", run_pin, VP_PIN_CS, VP_TRACE_SPI},
    {"sck", run_pin, VP_PIN_SCK, VP_TRACE_SPI},
    {"mosi", run_pin, VP_PIN_MOSI, VP_TRACE_SPI},
    {"rs", run_pin, VP_PIN_RS, VP_TRACE_SPI},
    {"reset", run_pin, VP_PIN_RESET},
    {"backlight", run_pin, VP_PIN_BACKLIGHT},
    {"cmd", run_transfer, VP_TRANSFER_COMMAND},
    {"data", run_transfer, VP_TRANSFER_DATA},
    {"clock", run_clock},
    {"panel", run_panel},
    {"expect", run_expect},
    {"resolution", run_resolution},
    {"scl", run_pin, VP_PIN_SCL, VP_TRACE_I2C},
    {"sda", run_pin, VP_PIN_SDA, VP_TRACE_I2C},
    {"i2c", vp_trace_run_i2c, 0, VP_TRACE_I2C},
    {"acks", vp_trace_run_acks, 0, VP_TRACE_I2C},
    {"bus", vp_trace_run_bus},
    {"log", vp_trace_run_log},
    {"send", vp_trace_run_send, .is_of_log = true},
    {"start", vp_trace_run_start, 0, VP_TRACE_I2C, true},
    {"stop", vp_trace_run_stop, 0, VP_TRACE_I2C, true},
    {"stall", vp_trace_run_stall},
    {"lost", vp_trace_run_lost},
};

static const keyword *find_keyword(const char *word)
{
    for (size_t i = 0; word && i < VP_COUNT(keywords); i++) {
        if (vp_same_name(word, keywords[i].word))
            return &keywords[i];
    }
    return NULL;
}

/* With a prefix, only what follows it counts, and a line without it is empty. */
static bool start_statement(reader *trace, char *line)
{
    const char *prefix = trace->log.is_marked ? NULL : trace->source->options.prefix;
    char *found = prefix ? strstr(line, prefix) : line;
    if (!found) {
        trace->statement = (vp_statement){0};
        return true;
    }
    trace->has_statements |= prefix != NULL;
    return vp_statement_start(&trace->statement, found + (prefix ? strlen(prefix) : 0),
                              &trace->error);
}

/* Starts the line's statement without running it. NULL if it has no keyword, or does not parse. */
static const keyword *keyword_of(reader *trace, char *line)
{
    return start_statement(trace, line) ? find_keyword(trace->statement.keyword) : NULL;
}

/* `cmd` and `data` cannot be sent before the module is known, so read on until it is. Except on a
 * serial port, a line that does not parse ends the search; it is reported when its turn comes. */
static bool look_ahead_for_module(reader *trace)
{
    vp_detector *detector = trace->source->detector;
    const vp_module *named = NULL;
    bool is_enough = false;
    vp_lines_mark(&trace->lines);
    do {
        if (trace->is_port && vp_trace_log_is_marked(trace->lines.text)) {
            vp_lines_rewind(&trace->lines); /* all before it was chatter */
            vp_detector_forget(detector);
            return trace->log.is_marked = true;
        }
        const keyword *key = keyword_of(trace, trace->lines.text);
        if (key && key->run == run_panel)
            named = vp_module_find(vp_statement_rest(&trace->statement));
        if (key && key->run == run_transfer && vp_trace_parse_tokens(trace)) {
            recognise_tokens(trace, key->argument);
            is_enough = vp_detector_has_seen_enough(detector);
        }
        if (trace->is_port)
            trace->error = (vp_error){""};
    } while (!named && !is_enough && !vp_failed(&trace->error) &&
             trace->lines.kept_text_bytes < MAX_LOOKAHEAD_BYTES && vp_lines_next(&trace->lines));

    const vp_module *module = named ? named : vp_detector_likely_module(detector);
    if (!module && vp_failed(&trace->error))
        return false;
    if (!module)
        return vp_detector_fail(detector, trace->lines.number_at_mark);
    trace->error = (vp_error){""};
    trace->looked_ahead_to = trace->lines.number;
    vp_lines_rewind(&trace->lines);
    return use_module(trace, module, !named);
}

static bool needs_unknown_module(reader *trace)
{
    if (trace->module || trace->source->hardware->module || vp_source_is_i2c(trace->source) ||
        trace->log.is_marked)
        return false;
    char *copy = vp_strdup(trace->lines.text);
    const keyword *key = keyword_of(trace, copy);
    bool is_transfer = key && key->run == run_transfer;
    if (trace->is_port) { /* where it may be chatter, such as "data loaded" */
        is_transfer = is_transfer && vp_trace_parse_tokens(trace);
        trace->error = (vp_error){""};
    }
    free(copy);
    return is_transfer;
}

static bool run_time(reader *trace, vp_time time_ps)
{
    vp_trace_log *log = &trace->log;
    if (log->boot_ps + time_ps < trace->earliest_ps) {
        if (!trace->is_port && !log->is_marked) {
            return vp_fail(&trace->error, "time runs backwards: @%s comes after %s",
                           vp_format_time(time_ps).text,
                           vp_format_time(trace->earliest_ps - log->boot_ps).text);
        }
        vp_trace_log_restart(trace);
    }
    vp_trace_log_send_held(trace, log->boot_ps + time_ps);
    return move_to(trace, log->boot_ps + time_ps);
}

bool vp_trace_run_statement(reader *trace, char *line)
{
    const vp_statement *statement = &trace->statement;
    if (!start_statement(trace, line) ||
        (statement->has_time && !run_time(trace, statement->time_ps)))
        return false;
    if (!statement->keyword)
        return true;

    const keyword *key = find_keyword(statement->keyword);
    if (key && key->is_of_log && !trace->log.has_begun)
        return vp_fail(&trace->error, "%s needs a 'log' line before it", vp_quote(key->word).text);
    if (key && key->run != vp_trace_run_send)
        vp_trace_log_send_held(trace, 0);
    trace->sender.pins.origin = trace->lines.number;
    if (key) {
        trace->argument = key->argument;
        bool was_spi = trace->is_spi;
        bool ran = vp_trace_use_bus(trace, key->needs) && key->run(trace);
        trace->is_spi = ran ? trace->is_spi : was_spi;
        trace->has_statements |= ran;
        return ran;
    }
    vp_suggestion suggestion = {.typed = statement->keyword};
    for (size_t i = 0; i < VP_COUNT(keywords); i++)
        vp_suggest(&suggestion, keywords[i].word);
    return vp_fail(&trace->error, "unknown statement %s%s", vp_quote(statement->keyword).text,
                   suggestion.hint);
}

static bool run_line(reader *trace)
{
    if (needs_unknown_module(trace))
        return look_ahead_for_module(trace);
    if (trace->is_port || trace->log.is_marked)
        return vp_trace_log_run_line(trace);
    return vp_trace_run_statement(trace, trace->lines.text);
}

/* A pipe is not read on, since it may never end. */
static void warn_of_assertions_beyond(reader *trace)
{
    vp_source *source = trace->source;
    uint64_t count = trace->statement.keyword && vp_same_name(trace->statement.keyword, "expect");
    uint64_t first_line = trace->lines.number;
    vp_source_set_stopped(source, false);
    while (source->input->medium.is_file && vp_lines_next(&trace->lines)) {
        const keyword *key = keyword_of(trace, trace->lines.text);
        if (key && key->run == run_expect && count++ == 0)
            first_line = trace->lines.number;
    }
    if (count) {
        vp_source_remark(source, VP_WARNING, first_line,
                         "--until stops before %" PRIu64
                         " assertion%s from here on, which %s not judged",
                         count, vp_plural(count), count == 1 ? "is" : "are");
    }
    vp_source_set_stopped(source, true);
}

static void read_trace(vp_source *source)
{
    reader *trace = vp_alloc(1, sizeof *trace);
    trace->source = source;
    trace->lines.input = source->input;
    trace->is_port = source->input->medium.is_port;
    trace->module = source->options.stated.module;
    trace->sender = (vp_sender){send_edge, send_bytes, trace, .pins.levels = VP_PIN_RESET,
                                .hz = VP_DEFAULT_CLOCK_HZ};
    vp_hardware_know_all(source->hardware,
                         VP_ALL_PINS | VP_FACT(DISPLAY) | (trace->module ? VP_FACT(START) : 0),
                         VP_STATED);
    trace->log.is_marked =
        vp_trace_log_is_in(source->input->cursor, vp_input_available(source->input));
    if (source->options.stated.bus == VP_BUS_I2C)
        vp_trace_start_i2c(trace);
    while (vp_lines_next(&trace->lines) && run_line(trace))
        continue;
    vp_trace_log_finish(trace);
    if (vp_failed(&trace->error))
        vp_source_fail(source, trace->lines.number, "%s", trace->error.text);
    else if (source->reached_until)
        warn_of_assertions_beyond(trace);
    else if (source->options.prefix && !trace->has_statements)
        vp_source_fail(source, 0, "no line has the prefix %s",
                       vp_quote(source->options.prefix).text);

    vp_lines_free(&trace->lines);
    vp_tokens_free(&trace->tokens);
    free(trace);
}

/* The first statement decides. A row of column names such as "CS,RS,SCK" is none. */
static bool recognises_trace(const char *head, size_t size)
{
    char line[256];
    if (vp_trace_log_is_in(head, size))
        return true;
    while (vp_head_next_line(&head, line, sizeof line)) {
        vp_statement statement;
        vp_error ignored = {""};
        if (!vp_statement_start(&statement, line, &ignored) || statement.has_time)
            return true;
        if (!statement.keyword)
            continue;
        const keyword *key = find_keyword(statement.keyword);
        const char *argument = vp_statement_word(&statement);
        if (!key || !argument)
            return key && key->run == vp_trace_run_log;
        if (key->run == run_panel)
            return vp_module_find(argument);
        if (key->run == vp_trace_run_bus)
            return vp_same_name(argument, "i2c") || vp_same_name(argument, "spi");
        return key->run == run_expect || vp_is_digit(argument[0]) ||
               (key->run != run_pin && key->run != run_clock && vp_hex_byte(argument) >= 0);
    }
    return false;
}

const vp_format vp_trace_format = {"trace", "vpanel's text trace", recognises_trace, read_trace,
                                   .names_bus_late = true};
