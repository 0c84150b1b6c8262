/* Runs firmware, with a probe whose output becomes the source's events. */
#include "frontend/avr/firmware/firmware.h"

#include <stdio.h>

#include "emu/base/text.h"
#include "emu/chip/findings.h"
#include "frontend/avr/firmware/inputs.h"
#include "frontend/avr/firmware/mcu.h"
#include "frontend/avr/firmware/survey.h"
#include "frontend/avr/part/i2c_probe.h"
#include "frontend/avr/pins/i2c_survey.h"
#include "frontend/avr/pins/pin_names.h"
#include "frontend/base/alloc.h"
#include "frontend/session/session.h"

/* After the firmware has stopped, a viewer is given time for the glass to catch up. */
#define TIME_AFTER_STOP_PS VP_MS(100)

/* Stands between the probe and the source, so that a pin that was found wrongly does no harm. */
typedef struct connector {
    vp_source *source;
    vp_firmware_wiring wiring;
    vp_time start_ps; /* of the firmware, which may start over */
    bool doubted_reset;
    vp_probe *probe;   /* on SPI */
    vp_i2c_probe *i2c; /* or else */
    vp_edge queue[64]; /* of I2C: the responder needs each edge at once, but the source does not */
    size_t queued;
} connector;

/* Later on, a pin that was pulsed like RESET may turn out to be an LED. */
static vp_edge correct_levels(connector *lcd, vp_edge edge)
{
    const vp_firmware_wiring *wiring = &lcd->wiring;
    edge.levels |= wiring->rs_stays_high ? VP_PIN_RS : 0U;
    if ((edge.levels & VP_PIN_RESET) || !(wiring->found & VP_PIN_RESET) ||
        edge.time_ps - lcd->start_ps <= wiring->reset_end_ps)
        return edge;
    if (!lcd->doubted_reset) {
        vp_avr_pin pin = wiring->pins.reset;
        vp_source_remark(lcd->source, VP_NOTE, edge.origin,
                         "P%c%u goes low again. That is ignored, because it may be an LED. If it "
                         "is RESET, say --pins reset=P%c%u",
                         pin.port, pin.bit, pin.port, pin.bit);
    }
    lcd->doubted_reset = true;
    edge.levels |= VP_PIN_RESET;
    return edge;
}

static void pass_on(connector *lcd, const vp_edge *edges, size_t count)
{
    if (lcd->source->responder->panel)
        vp_responder_edges(lcd->source->responder, edges, count);
    vp_source_emit_edges(lcd->source, edges, count);
}

