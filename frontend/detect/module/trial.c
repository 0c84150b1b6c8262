/* Plays the traffic that is held back into a scratch panel, to see which glass it is for and
 * whether it begins with the init. */
#include "frontend/detect/module/trial.h"

#include "emu/panel/diagnose.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "frontend/base/source/feed.h"

enum {
    FRAMES_THAT_SHOW_THE_GLASS = 3,
    FEWEST_PIXELS_OF_A_DRAWING = 256
};

static bool is_amid_init(const vp_panel *panel)
{
    vp_step step;
    for (size_t i = 0; vp_panel_step(panel, i, &step); i++) {
        if (step.reached_ps != VP_NEVER)
            return !vp_panel_details(panel).is_lit;
    }
    return false;
}

/* Finishes a panel that has seen the input from power-on. If the input has a later part of an init,
 * `why` says what the run fails for. */
static bool fails_for_its_start(vp_panel *panel, vp_diagnosis *why)
{
    vp_panel_finish(panel);
    vp_cause cause = vp_panel_cause(panel);
    vp_details details = vp_panel_details(panel);
    *why = details.is_lit || is_amid_init(panel) ? cause.words : (vp_diagnosis){0};
    return (details.facts_of_first_error & VP_FACT(START)) &&
           (details.is_lit || (cause.facts & VP_FACT(START)));
}

static bool feed_panel(void *scratch, const vp_event *event)
{
    vp_feed(scratch, event);
    return true;
}

vp_panel *vp_detector_replay(vp_detector *self, const vp_module *module)
{
    vp_panel *panel =
        vp_setup_panel(self->sink.take ? &self->source->options.setup : &(vp_setup){0}, module);
    vp_panel_add_guesses(panel,
                         VP_FACT(ADDRESS) & ~vp_hardware_facts(self->source->hardware, VP_STATED));
    vp_backlog_replay(&self->backlog, (vp_sink){feed_panel, panel});
    return panel;
}

bool vp_trial_has_choice(const vp_detector *self, const vp_module *candidate)
{
    return candidate->chip->adapt && !(vp_facts_named_by(self->named) & VP_FACT(GLASS));
}

static void restart_scratch(vp_detector *self, const vp_module *module)
{
    vp_panel *panel =
        vp_setup_panel(&self->source->options.setup, vp_detector_on_its_bus(self, module));
    vp_panel_free(self->scratch);
    self->scratch = panel;
    /* A driver with the wrong address still shows its glass. */
    if (vp_source_is_i2c(self->source))
        vp_panel_move_i2c_address(panel, self->sniffer.i2c_address);
    if (self->source->hardware->starts_ready)
        vp_panel_assume_ready(panel);
    vp_panel_add_guesses(panel, vp_hardware_facts(self->source->hardware, VP_GUESSED));
    vp_backlog_replay(&self->backlog, (vp_sink){feed_panel, panel});
}

void vp_trial_start(vp_detector *self, const vp_module *candidate)
{
    if (!self->scratch || vp_panel_module(self->scratch)->chip != candidate->chip)
        restart_scratch(self, candidate);
}

/* Whether the traffic must be played before the module and its state can be settled. */
bool vp_trial_is_needed(const vp_detector *self, const vp_module *candidate)
{
    return vp_trial_has_choice(self, candidate) || vp_sniffer_start_is_open(&self->sniffer) ||
           (self->source->hardware->starts_ready && candidate->chip->fit);
}

/* A driver for a chip with another memory says nothing about the glass on the named one, which is
 * then taken to be its usual one. */
static unsigned open_facts(vp_detector *self)
{
    vp_hardware *hardware = self->source->hardware;
    const vp_module *other =
        self->named ? vp_other_chips_row(&self->sniffer.recogniser, self->scratch) : NULL;
    if (other && other->chip->memory_columns != self->named->chip->memory_columns)
        vp_hardware_know_all(hardware, VP_FACTS_OF_THE_GLASS, VP_STATED);
    return VP_FACTS_OF_THE_GLASS & ~vp_hardware_facts(hardware, VP_STATED);
}

/* From the scratch panel. Where a peer of the family is as good a guess, it is taken. */
static vp_choice choose(vp_detector *self, const vp_module *candidate)
{
    unsigned start = self->source->hardware->starts_ready ? VP_FACT(START) : 0;
    if (!vp_trial_has_choice(self, candidate)) {
        vp_choice choice = {*vp_module_glass(candidate)};
        choice.module.row = vp_module_glass(candidate);
        if (start && candidate->chip->adapt)
            candidate->chip->adapt(self->scratch, start, &choice.module);
        return choice;
    }
    const vp_recogniser *recogniser = &self->sniffer.recogniser;
    vp_choice choice =
        vp_choose(recogniser, self->scratch, !self->named && !vp_detector_guess(self).mistake,
                  open_facts(self) | start);
    const vp_module *peer = self->source->options.peer;
    if (peer && !self->named && vp_chips_are_alike(peer->chip, candidate->chip) &&
        (peer->chip == choice.module.chip || !vp_is_only_chip(recogniser, &choice.module))) {
        choice = (vp_choice){*peer};
        choice.module.row = vp_module_row(peer);
        choice.module.framing = choice.module.row->framing;
    }
    return choice;
}

