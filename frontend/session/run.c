#include "frontend/session/run.h"

#include "emu/base/text.h"
#include "emu/bus/losses.h"
#include "emu/panel/drive.h"
#include "emu/panel/inspect.h"
#include "frontend/base/hardware/setup.h"
#include "frontend/base/source/feed.h"
#include "frontend/detect/module/backlog.h"
#include "frontend/detect/module/choice.h"
#include "frontend/detect/module/sniffer.h"
#include "frontend/formats/readers/readers.h"

/* For somebody who is watching: how long to wait for what would settle the bus or the glass. */
#define PATIENCE_PS VP_MS(1500)

enum {
    FRAMES_THAT_SHOW_THE_GLASS = 3
};

typedef struct run {
    vp_source *source; /* its `module` is set once that is settled */
    vp_sink sink;
    vp_sniffer sniffer;
    vp_backlog backlog;
    const vp_module *named; /* by --panel, or by the input */
    vp_time candidate_ps;   /* since when the chip is named or guessed; else VP_NEVER */
    vp_panel *trial;        /* plays the backlog, to see which glass it is for */
    vp_time next_look_ps;   /* at that */
    bool lacks_rs, has_guessed_again, gave_up;
} run;

static bool check_rs(const run *self, const vp_module *module)
{
    if (!self->lacks_rs || vp_source_is_i2c(self->source) ||
        (module && !vp_framing_has_rs_pin(module->framing)))
        return true;
    bool is_export = self->source->format == &vp_spi_export_format;
    return vp_source_fail(
        self->source, 0,
        "the input has no RS (also called DC or A0), which tells commands from data.\n%s",
        is_export ? "A decoded SPI export has none: export the raw channels."
                  : "Name it with --pins rs=NAME.");
}

/* The module, or a copy that is strapped for I2C or 3-wire SPI. */
static const vp_module *on_its_bus(run *self, const vp_module *module)
{
    vp_source *source = self->source;
    const vp_sniffer *sniffer = &self->sniffer;
    bool has_nine_bits =
        sniffer->is_three_wire || vp_losses_are_nine_bit_words(&sniffer->bytes.serial);
    if (!(vp_source_is_i2c(source) ? module->chip->has_i2c
                                   : module->chip->has_three_wire && has_nine_bits))
        return module;
    source->strapped_module = *module;
    source->strapped_module.row = module;
    source->strapped_module.framing = vp_source_is_i2c(source) ? &vp_i2c : &vp_three_wire;
    return &source->strapped_module;
}

static bool check_bus(const run *self, const vp_module *module)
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

static bool note(const run *self, const char *text)
{
    return self->sink.take(self->sink.self,
                           &(vp_event){.kind = VP_EVENT_REMARK, .text = text, .severity = VP_NOTE});
}

static bool settle(run *self, const vp_module *row, vp_basis glass)
{
    vp_source *source = self->source;
    row += row->any_glass && !row->chip->fit; /* the chip has only one */
    const vp_module *module = on_its_bus(self, row);
    vp_error error = {""};
    if (!check_bus(self, module))
        return false;
    if (source->options.setup && !vp_setup_suits(source->options.setup, module, &error))
        return vp_source_fail(source, 0, "%s", error.text);
    source->hardware.module = module;
    vp_hardware_know(&source->hardware, VP_FACT_CHIP, self->named ? VP_STATED : glass);
    vp_hardware_know(&source->hardware, VP_FACT_GLASS, glass);
    if (source->on_settled)
        source->on_settled(source->responder);
    bool going =
        (module == row || source->options.stated.bus == VP_BUS_THREE_WIRE ||
         vp_source_is_i2c(source) ||
         note(self, "the words have 9 bits, so the bus is taken as 3-wire SPI")) &&
        check_rs(self, module) &&
        self->sink.take(self->sink.self, &(vp_event){.kind = VP_EVENT_MODULE, .module = module}) &&
        vp_backlog_replay(&self->backlog, self->sink);
    vp_backlog_free(&self->backlog);
    return going;
}

static bool feed_trial(void *trial, const vp_event *event)
{
    vp_feed(trial, event);
    return true;
}

static vp_panel *replay(void *user, const vp_module *module)
{
    const run *self = user;
    const vp_setup *setup = self->source->options.setup;
    vp_panel *panel = vp_setup_panel(setup ? setup : &(vp_setup){0}, module);
    vp_backlog_replay(&self->backlog, (vp_sink){feed_trial, panel});
    return panel;
}

static bool needs_trial(const run *self, const vp_module *candidate)
{
    return candidate->chip->fit &&
           (self->named ? self->named->any_glass : !candidate->is_preferred);
}

