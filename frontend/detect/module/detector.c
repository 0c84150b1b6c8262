#include "frontend/detect/module/detector.h"

#include "emu/base/text.h"
#include "emu/bus/losses.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "emu/panel/timing.h"
#include "frontend/base/hardware/names.h"
#include "frontend/base/source/feed.h"
#include "frontend/detect/module/backlog.h"
#include "frontend/detect/module/choice.h"
#include "frontend/detect/module/sniffer.h"
#include "frontend/detect/module/start.h"
#include "frontend/detect/module/unknown.h"

/* For somebody who is watching: how long to wait for what would settle the bus or the glass. */
#define PATIENCE_PS VP_MS(1500)

enum {
    FRAMES_THAT_SHOW_THE_GLASS = 3,
    FEWEST_PIXELS_OF_A_DRAWING = 256
};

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

const vp_recogniser *vp_detector_traffic(const vp_detector *self)
{
    return &self->sniffer.recogniser;
}

vp_guess vp_detector_guess(vp_detector *self)
{
    const vp_recogniser *recogniser = &self->sniffer.recogniser;
    if (self->guessed_from < VP_RECOGNISER_BYTES || recogniser->count < VP_RECOGNISER_BYTES)
        self->guess = vp_recogniser_guess(recogniser);
    self->guessed_from = recogniser->count;
    return self->guess;
}

const vp_module *vp_detector_likely_module(const vp_detector *self)
{
    return vp_sniffer_likely_module(&self->sniffer);
}

void vp_detector_forget(vp_detector *self)
{
    self->sniffer.recogniser = (vp_recogniser){0};
}

void vp_detector_add_unframed(vp_detector *self, vp_transfer_kind kind, uint8_t value,
                              bool opens_transfer)
{
    vp_recogniser *recogniser = &self->sniffer.recogniser;
    if (!recogniser->unframed) /* what came off the wire is of no use beside these */
        recogniser->count = self->guessed_from = 0;
    vp_recogniser_add_unframed(recogniser, kind, value, opens_transfer);
}

bool vp_detector_has_seen_enough(vp_detector *self)
{
    size_t count = self->sniffer.recogniser.count;
    bool is_due = count >= self->guessed_from + self->guessed_from / 16;
    return (is_due && vp_detector_guess(self).sure) || count == VP_RECOGNISER_BYTES;
}

bool vp_detector_fail(const vp_detector *self, uint64_t line)
{
    return vp_fail_unknown_module(self->source, &self->sniffer, line);
}

static bool check_rs(const vp_detector *self, const vp_module *module)
{
    return !self->lacks_rs || vp_source_is_i2c(self->source) ||
           (module && !vp_framing_has_rs_pin(module->framing)) ||
           vp_fail_for_rs(self->source, module);
}

/* The module, or a copy that is strapped for I2C or 3-wire SPI and lasts until the next call. */
static const vp_module *on_its_bus(vp_detector *self, const vp_module *module)
{
    vp_source *source = self->source;
    const vp_sniffer *sniffer = &self->sniffer;
    bool has_nine_bits =
        sniffer->is_three_wire || vp_losses_are_nine_bit_words(&sniffer->bytes.serial);
    if (!(vp_source_is_i2c(source) ? module->chip->has_i2c
                                   : module->chip->has_three_wire && has_nine_bits))
        return module;
    self->module = *module;
    self->module.row = vp_module_row(module);
    self->module.framing = vp_source_is_i2c(source) ? &vp_i2c : &vp_three_wire;
    return &self->module;
}

static bool check_bus(const vp_detector *self, const vp_module *module)
{
    const vp_source *source = self->source;
    if (module->chip->has_i2c ||
        !(vp_source_is_i2c(source) || source->options.stated.bus == VP_BUS_I2C))
        return true;
    return vp_source_fail(self->source, 0,
                          "the bus is I2C, which the %s does not have in vpanel.\n"
                          "The ssd1306, ssd1309 and sh1106 have it.",
                          module->info.name);
}

static bool note(const vp_detector *self, const char *text)
{
    return self->sink.take(self->sink.self,
                           &(vp_event){.kind = VP_EVENT_REMARK, .text = text, .severity = VP_NOTE});
}

