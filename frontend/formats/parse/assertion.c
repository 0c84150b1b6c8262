#include "frontend/formats/parse/assertion.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/colour.h"
#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/base/escape.h"
#include "frontend/base/hardware/names.h"
#include "frontend/base/suggest.h"
#include "frontend/formats/parse/statement.h"

enum {
    MAX_COORDINATE = 65535
};

/* Returns the number of digits; 0 if the word is no hex number. */
static size_t parse_hex(const char *word, uint32_t *value)
{
    const char *after_prefix = word ? vp_after_prefix(word, "0x") : NULL;
    const char *digits = after_prefix ? after_prefix : word;
    size_t count = digits ? strspn(digits, "0123456789abcdefABCDEF") : 0;
    if (count == 0 || count > 8 || digits[count])
        return 0;
    *value = (uint32_t)strtoul(digits, NULL, 16);
    return count;
}

static bool parse_colour(const char *word, uint32_t *rgb)
{
    static const struct {
        const char *name;
        uint32_t rgb;
    } names[] = {{"black", 0x000000}, {"white", 0xFFFFFF},  {"red", 0xFF0000},
                 {"green", 0x00FF00}, {"blue", 0x0000FF},   {"yellow", 0xFFFF00},
                 {"cyan", 0x00FFFF},  {"magenta", 0xFF00FF}};
    for (size_t i = 0; word && i < VP_COUNT(names); i++) {
        *rgb = names[i].rgb;
        if (vp_same_name(word, names[i].name))
            return true;
    }
    size_t digits = parse_hex(word, rgb);
    if (digits == 4)
        *rgb = vp_rgb_from_565((uint16_t)*rgb);
    return digits == 4 || digits == 6;
}

static bool parse_coordinate(const char *word, int *coordinate)
{
    uint64_t value = 0;
    bool valid = word && vp_parse_count(word, &value) && value <= MAX_COORDINATE;
    *coordinate = (int)(valid ? value : 0);
    return valid;
}

static bool take_name(vp_assertion *assertion, const char *name)
{
    if (!name || !*name || strlen(name) >= sizeof assertion->name)
        return false;
    vp_append(assertion->name, sizeof assertion->name, "%s", name);
    return true;
}

static bool parse_arguments(vp_assertion *assertion, vp_statement *words, vp_error *error)
{
    switch (assertion->kind) {
    case VP_EXPECT_PIXEL:
        return parse_coordinate(vp_statement_word(words), &assertion->point.x) &&
               parse_coordinate(vp_statement_word(words), &assertion->point.y) &&
               parse_colour(vp_statement_word(words), &assertion->value);
    case VP_EXPECT_PICTURE:
        return take_name(assertion, vp_statement_rest(words));
    case VP_EXPECT_REGISTER:
        return take_name(assertion, vp_statement_word(words)) &&
               parse_hex(vp_statement_word(words), &assertion->value);
    case VP_EXPECT_LIT_BY:
        return vp_parse_time(vp_statement_rest(words), &assertion->deadline_ps);
    case VP_EXPECT_FINDING:
        assertion->rule = vp_rule_named(vp_statement_rest(words), error);
        return assertion->rule;
    default:
        return true;
    }
}

bool vp_assertion_parse(vp_assertion *assertion, const char *text, vp_error *error)
{
    static const struct {
        const char *word, *arguments;
    } kinds[] = {
        [VP_EXPECT_PIXEL] = {"pixel", " X Y COLOUR, with a colour such as F800, FF0000 or red"},
        [VP_EXPECT_PICTURE] = {"picture", " FILE.png"},
        [VP_EXPECT_REGISTER] = {"register", " NAME HEX"},
        [VP_EXPECT_LIT] = {"lit", ""},
        [VP_EXPECT_DARK] = {"dark", ""},
        [VP_EXPECT_LIT_BY] = {"lit-by", " TIME"},
        [VP_EXPECT_FINDING] = {"finding", " RULE"},
    };
    char copy[1024] = "";
    vp_append(copy, sizeof copy, "%s", text);
    vp_statement words = {.rest = copy};
    const char *word = vp_statement_word(&words);
    vp_suggestion suggestion = {.typed = word ? word : ""};
    for (size_t i = 0; i < VP_COUNT(kinds); i++) {
        vp_suggest(&suggestion, kinds[i].word);
        if (!vp_same_name(suggestion.typed, kinds[i].word))
            continue;
        *assertion = (vp_assertion){.kind = (vp_assertion_kind)i};
        if (parse_arguments(assertion, &words, error) && !vp_statement_word(&words))
            return true;
        return vp_fail(error, "cannot expect %s; write: expect %s%s", vp_quote(text).text,
                       kinds[i].word, kinds[i].arguments);
    }
    return vp_fail(
        error, "cannot expect %s: only pixel, picture, register, lit, dark, lit-by or finding%s",
        vp_quote(text).text, suggestion.hint);
}
