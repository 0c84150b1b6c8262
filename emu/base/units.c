#include "emu/base/units.h"

#include <stdlib.h>
#include <string.h>

#include "emu/base/text.h"

typedef struct unit {
    const char *name;
    int exponent;
} unit;

/* Largest first. The entries after the base unit are other spellings, for reading only. */
static const unit time_units[] = {{"s", 12}, {"ms", 9},        {"us", 6},        {"ns", 3},
                                  {"ps", 0}, {"\xC2\xB5s", 6}, {"\xCE\xBCs", 6}, {NULL, 0}};
static const unit rate_units[] = {{"GHz", 9}, {"MHz", 6}, {"kHz", 3}, {"Hz", 0}, {"G", 9},
                                  {"M", 6},   {"k", 3},   {"", 0},    {NULL, 0}};

#define MAX_RATE_HZ UINT64_C(1000000000000)

typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

static uint64_t power_of_ten(int exponent)
{
    uint64_t power = 1;
    while (exponent-- > 0)
        power *= 10;
    return power;
}

/* A comma is a decimal mark unless three digits follow it: "1,000" could mean two things. */
static bool is_decimal_mark(const char *text)
{
    if (*text != ',')
        return *text == '.';
    size_t digits = strspn(text + 1, "0123456789");
    return digits != 0 && digits != 3;
}

static const char *read_digits(const char *text, bool fraction, decimal *number)
{
    for (; vp_is_digit(*text); text++) {
        bool fits = number->digits < UINT64_MAX / 10;
        if (fits)
            number->digits = number->digits * 10 + (uint64_t)(*text - '0');
        if (fits == fraction)
            number->exponent += fraction ? -1 : 1;
    }
    return text;
}

static const char *read_decimal(const char *text, decimal *number)
{
    if (!vp_is_digit(text[0]) && !(text[0] == '.' && vp_is_digit(text[1])))
        return NULL;
    text = read_digits(text, false, number);
    if (is_decimal_mark(text))
        text = read_digits(text + 1, true, number);
    if (vp_lower(*text) != 'e')
        return text;

    char *end = NULL;
    long exponent = strtol(text + 1, &end, 10);
    if (end == text + 1 || exponent < -99 || exponent > 99)
        return NULL;
    number->exponent += (int)exponent;
    return end;
}

static bool round_decimal(decimal number, uint64_t max, uint64_t *value)
{
    for (; number.exponent > 0; number.exponent--) {
        if (number.digits > max / 10)
            return false;
        number.digits *= 10;
    }
    for (; number.exponent < 0; number.exponent++) {
        bool round_up = number.exponent == -1 && number.digits % 10 >= 5;
        number.digits = number.digits / 10 + round_up;
    }
    *value = number.digits;
    return number.digits <= max;
}

static bool parse_quantity(const char *text, const unit *units, uint64_t max, uint64_t *value)
{
    decimal number = {0};
    text = read_decimal(text, &number);
    if (!text)
        return false;
    text += strspn(text, " \t");
    for (; units->name; units++) {
        if (vp_same_name(text, units->name)) {
            number.exponent += units->exponent;
            return round_decimal(number, max, value);
        }
    }
    *value = 0;
    return number.digits == 0 && !*text; /* zero needs no unit */
}

bool vp_parse_time(const char *text, vp_time *time_ps)
{
    uint64_t value = 0;
    if (!parse_quantity(text, time_units, VP_TIME_MAX, &value))
        return false;
    *time_ps = (vp_time)value;
    return true;
}

bool vp_parse_rate(const char *text, uint64_t *hz)
{
    return parse_quantity(text, rate_units, MAX_RATE_HZ, hz) && *hz > 0;
}

bool vp_parse_millivolts(const char *text, uint64_t *millivolts)
{
    static const unit units[] = {{"V", 3}, {"mV", 0}, {NULL, 0}};
    return parse_quantity(text, units, UINT32_MAX, millivolts);
}

bool vp_parse_count(const char *text, uint64_t *count)
{
    const char *hex = vp_after_prefix(text, "0x");
    const char *digits = hex ? hex : text;
    size_t length = strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789");
    if (length == 0 || length > (hex ? 15 : 18) || digits[length])
        return false;
    *count = strtoull(digits, NULL, hex ? 16 : 10);
    return true;
}

static bool parse_bound(const char *text, size_t length, vp_limit_kind kind, int64_t *bound)
{
    vp_label copy = {""};
    if (length >= sizeof copy.text)
        return false;
    memcpy(copy.text, text, length);
    *bound = 0;
    if (length == 0)
        return true;
    if (kind == VP_LIMIT_TIME)
        return vp_parse_time(copy.text, bound);

    uint64_t hz = 0;
    bool valid = vp_parse_rate(copy.text, &hz);
    *bound = (int64_t)hz;
    return valid;
}

