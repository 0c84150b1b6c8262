#include "frontend/session/init/table.h"

#include "emu/base/text.h"
#include "emu/bus/sender.h"
#include "emu/chip/findings.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"

/* A shorter silence is the time that the driver's own code takes. */
#define SHORTEST_WAIT_PS VP_US(50)

enum {
    BYTES_PER_ROW = 12,
    LONGEST_PATTERN = 4,
    SHORTEST_FILL = 16, /* in bytes */
    I2C_PERIODS_BETWEEN_TRANSFERS = 2
};

typedef struct builder {
    const vp_init_recording *recording;
    vp_init_table table;
    const vp_init_byte *next;
    const char *comment;   /* for the next row that sends something */
    vp_time last_ps;       /* of the last byte or RESET edge; VP_NEVER before the first */
    vp_time least_wait_ps; /* that must follow it; 0 after a byte */
    vp_time period_ps;
    bool is_i2c;
} builder;

/* Sampling and rounding must not carry a wait across a limit that the input kept. */
static vp_time keep_within_limits(const builder *build, vp_time wait_ps)
{
    const vp_panel *panel = build->recording->panel;
    vp_time slack_ps = vp_min(vp_panel_details(panel).decoder->resolution_ps + 2 * build->period_ps,
                              wait_ps / 50) +
                       VP_US(1);
    const vp_rule *rule = NULL;
    for (size_t i = 0; (rule = vp_module_rule(vp_panel_module(panel), i)); i++) {
        const vp_limits *limits = &vp_rule_in_force(panel, rule)->limits;
        if (limits->kind != VP_LIMIT_TIME)
            continue;
        if (wait_ps < limits->min && wait_ps + slack_ps >= limits->min)
            return limits->min + VP_US(1) / 2 - 1;
        if (limits->min && limits->max && llabs(wait_ps - limits->max) < slack_ps)
            return limits->max - slack_ps;
    }
    return wait_ps;
}

static vp_limits limits_of_wait(const builder *build)
{
    vp_step step;
    for (size_t i = 0; vp_panel_step(build->recording->panel, i, &step); i++) {
        if (step.reached_ps == build->last_ps && step.limits.kind == VP_LIMIT_TIME)
            return step.limits;
    }
    return (vp_limits){VP_LIMIT_NONE};
}

static bool is_a_wait(const builder *build, vp_time silence_ps)
{
    int periods = build->is_i2c ? I2C_PERIODS_BETWEEN_TRANSFERS : 1;
    return silence_ps >= SHORTEST_WAIT_PS + periods * build->period_ps;
}

static void add_wait(builder *build, vp_init_action action, vp_time silence_ps)
{
    if (build->last_ps == VP_NEVER || !(build->least_wait_ps || is_a_wait(build, silence_ps)))
        return;
    vp_time wait_ps = keep_within_limits(build, vp_max(silence_ps, build->least_wait_ps));
    VP_PUSH(build->table) = (vp_init_row){
        .action = action,
        .number = (uint32_t)vp_min((wait_ps + VP_US(1) / 2) / VP_US(1), UINT32_MAX),
        .limits = limits_of_wait(build),
    };
}

static void add_row(builder *build, vp_init_row row)
{
    row.comment = build->comment;
    build->comment = NULL;
    VP_PUSH(build->table) = row;
}

/* The longest fill that starts here; its `number` is 0 if none is worth a row. */
static vp_init_row find_fill(const vp_init_byte *bytes, size_t count)
{
    vp_init_row fill = {VP_INIT_FILL, bytes};
    for (size_t size = 1; size <= LONGEST_PATTERN && size < count; size++) {
        size_t length = size;
        while (length < count && bytes[length].value == bytes[length - size].value)
            length++;
        length -= length % size;
        if (length >= SHORTEST_FILL && length > fill.count * fill.number) {
            fill.count = size;
            fill.number = (uint32_t)(length / size);
        }
    }
    return fill;
}

/* For bytes that are all commands or all data, with no pause between them. */
static void add_run(builder *build, const vp_init_byte *end, bool may_fold)
{
    bool is_data = build->next->is_data;
    may_fold &= is_data;
    while (build->next < end) {
        size_t left = (size_t)(end - build->next);
        vp_init_row row = may_fold ? find_fill(build->next, left) : (vp_init_row){0};
        if (!row.number) {
            row = (vp_init_row){is_data ? VP_INIT_DATA : VP_INIT_COMMAND, build->next, 1};
            while (row.count < left && row.count < BYTES_PER_ROW &&
                   !(may_fold && find_fill(build->next + row.count, left - row.count).number))
                row.count++;
        }
        add_row(build, row);
        build->next += row.count * (row.number ? row.number : 1);
    }
    build->last_ps = end[-1].latch_ps;
    build->least_wait_ps = 0;
}

static const vp_init_byte *after_longest_silence(const vp_init_byte *first, const vp_init_byte *end)
{
    const vp_init_byte *longest = first + 1;
    for (const vp_init_byte *byte = longest; byte < end; byte++)
        longest = byte->silence_ps > longest->silence_ps ? byte : longest;
    return longest;
}

