#include <stdio.h>
#include <string.h>

#include "controllers/recognise.h"
#include "emu/base/text.h"
#include "emu/chip/findings.h"
#include "emu/panel/settings.h"
#include "tests/unit/rig.h"

enum {
    STREAMS = 5000
};

static vp_recogniser recogniser;

typedef struct manner {
    bool unframed, flips_rs, reverses_bits;
    const vp_module *framed_for;
    vp_guess first_sure;
} manner;

static void add_transfer(manner *how, vp_transfer_kind kind, const char *hex)
{
    const vp_framing *framing = how->framed_for->framing;
    vp_word byte = {.rs = vp_framing_rs(framing, kind) != how->flips_rs, .opens_frame = true};
    for (int i = !vp_framing_has_rs_pin(framing) && !how->unframed ? -2 : 0;
         i < 0 || vp_hex_byte(hex + i) >= 0; i += 2) {
        uint8_t value =
            i < 0 ? vp_framing_start_byte(framing, kind) : (uint8_t)vp_hex_byte(hex + i);
        byte.value = how->reverses_bits ? vp_reverse_bits(value) : value;
        byte.rs = !vp_framing_has_rs_pin(framing) ? how->flips_rs : byte.rs;
        if (how->unframed)
            vp_recogniser_add_unframed(&recogniser, kind, value, byte.opens_frame);
        else
            vp_recogniser_add(&recogniser, &byte);
        byte.opens_frame = false;
    }
    if (!how->first_sure.sure)
        how->first_sure = vp_recogniser_guess(&recogniser);
}

/* The guess at the first transfer after which it is sure. */
static vp_guess guess(const char *script, manner how)
{
    memset(&recogniser, 0, sizeof recogniser);
    for (const char *word = script; word; word = strchr(word, ' ')) {
        word++;
        if (strlen(word) > 2 && word[1] == ':') {
            add_transfer(&how, word[0] == 'c' ? VP_TRANSFER_COMMAND : VP_TRANSFER_DATA, word + 2);
        } else if (strlen(word) > 2 && word[2] == '=') {
            add_transfer(&how, VP_TRANSFER_COMMAND, (char[6]){'0', '0', word[0], word[1]});
            add_transfer(&how, VP_TRANSFER_DATA, word + 3);
        }
    }
    return how.first_sure;
}

/* The shared commands of a family do not tell its chips apart. */
static bool is_alike(const vp_module *found, const vp_module *wanted)
{
    return found == wanted || (found && !wanted->is_preferred && wanted->chip->family &&
                               found->chip->family == wanted->chip->family);
}

TEST(each_init_is_recognised_on_the_wire_and_as_bare_transfers)
{
    const vp_module *module = NULL;
    for (size_t i = 0; (module = usual_module_at(i / 2)); i++) {
        vp_guess found = guess(rig_init_of(module->info.name),
                               (manner){.unframed = i % 2, .framed_for = module});
        assert_true(found.sure);
        assert_true(is_alike(found.module, module));
        assert_null(found.mistake);
    }
}

TEST(so_is_one_with_rs_inverted_or_its_bits_reversed)
{
    const vp_module *module = NULL;
    for (size_t i = 0; (module = usual_module_at(i)); i++) {
        vp_guess found =
            guess(rig_init_of(module->info.name), (manner){.flips_rs = true, .framed_for = module});
        assert_true(is_alike(found.module, module));
        assert_int_equal(found.mistake != NULL, vp_framing_has_rs_pin(module->framing));
        found = guess(rig_init_of(module->info.name),
                      (manner){.reverses_bits = true, .framed_for = module});
        assert_true(is_alike(found.module, module));
        assert_contains(found.mistake->how, "least significant");
    }
}

TEST(drawing_alone_gives_an_ls020_away)
{
    vp_guess found =
        guess(" c:EF90050006000700 d:F800F800", (manner){.framed_for = vp_module_find("ls020")});
    assert_ptr_equal(found.module, vp_module_find("ls020"));
}

TEST(random_pixels_convince_nobody)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        uint64_t noise = seed;
        memset(&recogniser, 0, sizeof recogniser);
        for (int i = 0; i < 128 << seed % 7; i++)
            vp_recogniser_add(&recogniser, &(vp_word){.value = (uint16_t)random_below(&noise, 256),
                                                      .rs = seed % 2});
        assert_false(vp_recogniser_guess(&recogniser).sure);
    }
}

static void add_random_commands(uint64_t *seed, unsigned count, unsigned most_parameters,
                                bool unframed)
{
    memset(&recogniser, 0, sizeof recogniser);
    for (unsigned i = 0; i < count; i++) {
        for (unsigned n = 0, more = random_below(seed, most_parameters + 1); n <= more; n++) {
            vp_word byte = {
                .value = (uint16_t)random_below(seed, 256), .rs = n > 0, .opens_frame = n < 2};
            if (unframed)
                vp_recogniser_add_unframed(&recogniser, n ? VP_TRANSFER_DATA : VP_TRANSFER_COMMAND,
                                           (uint8_t)byte.value, byte.opens_frame);
            else
                vp_recogniser_add(&recogniser, &byte);
        }
    }
}

