/* A trace that a board prints; see docs/logging.md. A line of vpanel-trace.h is marked like this:
 *
 *     vp: @0.000000s cs 1 #013416
 *
 * The comment holds the line's number and a CRC. */
#include <inttypes.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/detect/module/detector.h"
#include "frontend/formats/readers/trace.h"

#define MARK "vp:"
#define BLANKS " \t"
#define HEX_TOKENS BLANKS ",*xX0123456789ABCDEFabcdef"
#define LAST_DECIMAL_PS VP_US(1)

enum {
    INSTANT_HZ = 1000000000, /* for what takes no time in the log */
    MAX_HELD_BYTES = 4 << 20,
    MAX_MARKED_LINE = 256,
    LOSSES_LISTED = 5,
    BYTES_OF_AN_INIT = 512,       /* at most */
    NOISE_OF_A_BOOT_LOADER = 1024 /* bytes; some print at another speed than the firmware */
};

typedef vp_trace_reader reader;

/* The statement after the line's last mark, or NULL. The line before may have lost its end. */
static char *find_mark(char *line)
{
    char *found = NULL;
    for (char *at = line; (at = vp_find_name(at, MARK));)
        found = at += strlen(MARK);
    return found;
}

static uint16_t add_to_crc(uint16_t crc, char c)
{
    crc ^= (uint16_t)(((uint8_t)c | 0x20) << 8);
    for (int bit = 0; bit < 8; bit++)
        crc = (uint16_t)(crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1);
    return crc;
}

/* The line's number, or -1 if its CRC is wrong. Letter case and the width of a blank are free. */
static int check_line(const char *text)
{
    const char *comment = strchr(text, '#');
    if (!comment || vp_hex_byte(comment + 1) < 0 || vp_hex_byte(comment + 3) < 0)
        return -1;
    uint16_t crc = 0xFFFF;
    for (text += strspn(text, BLANKS); text < comment + 3;) {
        size_t blanks = strspn(text, BLANKS);
        crc = add_to_crc(crc, (char)(blanks ? ' ' : *text));
        text += blanks ? blanks : 1;
    }
    bool crc_matches = crc >> 8 == vp_hex_byte(text) && (crc & 0xFF) == vp_hex_byte(text + 2);
    return crc_matches ? vp_hex_byte(comment + 1) : -1;
}

bool vp_trace_log_is_marked(char *line)
{
    const char *text = find_mark(line);
    return text && check_line(text) >= 0;
}

bool vp_trace_log_is_in(const char *head, size_t size)
{
    const size_t letters = strlen(MARK) - 1;
    for (const char *colon = head; (colon = memchr(colon, ':', size - (size_t)(colon - head)));
         colon++) {
        const char *rest = colon - vp_min((int64_t)letters, colon - head);
        char line[MAX_MARKED_LINE];
        if (vp_after_prefix(rest, MARK) && vp_head_next_line(&rest, line, sizeof line) &&
            check_line(line + strlen(MARK)) >= 0)
            return true;
    }
    return false;
}

/* The waits that reach across this moment are not judged. */
static bool mark_gap(reader *trace, bool lost_traffic)
{
    vp_input_quality quality = trace->quality;
    vp_sender_wait(&trace->sender, 1);
    quality.gap_ps = trace->sender.pins.time_ps;
    quality.lost_traffic = lost_traffic;
    return vp_source_emit_quality(trace->source, quality);
}

static bool report_loss(reader *trace, uint64_t line, const char *cause, const char *advice)
{
    vp_trace_log_send_held(trace, 0);
    if (++trace->log.losses <= LOSSES_LISTED) {
        vp_source_remark(trace->source, VP_WARNING, line, "%s, so traffic is missing here. %s",
                         cause, advice);
    }
    return mark_gap(trace, true);
}

static bool report_damage(reader *trace, uint64_t line)
{
    trace->log.damaged_line = 0;
    return report_loss(trace, line, "a line of the log is damaged or lost",
                       "Make sure that no character is dropped on the way, or try a lower speed.");
}

void vp_trace_log_send_held(reader *trace, vp_time end_ps)
{
    vp_tokens *held = &trace->log.held;
    vp_sender *sender = &trace->sender;
    if (!held->list.count)
        return;
    double periods = (double)held->total * (sender->started ? 9 : 8);
    double hz = periods * 1e12 / (double)vp_max(end_ps - sender->pins.time_ps, 1) + 1;
    sender->hz = hz < INSTANT_HZ ? (uint32_t)hz : INSTANT_HZ;
    sender->pins.origin = trace->log.held_origin;
    vp_tokens_send(held, sender, &trace->source->input->is_stopped);
    sender->hz = INSTANT_HZ;
    vp_tokens_clear(held);
}

void vp_trace_log_restart(reader *trace)
{
    vp_sender *sender = &trace->sender;
    vp_trace_log_send_held(trace, 0);
    if (sender->pins.time_ps == trace->log.boot_ps)
        return;
    vp_source_remark(trace->source, VP_NOTE, trace->lines.number,
                     "the board has started again; the module has not lost its power");
    if (sender->started)
        vp_sender_close(sender);
    vp_sender_wait(sender, VP_MS(1));
    if (trace->log.drives_cs)
        vp_sender_pin(sender, VP_PIN_CS, true);
    vp_sender_wait(sender, VP_MS(1));
    mark_gap(trace, false);
    trace->earliest_ps = trace->log.boot_ps = sender->pins.time_ps;
}

