/* A VCD's tokens and declarations. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/formats/vcd/vcd.h"

enum {
    SLOTS = 1 << 17, /* more than twice VP_MAX_CHANNELS */
    MAX_DEPTH = 256,
    SECTION_SIZE = 1024,
    WIDEST_PORT = 16
};

typedef struct header {
    vp_vcd *vcd;
    char scope[MAX_DEPTH * 32];
    size_t scope_lengths[MAX_DEPTH];
    size_t depth;
    size_t variables;
    vp_channels port_bits; /* of narrow vectors: pins only if there are no others */
} header;

void vp_vcd_release_token(vp_vcd *vcd)
{
    if (vcd->held)
        *vcd->source->input->cursor = vcd->held;
    vcd->held = '\0';
}

static bool skip_blanks(vp_vcd *vcd)
{
    vp_input *input = vcd->source->input;
    for (char before = '\0'; vp_input_need(input, 1); before = *input->cursor++) {
        if (!vp_vcd_is_blank(*input->cursor))
            return true;
        vcd->line += *input->cursor == '\r' || (*input->cursor == '\n' && before != '\r');
    }
    return false;
}

bool vp_vcd_next_token(vp_vcd *vcd)
{
    vp_input *input = vcd->source->input;
    vp_vcd_release_token(vcd);
    if (vp_source_has_stopped(vcd->source) || !skip_blanks(vcd))
        return false;
    size_t length = 0;
    do {
        while (length < vp_input_available(input) && !vp_vcd_is_blank(input->cursor[length]))
            length++;
    } while (length == vp_input_available(input) && vp_input_more(input));

    vcd->token_is_last = length == vp_input_available(input);
    if (vcd->token_is_last && !input->at_end)
        return vp_source_fail(vcd->source, vcd->line, "a word passes the limit of 128 KiB");
    if (memchr(input->cursor, '\0', length))
        return vp_source_fail(vcd->source, vcd->line, "there is a NUL byte, so this is not text");
    vcd->token = input->cursor;
    input->cursor += length;
    vcd->held = *input->cursor;
    *input->cursor = '\0';
    return !vp_source_has_stopped(vcd->source);
}

bool vp_vcd_read_section(vp_vcd *vcd, char *text, size_t size)
{
    while (vp_vcd_next_token(vcd)) {
        if (vp_same_name(vcd->token, "$end"))
            return true;
        if (text)
            vp_append(text, size, "%s%s", *text ? " " : "", vcd->token);
    }
    return false;
}

static uint32_t *slot_of(const vp_vcd *vcd, const char *id)
{
    uint32_t hash = 0;
    for (const char *c = id; *c; c++)
        hash = (hash + (uint8_t)*c) * 2654435761U;
    uint32_t slot = hash >> 15;
    while (vcd->slots[slot] && strcmp(vcd->signals.items[vcd->slots[slot] - 1].id, id) != 0)
        slot = (slot + 1) % SLOTS;
    return &vcd->slots[slot];
}

vp_vcd_signal *vp_vcd_find(const vp_vcd *vcd, const char *id)
{
    uint32_t index = *slot_of(vcd, id);
    return index ? &vcd->signals.items[index - 1] : NULL;
}

static vp_vcd_signal *declare(vp_vcd *vcd, const char *id)
{
    uint32_t *slot = slot_of(vcd, id);
    if (!*slot) {
        vp_vcd_signal signal = {0};
        memcpy(signal.id, id, strlen(id) + 1);
        VP_PUSH(vcd->signals) = signal;
        *slot = (uint32_t)vcd->signals.count;
    }
    return &vcd->signals.items[*slot - 1];
}

/* Whether --pins names a bit of this vector. */
static bool is_asked_for(const vp_pin_names *pins, const char *name)
{
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        const char *dot = strrchr(pins->names[role], '.');
        const char *rest = vp_after_prefix(dot ? dot + 1 : pins->names[role], name);
        if (rest && *rest == '[')
            return true;
    }
    return false;
}

static void number_channels(vp_vcd *vcd, vp_vcd_signal *signal, unsigned count)
{
    if (signal->channel_count == 0) {
        signal->first_channel = vcd->channel_count;
        signal->channel_count = count;
        vcd->channel_count += count;
    }
}

/* `name` may end in a range: "PORTB[7:0]". */
static void add_vector(header *head, vp_vcd_signal *signal, char *name, unsigned width)
{
    vp_vcd *vcd = head->vcd;
    char *range = strrchr(name, '[');
    char *colon = range ? strchr(range, ':') : NULL;
    int64_t left = colon ? (int32_t)strtol(range + 1, NULL, 10) : (int64_t)width - 1;
    int64_t right = colon ? (int32_t)strtol(colon + 1, NULL, 10) : 0;
    if (colon)
        *range = '\0';
    if (width == 8 && !vcd->has_spdr &&
        (vp_same_name(name, "SPDR") || vp_same_name(name, "SPDR0"))) {
        signal->is_spdr = vcd->has_spdr = true;
        return;
    }

    bool asked_for = is_asked_for(&vcd->source->options.stated.pins, name);
    if (asked_for ? width > VP_VCD_MAX_BITS
                  : width > WIDEST_PORT || head->port_bits.all.count >= VP_LANES)
        return;
    number_channels(vcd, signal, width);
    for (unsigned bit = 0; bit < width && bit < signal->channel_count; bit++) {
        char bit_name[SECTION_SIZE];
        snprintf(bit_name, sizeof bit_name, "%s[%lld]", name,
                 (long long)(left >= right ? right + bit : right - bit));
        vp_channels_add(asked_for ? &vcd->capture->channels : &head->port_bits, head->scope,
                        bit_name, signal->first_channel + bit);
    }
}

