#include "frontend/detect/wiring/channels.h"

#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/base/suggest.h"

vp_map vp_map_empty(void)
{
    vp_map map = {0};
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        map.lane[role] = VP_NO_LANE;
    return map;
}

uint32_t vp_map_lanes(const vp_map *map)
{
    uint32_t lanes = 0;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++)
        lanes |= vp_map_mask(map, role);
    return lanes;
}

void vp_map_fill_gaps(vp_map *map, const vp_map *other)
{
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (!vp_map_has(map, role) && !(vp_map_lanes(map) & vp_map_mask(other, role)))
            map->lane[role] = other->lane[role];
    }
}

void vp_channels_add(vp_channels *channels, const char *scope, const char *name, unsigned signal)
{
    /* Only the inner end of a long scope is kept, which bounds the memory for many deep signals. */
    const size_t longest_scope = 100;
    vp_channel channel = {.signal = signal, .lane = VP_NO_LANE};
    for (const char *c = scope; *c; c++)
        channel.depth += c == scope || *c == '.';
    size_t length = strlen(scope);
    scope += length > longest_scope ? length - longest_scope : 0;
    /* Long names often differ only at their end, so it is the middle that goes. */
    const int kept = VP_PIN_NAME_SIZE / 2 - 4;
    const char *dot = *scope ? "." : "";
    channel.path = strlen(name) < VP_PIN_NAME_SIZE ? vp_asprintf("%s%s%s", scope, dot, name)
                                                   : vp_asprintf("%s%s%.*s...%s", scope, dot, kept,
                                                                 name, name + strlen(name) - kept);
    channel.name = channel.path + strlen(scope) + (*scope != '\0');
    VP_PUSH(channels->all) = channel;
}

void vp_channels_free(vp_channels *channels)
{
    for (size_t i = 0; i < channels->all.count; i++)
        free(channels->all.items[i].path);
    free(channels->all.items);
}

/* The 3 of "3", "D3" or "Channel 3". */
static bool number_in(const char *name, uint64_t *number)
{
    static const char *const prefixes[] = {"channel", "probe", "logic", "dio", "ch", "d", ""};
    for (size_t i = 0; i < VP_COUNT(prefixes); i++) {
        const char *rest = vp_after_prefix(name, prefixes[i]);
        if (rest && vp_parse_count(rest + strspn(rest, " _"), number))
            return true;
    }
    return false;
}

static bool path_ends_with(const vp_channel *channel, const char *wanted)
{
    size_t path_length = strlen(channel->path);
    size_t length = strlen(wanted);
    if (length > path_length)
        return false;
    const char *tail = channel->path + path_length - length;
    return vp_same_name(tail, wanted) && (tail == channel->path || tail[-1] == '.');
}

/* Lower is better; -1 is no fit. */
static int fit_to_request(const vp_channel *channel, const char *wanted)
{
    uint64_t wanted_number = 0;
    uint64_t number = 0;
    if (*wanted == '#' && vp_parse_count(wanted + 1, &number) && number == channel->signal)
        return 3;
    if (path_ends_with(channel, wanted))
        return strcmp(channel->path + strlen(channel->path) - strlen(wanted), wanted) != 0;
    if (!number_in(wanted, &wanted_number))
        return -1;
    if (number_in(channel->name, &number))
        return number == wanted_number ? 2 : -1;
    return channel->signal == wanted_number ? 3 : -1;
}

static bool is_taken(vp_channel *const chosen[VP_NAMED_ROLES], const vp_channel *channel)
{
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        if (chosen[role] && chosen[role]->signal == channel->signal)
            return true;
    }
    return false;
}

static bool fail_unknown_channel(const vp_channels *channels, vp_source *source, const char *wanted)
{
    vp_suggestion suggestion = {.typed = wanted};
    char names[600] = "";
    for (size_t i = 0; i < channels->all.count; i++) {
        const char *name = channels->all.items[i].name;
        vp_suggest(&suggestion, name);
        if (i < VP_LANES)
            vp_append(names, sizeof names, "%s%s", i ? ", " : "", vp_escape(name).text);
    }
    return vp_source_fail(source, 0, "there is no channel %s%s\nThe channels are: %s%s",
                          vp_quote(wanted).text, vp_escape(suggestion.hint).text, names,
                          channels->all.count > VP_LANES ? ", ..." : "");
}