/* An input starts late if nothing shows its start, and it would fail from power-on for want of what
 * an init does. `why` is then that failure. */
static bool starts_late(vp_detector *self, const vp_module *module, vp_diagnosis *why)
{
    vp_guess guess = vp_detector_guess(self);
    bool is_misspelt =
        guess.sure && (guess.mistake || !vp_chips_are_alike(guess.module->chip, module->chip));
    bool may_yet_light =
        !self->has_ended && is_amid_init(self->scratch) &&
        (self->source->options.live || !vp_panel_details(self->scratch).frames->pixels);
    if (!vp_sniffer_start_is_open(&self->sniffer) || is_misspelt || may_yet_light ||
        vp_recogniser_weigh(&self->sniffer.recogniser, module).has_start)
        return false;
    vp_panel *trial = vp_detector_replay(self, vp_detector_on_its_bus(self, module));
    bool is_late = fails_for_its_start(trial, why);
    vp_panel_free(trial);
    return is_late;
}

/* The first playing shows the depth and the addressing mode, and the second where the pixels go. */
static void play_from_ready(vp_detector *self, const vp_module *candidate)
{
    vp_module ready = *candidate;
    ready.row = vp_module_row(candidate);
    self->source->hardware->starts_ready = true;
    vp_hardware_know(self->source->hardware, VP_FACT_START, VP_GUESSED);
    if (candidate->chip->adapt)
        candidate->chip->adapt(self->scratch, VP_FACT(START), &ready);
    restart_scratch(self, &ready);
}

/* With no init to go by, a few commands that happen to fit are not enough. */
static bool is_evident(vp_detector *self, const vp_module *candidate)
{
    bool is_late = vp_hardware_starts_late(self->source->hardware);
    return self->named || !self->sniffer.recogniser.count ||
           !(is_late || vp_sniffer_start_is_open(&self->sniffer)) ||
           vp_recogniser_weigh(&self->sniffer.recogniser, candidate).score >= VP_SCORE_LIKELY ||
           ((is_late || vp_source_is_i2c(self->source)) &&
            vp_panel_details(self->scratch).frames->pixels >= FEWEST_PIXELS_OF_A_DRAWING);
}

bool vp_trial_has_seen_enough(const vp_detector *self, bool is_idle)
{
    const vp_panel *scratch = self->scratch;
    const vp_chip *chip = vp_panel_module(scratch)->chip;
    vp_details seen = vp_panel_details(scratch);
    vp_point memory = vp_module_memory(vp_panel_module(scratch));
    bool amid_init = is_amid_init(scratch);
    if (self->source->options.live && is_idle &&
        !vp_trial_has_choice(self, vp_panel_module(scratch)))
        return amid_init || seen.is_lit || seen.frames->pixels;
    if (amid_init && vp_sniffer_start_is_open(&self->sniffer))
        return false;
    if (vp_sniffer_may_start_late(&self->sniffer) &&
        seen.commands == self->commands_before_pixels && !is_idle)
        return false; /* only the end of the first write shows its depth */
    if (seen.frames->pixels >=
        (uint64_t)FRAMES_THAT_SHOW_THE_GLASS * (unsigned)(memory.x * memory.y))
        return true;
    if (!self->source->options.live || !seen.frames->pixels)
        return false;
    if (!seen.is_lit)
        return is_idle && vp_sniffer_start_is_open(&self->sniffer);
    return is_idle || !chip->fit ||
           chip->fit(scratch,
                     vp_choose(&self->sniffer.recogniser, scratch, !self->named, 0).module.row) >=
               VP_FIT_EXACT;
}

vp_trial_result vp_trial_conclude(vp_detector *self, const vp_module *candidate)
{
    vp_trial_start(self, candidate);
    vp_trial_result result = {choose(self, candidate)};
    result.is_late = starts_late(self, &result.choice.module, &result.if_whole);
    if (result.is_late || self->source->hardware->starts_ready) {
        play_from_ready(self, candidate);
        result.choice = choose(self, candidate);
    }
    result.is_evident = is_evident(self, candidate);
    vp_panel_free(self->scratch);
    self->scratch = NULL;
    return result;
}
