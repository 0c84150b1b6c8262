/* Nobody knows what most of these words do. Kranz read them off the phone's bus; which of them the
 * glass cannot do without is assumed from where the phone pauses. */
#include "controllers/s65/ls020_init.h"

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "emu/panel/diagnose.h"

const vp_rule vp_ls020_rules[LS020_RULE_COUNT] = {
    [LS020_RULE_SETTLE] =
        {
            .id = "ls020.settle",
            .premises = VP_WHATEVER_THE_START,
            .severity = VP_ERROR,
            .summary = "The bus rests for 7 ms after 0x4306, no less and no more.",
            .evidence =
                "[M] Kranz: 7 ms, or the display stays dead. His library waits 6 ms and the "
                "phone 9 ms. Of 17 published drivers, 11 wait 6 or 7 ms, one 5 ms, one 13 ms and "
                "four 75 ms, so modules may be more tolerant.",
            .advice = "The glass stays white until the next reset.",
            .limits = {VP_LIMIT_TIME, VP_US(5500), VP_US(9500)},
            .varied = true,
        },
    [LS020_RULE_INIT_ORDER] =
        {
            .id = "ls020.init-order",
            .severity = VP_ERROR,
            .summary = "4306, EE0C, E181, E202, E276, E183, 8001 come in order, each in its bank, "
                       "and 0000 undoes 0080.",
            .evidence = "[M] The phone sends them so. That each is needed is assumed.",
            .advice = "The glass stays white. Send 4306 in bank 90, then EE0C E181 E202 E276 E183 "
                      "8001 in bank 00.",
            .varied = true,
        },
    [LS020_RULE_INIT_WORD] =
        {
            .id = "ls020.init-word",
            .severity = VP_WARNING,
            .summary = "The init has its other words too; the window and 7F are free.",
            .evidence = "[M] The phone sends them. What they do is unknown.",
            .advice = "The phone sends it, and nobody knows what leaving it out does.",
            .varied = true,
        },
    [LS020_RULE_SOFT_RESET] =
        {
            .id = "ls020.soft-reset",
            .severity = VP_WARNING,
            .summary = "The init opens with FDFD FDFD.",
            .evidence = "[M] The phone's does. Some working drivers leave it out.",
            .advice = "Some working drivers do without, but the phone sends it and waits.",
        },
    [LS020_RULE_RESET_WAIT] =
        {
            .id = "ls020.reset-wait",
            .severity = VP_WARNING,
            .summary = "The bus rests after FDFD FDFD.",
            .evidence = "[M] Kranz gives 50 ms. Some working drivers do not wait.",
            .advice = "Some working drivers skip this wait.",
            .limits = {VP_LIMIT_TIME, VP_MS(50), 0},
        },
    [LS020_RULE_POWER_WAIT] =
        {
            .id = "ls020.power-wait",
            .severity = VP_WARNING,
            .summary = "The bus rests for about 50 ms after 0xE183.",
            .evidence = "[M] Kranz gives about 50 ms, read here as 10 % less at most. Some working "
                        "drivers do not wait.",
            .advice = "Some working drivers skip this wait.",
            .limits = {VP_LIMIT_TIME, VP_MS(45), 0},
        },
    [LS020_RULE_UNKNOWN] =
        {
            .id = "ls020.unknown",
            .severity = VP_NOTE,
            .summary = "Commands are documented and modelled.",
            .evidence = "[F] No datasheet exists; published drivers are the only record.",
            .advice = "vpanel ignores it; the hardware may not.",
            .varied = true,
        },
};

static const char *settle_advice(vp_time wait_ps)
{
    if (wait_ps < VP_MS(5) || wait_ps > VP_MS(80))
        return NULL;
    return "The glass stays white until the next reset. But some shipped drivers wait so, from 5 "
           "to 75 ms; if your module is known to cope, use --set ls020.settle=5ms..80ms";
}

