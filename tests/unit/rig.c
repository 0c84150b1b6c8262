#include "tests/unit/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/chip/state.h"

bench rig;

static void on_finding(void *user, const vp_finding *finding)
{
    (void)user;
    rig.finding_count++;
    rig.last_finding = *finding;
    assert_non_null(finding->advice);
    snprintf(rig.advice, sizeof rig.advice, "%s", finding->advice);
    vp_append(rig.findings, sizeof rig.findings, "%s %s: %s\n", vp_severity_name(finding->severity),
              finding->rule->id, finding->message);
}

static void on_command(void *user, const vp_command *command)
{
    (void)user;
    vp_append(rig.commands, sizeof rig.commands, "%s|%s|%s\n", command->code, command->name,
              command->meaning);
}

int rig_teardown(void **state)
{
    (void)state;
    vp_panel_free(rig.panel);
    rig = (bench){0};
    return 0;
}

void rig_power_on(const char *module)
{
    rig_teardown(NULL);
    rig.panel = vp_panel_new(vp_module_find(module));
    assert_non_null(rig.panel);
    rig.hz = 4000000;
    vp_panel_on_finding(rig.panel, on_finding, NULL);
    vp_panel_on_command(rig.panel, on_command, NULL);
}

const vp_module *usual_module_at(size_t index)
{
    const vp_module *module = NULL;
    for (size_t i = 0; (module = vp_module_at(i)); i++) {
        if ((i == 0 || module->chip != vp_module_at(i - 1)->chip) && index-- == 0)
            break;
    }
    return module;
}

const char *rig_init_of(const char *module)
{
    static const char *const inits[][2] = {{"ls020", LS020_INIT},
                                           {"lph88", LPH88_INIT},
                                           {"l2f50", L2F50_INIT},
                                           {"sed1565", SED1565_INIT}};
    if (tft_glass_of(module))
        return tft_init(tft_glass_of(module));
    if (mono_glass_of(module))
        return mono_glass_of(module)->init;
    size_t i = 0;
    while (i + 1 < VP_COUNT(inits) && strcmp(vp_module_find(module)->chip->name, inits[i][0]) != 0)
        i++;
    return inits[i][1];
}

void rig_ready(const char *module)
{
    rig_power_on(module);
    drive("%s", rig_init_of(module));
    assert_string_equal(rig.findings, "");
    rig.commands[0] = '\0';
}

static void send_bytes(char how, const char *hex)
{
    static uint8_t bytes[4 * MAX_PIXELS];
    size_t size = 0;
    for (; vp_hex_byte(hex) >= 0; hex += 2)
        bytes[size++] = (uint8_t)vp_hex_byte(hex);
    assert_true(size && (!*hex || *hex == '*'));
    size_t total = size * (*hex ? strtoul(hex + 1, NULL, 10) : 1);
    assert_true(total <= sizeof bytes);
    for (size_t i = size; i < total; i++)
        bytes[i] = bytes[i - size];

    if (how == 'i') {
        rig.now_ps =
            vp_panel_i2c_write(rig.panel, rig.now_ps, rig.hz, bytes[0], bytes + 1, total - 1, NULL);
        return;
    }
    vp_transfer_kind kind = how == 'c' ? VP_TRANSFER_COMMAND : VP_TRANSFER_DATA;
    rig.now_ps = how == 's' ? vp_panel_bytes(rig.panel, rig.now_ps, rig.hz, bytes, total)
                            : vp_panel_transfer(rig.panel, rig.now_ps, rig.hz, kind, bytes, total);
}

static void clock_i2c_bit(bool sda)
{
    vp_panel_pin(rig.panel, rig.now_ps += VP_US(1), VP_PIN_SDA, sda);
    vp_panel_pin(rig.panel, rig.now_ps += VP_US(1), VP_PIN_SCL, true);
    vp_panel_pin(rig.panel, rig.now_ps += VP_US(2), VP_PIN_SCL, false);
}

