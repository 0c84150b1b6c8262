/* What the detector's two files share. */
#ifndef VP_TRIAL_H
#define VP_TRIAL_H

#include "frontend/detect/module/backlog.h"
#include "frontend/detect/module/choice.h"
#include "frontend/detect/module/detector.h"
#include "frontend/detect/module/sniffer.h"

struct vp_detector {
    vp_source *source; /* its hardware has a module once that is settled */
    vp_sink sink;      /* empty unless it has been started */
    vp_sniffer sniffer;
    vp_backlog backlog;
    const vp_module *named; /* by --panel, or by the input */
    vp_module module;       /* once it is settled, if it is not a row of the table as it stands */
    vp_time candidate_ps;   /* since when the chip is named or guessed; else VP_NEVER */
    vp_panel *scratch;      /* plays the backlog, to see which glass it is for */
    vp_time next_look_ps;   /* at that */
    uint64_t commands_before_pixels; /* likewise */
    vp_guess guess;                  /* the recogniser's ... */
    size_t guessed_from;             /* ... when it had so many bytes */
    vp_serial strictest; /* the scratch panel's decoder, with limits that suit any glass */
    bool lacks_rs, has_guessed_again, gave_up, has_ended;
};

/* detector.c */

/* The module, or a copy that is strapped for I2C or 3-wire SPI and lasts until the next call. */
const vp_module *vp_detector_on_its_bus(vp_detector *self, const vp_module *module);

/* trial.c. `candidate` is the module that was named, or one of the family that was recognised. */

typedef struct vp_trial_result {
    vp_choice choice;
    bool is_evident; /* else the traffic fits no module after all */
    bool is_late;
    vp_diagnosis if_whole; /* why a late input would fail, if its part of an init were all of it */
} vp_trial_result;

bool vp_trial_has_choice(const vp_detector *self, const vp_module *candidate);
bool vp_trial_is_needed(const vp_detector *self, const vp_module *candidate);
/* Does nothing if the scratch panel already has that chip. */
void vp_trial_start(vp_detector *self, const vp_module *candidate);
bool vp_trial_has_seen_enough(const vp_detector *self, bool is_idle);
vp_trial_result vp_trial_conclude(vp_detector *self, const vp_module *candidate);

#endif
