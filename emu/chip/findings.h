/* The rules in force on a panel, and the reporting of what breaks them. */
#ifndef VP_FINDINGS_H
#define VP_FINDINGS_H

#include "emu/base/cause.h"
#include "emu/chip/module.h"

/* The rules that hold for every module. */
enum {
    VP_RULE_NO_TRAFFIC,
    VP_RULE_PARTIAL_BYTE,
    VP_RULE_HALF_WORD,
    VP_RULE_IN_RESET,
    VP_RULE_CUT_SHORT,
    VP_RULE_OUTSIDE,
    VP_RULE_WINDOW,
    VP_RULE_DROPPED,
    VP_RULE_OFF_GLASS,
    VP_RULE_AS_COMMANDS,
    VP_RULE_BLANK,
    VP_RULE_NOTHING_DRAWN,
    VP_RULE_NOISE_FLASH,
    VP_RULE_BACKLIGHT_OFF,
    VP_RULE_NOT_RELIT,
    VP_RULE_COLLISION,
    VP_RULE_EARLY_CHANGE,
    VP_RULE_FLOATING_SS,
    VP_RULE_STOPPED,
    VP_RULE_PIN_INPUT,
    VP_RULE_RESTART,
    VP_RULE_CRASH,
    VP_RULE_UNKNOWN_WAIT,
    VP_COMMON_RULE_COUNT
};
extern const vp_rule vp_common_rules[VP_COMMON_RULE_COUNT];

/* A rule rests on the state at the start, unless it has this among its premises. */
enum {
    VP_WHATEVER_THE_START = 1 << VP_FACT_COUNT
};

/* For a datasheet's limit that working drivers pass. */
#define VP_COPES_ADVICE "That is outside the datasheet, although many modules cope."

/* The rules of a chip that has I2C. Those before VP_TIMING_COUNT are by vp_timing, with gaps. */
enum {
    VP_RULE_I2C_ADDRESS = VP_TIMING_COUNT,
    VP_RULE_I2C_UNUSUAL,
    VP_RULE_I2C_NO_ACK,
    VP_RULE_I2C_CONTROL,
    VP_RULE_I2C_CUT_BYTE,
    VP_RULE_I2C_STUCK,
    VP_RULE_I2C_READ,
    VP_I2C_RULE_COUNT
};
extern const vp_rule vp_i2c_rules[VP_I2C_RULE_COUNT];

/* A sender may not know the module. It names these in place of the common rules with the same ids
 * when the fault is only about RS, which some modules lack. */
extern const vp_rule vp_rs_is_input, vp_rs_changed_early;
bool vp_rule_applies(const vp_rule *rule, const vp_module *module);

/* The rules of one module, common ones first; NULL past the last. */
const vp_rule *vp_module_rule(const vp_module *module, size_t index);

enum {
    VP_MAX_RULES =
        VP_COMMON_RULE_COUNT + VP_TIMING_COUNT + VP_MAX_OWN_RULES + VP_I2C_RULE_COUNT + 1,
    VP_MAX_VARIED_REPORTS = 8
};

typedef struct vp_rule_state {
    const vp_rule *rule;
    vp_severity severity;
    vp_limits limits;
    unsigned facts; /* that it rests on */
    uint64_t count;
    unsigned reports;
    uint32_t message_hashes[VP_MAX_VARIED_REPORTS];
} vp_rule_state;

typedef struct vp_findings {
    vp_rule_state rules[VP_MAX_RULES];
    size_t rule_count;
    uint64_t totals[VP_ERROR + 1]; /* by severity */
    bool are_consequences; /* of data that has run as commands; only errors are then reported */
    unsigned facts_of_first_error; /* other than of bit timing; 0 before there is one */
    unsigned guesses;              /* the facts that were neither stated nor seen on the wire */
} vp_findings;

void vp_findings_init(vp_findings *findings, const vp_module *module);

/* The rule's place in `rules`. By name it may be missing: that gives `rule_count`. */
size_t vp_findings_index(const vp_findings *findings, const vp_rule *rule);
size_t vp_findings_index_of_id(const vp_findings *findings, const char *id);

const vp_rule_state *vp_rule_in_force(const vp_panel *panel, const vp_rule *rule);

/* Whether all of these facts were stated or seen. Only then may the firmware be blamed: a finding
 * that rests on a guess is a note at most, and a cause that does is none. */
bool vp_facts_are_known(const vp_panel *panel, unsigned facts);
/* Whether a flaw that breaks this rule is to be named as the cause. */
bool vp_rule_is_judged(const vp_panel *panel, const vp_rule *rule);

/* Reports a rule as broken at the byte or edge in hand. */
void vp_report(vp_panel *panel, const vp_rule *rule, const char *format, ...) VP_PRINTF(3, 4);

/* What a timing rule measured. */
typedef struct vp_interval {
    vp_time start_ps, end_ps;
    vp_limits limits;            /* as in force; their kind is VP_LIMIT_NONE if nothing was timed */
    unsigned start_pin, end_pin; /* whose edges these are; 0 for the end of a command, say */
    unsigned periods;            /* of the clock, where the limit is a rate */
    bool is_setup;               /* the limit counts back from the end */
} vp_interval;

/* Every finding that a callback gets is the head of one of these. */
typedef struct vp_timed_finding {
    vp_finding finding;
    vp_interval interval;
} vp_timed_finding;

/* The same at another place. All but `at` is optional. An `interval` gets the rule's limits, if it
 * has any. */
typedef struct vp_site {
    vp_mark at;
    const vp_mark *since;
    const char *advice;
    const vp_interval *interval;
} vp_site;
void vp_report_at(vp_panel *panel, const vp_rule *rule, vp_site site, const char *format, ...)
    VP_PRINTF(4, 5);

uint64_t vp_count_unless_off(const vp_panel *panel, const char *rule_id);

/* Counts a finding that would not be reported anyway, and says so: a flood then costs no text. */
bool vp_count_if_flooding(vp_panel *panel, const vp_rule *rule);

#endif