static bool set_pin(const char *word)
{
    static const struct {
        const char *prefix;
        unsigned pin;
    } pins[] = {
        {"sck=", VP_PIN_SCK}, {"mosi=", VP_PIN_MOSI},   {"cs=", VP_PIN_CS},
        {"rs=", VP_PIN_RS},   {"reset=", VP_PIN_RESET}, {"backlight=", VP_PIN_BACKLIGHT},
        {"scl=", VP_PIN_SCL}, {"sda=", VP_PIN_SDA},
    };
    for (size_t i = 0; i < VP_COUNT(pins); i++) {
        const char *level = vp_after_prefix(word, pins[i].prefix);
        if (level) {
            vp_panel_pin(rig.panel, rig.now_ps, pins[i].pin, *level == '1');
            return true;
        }
    }
    return false;
}

static bool set_setting(const char *word)
{
    char key[40];
    int length = (int)strcspn(word, "=");
    snprintf(key, sizeof key, "%.*s", length, word);
    return word[length] && vp_panel_set(rig.panel, key, word + length + 1) == VP_OK;
}

static void run_word(const char *word)
{
    vp_time wait_ps = 0;
    uint64_t hz = 0;
    vp_panel_set_origin(rig.panel, ++rig.words);
    if (vp_after_prefix(word, "b:")) {
        for (const char *bit = word + 2; *bit; bit++)
            clock_i2c_bit(*bit == '1');
    } else if (!strcmp(word, "acks")) {
        rig.panel->i2c.sees_acks = true;
    } else if (!strcmp(word, "guessed")) {
        rig.panel->findings.guesses = VP_FACT(ADDRESS);
    } else if (!strcmp(word, "gap")) {
        rig.panel->serial.gap_ps = rig.now_ps + 1;
    } else if (word[1] == ':') {
        send_bytes(word[0], word + 2);
    } else if (vp_hex_byte(word) >= 0 && word[2] == '=') {
        send_bytes('c', (char[6]){'0', '0', word[0], word[1]});
        send_bytes('d', word + 3);
    } else if (vp_parse_time(word, &wait_ps)) {
        vp_panel_advance(rig.panel, rig.now_ps += wait_ps);
    } else if (vp_parse_rate(word, &hz)) {
        rig.hz = (uint32_t)hz;
    } else if (!set_pin(word) && !set_setting(word)) {
        fail_msg("'%s' is no word of a script", word);
    }
}

void drive(const char *format, ...)
{
    char script[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(script, sizeof script, format, arguments);
    va_end(arguments);
    char *rest = NULL;
    for (const char *word = strtok_r(script, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        run_word(word);
}

void open_window(int x, int y, int width, int height)
{
    drive("c:2A d:%04X%04X c:2B d:%04X%04X c:2C", x, x + width - 1, y, y + height - 1);
}

uint32_t glass(int x, int y)
{
    vp_pixel pixel = {0};
    assert_true(vp_panel_pixel(rig.panel, x, y, &pixel));
    return pixel.rgb;
}

uint32_t reg(const char *name)
{
    vp_register found = {0};
    for (size_t i = 0; vp_panel_register(rig.panel, i, &found); i++) {
        if (!strcmp(found.name, name) || !strcmp(found.address, name))
            return found.value;
    }
    fail_msg("there is no register %s", name);
    return 0;
}

vp_status status(void)
{
    vp_status now;
    vp_panel_status(rig.panel, &now);
    return now;
}

uint64_t fired(const char *rule_id)
{
    return vp_panel_count(rig.panel, rule_id);
}

bool glass_is_all(uint32_t rgb)
{
    static uint32_t pixels[MAX_PIXELS];
    const vp_module_info *info = vp_module_describe(vp_panel_module(rig.panel));
    vp_panel_picture(rig.panel, VP_VIEW_GLASS, pixels);
    for (int i = 0; i < info->width * info->height; i++) {
        if (pixels[i] != rgb)
            return false;
    }
    return true;
}

const char *cause(void)
{
    static vp_diagnosis diagnosis;
    bool found = vp_panel_diagnose(rig.panel, &diagnosis);
    assert_int_equal(found, diagnosis.advice[0] != '\0');
    return diagnosis.cause;
}

void rig_assert_contains(const char *text, const char *part, const char *file, int line)
{
    if (!strstr(text, part))
        fail_msg("%s:%d: '%s' is not in:\n%s", file, line, part, text);
}

uint32_t random_below(uint64_t *seed, uint32_t bound)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)((*seed >> 32) * bound >> 32);
}
