#include "frontend/session/responder.h"

#include "frontend/detect/module/detector.h"
#include "frontend/detect/wiring/display_search.h"

#define STAND_IN "ili9341" /* which has every read command */
#define I2C_STAND_IN "ssd1306"

enum {
    BYTES_BEFORE_AN_INIT = 8,
    GUESS_AT_EVERY_READ_UP_TO = 256
};

static bool can_be_read(const vp_module *module)
{
    return module->chip->output_bit;
}

/* Replaces the panel with one of this module that has seen the same traffic. */
static void answer_as(vp_responder *self, const vp_module *module)
{
    vp_source *source = self->source;
    vp_panel_free(self->panel);
    self->panel = NULL;
    self->knows_chip = true;
    if (self->master.is_i2c && !module->chip->has_i2c)
        module = vp_module_find(I2C_STAND_IN);
    if (!self->master.is_i2c && !can_be_read(module)) {
        self->master.stop_asking(self->master.self);
        return;
    }
    self->module = *module;
    self->module.row = vp_module_row(module);
    if (module != source->hardware->module) { /* the glass and the bus are still open */
        if (module->any_glass)
            self->module.glass.memory = (vp_point){0};
        if (self->master.has_nine_bits && module->chip->has_three_wire)
            self->module.framing = &vp_three_wire;
        if (self->master.is_i2c)
            self->module.framing = &vp_i2c;
    }
    self->panel = vp_detector_replay(source->detector, &self->module);
}

void vp_responder_settle(vp_responder *self)
{
    if (self->panel)
        answer_as(self, self->source->hardware->module);
}

void vp_responder_start(vp_source *source, vp_bus_master master)
{
    vp_responder *self = source->responder;
    const vp_hardware *stated = &source->options.stated;
    master.has_nine_bits |= stated->bus == VP_BUS_THREE_WIRE || (stated->pins.absent & VP_PIN_RS);
    *self = (vp_responder){source, master};
    const vp_module *known = source->hardware->module ? source->hardware->module
                             : stated->module         ? stated->module
                                                      : master.module;
    answer_as(self, known ? known : vp_module_find(STAND_IN));
    self->knows_chip = known;
}

static void try_to_recognise(vp_responder *self)
{
    const vp_recogniser *recogniser = vp_detector_traffic(self->source->detector);
    if (recogniser->count < self->next_guess)
        return;
    self->next_guess = recogniser->count + 1;
    if (recogniser->count > GUESS_AT_EVERY_READ_UP_TO)
        self->next_guess += recogniser->count / 8;
    const vp_module *module = vp_only_chip(recogniser, vp_recogniser_guess(recogniser));
    if (module)
        answer_as(self, module);
}

static void follow_read(vp_responder *self)
{
    uint8_t bits = 0;
    if (self->is_read == vp_panel_output(self->panel, &bits))
        return;
    self->is_read = !self->is_read;
    if (self->is_read) {
        self->opens_with_read |=
            vp_detector_traffic(self->source->detector)->count < BYTES_BEFORE_AN_INIT;
        self->was_asked = false;
    } else {
        self->lacked_miso |= !self->was_asked && !self->master.has_miso(self->master.self);
    }
}

void vp_responder_edges(vp_responder *self, const vp_edge *edges, size_t count)
{
    vp_panel_edges(self->panel, edges, count);
    follow_read(self);
}

void vp_responder_byte(vp_responder *self, vp_time start_ps, uint32_t hz, uint8_t value)
{
    vp_panel_byte(self->panel, start_ps, hz, value);
    follow_read(self);
}

bool vp_responder_answer(vp_responder *self, uint8_t *bits)
{
    if (self->is_read && !self->was_asked && !self->knows_chip)
        try_to_recognise(self);
    if (!self->panel || !vp_panel_output(self->panel, bits))
        return false;
    self->was_asked = true;
    if (!self->knows_chip) {
        self->lacked_chip = true;
        *bits = 0;
    } else if (!self->source->options.stated.module && !self->has_told_chip) {
        self->has_told_chip = true;
        vp_source_remark(self->source, VP_NOTE, 0,
                         "the firmware reads from the module, which answers as the %s that the "
                         "traffic is for. If the driver picks its init by the ID, name your chip "
                         "with --panel",
                         self->module.chip->name);
    }
    return true;
}

/* To another chip, the stand-in's read commands mean something else. */
void vp_responder_tell(vp_responder *self, bool is_last_chance)
{
    vp_source *source = self->source;
    if (!(self->lacked_chip || self->lacked_miso) || self->has_told_lack ||
        !(source->hardware->module || is_last_chance))
        return;
    const vp_module *module = source->hardware->module ? source->hardware->module
                              : self->knows_chip       ? &self->module
                                                 : vp_detector_likely_module(source->detector);
    self->has_told_lack = true;
    if (!self->panel || !(module ? can_be_read(module) : self->opens_with_read))
        return;
    self->has_unanswered_read = true;
    if (!module &&
        vp_detector_traffic(source->detector)->count < 2 * (size_t)BYTES_BEFORE_AN_INIT) {
        /* A read alone need not move RS, so it cannot be said to be missing. */
        vp_source_say(source, &(vp_event){.kind = VP_EVENT_QUALITY});
    }
    if (self->lacked_miso) {
        vp_source_remark(source, VP_NOTE, 0,
                         "the firmware reads from the module, but vpanel does not know on which "
                         "pin, so there is no answer. Name it with --pins miso=PIN, or say "
                         "miso=none");
    }
    if (self->lacked_chip || !self->knows_chip) {
        vp_source_remark(source, VP_NOTE, 0,
                         "the firmware reads from the module before vpanel knows the chip, so it "
                         "gets zeros. For real answers, name yours, as in --panel %s",
                         module ? module->info.name : STAND_IN);
    }
}

void vp_responder_stop(vp_responder *self)
{
    vp_panel_free(self->panel);
    self->panel = NULL;
}
