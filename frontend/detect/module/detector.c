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

/* For somebody who is watching: how long to wait for what would settle the bus or the glass. */
#define PATIENCE_PS VP_MS(1500)

enum {
    FRAMES_THAT_SHOW_THE_GLASS = 3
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
    vp_guess guess;         /* the recogniser's ... */
    size_t guessed_from;    /* ... when it had so many bytes */
    vp_serial strictest;    /* the scratch panel's decoder, with limits that suit any glass */
    bool lacks_rs, has_guessed_again, gave_up;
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

/* Says what the traffic looks like, unless `looks` does. */
static bool fail_unknown(const vp_detector *self, uint64_t line, const char *looks)
{
    char seen[200] = "";
    if (!looks)
        vp_recogniser_describe(&self->sniffer.recogniser, seen, sizeof seen);
    return vp_source_fail(
        self->source, line,
        "cannot tell which module this is for: it fits no module that vpanel knows.\n"
        "The traffic is %s\n"
        "To see what a module would make of it, say --panel NAME: %s",
        looks ? looks : seen,
        vp_source_is_i2c(self->source) ? "ssd1306, ssd1309, sh1106" : vp_list_module_names().text);
}

bool vp_detector_fail(const vp_detector *self, uint64_t line)
{
    return fail_unknown(self, line, NULL);
}

static bool check_rs(const vp_detector *self, const vp_module *module)
{
    if (!self->lacks_rs || vp_source_is_i2c(self->source) ||
        (module && !vp_framing_has_rs_pin(module->framing)))
        return true;
    const char *advice = self->source->format->advice_without_rs;
    return vp_source_fail(
        self->source, 0,
        "the input has no RS (also called DC or A0), which tells commands from data.\n%s",
        advice ? advice : "Name it with --pins rs=NAME.");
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
    vp_hardware_know(hardware, VP_FACT_CHIP, is_chip_seen ? VP_SEEN : VP_GUESSED);
    vp_hardware_know_all(hardware, VP_FACTS_OF_THE_GLASS,
                         module->chip->adapt ? VP_GUESSED : VP_SEEN);
}

static bool settle(vp_detector *self, const vp_module *chosen)
{
    vp_source *source = self->source;
    chosen += chosen->any_glass && !chosen->chip->fit; /* the chip has only one */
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

static void start_scratch(vp_detector *self, const vp_module *candidate)
{
    if (self->scratch && vp_panel_module(self->scratch)->chip == candidate->chip)
        return;
    vp_panel_free(self->scratch);
    self->scratch = vp_must_have(vp_panel_new(on_its_bus(self, candidate)));
    /* A driver with the wrong address still shows its glass. */
    if (vp_source_is_i2c(self->source))
        vp_panel_move_i2c_address(self->scratch, self->sniffer.i2c_address);
    if (self->source->options.stated.starts_ready)
        vp_panel_assume_ready(self->scratch);
    vp_backlog_replay(&self->backlog, (vp_sink){feed_panel, self->scratch});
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

static bool settle_on_best_fit(vp_detector *self, const vp_module *candidate)
{
    if (!has_choice_of_glass(self, candidate))
        return settle(self, candidate);
    start_scratch(self, candidate);
    const vp_recogniser *recogniser = &self->sniffer.recogniser;
    vp_choice choice =
        vp_choose(recogniser, self->scratch,
                  !self->named && !vp_recogniser_guess(recogniser).mistake, open_facts(self));
    vp_panel_free(self->scratch);
    self->scratch = NULL;
    const vp_module *peer = self->source->options.peer;
    if (peer && !self->named && vp_chips_are_alike(peer->chip, candidate->chip) &&
        (peer->chip == choice.module.chip || !vp_is_only_chip(recogniser, &choice.module))) {
        choice = (vp_choice){*peer};
        choice.module.row = vp_module_row(peer);
        choice.module.framing = choice.module.row->framing;
    }
    self->module = choice.module;
    return note(self, vp_describe_choice(&choice, recogniser->count, self->named).text) &&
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
    const vp_serial *serial = &self->sniffer.bytes.serial;
    vp_source_set_stopped(source, false); /* what is said now is no echo of the stop */
    const vp_module *candidate = last_candidate(self);
    if (candidate) {
        settle_on_best_fit(self, candidate);
    } else if (vp_source_is_i2c(source)) {
        fail_unknown(self, 0, vp_sniffer_describe_i2c(&self->sniffer).text);
    } else if (serial->latch_ps == VP_LONG_AGO && !self->sniffer.words.recogniser->count &&
               !self->sniffer.recogniser.unframed && !self->gave_up) {
        /* That nothing was sent is a finding on any module, and the same one. */
        self->lacks_rs = false;
        settle(self, vp_module_at(0));
    } else if (self->sniffer.is_three_wire || vp_losses_are_nine_bit_words(serial)) {
        fail_unknown(self, 0, "9-bit words, as in 3-wire SPI");
    } else if (check_rs(self, NULL)) {
        fail_unknown(self, 0, NULL);
    }
}

static bool glass_is_evident(const vp_detector *self, bool is_idle)
{
    const vp_panel *scratch = self->scratch;
    const vp_chip *chip = vp_panel_module(scratch)->chip;
    vp_details seen = vp_panel_details(scratch);
    vp_point memory = vp_module_memory(vp_panel_module(scratch));
    if (seen.frames->pixels >=
        (uint64_t)FRAMES_THAT_SHOW_THE_GLASS * (unsigned)(memory.x * memory.y))
        return true;
    if (!self->source->options.live || !seen.is_lit || !seen.frames->pixels)
        return false;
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
    if (self->candidate_ps == VP_NEVER || may_yet_be_i2c)
        self->candidate_ps = source->now_ps;
    if (source->options.live && source->now_ps - self->candidate_ps > PATIENCE_PS)
        return true;
    if (candidate->chip->has_three_wire && !vp_sniffer_knows_the_bus(&self->sniffer))
        return false;
    if (!has_choice_of_glass(self, candidate))
        return true;
    start_scratch(self, candidate);
    if (vp_panel_details(self->scratch).frames->pixels &&
        !self->has_guessed_again) { /* the whole init says more */
        const vp_module *guess = last_candidate(self);
        self->sniffer.guessed = guess ? guess : candidate;
        self->has_guessed_again = true;
        start_scratch(self, self->sniffer.guessed);
    }
    bool is_worth_a_look = event->kind == VP_EVENT_IDLE || source->now_ps >= self->next_look_ps;
    if (is_worth_a_look)
        self->next_look_ps = source->now_ps + VP_MS(5);
    return is_worth_a_look && glass_is_evident(self, event->kind == VP_EVENT_IDLE);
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
    if (self->named && !self->named->any_glass && !self->named->chip->has_three_wire)
        settle(self, self->named);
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