static bool begin_log(reader *trace, vp_time resolution_ps)
{
    trace->log.has_begun = trace->has_clock = trace->quality.lacks_bit_timing = true;
    vp_hardware_know(trace->source->hardware, VP_FACT_START, VP_SEEN);
    trace->quality.resolution_ps = resolution_ps;
    trace->sender.hz = INSTANT_HZ;
    return vp_source_emit_quality(trace->source, trace->quality);
}

bool vp_trace_run_log(reader *trace)
{
    const char *text = vp_statement_rest(&trace->statement);
    uint64_t hz = 0;
    if (*text && !vp_parse_rate(text, &hz))
        return vp_fail(&trace->error, "%s is not a counter's rate, such as 1MHz",
                       vp_quote(text).text);
    vp_trace_log_restart(trace);
    return begin_log(trace, hz ? VP_SECONDS(1) / (vp_time)hz + LAST_DECIMAL_PS : 0);
}

bool vp_trace_run_send(reader *trace)
{
    vp_tokens *held = &trace->log.held;
    if (vp_source_is_i2c(trace->source) && !trace->sender.started)
        return trace->log.losses ||
               vp_fail(&trace->error, "on I2C, 'send' needs 'start' before it");
    trace->is_spi = !vp_source_is_i2c(trace->source);
    if (held->bytes.count > MAX_HELD_BYTES || held->total > UINT64_C(32) * MAX_HELD_BYTES)
        vp_trace_log_send_held(trace, 0);
    if (!held->list.count)
        trace->log.held_origin = trace->lines.number;
    bool parsed = vp_tokens_parse(held, &trace->statement, &trace->error);
    if (!parsed)
        vp_tokens_clear(held);
    return parsed;
}

/* On a port, the word may be chatter. */
static bool takes_no_argument(reader *trace)
{
    const char *keyword = trace->statement.keyword;
    if (trace->is_port && !trace->log.has_begun)
        return vp_fail(&trace->error, "%s needs a 'log' line before it", vp_quote(keyword).text);
    return !vp_statement_word(&trace->statement) ||
           vp_fail(&trace->error, "%s stands alone", vp_quote(keyword).text);
}

bool vp_trace_run_stall(reader *trace)
{
    return takes_no_argument(trace) && mark_gap(trace, false);
}

bool vp_trace_run_lost(reader *trace)
{
    return takes_no_argument(trace) &&
           report_loss(trace, trace->lines.number, "the logger's buffer was full",
                       "Give it a larger buffer, flush it more often, or let it stall.");
}

/* Text is shown as the firmware's own output. Noise is only counted. */
static bool pass_chatter(reader *trace, const char *line)
{
    vp_source *source = trace->source;
    vp_trace_log *log = &trace->log;
    size_t length = strlen(line);
    size_t odd = 0;
    for (size_t at = 0, size = 0; at < length; at += size ? size : 1) {
        uint32_t c = 0;
        size = vp_utf8_decode(line + at, &c);
        odd += !size || (c < ' ' && c != '\t') || c == 0x7F;
    }
    if (!trace->is_port || length == 0)
        return true;
    if (odd * 8 < length)
        return vp_source_emit(source, &(vp_event){.kind = VP_EVENT_CONSOLE, .text = line});
    log->noise_bytes += length;
    if (trace->has_statements || log->has_warned_of_noise ||
        log->noise_bytes < NOISE_OF_A_BOOT_LOADER)
        return true;
    log->has_warned_of_noise = true;
    return vp_source_remark(source, VP_NOTE, 0, "what comes is not text. Is --baud %u right?",
                            source->input->medium.baud);
}

static bool run_marked_line(reader *trace, char *text)
{
    vp_trace_log *log = &trace->log;
    const vp_time usual_tick_ps = VP_MS(1);
    int number = check_line(text);
    text += strspn(text, BLANKS);
    bool is_start = number == 0 && vp_after_prefix(text, "log");
    if (number < 0 && *text != '@' && !vp_after_prefix(text, "send"))
        return pass_chatter(trace, trace->lines.text);
    if (number < 0) {
        log->damaged_line = log->damaged_line ? log->damaged_line : trace->lines.number;
        return true;
    }
    if (!is_start && !log->has_begun && !trace->source->options.stated.starts_ready) {
        if (!log->has_missed_start && trace->is_port)
            vp_source_remark(trace->source, VP_NOTE, trace->lines.number,
                             "the log began before the port was opened. Reset the board");
        log->has_missed_start = true;
        return true;
    }
    if (!is_start && !log->has_begun)
        begin_log(trace, usual_tick_ps);
    else if (!is_start && number != log->next_number)
        report_damage(trace, log->damaged_line ? log->damaged_line : trace->lines.number);
    log->damaged_line = 0;
    log->next_number = (uint8_t)(number + 1);
    return vp_trace_run_statement(trace, text);
}

