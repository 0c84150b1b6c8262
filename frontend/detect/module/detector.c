#include "frontend/detect/module/detector.h"

#include "emu/base/text.h"
#include "emu/bus/losses.h"
#include "emu/panel/inspect.h"
#include "emu/panel/timing.h"
#include "frontend/base/hardware/names.h"
#include "frontend/base/source/feed.h"
#include "frontend/detect/module/trial.h"
#include "frontend/detect/module/unknown.h"

/* For somebody who is watching: how long to wait for what would settle the bus or the glass. */
#define PATIENCE_PS VP_MS(1500)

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

const vp_module *vp_detector_on_its_bus(vp_detector *self, const vp_module *module)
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
    const vp_module *module = vp_detector_on_its_bus(self, chosen);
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

static bool note_late_start(const vp_detector *self, const vp_diagnosis *why)
{
    char text[600] = "";
    vp_append(text, sizeof text,
              "no reset and %s init come first, so the module is shown as if it had had both",
              *why->cause ? "only part of an" : "no");
    if (!self->named)
        vp_append(text, sizeof text,
                  "; drawing alone says little about the chip, so name yours with --panel");
    if (*why->cause)
        vp_append(text, sizeof text, ". If that is the whole init, it fails: %s", why->cause);
    return note(self, text);
}

static bool settle_on_best_fit(vp_detector *self, const vp_module *candidate)
{
    if (!vp_trial_is_needed(self, candidate))
        return settle(self, vp_module_glass(candidate));
    vp_trial_result trial = vp_trial_conclude(self, candidate);
    if (!trial.is_evident)
        return check_rs(self, NULL) && vp_detector_fail(self, 0);
    self->module = trial.choice.module;
    return (!vp_trial_has_choice(self, candidate) ||
            note(self,
                 vp_describe_choice(&trial.choice, self->sniffer.recogniser.count, self->named)
                     .text)) &&
           (!trial.is_late || note_late_start(self, &trial.if_whole)) &&
           settle(self, &self->module);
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
    if (!vp_trial_is_needed(self, candidate))
        return true;
    vp_trial_start(self, candidate);
    if (vp_panel_details(self->scratch).frames->pixels &&
        !self->has_guessed_again) { /* the whole init says more */
        const vp_module *guess = last_candidate(self);
        self->sniffer.guessed = guess ? guess : candidate;
        self->has_guessed_again = true;
        vp_trial_start(self, self->sniffer.guessed);
        self->commands_before_pixels = vp_panel_details(self->scratch).commands;
        if (vp_recogniser_weigh(&self->sniffer.recogniser, self->sniffer.guessed).has_start)
            vp_hardware_know(source->hardware, VP_FACT_START, VP_SEEN);
    }
    bool is_worth_a_look = event->kind == VP_EVENT_IDLE || source->now_ps >= self->next_look_ps;
    if (is_worth_a_look)
        self->next_look_ps = source->now_ps + VP_MS(5);
    return is_worth_a_look && vp_trial_has_seen_enough(self, event->kind == VP_EVENT_IDLE);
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
    if (self->named && !self->named->chip->has_three_wire && !vp_trial_is_needed(self, self->named))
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