static void start_trial(run *self, const vp_module *candidate)
{
    if (self->trial && vp_panel_module(self->trial)->chip == candidate->chip)
        return;
    vp_panel_free(self->trial);
    self->trial = vp_must_have(vp_panel_new(on_its_bus(self, candidate)));
    if (vp_source_is_i2c(
            self->source)) /* so that a driver with the wrong address still shows its glass */
        vp_panel_move_i2c_address(self->trial, self->sniffer.i2c_address);
    if (self->source->options.stated.starts_ready)
        vp_panel_assume_ready(self->trial);
    vp_backlog_replay(&self->backlog, (vp_sink){feed_trial, self->trial});
}

static bool settle_on_best_fit(run *self, const vp_module *candidate)
{
    if (!needs_trial(self, candidate))
        return settle(self, candidate,
                      self->named            ? VP_STATED
                      : candidate->chip->fit ? VP_GUESSED
                                             : VP_SEEN);
    start_trial(self, candidate);
    const vp_recogniser *recogniser = &self->source->recogniser;
    vp_choice choice = vp_choose(recogniser, self->trial,
                                 !self->named && !vp_recogniser_guess(recogniser).mistake);
    const vp_module_info *info = &choice.module->info;
    char text[400] = "";
    vp_append(text, sizeof text, "%s, the module is taken as %s (%s, %dx%d)",
              recogniser->count ? "from the traffic" : "with no commands to go by", info->name,
              info->description, info->width, info->height);
    if (choice.rival && recogniser->count)
        vp_append(text, sizeof text, ", but %s fits as well", choice.rival->info.name);
    if (choice.module->chip->doubt && !self->named && recogniser->count)
        vp_append(text, sizeof text, "; %s", choice.module->chip->doubt);
    vp_append(text, sizeof text, "; for another, give --panel a name from 'vpanel list panels'");
    vp_panel_free(self->trial);
    self->trial = NULL;
    return note(self, text) && settle(self, choice.module, VP_GUESSED);
}

/* For when no more traffic will be waited for. */
static const vp_module *last_candidate(run *self)
{
    const vp_module *guess = vp_sniffer_conclude(&self->sniffer);
    return self->named ? self->named : guess;
}

/* For an input that has ended, or been given up on, with no module settled. */
static void conclude(run *self)
{
    vp_source *source = self->source;
    const vp_serial *serial = &self->sniffer.bytes.serial;
    source->input.is_stopped = false; /* what is said now is no echo of the stop */
    const vp_module *candidate = last_candidate(self);
    if (candidate) {
        settle_on_best_fit(self, candidate);
    } else if (vp_source_is_i2c(source)) {
        vp_source_fail_unknown_traffic(source, 0, vp_sniffer_describe_i2c(&self->sniffer).text);
    } else if (serial->latch_ps == VP_LONG_AGO && !self->sniffer.words.recogniser->count &&
               !source->recogniser.unframed && !self->gave_up) {
        /* That nothing was sent is a finding on any module, and the same one. */
        self->lacks_rs = false;
        settle(self, vp_module_at(0), VP_BY_DEFAULT);
    } else if (self->sniffer.is_three_wire || vp_losses_are_nine_bit_words(serial)) {
        vp_source_fail_unknown_traffic(source, 0, "9-bit words, as in 3-wire SPI");
    } else if (check_rs(self, NULL)) {
        vp_source_fail_unknown_traffic(source, 0, NULL);
    }
}

static bool trial_has_seen_enough(const run *self, bool is_idle)
{
    const vp_panel *trial = self->trial;
    vp_details seen = vp_panel_details(trial);
    vp_point memory = vp_module_memory(vp_panel_module(trial));
    if (seen.frames->pixels >=
        (uint64_t)FRAMES_THAT_SHOW_THE_GLASS * (unsigned)(memory.x * memory.y))
        return true;
    if (!self->source->options.live || !seen.is_lit || !seen.frames->pixels)
        return false;
    return is_idle ||
           vp_panel_module(trial)->chip->fit(
               trial, vp_choose(&self->source->recogniser, trial, !self->named).module) >=
               VP_FIT_EXACT;
}