/* The chip is seen if the traffic fits none of its relatives as well. */
static void describe_module(vp_detector *self, const vp_module *module)
{
    vp_hardware *hardware = self->source->hardware;
    hardware->module = module;
    if (module->framing == &vp_three_wire)
        vp_hardware_set_bus(hardware, VP_BUS_THREE_WIRE, VP_SEEN);
    if (!self->named && !self->sniffer.recogniser.count && !vp_source_is_i2c(self->source))
        return; /* it is a stand-in */
    bool is_chip_seen = !self->named && vp_is_only_chip(&self->sniffer.recogniser, module);
    vp_hardware_know(hardware, VP_FACT_DISPLAY, VP_SEEN);
    vp_hardware_know(hardware, VP_FACT_ADDRESS, VP_GUESSED);
    vp_hardware_know(hardware, VP_FACT_START,
                     vp_hardware_starts_late(hardware) ? VP_GUESSED : VP_SEEN);
    vp_hardware_know(hardware, VP_FACT_MEMORY, hardware->starts_ready ? VP_GUESSED : VP_SEEN);
    vp_hardware_know(hardware, VP_FACT_CHIP, is_chip_seen ? VP_SEEN : VP_GUESSED);
    vp_hardware_know_all(hardware, VP_FACTS_OF_THE_GLASS,
                         module->chip->adapt ? VP_GUESSED : VP_SEEN);
}

