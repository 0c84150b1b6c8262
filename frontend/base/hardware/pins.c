#include "frontend/base/hardware/pins.h"

#include <ctype.h>
#include <string.h>

#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/base/suggest.h"

enum {
    MAX_ALIASES = 12,
    FIT_PER_TIER = MAX_ALIASES,
    FIT_PER_GRADE = 3 * FIT_PER_TIER, /* of the display, of the bus, of anything */
    WORD_SIZE = 64
};

/* The first is the role's own name. Earlier ones win. */
static const char *const aliases[VP_NAMED_ROLES][MAX_ALIASES] = {
    [VP_ROLE_SCK] = {"sck", "sclk", "scl", "clk", "clock"},
    [VP_ROLE_MOSI] = {"mosi", "copi", "sda", "sdi", "si", "din", "dat", "sdin", "data"},
    [VP_ROLE_CS] = {"cs", "ss", "ssel", "ce", "sce", "csx", "cs1", "chipselect", "select",
                    "enable"},
    [VP_ROLE_RS] = {"rs", "dc", "cd", "dcx", "a0"},
    [VP_ROLE_RESET] = {"reset", "res", "rst", "resx"},
    [VP_ROLE_BACKLIGHT] = {"backlight", "bl", "blk", "led", "pwm"},
    [VP_ROLE_MISO] = {"miso", "cipo", "sdo"},
};

const char *vp_role_name(vp_role role)
{
    return aliases[role][0];
}

static const char *const i2c_names[VP_NAMED_ROLES] = {[VP_ROLE_SCL] = "scl", [VP_ROLE_SDA] = "sda"};

const char *vp_role_name_on(vp_role role, bool is_i2c)
{
    return is_i2c && i2c_names[role] ? i2c_names[role] : vp_role_name(role);
}

/* Also with a mark for "active low": nCS, CSn, CSB. */
static int alias_rank(vp_role role, const char *word)
{
    bool active_low = role == VP_ROLE_CS || role == VP_ROLE_RESET;
    for (int rank = 0; aliases[role][rank]; rank++) {
        const char *alias = aliases[role][rank];
        const char *suffix = vp_after_prefix(word, alias);
        bool marked = (suffix && (!strcmp(suffix, "n") || !strcmp(suffix, "b"))) ||
                      (word[0] == 'n' && !strcmp(word + 1, alias));
        if ((suffix && !*suffix) || (active_low && marked))
            return rank;
    }
    return -1;
}

/* Copies letters and digits in lower case, up to the first other character or throughout. */
static const char *take_word(const char *text, bool throughout, char *word, size_t size)
{
    size_t length = 0;
    for (; *text && (throughout || isalnum((uint8_t)*text)); text++) {
        if (isalnum((uint8_t)*text) && length + 1 < size)
            word[length++] = vp_lower(*text);
    }
    word[length] = '\0';
    return *text ? text + 1 : text;
}

static bool mentions_display(const char *word)
{
    return strstr(word, "lcd") || strstr(word, "tft") || strstr(word, "disp") ||
           strstr(word, "oled");
}

/* The rank of what is left without the display's or the bus's name, whatever precedes the
 * display's, and marks of direction and polarity: "rst" of "u_lcd_rst_n_o". */
static int rank_without_qualifiers(vp_role role, const char *name)
{
    static const char *const marks[] = {"n", "b", "i", "o", "io", "in", "out", "pin"};
    char core[WORD_SIZE] = "";
    while (*name) {
        char word[WORD_SIZE];
        name = take_word(name, false, word, sizeof word);
        bool is_qualifier = strstr(word, "spi");
        for (size_t i = 0; i < VP_COUNT(marks); i++)
            is_qualifier |= !strcmp(word, marks[i]);
        if (!mentions_display(word))
            vp_append(core, sizeof core, "%s", is_qualifier ? "" : word);
        else if (*name)
            core[0] = '\0';
    }
    return alias_rank(role, core);
}

bool vp_name_mentions_display(const char *channel_name)
{
    char word[WORD_SIZE];
    take_word(channel_name, true, word, sizeof word);
    return mentions_display(word);
}

int vp_role_fit(vp_role role, const char *channel_name)
{
    char word[WORD_SIZE];
    if (strchr(channel_name, '[')) /* one bit of a bus: data[3] is not MOSI */
        return -1;
    take_word(channel_name, true, word, sizeof word);
    int tier = mentions_display(word) ? 0 : strstr(word, "spi") ? 1 : 2;
    int rank = tier < 2 ? rank_without_qualifiers(role, channel_name) : alias_rank(role, word);
    vp_name_grade grade = rank < 0 ? VP_NAME_PARTIAL : tier < 2 ? VP_NAME_QUALIFIED : VP_NAME_EXACT;
    for (const char *rest = channel_name; *rest && rank < 0;) {
        rest = take_word(rest, false, word, sizeof word);
        rank = alias_rank(role, word);
    }
    return rank < 0 ? -1 : (int)grade * FIT_PER_GRADE + tier * FIT_PER_TIER + rank;
}

vp_name_grade vp_grade_of_fit(int fit)
{
    return fit < 0 ? VP_NAME_PARTIAL : (vp_name_grade)(fit / FIT_PER_GRADE);
}