/* Whether `word` is `keyword`, perhaps with letters missing. */
static bool is_remnant_of(const char *word, const char *keyword)
{
    for (; *keyword; keyword++)
        word += vp_lower(*word) == *keyword;
    return !*word;
}

/* Whether a line that does not parse was meant as a statement. "data F80", "wai 7ms" and "E04 4306"
 * are; "data loaded" is not. */
static bool looks_like_traffic(const reader *trace, char *line)
{
    static const char *const keywords[] = {"cmd",  "data", "spi", "i2c",
                                           "wait", "cs",   "rs",  "reset"};
    vp_statement statement;
    vp_error ignored = {""};
    if (trace->source->options.prefix || !vp_statement_start(&statement, line, &ignored) ||
        statement.has_time)
        return trace->source->options.prefix || vp_is_digit(line[strspn(line, BLANKS "@")]);
    const char *word = statement.keyword;
    const char *rest = vp_statement_rest(&statement);
    vp_time time_ps = 0;
    bool is_hex = !rest[strspn(rest, HEX_TOKENS)];
    if (!word || !(is_hex || vp_parse_time(rest, &time_ps)))
        return false;
    for (size_t i = 0; i < VP_COUNT(keywords); i++) {
        if (*rest ? is_remnant_of(word, keywords[i]) : !strcmp(word, keywords[i]))
            return true;
    }
    return is_hex && *rest && !word[strspn(word, HEX_TOKENS)];
}

/* A first line that is cut short does no harm if the trace starts after it. */
static void check_start(reader *trace, const char *line)
{
    static const char *const openings[] = {"panel", "reset", "clock", "bus", "log", "@0"};
    vp_trace_log *log = &trace->log;
    for (size_t i = 0; i < VP_COUNT(openings); i++)
        log->starts_cut &= !vp_after_prefix(line + strspn(line, BLANKS), openings[i]);
    if (log->starts_cut) {
        vp_source_remark(trace->source, VP_NOTE, 0,
                         "the first line is cut short, so the start of the trace may be missing");
        mark_gap(trace, true);
    }
    log->starts_cut = false;
}

static bool run_plain_line(reader *trace)
{
    const char *line = trace->lines.text;
    const char *prefix = trace->source->options.prefix;
    if (prefix && !strstr(line, prefix))
        return pass_chatter(trace, line);
    bool had_statements = trace->has_statements;
    char *copy = vp_strdup(line);
    bool ran = vp_trace_run_statement(trace, copy);
    bool is_damaged = !ran && looks_like_traffic(trace, memcpy(copy, line, strlen(line) + 1));
    free(copy);
    if (ran && trace->has_statements)
        check_start(trace, line);
    if (ran || vp_source_has_stopped(trace->source))
        return ran;
    char cause[200] = "";
    vp_append(cause, sizeof cause, "a line is damaged: %s", trace->error.text);
    trace->error = (vp_error){""};
    trace->log.starts_cut |= is_damaged && !had_statements;
    if (!had_statements || !is_damaged)
        return pass_chatter(trace, line);
    return report_loss(trace, trace->lines.number, cause,
                       "Make sure that no character is dropped on the way.");
}

bool vp_trace_log_run_line(reader *trace)
{
    char *text = find_mark(trace->lines.text);
    trace->log.is_marked |= vp_trace_log_is_marked(trace->lines.text);
    if (!trace->log.is_marked)
        return run_plain_line(trace);
    return text ? run_marked_line(trace, text) : pass_chatter(trace, trace->lines.text);
}

static void end_whole_log(reader *trace)
{
    vp_source *source = trace->source;
    vp_trace_log *log = &trace->log;
    vp_trace_log_send_held(trace, 0);
    if (log->has_begun && log->damaged_line)
        report_damage(trace, log->damaged_line);
    bool is_in_init = vp_detector_traffic(source->detector)->count < BYTES_OF_AN_INIT;
    if (trace->lines.dropped_last && trace->has_statements && is_in_init)
        mark_gap(trace, true);
    if (log->losses > LOSSES_LISTED)
        vp_source_remark(source, VP_WARNING, 0, "traffic is missing in %" PRIu64 " places",
                         log->losses);
    if (log->has_missed_start && !log->has_begun) {
        vp_source_fail(source, 0,
                       "the start of the log is missing, and with it the init.\n"
                       "Reset the board while the log is being read, or use --assume-ready.");
    } else if (trace->is_port && !trace->has_statements) {
        vp_source_fail(source, 0, "no trace came from the port.\n%s",
                       log->noise_bytes ||
                               source->input->medium.position > (int64_t)trace->lines.number * 200
                           ? "What came is not text: give the board's speed with --baud."
                           : "Reset the board while vpanel listens. With vpanel-trace.h, call "
                             "vp_trace_flush() after the init.");
    }
}

void vp_trace_log_finish(reader *trace)
{
    if (!vp_failed(&trace->error) && !vp_source_has_stopped(trace->source))
        end_whole_log(trace);
    vp_tokens_free(&trace->log.held);
}
