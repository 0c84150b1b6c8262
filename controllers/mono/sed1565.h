/* What the SED1565 shares with its relatives: the ST7565, the ST7567 and the UC1701. */
#ifndef VP_SED1565_H
#define VP_SED1565_H

#include "controllers/mono/page.h"

enum {
    SED_SEGMENTS = 132,
    SED_REGISTER_COUNT = REG_ALL_POINTS + 1
};

enum {
    SED_STEP_RATIO,
    SED_STEP_SUPPLY,
    SED_STEP_CONTRAST,
    SED_STEP_DISPLAY,
    SED_STEP_COUNT
};

enum {
    SED_RULE_NEVER_LIT,
    SED_RULE_PARAMETER,
    SED_RULE_TEST_MODE,
    SED_RULE_UNKNOWN,
    SED_RULE_CONTRAST,
    SED_RULE_OFFSET, /* from here on, for the relatives only */
    SED_RULE_BIAS,
    SED_RULE_COUNT
};

enum {
    SED_SETTING_EXTERNAL_BIAS = VP_FIRST_OWN_SETTING,
    SED_SETTING_COUNT = 6 /* the SED1565 has only the first */
};

/* The regulator: volts = (first_ratio + ratio_step x code) x (99 + contrast) / 162 x reference */
typedef struct sed_variant {
    double first_ratio, ratio_step, reference_volts;
    uint8_t telltale; /* a command that only this chip's drivers send, or 0 */
} sed_variant;

extern const sed_variant vp_sed_regulator;
extern const vp_rule vp_sed_rules[SED_RULE_COUNT];
extern const vp_register_spec vp_sed_registers[SED_REGISTER_COUNT];
extern const vp_step_spec vp_sed_steps[SED_STEP_COUNT];
extern const vp_setting vp_sed_settings[SED_SETTING_COUNT];
extern const page_command vp_sed_commands[];

void vp_sed_test_mode(vp_panel *panel, uint64_t value);

/* As the panel's registers would set it on that chip. */
double vp_sed_volts(const vp_panel *panel, const vp_chip *chip);

void vp_sed_make_ready(vp_panel *panel);
vp_power vp_sed_power(const vp_panel *panel);
vp_line vp_sed_line(const vp_panel *panel, int common);
double vp_sed_contrast(const vp_panel *panel);
const vp_rule *vp_sed_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis);
void vp_sed_finish(vp_panel *panel);
const char *vp_sed_next_step(const vp_panel *panel);
void vp_sed_weigh(const vp_chip *chip, const vp_logged_byte *bytes, size_t count,
                  vp_evidence *evidence);

/* Takes a rival's score away if the traffic is likely to be for an SED1565. Other chips accept most
 * of its commands too. */
void vp_sed_claim(const vp_logged_byte *bytes, size_t count, vp_evidence *rival);

int vp_sed_fit(const vp_panel *panel, const vp_module *module);
bool vp_sed_adapt(const vp_panel *panel, unsigned facts, vp_module *module);

#define SED_VARIANT_RULES                            \
    .unknown_rule = &vp_sed_rules[SED_RULE_UNKNOWN], \
    .parameter_rule = &vp_sed_rules[SED_RULE_PARAMETER]

/* The fields of a vp_chip that are the same for all. The last row of memory is the icon line. */
#define SED_FAMILY                                                                              \
    .family = vp_sed_commands, .memory_columns = SED_SEGMENTS, .memory_rows = PAGE_COMMONS + 1, \
    .rules = vp_sed_rules, .registers = vp_sed_registers, .register_count = SED_REGISTER_COUNT, \
    .steps = vp_sed_steps, .step_count = SED_STEP_COUNT, .settings = vp_sed_settings,           \
    .state_size = sizeof(page_state), .byte = vp_page_receive, .make_ready = vp_sed_make_ready, \
    .power = vp_sed_power, .line = vp_sed_line, .contrast = vp_sed_contrast,                    \
    .diagnose = vp_sed_diagnose, .next_step = vp_sed_next_step, .weigh = vp_sed_weigh,          \
    .finish = vp_sed_finish, .fit = vp_sed_fit, .adapt = vp_sed_adapt,                          \
    .driver_turns = vp_page_driver_turns

#endif