bool vp_is_i2c_name(vp_role role, const char *channel_name)
{
    bool found = false;
    while (*channel_name && i2c_names[role] && !found) {
        char word[WORD_SIZE];
        channel_name = take_word(channel_name, false, word, sizeof word);
        found = !strcmp(word, i2c_names[role]);
    }
    return found;
}

static bool find_role(const char *name, vp_role *role, vp_error *error)
{
    vp_suggestion suggestion = {.typed = name};
    for (*role = 0; *role < VP_NAMED_ROLES; ++*role) {
        if (vp_role_fit(*role, name) >= 0)
            return true;
        vp_suggest(&suggestion, vp_role_name(*role));
    }
    return vp_fail(error,
                   "--pins: %s is none of sck, mosi, cs, rs, reset, backlight, miso, scl, sda%s",
                   vp_quote(name).text, suggestion.hint);
}

void vp_pin_names_forget(vp_pin_names *pins, vp_role role)
{
    pins->names[role][0] = '\0';
    pins->absent &= ~(1U << role);
    pins->inverted &= ~(1U << role);
    pins->spelt_as_i2c &= ~(1U << role);
}

static bool parse_one(vp_pin_names *pins, char *item, uint32_t *seen, vp_error *error)
{
    char *name = strchr(item, '=');
    if (!name)
        return vp_fail(error, "--pins: %s should read like cs=D2", vp_quote(item).text);
    *name++ = '\0';
    vp_role role = 0;
    if (!find_role(item, &role, error))
        return false;

    name += strspn(name, " ");
    bool inverted = *name == '!';
    name += inverted;
    if (!*name || strlen(name) >= sizeof pins->names[role])
        return vp_fail(error, "--pins: %s needs the name of a channel or pin", vp_role_name(role));
    if (*seen >> role & 1)
        return vp_fail(error, "--pins: %s is given twice", vp_role_name(role));
    *seen |= 1U << role;
    vp_pin_names_forget(pins, role);
    if (i2c_names[role] && vp_same_name(item + strspn(item, " "), i2c_names[role]))
        pins->spelt_as_i2c |= 1U << role;
    if (vp_same_name(name, "none")) {
        pins->absent |= 1U << role;
    } else {
        pins->inverted |= (uint32_t)inverted << role;
        vp_append(pins->names[role], sizeof pins->names[role], "%s", name);
    }
    return true;
}

bool vp_pin_names_parse(vp_pin_names *pins, const char *text, vp_error *error)
{
    uint32_t seen = 0;
    while (*text) {
        char item[256] = "";
        for (; *text && *text != ','; text++) {
            text += text[0] == '\\' && text[1] == ',';
            vp_append(item, sizeof item, "%c", *text);
        }
        if (!parse_one(pins, item, &seen, error))
            return false;
        text += *text == ',';
    }
    return true;
}

/* MOSI and MISO may be one pin, a two-way SDA. */
static bool is_taken(const vp_pin_names *pins, vp_role role, const char *name)
{
    const uint32_t data_pins = 1U << VP_ROLE_MOSI | 1U << VP_ROLE_MISO;
    for (vp_role other = 0; other < VP_NAMED_ROLES; other++) {
        bool may_share = (1U << role | 1U << other) == data_pins;
        if (*name && !may_share && vp_same_name(pins->names[other], name))
            return true;
    }
    return false;
}

void vp_pin_names_fill(vp_pin_names *pins, const vp_pin_names *more)
{
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        uint32_t bit = 1U << role;
        if ((vp_pins_given(pins) & bit) || is_taken(pins, role, more->names[role]))
            continue;
        memcpy(pins->names[role], more->names[role], sizeof pins->names[role]);
        pins->inverted |= more->inverted & bit;
        pins->absent |= more->absent & bit;
        pins->spelt_as_i2c |= more->spelt_as_i2c & bit;
    }
}

uint32_t vp_pins_given(const vp_pin_names *pins)
{
    uint32_t given = pins->absent;
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++)
        given |= pins->names[role][0] ? 1U << role : 0;
    return given;
}

bool vp_pins_suggest_i2c(const vp_pin_names *pins)
{
    return pins->spelt_as_i2c && !pins->names[VP_ROLE_CS][0] && !pins->names[VP_ROLE_RS][0] &&
           !pins->names[VP_ROLE_MISO][0];
}

bool vp_pin_name_can_be_typed(const char *name)
{
    return *name && !strchr(" !", *name) && name[strlen(name) - 1] != '\\' &&
           strlen(name) < VP_PIN_NAME_SIZE && !vp_same_name(name, "none") &&
           !strcmp(vp_escape(name).text, name);
}

vp_pins_option vp_pin_names_format(const vp_pin_names *pins)
{
    char value[sizeof(vp_pins_option)] = "";
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        if (!(vp_pins_given(pins) >> role & 1))
            continue;
        bool is_absent = pins->absent >> role & 1;
        vp_append(value, sizeof value, "%s%s=%s", *value ? "," : "",
                  vp_role_name_on(role, pins->spelt_as_i2c >> role & 1),
                  !is_absent && (pins->inverted >> role & 1) ? "!" : "");
        for (const char *c = is_absent ? "none" : pins->names[role]; *c; c++)
            vp_append(value, sizeof value, "%s%c", *c == ',' ? "\\" : "", *c);
    }
    vp_pins_option option = {"--pins "};
    vp_append_shell_word(option.text, sizeof option.text, value);
    return option;
}