const vp_step_spec vp_ls020_steps[LS020_STEP_COUNT] = {
    [LS020_STEP_RESET] = {"FDFD FDFD", &vp_ls020_rules[LS020_RULE_RESET_WAIT], "0xFDFD",
                          "the controller needs time to start"},
    [LS020_STEP_4306] = {"4306", &vp_ls020_rules[LS020_RULE_SETTLE], "0x4306",
                         "the supply needs 7 ms", settle_advice},
    [LS020_STEP_EE0C] = {"EE0C"},
    [LS020_STEP_E181] = {"E181"},
    [LS020_STEP_E202] = {"E202"},
    [LS020_STEP_E276] = {"E276"},
    [LS020_STEP_E183] = {"E183", &vp_ls020_rules[LS020_RULE_POWER_WAIT], "0xE183",
                         "the supply needs about 50 ms"},
    [LS020_STEP_8001] = {"8001"},
    [LS020_STEP_0000] = {"0000"},
};

static const ls020_word step_words[LS020_STEP_COUNT] = {
    [LS020_STEP_4306] = {0x90, 0x4306}, [LS020_STEP_EE0C] = {0x00, 0xEE0C},
    [LS020_STEP_E181] = {0x00, 0xE181}, [LS020_STEP_E202] = {0x00, 0xE202},
    [LS020_STEP_E276] = {0x00, 0xE276}, [LS020_STEP_E183] = {0x00, 0xE183},
    [LS020_STEP_8001] = {0x00, 0x8001}, [LS020_STEP_0000] = {0x90, 0x0000},
};

/* Kranz's four groups. A word's bank is the one last selected. */
static const uint16_t documented[] = {
    0xFDFD, 0xFDFD,                                                                 /* 1 */
    0xEF00, 0xEE04, 0x1B04, 0xFEFE, 0xFEFE, 0xEF90, 0x4A04, 0x7F3F, 0xEE04, 0x4306, /* 2 */
    0xEF90, 0x0983, 0x0800, 0x0BAF, 0x0A00, 0x0500, 0x0600, 0x0700, 0xEF00, 0xEE0C, /* 3 */
    0xEF90, 0x0080, 0xEFB0, 0x4902, 0xEF00, 0x7F01, 0xE181, 0xE202, 0xE276, 0xE183, /* 3 */
    0x8001, 0xEF90, 0x0000,                                                         /* 4 */
};
enum {
    GROUP_2 = 2,
    GROUP_3 = 12,
    GROUP_4 = 32
};

enum {
    DISPLAY_OFF = 0x8000,
    FIRST_SUPPLY_REGISTER = 0xE0,
    LAST_SUPPLY_REGISTER = 0xE4,
    FIRST_WINDOW_REGISTER = 0x05,
    LAST_WINDOW_REGISTER = 0x0B,
    DEPTH_REGISTER = 0x7F
};

static unsigned register_of(ls020_word word)
{
    return word.value >> 8;
}

bool vp_ls020_init_word(size_t index, ls020_word *word)
{
    *word = (ls020_word){0};
    for (size_t i = 0; i <= index && i < VP_COUNT(documented); i++) {
        word->value = documented[i];
        if (register_of(*word) == LS020_SELECT_BANK)
            word->bank = (uint8_t)word->value;
    }
    return index < VP_COUNT(documented);
}

static bool same_word(ls020_word a, ls020_word b)
{
    return a.value == b.value && (a.bank == b.bank || a.value == LS020_NO_EFFECT);
}

static bool is_powering_up(const ls020_init *init)
{
    return init->last_step >= LS020_STEP_4306 && init->last_step < LS020_STEP_8001;
}

static void tick_off(ls020_init *init, ls020_word word)
{
    size_t end = is_powering_up(init) ? GROUP_4 : GROUP_3;
    for (size_t i = is_powering_up(init) ? GROUP_3 : GROUP_2; i < end; i++) {
        ls020_word wanted;
        bool open = documented[i] == word.value && !(init->words_seen >> i & 1);
        if (open && vp_ls020_init_word(i, &wanted) && same_word(word, wanted)) {
            init->words_seen |= UINT64_C(1) << i;
            return;
        }
    }
}