static bool is_time_to_settle(run *self, const vp_module *candidate, const vp_event *event)
{
    const vp_source *source = self->source;
    bool may_yet_be_i2c = source->format == &vp_trace_format && candidate->chip->has_i2c &&
                          !vp_source_is_i2c(source) &&
                          self->sniffer.bytes.serial.latch_ps == VP_LONG_AGO;
    if (self->candidate_ps == VP_NEVER || may_yet_be_i2c)
        self->candidate_ps = source->now_ps;
    if (source->options.live && source->now_ps - self->candidate_ps > PATIENCE_PS)
        return true;
    if (candidate->chip->has_three_wire && !vp_sniffer_knows_the_bus(&self->sniffer))
        return false;
    if (!needs_trial(self, candidate))
        return true;
    start_trial(self, candidate);
    if (vp_panel_details(self->trial).frames->pixels &&
        !self->has_guessed_again) { /* the whole init says more */
        const vp_module *guess = last_candidate(self);
        self->sniffer.guessed = guess ? guess : candidate;
        self->has_guessed_again = true;
        start_trial(self, self->sniffer.guessed);
    }
    bool is_worth_a_look = event->kind == VP_EVENT_IDLE || source->now_ps >= self->next_look_ps;
    if (is_worth_a_look)
        self->next_look_ps = source->now_ps + VP_MS(5);
    return is_worth_a_look && trial_has_seen_enough(self, event->kind == VP_EVENT_IDLE);
}

/* --panel wins, but where it names only the chip, the input may name the glass. */
static void take_name(run *self, const vp_event *event)
{
    const vp_module *named = self->named;
    if (event->is_guess)
        self->sniffer.guessed = event->module;
    else if (!named || (named->any_glass && named->chip == event->module->chip))
        self->named = event->module;
}

static bool take_before_module(run *self, const vp_event *event)
{
    vp_source *source = self->source;
    if (event->kind == VP_EVENT_REMARK || event->kind == VP_EVENT_CONSOLE)
        return self->sink.take(self->sink.self, event);
    if (event->kind == VP_EVENT_MODULE) {
        take_name(self, event);
    } else if (event->kind != VP_EVENT_IDLE) {
        vp_backlog_add(&self->backlog, event);
        if (self->trial)
            vp_feed(self->trial, event);
    } else if (source->options.live && !self->sniffer.guessed && !vp_source_is_i2c(source)) {
        vp_guess guess = vp_recogniser_guess(&source->recogniser);
        self->sniffer.guessed = guess.sure ? guess.module : NULL;
    }

    const vp_module *candidate = self->named ? self->named : self->sniffer.guessed;
    if (!candidate && source->recogniser.count == VP_RECOGNISER_BYTES) {
        candidate = self->sniffer.guessed = vp_sniffer_conclude(&self->sniffer);
        self->gave_up = !candidate;
    }
    if (vp_backlog_is_full(&self->backlog) ||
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
    return source->hardware.module ||
           self->sink.take(self->sink.self,
                           &(vp_event){.kind = VP_EVENT_TIME, .time_ps = vp_event_end(event)});
}

static bool take(void *user, const vp_event *event)
{
    run *self = user;
    const vp_module *module = self->source->hardware.module;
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

static vp_serial *sole_decoder(void *user)
{
    const run *self = user;
    return self->source->hardware.module && self->sink.sole_decoder &&
                   vp_sniffer_is_done(&self->sniffer)
               ? self->sink.sole_decoder(self->sink.self)
               : NULL;
}

/* Where the traffic is not what the module expects, that comes before any missing command. */
static void name_first_cause(vp_source *source)
{
    const vp_module *module = source->hardware.module;
    vp_guess guess = source->guess;
    char cause[200] = "";
    char advice[200] = "";
    if (!guess.sure)
        return;
    if (!vp_chips_are_alike(guess.module->chip, module->chip)) {
        vp_append(cause, sizeof cause, "the driver is for the %s, but this module is the %s",
                  guess.module->chip->name, module->info.name);
        vp_append(advice, sizeof advice,
                  "Use a driver for the %s. If you have the other module, use --panel %s",
                  module->chip->name, guess.module->info.name);
        vp_source_suspect(source, VP_CAUSE_DRIVER, VP_NOWHERE, cause, advice);
    } else if (guess.mistake) {
        vp_source_suspect(source, VP_CAUSE_DRIVER, VP_NOWHERE, guess.mistake->cause,
                          guess.mistake->advice);
    }
}

bool vp_run(vp_source *source, vp_sink sink)
{
    const vp_module *named = source->options.stated.module;
    run self = {source, sink, .named = named, .candidate_ps = VP_NEVER};
    vp_sniffer_start(&self.sniffer, source);
    source->replay = replay;
    source->replayer = &self;
    if (named && !named->any_glass && !named->chip->has_three_wire)
        settle(&self, named, VP_STATED);
    bool whole = vp_read(source, (vp_sink){take, &self, sole_decoder});
    if (whole && !source->hardware.module &&
        (!vp_source_has_stopped(source) || source->reached_until || self.gave_up)) {
        conclude(&self);
        vp_source_add_firmware_status(source);
    }
    source->guess = vp_recogniser_guess(&source->recogniser);
    if (source->hardware.module && !vp_failed(&source->error))
        name_first_cause(source);
    source->replayer = NULL;
    vp_panel_free(self.trial);
    vp_backlog_free(&self.backlog);
    return !vp_failed(&source->error);
}