TEST(random_commands_with_or_without_parameters_are_never_recognised)
{
    uint64_t seed = 1;
    for (unsigned stream = 0; stream < STREAMS; stream++) {
        add_random_commands(&seed, 4 + random_below(&seed, stream % 8 ? 40 : 400), stream % 3 * 2,
                            stream % 2);
        const vp_module *found = vp_recogniser_guess(&recogniser).module;
        char opening[200] = "";
        if (!found)
            continue;
        vp_recogniser_describe(&recogniser, opening, sizeof opening);
        fail_msg("stream %u is taken for the %s: %s", stream, found->info.name, opening);
    }
}

/* Copies a script, with the hex word at `at` dropped or replaced by a random one. */
static void spoil(char *copy, size_t size, const char *script, const char *at, int digits,
                  uint64_t *seed)
{
    snprintf(copy, size, "%.*s", (int)(at - script), script);
    if (seed)
        vp_append(copy, size, "%0*X", digits, random_below(seed, 1U << 4 * digits));
    vp_append(copy, size, "%s", at + digits);
}

TEST(an_init_with_any_one_word_dropped_or_altered_is_still_recognised)
{
    const vp_module *module = NULL;
    uint64_t seed = 1;
    for (size_t m = 0; (module = usual_module_at(m)); m++) {
        const char *init = rig_init_of(module->info.name);
        int digits = module->info.bits_per_pixel == 16 ? 4 : 2;
        unsigned words = 0;
        if (module == vp_module_find("pcd8544"))
            continue; /* without its 21, nothing is left of the init; see the short inits below */
        for (const char *at = strpbrk(init, ":="); at; at = strpbrk(at, ":=")) {
            for (at++; vp_hex_byte(at) >= 0; at += digits, words++) {
                for (int trial = 0;
                     trial < (module->chip->family && !module->is_preferred ? 6 : 100); trial++) {
                    char spoilt[1024];
                    spoil(spoilt, sizeof spoilt, init, at, digits, trial < 2 ? NULL : &seed);
                    guess(spoilt, (manner){.unframed = trial % 2, .framed_for = module});
                    if (!is_alike(vp_recogniser_guess(&recogniser).module, module))
                        fail_msg("%s is not taken for the %s", spoilt, module->info.name);
                }
            }
        }
        assert_true(words >= 6);
    }
}

TEST(inits_for_chips_that_are_not_modelled_are_not_recognised)
{
    static const char *const inits[] = {
        /* SSD1351 */
        (" c:FD d:12 c:AE c:B3 d:F1 c:CA d:7F c:A0 d:74 c:15 d:007F c:75 d:007F c:A6 "
         "c:AF c:5C d:0000"),
        /* SSD1331 */
        " c:AEA072A100A200A4A83FAD8EB00BB131B3F08A648B788C64BB3ABE3E8706819182508370AF",
        /* SSD1322 */
        " c:FD d:12 c:AE c:B3 d:91 c:CA d:3F c:A2 d:00 c:A1 d:00 c:A0 d:1411 c:A6 c:AF",
        /* SSD1327 */ " c:AE8180A051A100A200A4A87FB111B300AB01B604BE0FBC08D562FD12AF",
        /* SH1107, four ways */ " c:AED55120814FAD8AA0C0DC00D360D922DB35A83FA4A6AF c:B01000 d:00",
        " c:AEDC00812F20A0C0A87FD550D922DB35B0DA12A4A6AF c:1000B0 d:00",
        " c:AED550208180A0A4A6AD80C0D91FDB27AF c:B00011 d:00",
        " c:AE0010B0DC00816F21A0C0A4A6A83FD360D541D922DB35AD8AAF",
        /* SSD1325 */ " c:AEB3F1A83FA24CA100AD02A05686B80111223243546576817FB251B155BC10BE1CA4AF",
        /* SSD1305 */ " c:AE0410402E81328280A1A6A83FAD8EC8D340D5F0D805D9F1DA12913F3F3F3FAF",
        /* ST7920 */ " c:F83000F83000F800C0F80010F80060F83040F83060F88000F88000FA0000FAF0F0",
        /* ST7032 */ " c:383914785E6A0C0106 c:80 d:48656C6C6F c:C0 d:2121",
        /* HD44780 */ " c:3030302028080106 c:0C c:4080 d:48656C6C6F",
        /* US2066 */
        " c:2A71 d:00 c:28082A79D570780806 c:72 d:00 c:2A79DA10DC00817FD9F1DB40782801800C",
        /* UC8151 */ " c:06 d:171717 c:04 c:00 d:1F c:50 d:97 c:61 d:800128 c:10 d:FFFFFF c:12",
        /* ILI9325 */
        (" 01=0100 02=0700 03=1030 04=0000 08=0207 09=0000 0A=0000 0C=0000 0D=0000 0F=0000 10=0000 "
         "11=0007 12=0000 07=0133"),
    };
    for (size_t i = 0; i < VP_COUNT(inits); i++) {
        const vp_module *framed_for = vp_module_find(strchr(inits[i], '=') ? "lph88" : "sed1565");
        assert_null(guess(inits[i], (manner){.framed_for = framed_for}).mistake);
        if (vp_recogniser_guess(&recogniser).module)
            fail_msg("%s is recognised", inits[i]);
    }
}