static bool may_differ(ls020_word word)
{
    unsigned reg = register_of(word);
    return reg == DEPTH_REGISTER || (reg >= FIRST_WINDOW_REGISTER && reg <= LAST_WINDOW_REGISTER);
}

static void report_missing_words(vp_panel *panel, const ls020_init *init, size_t first, size_t end)
{
    ls020_word word;
    for (size_t i = first; i < end && vp_ls020_init_word(i, &word); i++) {
        if (!(init->words_seen >> i & 1) && !may_differ(word)) {
            vp_report(panel, &vp_ls020_rules[LS020_RULE_INIT_WORD],
                      "the init lacks 0x%04X, which belongs after 0x%04X in bank %02X",
                      (unsigned)word.value, (unsigned)documented[i - 1], (unsigned)word.bank);
        }
    }
}

static void describe_missing_step(const ls020_init *init, char *text, size_t size)
{
    ls020_word wanted = step_words[init->last_step + 1];
    ls020_word came = init->out_of_turn;
    vp_append(text, size, "0x%04X in bank %02X is missing from the init", (unsigned)wanted.value,
              (unsigned)wanted.bank);
    if (came.value == wanted.value)
        vp_append(text, size, "; it was sent in bank %02X", (unsigned)came.bank);
    else if (init->stranger)
        vp_append(text, size, "; 0x%04X came in its place", (unsigned)init->stranger);
    else if (came.value)
        vp_append(text, size, "; it belongs before 0x%04X", (unsigned)came.value);
}

static void reach(vp_panel *panel, ls020_init *init, unsigned step)
{
    init->last_step = step;
    init->out_of_turn = (ls020_word){0};
    init->stranger = 0;
    init->switched_off = false;
    vp_step_reach(panel, step);
}

static void start_supply(vp_panel *panel, ls020_init *init)
{
    if (init->soft_resets < 2) {
        vp_report(panel, &vp_ls020_rules[LS020_RULE_SOFT_RESET], "the init has %s before 0x4306",
                  init->soft_resets ? "only one 0xFDFD of two" : "no 0xFDFD 0xFDFD");
    }
    if (!is_powering_up(init))
        report_missing_words(panel, init, GROUP_2, GROUP_3);
    init->words_seen = 0;
    vp_steps_rewind(&panel->init, LS020_STEP_4306);
    reach(panel, init, LS020_STEP_4306);
}

/* Only here is a missing step certain to be a fault: a power-down sends some of the same words. */
static void switch_on(vp_panel *panel, ls020_init *init)
{
    if (init->last_step >= LS020_STEP_8001) {
        init->switched_off = false;
        return;
    }
    const vp_rule *order = &vp_ls020_rules[LS020_RULE_INIT_ORDER];
    if (init->last_step == LS020_STEP_E183) {
        report_missing_words(panel, init, GROUP_3, GROUP_4);
    } else {
        char message[120] = "";
        describe_missing_step(init, message, sizeof message);
        bool fatal = vp_rule_in_force(panel, order)->severity == VP_ERROR;
        vp_site site = {init->stranger ? init->stranger_at : init->out_of_turn_at, NULL,
                        fatal ? NULL : VP_LOWERED_ADVICE};
        vp_report_at(panel, order, site, "%s", message);
        if (fatal)
            return;
    }
    init->words_seen = 0;
    reach(panel, init, LS020_STEP_8001);
}

/* A word that the init does not have, and that shares a byte with the step that is due. */
static bool is_slip_for(uint16_t word, uint16_t due)
{
    for (size_t i = 0; i < VP_COUNT(documented); i++) {
        if (documented[i] == word)
            return false;
    }
    return word >> 8 == due >> 8 || (uint8_t)word == (uint8_t)due ||
           word == (uint16_t)(due << 8 | due >> 8);
}