static char *split_word(char **text)
{
    char *word = *text;
    *text += strcspn(word, " ");
    if (**text)
        *(*text)++ = '\0';
    return word;
}

/* "wire 1 ! sck", or "reg 8 # data [7:0]". sigrok leaves blanks in names. */
static bool read_variable(header *head, char *text)
{
    vp_vcd *vcd = head->vcd;
    vp_escaped whole = vp_quote(text);
    const char *type = split_word(&text);
    uint64_t width = 0;
    bool has_width = vp_parse_count(split_word(&text), &width) && width <= UINT32_MAX;
    const char *id = split_word(&text);
    if (!has_width || !*text || strlen(id) > VP_VCD_MAX_ID) {
        return vp_source_fail(
            vcd->source, vcd->line,
            "$var %s should give a type, a width, an identifier of up to %d characters and a name",
            whole.text, VP_VCD_MAX_ID);
    }
    if (++head->variables > VP_MAX_CHANNELS || vcd->capture->channels.all.count > VP_MAX_CHANNELS)
        return vp_source_fail(vcd->source, vcd->line, "the signals pass the limit of %d",
                              VP_MAX_CHANNELS);

    char *range = strstr(text, " [");
    if (range)
        memmove(range, range + 1, strlen(range));
    vp_vcd_signal *signal = declare(vcd, id);
    if (vp_after_prefix(type, "real") || vp_same_name(type, "event") ||
        vp_same_name(type, "string") || vp_same_name(type, "parameter") || width == 0)
        return true;
    if (width > 1) {
        add_vector(head, signal, text, (unsigned)width);
    } else {
        number_channels(vcd, signal, 1);
        vp_channels_add(&vcd->capture->channels, head->scope, text, signal->first_channel);
    }
    return true;
}

static bool enter_scope(header *head, char *text)
{
    if (head->depth == MAX_DEPTH)
        return vp_source_fail(head->vcd->source, head->vcd->line,
                              "the scopes pass the limit of %d levels", MAX_DEPTH);
    head->scope_lengths[head->depth++] = strlen(head->scope);
    split_word(&text);
    if (*text)
        vp_append(head->scope, sizeof head->scope, "%s%s", *head->scope ? "." : "", text);
    return true;
}

static bool leave_scope(header *head, char *text) // NOLINT(readability-non-const-parameter)
{
    (void)text;
    if (head->depth)
        head->scope[head->scope_lengths[--head->depth]] = '\0';
    return true;
}

static bool read_timescale(header *head, char *text)
{
    vp_vcd *vcd = head->vcd;
    char *unit = text + strspn(text, "0123456789. ");
    vcd->tick_divisor = 1;
    if (vp_same_name(unit, "fs")) {
        *unit = 'p';
        vcd->tick_divisor = 1000;
    }
    bool valid = vp_parse_time(text, &vcd->tick_ps) && vcd->tick_ps > 0;
    if (vcd->tick_ps % vcd->tick_divisor == 0) {
        vcd->tick_ps /= vcd->tick_divisor;
        vcd->tick_divisor = 1;
    }
    return (valid && (vcd->tick_divisor == 1 || vcd->tick_ps < vcd->tick_divisor)) ||
           vp_source_fail(vcd->source, vcd->line, "%s is not a timescale such as 1ns",
                          vp_quote(text).text);
}

/* sigrok says "Acquisition with 5/8 channels at 24 MHz"; vpanel says the like, and names
 * the panel. */
static bool read_comment(header *head, char *text)
{
    vp_source *source = head->vcd->source;
    const char *at = strstr(text, " at ");
    const char *panel = vp_after_prefix(text, "panel ");
    uint64_t hz = 0;
    if (at && (vp_after_prefix(text, "Acquisition") || vp_after_prefix(text, "sampled")) &&
        vp_parse_rate(at + 4, &hz))
        head->vcd->sample_hz = hz;
    if (vp_module_find(panel))
        vp_source_emit(source,
                       &(vp_event){.kind = VP_EVENT_MODULE, .module = vp_module_find(panel)});
    return true;
}

static bool read_declarations(header *head)
{
    static const struct {
        const char *keyword;
        bool (*read)(header *head, char *text);
    } sections[] = {{"$var", read_variable},
                    {"$scope", enter_scope},
                    {"$upscope", leave_scope},
                    {"$timescale", read_timescale},
                    {"$comment", read_comment}};
    vp_vcd *vcd = head->vcd;
    while (vp_vcd_next_token(vcd)) {
        if (vcd->token[0] != '$' ||
            vp_same_name(vcd->token, "$end")) /* a title, or a tool's chatter */
            continue;
        bool is_last = vp_same_name(vcd->token, "$enddefinitions");
        size_t i = 0;
        while (i < VP_COUNT(sections) && !vp_same_name(vcd->token, sections[i].keyword))
            i++;
        char text[SECTION_SIZE] = "";
        if (!vp_vcd_read_section(vcd, text, sizeof text))
            break;
        if (is_last || (i < VP_COUNT(sections) && !sections[i].read(head, text)))
            return is_last;
    }
    return vp_source_fail(vcd->source, vcd->line, "the input ends before $enddefinitions");
}

bool vp_vcd_read_header(vp_vcd *vcd)
{
    header *head = vp_alloc(1, sizeof *head);
    head->vcd = vcd;
    vcd->slots = vp_alloc(SLOTS, sizeof *vcd->slots);
    bool whole = read_declarations(head);

    vp_channels *channels = &vcd->capture->channels;
    if (channels->all.count < 2) {
        for (size_t i = 0; i < head->port_bits.all.count; i++)
            VP_PUSH(channels->all) = head->port_bits.all.items[i];
        head->port_bits.all.count = 0;
    }
    vp_channels_free(&head->port_bits);
    free(head);
    return whole;
}
