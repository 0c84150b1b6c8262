/* The LS020's start-up sequence, as a state machine that watches the command words. */
#ifndef VP_LS020_INIT_H
#define VP_LS020_INIT_H

#include "emu/chip/state.h"

enum {
    LS020_RULE_SETTLE,
    LS020_RULE_INIT_ORDER,
    LS020_RULE_INIT_WORD,
    LS020_RULE_SOFT_RESET,
    LS020_RULE_RESET_WAIT,
    LS020_RULE_POWER_WAIT,
    LS020_RULE_UNKNOWN,
    LS020_RULE_COUNT
};
extern const vp_rule vp_ls020_rules[LS020_RULE_COUNT];

enum {
    LS020_STEP_RESET,
    LS020_STEP_4306,
    LS020_STEP_EE0C,
    LS020_STEP_E181,
    LS020_STEP_E202,
    LS020_STEP_E276,
    LS020_STEP_E183,
    LS020_STEP_8001,
    LS020_STEP_0000,
    LS020_STEP_COUNT
};
extern const vp_step_spec vp_ls020_steps[LS020_STEP_COUNT];

enum {
    LS020_SOFT_RESET = 0xFDFD,
    LS020_NO_EFFECT = 0xFEFE,
    LS020_SELECT_BANK = 0xEF /* in the high byte */
};

typedef struct ls020_word {
    uint8_t bank;
    uint16_t value;
} ls020_word;

typedef struct ls020_init {
    unsigned soft_resets;
    unsigned last_step; /* LS020_STEP_RESET until the supply starts */
    bool switched_off;
    uint64_t words_seen;    /* a bit for each word of the documented init */
    ls020_word out_of_turn; /* the first step that came too early, or in the wrong bank */
    vp_mark out_of_turn_at;
    uint16_t stranger; /* the first word since the last step that the init does not have; else 0 */
    vp_mark stranger_at;
} ls020_init;

/* The documented init, word by word; false past its end. */
bool vp_ls020_init_word(size_t index, ls020_word *word);

void vp_ls020_init_watch(vp_panel *panel, ls020_init *init, ls020_word word);
vp_power vp_ls020_init_power(const vp_panel *panel, const ls020_init *init);
const vp_rule *vp_ls020_init_diagnose(const vp_panel *panel, const ls020_init *init,
                                      vp_diagnosis *diagnosis);

#endif