static void watch_steps(vp_panel *panel, ls020_init *init, ls020_word word)
{
    unsigned next = init->last_step + 1;
    if (next <= LS020_STEP_8001 && !init->stranger && !init->out_of_turn.value &&
        word.bank == step_words[next].bank && is_slip_for(word.value, step_words[next].value)) {
        init->stranger = word.value;
        init->stranger_at = panel->here;
    }
    for (unsigned step = next; step <= LS020_STEP_8001; step++) {
        if (word.value != step_words[step].value)
            continue;
        bool in_turn = step == next && word.bank == step_words[step].bank;
        if (in_turn && step < LS020_STEP_8001) {
            reach(panel, init, step);
        } else if (!in_turn && !init->out_of_turn.value) {
            init->out_of_turn = word;
            init->out_of_turn_at = panel->here;
        }
    }
}

static bool is_supply_word(ls020_word word)
{
    return word.bank == 0 && register_of(word) >= FIRST_SUPPLY_REGISTER &&
           register_of(word) <= LAST_SUPPLY_REGISTER;
}

void vp_ls020_init_watch(vp_panel *panel, ls020_init *init, ls020_word word)
{
    tick_off(init, word);
    if (same_word(word, step_words[LS020_STEP_4306])) {
        start_supply(panel, init);
    } else if (same_word(word, (ls020_word){0x00, DISPLAY_OFF})) {
        init->switched_off |= init->last_step != LS020_STEP_RESET;
    } else if (init->switched_off && is_supply_word(word)) {
        *init = (ls020_init){.switched_off = true}; /* the supply is down: a whole init is due */
        vp_steps_rewind(&panel->init, LS020_STEP_RESET);
    } else {
        watch_steps(panel, init, word);
        if (same_word(word, step_words[LS020_STEP_8001]))
            switch_on(panel, init);
    }
}

vp_power vp_ls020_init_power(const vp_panel *panel, const ls020_init *init)
{
    for (size_t step = 0; step < LS020_STEP_COUNT; step++) {
        if (panel->init.steps[step].fatal)
            return VP_POWER_FAILED;
    }
    if (init->switched_off || init->last_step == LS020_STEP_RESET)
        return VP_POWER_OFF;
    return init->last_step >= LS020_STEP_8001 ? VP_POWER_ON : VP_POWER_STARTING;
}

static const vp_rule *explain_broken_wait(const vp_panel *panel, vp_diagnosis *diagnosis)
{
    size_t step = 0;
    while (!panel->init.steps[step].fatal)
        step++;
    const vp_step_spec *spec = &vp_ls020_steps[step];
    const vp_step_state *state = &panel->init.steps[step];
    const vp_limits *limits = &vp_rule_in_force(panel, spec->wait_rule)->limits;
    char advice[160] = "";
    vp_append(advice, sizeof advice, "Reset, and wait %s after %s: %s.",
              vp_format_limits(limits).text, spec->wait_after, spec->wait_need);
    if (state->wait_broken) {
        vp_explain(diagnosis, advice, "the wait after %s was %s, which is too %s", spec->wait_after,
                   vp_format_beside(state->wait_ps, limits).text,
                   state->wait_ps < limits->min ? "short" : "long");
    } else {
        vp_explain(diagnosis, advice, "an earlier wait after %s was wrong, and no reset followed",
                   spec->wait_after);
    }
    return spec->wait_rule;
}

const vp_rule *vp_ls020_init_diagnose(const vp_panel *panel, const ls020_init *init,
                                      vp_diagnosis *diagnosis)
{
    const vp_rule *order = &vp_ls020_rules[LS020_RULE_INIT_ORDER];
    vp_power power = vp_ls020_init_power(panel, init);
    if (power == VP_POWER_FAILED)
        return explain_broken_wait(panel, diagnosis);
    if (init->switched_off) {
        vp_explain(diagnosis, "A new init lights it again.", "0x8000 switched the display off");
    } else if (power != VP_POWER_ON) {
        char cause[120] = "";
        describe_missing_step(init, cause, sizeof cause);
        vp_explain(diagnosis,
                   "Send 4306 in bank 90, then EE0C E181 E202 E276 E183 8001 in bank 00.", "%s",
                   cause);
    }
    return order;
}