/* Of the pauses among pixels only the longest is kept, so that a fill stays a few rows. */
static void add_bytes(builder *build, const vp_init_byte *end, vp_command_kind kind)
{
    const vp_init_byte *first = build->next;
    const vp_init_byte *longest = after_longest_silence(first, end);
    add_wait(build, VP_INIT_WAIT,
             build->least_wait_ps ? first->start_ps - build->last_ps : first->silence_ps);
    for (const vp_init_byte *byte = first + 1; byte < end; byte++) {
        bool pauses =
            is_a_wait(build, byte->silence_ps) && (kind != VP_COMMAND_PIXELS || byte == longest);
        if (pauses || byte->is_data != byte[-1].is_data)
            add_run(build, byte, kind != VP_COMMAND_CONTROL);
        if (pauses) /* on I2C it would keep the bus from other devices */
            add_wait(build, build->is_i2c ? VP_INIT_WAIT : VP_INIT_PAUSE, byte->silence_ps);
    }
    add_run(build, end, kind != VP_COMMAND_CONTROL);
}

static void add_reset(builder *build, const vp_init_command *edge)
{
    const vp_rule *pulse =
        &vp_module_timing(vp_panel_module(build->recording->panel))[VP_TIMING_RESET_PULSE];
    add_wait(build, VP_INIT_WAIT, edge->end_ps - build->last_ps);
    build->comment = edge->text;
    add_row(build, (vp_init_row){VP_INIT_RESET, .number = edge->reset_level});
    build->last_ps = edge->end_ps;
    bool is_cut_off = !edge->reset_level && edge->fell_unseen;
    build->least_wait_ps = vp_max(VP_US(1), is_cut_off ? pulse->limits.min : 0);
}

static void add_command(builder *build, const vp_init_command *command)
{
    const vp_init_recording *recording = build->recording;
    size_t count = 0;
    size_t left =
        build->next ? (size_t)(recording->bytes.items + recording->bytes.count - build->next) : 0;
    while (count < left && build->next[count].latch_ps <= command->end_ps)
        count++;
    build->comment = command->kind == VP_COMMAND_RESET ? NULL : command->text;
    if (count)
        add_bytes(build, build->next + count, command->kind);
    if (command->kind == VP_COMMAND_RESET)
        add_reset(build, command);
    else if (count == 0)
        add_row(build, (vp_init_row){VP_INIT_LEFT_OUT});
}

vp_init_table vp_init_table_of(const vp_init_recording *recording)
{
    const vp_panel *panel = recording->panel;
    uint32_t hz = vp_panel_clock_hz(panel);
    builder build = {recording, .next = recording->bytes.items, .last_ps = VP_NEVER,
                     .period_ps = hz ? VP_SECONDS(1) / hz : 0,
                     .is_i2c = vp_panel_details(panel).decoder->is_i2c};
    for (size_t i = 0; i < recording->commands.count; i++)
        add_command(&build, &recording->commands.items[i]);
    if (!recording->is_lit)
        return build.table;

    /* A chip may light by itself, some time after the last command. */
    vp_time until_lit_ps = vp_panel_details(panel).light_ps -
                           vp_panel_module(panel)->chip->light_delay_ps - build.last_ps;
    vp_time silence_ps = vp_min(recording->end_ps - build.last_ps, VP_LONGEST_LAST_WAIT_PS);
    add_wait(&build, VP_INIT_WAIT, vp_max(silence_ps, until_lit_ps));
    return build.table;
}

typedef struct playback {
    vp_panel *panel;
    vp_sender sender;
    bool is_open, is_data;
    char first_error[300];
} playback;

static void on_finding(void *self, const vp_finding *finding)
{
    playback *play = self;
    if (finding->severity == VP_ERROR && !play->first_error[0])
        vp_append(play->first_error, sizeof play->first_error, "%s", finding->message);
}

static void play_row(playback *play, const vp_init_row *row)
{
    vp_sender *sender = &play->sender;
    bool is_data = row->action == VP_INIT_DATA || row->action == VP_INIT_FILL;
    bool goes_on = row->action == VP_INIT_PAUSE || row->action == VP_INIT_LEFT_OUT ||
                   (is_data && play->is_data);
    if (play->is_open && !goes_on) {
        vp_sender_close(sender);
        play->is_open = false;
    }
    if (row->count && !play->is_open) {
        vp_sender_open(sender, vp_panel_module(play->panel)->framing,
                       is_data ? VP_TRANSFER_DATA : VP_TRANSFER_COMMAND);
        play->is_open = true;
        play->is_data = is_data;
    }
    for (size_t i = 0; i < row->count * (row->action == VP_INIT_FILL ? row->number : 1); i++)
        vp_sender_bytes(sender, &row->bytes[i % row->count].value, 1);
    if (row->action == VP_INIT_RESET)
        vp_sender_pin(sender, VP_PIN_RESET, row->number);
    else if (row->count == 0)
        vp_sender_wait(sender, VP_US(row->number));
}

void vp_init_table_verify(const vp_init_table *table, vp_init_recording *recording)
{
    const vp_session *session = recording->session;
    vp_panel *panel = vp_setup_panel(&session->source.options.setup, session->hardware.module);
    playback play = {panel, vp_panel_sender(panel, 0, vp_panel_clock_hz(recording->panel))};
    vp_panel_on_finding(panel, on_finding, &play);
    for (size_t i = 0; i < table->count; i++)
        play_row(&play, &table->items[i]);
    vp_panel_advance(panel, play.sender.pins.time_ps);
    if (play.first_error[0] || !vp_panel_details(panel).is_lit) {
        char text[400] = "";
        vp_append(text, sizeof text,
                  "the input lights the glass, but the table made from it fails: %s",
                  play.first_error[0] ? play.first_error : "the glass stays dark");
        vp_init_report(recording, VP_ERROR, text);
    }
    vp_panel_free(panel);
}