static bool settle(vp_detector *self, const vp_module *chosen)
{
    vp_source *source = self->source;
    const vp_module *module = on_its_bus(self, chosen);
    vp_error error = {""};
    if (!check_bus(self, module))
        return false;
    if (!vp_setup_suits(&source->options.setup, module, &error))
        return vp_source_fail(source, 0, "%s", error.text);
    describe_module(self, module);
    bool going =
        (module->framing != &vp_three_wire || source->options.stated.bus == VP_BUS_THREE_WIRE ||
         note(self, "the words have 9 bits, so the bus is taken as 3-wire SPI")) &&
        check_rs(self, module) &&
        self->sink.take(self->sink.self, &(vp_event){.kind = VP_EVENT_MODULE, .module = module}) &&
        vp_backlog_replay(&self->backlog, self->sink);
    vp_backlog_free(&self->backlog);
    return going;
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

static bool has_choice_of_glass(const vp_detector *self, const vp_module *candidate)
{
    return candidate->chip->adapt && !(vp_facts_named_by(self->named) & VP_FACT(GLASS));
}

static void restart_scratch(vp_detector *self, const vp_module *module)
{
    vp_panel *panel = vp_setup_panel(&self->source->options.setup, on_its_bus(self, module));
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

static void start_scratch(vp_detector *self, const vp_module *candidate)
{
    if (!self->scratch || vp_panel_module(self->scratch)->chip != candidate->chip)
        restart_scratch(self, candidate);
}

/* Whether the traffic must be played before the module and its state can be settled. */
static bool needs_a_trial(const vp_detector *self, const vp_module *candidate)
{
    return has_choice_of_glass(self, candidate) || vp_sniffer_start_is_open(&self->sniffer) ||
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
    if (!has_choice_of_glass(self, candidate)) {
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
        !self->has_ended && vp_is_amid_init(self->scratch) &&
        (self->source->options.live || !vp_panel_details(self->scratch).frames->pixels);
    if (!vp_sniffer_start_is_open(&self->sniffer) || is_misspelt || may_yet_light ||
        vp_recogniser_weigh(&self->sniffer.recogniser, module).has_start)
        return false;
    vp_panel *trial = vp_detector_replay(self, on_its_bus(self, module));
    bool is_late = vp_fails_for_its_start(trial, why);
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
           (is_late &&
            vp_panel_details(self->scratch).frames->pixels >= FEWEST_PIXELS_OF_A_DRAWING);
}

static bool note_late_start(const vp_detector *self, const vp_diagnosis *why)
{
    char text[600] = "";
    vp_append(text, sizeof text,
              "no reset and %s init come first, so the module is shown as if it had had both",
              *why->cause ? "only part of an" : "no");
    if (*why->cause)
        vp_append(text, sizeof text, ". If that is the whole init, it fails: %s", why->cause);
    return note(self, text);
}

static bool settle_on_best_fit(vp_detector *self, const vp_module *candidate)
{
    if (!needs_a_trial(self, candidate))
        return settle(self, vp_module_glass(candidate));
    start_scratch(self, candidate);
    vp_choice choice = choose(self, candidate);
    vp_diagnosis why = {0};
    bool is_late = starts_late(self, &choice.module, &why);
    if (is_late || self->source->hardware->starts_ready) {
        play_from_ready(self, candidate);
        choice = choose(self, candidate);
    }
    if (!is_evident(self, candidate))
        return check_rs(self, NULL) && vp_detector_fail(self, 0);
    vp_panel_free(self->scratch);
    self->scratch = NULL;
    self->module = choice.module;
    return (!has_choice_of_glass(self, candidate) ||
            note(self,
                 vp_describe_choice(&choice, self->sniffer.recogniser.count, self->named).text)) &&
           (!is_late || note_late_start(self, &why)) && settle(self, &self->module);
}

/* For when no more traffic will be waited for. */
static const vp_module *last_candidate(vp_detector *self)
{
    const vp_module *guess = vp_sniffer_conclude(&self->sniffer);
    return self->named ? self->named : guess;
}

/* For an input that has ended, or been given up on, with no module settled. */
static void conclude(vp_detector *self)
{
    vp_source *source = self->source;
    const vp_sniffer *sniffer = &self->sniffer;
    const vp_basis *basis = source->hardware->basis;
    vp_source_set_stopped(source, false); /* what is said now is no echo of the stop */
    self->has_ended = true;
    const vp_module *candidate = last_candidate(self);
    bool is_silent = sniffer->bytes.serial.latch_ps == VP_LONG_AGO &&
                     !sniffer->words.recogniser->count && !sniffer->recogniser.unframed &&
                     !self->gave_up && !vp_source_is_i2c(source);
    bool has_nine_bits =
        sniffer->is_three_wire || vp_losses_are_nine_bit_words(&sniffer->bytes.serial);
    if (candidate) {
        settle_on_best_fit(self, candidate);
    } else if (is_silent && (basis[VP_FACT_DISPLAY] || basis[VP_FACT_RS] == VP_STATED)) {
        /* That nothing was sent is a finding on any module, and the same one. */
        self->lacks_rs = false;
        settle(self, vp_module_at(0));
    } else if (is_silent || has_nine_bits || check_rs(self, NULL)) {
        vp_detector_fail(self, 0);
    }
}

static bool has_drawn_enough(const vp_detector *self, bool is_idle)
{
    const vp_panel *scratch = self->scratch;
    const vp_chip *chip = vp_panel_module(scratch)->chip;
    vp_details seen = vp_panel_details(scratch);
    vp_point memory = vp_module_memory(vp_panel_module(scratch));
    bool is_amid_init = vp_is_amid_init(scratch);
    if (self->source->options.live && is_idle &&
        !has_choice_of_glass(self, vp_panel_module(scratch)))
        return is_amid_init || seen.is_lit || seen.frames->pixels;
    if (is_amid_init && vp_sniffer_start_is_open(&self->sniffer))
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

static bool is_time_to_settle(vp_detector *self, const vp_module *candidate, const vp_event *event)
{
    const vp_source *source = self->source;
    bool may_yet_be_i2c = source->format && source->format->names_bus_late &&
                          candidate->chip->has_i2c && !vp_source_is_i2c(source) &&
                          self->sniffer.bytes.serial.latch_ps == VP_LONG_AGO;
    bool awaits_start = vp_sniffer_start_is_open(&self->sniffer) && !self->sniffer.recogniser.count;
    if (self->candidate_ps == VP_NEVER || may_yet_be_i2c || awaits_start)
        self->candidate_ps = source->now_ps;
    if (source->options.live && source->now_ps - self->candidate_ps > PATIENCE_PS)
        return true;
    if (candidate->chip->has_three_wire && !vp_sniffer_knows_the_bus(&self->sniffer))
        return false;
    if (!needs_a_trial(self, candidate))
        return true;
    start_scratch(self, candidate);
    if (vp_panel_details(self->scratch).frames->pixels &&
        !self->has_guessed_again) { /* the whole init says more */
        const vp_module *guess = last_candidate(self);
        self->sniffer.guessed = guess ? guess : candidate;
        self->has_guessed_again = true;
        start_scratch(self, self->sniffer.guessed);
        self->commands_before_pixels = vp_panel_details(self->scratch).commands;
        if (vp_recogniser_weigh(&self->sniffer.recogniser, self->sniffer.guessed).has_start)
            vp_hardware_know(source->hardware, VP_FACT_START, VP_SEEN);
    }
    bool is_worth_a_look = event->kind == VP_EVENT_IDLE || source->now_ps >= self->next_look_ps;
    if (is_worth_a_look)
        self->next_look_ps = source->now_ps + VP_MS(5);
    return is_worth_a_look && has_drawn_enough(self, event->kind == VP_EVENT_IDLE);
}

/* --panel wins, but where it names only the chip, the input may name the glass. */
static void take_name(vp_detector *self, const vp_event *event)
{
    const vp_module *named = self->named;
    if (event->is_guess)
        self->sniffer.guessed = event->module;
    else if (!named || (named->any_glass && named->chip == event->module->chip)) {
        self->named = event->module;
        vp_hardware_know_all(self->source->hardware, vp_facts_named_by(self->named), VP_STATED);
    }
}

static bool take_before_module(vp_detector *self, const vp_event *event)
{
    vp_source *source = self->source;
    if (event->kind == VP_EVENT_REMARK || event->kind == VP_EVENT_CONSOLE)
        return self->sink.take(self->sink.self, event);
    if (event->kind == VP_EVENT_MODULE) {
        take_name(self, event);
    } else if (event->kind != VP_EVENT_IDLE) {
        vp_backlog_add(&self->backlog, event);
        if (self->scratch)
            vp_feed(self->scratch, event);
    } else if (source->options.live && !self->sniffer.guessed && !vp_source_is_i2c(source)) {
        vp_guess guess = vp_recogniser_guess(&self->sniffer.recogniser);
        self->sniffer.guessed = guess.sure ? guess.module : NULL;
    }

    const vp_module *candidate = self->named ? self->named : self->sniffer.guessed;
    if (!candidate && self->sniffer.recogniser.count == VP_RECOGNISER_BYTES) {
        candidate = self->sniffer.guessed = vp_sniffer_conclude(&self->sniffer);
        self->gave_up = !candidate;
    }
    if (vp_backlog_is_full(&self->backlog, self->sniffer.skips_pixels) ||
        (candidate && is_time_to_settle(self, candidate, event))) {
        candidate = last_candidate(self);
        self->gave_up = !candidate;
        if (candidate && !settle_on_best_fit(self, candidate))
            return false;
    }
    if (self->gave_up) /* the error waits for the reader's remarks, which may explain it */
        return false;
    if (event->kind == VP_EVENT_IDLE)
        return self->sink.take(self->sink.self, event);
    return source->hardware->module ||
           self->sink.take(self->sink.self,
                           &(vp_event){.kind = VP_EVENT_TIME, .time_ps = vp_event_end(event)});
}

static bool take(void *user, const vp_event *event)
{
    vp_detector *self = user;
    const vp_module *module = self->source->hardware->module;
    vp_sniffer_feed(&self->sniffer, event);
    if (event->kind == VP_EVENT_QUALITY) {
        self->lacks_rs = event->quality.lacks_rs;
        if (module && !check_rs(self, module))
            return false;
    }
    if (module && vp_source_is_i2c(self->source) && !check_bus(self, module))
        return false;
    if (!module)
        return take_before_module(self, event);
    return event->kind == VP_EVENT_MODULE || self->sink.take(self->sink.self, event);
}

/* Whether the module will have the scratch panel's bus, and the limits of one of its family. */
static bool knows_family(vp_detector *self)
{
    const vp_source_options *options = &self->source->options;
    if (!self->scratch || !self->has_guessed_again || vp_source_is_i2c(self->source) ||
        options->stated.basis[VP_FACT_BUS] || vp_setup_has_limits(&options->setup))
        return false;
    const vp_module *last = self->named ? self->named : vp_detector_guess(self).module;
    return last && vp_chips_are_alike(last->chip, vp_panel_module(self->scratch)->chip);
}

/* While only the glass is open, traffic that keeps the limits of the whole family can be held back
 * as bits, which are a twentieth as many as its edges. */
static const vp_serial *decoder_for_now(vp_detector *self)
{
    if (!knows_family(self))
        return NULL;
    self->strictest = *vp_panel_details(self->scratch).decoder;
    const vp_module *row = NULL;
    for (size_t i = 0; (row = vp_module_at(i)); i++) {
        if (vp_chips_are_alike(row->chip, vp_panel_module(self->scratch)->chip))
            vp_timing_include(self->scratch, row, self->strictest.min_ps);
    }
    return &self->strictest;
}

static const vp_serial *sole_decoder(void *user, const vp_serial *for_now)
{
    vp_detector *self = user;
    if (!self->sink.sole_decoder || !vp_sniffer_is_done(&self->sniffer))
        return NULL;
    if (self->source->hardware->module)
        return self->sink.sole_decoder(self->sink.self, for_now);
    return self->sink.sole_decoder(self->sink.self, decoder_for_now(self));
}

vp_detector *vp_detector_new(vp_source *source)
{
    vp_detector *self = vp_alloc(1, sizeof *self);
    self->source = source;
    self->named = source->options.stated.module;
    self->candidate_ps = VP_NEVER;
    self->backlog.packed.host = source->options.host;
    vp_sniffer_start(&self->sniffer, source->hardware,
                     source->options.stated.bus == VP_BUS_THREE_WIRE);
    return self;
}

void vp_detector_free(vp_detector *self)
{
    vp_panel_free(self->scratch);
    vp_backlog_free(&self->backlog);
    free(self);
}

void vp_detector_start(vp_detector *self)
{
    self->sink = self->source->sink;
    self->source->sink = (vp_sink){take, self, sole_decoder};
    if (self->named && !self->named->chip->has_three_wire && !needs_a_trial(self, self->named))
        settle(self, vp_module_glass(self->named));
}

void vp_detector_finish(vp_detector *self)
{
    vp_source *source = self->source;
    bool was_called_off = vp_source_has_stopped(source) && !source->reached_until && !self->gave_up;
    if (source->hardware->module || vp_failed(source->input->error) || was_called_off)
        return;
    conclude(self);
    vp_source_add_firmware_status(source);
}