/* A0 is a name for RS, unless it is merely the first of A0, A1, ... */
int vp_channel_fit(const vp_channels *channels, const vp_channel *channel, vp_role role)
{
    bool has_next = channel + 1 < channels->all.items + channels->all.count;
    if (has_next && vp_same_name(channel->name, "A0") && vp_same_name(channel[1].name, "A1"))
        return -1;
    return vp_role_fit(role, channel->name);
}

static bool shares_scope(vp_channel *const chosen[VP_NAMED_ROLES], const vp_channel *channel)
{
    ptrdiff_t length = channel->name - channel->path;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (chosen[role] && chosen[role]->name - chosen[role]->path == length &&
            !strncmp(chosen[role]->path, channel->path, (size_t)length))
            return true;
    }
    return false;
}

typedef struct match {
    vp_channel *best;
    const vp_channel *rival; /* another signal that fits as well */
} match;

/* Finds the channel that `wanted` names or, if that is empty, a free one with a name for `role`.
 * Of two that fit alike the outer one wins, and then the one beside those already chosen. */
static match find(const vp_channels *channels, const char *wanted, vp_role role,
                  vp_channel *const chosen[VP_NAMED_ROLES])
{
    match found = {0};
    int64_t best_rank = INT64_MAX;
    for (size_t i = 0; i < channels->all.count; i++) {
        vp_channel *channel = &channels->all.items[i];
        int fit =
            *wanted ? fit_to_request(channel, wanted) : vp_channel_fit(channels, channel, role);
        if (fit < 0 || (!*wanted && is_taken(chosen, channel)))
            continue;
        int64_t rank =
            ((int64_t)fit * UINT32_MAX + channel->depth) * 2 + !shares_scope(chosen, channel);
        if (!found.best || rank < best_rank) {
            found = (match){channel};
            best_rank = rank;
        } else if (rank == best_rank && channel->signal != found.best->signal) {
            found.rival = channel;
        }
    }
    return found;
}

/* Gives a role the shortest end of the channel's path that means no other; else its number. */
static void set_name(vp_pin_names *pins, vp_role role, const vp_channels *channels,
                     const vp_channel *channel)
{
    const size_t longest = 80; /* so that a message has room for two whole options */
    vp_channel *const none[VP_NAMED_ROLES] = {0};
    pins->absent &= ~(1U << role);
    for (size_t start = (size_t)(channel->name - channel->path) + 1; start-- > 0;) {
        const char *tail = channel->path + start;
        char quoted[VP_PIN_NAME_SIZE] = "";
        vp_append_shell_word(quoted, sizeof quoted, tail);
        if ((start && tail[-1] != '.') || strlen(quoted) > longest ||
            !vp_pin_name_can_be_typed(tail))
            continue;
        match found = find(channels, tail, role, none);
        if (found.best && found.best->signal == channel->signal && !found.rival) {
            snprintf(pins->names[role], sizeof pins->names[role], "%s", tail);
            return;
        }
    }
    snprintf(pins->names[role], sizeof pins->names[role], "#%u", channel->signal);
}

static bool fail_rivals(const vp_channels *channels, vp_source *source, vp_role role, match found)
{
    vp_pin_names one = source->options.stated.pins;
    vp_pin_names other = one;
    set_name(&one, role, channels, found.best);
    set_name(&other, role, channels, found.rival);
    return vp_source_fail(source, 0, "both '%s' and '%s' could be %s\nTry %s\n or %s",
                          vp_escape(found.best->path).text, vp_escape(found.rival->path).text,
                          vp_role_name(role), vp_pin_names_format(&one).text,
                          vp_pin_names_format(&other).text);
}