bool vp_parse_limits(const char *text, vp_limits *limits)
{
    vp_limits parsed = {.kind = limits->kind};
    const char *dots = strstr(text, "..");
    bool valid = limits->kind != VP_LIMIT_NONE && *text;
    if (dots) {
        valid = valid && parse_bound(text, (size_t)(dots - text), parsed.kind, &parsed.min) &&
                parse_bound(dots + 2, strlen(dots + 2), parsed.kind, &parsed.max);
    } else {
        valid =
            valid && !(limits->min && limits->max) &&
            parse_bound(text, strlen(text), parsed.kind, limits->max ? &parsed.max : &parsed.min);
    }
    /* A bound that the rule does not have would be accepted and never checked. */
    if (!valid || (parsed.min && !limits->min) || (parsed.max && !limits->max) ||
        (parsed.max && parsed.min > parsed.max))
        return false;
    *limits = parsed;
    return true;
}

static const unit *unit_for(uint64_t value, const unit *units)
{
    while (units->exponent > 0 && value < power_of_ten(units->exponent))
        units++;
    return units;
}

static vp_label format_in(uint64_t value, const unit *in, int decimals, bool trim)
{
    decimals = (int)vp_min(decimals, in->exponent);
    uint64_t step = power_of_ten(in->exponent - decimals);
    value = (value + step / 2) / step;
    for (; trim && decimals > 0 && value % 10 == 0; decimals--)
        value /= 10;

    vp_label label = {""};
    uint64_t one = power_of_ten(decimals);
    vp_append(label.text, sizeof label.text, "%" PRIu64, value / one);
    if (decimals > 0)
        vp_append(label.text, sizeof label.text, ".%0*" PRIu64, decimals, value % one);
    vp_append(label.text, sizeof label.text, " %s", in->name);
    return label;
}

static vp_label format_time(vp_time time_ps, int decimals, bool trim)
{
    uint64_t value = (uint64_t)vp_max(time_ps, 0);
    return format_in(value, unit_for(value, time_units), decimals, trim);
}

vp_label vp_format_time(vp_time time_ps)
{
    return format_time(time_ps, 12, true);
}

vp_label vp_format_duration(vp_time duration_ps)
{
    return format_time(duration_ps, 2, false);
}

vp_label vp_format_instant(vp_time time_ps)
{
    return format_in((uint64_t)vp_max(time_ps, 0), &time_units[1], 3, false);
}

vp_label vp_format_beside(vp_time duration_ps, const vp_limits *limits)
{
    vp_label rounded = vp_format_duration(duration_ps);
    bool looks_equal = !strcmp(rounded.text, vp_format_duration(limits->min).text) ||
                       !strcmp(rounded.text, vp_format_duration(limits->max).text);
    return looks_equal ? vp_format_time(duration_ps) : rounded;
}

vp_label vp_format_rate(uint64_t hz)
{
    const unit *in = unit_for(hz, rate_units);
    uint64_t whole = hz / power_of_ten(in->exponent);
    return format_in(hz, in, 3 - (whole >= 10) - (whole >= 100), true);
}

vp_label vp_format_volts(double volts)
{
    return format_in((uint64_t)(100 * volts + 0.5), &(unit){"V", 2}, 2, false);
}

static vp_label format_bound(vp_limit_kind kind, int64_t bound)
{
    return kind == VP_LIMIT_RATE ? vp_format_rate((uint64_t)bound) : vp_format_time(bound);
}

vp_label vp_format_limits(const vp_limits *limits)
{
    vp_label label = {""};
    vp_label min = format_bound(limits->kind, limits->min);
    vp_label max = format_bound(limits->kind, limits->max);
    char *min_unit = strchr(min.text, ' ');
    if (limits->max && !strcmp(min_unit, strchr(max.text, ' ')))
        *min_unit = '\0';
    if (limits->min && limits->max)
        vp_append(label.text, sizeof label.text, "%s to %s", min.text, max.text);
    else if (limits->min)
        vp_append(label.text, sizeof label.text, "at least %s", min.text);
    else if (limits->max)
        vp_append(label.text, sizeof label.text, "at most %s", max.text);
    return label;
}

static const char *const severity_names[] = {
    [VP_OFF] = "off", [VP_NOTE] = "note", [VP_WARNING] = "warning", [VP_ERROR] = "error"};

const char *vp_severity_name(vp_severity severity)
{
    return severity_names[severity];
}

bool vp_parse_severity(const char *text, vp_severity *severity)
{
    for (size_t i = 0; i < VP_COUNT(severity_names); i++) {
        if (vp_same_name(text, severity_names[i])) {
            *severity = (vp_severity)i;
            return true;
        }
    }
    return false;
}