static const vp_module *likely_module(const char *script)
{
    guess(script, (manner){.framed_for = vp_module_find("sed1565")});
    return vp_recogniser_guess(&recogniser).module;
}

TEST(the_pcf8814_is_taken_for_no_oled_and_no_pcd8544)
{
    const vp_module *found = likely_module(" c:2090A42F40B01000C8A1AC07F9AFA6 c:B01000 d:0000");
    assert_true(!found || found == vp_module_find("sed1565"));
}

TEST(short_inits_and_common_mistakes_are_recognised)
{
    static const char *const inits[][2] = {
        {"ssd1306", " c:8D14AF c:B00010 d:FF81"},
        {"ssd1306", " c:8D14AF d:FF81"},
        {"ssd1306", " c:D5F08D14A1C881CFD9F1AF2000 d:FF81"},  /* Arduboy */
        {"ssd1306", " c:AED580A840D300408D142000A1C8DA12AF"}, /* 64 for 63 */
        {"ssd1306", " c:8D14A1C8817FAF c:B00010 d:FF c:A300402E2600000007 c:00FF2F"},
        {"ssd1309", " c:AED5A0402002A1C8DA12816FD9D3DB202EA4A6AF"},
        {"sh1106", " c:AEA83FA1C8AF c:B00210 d:FF81"},
        {"pcd8544", " c:21B814200C"},
        {"pcd8544", " c:21BF200C"},
        {"pcd8544", " c:210413200C c:4080 d:FF81"}, /* no Vop */
        {"pcd8544", " c:21B1041420 c:8040 d:FF81"}, /* no 0C */
        {"pcd8544", " c:21B104140C c:8040 d:FF81"}, /* H left set */
        {"pcd8544", " c:21AF0414200C c:8140 d:FF c:A241 d:81"},
    };
    for (size_t i = 0; i < VP_COUNT(inits); i++) {
        if (!is_alike(likely_module(inits[i][1]), vp_module_find(inits[i][0])))
            fail_msg("%s is not taken for the %s", inits[i][1], inits[i][0]);
    }
}

/* The OLEDs and the PCD8544 accept most of these commands, in any order. */
TEST(what_is_likely_for_an_sed1565_is_taken_for_one)
{
    static const char *const words[] = {
        "c:E2", "c:AE", "c:AF", "c:A0",   "c:A1",   "c:A2",   "c:A3",
        "c:A4", "c:A6", "c:C0", "c:C8",   "c:40",   "c:20",   "c:21",
        "c:22", "c:2E", "c:2F", "c:8120", "c:8121", "c:810C", "c:B0",
        "c:10", "c:04", "c:00", "c:26",   "c:AD00", "c:F800", "c:B01004 d:FF00",
    };
    const vp_module *sed1565 = vp_module_find("sed1565");
    uint64_t seed = 1;
    unsigned likely = 0;
    for (unsigned stream = 0; stream < STREAMS / 2; stream++) {
        char script[600] = "";
        for (unsigned left = 4 + random_below(&seed, 24); left; left--)
            vp_append(script, sizeof script, " %s", words[random_below(&seed, VP_COUNT(words))]);
        guess(script, (manner){.framed_for = sed1565, .first_sure.sure = true});
        if (vp_recogniser_weigh(&recogniser, sed1565).score < VP_SCORE_LIKELY)
            continue;
        likely++;
        if (vp_recogniser_guess(&recogniser).module != sed1565)
            fail_msg("%s is not taken for the sed1565", script);
    }
    assert_true(likely > STREAMS / 10);
}

TEST(every_descriptor_fits_the_cores_arrays)
{
    const vp_module *module = NULL;
    for (size_t i = 0; (module = vp_module_at(i)); i++) {
        assert_true(module->chip->rule_count <= VP_MAX_OWN_RULES &&
                    module->chip->register_count <= VP_MAX_REGISTERS);
        assert_true(module->chip->step_count <= VP_MAX_STEPS &&
                    module->chip->setting_count <= VP_MAX_OWN_SETTINGS);
    }
}

RUN_TESTS(T(each_init_is_recognised_on_the_wire_and_as_bare_transfers),
          T(so_is_one_with_rs_inverted_or_its_bits_reversed), T(drawing_alone_gives_an_ls020_away),
          T(random_pixels_convince_nobody),
          T(random_commands_with_or_without_parameters_are_never_recognised),
          T(an_init_with_any_one_word_dropped_or_altered_is_still_recognised),
          T(inits_for_chips_that_are_not_modelled_are_not_recognised),
          T(the_pcf8814_is_taken_for_no_oled_and_no_pcd8544),
          T(short_inits_and_common_mistakes_are_recognised),
          T(what_is_likely_for_an_sed1565_is_taken_for_one),
          T(every_descriptor_fits_the_cores_arrays))