static void on_edges(void *self, const vp_edge *edges, size_t count)
{
    connector *lcd = self;
    uint32_t always_high = VP_PIN_RESET;
    for (size_t i = 0; (lcd->wiring.found & VP_PIN_RESET) && i < count; i++)
        always_high &= edges[i].levels;
    if (always_high && !lcd->wiring.rs_stays_high) {
        pass_on(lcd, edges, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        vp_edge edge = correct_levels(lcd, edges[i]);
        pass_on(lcd, &edge, 1);
    }
}

static void on_byte(void *self, const vp_spi_byte *byte, vp_origin origin)
{
    connector *lcd = self;
    if (lcd->wiring.saw_no_traffic) { /* a key in the window has moved the firmware on */
        lcd->wiring.saw_no_traffic = false;
        vp_source_emit_quality(lcd->source, (vp_input_quality){.lacks_rs = true});
    }
    if (lcd->source->responder->panel)
        vp_responder_byte(lcd->source->responder, byte->start_ps, byte->hz, byte->value);
    vp_clock clock = {0};
    vp_clock_start(&clock, byte->start_ps, byte->hz);
    vp_source_emit_bytes(lcd->source, &clock, &byte->value, 1, origin);
}

static void on_fault(void *self, const vp_rule *rule, vp_edge at, const char *message)
{
    const connector *lcd = self;
    vp_source_emit(lcd->source, &(vp_event){.kind = VP_EVENT_FAULT,
                                            .time_ps = at.time_ps,
                                            .origin = at.origin,
                                            .text = message,
                                            .rule = rule});
}

static bool answer(void *self, uint8_t *bits)
{
    return vp_responder_answer(((connector *)self)->source->responder, bits);
}

static bool has_miso(void *self)
{
    const vp_probe *probe = self;
    return probe->miso.wired.port || vp_probe_miso_pin(probe).port;
}

static void stop_asking(void *self)
{
    vp_probe *probe = self;
    probe->output.answer = NULL;
    vp_miso_release(&probe->miso);
}

static void flush_queue(connector *lcd)
{
    if (lcd->queued)
        vp_source_emit_edges(lcd->source, lcd->queue, lcd->queued);
    lcd->queued = 0;
}

static void on_i2c_edge(void *self, const vp_edge *edge)
{
    connector *lcd = self;
    vp_edge *queued = &lcd->queue[lcd->queued++];
    *queued = correct_levels(lcd, *edge);
    vp_panel_edges(lcd->source->responder->panel, queued, 1);
    if (lcd->queued == VP_COUNT(lcd->queue))
        flush_queue(lcd);
}

static bool pulls_sda(void *self)
{
    return vp_panel_pulls_sda(((connector *)self)->source->responder->panel);
}

static void plug_in(connector *lcd, const vp_mcu *mcu)
{
    const vp_simavr_wiring *pins = &lcd->wiring.pins;
    if (!lcd->wiring.is_i2c) {
        vp_probe_output output = {on_edges, on_byte, on_fault, lcd, answer};
        lcd->probe = vp_must_have(vp_probe_attach(mcu->avr, pins, mcu->stacks, output));
    }
    vp_responder_start(lcd->source,
                       (vp_bus_master){lcd->wiring.is_i2c, lcd->wiring.has_nine_bits,
                                       lcd->wiring.module, has_miso, stop_asking, lcd->probe});
    if (lcd->wiring.is_i2c) {
        vp_i2c_output output = {on_i2c_edge, pulls_sda, lcd};
        lcd->i2c = vp_must_have(vp_i2c_probe_attach(mcu->avr, pins, mcu->stacks, output));
    }
}

/* Puts out what is queued, and gives the time up to which that is all. */
static vp_time settle(connector *lcd)
{
    vp_time time_ps =
        lcd->i2c ? vp_i2c_probe_settled_ps(lcd->i2c) : vp_probe_settled_ps(lcd->probe);
    flush_queue(lcd);
    return time_ps;
}

static void unplug(connector *lcd)
{
    if (lcd->i2c)
        vp_i2c_probe_detach(lcd->i2c);
    else
        vp_probe_detach(lcd->probe);
    vp_responder_tell(lcd->source->responder, true);
    vp_responder_stop(lcd->source->responder);
}

static void locate(void *stacks, vp_origin origin, vp_place *place)
{
    vp_frame frame = vp_stacks_describe(stacks, origin, place->detail, sizeof place->detail);
    if (frame.file) {
        snprintf(place->file, sizeof place->file, "%s", frame.file);
        place->line = frame.line;
    }
}

static void release(void *stacks)
{
    vp_stacks_free(stacks);
}

static void report_restart(vp_mcu *mcu, connector *lcd)
{
    vp_edge at = {settle(lcd), mcu->trouble_origin};
    lcd->start_ps = at.time_ps;
    on_fault(lcd, &vp_common_rules[VP_RULE_RESTART], at, mcu->restart);
    mcu->restart[0] = '\0';
    mcu->trouble_origin = 0;
}

static void run(vp_mcu *mcu, connector *lcd)
{
    vp_source *source = mcu->source;
    vp_source_options *options = &source->options;
    source->runs_for_ever = true;
    if (!options->has_until && !options->endless && !options->firmware.gdb_port) {
        options->has_until = true;
        options->until_ps = VP_DEFAULT_FIRMWARE_TIME_PS;
    }

    avr_t *avr = mcu->avr;
    bool going = true;
    while (going && !vp_mcu_is_done(mcu)) {
        vp_mcu_run(mcu);
        if (mcu->restart[0])
            report_restart(mcu, lcd);
        vp_responder_tell(source->responder, false);
        vp_mcu_note_other_devices(mcu, lcd->i2c ? source->responder->panel : NULL);
        double fraction =
            options->has_until ? (double)source->now_ps / ((double)options->until_ps + 1) : -1;
        going = vp_source_emit_time(source, settle(lcd)) && vp_source_tick(source, fraction);
        if (avr->state == cpu_Stopped)
            vp_source_emit(source, &(vp_event){.kind = VP_EVENT_IDLE});
    }

    vp_edge end = {vp_board_now(vp_board_of(avr)), mcu->trouble_origin};
    if (mcu->crash[0]) {
        char message[200] = "";
        vp_append(message, sizeof message, "the firmware crashed: %s", mcu->crash);
        on_fault(lcd, &vp_common_rules[VP_RULE_CRASH], end, message);
    }
    vp_mcu_flush_console(mcu);
    vp_source_emit_time(source, end.time_ps + TIME_AFTER_STOP_PS);
}

/* An MCU and the world around it. The survey has one of its own, which must run the same. */
typedef struct target {
    vp_mcu mcu;
    vp_inputs *inputs;
} target;

static bool start(target *fresh, vp_source *source, const vp_image *image, vp_stacks *stacks)
{
    if (vp_mcu_start(&fresh->mcu, source, image, stacks))
        fresh->inputs = vp_inputs_attach(source, fresh->mcu.avr, image);
    return fresh->inputs;
}

static void stop(target *used)
{
    vp_inputs_release(used->inputs);
    vp_mcu_stop(&used->mcu);
}

/* `draft` is the first survey's result, or NULL in that survey. Only the second answers reads or
 * pulls pins up. */
static bool survey_once(const vp_mcu *real, const vp_image *image, const vp_firmware_wiring *draft,
                        vp_firmware_wiring *wiring)
{
    vp_source *source = real->source;
    vp_source_options options = source->options;
    options.firmware.gdb_port = 0;
    options.has_until = false;
    vp_session *unobserved = vp_session_open(NULL, &options, NULL);
    vp_source *silent = &unobserved->source;
    target scratch = {0};
    bool is_wired = start(&scratch, silent, image, real->stacks) ||
                    vp_source_fail(source, 0, "cannot start it twice; name its --pins");
    if (is_wired && draft && draft->may_lack_pull_ups) {
        vp_pull_all_pins_up(scratch.mcu.avr);
        *wiring = *draft;
        is_wired = vp_survey_wiring(source, &scratch.mcu, false, wiring);
    } else if (is_wired && draft) {
        connector lcd = {silent, *draft};
        plug_in(&lcd, &scratch.mcu);
        is_wired = vp_survey_wiring(source, &scratch.mcu, false, wiring);
        unplug(&lcd);
    } else if (is_wired) {
        const vp_module *named = source->options.stated.module;
        is_wired = vp_survey_wiring(source, &scratch.mcu, named && named->chip->output_bit, wiring);
    }
    stop(&scratch);
    vp_session_close(unobserved);
    return is_wired;
}

static bool survey(const vp_mcu *real, const vp_image *image, vp_firmware_wiring *wiring)
{
    vp_firmware_wiring first = *wiring;
    if (!survey_once(real, image, NULL, &first))
        return false;
    if (first.is_draft || first.may_lack_pull_ups)
        return survey_once(real, image, &first, wiring);
    *wiring = first;
    return true;
}

static bool settle_wiring(const vp_mcu *mcu, const vp_image *image, vp_firmware_wiring *wiring)
{
    vp_source *source = mcu->source;
    if (!vp_read_wiring(source, mcu->avr, wiring) ||
        (vp_wiring_needs_survey(source) && !survey(mcu, image, wiring)))
        return false;
    if (wiring->is_i2c && !vp_i2c_default_pins(vp_board_of(mcu->avr), &wiring->pins))
        return vp_source_fail(source, 0,
                              "no pins move like I2C, and an %s has no TWI or USI.\n"
                              "Name the pins, as in --pins scl=PB2,sda=PB0",
                              mcu->avr->mmcu);
    vp_describe_wiring(wiring, source->hardware);
    unsigned guesses = vp_hardware_facts(source->hardware, VP_GUESSED);
    return vp_source_emit_quality(
        source, (vp_input_quality){.lacks_rs = wiring->lacks_rs, .guesses = guesses});
}

void vp_run_firmware(vp_source *source)
{
    vp_stacks *stacks = vp_must_have(vp_stacks_new());
    source->locator = (vp_locator){locate, release, stacks};
    vp_hardware_know_all(source->hardware, VP_FACT(DISPLAY) | VP_FACT(START), VP_STATED);
    vp_image *image = vp_image_new();
    target real = {0};
    connector lcd = {source};
    bool ready =
        vp_apply_board(source) &&
        (vp_same_name(source->format->name, "elf") ? vp_image_read_elf(image, source, stacks)
                                                   : vp_image_read_hex(image, source)) &&
        start(&real, source, image, stacks) && settle_wiring(&real.mcu, image, &lcd.wiring) &&
        (!source->options.firmware.gdb_port ||
         vp_mcu_await_debugger(&real.mcu, source->options.firmware.gdb_port));
    free(image);
    if (ready) {
        plug_in(&lcd, &real.mcu);
        run(&real.mcu, &lcd);
        unplug(&lcd);
    }
    stop(&real);
}