static bool choose(vp_channels *channels, vp_source *source, vp_role role,
                   vp_channel *chosen[VP_NAMED_ROLES])
{
    const char *wanted = source->options.stated.pins.names[role];
    match found = find(channels, wanted, role, chosen);
    if (!found.best && *wanted)
        return fail_unknown_channel(channels, source, wanted);
    if (found.rival)
        return fail_rivals(channels, source, role, found);
    if (found.best && is_taken(chosen, found.best)) {
        return vp_source_fail(source, 0, "--pins gives '%s' to two pins",
                              vp_escape(found.best->path).text);
    }
    chosen[role] = found.best;
    return true;
}

static void give_lane(vp_channels *channels, vp_channel *channel, bool by_signal)
{
    int lane = by_signal ? (int)channel->signal : 0;
    while (!by_signal && lane < VP_LANES && channels->in_lane[lane] &&
           channels->in_lane[lane]->signal != channel->signal)
        lane++;
    if (lane == VP_LANES)
        return;
    channel->lane = lane;
    if (channels->in_lane[lane])
        return;
    uint64_t number = 0;
    channels->in_lane[lane] = channel;
    channels->lanes |= 1U << lane;
    channels->unnamed_lanes |= number_in(channel->name, &number) ? 1U << lane : 0;
}

bool vp_channels_resolve(vp_channels *channels, vp_source *source, vp_map *map)
{
    const vp_pin_names *pins = &source->options.stated.pins;
    vp_channel *chosen[VP_NAMED_ROLES] = {0};
    for (int given = 1; given >= 0; given--) { /* --pins has the first pick */
        for (vp_role role = 0; role < (given ? VP_NAMED_ROLES : VP_ROLE_COUNT); role++) {
            bool due = (pins->names[role][0] != '\0') == given && !(pins->absent >> role & 1);
            if (due && !choose(channels, source, role, chosen))
                return false;
        }
    }

    bool by_signal = true;
    for (size_t i = 0; i < channels->all.count; i++)
        by_signal = by_signal && channels->all.items[i].signal < VP_LANES;
    *map = vp_map_empty();
    map->inverted = pins->inverted & VP_ALL_PINS;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (chosen[role]) {
            give_lane(channels, chosen[role], by_signal);
            map->lane[role] = chosen[role]->lane;
        }
    }
    for (size_t i = 0; i < channels->all.count; i++) {
        vp_channel *channel = &channels->all.items[i];
        if (!chosen[VP_ROLE_MISO] || channel->signal != chosen[VP_ROLE_MISO]->signal)
            give_lane(channels, channel, by_signal);
    }
    return true;
}

void vp_channels_describe(const vp_channels *channels, const vp_map *map, char *text, size_t size)
{
    const char *separator = "";
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (!vp_map_has(map, role))
            continue;
        vp_append(text, size, "%s%s=%s%s", separator, vp_role_name_on(role, map->is_i2c),
                  map->inverted >> role & 1 ? "!" : "", channels->in_lane[map->lane[role]]->name);
        separator = ",";
    }
}

vp_pins_option vp_channels_suggest(const vp_channels *channels, const vp_pin_names *given,
                                   const vp_map *map, uint32_t roles)
{
    const uint32_t bus = VP_PIN_SCK | VP_PIN_MOSI;
    vp_pin_names pins = {.inverted = map->inverted, .spelt_as_i2c = map->is_i2c ? bus : 0};
    memcpy(pins.names[VP_ROLE_MISO], given->names[VP_ROLE_MISO], VP_PIN_NAME_SIZE);
    roles |= vp_pins_given(given);
    bool ends_guessing = (roles & bus) == bus;
    for (vp_role role = 0; role < VP_ROLE_COUNT; role++) {
        if (!vp_map_has(map, role))
            pins.absent |= roles & 1U << role;
        else if (ends_guessing || (roles >> role & 1))
            set_name(&pins, role, channels, channels->in_lane[map->lane[role]]);
    }
    return vp_pin_names_format(&pins);
}
